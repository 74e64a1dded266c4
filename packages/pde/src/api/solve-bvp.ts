import {
  checkChoice,
  checkFlag,
  checkInteger,
  checkOptions,
  checkProgress,
  checkSizeLimit,
  firstGiven,
  hasFixedSize,
  readTol,
  refuseOptions,
  withArityWarnings,
} from '@brq/core/internal';
import { DEFAULT_NODES, LEAST_TOL, solvePiecewise } from '../bvp/adaptive/adaptive.js';
import { betterSlopes } from '../bvp/first-order/slopes.js';
import { solveGlobally } from '../bvp/global/global.js';
import { BVP_OPTIONS, type BvpOptions, readRequest } from '../bvp/options.js';
import { type BvpProblem, readBvp } from '../bvp/problem.js';
import { type BvpSolution, createBvpSolution } from '../bvp/solution.js';
import type { CollocationFunction } from '../space/element.js';
import { toleranceFloor } from '../space/range.js';

const GLOBAL_OPTIONS = ['nodes', 'shifts', 'poles', 'optimize'] as const;

/**
 * Solves u'' + p u' + q u = forcing, or u'' = rhs(x, u, u'), with a condition at each end.
 *
 * @remarks
 * By default it finds layers and fronts by itself, splitting the domain into pieces where they need it, and
 * confirms the result on a finer mesh. A nonlinear problem may have several solutions, and `guess` picks one.
 *
 * @throws {@link BrqError} `NO_SOLUTION` or `MANY_SOLUTIONS` for a linear problem at resonance,
 * `NO_CONVERGENCE` if no solution of a nonlinear one is found, and `TOLERANCE_NOT_MET`.
 * @example
 * const u = solveBvp({ q: 1, domain: [0, 1], left: { value: 0 }, right: { slope: Math.cos(1) } });
 * u(0.5); // sin(0.5)
 */
export function solveBvp(problem: BvpProblem, options: BvpOptions = {}): BvpSolution {
  return withArityWarnings(
    () => solve(problem, options),
    'give a term that depends on u in rhs, or use solveBvpSystem',
  );
}

function solve(problem: BvpProblem, options: BvpOptions): BvpSolution {
  const bvp = readBvp(problem);
  checkOptions(options, BVP_OPTIONS, 'solveBvp');
  const { nodes, onProgress } = options;
  let method = checkChoice(options.method ?? 'auto', 'method', ['auto', 'piecewise', 'global']);
  if (method === 'auto') method = firstGiven(options, GLOBAL_OPTIONS) ? 'global' : 'piecewise';
  if (method === 'piecewise') refuseOptions(options, GLOBAL_OPTIONS, method);
  checkProgress(onProgress);
  if (hasFixedSize(options, ['nodes'])) checkInteger(nodes, 'nodes', 3);
  const { maxNodes = method === 'global' ? 1200 : DEFAULT_NODES } = options;
  checkSizeLimit(maxNodes, 'maxNodes', 5);
  const { tol, warnings } = readTol(options.tol, toleranceFloor(LEAST_TOL, bvp.domain));
  const shown = { method, extrapolate: checkFlag(options.extrapolate, 'extrapolate') };
  const partial = (solution: CollocationFunction, errorEstimate: number): BvpSolution =>
    createBvpSolution(bvp, shown, { solution, reference: solution, errorEstimate, warnings });
  const settings = { tol, maxNodes, onProgress, partial };
  const result =
    method === 'global'
      ? solveGlobally(bvp, readRequest(options, bvp.domain), nodes, settings)
      : solvePiecewise(bvp, settings);
  const slopes = method === 'piecewise' ? betterSlopes(bvp, result.solution, settings) : undefined;
  return createBvpSolution(bvp, shown, { ...result, slopes, warnings: [...warnings, ...result.warnings] });
}
