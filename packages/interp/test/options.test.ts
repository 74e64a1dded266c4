import { maxDifference, seededRandom, thrownBy } from '@brq/config/testing';
import { describe, expect, test } from 'vitest';
import { equispaced, interpolate, smooth } from '../src/index.js';

const EPS = Number.EPSILON;
const TURN = 2 * Math.PI;
const errorOn = (r, f, a, b) => {
  const points = equispaced(a, b, 997);
  return maxDifference(r.evaluate(points), points.map(f));
};

describe('method', () => {
  const [x, y] = [
    [0, 1, 3, 4],
    [1, 5, 2, 2],
  ];

  test('linear joins the samples, and previous holds them', () => {
    expect([...interpolate(x, y, { method: 'linear' }).evaluate([0.25, 2, 4])]).toEqual([2, 3.5, 2]);
    const held = interpolate([0, 1, 3], [1, 5, 2], { method: 'previous', extrapolate: true });
    expect([...held.evaluate([-1, 0, 0.99, 1, 2.99, 3, 9])]).toEqual([1, 1, 1, 5, 5, 2, 2]);
    expect([held.derivative()(1), held.derivative()(3), held.warnings]).toEqual([0, 0, []]);
  });

  test('monotone stays between the two values of each cell, and keeps a high order where they run one way', () => {
    const nodes = equispaced(0, 7, 40);
    const r = interpolate(nodes, nodes.map(Math.sin), { method: 'monotone' });
    for (let cell = 0; cell < 39; cell++) {
      const values = r.evaluate(equispaced(nodes[cell], nodes[cell + 1], 50));
      const direction = Math.sign(values[49] - values[0]);
      expect(Math.min(...values.slice(1).map((value, i) => direction * (value - values[i])))).toBeGreaterThan(
        -4 * EPS,
      );
    }
    // PCHIP errs by 1e-4 at this step.
    expect(errorOn(r, Math.sin, 2.2, 4)).toBeLessThan(1e-12);
  });

  test.each([{ d: 1 }, { d: 'auto' }, { form: 'second' }, { poles: [] }, { weights: [1, -1, 1, -1] }])(
    '%o implies rational',
    (options) => expect(interpolate(x, y, options).method).toBe('rational'),
  );

  test.each(['local', 'monotone', 'linear', 'previous'])('%s takes one sample, or two', (method) => {
    expect(interpolate([3], [8], { method })(3)).toBe(8);
    expect(interpolate([0, 2], [1, 3], { method })(1)).toBe(method === 'previous' ? 1 : 2);
  });
});

describe('bounds', () => {
  test('hold on rough data, with a continuous slope', () => {
    const random = seededRandom(1);
    for (let trial = 0; trial < 100; trial++) {
      const x = equispaced(0, 30, 31);
      const y = x.map((t) => Math.min(1, 0.5 + 0.53 * Math.sin(t * (0.5 + trial / 100)) + 0.01 * random()));
      const r = interpolate(x, y, { bounds: [-Infinity, 1] });
      const points = equispaced(0, 30, 6001);
      expect(Math.max(...r.evaluate(points))).toBeLessThanOrEqual(1);
      const slopes = r.derivative().evaluate(points);
      // A curve that was only cut off would lose a slope of about 0.2 at once.
      expect(maxDifference(slopes.slice(1), slopes.slice(0, -1))).toBeLessThan(0.05);
    }
  });

  test('cost nothing where smooth data touch them', () => {
    const f = (t) => Math.sin(t) ** 2;
    const x = equispaced(0, 10, 150);
    const r = interpolate(x, x.map(f), { bounds: [0, 1] });
    expect(errorOn(r, f, 0, 10)).toBeLessThan(1e-11);
    expect(Math.min(...r.evaluate([Math.PI, TURN]))).toBeGreaterThanOrEqual(0);
  });

  test('cut off a curve of given d, and its extrapolation', () => {
    const r = interpolate([0, 1, 2, 3], [1, 0, 0, 1], { d: 3, bounds: [0, 2], extrapolate: true });
    expect([r(1.5), r.derivative()(1.3), r(9)]).toEqual([0, 0, 2]);
  });
});

