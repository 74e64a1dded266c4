/** A package may import only from the rows above its own. */
const rows = [
  ['core'],
  ['linalg'],
  ['interp'],
  ['approx'],
  ['quadrature', 'fd'],
  ['grid', 'sinc', 'ode', 'fractional'],
  ['volterra', 'pde', 'lyapunov'],
  ['delay'],
  ['cli'],
];

const directionRules = rows.flatMap((row, index) =>
  row.map((name) => ({
    name: `${name}-imports-from-rows-above`,
    severity: 'error',
    from: { path: `^packages/${name}/src/` },
    to: { path: '^packages/', pathNot: `^packages/(${[name, ...rows.slice(0, index).flat()].join('|')})/` },
  })),
);

/** The same holds for the subfolders of these folders, where '' stands for the loose files. Entry points may import from any. */
const folderRows = {
  'packages/fractional/src': [['problem', 'special'], ['operators'], ['integrator'], ['solve'], ['api']],
  'packages/grid/src': [['samples', 'generated'], ['rules'], ['order', 'evaluate', 'integrate'], ['api']],
  'packages/volterra/src': [
    ['problem'],
    ['solve'],
    ['history'],
    ['collocation', 'uniform', 'spectral', 'fredholm'],
    ['first-kind'],
    ['equations'],
  ],
  'packages/pde/src': [
    ['space'],
    ['solution'],
    ['bvp', 'eigen', 'evolution', 'fractional'],
    ['equations'],
    ['api'],
  ],
  'packages/pde/src/bvp': [[''], ['adaptive'], ['first-order', 'global']],
  'packages/pde/src/evolution': [[''], ['slab', 'data'], ['flux'], ['adaptive', 'fixed-grid']],
  'packages/pde/src/fractional': [[''], ['cable', 'cable2d', 'birth-death']],
};

const folderRules = Object.entries(folderRows).flatMap(([parent, order]) => {
  const pattern = (/** @type {string} */ name) => `^${parent}/${name ? `${name}/` : '[^/]+$'}`;
  return [
    ...order.flatMap((row, index) =>
      row.map((name) => ({
        name: 'folder-imports-from-rows-above',
        severity: 'error',
        from: { path: pattern(name) },
        to: { path: `^${parent}/`, pathNot: [name, ...order.slice(0, index).flat()].map(pattern) },
      })),
    ),
    {
      name: 'folder-has-a-row',
      severity: 'error',
      from: { path: `^${parent}/`, pathNot: [...order.flat().map(pattern), '/src/(index|internal)\\.ts$'] },
      to: {},
    },
  ];
});

export default {
  forbidden: [
    ...directionRules,
    ...folderRules,
    {
      name: 'package-has-a-row',
      severity: 'error',
      from: { path: '^packages/', pathNot: `^packages/(${rows.flat().join('|')})/` },
      to: {},
    },
    {
      name: 'through-entry-points',
      severity: 'error',
      from: { path: '^packages/([^/]+)/src/' },
      to: { path: '^packages/', pathNot: ['^packages/$1/', '^packages/[^/]+/src/(index|internal)\\.ts$'] },
    },
    {
      name: 'by-package-name',
      severity: 'error',
      from: { path: '^packages/([^/]+)/src/' },
      to: { path: '^packages/', pathNot: '^packages/$1/', dependencyTypesNot: ['aliased'] },
    },
    {
      name: 'runs-in-browsers',
      severity: 'error',
      from: { path: '^packages/', pathNot: ['^packages/cli/', '/src/node(/|\\.ts$)'] },
      to: { dependencyTypes: ['core'] },
    },
    { name: 'declared', severity: 'error', from: {}, to: { dependencyTypes: ['npm-no-pkg', 'npm-unknown'] } },
    { name: 'resolves', severity: 'error', from: {}, to: { couldNotResolve: true } },
    {
      name: 'no-cycles',
      severity: 'error',
      from: {},
      to: { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    exclude: { path: '^packages/[^/]+/(test|assembly|dist)/' },
    tsConfig: { fileName: 'tsconfig.json' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'default'] },
  },
};
