export default {
  printWidth: 110,
  singleQuote: true,
  // The gallery shows this code in narrow panels.
  overrides: [{ files: 'examples/gallery/src/demos/*.ts', options: { printWidth: 80 } }],
};