describe('wrap', () => {
  test('headings pass through north', () => {
    const r = interpolate([0, 1, 2, 3, 4, 5], [350, 354, 358, 2, 6, 10], { wrap: 360 });
    expect(maxDifference(r.evaluate([0.5, 2.5, 2.75]), [352, 0, 1])).toBeLessThan(360 * 16 * EPS);
    expect(r.derivative()(2.5)).toBeCloseTo(4, 11);
    expect([...r.values]).toEqual([350, 354, 358, 2, 6, 10]);
  });

  test('repeats are compared and averaged as angles', () => {
    const r = interpolate([0, 1, 1, 2], [350, 359, 1, 10], { wrap: 360, duplicates: 'mean' });
    expect(maxDifference(r.evaluate([0.5, 1]), [355, 0])).toBeLessThan(360 * 16 * EPS);
    expect(interpolate([0, 1, 1], [350, 360, 0], { wrap: 360 })(0.5)).toBeCloseTo(355, 11);
  });

  test('an angle may gain whole turns in a period', () => {
    const f = (t) => 2 * t + Math.sin(t);
    const x = equispaced(0, TURN, 17).slice(0, -1);
    const r = interpolate(
      x,
      x.map((t) => f(t) % TURN),
      { wrap: TURN, period: TURN },
    );
    expect(
      maxDifference(r.evaluate([0.3, 6.2, -50]).map(Math.cos), [0.3, 6.2, -50].map(f).map(Math.cos)),
    ).toBeLessThan(1e-13);
  });
});

describe('period', () => {
  const f = (t) => Math.exp(Math.sin(t));

  test.each([24, 25, 32, 1000, 5001])(
    'is spectral on %i even samples, with or without the closing one',
    (count) => {
      const closed = equispaced(1, 1 + TURN, count + 1);
      for (const x of [closed, closed.slice(0, -1)]) {
        const r = interpolate(x, x.map(f), { period: TURN });
        expect(r.range).toEqual([1, 1 + TURN]);
        // The first wave left out has the size 2 I₁₂(1) = 1e-12 on 24 samples.
        expect(errorOn(r, f, -9, 20)).toBeLessThan(count < 32 ? 2e-12 : 3e-14);
        expect(r.errorEstimate).toBeLessThan(1e-7);
      }
    },
  );

  test('a wave near the limit of its samples is exact', () => {
    const x = equispaced(0, TURN, 65).slice(0, -1);
    const wave = (t) => Math.cos(23 * t + 1);
    const r = interpolate(x, x.map(wave), { period: TURN });
    expect([r.method, r.warnings]).toEqual(['trigonometric', []]);
    expect(errorOn(r, wave, 0, TURN)).toBeLessThan(1e-13);
    expect(errorOn(r.derivative(), (t) => -23 * Math.sin(23 * t + 1), 0, TURN)).toBeLessThan(1e-11);
  });

  test('uneven samples keep a high order, and a continuous slope, across the seam', () => {
    const x = equispaced(0, TURN, 61)
      .map((t) => t + 0.3 * Math.sin(t + 1))
      .slice(0, -1);
    const r = interpolate(x, x.map(f), { period: TURN });
    expect(errorOn(r, f, -1, 8)).toBeLessThan(1e-10);
    expect(r.derivative()(x[0] - 1e-12)).toBeCloseTo(r.derivative()(x[0]), 10);
  });

  test('a schedule switches on time in every period', () => {
    const steps = equispaced(0, 9, 10);
    const r = interpolate(
      steps.map((k) => k / 10),
      steps,
      { period: 1, method: 'previous' },
    );
    for (const turns of [-3, 1, 2, 1000]) expect(r.evaluate(steps.map((k) => turns + k / 10))).toEqual(steps);
  });

  test('a square wave does not ring', () => {
    const x = equispaced(0, 23, 24);
    const values = interpolate(
      x,
      x.map((hour) => +(hour >= 8 && hour < 18)),
      { period: 24 },
    ).evaluate(equispaced(0, 48, 999));
    expect([Math.min(...values), Math.max(...values)]).toEqual([0, 1]);
  });

  test('a closing sample that differs is averaged, or is a jump', () => {
    const [x, y] = [
      [0, 1, 2, 3, 4],
      [0, 1, 2, 3, 4],
    ];
    expect(interpolate(x, y, { period: 4, duplicates: 'mean' })(8)).toBe(2);
    expect([...interpolate(x, y, { period: 4, duplicates: 'step' }).evaluate([3.75, 4, 4.25, -0.5])]).toEqual(
      [3.75, 0, 0.25, 3.5],
    );
  });
});

