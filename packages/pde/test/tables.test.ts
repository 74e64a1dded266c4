import { interpolate } from '@brq/interp';
import { expect, test } from 'vitest';
import { solveParabolic, solveParabolicSystem } from '../src/index.js';

const DIFFUSION = 0.002;
const DAILY = (2 * Math.PI) / 24;
const DEPTH = Math.sqrt((2 * DIFFUSION) / DAILY);
/** The daily wave in deep soil. At 2 m it has died away to 1e-7. */
const exact = (x, t) => 10 + 5 * Math.exp(-x / DEPTH) * Math.sin(DAILY * t - x / DEPTH);

const hours = Array.from({ length: 24 * 4 + 1 }, (_, t) => t);
const air = interpolate(
  hours,
  hours.map((t) => +exact(0, t).toFixed(1)),
  { method: 'local' },
);
const soil = {
  domain: [0, 2],
  interval: air.range,
  initial: (x) => exact(x, 0),
  left: { value: air },
  right: { value: 10 },
};
const flux = (x, t, u, ux) => DIFFUSION * ux;

test.each([
  ['solveParabolic', () => solveParabolic({ ...soil, diffusion: DIFFUSION })],
  ['solveParabolicSystem', () => solveParabolicSystem({ ...soil, flux })],
])('%s follows a long rounded table at an end, and says which tolerance it took', (_, solve) => {
  const u = solve();
  expect(u.warnings.map(({ code }) => code)).toEqual(['TOLERANCE_RAISED']);
  expect(Math.abs(u(0, 70.3) - air(70.3))).toBeLessThan(1e-4 * 15);
  // By the maximum principle the soil errs no more than the table, which is rounded to 0.1.
  expect(Math.abs(u(0.1, 90) - exact(0.1, 90))).toBeLessThan(0.05);
});

test('a tolerance that is given is kept', () => {
  const u = solveParabolicSystem({ ...soil, flux }, { tol: 1e-5 });
  expect(u.warnings).toEqual([]);
  expect(u.errorEstimate).toBeLessThan(1e-5 * 15);
});
