import { maxDifference, thrownBy } from '@brq/config/testing';
import { expect, test } from 'vitest';
import { differentiate, differentiationMatrix, stencil } from '../src/index.js';
import { spaced } from './problems.js';

// Klein and Berrut's tables for d = 4, as exact fractions.
test.each([
  [0, 1, [-25 / 12, 4, -3, 4 / 3, -1 / 4]],
  [0, 1, [-9 / 4, 5, -11 / 2, 14 / 3, -11 / 4, 1, -1 / 6]],
  [0, 2, [319 / 90, -25 / 2, 77 / 4, -161 / 9, 11, -41 / 10, 25 / 36]],
  [0, 3, [-2129 / 600, 47 / 3, -3553 / 120, 476 / 15, -2519 / 120, 613 / 75, -57 / 40]],
  [0, 4, [1774 / 1125, -83 / 10, 2827 / 150, -5383 / 225, 451 / 25, -5741 / 750, 637 / 450]],
  [0, 1, [-949 / 420, 5, -11 / 2, 5, -15 / 4, 11 / 5, -5 / 6, 1 / 7]],
  [3, 1, [-1 / 42, 5 / 28, -11 / 14, 0, 11 / 14, -5 / 28, 1 / 42]],
  [4, 2, [-1 / 128, 5 / 72, -11 / 32, 15 / 8, -1835 / 576, 15 / 8, -11 / 32, 5 / 72, -1 / 128]],
])('the rational stencil at node %i for derivative %i is the published one', (at, order, exact) => {
  const weights = stencil(
    exact.map((_, i) => i),
    at,
    { order, d: 4 },
  );
  // Weights reach 32, and each level of the recurrence multiplies their rounding by up to 4.
  expect(maxDifference(weights, exact)).toBeLessThan(32 * 4 ** order * Number.EPSILON);
});

test('on 141 nodes one-sided rational weights stay small, and polynomial ones do not', () => {
  const largest = (d) => Math.max(...stencil(spaced(0, 140, 140), 0, { order: 4, d }).map(Math.abs));
  expect(largest(4)).toBeCloseTo(28.588, 3);
  expect(largest(140) / 7.64e41).toBeCloseTo(1, 2);
});

test.each([
  ['rational', 2, 1.207e-5],
  ['rational', 4, 2.411e-3],
  ['extended', 2, -1.343e-7],
  ['extended', 4, -6.44e-5],
])('%s derivative %i of Runge’s function is off by %f at the end', (method, order, error) => {
  const x = spaced(-5, 5, 80);
  const exact = order === 2 ? 148 / 26 ** 3 : (24 * (5 * 625 - 250 + 1)) / 26 ** 5;
  const { values } = differentiate(
    x,
    x.map((t) => 1 / (1 + t * t)),
    { method, order, d: 4 },
  );
  expect((values[0] - exact) / error).toBeCloseTo(1, 2);
});

test.each([
  ['rational', 7.474e-6],
  ['extended', 4.984e-7],
])('between the nodes %s differences of sin are off by %f', (method, error) => {
  const [x, at] = [spaced(-5, 5, 80), spaced(-5, 5, 1999)];
  const { values } = differentiate(x, x.map(Math.sin), { method, d: 4, at });
  expect(maxDifference(values, at.map(Math.cos)) / error).toBeCloseTo(1, 2);
});

test('a rational stencil between the nodes gives the same derivative as differentiate', () => {
  const x = spaced(0, 2, 12);
  const value = stencil(x, 0.3, { d: 3 }).reduce((sum, weight, j) => sum + weight * Math.exp(x[j]), 0);
  expect(value).toBeCloseTo(differentiate(x, x.map(Math.exp), { d: 3, at: [0.3] }).values[0], 12);
});

const stretch = (t) => t + 0.2 * t * t;
const cases = ['polynomial', 'rational', 'central', 'forward', 'backward', 'extended'].flatMap((method) =>
  (method === 'extended' ? [true] : [true, false]).flatMap((even) =>
    [1, 2].map((order) => ({ method, even, order })),
  ),
);

test.each(cases)(
  '$method converges at order d + 1 − $order (equispaced: $even)',
  ({ method, even, order }) => {
    const [coarse, fine] = [60, 120].map((cells) => {
      const x = even ? spaced(0, 2, cells) : spaced(0, 2, cells).map(stretch);
      const { values, errorEstimate } = differentiate(x, x.map(Math.exp), { method, order, d: 3 });
      const error = maxDifference(values, x.map(Math.exp));
      expect(errorEstimate / error).toBeGreaterThan(0.9);
      expect(errorEstimate / error).toBeLessThan(2);
      return error;
    });
    expect(Math.log2(coarse / fine)).toBeGreaterThan(4 - order - 0.25);
  },
);

test.each(cases)(
  'the matrix of $method gives its derivative $order (equispaced: $even)',
  ({ method, even, order }) => {
    const x = even ? spaced(2, 0, 70) : spaced(2, 0, 70).map(stretch);
    const y = x.map((t) => Math.sin(7 * t));
    const rows = differentiationMatrix(x, { method, order, d: 5 }).to2DArray();
    const product = rows.map((row) => row.reduce((sum, entry, j) => sum + entry * y[j], 0));
    const rounding = 1e4 * Number.EPSILON * 35 ** order;
    expect(maxDifference(product, differentiate(x, y, { method, order, d: 5 }).values)).toBeLessThan(
      rounding,
    );
  },
);

test('backward differences read no later sample once a whole stencil lies behind', () => {
  const matrix = differentiationMatrix(spaced(0, 9, 9), { method: 'backward', d: 3, blockSize: 4 });
  expect(maxDifference(matrix.getRow(6), [0, 0, 1 / 4, -4 / 3, 3, -4, 25 / 12, 0, 0, 0])).toBeLessThan(4e-15);
});

test('the default matrix stays accurate on log-spaced nodes', () => {
  const x = spaced(-4, 0, 100).map((t) => 10 ** t);
  const rows = differentiationMatrix(x).to2DArray();
  const product = rows.map((row) => row.reduce((sum, entry, j) => sum + entry * Math.exp(x[j]), 0));
  expect(maxDifference(product, x.map(Math.exp))).toBeLessThan(1e-4);
});

test('a matrix past the size limit is refused', () => {
  expect(thrownBy(() => differentiationMatrix(spaced(0, 1, 1e5))).code).toBe('LIMIT_EXCEEDED');
  expect(thrownBy(() => differentiationMatrix([0, 1, 2], { maxEntries: 8 })).code).toBe('LIMIT_EXCEEDED');
});
