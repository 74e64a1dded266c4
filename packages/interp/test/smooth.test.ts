import { maxDifference, seededRandom, thrownBy } from '@brq/config/testing';
import { describe, expect, test } from 'vitest';
import { smooth } from '../src/index.js';
import {
  codes,
  even,
  fill,
  maxError,
  mean,
  noisy,
  parametricError,
  rmsError,
  wave,
} from './smooth-problems.js';

const x = even(400);
const y = noisy(x, wave, 0.05);

describe('accuracy', () => {
  test('a noisy wave comes back as well as from a fit of a dozen parameters, with its noise', () => {
    const s = smooth(x, y);
    expect(rmsError(s, wave, x)).toBeLessThan(parametricError(0.05, 12, 400));
    // The estimate of σ has a relative deviation of 1 / √(2n).
    expect(Math.abs(s.noise / 0.05 - 1)).toBeLessThan(3 / Math.sqrt(800));
    expect([s.warnings, s.derivative().warnings, s.outliers]).toEqual([[], [], []]);
  });

  test.each([0, 1, 2])(
    'two standard errors cover about 19 in 20 values of derivative %i, and the estimate its error',
    (order) => {
      const covered = [];
      for (let seed = 0; seed < 40; seed++) {
        const k = 3 + seed / 2;
        const exact = (t) => k ** order * Math.sin(k * t + seed + (order * Math.PI) / 2);
        const places = fill(150, seededRandom(100 + seed));
        const s = smooth(
          places,
          noisy(places, (t) => Math.sin(k * t + seed), 0.03, seed),
        ).derivative(order);
        covered.push(mean(places.map((t) => +(Math.abs(s(t) - exact(t)) <= 2 * s.standardError(t)))));
        const ratio = s.errorEstimate / maxError(s, exact, places);
        expect(ratio).toBeGreaterThan(0.3);
        expect(ratio).toBeLessThan(30);
      }
      expect(mean(covered)).toBeGreaterThan(0.92);
      expect(mean(covered)).toBeLessThan(0.995);
    },
  );

  test.each([120, 400])('a cooling curve rounded to 0.1, up to t = %i, has its slope within 0.05', (end) => {
    const t = fill(10 * end + 1, (i) => i / 10);
    const s = smooth(
      t,
      t.map((time) => Math.round(10 * (20 + 60 * Math.exp(-time / 30))) / 10),
    );
    expect(maxError(s.derivative(), (time) => -2 * Math.exp(-time / 30), t)).toBeLessThan(0.05);
    expect(s.noise).toBeCloseTo(0.1 / Math.sqrt(12), 2);
    expect(s.warnings).toEqual([]);
  });

  test.each([
    ['strong', 20, 0.1],
    ['weak', 100, 2],
  ])('a %s wave of hundreds of periods is kept', (_, period, deviation) => {
    const t = fill(400 * period, (i) => i);
    const f = (time) => Math.sin((2 * Math.PI * time) / period);
    const s = smooth(t, noisy(t, f, deviation));
    expect(rmsError(s, f, t)).toBeLessThan(parametricError(deviation, 5, period));
  });

  test.each([
    ['peak', (t) => Math.exp(-(((t - 7400) / 6) ** 2))],
    ['front', (t) => Math.tanh((t - 7400) / 6)],
  ])('a narrow %s in a long flat record is kept, and the rest stays flat', (_, f) => {
    const t = fill(20_000, (i) => i);
    const s = smooth(t, noisy(t, f, 0.05));
    expect(maxError(s, f, t)).toBeLessThan(2 * 0.05);
    expect(rmsError(s, f, t)).toBeLessThan(parametricError(0.05, 40, 20_000));
  });

  test('samples spaced evenly in log x are followed in every decade', () => {
    const t = fill(300, (i) => 10 ** (i / 25 - 6));
    const f = (time) => Math.sin(Math.log(time));
    expect(rmsError(smooth(t, noisy(t, f, 0.05)), f, t)).toBeLessThan(parametricError(0.05, 60, 300));
  });

  test.each([0, 1e-9])('ten clusters of width %d give what their means would', (width) => {
    const t = fill(500, (i) => Math.floor(i / 50) / 9 + (width * (i % 50)) / 50);
    const s = smooth(t, noisy(t, wave, 0.05));
    expect(rmsError(s, wave, x)).toBeLessThan(parametricError(0.05, 20, 500));
    expect(Math.abs(s.noise / 0.05 - 1)).toBeLessThan(3 / Math.sqrt(1000));
  });

  test('noise that grows along the record shows in the standard errors, and is not followed', () => {
    const t = even(1000);
    const s = smooth(
      t,
      noisy(t, wave, (time) => 0.01 + 0.3 * time * time),
    );
    expect(s.standardError(0.9) / s.standardError(0.1)).toBeGreaterThan(5);
    expect(rmsError(s, wave, t)).toBeLessThan(parametricError(0.15, 20, 1000));
  });
});

