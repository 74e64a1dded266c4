import { checkInteger } from './checks.js';
import { describe } from './describe.js';
import { BrqError } from './errors.js';

/** The default of `maxEntries`, the limit on a dense matrix or a generated array: 400 MB of doubles. */
export const MAX_ENTRIES = 50_000_000;

/** Refuses a request before it allocates. `option` is the name of the option that raises the limit. */
export function checkLimit(needed: number, what: string, limit: number, option: string): void {
  if (needed <= checkWorkLimit(limit, option)) return;
  const message = `this needs ${needed} ${what}, past the limit of ${limit}; ask for less, or raise ${option}`;
  throw new BrqError('LIMIT_EXCEEDED', message);
}

/** An option that limits steps, calls or memory. Infinity lifts the limit. */
export function checkWorkLimit(limit: unknown, option: string): number {
  if (typeof limit === 'number' && limit > 0) return limit;
  throw new BrqError('INVALID_OPTION', `${option} must be a positive number, got ${describe(limit)}`);
}

/** An option that limits nodes or cells. It is finite, since a refinement may climb all the way to it. */
export function checkSizeLimit(limit: unknown, option: string, least: number): number {
  return checkInteger(limit, option, least, Infinity, 'INVALID_OPTION');
}
