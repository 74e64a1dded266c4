import { checkNumber } from './checks.js';
import { describe, isArrayLike } from './describe.js';
import { BrqError } from './errors.js';

export function checkArray(values: unknown, name: string): asserts values is ArrayLike<unknown> {
  if (isArrayLike(values)) return;
  throw new BrqError('NOT_AN_ARRAY', `${name} must be an array of numbers, got ${describe(values)}`);
}

/**
 * The values as a Float64Array, which is the caller's own array if it is one: neither change nor keep it.
 * Types are checked, but NaN and Infinity pass, for a hot path that finds them as it goes.
 *
 * @param mayLack - Whether null and undefined are read as NaN.
 */
export function viewVector(values: unknown, name: string, mayLack: boolean = false): Float64Array {
  if (values instanceof Float64Array) return values;
  checkArray(values, name);
  const copy = new Float64Array(values.length);
  for (let i = 0; i < copy.length; i++) {
    const value = mayLack ? (values[i] ?? NaN) : values[i];
    copy[i] = typeof value === 'number' ? value : checkNumber(value, `${name}[${i}]`);
  }
  return copy;
}

/** It returns no double, which a call would have to box on a hot path. */
export function allFinite(values: Float64Array): boolean {
  let zero = 0;
  for (let i = 0; i < values.length; i++) zero += 0 * values[i];
  return zero === 0;
}

export function checkAllFinite(values: Float64Array, name: string): void {
  for (let i = 0; i < values.length; i++) {
    if (values[i] - values[i] !== 0) checkNumber(values[i], `${name}[${i}]`);
  }
}

/** A private copy of a non-empty array of finite numbers. */
export function readVector(values: unknown, name: string): Float64Array {
  const view = viewVector(values, name);
  if (view.length === 0) throw new BrqError('EMPTY_INPUT', `${name} is empty; give at least one number`);
  checkAllFinite(view, name);
  return view === values ? view.slice() : view;
}

export function maxAbs(values: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) {
    const size = Math.abs(values[i]);
    if (size > largest) largest = size;
    else if (size !== size) return NaN;
  }
  return largest;
}

/** The first index in [from, to) whose entry is at least `value`, or `to`. */
export function lowerBound(
  sorted: Float64Array,
  value: number,
  from: number = 0,
  to: number = sorted.length,
): number {
  while (from < to) {
    const middle = (from + to) >>> 1;
    if (sorted[middle] < value) from = middle + 1;
    else to = middle;
  }
  return from;
}

/** target += factor × source. It returns `target`. */
export function addMultiple(target: Float64Array, factor: number, source: Float64Array): Float64Array {
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
  return target;
}
