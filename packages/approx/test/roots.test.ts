import { maxDifference, seededRandom, thrownBy } from '@brq/config/testing';
import { equispaced, interpolate, smooth } from '@brq/interp';
import { describe, expect, test } from 'vitest';
import { approximate, extrema, inverse, roots } from '../src/index.js';

const { abs, cos, exp, LN2, PI, sin, sqrt } = Math;
const sampled = (f, a, b, count, options) =>
  interpolate(equispaced(a, b, count), equispaced(a, b, count).map(f), options);

describe('roots', () => {
  test('samples of 1 − exp(−t/2) reach 0.5 at 2 ln 2', () => {
    const curve = sampled((t) => 1 - exp(-t / 2), 0, 10, 41);
    // The slope there is 1/4.
    expect(maxDifference(roots(curve, { level: 0.5 }), [2 * LN2])).toBeLessThan(4 * curve.errorEstimate);
  });

  test('sin(1000x) has its 637 roots to rounding, and a sine has those at its ends', () => {
    const exact = Array.from({ length: 637 }, (_, k) => ((k - 318) * PI) / 1000);
    expect(maxDifference(roots(approximate((x) => sin(1000 * x), [-1, 1])), exact)).toBeLessThan(1e-15);
    expect(maxDifference(roots(approximate(sin, [0, 2 * PI])), [0, PI, 2 * PI])).toBeLessThan(1e-14);
  });

  test('the seeded roots of products come out, however close', () => {
    const random = seededRandom(5);
    for (let k = 0; k < 40; k++) {
      const exact = [0.2 * random(), 0.3 + 0.2 * random(), 0.7 + 0.2 * random()];
      const gap = 10 ** (-1 - 4 * random());
      exact.splice(2, 0, exact[1] + gap);
      const found = roots(
        approximate((x) => exact.reduce((product, root) => product * (x - root), exp(x)), [0, 1]),
      );
      // Values are right to about 1e-16, and the slope at the pair is at least gap / 100.
      expect(maxDifference(found, exact)).toBeLessThan(1e-13 / gap);
    }
  });

  test.each([2, 3, 4, 6])('a root of multiplicity %i comes once', (power) => {
    const found = roots(approximate((x) => (x - 0.3) ** power, [0, 1]));
    expect(maxDifference(found, [0.3])).toBeLessThan(1e-14 ** (1 / power));
  });

  test('touches come once from samples too, and a near miss is none', () => {
    expect(maxDifference(roots(sampled((x) => sin(x) ** 2, 1, 10, 41)), [PI, 2 * PI, 3 * PI])).toBeLessThan(
      1e-7,
    );
    expect([...roots(approximate((x) => sqrt(abs(x - 0.3)), [0, 1]))]).toEqual([0.3]);
    expect(roots(approximate((x) => (x - 0.3) ** 2 + 1e-12, [0, 1]))).toHaveLength(0);
  });

  test('jumps, poles, gaps and tails are no roots', () => {
    expect(maxDifference(roots(approximate((x) => (x % 1) - 0.5, [0, 3])), [0.5, 1.5, 2.5])).toBeLessThan(
      1e-14,
    );
    expect(maxDifference(roots(approximate(Math.tan, [1, 5])), [PI])).toBeLessThan(1e-14);
    for (const curve of [
      interpolate([0, 1, 2, 3], [-1, 2, -1, 5], { method: 'previous' }),
      interpolate([0, 1, 1, 2], [-2, -1, 1, 2], { duplicates: 'step' }),
      interpolate([0, 1, 2, 10, 11, 12], [-3, -2, -1, 1, 2, 3], { maxGap: 2 }),
      approximate((x) => exp(-x), [0, 50]),
      sampled((x) => exp(-x * x), -10, 10, 201),
    ])
      expect(roots(curve)).toHaveLength(0);
    const headings = interpolate([0, 1, 2, 3, 4, 5], [350, 354, 358, 2, 6, 10], { wrap: 360 });
    expect(roots(headings, { level: 180 })).toHaveLength(0);
  });

  test('a stretch on the level comes once, by its start', () => {
    expect([
      ...roots(interpolate([0, 1, 2, 3, 4, 5, 6], [1, 0, 0, 0, 2, 5, 3], { method: 'linear' })),
    ]).toEqual([1]);
  });

  test('works on a derivative, on one of several series, and at epoch times', () => {
    const x = equispaced(0, 5, 101);
    const both = interpolate(x, [x.map(sin), x.map(cos)]);
    expect(maxDifference(roots(both.derivative(), { series: 0 }), [PI / 2, 1.5 * PI])).toBeLessThan(1e-11);
    expect(thrownBy(() => roots(both)).message).toContain('series: 0 to 1');
    const epoch = interpolate(
      x.map((_, i) => 1.7e12 + i),
      x.map(cos),
    );
    // One rounding of x.
    expect(maxDifference(roots(epoch), [1.7e12 + 10 * PI, 1.7e12 + 30 * PI])).toBeLessThanOrEqual(2 ** -12);
  });

  test('names the cure for a plain function', () => {
    expect(thrownBy(() => roots(sin)).message).toContain('approximate(f, [a, b])');
  });
});

