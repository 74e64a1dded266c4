import { maxDifference, seededRandom, thrownBy } from '@brq/config/testing';
import { expect, test } from 'vitest';
import { antiderivative, integrate } from '../src/index.js';
import { ofFunctions } from './function-problems.js';
import { ofSamples, grid, records, scattered } from './problems.js';

const EPS = Number.EPSILON;
const codes = ({ warnings }) => warnings.map(({ code }) => code);

test.each([4, 5, 6, 19, 20, 5000])('x³ on [1, 4] integrates to 63.75 from %i samples', (count) => {
  const x = grid(1, 4, count);
  const { value, warnings } = integrate(
    x,
    x.map((t) => t ** 3),
  );
  expect(Math.abs(value - 63.75)).toBeLessThan(8 * 64 * EPS);
  expect(warnings).toEqual([]);
});

test('two samples give the trapezoid with a warning, and three give Simpson’s rule', () => {
  expect(integrate([0, 2], [1, 3])).toMatchObject({ value: 4, d: 1, warnings: [{ code: 'UNRESOLVED' }] });
  expect(integrate([0, 1, 2], [0, 1, 4]).value).toBeCloseTo(8 / 3, 14);
});

test.each([...ofSamples, ...ofFunctions])('$door admits its error on $name', ({ run }) => {
  const { error, scale, errorEstimate } = run();
  expect(error).toBeLessThanOrEqual(Math.max(10 * errorEstimate, 1e-13 * scale));
});

test.each(records)(
  'the running integral of %s is measured against the trapezoidal rule',
  (_, smooth, x, make) => {
    const { f, F } = make();
    const y = x.map(f);
    const exact = x.map((t) => F(t) - F(x[0]));
    let sum = 0;
    const trapezoid = x.map((t, i) => (i === 0 ? 0 : (sum += ((t - x[i - 1]) * (y[i] + y[i - 1])) / 2)));
    const ratio = maxDifference(antiderivative(x, y).values, exact) / maxDifference(trapezoid, exact);
    expect(ratio).toBeLessThan(smooth ? 1e-3 : 3);
  },
);

test.each([0, 0.01, 0.05, 0.5])('a kink %f of a cell past a node gets the trapezoidal rule', (offset) => {
  const x = grid(0, 100, 101);
  expect(
    integrate(
      x,
      x.map((t) => Math.abs(t - 40 - offset)),
    ).d,
  ).toBe(1);
});

test('dates rounded from an even grid cost no accuracy, whichever times the samples belong to', () => {
  const ideal = grid(0, 10, 241);
  const x = ideal.map((t) => 2458849.5 + t);
  for (const times of [ideal, x.map((t) => t - x[0])]) {
    expect(maxDifference(antiderivative(x, times.map(Math.cos)).values, times.map(Math.sin))).toBeLessThan(
      240 * EPS,
    );
  }
});

test.each([1e-200, 1e200])('scaling y by %f scales the value and the estimate', (size) => {
  const x = scattered(30, 7);
  const plain = integrate(
    x,
    x.map((t) => Math.sin(20 * t)),
  );
  const scaled = integrate(
    x,
    x.map((t) => size * Math.sin(20 * t)),
  );
  expect(scaled.value / size).toBeCloseTo(plain.value, 9);
  expect(scaled.errorEstimate / size / plain.errorEstimate).toBeCloseTo(1, 3);
});

test('descending x signs the integral, and shuffled x keeps its order in values', () => {
  expect(integrate([4, 3, 2, 1], [64, 27, 8, 1]).value).toBeCloseTo(-63.75, 12);
  const x = [2, 0, 4, 1, 3];
  const y = x.map((t) => 3 * t * t);
  expect(integrate(x, y).value).toBeCloseTo(64, 12);
  const F = antiderivative(x, y);
  expect(maxDifference(F.values, [0, -8, 56, -7, 19])).toBeLessThan(256 * EPS);
  expect([F(2), F.values[0]]).toEqual([0, 0]);
});