describe('degenerate samples', () => {
  test('a constant is exact', () => {
    const s = smooth(
      x,
      x.map(() => 0.1),
    );
    expect([s(0.3), s.derivative()(0.3), s.noise, s.standardError(0.3), s.errorEstimate]).toEqual([
      0.1, 0, 0, 0, 0,
    ]);
  });

  test.each([
    [3, 1],
    [5, 2],
    [5, 3],
    [50, 1],
    [50, 4],
  ])('%i exact samples of degree %i give their polynomial', (count, degree) => {
    const f = (t) => (t + 0.3) ** degree;
    const s = smooth(even(count), even(count).map(f));
    expect(maxError(s, f, x)).toBeLessThan(1e-10);
    expect(s.noise).toBeLessThan(1e-10);
    expect(s.warnings).toEqual([]);
  });

  test('exact samples converge at the fifth order or better', () => {
    const errorAt = (count) => maxError(smooth(even(count), even(count).map(wave)), wave, x);
    expect(errorAt(41) / errorAt(161)).toBeGreaterThan(4 ** 5);
  });

  test('pure noise gives a flat curve, and a warning on its slope alone', () => {
    const s = smooth(
      x,
      noisy(x, () => 0, 1),
    );
    expect(rmsError(s, () => 0, x)).toBeLessThan(parametricError(1, 8, 400));
    expect([codes(s), codes(s.derivative())]).toEqual([[], ['NOISE_AMPLIFIED']]);
  });

  test('three noisy samples give the line and the errors of linear regression, with a warning', () => {
    const s = smooth([0, 1, 2], [0, 2, 1]);
    expect(s(0)).toBeCloseTo(0.5, 8);
    expect(s.derivative()(1)).toBeCloseTo(0.5, 8);
    expect(s.noise).toBeCloseTo(Math.sqrt(1.5), 6);
    expect(s.standardError(0) / s.standardError(1)).toBeCloseTo(Math.sqrt(2.5), 6);
    expect(codes(s)).toEqual(['UNRESOLVED']);
  });
});

describe('warnings', () => {
  test('a jump is placed, and the estimate covers it', () => {
    const s = smooth(
      x,
      noisy(x, (t) => +(t > 0.4), 0.02),
    );
    expect(s.warnings[0].message).toMatch(/near x = 0\.(39|40)/);
    expect(s.errorEstimate).toBeGreaterThan(0.25);
  });

  test('a wild value names the option robust', () => {
    expect(smooth(x, y.with(100, 3)).warnings[0].message).toContain('robust: true');
  });

  test('across a gap of many periods the curve stays near the samples, and warns', () => {
    const t = fill(400, (i) => i / 2000 + (i < 200 ? 0 : 0.8));
    const s = smooth(
      t,
      noisy(t, (time) => Math.sin(200 * time), 0.03),
    );
    expect(maxError(s, () => 0, x.subarray(0, 399))).toBeLessThan(5);
    expect(s.standardError(0.5)).toBeGreaterThan(0.5);
    expect(codes(s)).toEqual(['UNRESOLVED']);
  });

  test('a derivative past the degree has no estimate', () => {
    const sixth = smooth(x, y).derivative(2).derivative(4);
    expect([sixth(0.5), sixth.errorEstimate, codes(sixth)]).toEqual([0, Infinity, ['UNRESOLVED']]);
  });
});

describe('invariance', () => {
  const s = smooth(x, y);
  // The stiffest penalty magnifies the rounding of the samples by up to 1e8.
  const tolerance = 1e8 * Number.EPSILON;

  test.each([
    [1e-9, 1e9],
    [1e9, 1e-9],
    [1e-200, -1e100],
  ])('units of %d for x and %d for y change nothing', (a, b) => {
    const scaled = smooth(
      x.map((t) => a * (t + 2)),
      y.map((value) => b * (value - 5)),
    );
    expect(maxError((t) => scaled(a * (t + 2)) / b + 5, s, x)).toBeLessThan(tolerance);
    expect(scaled.strength / s.strength).toBeCloseTo(1, 6);
    expect(scaled.noise / Math.abs(b) / s.noise).toBeCloseTo(1, 6);
    expect(scaled.derivative().standardError(2.5 * a) * (a / Math.abs(b))).toBeCloseTo(
      s.derivative().standardError(0.5),
      6,
    );
  });

  test('epoch times lose nothing', () => {
    const ticks = fill(400, (i) => i);
    const times = ticks.map((i) => 1.7e15 + i);
    expect(smooth(times, y).evaluate(times)).toEqual(smooth(ticks, y).evaluate(ticks));
  });

  test('the order of the samples does not matter', () => {
    const shuffle = (values) => values.map((_, i) => values[(i * 37) % 400]);
    expect(smooth(shuffle(x), shuffle(y)).evaluate(x)).toEqual(s.evaluate(x));
  });

  test('copied rows are no evidence that there is no noise', () => {
    expect(maxError(smooth([...x, ...x], [...y, ...y]), s, x)).toBeLessThan(tolerance);
  });

  test('several series are smoothed one by one', () => {
    const other = noisy(x, Math.exp, 0.2, 2);
    const both = smooth(x, [y, other]);
    const alone = smooth(x, other);
    expect(both.evaluate(x)).toEqual([s.evaluate(x), alone.evaluate(x)]);
    expect(both.noise).toEqual(Float64Array.of(s.noise, alone.noise));
    expect(both.standardError(0.5)).toEqual(Float64Array.of(s.standardError(0.5), alone.standardError(0.5)));
    expect(both.outliers).toEqual([[], []]);
    expect(smooth(x, [y, other], { strength: both.strength }).evaluate(x)).toEqual(both.evaluate(x));
  });
});

