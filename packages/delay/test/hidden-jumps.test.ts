import { thrownBy } from '@brq/config/testing';
import { expect, test } from 'vitest';
import { solveDelay } from '../src/index.js';

const { abs, max, sqrt } = Math;
/** The second integral of a unit step at 0. */
const parabola = (t) => max(t, 0) ** 2 / 2;
const thrifty = { maxEvaluations: 1e6 };

test('the memory holds on to a pulse in the history that is not declared', () => {
  const y = solveDelay(
    {
      rhs: (t, y, past, z) => z,
      memory: { window: 1, kernel: (t, s, y) => (s < 0 ? y : 0) },
      history: (t) => +(t > -0.43 && t < -0.35),
      interval: [0, 5],
    },
    thrifty,
  );
  const exact = (t) => 0.08 * t - parabola(t - 0.57) + parabola(t - 0.65);
  for (const t of [0.3, 0.6, 5]) expect(abs(y(t) - exact(t))).toBeLessThan(1e-8);
});

test('the memory holds on to a pulse of the kernel in s', () => {
  const memory = { window: 2.5, kernel: (t, s) => +(s > 1.5 && s < 1.6) };
  const y = solveDelay({ rhs: (t, y, past, z) => z, memory, history: 1, interval: [0, 10] }, thrifty);
  expect(abs(y(10) - 1.25)).toBeLessThan(1e-7);
});

test.each([1, 3])('a solution that leaves rest like a power %d is no singular kernel', (power) => {
  const exact = (t) => max(t - 1.5, 0) ** power;
  const primitive = (t) => (exact(t) * (t - 1.5)) / (power + 1);
  const y = solveDelay({
    rhs: (t, y, past, z) =>
      (t > 1.5 ? power * (t - 1.5) ** (power - 1) : 0) + primitive(t) - primitive(t - 1) - z,
    memory: { window: 1, kernel: (t, s, y) => y },
    history: 0,
    interval: [0, 5],
  });
  expect(abs(y(5) / exact(5) - 1)).toBeLessThan(1e-7);
});

test('the memory holds on to a kink that error control has found', () => {
  const ramp = (t) => max(t - 3.45, 0);
  const y = solveDelay(
    {
      rhs: (t, y, past, z) => +(t > 3.45) + 0.43 * (parabola(t - 3.45) - parabola(t - 5.32) - z),
      memory: { window: 1.87, kernel: (t, s, y) => y },
      history: 0,
      interval: [0, 5],
    },
    { tol: 1e-10 },
  );
  for (const t of [3.47, 4, 5]) expect(abs(y(t) - ramp(t))).toBeLessThan(1e-9);
});

test.each([
  ['at age 0', (t, s) => t - s],
  ['at a later age', (t, s) => t - s - 0.3],
  ['at one time', (t, s) => s + 0.3],
])('a kernel that is singular %s is still refused', (_, distance) => {
  const memory = { window: 1, kernel: (t, s, y) => y / sqrt(abs(distance(t, s)) + 1e-300) };
  const problem = { rhs: (t, y, past, z) => -z, memory, history: 1, interval: [0, 1] };
  expect(thrownBy(() => solveDelay(problem)).code).toBe('SINGULAR_KERNEL');
});
