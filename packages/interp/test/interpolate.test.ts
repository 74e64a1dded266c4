import { inspect } from 'node:util';
import { maxDifference, seededRandom, thrownBy } from '@brq/config/testing';
import { BrqError } from '@brq/core';
import { describe, expect, test } from 'vitest';
import { chebyshevNodes, equispaced, interpolate, sample } from '../src/index.js';

const eps = Number.EPSILON;
const runge = (x) => 1 / (1 + x * x);
const errorOf = (r, f, count = 2000) => {
  const points = equispaced(...r.range, count);
  return maxDifference(r.evaluate(points), points.map(f));
};
const from = (f, x, options) => interpolate(x, sample(f, x), options);

describe('with default options', () => {
  test("Runge's function from 101 samples is within 1e-10, and the estimate says so", () => {
    const r = from(runge, equispaced(-5, 5, 101));
    expect(errorOf(r, runge)).toBeLessThan(1e-10);
    expect(r.errorEstimate).toBeLessThan(1e-10);
    expect(r.warnings).toEqual([]);
  });

  test('three points give their parabola, two their line, and one its value', () => {
    expect(interpolate([0, 1, 2], [1, 3, 7])(0.5)).toBeCloseTo(1.75, 14);
    expect(interpolate([1, 5], [2, 10])(2)).toBeCloseTo(4, 14);
    expect(interpolate([3], [8]).evaluate([3])).toEqual(Float64Array.of(8));
  });

  test('a cubic on five uneven nodes is reproduced', () => {
    expect(from((x) => x ** 3, [0, 1, 3, 4, 7])(5.5)).toBeCloseTo(5.5 ** 3, 11);
  });

  test.each([
    [undefined, 15, 3.3e-13],
    [6, 6, 5.6e-7],
    [3, 2, 6.6e-4],
  ])('sin 5x rounded to %s decimals gets d = %s', (decimals, d, error) => {
    const f = (x) => Math.sin(5 * x);
    const r = from((x) => (decimals ? +f(x).toFixed(decimals) : f(x)), equispaced(-1, 1, 41));
    expect(r.d).toBe(d);
    // The first error is rounding, which varies with the order of the sums.
    expect(errorOf(r, f)).toBeLessThan(error * (decimals ? 1.05 : 3));
  });

  test.each([40, 3000])('%s Chebyshev nodes get the polynomial', (count) => {
    for (const kind of ['first', 'second']) {
      const r = from(Math.exp, chebyshevNodes(0, 1, count, { kind }));
      expect(r.d).toBe(count - 1);
      expect(errorOf(r, Math.exp)).toBeLessThan(20 * eps * Math.E);
    }
  });

  test('a long record climbs to a high d on a fast wave, and a far kink holds it down', () => {
    const x = equispaced(0, 5000, 10_001);
    expect(errorOf(from(Math.sin, x), Math.sin, 30_011)).toBeLessThan(1e-7);
    const kinked = (t) => Math.sin(t) + Math.abs(t - 300.2);
    // The kink itself costs a fraction of the step 0.5; a high d would echo it, magnified, at the ends.
    expect(errorOf(from(kinked, x), kinked, 30_011)).toBeLessThan(0.25);
  });

  test('the noisiest series sets d', () => {
    const x = equispaced(0, 1, 60);
    const noisy = x.map((t) => 1e-9 * +Math.exp(t).toFixed(2));
    expect(interpolate(x, [x.map(Math.exp), noisy]).d).toBe(interpolate(x, noisy).d);
  });
});

