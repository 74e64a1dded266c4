import { checkOptions, readMarching, withArityWarnings } from '@brq/core/internal';
import { type FractionalProblem, type FractionalSystem, readProblem } from '../problem/problem.js';
import { solveOnEqualPanels, solveToTolerance } from '../solve/refinement.js';
import { type AnySolution, createSolution, type FractionalSolution } from '../solve/solution.js';

/** The options of {@link solveFractional}. */
export interface FractionalOptions {
  /** The error allowed, relative to the solution's largest magnitude. By default 1e-8, and at least 1e-13. */
  readonly tol?: number;
  /**
   * Runs once on this many equal panels of 8 points, in place of meeting `tol`. `errorEstimate` and `warnings` then
   * solve again on first use. Equal panels follow a singular start far worse than the adaptive ones.
   */
  readonly steps?: number;
  /** The longest panel, by default half the interval. */
  readonly maxStepSize?: number;
  /** The limit on the panels of one run. By default 200,000. */
  readonly maxSteps?: number;
  /** The limit on the numbers in a matrix or in the stored solution. By default 5e7. */
  readonly maxEntries?: number;
  /** Lets the solution be evaluated outside the interval: past the end by its last panel, and before the start as `initial`. */
  readonly extrapolate?: boolean;
  /** Hears the fraction done, about every hundredth. */
  readonly onProgress?: (fraction: number) => void;
}

const OPTIONS = ['tol', 'steps', 'maxStepSize', 'maxSteps', 'maxEntries', 'extrapolate', 'onProgress'];
const USUAL = { maxSteps: 200_000, maxStepSize: Infinity };

/**
 * Solves the Caputo equation D^order y = rhs(t, y), stiff or not, for orders up to 2.
 *
 * @remarks
 * Cost: O(N log N) for N panels. Below order 1 the slope is infinite at the start, and `derivative` gives a large
 * finite number there.
 *
 * @throws {@link BrqError} `INVALID_ORDER`; `BLOW_UP`, `STEP_TOO_SMALL` or `TOLERANCE_NOT_MET`, with the solution
 * so far in `partial`.
 * @example
 * const y = solveFractional({ order: 1.5, rhs: (t, y) => -y, initial: 1, interval: [0, 10] });
 * y(10); // -0.01530051503
 */
export function solveFractional(problem: FractionalProblem, options?: FractionalOptions): FractionalSolution;
/**
 * Solves a system of Caputo equations D^order y = rhs(t, y), with one order or with one for each unknown.
 *
 * @remarks
 * Many unknowns of one order need only linear systems of their own size, and banded ones if the Jacobian is banded.
 * With several orders, a stiff system takes one dense matrix for all points, which suits a few dozen unknowns.
 *
 * @throws {@link BrqError} `INVALID_ORDER`; `BLOW_UP`, `STEP_TOO_SMALL` or `TOLERANCE_NOT_MET`, with the solution
 * so far in `partial`.
 * @example
 * solveFractional({ order: [0.9, 0.7], rhs: (t, [x, v]) => [v, -x], initial: [1, 0], interval: [0, 10] })(10);
 */
export function solveFractional(
  problem: FractionalSystem,
  options?: FractionalOptions,
): FractionalSolution<Float64Array>;
export function solveFractional(
  problem: FractionalProblem | FractionalSystem,
  options: FractionalOptions = {},
): AnySolution {
  return withArityWarnings(() => readAndSolve(problem, options));
}

function readAndSolve(
  problem: FractionalProblem | FractionalSystem,
  options: FractionalOptions,
): AnySolution {
  checkOptions(options, OPTIONS, 'solveFractional');
  const model = readProblem(problem);
  const extent = { size: model.size, span: model.duration };
  const marching = readMarching(options, extent, USUAL);
  const { run, estimate, warnings } =
    marching.steps === undefined
      ? solveToTolerance(model, marching, options.tol)
      : solveOnEqualPanels(model, marching, readMarching({}, extent, USUAL));
  return createSolution(model, run, estimate, warnings, marching.extrapolate);
}