describe('options', () => {
  test('weights give the precise samples their say, whatever their common factor', () => {
    const deviation = (t) => (Math.round(399 * t) % 2 ? 1 : 0.01);
    const values = noisy(x, wave, deviation);
    const weights = x.map((t) => deviation(t) ** -2);
    const s = smooth(x, values, { weights });
    expect(rmsError(s, wave, x)).toBeLessThan(parametricError(0.01, 20, 200));
    const scaled = smooth(x, values, { weights: weights.map((weight) => 2 ** -70 * weight) });
    expect([scaled.evaluate(x), scaled.noise]).toEqual([s.evaluate(x), s.noise]);
  });

  test('a weight of 0 leaves its sample out', () => {
    const without = (values) => values.filter((_, i) => i !== 77);
    const s = smooth(x, y.with(77, 1e300), { weights: x.map((_, i) => +(i !== 77)) });
    expect(s.evaluate(x)).toEqual(smooth(without(x), without(y)).evaluate(x));
  });

  test('the chosen strength gives the same curve, and each greater one less curvature', () => {
    const s = smooth(x, y);
    expect(smooth(x, y, { strength: s.strength }).evaluate(x)).toEqual(s.evaluate(x));
    const curves = [1, 3, 10, s.strength, 1.5 * s.strength, 150, 1e6].map((strength) =>
      smooth(x, y, { strength }),
    );
    const bends = curves.map((curve) => rmsError(curve.derivative(2), () => 0, even(4001)));
    bends.slice(1).forEach((bend, k) => expect(bend).toBeLessThan(bends[k]));
    expect(maxDifference(curves[0].evaluate(x), y)).toBeLessThan(0.05 / 10);
    expect(bends.at(-1)).toBeLessThan(1e-6);
  });

  test('too great a strength shows in the estimate and the warnings, and not in the noise', () => {
    const s = smooth(x, y, { strength: 1e6 });
    expect(s.errorEstimate).toBeGreaterThan(maxError(s, wave, x));
    expect(s.warnings[0].message).toContain('lower strength');
    expect(s.noise).toBe(smooth(x, y).noise);
  });

  test('outside its range the curve throws, or goes on straight with a growing error', () => {
    expect(thrownBy(() => smooth(x, y)(1.1)).code).toBe('OUT_OF_RANGE');
    expect(thrownBy(() => smooth(x, y).standardError(1.1)).code).toBe('OUT_OF_RANGE');
    const s = smooth(x, y, { extrapolate: true });
    expect(s(1.5)).toBeCloseTo(s(1) + 0.5 * s.derivative()(1), 12);
    expect(s.standardError(1.5)).toBeGreaterThan(10 * s.standardError(1));
  });

  test.each([
    ['TOO_FEW_NODES', [0, 1], [0, 1], {}],
    ['TOO_FEW_NODES', [1, 1, 1], [0, 1, 2], {}],
    ['TOO_FEW_NODES', [0, 1, 2], [0, 1, 2], { weights: [0, 0, 0] }],
    ['NOT_FINITE', [0, 1, 2], [0, NaN, 2], {}],
    ['LENGTH_MISMATCH', [0, 1, 2], [0, 1, 2], { weights: [1, 1] }],
    ['LENGTH_MISMATCH', [0, 1, 2], [0, 1, 2], { strength: [1, 1] }],
    ['INVALID_WEIGHTS', [0, 1, 2], [0, 1, 2], { weights: [1, -1, 1] }],
    ['INVALID_OPTION', [0, 1, 2], [0, 1, 2], { strength: 0 }],
    ['INVALID_OPTION', [0, 1, 2], [0, 1, 2], { robust: 1 }],
    ['UNKNOWN_OPTION', [0, 1, 2], [0, 1, 2], { lambda: 1 }],
  ])('%s for %j, %j and %j', (code, places, values, options) => {
    expect(thrownBy(() => smooth(places, values, options)).code).toBe(code);
  });
});

test.each([0.1, 0.5, 0.8])('the standard errors grow at a kink %s into its cell, and only there', (share) => {
  const places = even(401);
  const corner = 0.5 + share / 400;
  const f = (t) => Math.exp(-3 * Math.abs(t - corner));
  const s = smooth(places, noisy(places, f, 1e-5));
  expect(s.errorEstimate).toBeGreaterThan(Math.abs(s(corner) - f(corner)) / 2);
  // An interpolant would have about the noise itself, and the kink leaves hundreds of times that.
  expect(s.standardError(0.2)).toBeLessThan(2 * 1e-5);
});

test("missing: 'drop' reads null as missing", () => {
  expect(smooth([0, 1, 2, 3, 4], [1, null, 5, 7, 9], { missing: 'drop' })(1)).toBeCloseTo(3, 8);
});
