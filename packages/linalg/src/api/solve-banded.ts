import { BrqError } from '@brq/core';
import { checkArray, checkInteger, checkOptions, readVector } from '@brq/core/internal';
import { BandLu } from '../structured/band-lu.js';
import { inverseNorm, singularMatrix } from '../dense/condition.js';
import { unitScale } from '../dense/scale.js';
import { checkOverflow } from './read-matrix.js';

/** A square matrix, given by its diagonals. */
export interface BandMatrix {
  /** From the lowest to the highest. The one k places from the main diagonal has n − k entries. */
  readonly diagonals: ArrayLike<ArrayLike<number>>;
  /** How many lie below the main diagonal. By default as many as lie above it. */
  readonly lower?: number;
}

/**
 * Solves a banded system with pivoting, in time proportional to its size.
 * @example
 * solveBanded({ diagonals: [[1, 1], [4, 4, 4], [1, 1]] }, [5, 6, 5]); // Float64Array [1, 1, 1]
 */
export function solveBanded(matrix: BandMatrix, b: ArrayLike<number>): Float64Array {
  checkOptions(matrix, ['diagonals', 'lower'], 'solveBanded');
  checkArray(matrix.diagonals, 'diagonals');
  const x = readVector(b, 'b');
  const n = x.length;
  const count = checkInteger(matrix.diagonals.length, 'the number of diagonals', 1);
  const lower = checkInteger(matrix.lower ?? (count - 1) / 2, 'lower', 0, count - 1);
  const diagonals = Array.from(matrix.diagonals, (values, k) => {
    const length = n - Math.abs(k - lower);
    checkArray(values, `diagonals[${k}]`);
    if (values.length === length) return length ? readVector(values, `diagonals[${k}]`) : new Float64Array();
    throw new BrqError(
      'SHAPE_MISMATCH',
      `diagonals[${k}] has ${values.length} entries; for ${n} unknowns give it ${length}`,
    );
  });
  const each = (visit: (row: number, column: number, value: number) => void): void =>
    diagonals.forEach((values, k) =>
      values.forEach((value, i) => visit(i + Math.max(0, lower - k), i + Math.max(0, k - lower), value)),
    );

  const sizes = new Float64Array(n);
  each((i, _, value) => (sizes[i] = Math.max(sizes[i], Math.abs(value))));
  const rows = sizes.map(unitScale);
  sizes.fill(0);
  each((i, j, value) => (sizes[j] += Math.abs(value * rows[i])));
  const columns = sizes.map(unitScale);
  const factors = new BandLu(n, lower, count - 1 - lower);
  each((i, j, value) => (factors.entries[factors.index(i, j)] = value * rows[i] * columns[j]));
  // The scaled matrix has a 1-norm near 1.
  const condition = factors.factor() ? inverseNorm(factors) : Infinity;
  if (!(condition * Number.EPSILON < 1)) throw singularMatrix('the band matrix', condition);
  for (let i = 0; i < n; i++) x[i] *= rows[i];
  factors.solve(x);
  return checkOverflow(
    x.map((value, j) => value * columns[j]),
    'the solution',
  );
}