describe('maxGap', () => {
  const x = [0, 0.1, 0.2, 0.3, 0.4, 2, 5, 5.1, 5.2, 5.3];
  const y = x.map((t) => (t < 1 ? 3 * t : 10 - t));

  test.each([{}, { d: 1 }, { method: 'previous' }])(
    'leaves gaps undefined, and keeps their ends, with %o',
    (options) => {
      const r = interpolate(x, y, { maxGap: 0.1, ...options });
      expect([...r.evaluate([0.41, 1.9, 2.1, 4.99])]).toEqual([NaN, NaN, NaN, NaN]);
      expect(maxDifference(r.evaluate(x), y)).toBeLessThan(16 * EPS);
      expect(r.evaluate([0.05, 0.25, 0.35, 5.15, 5.25]).some(Number.isNaN)).toBe(false);
    },
  );

  test('the samples beyond a gap have no say', () => {
    const r = interpolate(x, y, { maxGap: 1 });
    expect(maxDifference(r.derivative().evaluate([0.35, 0.4, 5, 5.05]), [3, 3, -1, -1])).toBeLessThan(1e-12);
    expect([r.derivative()(2), r.warnings]).toEqual([NaN, []]);
    expect(r.errorEstimate).toBeLessThan(1e-12);
  });
});

describe('missing and duplicates', () => {
  test('rows that repeat exactly are merged, in the order of their first', () => {
    const r = interpolate([2, 0, 1, 0, 2], [7, 1, 3, 1, 7], { d: 2 });
    expect([[...r.nodes], [...r.values]]).toEqual([
      [2, 0, 1],
      [7, 1, 3],
    ]);
    expect(r(0.5)).toBeCloseTo(1.75, 14);
  });

  test('drop leaves out rows whose x or y is NaN', () => {
    const r = interpolate([0, NaN, 1, 1.5, 2], [1, 9, 3, NaN, 7], { missing: 'drop' });
    expect([...r.nodes]).toEqual([0, 1, 2]);
    expect(r(1.5)).toBeCloseTo(4.75, 14);
    expect(r.withValues([1, NaN, 5])(1)).toBe(3);
  });

  test('each series loses only its own samples, and is NaN beyond them', () => {
    const x = equispaced(0, 1, 41);
    const holed = (f, ...rows) => x.map((t, i) => (rows.includes(i) ? NaN : f(t)));
    const r = interpolate(x, [holed(Math.exp, 7, 8), holed(Math.cos, 0, 20)], { missing: 'drop' });
    expect(maxDifference(r(0.19), [Math.exp(0.19), Math.cos(0.19)])).toBeLessThan(1e-13);
    expect([...r(0)]).toEqual([1, NaN]);
    expect(r.warnings).toMatchObject([{ code: 'MISSING_VALUES', message: expect.stringContaining('y[1]') }]);
  });

  test('mean averages all the rows at an x', () => {
    expect(interpolate([0, 1, 1, 1, 2], [0, 1, 1, 4, 4], { duplicates: 'mean' })(1)).toBeCloseTo(2, 14);
  });

  test('step keeps the order on both sides of a jump, in a descending table too', () => {
    const [left, right] = [equispaced(0, 1, 30), equispaced(1, 2, 30)];
    const [x, y] = [
      [...left, ...right],
      [...left.map(Math.exp), ...right.map(Math.sin)],
    ];
    for (const r of [
      interpolate(x, y, { duplicates: 'step' }),
      interpolate(x.toReversed(), y.toReversed(), { duplicates: 'step' }),
    ]) {
      expect(errorOn(r, Math.exp, 0, 1 - 1e-15)).toBeLessThan(1e-12);
      expect(errorOn(r, Math.sin, 1, 2)).toBeLessThan(1e-12);
      expect(r.warnings).toEqual([]);
    }
  });

  test('fromNode starts from its own side of a jump', () => {
    const r = interpolate([0, 1, 1, 2], [0, 0, 1, 1], { duplicates: 'step' });
    const rises = [1, 2].flatMap((index) =>
      [-0.1, -1e-30, 0.1].map((offset) => r.fromNode(index, offset) + 0),
    );
    expect(rises).toEqual([0, 0, 1, -1, -1, 0]);
  });

  test('jumps may stand at the ends', () => {
    expect([
      ...interpolate([0, 0, 1, 1], [5, 0, 1, 9], { duplicates: 'step' }).evaluate([0, 0.5, 1]),
    ]).toEqual([0, 0.5, 9]);
  });

  test("smooth drops missing samples, and still names outliers by the caller's index", () => {
    const random = seededRandom(3);
    const x = equispaced(0, 1, 80);
    const y = x.map((t, i) => (i % 9 === 4 ? NaN : i === 50 ? 9 : Math.sin(3 * t) + 0.01 * (random() - 0.5)));
    const s = smooth(x, y, { missing: 'drop', robust: true });
    expect(s.outliers).toEqual([50]);
    const both = smooth(x, [x.map((t) => t), y], { missing: 'drop', robust: true });
    expect(both(0.3)[1]).toBeCloseTo(s(0.3), 3);
    expect(Math.abs(s(0.3) - Math.sin(0.9))).toBeLessThan(0.005);
  });
});