describe('rounded data on two spacings', () => {
  const f = (x) => 1 / (1 + x);
  const x = [...equispaced(0, 2, 41), 3, 4, 5, 6, 7, 8, 9, 10];
  const rounded = (t) => +f(t).toFixed(3);

  test('are within 0.02 by default', () => {
    expect(errorOf(from(rounded, x), f)).toBeLessThan(0.02);
    expect(from(rounded, x).warnings).toEqual([]);
  });

  test('are off by 846 with d = 5, and a warning names the spacing', () => {
    const r = from(rounded, x, { d: 5 });
    expect(errorOf(r, f) / 846).toBeCloseTo(1, 2);
    expect(r.errorEstimate).toBeGreaterThan(846 / 10);
    expect(r.warnings[0]).toEqual({
      code: 'UNEVEN_SPACING',
      message: expect.stringMatching(/spacing.*0\.05/),
    });
  });
});

test('a high d on noisy equispaced data warns of the noise', () => {
  const random = seededRandom(3);
  const r = from((x) => x + 1e-4 * random(), equispaced(0, 1, 80), { d: 12 });
  expect(r.warnings.map(({ code }) => code)).toContain('NOISE_AMPLIFIED');
});

test.each([
  [80, 6.018e-9],
  [160, 1.677e-10],
])("Runge's function with d = 4 and n = %s has the error %s", (n, error) => {
  expect(errorOf(from(runge, equispaced(-5, 5, n + 1), { d: 4 }), runge) / error).toBeCloseTo(1, 3);
});

test.each([1e-310, 1e-200, 1e-12, 1e12, 1e200, 3e307])('nodes scaled by %s give the same values', (scale) => {
  // Subnormal nodes keep only some 40 bits.
  const rounding = Math.max(eps, Number.MIN_VALUE / scale);
  for (const count of [41, 1500]) {
    const x = equispaced(-5, 5, count);
    const points = equispaced(-5, 5, 333);
    const r = interpolate(
      x.map((t) => t * scale),
      x.map(runge),
      { d: 4 },
    );
    const values = r.evaluate(points.map((t) => t * scale));
    expect(maxDifference(values, from(runge, x, { d: 4 }).evaluate(points))).toBeLessThan(100 * rounding);
  }
});

test.each([2 ** -1000, 2 ** 1022])('data scaled by %s give the scaled result, exactly', (scale) => {
  const x = equispaced(-5, 5, 41);
  const [plain, big] = [from(runge, x), from((t) => scale * runge(t), x)];
  expect([big.d, big(0.3)]).toEqual([plain.d, scale * plain(0.3)]);
});

test('a point a subnormal step from a node gives the sample', () => {
  const r = interpolate([-1, 0, 1, 2], [5, 3, 4, 1]);
  expect([r(5e-324), ...r.evaluate(new Float64Array(20).fill(-1e-310))]).toEqual(new Array(21).fill(3));
});

test('several series come back as one array each, and a call gives a value of each', () => {
  const x = equispaced(0, 1, 30);
  const r = interpolate(x, [x.map(Math.sin), x.map(Math.cos)]);
  const out = [new Float64Array(2), new Float64Array(2)];
  expect(r.evaluate([0.2, 0.7], out)).toBe(out);
  expect(maxDifference(out[1], [0.2, 0.7].map(Math.cos))).toBeLessThan(1e-13);
  expect(maxDifference(r(0.2), [Math.sin(0.2), Math.cos(0.2)])).toBeLessThan(1e-13);
});

test('the inputs are neither changed nor kept, and out may be the points', () => {
  const [x, y] = [Float64Array.of(0, 1, 2), Float64Array.of(1, 3, 7)];
  const r = interpolate(x, y);
  for (const array of [x, y, r.nodes, r.values, r.weights]) array.fill(0);
  const points = Float64Array.of(0.5, 2);
  expect(maxDifference(r.evaluate(points, points), [1.75, 7])).toBeLessThan(8 * eps);
});

