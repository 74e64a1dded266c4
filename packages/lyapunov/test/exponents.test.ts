import { maxDifference, thrownBy } from '@brq/config/testing';
import { expect, test } from 'vitest';
import {
  delaySystem,
  kaplanYorkeDimension,
  lyapunovExponents,
  odeSystem,
  renewalSystem,
} from '../src/index.js';
import { lagged, lorenz, quadratic } from './models.js';

const codes = (result) => result.warnings.map(({ code }) => code);

test.each([
  ["y' = −y(t − 1)", lagged, [-0.3181315052, -0.3181315052]],
  ['the quadratic model at γ = 4', () => quadratic(4), [0, -0.4997617935]],
])('%s is right by default, and within its estimates', (_name, system, exact) => {
  const { exponents, errorEstimate, warnings } = lyapunovExponents(system());
  exact.forEach((value, i) => {
    expect(Math.abs(exponents[i] - value)).toBeLessThan(errorEstimate[i]);
    expect(errorEstimate[i]).toBeLessThan(2e-3);
  });
  expect(warnings).toEqual([]);
});

test('the Lorenz exponents sum to the trace, and give its dimension', () => {
  const result = lyapunovExponents(lorenz());
  [0.9056, 0, -14.5723].forEach((value, i) => {
    // The estimate is two standard errors.
    expect(Math.abs(result.exponents[i] - value)).toBeLessThan(2 * result.errorEstimate[i]);
    expect(result.errorEstimate[i]).toBeLessThan(0.04);
  });
  expect(Math.abs(result.exponents.reduce((a, b) => a + b) + 41 / 3)).toBeLessThan(1e-3);
  expect(kaplanYorkeDimension(result)).toBeCloseTo(2.062, 2);
  expect(result.warnings).toEqual([]);
});

test('a seed repeats a run exactly, and running ends at the result', () => {
  const system = quadratic(4.6);
  const run = (seed) => lyapunovExponents(system, { nodes: 12, time: 60, transient: 10, seed });
  const { exponents, running } = run(7);
  expect(run(7).running).toEqual(running);
  expect(run(8).exponents).not.toEqual(exponents);
  expect(running.exponents.map((series) => series.at(-1))).toEqual([...exponents]);
  expect(running.t.at(-1)).toBeCloseTo(70, 10);
  expect(running.t.length).toBe(running.exponents[0].length);
});

test('asking for more exponents than the nodes resolve warns, and the estimate admits it', () => {
  const result = lyapunovExponents(quadratic(3), { nodes: 15, count: 6, time: 200 });
  expect(result.warnings).toEqual([
    { code: 'UNRESOLVED', message: expect.stringContaining('exponents[4, 5]') },
  ]);
  expect(result.errorEstimate[4]).toBeGreaterThan(Math.abs(result.exponents[4] + 0.847));
});

test('a trajectory that decays past the smallest number keeps its exponents', () => {
  const ordinary = odeSystem({ rhs: (_t, [x, y]) => [1 - Math.exp(x), x - 2 * y], initial: [1, 1] });
  expect(maxDifference(lyapunovExponents(ordinary, { time: 2000 }).exponents, [-1, -2])).toBeLessThan(1e-5);
  const { exponents } = lyapunovExponents(quadratic(0.5), { nodes: 8, count: 1, time: 4000 });
  expect(exponents[0]).toBeCloseTo(-0.3371374164, 6);
});

test('differences stay inside the domain at its edge', () => {
  const system = delaySystem({
    rhs: (_t, y, past) => (0.5 * Math.exp(-0.5) * past[0]) / (1 + past[0] ** 9.65) - y,
    delays: [1],
    history: 0.5,
  });
  expect(lyapunovExponents(system, { count: 1, nodes: 8, time: 100 }).exponents[0]).toBeCloseTo(-0.5, 5);
});

