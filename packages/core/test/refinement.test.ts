import { thrownBy } from '@brq/config/testing';
import { expect, test } from 'vitest';
import { BrqError } from '../src/index.js';
import { readTol, refine } from '../src/internal.js';

/** A method whose runs are numbers that tend to 1. */
const method = (run, extra = {}) => ({
  tol: 1e-3,
  first: 4,
  limit: 2 ** 40,
  names: ['steps', 'maxSteps'] as const,
  run,
  difference: (coarse: number, fine: number) => Math.abs(coarse - fine),
  magnitude: Math.abs,
  partial: (value, errorEstimate) => ({ value, errorEstimate }),
  ...extra,
});

test.each([0.5, 1, 2, 6])('the estimate covers the error of a method of order %s', (order) => {
  const { run, errorEstimate } = refine<number>(method((n) => 1 + n ** -order));
  expect(run - 1).toBeLessThanOrEqual(1e-3 * run);
  expect(errorEstimate).toBeGreaterThanOrEqual(0.999 * (run - 1));
});

test('the limit throws with the best run', () => {
  const error = thrownBy(() => refine(method((n) => 1 + 1 / n, { limit: 64 })));
  expect(error).toMatchObject({ code: 'TOLERANCE_NOT_MET', partial: { value: 1 + 1 / 64 } });
  expect(error.message).toMatch(/64 steps.*maxSteps/);
});

test('a failed run is passed over, and thrown if it is the last', () => {
  const run = (n) => (n < 64 ? new BrqError('NO_CONVERGENCE', 'too coarse') : 1);
  expect(refine(method(run)).size).toBe(128);
  expect(thrownBy(() => refine(method(run, { limit: 32 }))).code).toBe('NO_CONVERGENCE');
});

test('patience ends a refinement that rounding has taken over', () => {
  const error = thrownBy(() => refine(method((n) => 1 + 1e-9 * n, { tol: 1e-12, patience: 2 })));
  expect(error.message).toMatch(/up to 32 steps.*stopped falling/);
});

test('progress rises to one', () => {
  const heard: number[] = [];
  refine(method((n) => 1 + n ** -2, { onProgress: (fraction) => heard.push(fraction) }));
  expect(heard).toEqual([...new Set(heard)].sort((p, q) => p - q));
  expect(heard.at(-1)).toBe(1);
});

test('a tolerance below the floor is raised with a warning', () => {
  expect(readTol()).toEqual({ tol: 1e-8, warnings: [] });
  expect(readTol(1e-20)).toMatchObject({ tol: 1e-13, warnings: [{ code: 'TOLERANCE_RAISED' }] });
  expect(thrownBy(() => readTol(2)).code).toBe('INVALID_OPTION');
});