test('an end missed by rounding is inside, and extrapolation keeps a parabola far out', () => {
  expect(interpolate([0, 0.3], [1, 2])(0.1 + 0.2)).toBe(2);
  const r = interpolate([0, 1, 2], [1, 3, 7], { extrapolate: true });
  const parabola = (x) => x * x + x + 1;
  // The numerator cancels mildly, and the first form's denominator not at all.
  expect(r(1e7) / parabola(1e7)).toBeCloseTo(1, 13);
  expect(maxDifference(r.evaluate([-3, 0.5, 9]), [-3, 0.5, 9].map(parabola))).toBeLessThan(1e-13);
  expect(r.derivative()(4)).toBeCloseTo(9, 12);
});

test('console.log shows the range, d and the estimate', () => {
  expect(inspect(from(runge, equispaced(-5, 5, 101), { d: 3 }))).toMatch(
    /Interpolant[^]*d: 3[^]*errorEstimate: \d/,
  );
});

test.each([
  ['DUPLICATE_NODES', /x\[1\] and x\[2\]/, () => interpolate([0, 1, 1], [1, 2, 3])],
  ['DUPLICATE_NODES', /x\[0\] and x\[2\]/, () => interpolate([0, 1, -0], [1, 2, 3])],
  ['NOT_FINITE', /x\[1\] is NaN/, () => interpolate([0, NaN], [1, 2])],
  [
    'NOT_FINITE',
    /y\[1\]\[0\] is Infinity/,
    () =>
      interpolate(
        [0, 1],
        [
          [1, 2],
          [Infinity, 2],
        ],
      ),
  ],
  ['NOT_A_NUMBER', /y\[1\] is "2"/, () => interpolate([0, 1], [1, '2'])],
  ['NOT_A_NUMBER', /y\[0\] is null/, () => interpolate([0, 1], [null, 2])],
  ['NOT_AN_ARRAY', /x must be/, () => interpolate('01', [1, 2])],
  ['LENGTH_MISMATCH', /2 values for 3 nodes/, () => interpolate([0, 1, 2], [1, 2])],
  [
    'ROWS_NOT_SERIES',
    /transpose/,
    () =>
      interpolate(
        [0, 1, 2],
        [
          [1, 2],
          [3, 4],
          [5, 6],
        ],
      ),
  ],
  ['EMPTY_INPUT', /x is empty/, () => interpolate([], [])],
  ['INVALID_DEGREE', /from 0 to 2, got 3/, () => interpolate([0, 1, 2], [1, 2, 3], { d: 3 })],
  ['INVALID_DEGREE', /got null/, () => interpolate([0, 1, 2], [1, 2, 3], { d: null })],
  ['UNKNOWN_OPTION', /"degree"/, () => interpolate([0, 1], [1, 2], { degree: 1 })],
  ['INVALID_OPTION', /extrapolate/, () => interpolate([0, 1], [1, 2], { extrapolate: 'yes' })],
  ['OUT_OF_RANGE', /extrapolate: true/, () => interpolate([0, 1], [1, 2])(1.001)],
  ['OUT_OF_RANGE', /points\[1\] = -1/, () => interpolate([0, 1], [1, 2]).evaluate([0, -1])],
  ['NOT_FINITE', /points\[0\]/, () => interpolate([0, 1], [1, 2], { extrapolate: true }).evaluate([NaN])],
  ['LENGTH_MISMATCH', /out must/, () => interpolate([0, 1], [1, 2]).evaluate([0], new Float64Array(2))],
  ['INVALID_ORDER', /got -1/, () => interpolate([0, 1], [1, 2]).derivative(-1)],
  ['LIMIT_EXCEEDED', /maxWork/, () => from(runge, equispaced(0, 1, 1e5), { d: 5e4 })],
  ['LIMIT_EXCEEDED', /maxEntries/, () => equispaced(0, 1, 1e12)],
  ['NOT_FINITE', /f\(x\[0\]\)/, () => sample(Math.log, [0, 1])],
])('bad input gets %s, matching %s', (code, message, action) => {
  const error = thrownBy(action);
  expect(error).toBeInstanceOf(BrqError);
  expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
});
