import { maxDifference, thrownBy } from '@brq/config/testing';
import { expect, test } from 'vitest';
import { clenshawCurtis, gaussJacobi, gaussLegendre } from '../src/index.js';
import { blockWeights, cellMatrix, compositeWeights, runningMatrix } from '../src/internal.js';

const EPS = Number.EPSILON;
const apply = ({ nodes, weights }, f) => weights.reduce((sum, w, i) => sum + w * f(nodes[i]), 0);

test('three Gauss–Legendre points match their closed form', () => {
  const { nodes, weights } = gaussLegendre(3);
  expect(maxDifference(nodes, [-Math.sqrt(0.6), 0, Math.sqrt(0.6)])).toBeLessThan(2 * EPS);
  expect(maxDifference(weights, [5 / 9, 8 / 9, 5 / 9])).toBeLessThan(8 * EPS);
});

test.each([1, 2, 7, 40, 1000])('%i Gauss–Legendre points are exact to degree 2·count − 1', (count) => {
  const value = apply(gaussLegendre(count, { interval: [0, 1] }), (x) => x ** (2 * count - 1));
  expect(Math.abs(2 * count * value - 1)).toBeLessThan(8 * count * EPS);
});

test('Gauss–Jacobi with exponents −1/2 is the Gauss–Chebyshev rule', () => {
  const { nodes, weights } = gaussJacobi(50, { alpha: -0.5, beta: -0.5 });
  const exact = nodes.map((_, i) => -Math.cos(((i + 0.5) * Math.PI) / 50));
  expect(maxDifference(nodes, exact)).toBeLessThan(4 * EPS);
  for (const weight of weights) expect(Math.abs((50 * weight) / Math.PI - 1)).toBeLessThan(50 ** 2 * EPS);
});

test.each([-0.999, -0.5, 0.3, 7, 50])('Gauss–Jacobi integrates powers against the exponent %f', (p) => {
  for (const count of [1, 2, 12, 200]) {
    const k = Math.min(2 * count - 1, 9);
    const exact = 2 ** (p + k + 1) / (p + k + 1);
    const left = apply(gaussJacobi(count, { beta: p, interval: [1, 3] }), (x) => (x - 1) ** k);
    const right = apply(gaussJacobi(count, { alpha: p, interval: [1, 3] }), (x) => (3 - x) ** k);
    // A node within 1e-3 of an end has lost three digits of its distance from it.
    expect(maxDifference([left / exact, right / exact], [1, 1])).toBeLessThan(4000 * EPS);
  }
});

test.each([2, 3, 4, 9, 64])('%i Clenshaw–Curtis points are exact below degree count', (count) => {
  const rule = clenshawCurtis(count, { interval: [0, 1] });
  for (let k = 0; k < count; k++) expect(apply(rule, (x) => x ** k)).toBeCloseTo(1 / (k + 1), 14);
});

test('changing a rule does not change the next one', () => {
  gaussLegendre(1).weights[0] = 0;
  expect(gaussLegendre(1).weights[0]).toBeCloseTo(2, 14);
});

test('bad requests are refused', () => {
  expect(thrownBy(() => gaussLegendre(0)).code).toBe('INVALID_COUNT');
  expect(thrownBy(() => gaussLegendre(1e9)).code).toBe('LIMIT_EXCEEDED');
  expect(thrownBy(() => gaussJacobi(4, { alpha: -1 })).code).toBe('INVALID_OPTION');
  expect(thrownBy(() => clenshawCurtis(4, { interval: [1, 1] })).code).toBe('INVALID_INTERVAL');
});

test('block weights are Boole’s for (4, 3), and the known ones for (7, 4)', () => {
  const boole = [14, 64, 24, 64, 14].map((w) => w / 45);
  expect(maxDifference(blockWeights(4, 3), boole)).toBeLessThan(16 * EPS);
  expect(maxDifference(runningMatrix(4, 3)[4], boole)).toBeLessThan(16 * EPS);
  const known = [0.32710973, 1.33459025, 0.74190421, 1.09639581];
  expect(maxDifference(blockWeights(7, 4).subarray(0, 4), known)).toBeLessThan(5e-9);
});

test('each row of the cell matrix integrates a cubic over its cell', () => {
  cellMatrix(12, 3).forEach((row, k) => {
    expect(row.reduce((sum, w, j) => sum + w * j ** 3, 0)).toBeCloseTo(((k + 1) ** 4 - k ** 4) / 4, 10);
  });
});

test.each([7, 13, 14, 30])('composite weights over %i cells integrate a quartic', (cells) => {
  const value = compositeWeights(cells, 7, 4).reduce((sum, w, j) => sum + w * (j / cells) ** 4, 0);
  expect(value / cells).toBeCloseTo(0.2, 14);
});
