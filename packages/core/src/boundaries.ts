import { describe, isArrayLike } from './describe.js';
import { BrqError } from './errors.js';
import { checkOptions } from './options.js';

/** The names that an end gives, after a check that it is an object with none but the `known` ones. */
export function boundaryNames(end: unknown, side: string, known: readonly string[]): string[] {
  if (typeof end !== 'object' || end === null || isArrayLike(end)) {
    const message = `${side} must be a boundary condition such as { value: 0 } or { slope: 0 }, got ${describe(end)}`;
    throw new BrqError('INVALID_BOUNDARY', message);
  }
  checkOptions(end, known, side);
  return known.filter((name) => (end as Record<string, unknown>)[name] !== undefined);
}

/** The pair `[p, q]` of a condition p·u + q·u′ = value. */
export function readBoundaryWeights(given: unknown, side: string): [number, number] {
  const [p, q] = isArrayLike(given) && given.length === 2 ? (Array.from(given) as number[]) : [];
  if (Number.isFinite(p) && Number.isFinite(q) && (p !== 0 || q !== 0)) return [p, q];
  throw new BrqError('INVALID_BOUNDARY', `${side}.weights must be two finite numbers [p, q], not both zero`);
}
