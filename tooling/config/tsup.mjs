/** @type {import('tsup').Options} */
export const bundleOptions = {
  config: false,
  format: ['esm', 'cjs'],
  target: 'es2022',
  dts: true,
  // Entry points share chunks, so a class or a cache exists once in a package.
  splitting: true,
  shims: true,
  removeNodeProtocol: false,
  clean: true,
  silent: true,
};