test.each([
  ['in finite time', odeSystem({ rhs: (_t, y) => y * y, initial: 1 })],
  ['exponentially', odeSystem({ rhs: (_t, y) => y, initial: 1 })],
  ['in a renewal equation', quadratic(6, 2)],
  ['just after the trapezoidal start', quadratic(9), { transient: 20 }],
  ['in a delay equation', delaySystem({ rhs: (_t, y, past) => y * past[0], delays: [1], history: 1 })],
])('an overflow %s is BLOW_UP', (_name, system, options = {}) => {
  expect(thrownBy(() => lyapunovExponents(system, { count: 1, ...options })).code).toBe('BLOW_UP');
});

test('a run that fails late keeps its estimates', () => {
  const { partial } = thrownBy(() => lyapunovExponents(odeSystem({ rhs: (_t, y) => y, initial: 1 })));
  expect(partial.exponents[0]).toBeCloseTo(1, 5);
});

test.each([
  ['algebraic decay', { rhs: (_t, y) => -(y ** 3), initial: 1 }, { time: 1000 }],
  ['a system that hardly moves', { rhs: (_t, y) => 1e-9 * y * (1 - y), initial: 0.1 }, { time: 1000 }],
])('%s is NOT_SETTLED', (_name, problem, options) => {
  expect(codes(lyapunovExponents(odeSystem(problem), options))).toContain('NOT_SETTLED');
});

test('a jump in the state and a mistaken Jacobian are reported', () => {
  const relay = delaySystem({ rhs: (_t, y, past) => -y - Math.sign(past[0]), delays: [1], history: 0.5 });
  expect(codes(lyapunovExponents(relay, { count: 1, nodes: 8, time: 50 }))).toContain('ILL_POSED');
  const mistaken = renewalSystem({ kernel: (_a, x) => x / 4, jacobian: () => 0.3, ages: [1, 3], history: 1 });
  expect(codes(lyapunovExponents(mistaken, { count: 1, nodes: 8, time: 50 }))).toEqual(['INCOMPATIBLE_DATA']);
});

test('stiffness does not limit the steps', () => {
  const rhs = (_t, [a, b], past) => [-past[0][1], 1e7 * (a - b)];
  const { exponents, stats } = lyapunovExponents(delaySystem({ rhs, delays: [1], history: [1, 1] }), {
    count: 1,
    nodes: 8,
    time: 100,
  });
  expect(exponents[0]).toBeCloseTo(-0.3181315, 3);
  expect(stats.steps).toBeLessThan(1e4);
});

test('progress rises to 1', () => {
  const heard = [];
  lyapunovExponents(lagged(), { time: 20, count: 1, onProgress: (fraction) => heard.push(fraction) });
  expect(heard.length).toBeGreaterThan(10);
  expect(heard).toEqual([...new Set(heard)].sort((a, b) => a - b));
  expect(heard.at(-1)).toBe(1);
});

test.each([
  [{ counts: 2 }, 'UNKNOWN_OPTION'],
  [{ count: 0 }, 'INVALID_COUNT'],
  [{ count: 10, nodes: 8 }, 'INVALID_COUNT'],
  [{ nodes: 1.5 }, 'INVALID_COUNT'],
  [{ time: -1 }, 'INVALID_OPTION'],
  [{ transient: NaN }, 'INVALID_OPTION'],
  [{ seed: 0.5 }, 'INVALID_OPTION'],
  [{ count: 500 }, 'LIMIT_EXCEEDED'],
  [{ nodes: 1e7 }, 'LIMIT_EXCEEDED'],
  [{ time: 1e9, maxSteps: 1000 }, 'LIMIT_EXCEEDED'],
])('%o is refused with %s', (options, code) => {
  expect(thrownBy(() => lyapunovExponents(lagged(), options)).code).toBe(code);
});

test('the Kaplan–Yorke dimension follows its definition', () => {
  expect(kaplanYorkeDimension([-4, 1, 0])).toBe(2.25);
  expect(kaplanYorkeDimension([-1, -2])).toBe(0);
  expect(kaplanYorkeDimension({ exponents: [-1e-7, -1], errorEstimate: [1e-6, 1e-6] })).toBe(1);
  expect(kaplanYorkeDimension([1, -1], { complete: true })).toBe(2);
  expect(thrownBy(() => kaplanYorkeDimension([1, 0])).code).toBe('INVALID_COUNT');
});
