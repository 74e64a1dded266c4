import { maxDifference } from '@brq/config/testing';
import { expect, test } from 'vitest';
import { equispaced, interpolate } from '../src/index.js';
import { interpolatePrecise } from '../src/precise.js';

const eps = Number.EPSILON;

test('derivatives of a reproduced polynomial are exact, at, beside and between the nodes', () => {
  const x = [0, 1, 3, 4, 7, 7.5];
  const r = interpolate(
    x,
    x.map((t) => t ** 3),
    { d: 3 },
  );
  const points = [0, 1e-300, 1 + eps, 3 - 1e-9, 2, 4 + 1e-5, 7.5];
  [(t) => 3 * t * t, (t) => 6 * t, () => 6, () => 0].forEach((exact, k) => {
    // Data of size 400, differenced k + 1 times over gaps down to 0.5.
    expect(maxDifference(r.derivative(k + 1).evaluate(points), points.map(exact))).toBeLessThan(
      400 * eps * 8 ** (k + 1),
    );
  });
  expect(r.derivative().derivative(2)(2)).toBe(r.derivative(3)(2));
});

test('the derivative is that of the interpolant itself, by differences in 80 digits', () => {
  const [x, y] = [
    [0, 1, 3, 4, 7],
    [1, 2, 0, 5, 3],
  ];
  const exact = interpolatePrecise(x, y, { d: 1, digits: 80 });
  const slope = exact(`2.5${'0'.repeat(28)}1`)
    .minus(exact('2.5'))
    .times(1e30);
  expect(interpolate(x, y, { d: 1 }).derivative()(2.5)).toBeCloseTo(slope.toNumber(), 13);
});

test.each([1, 2, 3, 5])('derivative %s through the fast sums matches arbitrary precision', (order) => {
  // Two blocks with a gap, in which even the nearest node is a far one.
  const x = Float64Array.from({ length: 600 }, (_, i) => i + 0.3 * Math.sin(i) + (i < 300 ? 0 : 400));
  const y = x.map((t, i) => Math.sin(t / 7) + 0.1 * Math.cos(i * i));
  const r = interpolate(x, y, { d: 1 });
  const exact = interpolatePrecise(x, y, { d: 1, digits: 40 }).derivative(order);
  for (const point of [x[0], 64, 127.99, x[200] + 1e-12, 500, 640, x[599]]) {
    const scale = r.stability(point).lebesgue * Math.PI ** order;
    expect(Math.abs(r.derivative(order)(point) - exact(point).toNumber())).toBeLessThan(100 * eps * scale);
  }
});

test('the first derivative converges at order d, and its estimate follows', () => {
  const error = (n) => {
    const x = equispaced(0, 2, n + 1);
    const slope = interpolate(x, x.map(Math.exp), { d: 4 }).derivative();
    const found = maxDifference(slope.evaluate(x), x.map(Math.exp));
    expect(Math.abs(Math.log10(slope.errorEstimate / found))).toBeLessThan(1);
    return found;
  };
  // The next term of the error is smaller by about d × h = 0.1.
  expect(Math.abs(Math.log2(error(80) / error(160)) - 4)).toBeLessThan(0.1);
});

test('derivatives scale with the nodes, however small', () => {
  const x = equispaced(0, 1e-100, 30);
  expect(
    interpolate(
      x,
      x.map((t) => (t * 1e100) ** 2),
    ).derivative(2)(3e-101) / 2e200,
  ).toBeCloseTo(1, 10);
});

test('on a long record, derivatives in bulk equal those of single calls, outside the range too', () => {
  const x = equispaced(0, 1000, 30_001);
  const slope = interpolate(x, x.map(Math.sin), { d: 4, extrapolate: true }).derivative();
  const points = Float64Array.of(700.1, -0.01, 3, 1000.01, 0.5, 1000);
  expect(slope.evaluate(points)).toEqual(points.map((point) => slope(point)));
  expect(maxDifference(slope.evaluate(points), points.map(Math.cos))).toBeLessThan(1e-5);
});
