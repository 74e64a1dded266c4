import { extrema, roots } from '@brq/approx';
import { thrownBy } from '@brq/config/testing';
import { expect, test } from 'vitest';
import { mittagLeffler, solveFractional } from '../src/index.js';
import { Memory } from '../src/integrator/memory.js';
import { panelRule } from '../src/integrator/rule.js';
import { benchmark, compare, derivativeOfPower, gamma } from './exact.js';

const relaxing = { order: 0.5, rhs: (t, y) => -y, initial: 1, interval: [0, 10] };
const relaxed = (order, t) => mittagLeffler(-(t ** order), order);

function expectSolves(problem, exact, tol = 1e-8) {
  const { error, scale, errorEstimate, warnings } = compare(solveFractional(problem, { tol }), exact);
  expect(error).toBeLessThan(Math.min(tol * scale, 10 * errorEstimate));
  expect(warnings).toEqual([]);
}

test.each([0.01, 0.5, 0.999, 1, 1.5, 2])(
  'the history of order %s integrates t² over panels of any length',
  (order) => {
    const [memory, rule] = [new Memory(order, 1), panelRule(8)];
    let time = 0;
    for (const length of [1e-40, 1e-3, 0.25, 0.25, 1e-12, 7.3, 1e-5, 1e6]) {
      const values = rule.fractions.map((s) => (time + length * s) ** 2);
      const own = rule
        .integral(order)
        .subarray(-8)
        .reduce((sum, weight, j) => sum + weight * values[j], 0);
      const found = memory.before({ rule, length })[7] + length ** order * own;
      memory.push({ rule, length }, values);
      // Above order 1 the rate, t^(order + 1), is no polynomial on a panel that starts near 0.
      const tolerance = order === 1.5 ? 1e-6 : 1e-13;
      expect(Math.abs(found / derivativeOfPower(2, -order, (time += length)) - 1)).toBeLessThan(tolerance);
    }
  },
);

test('an oscillation of order 1.5 has its published value, and its three roots', () => {
  const y = solveFractional({ ...relaxing, order: 1.5 }, { tol: 1e-12 });
  expect(Math.abs(y(10) + 0.0153005150308932)).toBeLessThan(1e-12);
  expect([...roots(y)].map((t) => Math.abs(relaxed(1.5, t)) < 1e-12)).toEqual([true, true, true]);
});

test.each([0.25, 0.5, 0.8])('the nonlinear benchmark of order %s is solved to 1e-12', (order) => {
  const { problem, exact } = benchmark(order);
  expectSolves(problem, exact, 1e-12);
});

test.each([0.02, 0.5, 1, 1.001, 1.5])(
  'stiff relaxation of order %s is followed from the first instant',
  (order) => {
    expectSolves({ ...relaxing, order, rhs: (t, y) => -1e6 * y }, (t) =>
      mittagLeffler(-1e6 * t ** order, order),
    );
  },
);

test('order 2 with an initial rate is the sine', () => {
  expectSolves({ ...relaxing, order: 2, initial: 0, initialRate: 1, interval: [0, 100] }, Math.sin);
});

test('an epidemic with three orders keeps the balance that its equations imply', () => {
  const rhs = (t, [s, i]) => [-0.4 * s * i, 0.4 * s * i - 0.04 * i, 0.04 * i];
  const y = solveFractional({ order: [0.9, 0.8, 1], rhs, initial: [0.999, 0.001, 0], interval: [0, 100] });
  // Adding the equations and integrating once gives I^0.1 (s − s₀) + I^0.2 (i − i₀) + r = 0.
  const balance = solveFractional({
    order: [0.1, 0.2],
    rhs: (t) => [y(t)[0] - 0.999, y(t)[1] - 0.001],
    initial: [0, 0],
    interval: [0, 100],
  })(100);
  expect(Math.abs(balance[0] + balance[1] + y(100)[2])).toBeLessThan(3e-8);
  expect(y.derivative()(extrema(y, { series: 1 }).maximum.x)[1]).toBeCloseTo(0, 8);
});