describe('extrema', () => {
  test('x exp(−x) sin(3x) has the peaks that its slope says, and an end may be the lowest point', () => {
    const slope = (x) => exp(-x) * ((1 - x) * sin(3 * x) + 3 * x * cos(3 * x));
    const { minima, maxima, maximum } = extrema(approximate((x) => x * exp(-x) * sin(3 * x), [0, 6]));
    expect([minima.length, maxima.length]).toEqual([3, 3]);
    for (const { x } of [...minima, ...maxima]) expect(abs(slope(x))).toBeLessThan(1e-13);
    expect(maximum).toEqual(maxima[0]);
    expect(extrema(approximate(exp, [0, 1])).minimum.x).toBe(0);
  });

  test('a kink and a flat top come once, and the tails of a pulse have none', () => {
    expect(extrema(approximate((x) => abs(x - 0.3), [0, 1])).minima.map(({ x }) => x)).toEqual([0.3]);
    expect(extrema(interpolate([0, 1, 2, 3, 5], [0, 2, 2, 2, 0], { method: 'linear' })).maxima).toEqual([
      { x: 2, value: expect.closeTo(2, 14) },
    ]);
    const { minima, maxima } = extrema(sampled((x) => exp(-x * x), -10, 10, 201));
    expect([minima.length, maxima.length]).toEqual([0, 1]);
  });

  test('finds the peak of a smoothed curve', () => {
    const random = seededRandom(2);
    const x = equispaced(0, 3, 500);
    const curve = smooth(
      x,
      x.map((t) => sin(t) + 0.1 * (random() - 0.5)),
    );
    // The curvature at the peak is 1.
    expect(abs(extrema(curve).maximum.x - PI / 2)).toBeLessThan(3 * curve.derivative().standardError(PI / 2));
  });
});

describe('inverse', () => {
  test('that of exp is log, with its derivatives', () => {
    const log = inverse(approximate(exp, [0, 1]));
    [LN2, 1 / 2, -1 / 4, 2 / 8].forEach((exact, order) =>
      expect(log.derivative(order)(2)).toBeCloseTo(exact, 14 - order),
    );
    expect(thrownBy(() => log(3)).code).toBe('OUT_OF_RANGE');
  });

  test('that of falling samples is within its estimate', () => {
    const time = inverse(sampled((t) => exp(-t / 2), 0, 10, 41));
    const levels = equispaced(exp(-5), 1, 50);
    expect(
      maxDifference(
        time.evaluate(levels),
        levels.map((y) => -2 * Math.log(y)),
      ),
    ).toBeLessThan(time.errorEstimate);
    expect(time.errorEstimate).toBeLessThan(1e-8);
  });

  test('flats and jumps invert as in a quantile', () => {
    const quantile = inverse(
      interpolate([0, 1, 2, 2, 3], [0, 0.5, 0.5, 0.8, 1], { duplicates: 'step', method: 'linear' }),
    );
    expect(maxDifference(quantile.evaluate([0.25, 0.5, 0.6, 0.9]), [0.5, 1, 2, 2.5])).toBeLessThan(1e-14);
  });

  test('refuses a curve that turns, and says where', () => {
    const error = thrownBy(() => inverse(approximate(sin, [0, 3])));
    expect([error.code, error.message]).toEqual(['NOT_MONOTONE', expect.stringContaining('1.5707963')]);
  });
});

test('an interval confines roots, extrema and an inverse, in either order', () => {
  const wave = approximate(Math.sin, [0, 20]);
  const interval = [10, 5];
  expect(Array.from(roots(wave, { interval }), (x) => +(x / Math.PI).toFixed(12))).toEqual([2, 3]);
  const { minimum, maxima, minima } = extrema(wave, { interval });
  expect([minimum.x, minima.length, maxima.length]).toEqual([5, 0, 1]);
  expect(maxima[0].x).toBeCloseTo(2.5 * Math.PI, 11);
  expect(inverse(wave, { interval: [2, 4] })(0)).toBeCloseTo(Math.PI, 12);
  expect(() => roots(wave, { interval: [0, 21] })).toThrow(/interval\[1\] = 21 is outside/);
});

test('an interval that ends on a jump, to rounding, sees only its own side', () => {
  const doses = interpolate([0, 0.3, 0.3, 0.6, 0.6, 1], [4, 0, 5, 2, 7, 3], { duplicates: 'step' });
  const { minimum, maximum } = extrema(doses, { interval: [0.7 - 0.4, 0.2 + 0.4] });
  expect(minimum.value).toBeCloseTo(2, 12);
  expect(maximum.value).toBeCloseTo(5, 12);
});

test('an interval may span many periods, or reach where a curve extrapolates', () => {
  const cycle = interpolate([0, 1, 2, 3], [0, 1, 0, -1], { period: 4, method: 'linear' });
  expect(extrema(cycle, { interval: [-399, 402] }).minima).toHaveLength(200);
  const line = interpolate([0, 1, 2], [5, 4, 3], { extrapolate: true });
  expect(roots(line, { interval: [0, 9] })[0]).toBeCloseTo(5, 12);
});

test('the wiggles that noise leaves in a smoothed baseline are no peaks, but a peak beside an end is one', () => {
  const random = seededRandom(3);
  const x = equispaced(0, 1, 600);
  const turns = (f) => {
    const { minima, maxima } = extrema(
      smooth(
        x,
        x.map((x) => f(x) + 2e-3 * (random() - 0.5)),
      ),
    );
    return [...minima, ...maxima].map(({ x }) => +x.toFixed(2));
  };
  expect(turns((x) => Math.exp(-(((x - 0.4) / 0.05) ** 2)))).toEqual([0.4]);
  expect(turns((x) => Math.cos(3 * (x - 0.01)))).toEqual([0.01]);
});
