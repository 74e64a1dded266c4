import { extrema, roots } from '@brq/approx';
import { thrownBy } from '@brq/config/testing';
import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { solveBvpSystem } from '../src/index.js';
import { bvpSystems, systemError } from './bvp-system-cases.js';

const { sin, cos, abs, PI } = Math;
const blasius = {
  rhs: (_x, y) => [y[1], y[2], (-y[0] * y[2]) / 2],
  boundary: (ya, yb) => [ya[0], ya[1], yb[1] - 1],
  guess: [0, 0, 0],
  domain: [0, 20],
};
const mathieu = {
  rhs: (x, y, p) => [y[1], -(p[0] - 10 * cos(2 * x)) * y[0]],
  boundary: (ya, yb) => [ya[1], yb[1], ya[0] - 1],
  guess: (x) => [cos(4 * x), -4 * sin(4 * x)],
  parameters: [15],
  domain: [0, PI],
};

// The honesty library runs the slowest cases.
test.each(Object.entries(bvpSystems).filter(([name]) => !/front|eighty|core/.test(name)))(
  'meets tol and admits its error with %s',
  (_, { problem, exact }) => {
    const y = solveBvpSystem(problem, { tol: 1e-7 });
    const { error, scale, relative } = systemError(y, exact);
    expect(relative).toBeLessThan(1e-7);
    expect(error).toBeLessThan(Math.max(10 * y.errorEstimate, 1e-13 * scale));
    expect(y.warnings).toEqual([]);
  },
);

test("Blasius's wall shear, also from a solution on a shorter domain", () => {
  const short = solveBvpSystem({ ...blasius, domain: [0, 6] });
  for (const guess of [blasius.guess, short])
    expect(abs(solveBvpSystem({ ...blasius, guess })(0)[2] - 0.332057336215196)).toBeLessThan(1e-9);
});

test("Mathieu's fourth eigenfunction has its eigenvalue, four roots and three turning points", () => {
  const y = solveBvpSystem(mathieu);
  expect(abs(y.parameters[0] - 17.096581684366)).toBeLessThan(1e-9);
  expect(roots(y, { series: 0 })).toHaveLength(4);
  expect(extrema(y, { series: 0 }).minima).toHaveLength(2);
  expect(abs(y.derivative()(1)[0] - y(1)[1])).toBeLessThan(1e-7);
  expect(y.evaluate(y.x)[1][3]).toBeCloseTo(y.values[1][3], 12);
  expect(inspect(y)).toMatch(/^BVP solution.*17\.09/s);
});

test('an earlier solution brings its parameters, and is nearly done', () => {
  const first = solveBvpSystem(mathieu);
  const again = solveBvpSystem({ ...mathieu, guess: first, parameters: undefined });
  expect(again.parameters[0]).toBeCloseTo(first.parameters[0], 9);
  expect(again.stats.steps).toBeLessThan(first.stats.steps);
});

test('callbacks may fill out, and one parameter may be a number', () => {
  const y = solveBvpSystem({
    rhs: (_x, [u], rate, out) => void (out[0] = rate * u),
    boundary: (ya, yb, _rate, out) => out.set([ya[0] - 1, yb[0] - 2]),
    guess: [1],
    parameters: 0,
    domain: [0, 1],
  });
  expect(y.parameters).toBeCloseTo(Math.LN2, 9);
  expect(y.warnings).toEqual([]);
});

test('a solution that is one of many warns', () => {
  const y = solveBvpSystem(
    {
      rhs: (x, [, v]) => [v, cos(PI * x)],
      boundary: (ya, yb) => [ya[1], yb[1] + 1e-9 * (yb[0] - 1)],
      guess: [1, 0],
      domain: [0, 1],
    },
    { tol: 1e-5 },
  );
  expect(y.warnings.map(({ code }) => code)).toEqual(['ILL_CONDITIONED']);
});

test.each([
  [
    'NO_CONVERGENCE',
    {
      rhs: (_x, y) => [y[1], -4 * Math.exp(y[0])],
      boundary: (a, b) => [a[0], b[0]],
      guess: [0, 0],
      domain: [0, 1],
    },
  ],
  ['INVALID_CALLBACK_RESULT', { boundary: (ya) => [ya[0]] }],
  ['INVALID_CALLBACK_RESULT', { parameters: [1] }],
  ['INVALID_CALLBACK_RESULT', { guess: () => 1 }],
  ['INVALID_ARGUMENT', { guess: undefined }],
  ['NOT_FINITE', { guess: [0, NaN, 0] }],
  ['NOT_FINITE', { rhs: (x) => [0, 0, Math.log(x - 1)] }],
  ['INVALID_INTERVAL', { domain: [1, 0] }],
  ['UNKNOWN_OPTION', { left: { value: 0 } }],
])('problem %# is refused with %s', (code, change) => {
  expect(thrownBy(() => solveBvpSystem({ ...blasius, ...change })).code).toBe(code);
});

test('too few nodes give the best solution as partial', () => {
  const { code, partial } = thrownBy(() => solveBvpSystem(blasius, { maxNodes: 45, tol: 1e-12 }));
  expect(code).toBe('TOLERANCE_NOT_MET');
  expect(partial?.errorEstimate ?? Infinity).toBeGreaterThan(1e-12);
});

test('a dead core is solved as a system', () => {
  const [order, power] = [1 / 3, 3];
  const y = solveBvpSystem({
    rhs: (_x, [c, slope]) => [slope, (6 / 0.63 ** 2) * Math.max(c, 0) ** order],
    boundary: (ya, yb) => [ya[1], yb[0] - 1],
    guess: [1, 0],
    domain: [0, 1],
  });
  expect(systemError(y, (x) => [(Math.max(x - 0.37, 0) / 0.63) ** power]).relative).toBeLessThan(1e-8);
});

test("a cable's tension is found from a guess whose Newton step makes it negative", () => {
  const length = 0.6 * Math.sinh(0.5 / 0.3);
  const y = solveBvpSystem({
    rhs: (_x, [, slope], tension) => [slope, Math.hypot(1, slope) / tension, Math.hypot(1, slope)],
    boundary: (ya, yb) => [ya[0], yb[0], ya[2], yb[2] - length],
    guess: (x) => [0, x - 0.5, x],
    parameters: 1,
    domain: [0, 1],
  });
  expect(abs(y.parameters / 0.3 - 1)).toBeLessThan(1e-8);
});

test('nodes runs once on that many, and warns if a small component needs more', () => {
  const { problem, exact } = bvpSystems['components of sizes 1e-9 and 1e9'];
  const waves = { ...problem, rhs: (x) => [4e-8 * cos(40 * x), 0], boundary: ([u, v]) => [u, v - 1e9] };
  const truth = (x) => exact(x).slice(0, 1);
  const [few, many] = [11, 101].map((nodes) => solveBvpSystem(waves, { nodes }));
  expect([few.x.length, many.x.length]).toEqual([11, 101]);
  expect(few.warnings.map(({ code }) => code)).toEqual(['UNRESOLVED']);
  expect(many.warnings).toEqual([]);
  expect(systemError(many, truth).relative).toBeLessThan(1e-6);
  expect(thrownBy(() => solveBvpSystem(waves, { nodes: 21, tol: 1e-6 })).code).toBe('INVALID_OPTION');
});
