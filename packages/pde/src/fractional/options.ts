import { BrqError } from '@brq/core';
import { checkFunction, checkLimit, checkOptions, MAX_ENTRIES } from '@brq/core/internal';

/** The options that all the fractional solvers share. */
export interface FractionalOptions {
  /** The error allowed, relative to the solution's largest magnitude. */
  readonly tol?: number;
  /** The limit on the numbers in the stored solution or in a dense matrix. Default 50 million. */
  readonly maxEntries?: number;
  readonly onProgress?: (fraction: number) => void;
}

/** Checks the names of the options, and tells whether any of `sizes` fixes the grid. */
export function readSized(
  options: FractionalOptions,
  sizes: string[],
  others: string[],
  owner: string,
): boolean {
  checkOptions(options, ['tol', 'method', ...sizes, ...others, 'maxEntries', 'onProgress'], owner);
  if (options.onProgress !== undefined) checkFunction(options.onProgress, 'onProgress');
  const fixed = sizes.find((name) => (options as Record<string, unknown>)[name] !== undefined);
  if (fixed && options.tol !== undefined) {
    throw new BrqError(
      'INVALID_OPTION',
      `${fixed} fixes the grid, which tol would refine; give only one of them`,
    );
  }
  return fixed !== undefined;
}

export function checkStorage(entries: number, { maxEntries = MAX_ENTRIES }: FractionalOptions): void {
  checkLimit(entries, 'stored numbers', maxEntries, 'maxEntries');
}
