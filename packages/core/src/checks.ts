import { describe, isArrayLike } from './describe.js';
import { BrqError, type ErrorCode } from './errors.js';

/** Refuses anything but an object with the `known` keys: a misspelt option would be ignored in silence. */
export function checkOptions(options: unknown, known: readonly string[], owner: string): void {
  if (typeof options !== 'object' || options === null || isArrayLike(options)) {
    const shape = `an object such as { ${known.slice(0, 3).join(', ')} }`;
    throw new BrqError('INVALID_OPTION', `${owner} takes ${shape}, got ${describe(options)}`);
  }
  for (const key of Object.keys(options)) {
    if (known.includes(key)) continue;
    throw new BrqError('UNKNOWN_OPTION', `${owner} has no option "${key}"; it takes ${known.join(', ')}`);
  }
}

/** Refuses options that the chosen method would ignore. */
export function refuseOptions(options: object, names: readonly string[], method: string): void {
  const stray = names.find((name) => (options as Record<string, unknown>)[name] !== undefined);
  if (!stray) return;
  throw new BrqError('INVALID_OPTION', `method "${method}" has no use for ${stray}; leave one of them out`);
}

export function checkNumber(value: unknown, name: string): number {
  if (typeof value !== 'number') {
    const message = `${name} is ${describe(value)}, not a number; convert it, or leave it out`;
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

export function checkChoice<T extends string | boolean | number>(
  value: unknown,
  name: string,
  choices: readonly T[],
): T {
  if (choices.includes(value as T)) return value as T;
  const message = `${name} must be one of ${choices.map(describe).join(', ')}, got ${describe(value)}`;
  throw new BrqError('INVALID_OPTION', message);
}

/** An optional boolean, false when absent. */
export function checkFlag(value: unknown, name: string): boolean {
  return value !== undefined && checkChoice(value, name, [true, false]);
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

/** Refuses a request before it allocates. `option` is the name of the option that raises the limit. */
export function checkLimit(needed: number, what: string, limit: number, option: string): void {
  if (typeof limit !== 'number' || !(limit > 0)) {
    throw new BrqError('INVALID_OPTION', `${option} must be a positive number, got ${describe(limit)}`);
  }
  if (needed <= limit) return;
  const message = `this needs ${needed} ${what}, past the limit of ${limit}; ask for less, or raise ${option}`;
  throw new BrqError('LIMIT_EXCEEDED', message);
}

/** The default of `maxEntries`, the limit on a dense matrix or a generated array: 400 MB of doubles. */
export const MAX_ENTRIES = 50_000_000;
