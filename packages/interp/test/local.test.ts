import { maxDifference, seededRandom } from '@brq/config/testing';
import { describe, expect, test } from 'vitest';
import { equispaced, interpolate } from '../src/index.js';

const EPS = Number.EPSILON;
const errorOn = (r, f, a, b) => {
  const points = equispaced(a, b, 1500);
  return maxDifference(r.evaluate(points), points.map(f));
};

/** Short tables as people have them: uneven, rounded, stepped, with flat runs and close pairs. */
function untidyTables(count, seed) {
  const random = seededRandom(seed);
  return Array.from({ length: count }, (_, k) => {
    let [t, level] = [0, 0];
    const widths = [() => 1, () => Math.ceil(4 * random()), () => Math.ceil(400 * random() ** 4)][k % 3];
    const x = Float64Array.from({ length: 4 + Math.floor(60 * random() ** 2) }, () => (t += widths()));
    const rate = (0.5 + 9 * random()) / t;
    const y = x.map(
      [
        () => (level += random() < 0.4 ? 0 : Math.floor(100 * random() ** 3)),
        (s) => Math.round(1000 * (1 - Math.exp(-rate * s))),
        (s) => Math.round(100 * Math.sin(rate * s) + 5 * random()),
        () => (random() < 0.6 ? 0 : Math.floor(50 * random() ** 2)),
      ][k % 4],
    );
    return { x, y, rises: k % 4 < 2, counts: k % 4 === 3 };
  });
}

const pointsOf = (x) =>
  Float64Array.from(
    [...x.slice(1)].flatMap((b, i) =>
      [0, 0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99].map((t) => x[i] + t * (b - x[i])),
    ),
  );

describe('no swing is invented', () => {
  test('a table that levels off stays under its plateau', () => {
    const r = interpolate([0, 1, 2, 5, 10, 30], [0, 35, 58, 88, 98, 100]);
    expect(r.method).toBe('local');
    expect(r(25)).toBeGreaterThan(98);
    expect(r(25)).toBeLessThan(100);
  });

  test('counts never go below 0', () => {
    const r = interpolate(equispaced(0, 9, 10), [0, 0, 0, 0, 12, 30, 2, 0, 0, 0]);
    expect(Math.min(...r.evaluate(equispaced(0, 9, 2000)))).toBe(0);
  });

  test('rising tables rise, and counts with a floor keep it', () => {
    for (const { x, y, rises, counts } of untidyTables(1200, 1)) {
      const values = interpolate(x, y).evaluate(pointsOf(x));
      const rounding = 64 * EPS * Math.max(...y);
      const fall = Math.max(...values.slice(1).map((value, i) => values[i] - value));
      if (rises) expect(fall, `${x}; ${y}`).toBeLessThanOrEqual(rounding);
      if (counts && y.filter((value) => value === 0).length > 2)
        expect(Math.min(...values), `${x}; ${y}`).toBeGreaterThanOrEqual(-rounding);
    }
  });

  test('two hours missing from a noisy day are bridged within 0.3', () => {
    const f = (minute) => 20 + 2 * Math.sin((2 * Math.PI * minute) / 1440);
    const x = equispaced(0, 1439, 1440).filter((minute) => minute < 241 || minute > 359);
    for (let seed = 0; seed < 40; seed++) {
      const random = seededRandom(seed);
      const r = interpolate(
        x,
        x.map((minute) => f(minute) + 0.1 * (random() - 0.5)),
      );
      expect(errorOn(r, f, 240, 360)).toBeLessThan(0.3);
    }
  });

  test('noise on random nodes is not carried into the wide cells', () => {
    const random = seededRandom(2);
    const x = Float64Array.from({ length: 20_000 }, random).sort();
    const r = interpolate(
      x,
      x.map((t) => 50 * t + 2 * (random() - 0.5)),
    );
    const points = pointsOf(x);
    // Straight lines stay within the noise, ±1. A peak may be followed a little past its samples.
    expect(
      maxDifference(
        r.evaluate(points),
        points.map((t) => 50 * t),
      ),
    ).toBeLessThan(3);
    expect(r.errorEstimate).toBeLessThan(100);
  });
});

