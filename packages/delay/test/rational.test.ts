import { thrownBy } from '@brq/config/testing';
import { expect, test } from 'vitest';
import { solveDelay } from '../src/index.js';
import { errorOf, published, steppedDecay } from './manufactured.js';

const lagged = { rhs: (t, y, past) => -past[0], delays: [1], history: 1, interval: [0, 5] };
const distributed = {
  rhs: (t, y, past, z) => -z,
  memory: { window: 1, kernel: (t, s, y) => y },
  history: 1,
  interval: [0, 3],
};
const close = (found, expected) => expect(Math.abs(found / expected - 1)).toBeLessThan(0.05);

test.each([
  ['periodic', 4, 3, 16, [7.54e-8, 4.31e-9], [4.25e-6, 2.68e-7]],
  ['periodic', 6, 4, 16, [8.44e-8, 4.51e-9], [4.16e-6, 2.66e-7]],
  ['periodic', 7, 4, 16, [1.81e-8, 4.16e-10], [9.85e-7, 3.12e-8]],
  ['runge', 8, 5, 128, [1.21e-7, 2.23e-9], [7.12e-7, 1.17e-8]],
  ['runge', 13, 6, 256, [1.66e-10], [2.37e-9, 1.94e-11]],
  ['system', 8, 5, 10, [4.23e-9, 6.98e-11], [4.55e-9, 7.02e-11]],
  ['system', 10, 6, 10, [2.04e-9, 3.44e-11], [2.29e-9, 3.47e-11]],
  ['stiff', 4, 3, 16, [1.97e-6, 1.22e-7], [1.97e-6, 1.22e-7]],
])(
  'the %s problem with (%s, %s) and %s steps a delay, then twice that, has the recomputed errors',
  (name, blockSize, d, q, atEnd, atNodes) => {
    const { problem, exact } = published[name];
    atNodes.forEach((error, k) => {
      const y = solveDelay(problem, { method: 'rational-smooth', blockSize, d, stepsPerDelay: q << k });
      close(errorOf(y, exact, y.t), error);
      if (atEnd[k]) close(errorOf(y, exact, [problem.interval[1]]), atEnd[k]);
    });
  },
);

test.each([
  [
    'without restarts is of order 1',
    lagged,
    19 / 120,
    { method: 'rational-smooth' },
    [6.45e-3, 3.24e-3, 1.62e-3],
  ],
  [
    'with restarts is of order 4 for (4, 3)',
    lagged,
    19 / 120,
    { blockSize: 4, d: 3 },
    [1.94e-6, 1.56e-7, 1.08e-8],
  ],
  [
    'under an integral, without restarts, is of order 1',
    distributed,
    -0.01966993952127219,
    { method: 'rational-smooth' },
    [1.36e-3, 6.76e-4, 3.37e-4],
  ],
  [
    'under a split integral is of order 5',
    distributed,
    -0.01966993952127219,
    {},
    [1.48e-7, 5.53e-9, 1.82e-10],
  ],
])('a constant history %s, and the estimate shows the error', (_, problem, exact, options, errors) => {
  errors.forEach((error, k) => {
    const y = solveDelay(problem, { ...options, stepsPerDelay: 16 << k });
    close(Math.abs(y(problem.interval[1]) - exact), error);
    expect(y.errorEstimate).toBeGreaterThan(error);
  });
});

test('restarts reproduce polynomial pieces, between the nodes and after a jump at the start', () => {
  // Rounding, times the weights of a difference over 80 steps.
  const bound = 1000 * Number.EPSILON;
  expect(
    errorOf(solveDelay({ ...lagged, interval: [0, 4.03] }, { stepsPerDelay: 16 }), steppedDecay),
  ).toBeLessThan(bound);
  const jumping = solveDelay({ ...lagged, history: 0, initial: 1 }, { steps: 80 });
  expect([jumping.stats.method, jumping.t.length]).toEqual(['rational', 81]);
  expect(Math.abs(jumping(3) + 0.5)).toBeLessThan(bound);
});

test.each(Object.keys(published))('it meets a tolerance on the %s problem', (name) => {
  const { problem, exact } = published[name];
  expect(errorOf(solveDelay(problem, { method: 'rational', tol: 1e-7 }), exact)).toBeLessThan(1e-7);
});

test.each([
  [7, 6],
  [8, 6],
  [11, 6],
  [12, 6],
  [9, 7],
  [20, 7],
])('(%s, %s) is not zero-stable, and is refused', (blockSize, d) => {
  expect(thrownBy(() => solveDelay(lagged, { blockSize, d, stepsPerDelay: 32 })).code).toBe(
    'UNSTABLE_METHOD',
  );
});

test.each([
  ['INVALID_OPTION', { delays: [1, 2] }, { method: 'rational' }],
  ['INVALID_OPTION', { breakpoints: [-0.5] }, { method: 'rational' }],
  ['INVALID_OPTION', {}, { steps: 100, tol: 1e-3 }],
  ['INVALID_COUNT', {}, { stepsPerDelay: 3 }],
  ['LIMIT_EXCEEDED', {}, { stepsPerDelay: 1e8 }],
])('%s for %j with %j', (code, change, options) => {
  expect(thrownBy(() => solveDelay({ ...lagged, ...change }, options)).code).toBe(code);
});
