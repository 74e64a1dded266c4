import { BrqError } from '@brq/core';
import {
  checkFlag,
  checkInteger,
  checkOptions,
  checkProgress,
  checkSizeLimit,
  readTol,
  refine,
  roughly,
  withArityWarnings,
} from '@brq/core/internal';
import { DEFAULT_NODES } from '../bvp/adaptive/adaptive.js';
import { EigenMesh, type EigenRun } from '../eigen/adapt.js';
import { type Eigenproblem, readEigenproblem } from '../eigen/problem.js';
import { createEigenSolution, type EigenSolution } from '../eigen/solution.js';
import { toleranceFloor } from '../space/range.js';

/** The options of {@link solveEigenproblem}. */
export interface EigenOptions {
  /** How many eigenvalues to find, from the lowest up. Default 6. */
  readonly count?: number;
  /** The error allowed in each eigenvalue and each eigenfunction, relative to its own size. Default 1e-8. */
  readonly tol?: number;
  /** The most nodes in the solution. Default 20,000, which holds about a thousand eigenvalues. */
  readonly maxNodes?: number;
  /** Lets the eigenfunctions be evaluated past a finite end, where their `errorEstimate` does not hold. */
  readonly extrapolate?: boolean;
  /** Hears the fraction done, about every hundredth. */
  readonly onProgress?: (fraction: number) => void;
}

const DEFAULT_COUNT = 6;
const LEAST_TOL = 1e-13;
/** Each confirming run halves every piece, and is this much stricter, which tells at a singular end. */
const TIGHTENING = 10;
const MOST_RUNS = 3;

/**
 * Finds the lowest eigenvalues of −(p u')' + q u = λ weight u, with their eigenfunctions.
 *
 * @remarks
 * Galerkin's method on pieces that are split where any eigenfunction needs it, confirmed on a finer mesh. Each
 * eigenvalue is found by counting those below a trial value, so none is skipped. The cost grows as `count`².
 *
 * @throws {@link BrqError} `NO_SOLUTION` if fewer than `count` lie below the continuous spectrum of an infinite
 * domain, with those in `partial`; `TOLERANCE_NOT_MET` and `LIMIT_EXCEEDED`.
 * @example
 * const { values, functions } = solveEigenproblem({ q: (x) => x * x, domain: [-Infinity, Infinity] }, { count: 3 });
 * values; // Float64Array [1, 3, 5]
 */
export function solveEigenproblem(problem: Eigenproblem, options: EigenOptions = {}): EigenSolution {
  return withArityWarnings(
    () => solve(problem, options),
    'for a term that depends on u or λ use solveBvpSystem',
  );
}

function solve(given: Eigenproblem, options: EigenOptions): EigenSolution {
  const problem = readEigenproblem(given);
  checkOptions(options, ['count', 'tol', 'maxNodes', 'extrapolate', 'onProgress'], 'solveEigenproblem');
  const { count = DEFAULT_COUNT, maxNodes = DEFAULT_NODES, onProgress } = options;
  checkInteger(count, 'count', 1);
  checkSizeLimit(maxNodes, 'maxNodes', 5);
  checkProgress(onProgress);
  const isBounded = problem.domain.every(Number.isFinite);
  const { tol, warnings } = readTol(
    options.tol,
    isBounded ? toleranceFloor(LEAST_TOL, problem.domain) : LEAST_TOL,
  );
  const shown = { tol, warnings, extrapolate: checkFlag(options.extrapolate, 'extrapolate') };
  const mesh = new EigenMesh(problem, { count, tol, maxNodes });
  const indices = Array.from({ length: count }, (_, k) => k);
  // The lowest and the highest mode settle most of the mesh, at a small share of the cost.
  const { unbound, modes } = mesh.adapt([...new Set([0, count - 1])], tol, 1, () => {});
  if (unbound > 0) {
    const bound = count - mesh.adapt(indices, tol, 1, () => {}).unbound;
    const edge = roughly(modes[modes.length - 1].value);
    const found = `${bound} eigenvalues lie below the continuous spectrum, which begins near ${edge}`;
    const partial = bound > 0 && bound < count ? solve(given, { ...options, count: bound }) : undefined;
    throw new BrqError('NO_SOLUTION', `${found}; ask for no more than those, or give a finite domain`, {
      partial,
    });
  }
  const { run, coarse, size } = refine<EigenRun>({
    tol,
    first: 1,
    next: (level) => level + 1,
    limit: MOST_RUNS,
    names: ['runs'],
    hint: 'Look for a strong singularity or noise in the coefficients',
    onProgress,
    run(level, report) {
      if (level > 1) mesh.halve();
      return mesh.adapt(
        indices,
        Math.max(tol / TIGHTENING ** (level - 1), LEAST_TOL),
        2 ** level - 1,
        report,
      );
    },
    difference: (a, b) =>
      Math.max(b.residue, ...a.modes.map(({ value }, k) => Math.abs(value - b.modes[k].value) / b.scales[k])),
    magnitude: () => 1,
    partial: (best) => createEigenSolution(problem, [best, best], shown, MOST_RUNS),
  });
  return createEigenSolution(problem, [coarse, run], shown, size);
}