test("Robertson's reactions of order 1 have their known values, with or without the Jacobian", () => {
  const rhs = (t, [a, b, c]) => [-0.04 * a + 1e4 * b * c, 0.04 * a - 1e4 * b * c - 3e7 * b * b, 3e7 * b * b];
  const given = (t, [, b, c]) => [
    [-0.04, 1e4 * c, 1e4 * b],
    [0.04, -1e4 * c - 6e7 * b, -1e4 * b],
    [0, 6e7 * b, 0],
  ];
  for (const jacobian of [undefined, given]) {
    const y = solveFractional({ order: 1, rhs, jacobian, initial: [1, 0, 0], interval: [0, 1e6] });
    expect(y(40)[0]).toBeCloseTo(0.7158270687, 8);
    expect(y(40)[1] / 9.185534765e-6).toBeCloseTo(1, 7);
  }
});

test('a stiff system of 100 unknowns decays in its slowest mode', () => {
  const h = 1 / 101;
  const initial = Array.from({ length: 100 }, (_, i) => Math.sin(Math.PI * h * (i + 1)));
  const rhs = (t, y) => y.map((value, i) => ((y[i - 1] ?? 0) - 2 * value + (y[i + 1] ?? 0)) / h ** 2);
  const amplitude = (t) => mittagLeffler(-(((2 * Math.sin((Math.PI * h) / 2)) / h) ** 2) * t ** 0.6, 0.6);
  expectSolves({ order: 0.6, rhs, initial, interval: [0, 1] }, (t) =>
    initial.map((value) => value * amplitude(t)),
  );
});

test('a forcing may be infinite at the start, or lie far from zero', () => {
  const singular = (t, y) => derivativeOfPower(0.2, 0.6, t) + t ** 0.2 - y;
  expectSolves({ order: 0.6, rhs: singular, initial: 0, interval: [0, 3] }, (t) => t ** 0.2);
  const late = (t, y) => derivativeOfPower(2, 0.5, t - 1.7e9) + (t - 1.7e9) ** 2 - y;
  expectSolves({ order: 0.5, rhs: late, initial: 0, interval: [1.7e9, 1.7e9 + 3] }, (t) => t * t);
});

test.each([
  [0.02, undefined],
  [1e-6, [1, 1 + 1e-6]],
])('a pulse of width %s is solved up to its edges, with the breakpoints %j', (width, breakpoints) => {
  const y = solveFractional({
    ...relaxing,
    order: 0.2,
    rhs: (t, y) => +(t >= 1 && t < 1 + width) - y,
    breakpoints,
  });
  const step = (t) => (t > 0 ? 1 - relaxed(0.2, t) : 0);
  for (const t of [1, 1 + width / 100, 1 + width, 1.1, 10])
    expect(Math.abs(y(t) - (1 - step(t) + step(t - 1) - step(t - (1 + width))))).toBeLessThan(1e-8);
});

test('a jump with the state is crossed, with a warning about the times beside it', () => {
  const y = solveFractional(
    { order: 0.5, rhs: (t, y) => (y < 1 ? 1 : 2), initial: 0, interval: [0, 3] },
    { tol: 1e-6 },
  );
  expect(Math.abs(y(3) - (Math.sqrt(3) + Math.sqrt(3 - Math.PI / 4)) / gamma(1.5))).toBeLessThan(1e-6);
  expect(y.warnings.map(({ code }) => code)).toEqual(['UNRESOLVED']);
});

test('ten times the time takes no more than ten times the panels', () => {
  const [short, long] = [100, 1000].map((end) =>
    solveFractional({ ...relaxing, rhs: (t, y) => Math.sin(t) - y, interval: [0, end] }),
  );
  expect(long.stats.steps).toBeLessThan(10 * short.stats.steps);
  expect(Math.abs(long(100) - short(100))).toBeLessThan(2e-8);
});

test('the slope, the grid and the extremes of a singular start are right', () => {
  const y = solveFractional({ ...relaxing, order: 0.3 });
  for (const t of [1e-6, 2])
    expect(y.derivative()(t) / (-(t ** -0.7) * mittagLeffler(-(t ** 0.3), 0.3, 0.3))).toBeCloseTo(1, 6);
  y.t.forEach((t, k) => expect(y.y[k]).toBeCloseTo(relaxed(0.3, t), 8));
  expect(extrema(y).maximum.value).toBeCloseTo(1, 13);
});

test('a blow-up is reported with the solution so far', () => {
  const error = thrownBy(() => solveFractional({ ...relaxing, order: 1, rhs: (t, y) => y * y }));
  expect(error.code).toBe('BLOW_UP');
  expect(error.partial(0.5)).toBeCloseTo(2, 7);
});

