import { maxDifference, thrownBy } from '@brq/config/testing';
import { gaussLegendre } from '@brq/quadrature';
import { expect, test } from 'vitest';
import { solveFractionalCable2d } from '../../src/index.js';
import { amplitude, amplitudeForcing, decay, derivativeOfPower } from './exact.js';

const shape = (x, y) => Math.sin(2 * Math.PI * x) * Math.sin(2 * Math.PI * y);
const cubic = (u) => u * u * u - u;
function problemWith(reactionOrder, diffusionOrder, terms = [[1, 2]], more = {}) {
  const equation = { reactionOrder, diffusionOrder, nonlinearity: cubic, ...more };
  let [time, push, height] = [];
  const forcing = (x, y, t) => {
    if (t !== time)
      [time, push, height] = [t, amplitudeForcing(equation, 8 * Math.PI ** 2, terms, t), amplitude(terms, t)];
    const s = shape(x, y);
    return push * s + equation.nonlinearity(height * s);
  };
  return {
    ...equation,
    forcing,
    initial: (x, y) => amplitude(terms, 0) * shape(x, y),
    domain: [
      [0, 1],
      [0, 1],
    ],
    interval: [0, 1],
  };
}

function meanSquareError(u) {
  const cells = u.x.length - 1;
  const rule = gaussLegendre(5, { interval: [0, 1 / cells] });
  const points = [...u.x.subarray(0, cells)].flatMap((x) => [...rule.nodes].map((offset) => x + offset));
  const squares = u.evaluate(points, points, 1).map((value, e) => {
    const [i, j] = [Math.floor(e / points.length), e % points.length];
    return rule.weights[i % 5] * rule.weights[j % 5] * (value - shape(points[i], points[j])) ** 2;
  });
  return Math.sqrt(squares.reduce((a, b) => a + b));
}

test.each([
  [0.01, 0.99, 4, 7.4633e-3, 7.4976e-3],
  [0.01, 0.99, 6, 1.4511e-3, 1.4637e-3],
  [0.5, 0.5, 4, 7.3399e-3, 7.426e-3],
  [0.5, 0.5, 5, 2.9729e-3, 3.034e-3],
  [0.5, 0.5, 7, 7.6351e-4, 7.8115e-4],
  [0.99, 0.01, 4, 7.12e-3, 7.3144e-3],
  [0.99, 0.01, 6, 1.3734e-3, 1.4434e-3],
])(
  'orders %s and %s with %s coarse cells: the recomputed errors are %s for two-grid and %s for standard',
  (a, b, coarseCells, twoGrid, standard) => {
    const sizes = { cells: coarseCells ** 2, steps: 100 };
    expect(
      meanSquareError(solveFractionalCable2d(problemWith(a, b), { ...sizes, coarseCells })) / twoGrid,
    ).toBeCloseTo(1, 3);
    expect(meanSquareError(solveFractionalCable2d(problemWith(a, b), sizes)) / standard).toBeCloseTo(1, 3);
  },
);

test('under a strong nonlinearity two grids halve the evaluations, at the same accuracy', () => {
  const problem = { ...problemWith(0.5, 0.5), forcing: (x, y, t) => 2e4 * t * x * (1 - x) * y * (1 - y) };
  const [twoGrid, standard, finer] = [{ cells: 32, coarseCells: 8 }, { cells: 32 }, { cells: 96 }].map(
    (sizes) => solveFractionalCable2d(problem, { ...sizes, steps: 10 }),
  );
  expect(2 * twoGrid.stats.evaluations).toBeLessThan(standard.stats.evaluations);
  const error = (u) => maxDifference(u.evaluate(finer.x, finer.y, 1), finer.values[10]);
  expect(error(twoGrid)).toBeLessThan(1.1 * error(standard));
});

test('the order in space is 2, with or without the derivative of the nonlinearity', () => {
  const error = (cells, more) =>
    meanSquareError(solveFractionalCable2d(problemWith(0.5, 0.5, undefined, more), { cells, steps: 200 }));
  // The next term is smaller by about (2πh)² / 12.
  expect(Math.abs(Math.log2(error(12) / error(24)) - 2)).toBeLessThan(0.03);
  expect(error(12, { jacobian: (u) => 3 * u * u - 1 }) / error(12)).toBeCloseTo(1, 7);
});

