import {
  checkFlag,
  checkInteger,
  checkLimit,
  checkOptions,
  checkProgress,
  checkSizeLimit,
  hasFixedSize,
  readTol,
  withArityWarnings,
} from '@brq/core/internal';
import { DEFAULT_NODES, LEAST_TOL } from '../bvp/adaptive/adaptive.js';
import { solveOnNodes } from '../bvp/first-order/fixed-size.js';
import { type BvpSystemProblem, readFirstOrderBvp } from '../bvp/first-order/problem.js';
import { type BvpSystemSolution, createSystemSolution } from '../bvp/first-order/solution.js';
import { solveFirstOrder } from '../bvp/first-order/solve.js';
import { toleranceFloor } from '../space/range.js';

/** The options of {@link solveBvpSystem}. */
export interface BvpSystemOptions {
  /** The error allowed in each component and parameter, relative to its largest magnitude. Default 1e-8. */
  readonly tol?: number;
  /**
   * Runs once on equal pieces with about this many nodes, so that the result varies smoothly with the problem. Its
   * error is estimated on first use, so the callbacks must still describe the same problem then.
   */
  readonly nodes?: number;
  /** The most nodes in the solution. Default 20,000. */
  readonly maxNodes?: number;
  /** Lets the solution be evaluated outside the domain, where `errorEstimate` does not hold. */
  readonly extrapolate?: boolean;
  /** Hears the fraction done, about every hundredth. */
  readonly onProgress?: (fraction: number) => void;
}

/**
 * Solves y' = rhs(x, y, p) with boundary(y(a), y(b), p) = 0, for y and for any unknown parameters p.
 *
 * @remarks
 * Gauss collocation on pieces that are split where the solution needs it, confirmed on a finer mesh. The cost is
 * linear in the pieces, also when the conditions couple the ends, and cubic in the components.
 *
 * @throws {@link BrqError} `NO_CONVERGENCE` if no solution is found from the guess, and `TOLERANCE_NOT_MET`.
 * @example
 * // y'' + p y = 0 with y(0) = y(π) = 0 and y'(0) = 1.
 * const y = solveBvpSystem({
 *   rhs: (x, [u, v], [p]) => [v, -p * u],
 *   boundary: (ya, yb) => [ya[0], yb[0], ya[1] - 1],
 *   guess: (x) => [x * (Math.PI - x), Math.PI - 2 * x],
 *   parameters: [1.5],
 *   domain: [0, Math.PI],
 * });
 * y.parameters; // Float64Array [1]
 */
export function solveBvpSystem(problem: BvpSystemProblem, options?: BvpSystemOptions): BvpSystemSolution;
/**
 * Solves y' = rhs(x, y, p) with boundary(y(a), y(b), p) = 0, for y and for one unknown number p.
 *
 * @throws {@link BrqError} `NO_CONVERGENCE` if no solution is found from the guess, and `TOLERANCE_NOT_MET`.
 * @example
 * // The rate at which y' = −p y halves in unit time.
 * const y = solveBvpSystem({
 *   rhs: (x, y, p: number) => [-p * y[0]],
 *   boundary: (ya, yb) => [ya[0] - 1, yb[0] - 0.5],
 *   guess: [1],
 *   parameters: 1,
 *   domain: [0, 1],
 * });
 * y.parameters; // 0.69314718…
 */
export function solveBvpSystem(
  problem: BvpSystemProblem<number>,
  options?: BvpSystemOptions,
): BvpSystemSolution<number>;
export function solveBvpSystem(problem: object, options: BvpSystemOptions = {}): BvpSystemSolution<never> {
  return withArityWarnings(() => {
    const bvp = readFirstOrderBvp(problem as BvpSystemProblem<never>);
    checkOptions(options, ['tol', 'nodes', 'maxNodes', 'extrapolate', 'onProgress'], 'solveBvpSystem');
    const { maxNodes = DEFAULT_NODES, onProgress } = options;
    checkSizeLimit(maxNodes, 'maxNodes', 5);
    checkProgress(onProgress);
    const isFixed = hasFixedSize(options, ['nodes']);
    const shown = { extrapolate: checkFlag(options.extrapolate, 'extrapolate'), isFixed };
    if (isFixed) {
      const nodes = checkInteger(options.nodes, 'nodes', 3);
      checkLimit(nodes, 'nodes', maxNodes, 'maxNodes');
      const found = solveOnNodes(bvp, nodes, maxNodes);
      onProgress?.(1);
      return createSystemSolution(bvp, found, shown);
    }
    const { tol, warnings } = readTol(options.tol, toleranceFloor(LEAST_TOL, bvp.domain));
    const found = solveFirstOrder(bvp, {
      tol,
      maxNodes,
      onProgress,
      partial: (solution, reference) => createSystemSolution(bvp, { solution, reference, warnings }, shown),
    });
    return createSystemSolution(bvp, { ...found, warnings: [...warnings, ...found.warnings] }, shown);
  });
}
