import { maxDifference, seededRandom, thrownBy } from '@brq/config/testing';
import { withoutSimd } from '../../core/src/wasm.js';
import { simdHasRun } from '@brq/core';
import { expect, test } from 'vitest';
import { differentiate } from '../src/index.js';
import { ofSignals, signals, spaced } from './problems.js';

const EPS = Number.EPSILON;
const codesOf = (result) => result.warnings.map((warning) => warning.code);

test('the second derivative of x³ on five uneven nodes is 6x, in the order given', () => {
  for (const x of [
    [0, 1, 3, 4, 7],
    [4, 7, 0, 3, 1],
  ]) {
    const { values, warnings } = differentiate(
      x,
      x.map((t) => t ** 3),
      { order: 2 },
    );
    expect(
      maxDifference(
        values,
        x.map((t) => 6 * t),
      ),
    ).toBeLessThan(343 * EPS);
    expect(warnings).toEqual([]);
  }
});

test('two samples give their slope with a warning, and three a parabola’s', () => {
  const line = differentiate([0, 2], [1, 5]);
  expect([...line.values, ...codesOf(line)]).toEqual([2, 2, 'UNRESOLVED']);
  expect([...differentiate([0, 1, 2], [0, 1, 4]).values]).toEqual([0, 2, 4]);
});

test.each([1, 2, 3])('derivative %i of a constant is exactly zero, with no warning', (order) => {
  const x = spaced(0, 1, 200);
  const { values, warnings } = differentiate(
    x,
    x.map(() => 1e6 / 3),
    { order },
  );
  expect(values.every((value) => value === 0)).toBe(true);
  expect(warnings).toEqual([]);
});

test.each(ofSignals)('the estimate admits the error on $name', ({ run }) => {
  const { error, errorEstimate } = run();
  expect(error).toBeLessThanOrEqual(10 * errorEstimate);
});

test.each(signals.filter(({ rough, order }) => !rough && !order))(
  'the slope of $name has six digits',
  ({ x, signal }) => {
    const exact = x.map((t) => signal(t, 1));
    const { values } = differentiate(
      x,
      x.map((t) => signal(t, 0)),
    );
    expect(maxDifference(values, exact)).toBeLessThan(1e-6 * Math.max(...exact.map(Math.abs)));
  },
);

test.each(signals.filter(({ rough }) => rough))(
  '$name costs at most 3 times the error of three-point differences',
  ({ x, signal }) => {
    const y = x.map((t) => signal(t, 0));
    const slope = (i) => (y[i + 1] - y[i]) / (x[i + 1] - x[i]);
    const classical = x.map((t, i) => {
      if (i === 0 || i === x.length - 1) return slope(Math.max(0, i - 1));
      return (slope(i - 1) * (x[i + 1] - t) + slope(i) * (t - x[i - 1])) / (x[i + 1] - x[i - 1]);
    });
    const exact = x.map((t) => signal(t, 1));
    expect(maxDifference(differentiate(x, y).values, exact)).toBeLessThan(
      3 * maxDifference(classical, exact),
    );
  },
);

test('samples at ideal times are not spoilt by the rounding of their dates', () => {
  const times = spaced(0, 10, 240);
  const { values } = differentiate(
    times.map((t) => 2458849.5 + t),
    times.map(Math.sin),
  );
  // One-sided stencils amplify rounding some hundred times over the step of 1/24.
  expect(maxDifference(values, times.map(Math.cos))).toBeLessThan(24 * 500 * EPS);
});

test('each series gets its own degree, and noise is reported by series', () => {
  const x = spaced(0, 1, 100);
  const result = differentiate(x, [x.map(Math.exp), x.map(seededRandom(1))]);
  expect(maxDifference(result.values[0], x.map(Math.exp))).toBeLessThan(100 * 500 * EPS);
  expect(result.warnings).toMatchObject([{ code: 'UNRESOLVED', message: expect.stringContaining('y[1]') }]);
});

test('a high d, or a derivative lost in rounding, brings a warning', () => {
  const x = spaced(0, 1, 80);
  expect(codesOf(differentiate(x, x.map(Math.exp), { d: 20 }))).toEqual(['NOISE_AMPLIFIED']);
  expect(codesOf(differentiate(x, x.map(Math.exp), { d: 6 }))).toEqual([]);
  const fine = spaced(0, 1, 10000);
  expect(codesOf(differentiate(fine, fine.map(Math.exp), { order: 4 }))).toEqual(['NOISE_AMPLIFIED']);
});