test('a noisy series does not lower the degree of a smooth one beside it', () => {
  const x = grid(0, 1, 101);
  const { value } = integrate(x, [x.map(seededRandom(1)), x.map(Math.exp)]);
  expect(value[1]).toBeCloseTo(Math.E - 1, 14);
  expect(antiderivative(x, [x, x.map(Math.exp)])(0.5)[1]).toBeCloseTo(Math.expm1(0.5), 14);
});

test('interval gives the integral between any two points', () => {
  const x = grid(0, 2, 81);
  const between = (interval) => integrate(x, x.map(Math.cos), { interval }).value;
  expect(between([1.71, 0.33])).toBeCloseTo(Math.sin(0.33) - Math.sin(1.71), 14);
  expect(between([1, 1])).toBe(0);
  expect(thrownBy(() => between([0, 3])).code).toBe('OUT_OF_RANGE');
});

test.each([1, 2, 3])('derivative %i of an antiderivative admits its error', (order) => {
  const x = grid(0, 2, 15);
  const derivative = antiderivative(x, x.map(Math.exp)).derivative(order);
  const points = grid(0, 2, 100);
  const error = maxDifference(derivative.evaluate(points), points.map(Math.exp));
  expect(error).toBeLessThan(1e-8);
  expect(error).toBeLessThan(10 * derivative.errorEstimate);
});

test.each([
  ['short', grid(0, 1, 41)],
  ['long', grid(0, 1, 70_000)],
  ['long uneven', grid(0, 1, 70_000).map((t) => (t + t * t) / 2)],
])('a %s antiderivative keeps no hold on the arrays that it was given or gave', (_, x) => {
  const y = x.map(Math.exp);
  const F = antiderivative(x, y, { extrapolate: true });
  for (const array of [x, y, F.values]) array.fill(NaN);
  expect(F(0.51)).toBeCloseTo(Math.expm1(0.51), 14);
  expect(F(1.00001)).toBeCloseTo(Math.expm1(1.00001), 12);
  expect(F.derivative().errorEstimate).toBeLessThan(1e-12);
});

test('weights that amplify noise bring a warning', () => {
  const x = grid(0, 1, 81);
  expect(codes(integrate(x, x.map(Math.exp), { d: 20 }))).toEqual(['NOISE_AMPLIFIED']);
  expect(codes(integrate(x, x.map(Math.exp), { d: 8 }))).toEqual([]);
});

test('a numeric d on graded nodes gets local polynomials, where the global interpolant fails', () => {
  const x = grid(-9, 0, 200).map((t) => 10 ** t);
  const { value, method } = integrate(x, x.map(Math.exp), { d: 5 });
  expect(method).toBe('polynomial');
  expect(value).toBeCloseTo(Math.E - Math.exp(1e-9), 6);
});

test.each([0, 1, 2777, 4999])('a bad value at index %i of a long record is named', (index) => {
  const x = grid(0, 1, 5000);
  for (const bad of [NaN, Infinity]) {
    const spoilt = x.map((t, i) => (i === index ? bad : t));
    expect(thrownBy(() => integrate(x, spoilt)).message).toContain(`y[${index}]`);
    expect(thrownBy(() => integrate(spoilt, x)).message).toContain(`x[${index}]`);
  }
});