test.each([
  [(t) => Math.log(t + 0.05), (t) => t],
  [(t) => Math.sin(6 * t), (t) => t * t],
])('smooth admits what it misses between a few exact samples', (f, place) => {
  const x = equispaced(0, 1, 21).map(place);
  const s = smooth(x, x.map(f));
  expect(errorOn(s, f, 0, 1)).toBeLessThan(10 * s.errorEstimate);
});

test.each([
  ['DUPLICATE_NODES', /duplicates: 'mean'/, [0, 1, 1], [1, 2, 3], {}],
  ['DUPLICATE_NODES', /two values, not 3/, [0, 1, 1, 1], [1, 2, 3, 4], { duplicates: 'step' }],
  ['DUPLICATE_NODES', /one period apart/, [0, 1, 2], [1, 2, 3], { period: 2 }],
  ['NOT_FINITE', /missing: 'drop'/, [0, 1], [1, NaN], {}],
  ['NOT_FINITE', /y\[1\] is Infinity/, [0, 1], [1, Infinity], { missing: 'drop' }],
  ['EMPTY_INPUT', /missing/, [0, 1], [NaN, NaN], { missing: 'drop' }],
  ['OUT_OF_RANGE', /at x = 1/, [0, 1], [1, -1], { bounds: [0, Infinity] }],
  ['NOT_EQUISPACED', /trigonometric/, [0, 1, 3], [1, 2, 3], { method: 'trigonometric', period: 4 }],
  ['INVALID_OPTION', /needs period/, [0, 1], [1, 2], { method: 'trigonometric' }],
  ['INVALID_OPTION', /does not fit/, [0, 1, 3], [1, 2, 3], { period: 2 }],
  ['INVALID_OPTION', /no period/, [0, 1], [1, 2], { period: 2, d: 1 }],
  ['INVALID_OPTION', /no use for d/, [0, 1], [1, 2], { method: 'local', d: 1 }],
  ['INVALID_OPTION', /cannot jump/, [0, 1, 1], [1, 2, 3], { duplicates: 'step', d: 1 }],
  ['INVALID_OPTION', /low ≤ high/, [0, 1], [1, 2], { bounds: [3, 0] }],
  ['INVALID_OPTION', /low ≤ high/, [0, 1], [1, 2], { bounds: [0, NaN] }],
  ['INVALID_OPTION', /wrap/, [0, 1], [1, 2], { wrap: 0 }],
  ['INVALID_OPTION', /maxGap/, [0, 1], [1, 2], { maxGap: -1 }],
  ['INVALID_OPTION', /missing/, [0, 1], [1, 2], { missing: true }],
])('bad input gets %s, matching %s', (code, message, x, y, options) => {
  expect(thrownBy(() => interpolate(x, y, options))).toMatchObject({
    code,
    message: expect.stringMatching(message),
  });
});

test("missing: 'drop' reads null and undefined as missing, never as 0", () => {
  const [x, y] = [
    [0, 1, 2, null, 3, 4],
    [1, null, 5, 6, undefined, 9],
  ];
  expect(interpolate(x, y, { missing: 'drop' })(1)).toBeCloseTo(3, 14);
  expect(interpolate(x, [y, y], { missing: 'drop' })(3)[1]).toBeCloseTo(7, 14);
});

test.each([
  [/missing: 'drop'/, () => interpolate([0, 1], [1, null])],
  [/getTime/, () => interpolate([new Date(0), new Date(1)], [1, 2])],
  [/parseFloat/, () => interpolate([0, 1], ['1', '2'])],
  [/evaluate/, () => interpolate([0, 1], [1, 2])([0.2, 0.4])],
])('what is not a number is refused with the cure %s', (cure, call) => {
  expect(call).toThrow(cure);
});