test('the curve passes through its samples, with a continuous slope', () => {
  for (const { x, y } of untidyTables(300, 3)) {
    for (const method of ['local', 'monotone']) {
      const r = interpolate(x, y, { method });
      expect(maxDifference(r.evaluate(x), y)).toBe(0);
      const slope = r.derivative();
      const inner = x.slice(1, -1);
      // Widths are at least 1, and a polynomial of degree 15 bends by at most 15⁴ times its size.
      const jump = maxDifference(slope.evaluate(inner), slope.evaluate(inner.map((t) => t - 1e-10)));
      expect(jump).toBeLessThanOrEqual(1e-10 * 15 ** 4 * Math.max(...y.map(Math.abs)));
    }
  }
});

test('other units, and a large offset of x, give the same curve', () => {
  for (const { x, y } of untidyTables(600, 4)) {
    const points = Float64Array.from(
      [...x.slice(1)].flatMap((b, i) => [0.25, 0.5].map((t) => x[i] + t * (b - x[i]))),
    );
    const values = interpolate(x, y).evaluate(points);
    const size = 1 + Math.max(...y.map(Math.abs));
    for (const [toX, factor, offset] of [
      [(t) => t / 3600, 1.8, 32],
      [(t) => 1.7e12 + 1000 * t, 1e-9, 0],
      [(t) => 3e-200 * t, -7e200, 0],
    ]) {
      const other = interpolate(
        x.map(toX),
        y.map((value) => factor * value + offset),
      );
      const back = other.evaluate(points.map(toX)).map((value) => (value - offset) / factor);
      // Differences over widths that vary 400-fold amplify the rounding of the new units.
      expect(maxDifference(back, values), `${toX}: ${x}; ${y}`).toBeLessThan(1e-7 * size);
    }
  }
});

describe('a fault spoils only its neighbourhood', () => {
  const wave = (t) => Math.sin(9 * t);
  const random = seededRandom(5);
  const even = equispaced(0, 1, 201);
  const jittered = even.map((t, i) => (i % 200 ? t + (random() - 0.5) / 400 : t));
  // Twelve samples at a step of 0.045 radians leave only rounding, amplified a thousandfold at the ends.
  const CLEAN = 1e4 * EPS;

  describe.each([
    ['even', even],
    ['jittered', jittered],
  ])('on %s nodes', (_, x) => {
    test.each([
      ['a kink', (t) => Math.abs(t - 0.5012)],
      ['a jump', (t) => +(t > 0.5012)],
      ['a wild value', (t) => (t === x[100] ? 1e6 : 0)],
      ['a burst of noise', (t) => (Math.abs(t - 0.5) < 0.008 ? Math.sin(1e9 * t) : 0)],
    ])('%s', (_, fault) => {
      const f = (t) => wave(t) + fault(t);
      const r = interpolate(x, x.map(f));
      expect(r.method).toBe('local');
      expect(errorOn(r, f, 0, x[96])).toBeLessThan(CLEAN);
      expect(errorOn(r, f, x[104], 1)).toBeLessThan(CLEAN);
    });
  });

  test('a gap in clean data is bridged at a high order', () => {
    const x = even.filter((t) => t < 0.4 || t > 0.5);
    const r = interpolate(x, x.map(wave), { method: 'local' });
    expect(errorOn(r, wave, 0, 0.39)).toBeLessThan(CLEAN);
    // A cubic is off by (9 × 0.055)⁴ / 24 = 2.5e-3 there, and each two degrees gain a hundredfold.
    expect(errorOn(r, wave, 0.39, 0.51)).toBeLessThan(1e-8);
  });
});