test.each([
  ['TOO_FEW_NODES', [1], [1], {}],
  ['EMPTY_INPUT', [], [], {}],
  ['DUPLICATE_NODES', [0, 1, 1], [1, 2, 3], {}],
  ['LENGTH_MISMATCH', [0, 1, 2], [1, 2], {}],
  ['NOT_A_NUMBER', [0, 1], [1, '2'], {}],
  ['UNKNOWN_OPTION', [0, 1], [1, 2], { degree: 1 }],
  ['INVALID_DEGREE', [0, 1], [1, 2], { d: 2 }],
  ['INVALID_OPTION', [0, 1], [1, 2], { blockSize: 1 }],
  ['NOT_EQUISPACED', [0, 1, 3], [1, 2, 3], { method: 'extended' }],
  ['INVALID_COUNT', [0, 1, 2], [1, 2, 3], { method: 'richardson' }],
  ['LIMIT_EXCEEDED', grid(0, 1, 3000), grid(0, 1, 3000), { method: 'indirect' }],
  ['OVERFLOW', [0, 1e200], [1e200, 1e200], {}],
])('bad input is refused with %s', (code, x, y, options) => {
  expect(thrownBy(() => integrate(x, y, options)).code).toBe(code);
});

test('on 600 rounded records the integral stays within 3 times the error of the trapezoidal rule', () => {
  const random = seededRandom(11);
  for (let trial = 0; trial < 600; trial++) {
    const [count, rate, phase] = [20 + Math.floor(280 * random()), 1 + 6 * random(), 6 * random()];
    const x = grid(0, 1, count);
    const y = x.map((t) => Number(Math.sin(rate * t + phase).toFixed(2 + (trial % 3))));
    const exact = (Math.cos(phase) - Math.cos(rate + phase)) / rate;
    const trapezoid = (y.reduce((sum, value) => sum + value) - (y[0] + y[count - 1]) / 2) / (count - 1);
    const { value, errorEstimate } = integrate(x, y);
    expect(Math.abs(value - exact)).toBeLessThan(3 * Math.abs(trapezoid - exact));
    expect(Math.abs(value - exact)).toBeLessThan(10 * errorEstimate);
  }
});

test('the estimate admits a kink among scattered nodes', () => {
  const random = seededRandom(5);
  const F = (t) => ((t - 0.5) * Math.abs(t - 0.5)) / 2 - Math.cos(3 * t) / 3;
  for (let trial = 0; trial < 200; trial++) {
    const x = Float64Array.from({ length: 60 }, random).sort();
    const { value, errorEstimate } = integrate(
      x,
      x.map((t) => Math.sin(3 * t) + Math.abs(t - 0.5)),
    );
    expect(Math.abs(value - F(x[59]) + F(x[0]))).toBeLessThan(10 * errorEstimate);
  }
});

test('a singular end on graded nodes is not taken for noise', () => {
  const x = grid(0, 1, 13).map((t) => (100 ** t - 1) / 99);
  expect(
    integrate(
      x,
      x.map((t) => t ** 1.5),
    ).d,
  ).toBeGreaterThan(1);
});

test.each([
  [20, 6.9, 8],
  [28, 7.9, 9],
  [111, 102.4, 7.1],
  [138, 51.2, 3.4],
])('a smooth peak on %i samples, at %f and %f wide, is not taken for a kink', (count, place, width) => {
  const x = Array.from({ length: count }, (_, i) => i);
  const y = x.map((t) => 1 / (1 + ((t - place) / width) ** 2));
  const exact = width * (Math.atan((count - 1 - place) / width) + Math.atan(place / width));
  const trapezoidal = y.reduce((sum, value) => sum + value) - (y[0] + y[count - 1]) / 2;
  // Each two orders gain about width², so even order 4 would gain a factor of ten.
  expect(Math.abs(integrate(x, y).value - exact)).toBeLessThan(Math.abs(trapezoidal - exact) / 10);
});

test('the estimate admits a break anywhere in the second cell', () => {
  const x = Array.from({ length: 400 }, (_, i) => i / 399);
  for (let offset = 0.03; offset < 1; offset += 0.02) {
    const place = (1 + offset) / 399;
    const { value, errorEstimate } = integrate(
      x,
      x.map((t) => Math.max(0, t - place) ** 2),
    );
    expect(Math.abs(value - (1 - place) ** 3 / 3)).toBeLessThan(10 * errorEstimate);
  }
});