test.each([
  ['INVALID_ORDER', { order: 2.1 }, {}],
  ['INVALID_ORDER', { order: [0] }, {}],
  ['LENGTH_MISMATCH', { order: [0.5, 0.5] }, {}],
  ['INVALID_OPTION', { initialRate: 1 }, {}],
  ['INVALID_INTERVAL', { interval: [1, 0] }, {}],
  ['NOT_FINITE', { rhs: (t) => Math.sqrt(1 - t) }, {}],
  ['STEP_TOO_SMALL', { rhs: (t, y) => -Math.sign(y) }, {}],
  ['TOLERANCE_NOT_MET', { rhs: (t) => t ** -0.6 }, {}],
  ['LIMIT_EXCEEDED', {}, { maxSteps: 2 }],
  ['UNKNOWN_OPTION', {}, { step: 1 }],
])('%s for %j with %j', (code, change, options) => {
  expect(thrownBy(() => solveFractional({ ...relaxing, ...change }, options)).code).toBe(code);
});

test('equal panels run once, converge, and know their error', () => {
  const problem = { order: 0.7, rhs: (t, y) => -y, initial: 1, interval: [0, 10] };
  const exact = (t) => mittagLeffler(-(t ** 0.7), 0.7);
  const [coarse, fine] = [4, 32].map((steps) => {
    const y = solveFractional(problem, { steps });
    const { error, errorEstimate } = compare(y, exact);
    expect([y.stats.steps, y.warnings]).toEqual([steps, []]);
    expect(errorEstimate / error).toBeGreaterThan(1);
    expect(errorEstimate / error).toBeLessThan(100);
    return error;
  });
  // The start limits the order to that of the equation.
  expect(fine).toBeLessThan(coarse / 8 ** 0.7);
  expect(thrownBy(() => solveFractional(problem, { steps: 4, tol: 1e-6 })).code).toBe('INVALID_OPTION');
});

test('extrapolate continues the last panel', () => {
  const problem = { order: 0.5, rhs: (t) => derivativeOfPower(2, 0.5, t), initial: 0, interval: [0, 1] };
  expect(solveFractional(problem, { extrapolate: true })(1.01)).toBeCloseTo(1.01 ** 2, 7);
  expect(thrownBy(() => solveFractional(problem)(1.01)).code).toBe('OUT_OF_RANGE');
});

test('a singular rhs at a late start is admitted, down to the first double', () => {
  const { problem, exact } = benchmark(0.2);
  const late = { ...problem, rhs: (t, y) => problem.rhs(t - 1e6, y), interval: [1e6, 1e6 + 1] };
  const y = solveFractional(late, { tol: 1e-11 });
  const error = Math.max(
    ...[1, 2, 10, 1e4].map((k) => Math.abs(y(1e6 + k * 2 ** -33) - exact(k * 2 ** -33))),
  );
  expect(y.errorEstimate / error).toBeGreaterThan(0.5);
  expect(y.errorEstimate / error).toBeLessThan(100);
  expect(y.warnings.map(({ code }) => code)).toEqual(['TOLERANCE_RAISED']);
});

test('the node of a wave, which is only rounding, does not hold up the panels', () => {
  const initial = Array.from({ length: 7 }, (_, i) => Math.sin((Math.PI * (i + 1)) / 4));
  const rhs = (t, u) => u.map((value, i) => 10 * ((u[i - 1] ?? 0) - 2 * value + (u[i + 1] ?? 0)));
  const y = solveFractional({ order: 0.6, rhs, initial, interval: [0, 1] }, { tol: 1e-11, maxSteps: 500 });
  expect(y(1)[1]).toBeCloseTo(mittagLeffler(-10 * (2 - Math.SQRT2), 0.6), 11);
});

test('the estimate admits what the rounding of a late jump does just after it', () => {
  const [start, span, on] = [1.7e9, 86_400, 0.3123];
  const rhs = (t) => +((t - start) / span > on) / Math.sqrt(span);
  const y = solveFractional({ order: 0.5, rhs, initial: 1, interval: [start, start + span] }, { tol: 1e-11 });
  const t = start + (on + 2e-3) * span;
  const error = Math.abs(y(t) - 1 - Math.sqrt((t - start) / span - on) / gamma(1.5));
  expect(error).toBeLessThan(y.errorEstimate);
  expect(y.warnings.map(({ code }) => code)).toEqual(['TOLERANCE_RAISED']);
});
