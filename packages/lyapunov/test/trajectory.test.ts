import { maxDifference, thrownBy } from '@brq/config/testing';
import { expect, test } from 'vitest';
import { delaySystem, odeSystem, renewalSystem, trajectory } from '../src/index.js';
import { daphnia, lagged, quadratic, quadraticOrbit } from './models.js';

const orbit = quadraticOrbit(4);
const errorOf = (solution, exact) => maxDifference(solution.y, solution.t.map(exact));

test.each([
  [6, 0.21],
  [9, 3.7e-4],
  [12, 5.5e-7],
])('on %i nodes the reduction misses the exact orbit at t = 500 by %f', (nodes, expected) => {
  const error = Math.abs(trajectory(quadratic(4, orbit), { time: 500, nodes, tol: 1e-10 })(500) - orbit(500));
  expect(error / expected).toBeCloseTo(1, 1);
});

test.each([
  [10, 1.56e-3],
  [20, 3.89e-4],
  [40, 9.74e-5],
])('with %i steps per unit the trapezoidal rule errs by %f', (rate, expected) => {
  const solution = trajectory(quadratic(4, orbit), { time: 500, steps: 500 * rate });
  expect(errorOf(solution, orbit) / expected).toBeCloseTo(1, 2);
});

test.each([
  [
    'ages off the grid',
    {
      kernel: (_a, x) => (Math.exp(-Math.SQRT2) / (Math.E - 1)) * x,
      ages: [Math.SQRT2, 1 + Math.SQRT2],
      history: (t) => Math.exp(-t),
    },
    (t) => Math.exp(-t),
  ],
  [
    'a jump at the start, and ages from zero',
    { kernel: (_a, x) => 2 * x, ages: [0, 1], history: 1 },
    (t) => 1 + Math.exp(2 * t),
  ],
])('the trapezoidal rule keeps order 2 with %s', (_name, problem, exact) => {
  const [coarse, fine] = [50, 400].map((steps) =>
    errorOf(trajectory(renewalSystem(problem), { time: 1, steps }), exact),
  );
  expect(Math.log(coarse / fine) / Math.log(8)).toBeCloseTo(2, 1);
});

test('a delay equation starts where its interval does, and has derivatives', () => {
  const system = delaySystem({
    rhs: (_t, _y, past) => -past[0],
    delays: [Math.PI / 2],
    history: Math.sin,
    interval: [5, 6],
  });
  const solution = trajectory(system, { time: 10, nodes: 16 });
  expect(solution.range).toEqual([5, 15]);
  expect(Math.abs(solution(12.3) - Math.sin(12.3))).toBeLessThan(1e-7);
  expect(Math.abs(solution.derivative()(12.3) - Math.cos(12.3))).toBeLessThan(1e-5);
});

test('the estimate admits the error at a kink', () => {
  const solution = trajectory(lagged(), { time: 2 });
  const ratio = solution.errorEstimate / errorOf(solution, (t) => 1 - t + Math.max(0, t - 1) ** 2 / 2);
  expect(ratio).toBeGreaterThan(0.5);
  expect(ratio).toBeLessThan(10);
});

test('a coupled system lists x and then y', () => {
  expect(maxDifference(trajectory(daphnia(1.5), { time: 300, nodes: 12 })(300), [1 / 3, 2 / 3])).toBeLessThan(
    1e-6,
  );
});

test('an overflow keeps the solution so far', () => {
  const { code, partial } = thrownBy(() =>
    trajectory(odeSystem({ rhs: (_t, y) => y * y, initial: 1 }), { time: 2 }),
  );
  expect(code).toBe('BLOW_UP');
  expect(partial(0.5)).toBeCloseTo(2, 6);
});

test.each([
  [lagged(), { time: 1, method: 'trapezoidal' }, 'INVALID_OPTION'],
  [quadratic(4), { time: 1, steps: 10, nodes: 8 }, 'INVALID_OPTION'],
  [quadratic(4), {}, 'INVALID_OPTION'],
  [quadratic(4), { time: 1, steps: 1e5 }, 'LIMIT_EXCEEDED'],
])('bad options %# are refused', (system, options, code) => {
  expect(thrownBy(() => trajectory(system, options)).code).toBe(code);
});
