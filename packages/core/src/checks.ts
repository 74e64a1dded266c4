import { describe, isArrayLike } from './describe.js';
import { BrqError, type ErrorCode } from './errors.js';

function cureOf(value: unknown): string {
  if (value instanceof Date) return 'convert it with getTime()';
  // Number(null) is 0, so the advice to convert would turn a gap into a value.
  if (value === null || value === undefined)
    return "give one, or leave out such samples with missing: 'drop'";
  return typeof value === 'string' ? 'convert it with parseFloat' : 'convert it, or leave it out';
}

export function checkNumber(value: unknown, name: string): number {
  if (typeof value !== 'number') {
    const message = `${name} is ${describe(value)}, not a number; ${cureOf(value)}`;
    throw new BrqError('NOT_A_NUMBER', message);
  }
  if (!Number.isFinite(value)) {
    throw new BrqError('NOT_FINITE', `${name} is ${value}; give a finite number, or leave it out`);
  }
  return value;
}

export function checkPositive(value: unknown, name: string, code: ErrorCode = 'INVALID_OPTION'): number {
  if (typeof value === 'number' && value > 0 && value < Infinity) return value;
  throw new BrqError(code, `${name} must be a positive finite number, got ${describe(value)}`);
}

export function checkInteger(
  value: unknown,
  name: string,
  min: number,
  max: number = Infinity,
  code: ErrorCode = 'INVALID_COUNT',
): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max) return value;
  const range = max === Infinity ? `of at least ${min}` : `from ${min} to ${max}`;
  throw new BrqError(code, `${name} must be an integer ${range}, got ${describe(value)}`);
}

export function checkFunction(value: unknown, name: string): void {
  if (typeof value === 'function') return;
  throw new BrqError('INVALID_ARGUMENT', `${name} must be a function, got ${describe(value)}`);
}

/** Reads `[a, b]`, which must increase unless it is `reversible`. */
export function checkInterval(value: unknown, name: string, reversible: boolean = false): [number, number] {
  if (!isArrayLike(value) || value.length !== 2) {
    throw new BrqError('INVALID_INTERVAL', `${name} must be a pair [a, b], got ${describe(value)}`);
  }
  const a = checkNumber(value[0], `${name}[0]`);
  const b = checkNumber(value[1], `${name}[1]`);
  if (a === b || (a > b && !reversible)) {
    const rule = reversible ? 'two different ends' : 'a < b';
    throw new BrqError('INVALID_INTERVAL', `${name} = [a, b] needs ${rule}, got [${a}, ${b}]`);
  }
  return [a, b];
}

/** `checkInterval` for a solver, which measures from the start and so needs a finite length. */
export function checkSpan(value: unknown, name: string, reversible: boolean = false): [number, number] {
  const [a, b] = checkInterval(value, name, reversible);
  checkNumber(b - a, `the length of ${name}`);
  return [a, b];
}

/** Reads `[a, b]` in either order, where an end may be infinite. */
export function checkEnds(interval: unknown, name: string): [number, number] {
  const isEnd = (end: unknown): end is number => typeof end === 'number' && !Number.isNaN(end);
  if (isArrayLike(interval) && interval.length === 2) {
    const [a, b] = [interval[0], interval[1]];
    if (isEnd(a) && isEnd(b) && (Number.isFinite(b - a) || (a !== b && !Number.isFinite(a / 2 - b / 2))))
      return [a, b];
  }
  const rule = 'a pair [a, b] of numbers, either of which may be infinite, and a finite one of finite length';
  throw new BrqError('INVALID_INTERVAL', `${name} must be ${rule}, got ${describe(interval)}`);
}
