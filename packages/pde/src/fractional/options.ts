import { checkLimit, checkOptions, checkProgress, hasFixedSize, MAX_ENTRIES } from '@brq/core/internal';

/** The options that all the fractional solvers share. */
export interface FractionalOptions {
  /** The error allowed, relative to the solution's largest magnitude. Each solver states its default. */
  readonly tol?: number;
  /** The limit on the numbers in the stored solution or in a dense matrix. Default 50 million. */
  readonly maxEntries?: number;
  /** Hears the fraction done, about every hundredth. */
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
  checkProgress(options.onProgress);
  return hasFixedSize(options, sizes);
}

export function checkStorage(entries: number, { maxEntries = MAX_ENTRIES }: FractionalOptions): void {
  checkLimit(entries, 'stored numbers', maxEntries, 'maxEntries');
}