test('the estimate covers a point in the middle of a gap', () => {
  const x = spaced(0, 1, 100).filter((t) => t < 0.3 || t > 0.7);
  const { values, errorEstimate } = differentiate(
    x,
    x.map((t) => Math.sin(8 * t)),
    { at: [0.45] },
  );
  expect(Math.abs(values[0] - 8 * Math.cos(3.6))).toBeLessThan(Math.min(1e-3, 10 * errorEstimate));
});

test.each([0, 2, 2777, 5000])('a sample at index %i that is not finite is named', (index) => {
  const x = spaced(0, 1, 5000);
  for (const [bad, w] of [
    [NaN, 1],
    [-Infinity, 1],
    [NaN, 900],
  ]) {
    const y = x.map((t, i) => (i === index ? bad : Math.sin(w * t)));
    expect(thrownBy(() => differentiate(x, y)).message).toContain(`y[${index}]`);
  }
});

test.each([
  ['TOO_FEW_NODES', [0, 1], { order: 2 }],
  ['NOT_FINITE', [0, NaN, 2], {}],
  ['INVALID_ORDER', [0, 1, 2], { order: 0.5 }],
  ['INVALID_DEGREE', [0, 1, 2], { order: 2, d: 1 }],
  ['INVALID_OPTION', [0, 1, 2], { method: 'spline' }],
  ['UNKNOWN_OPTION', [0, 1, 2], { k: 1 }],
  ['NOT_EQUISPACED', [0, 1, 3], { method: 'extended' }],
  ['OUT_OF_RANGE', [0, 1, 2], { at: [3] }],
])('%s refuses bad input', (code, x, options) => {
  expect(thrownBy(() => differentiate(x, x, options)).code).toBe(code);
});

test.each([1, 2, 3])('the SIMD kernel and its plain twin agree to the bit on derivative %i', (order) => {
  const x = spaced(0, 1, 5002);
  const y = x.map((t) => Math.sin(700 * t * t));
  const fast = differentiate(x, y, { order });
  expect(simdHasRun()).toBe(true);
  expect(fast).toEqual(withoutSimd(() => differentiate(x, y, { order })));
});

test('on 600 rounded records the derivative stays within 3 times the error of central differences', () => {
  const random = seededRandom(11);
  for (let trial = 0; trial < 600; trial++) {
    const [n, rate, phase] = [11 + Math.floor(60 * random()), 1 + 6 * random(), 6 * random()];
    const x = Array.from({ length: n + 1 }, (_, i) => i / n);
    const y = x.map((t) => Number(Math.sin(rate * t + phase).toFixed(2 + (trial % 3))));
    const exact = x.map((t) => rate * Math.cos(rate * t + phase));
    const central = x.map((_, i) => {
      const [left, right] = [Math.max(0, i - 1), Math.min(n, i + 1)];
      return (y[right] - y[left]) / (x[right] - x[left]);
    });
    const { values, errorEstimate } = differentiate(x, y);
    expect(maxDifference(values, exact)).toBeLessThan(3 * maxDifference(central, exact));
    expect(maxDifference(values, exact)).toBeLessThan(10 * errorEstimate);
  }
});

test('the estimate admits a kink among scattered nodes', () => {
  const random = seededRandom(5);
  for (let trial = 0; trial < 200; trial++) {
    const x = Float64Array.from({ length: 60 }, random).sort();
    const { values, errorEstimate } = differentiate(
      x,
      x.map((t) => Math.sin(3 * t) + Math.abs(t - 0.5)),
    );
    const exact = x.map((t) => 3 * Math.cos(3 * t) + Math.sign(t - 0.5));
    expect(maxDifference(values, exact)).toBeLessThan(10 * errorEstimate);
  }
});

test.each([
  [39, 12.6, 3.2],
  [36, 23.2, 3.6],
])(
  'a smooth front on %i samples keeps a high d, although its tails gain little from one',
  (count, place, width) => {
    const x = Array.from({ length: count }, (_, i) => i);
    const { values } = differentiate(
      x,
      x.map((t) => Math.tanh((t - place) / width)),
    );
    const exact = x.map((t) => 1 / (width * Math.cosh((t - place) / width) ** 2));
    // Central differences err by max |f‴| / 6 = 1 / (3 width³), and two more orders gain about width².
    expect(maxDifference(values, exact)).toBeLessThan(1 / (3 * width ** 5));
  },
);

test.each([1001, 1002])('on %i uneven nodes the SIMD kernel and its plain twin agree to the bit', (count) => {
  const x = spaced(0, 1, count - 1).map((t, i) => t + Math.sin(i * i) / (3 * count));
  const y = x.map((t) => Math.sin(300 * t));
  const fast = differentiate(x, y);
  expect(fast).toEqual(withoutSimd(() => differentiate(x, y)));
  expect(fast.method).toBe('polynomial');
  expect(() => differentiate(x, y.with(400, NaN))).toThrow(/y\[400\]/);
});