test('the local curve converges at more than tenth order on smooth data', () => {
  const f = (t) => Math.sin(12 * t) * Math.exp(t);
  const [coarse, fine] = [25, 49].map((count) => {
    const x = equispaced(0, 1, count);
    return errorOn(interpolate(x, x.map(f), { method: 'local' }), f, 0, 1);
  });
  expect(Math.log2(coarse / fine)).toBeGreaterThan(10);
});

test('a power law on log-spaced nodes keeps its relative accuracy over twelve decades', () => {
  const f = (t) => t ** -2.7;
  const x = equispaced(-6, 6, 121).map((power) => 10 ** power);
  // The last cells have only far steeper samples to go by.
  const points = pointsOf(x.slice(0, -7));
  const values = interpolate(x, x.map(f)).evaluate(points);
  // A cubic spline errs by (5 / 384) × 2.7 × 3.7 × 4.7 × 5.7 × 0.26⁴ = 1.6e-2.
  expect(Math.max(...values.map((value, i) => Math.abs(value / f(points[i]) - 1)))).toBeLessThan(1.6e-3);
});

test.each([
  ["Runge's function", (t) => 1 / (1 + t * t), [21, 41, 81, 161, 2000]],
  ['a sine', Math.sin, [21, 41, 81, 40_000]],
])('%s on even nodes keeps the rational curve', (_, f, counts) => {
  for (const count of counts) {
    const x = equispaced(-5, 5, count);
    expect(interpolate(x, x.map(f)).method, `${count} nodes`).toBe('rational');
  }
});

test('a local curve has all the members of a rational one', () => {
  const [x, y] = [
    [30, 0, 1, 2, 5, 10],
    [100, 0, 35, 58, 88, 98],
  ];
  const [r, rational] = [undefined, 'rational'].map((method) => interpolate(x, y, { method }));
  for (const key of ['d', 'nodes', 'values', 'weights']) expect(r[key]).toEqual(rational[key]);
  expect([r.stability(3), r.maxStability()]).toEqual([rational.stability(3), rational.maxStability()]);
  for (const offset of [1e-30, -1e-30])
    expect(r.fromNode(3, offset) / offset).toBeCloseTo(r.derivative()(2), 11);
  expect(r.fromNode(3, 9)).toBeCloseTo(r(11) - 58, 12);
  expect(r.withNode(20, 99.5)(25)).toBe(interpolate([...x, 20], [...y, 99.5])(25));
  expect(r.withoutNode(2)(0.5)).toBe(interpolate(x.toSpliced(2, 1), y.toSpliced(2, 1))(0.5));
  expect(r.withValues(x.map((t) => t * t))(25)).toBeCloseTo(625, 10);
});

test('past an end the local curve follows its tangent', () => {
  const r = interpolate([0, 1, 2, 5, 10, 30], [0, 35, 58, 88, 98, 100], { extrapolate: true });
  expect(r(-2)).toBeCloseTo(-2 * r.derivative()(0), 11);
  expect([r.derivative()(-2), r.derivative(2)(-2)]).toEqual([r.derivative()(0), 0]);
});

test('many shuffled points get the values of single calls', () => {
  const random = seededRandom(6);
  const x = Float64Array.from({ length: 40_000 }, () => random() ** 3).sort();
  const r = interpolate(x, x.map(random), { extrapolate: true });
  const points = Float64Array.from({ length: 30_000 }, (_, i) => (i % 3 ? 1.1 * random() : x[i]));
  for (const curve of [r, r.derivative()])
    expect(
      maxDifference(
        curve.evaluate(points),
        points.map((t) => curve(t)),
      ),
    ).toBe(0);
});

test('a short table that rises steeply after a lag has no warning', () => {
  const r = interpolate(
    [0, 0.25, 0.5, 1, 2, 3.5, 5, 7, 9, 12, 24],
    [0, 1.7, 7.6, 8.2, 8.3, 6.9, 6.1, 5.4, 4.5, 3, 0.9],
  );
  expect(r.warnings).toEqual([]);
});