test.each([
  ['t²', [[1, 2]], {}, 2, []],
  ['t', [[1, 1]], {}, 1.5, ['ORDER_REDUCED']],
  [
    '1 + t²',
    [
      [1, 0],
      [1, 2],
    ],
    {},
    0.5,
    ['ORDER_REDUCED'],
  ],
  [
    '1 + t² in the Caputo form',
    [
      [1, 0],
      [1, 2],
    ],
    { derivative: 'caputo' },
    2,
    [],
  ],
])(
  'for an amplitude %s the order in time is as expected, with a warning if it falls',
  (_, terms, more, order, codes) => {
    const runs = [80, 160, 320].map((steps) =>
      solveFractionalCable2d(problemWith(0.5, 0.5, terms, more), { cells: 8, steps }),
    );
    const [first, second] = [0, 1].map((k) =>
      maxDifference(runs[k].values.at(-1), runs[k + 1].values.at(-1)),
    );
    // Terms of relative size √τ follow the leading one.
    expect(Math.abs(Math.log2(first / second) - order)).toBeLessThan(2 / Math.sqrt(80));
    expect(runs[0].warnings.map(({ code }) => code).filter((code) => code !== 'UNRESOLVED')).toEqual(codes);
  },
);

test.each([
  ['auto', 1e-7],
  ['graded', 1e-2],
])('by the method %s a decay on a rectangle meets %s from the first instant', (method, tol) => {
  const equation = { reactionOrder: 0.4, diffusionOrder: 0.7 };
  const initial = (x, y) => 1e9 * Math.sin((Math.PI * (x - 3)) / 2) * Math.cos(Math.PI * y);
  const u = solveFractionalCable2d(
    {
      ...equation,
      initial,
      domain: [
        [3, 5],
        [-0.5, 0.5],
      ],
      interval: [0, 2],
    },
    { method },
  );
  for (const t of [0, 1e-9, 1e-4, 0.03, 2]) {
    const error = Math.abs(u(3.9, 0.07, t) - initial(3.9, 0.07) * decay(equation, 1.25 * Math.PI ** 2, t));
    expect(error).toBeLessThan(Math.min(1e9 * tol, u.errorEstimate));
  }
  expect(u.warnings).toEqual([]);
});

test.each([{ tol: 1e-7 }, { method: 'graded' }, { cells: 32, steps: 20 }, { method: 'two-grid', tol: 3e-2 }])(
  'a stiff nonlinearity is solved with %j',
  (options) => {
    const u = solveFractionalCable2d(
      problemWith(0.5, 0.5, undefined, { nonlinearity: (v) => 1e3 * v ** 3 }),
      options,
    );
    const error = Math.abs(u(0.27, 0.23, 1) - shape(0.27, 0.23));
    expect(error).toBeLessThan(Math.min(options.tol ?? 1e-2, 10 * u.errorEstimate));
  },
);

test('a source with sharp edges is left to the finite elements', () => {
  const forcing = (x, y) => +(x < 0.5 && y < 0.5);
  const u = solveFractionalCable2d(
    { ...problemWith(0.5, 0.5), nonlinearity: undefined, forcing },
    { tol: 0.1 },
  );
  expect(u.stats.method).toBe('graded');
});

test.each([
  ['INVALID_ORDER', { diffusionOrder: 1.2 }, {}],
  ['INVALID_INTERVAL', { domain: [0, 1] }, {}],
  ['INVALID_COUNT', {}, { cells: 16, coarseCells: 5 }],
  ['LIMIT_EXCEEDED', {}, { cells: 5000, steps: 100 }],
  ['NO_CONVERGENCE', { nonlinearity: (u) => -1e3 * u * u - 1e3 }, { cells: 8, steps: 10 }],
])('%s for %j with %j', (code, change, options) => {
  expect(thrownBy(() => solveFractionalCable2d({ ...problemWith(0.5, 0.5), ...change }, options)).code).toBe(
    code,
  );
});

test('a forcing that does not vanish in the corners is solved to tol there', () => {
  // The torsion function of the unit square has −Δφ = 1, and u = t² φ.
  const known = new Map();
  const torsion = (a, b) => {
    const [x, y] = [a, b].map((s) => Math.min(s, 1 - s)).sort((p, q) => p - q);
    const key = `${x} ${y}`;
    if (known.has(key)) return known.get(key);
    let sum = (x * (1 - x)) / 2;
    for (let k = Math.PI; k * y < 25 && k < 1e5; k += 2 * Math.PI)
      sum -=
        (4 * Math.sin(k * x) * (Math.exp(-k * y) + Math.exp(k * (y - 1)))) / (k ** 3 * (1 + Math.exp(-k)));
    known.set(key, sum);
    return sum;
  };
  const domain = [
    [0, 1],
    [0, 1],
  ];
  const forcing = (x, y, t) => 2 * t * torsion(x, y) + derivativeOfPower(2, 0.5, t);
  const u = solveFractionalCable2d(
    { diffusionOrder: 0.5, domain, interval: [0, 1], forcing },
    { tol: 1e-6, maxCells: 36 },
  );
  const errors = [1e-4, 1e-3, 0.01, 0.1, 0.5].map((x) => Math.abs(u(x, x, 1) - torsion(x, x)));
  expect(Math.max(...errors)).toBeLessThan(Math.min(u.errorEstimate, 1e-6 * torsion(0.5, 0.5)));
});
