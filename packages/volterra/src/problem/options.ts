import type { BrqWarning } from '@brq/core';
import { checkLimit, checkOptions, type Marching, readMarching, readTol } from '@brq/core/internal';
import type { Frame } from './model.js';

/** Some seconds of work. A solve to a tolerance that needs more is seldom converging. */
const MAX_EVALUATIONS = 5e7;
/** About a minute's work, for a size that the caller has chosen. */
const MAX_FIXED_EVALUATIONS = 1e9;
/** Enough for hundreds of jumps, each of which takes about a hundred panels. */
export const MAX_PANELS = 50_000;
/** The weights of the global method cost O(N³) in all. */
export const MAX_GLOBAL_STEPS = 640;

/** The options that every solver takes. */
export interface SolverOptions {
  /** The error allowed, relative to the solution's largest magnitude. By default 1e-8. */
  readonly tol?: number;
  /** The limit on kernel calls: by default 5e7 under a tolerance, and 1e9 at a fixed size. */
  readonly maxEvaluations?: number;
  /** The limit on the numbers in a matrix or in the stored solution, by default 5e7. */
  readonly maxEntries?: number;
  /** Lets the solution be evaluated outside the interval. */
  readonly extrapolate?: boolean;
  /** Hears the fraction done, about every hundredth. */
  readonly onProgress?: (fraction: number) => void;
}

/** The options of the solvers that march in time. */
export interface MarchingOptions extends SolverOptions {
  /** Runs once with this many steps, or panels of collocation, in place of meeting `tol`. */
  readonly steps?: number;
  /** The limit on the steps of one run. By default 50,000 panels, 2²⁰ equal steps, or 640 for `'global'`; for
   * an auto-convolution 8,192, or 32,768 with `steps`. */
  readonly maxSteps?: number;
}

/** The options of {@link solveAbel} and {@link solveIntegroDifferential}. */
export interface CollocationOptions extends MarchingOptions {
  /** Both names mean collocation of order 8 or 12 on adaptive Radau panels, which suits any stiffness. */
  readonly method?: 'auto' | 'collocation';
  /** The longest panel under a tolerance. Set it below the width of any brief pulse in the equation. */
  readonly maxStepSize?: number;
}

/**
 * The methods on N equal steps, with n = `blockSize`. `'composite'` has order d + 1, or d + 2 if n − d is odd,
 * and costs N log N, or N log² N by FFT. At (7, 4) it is stable while step × ‖∂kernel/∂y‖ is below 0.49.
 * `'global'` has order d + 2, costs N² calls and N³ work, and is less stable. `'lbrillm'` and `'lbrilrm'` have
 * order d, or d + 1 if n − d is odd, cost n + 1 times as much as `'composite'`, and are A(α)-stable.
 */
export type RationalMethod = 'composite' | 'global' | 'lbrillm' | 'lbrilrm';

/** The options of {@link solveVolterra} and {@link solveConvolution}. */
export interface VolterraOptions extends Omit<CollocationOptions, 'method'> {
  /**
   * By default `'auto'`: adaptive `'collocation'` under a tolerance; with `steps`, `'composite'`, or
   * `'collocation'` if that is unstable. `'lbrillm'` calls the kernel with s > t, and `'lbrilrm'` calls the
   * forcing and the kernel up to `blockSize` steps past the end.
   */
  readonly method?: 'auto' | 'collocation' | RationalMethod;
  /** The steps in a block of a rational method: by default 7, or 4 for `'lbrillm'` and `'lbrilrm'`. */
  readonly blockSize?: number;
  /** The blending degree of a rational method: by default 4, or 3 for `'lbrillm'` and `'lbrilrm'`. */
  readonly d?: number;
  /**
   * How the first block is found. `'gauss'` interpolates y and keeps s ≤ t. `'nodal'`, the default of
   * `'lbrillm'` only, interpolates the kernel as the published methods do, and calls it with s > t.
   */
  readonly start?: 'gauss' | 'nodal';
  /** The blending degree of the first block, by default `d`. */
  readonly startD?: number;
}

export interface Settings extends Marching {
  readonly tol: number;
  readonly warnings: readonly BrqWarning[];
  readonly maxEvaluations: number;
}

export function checkOptionNames(options: object, door: string, own: readonly string[]): void {
  checkOptions(
    options,
    ['tol', 'method', ...own, 'maxEvaluations', 'maxEntries', 'extrapolate', 'onProgress'],
    door,
  );
}

export function readSettings(
  options: Omit<CollocationOptions, 'method'>,
  frame: Frame,
  maxSteps: number,
): Settings {
  const marching = readMarching(options, frame, { maxSteps, maxStepSize: Infinity });
  const { maxEvaluations = marching.steps === undefined ? MAX_EVALUATIONS : MAX_FIXED_EVALUATIONS } = options;
  checkLimit(marching.steps ?? 1, 'kernel calls', maxEvaluations, 'maxEvaluations');
  return { ...marching, ...readTol(options.tol), maxEvaluations };
}
