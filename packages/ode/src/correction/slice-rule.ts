import { BrqError } from '@brq/core';
import { checkChoice, checkInteger } from '@brq/core/internal';
import { floaterHormannWeights } from '@brq/interp/internal';
import { basisIntegrator, cellMatrix, unitGauss } from '@brq/quadrature/internal';

/**
 * Rational deferred correction: Euler's method over a slice of equal steps, corrected by the integral of the
 * Floater–Hormann interpolant of the slopes. The order is min(sweeps + 1, d + 2). `'rdc-implicit'` suits mildly
 * stiff problems: it does not damp very stiff modes, and more than 8 sweeps can amplify them. `'rdc-imex'` is
 * implicit in `linear` alone, which it factors once.
 */
export type CorrectionMethod = 'rdc-explicit' | 'rdc-implicit' | 'rdc-imex';

/** The parameters of deferred correction. */
export interface CorrectionOptions {
  /** The steps in a slice: by default 20, or 10 on the spectral grids. */
  readonly blockSize?: number;
  /** The blending degree on the equispaced grid, by default 8. */
  readonly d?: number;
  /** The corrections after the Euler run. By default d + 1 if explicit; otherwise 8, or 4 if blockSize < 16. */
  readonly sweeps?: number;
  /** `'chebyshev'` and `'gauss'` give spectral deferred correction, with polynomials. By default `'equispaced'`. */
  readonly grid?: 'equispaced' | 'chebyshev' | 'gauss';
}

export const CORRECTION_OPTIONS = ['blockSize', 'd', 'sweeps', 'grid'] as const;

/** The nodes of a slice [0, 1], and the weights that integrate over each step from values at all of them. */
export interface SliceRule {
  readonly nodes: Float64Array;
  readonly widths: Float64Array;
  readonly cells: readonly Float64Array[];
  readonly d: number;
  readonly sweeps: number;
}

/** The default steps in a slice. Polynomials on the spectral grids reach the same order with fewer. */
export const BLOCK_SIZE = 20;
const SPECTRAL_BLOCK_SIZE = 10;
/** The default blending degree. Higher ones magnify rounding more than they gain. */
const DEGREE = 8;
/** The default implicit sweeps, and the fewer for a short equispaced slice. */
const IMPLICIT_SWEEPS = 8;
const SHORT_SLICE = { steps: 16, sweeps: 4 };
/** A slice costs the square of its steps in each sweep, so these bound the work. */
const MAX_BLOCK = 500;
const MAX_SWEEPS = 1000;

export function readBlockSize({ blockSize, grid = 'equispaced', d }: CorrectionOptions): number {
  checkChoice(grid, 'grid', ['equispaced', 'chebyshev', 'gauss']);
  if (grid !== 'equispaced' && d !== undefined) {
    throw new BrqError('INVALID_OPTION', `the ${grid} grid uses polynomials; leave out d, and set blockSize`);
  }
  const fallback =
    grid === 'equispaced'
      ? Math.max(BLOCK_SIZE, checkInteger(d ?? 1, 'd', 1, MAX_BLOCK, 'INVALID_DEGREE'))
      : SPECTRAL_BLOCK_SIZE;
  return checkInteger(blockSize ?? fallback, 'blockSize', grid === 'gauss' ? 2 : 1, MAX_BLOCK);
}

/** The rule for a slice of n steps. */
export function sliceRule(method: CorrectionMethod, n: number, options: CorrectionOptions): SliceRule {
  const { grid = 'equispaced' } = options;
  const d =
    grid === 'equispaced' ? checkInteger(options.d ?? Math.min(DEGREE, n), 'd', 1, n, 'INVALID_DEGREE') : n;
  const usual =
    method === 'rdc-explicit'
      ? d + 1
      : n < SHORT_SLICE.steps && grid === 'equispaced'
        ? SHORT_SLICE.sweeps
        : IMPLICIT_SWEEPS;
  const sweeps = checkInteger(options.sweeps ?? usual, 'sweeps', 0, MAX_SWEEPS);
  if (grid === 'equispaced') {
    const nodes = Float64Array.from({ length: n + 1 }, (_, j) => j / n);
    const cells = cellMatrix(n, d).map((row) => row.map((weight) => weight / n));
    return { nodes, widths: new Float64Array(n).fill(1 / n), cells, d, sweeps };
  }
  const gauss = grid === 'gauss' && n > 1;
  const nodes = gauss
    ? Float64Array.of(0, ...unitGauss(n - 1).nodes, 1)
    : Float64Array.from({ length: n + 1 }, (_, j) => Math.sin((Math.PI * j) / (2 * n)) ** 2);
  const integrate = basisIntegrator(nodes, n);
  const cells = Array.from({ length: n }, () => new Float64Array(n + 1));
  cells.forEach((row, cell) => integrate(cell, row));
  if (gauss) dropEnds(nodes, cells);
  return { nodes, widths: nodes.slice(1).map((node, j) => node - nodes[j]), cells, d, sweeps };
}

/** Replaces the values at both ends with those of the polynomial through the inner nodes. */
function dropEnds(nodes: Float64Array, cells: Float64Array[]): void {
  const inner = nodes.subarray(1, -1);
  const { values } = floaterHormannWeights(inner, inner.length - 1);
  for (const end of [0, nodes.length - 1]) {
    const terms = values.map((weight, j) => weight / (nodes[end] - inner[j]));
    const total = terms.reduce((sum, term) => sum + term);
    for (const row of cells) {
      terms.forEach((term, j) => (row[j + 1] += (row[end] * term) / total));
      row[end] = 0;
    }
  }
}
