import { expect, test } from 'vitest';
import { solveConvolution, solveIntegroDifferential } from '../src/index.js';

test.each([1e3, 1e6])('a kernel that rises and fades at the rate %d is found in a long interval', (rate) => {
  const kernel = (lag) => (rate ** 2 * lag * Math.exp(-rate * lag)) / 4;
  const y = solveConvolution({ forcing: 1, kernel, interval: [0, 100] }, { maxEvaluations: 1e7 });
  const exact = (t) => 4 / 3 - Math.exp(-0.5 * rate * t) / 2 + Math.exp(-1.5 * rate * t) / 6;
  for (const t of [1 / rate, 10 / rate, 1, 50, 100]) expect(Math.abs(y(t) - exact(t))).toBeLessThan(1e-8);
});

test('a memory that fades fast does not keep the panels short', () => {
  const kernel = (lag) => 500 * Math.exp(-1000 * lag);
  const y = solveConvolution({ forcing: 1, kernel, interval: [0, 100] });
  for (const t of [1e-3, 1, 100]) expect(Math.abs(y(t) - 2 + Math.exp(-500 * t))).toBeLessThan(1e-8);
  expect(y.stats.steps).toBeLessThan(200);
  expect(y.warnings).toEqual([]);
});

test('an integro-differential equation with a thin kernel reaches its equilibrium', () => {
  const y = solveIntegroDifferential({
    rhs: (t, y, z) => 1 - y + z / 2,
    kernel: (t, s, y) => 1e10 * (t - s) * Math.exp(1e5 * (s - t)) * y,
    initial: 1,
    interval: [0, 100],
  });
  expect(Math.abs(y(100) - 2)).toBeLessThan(1e-8);
});
