import type { BrqWarning, Curve } from '@brq/core';
import {
  checkChoice,
  checkInteger,
  checkOptions,
  checkProgress,
  checkSizeLimit,
  createCurve,
  firstGiven,
  hasFixedSize,
  largeErrorWarning,
  maxAbs,
  readTol,
  refuseOptions,
} from '@brq/core/internal';
import { meshDifference, type MeshFunction } from '../collocation/mesh.js';
import { meshPositions, meshSource, type PdeStats } from '../collocation/solution.js';
import { toleranceFloor } from '../collocation/tolerance.js';
import { type Confirmed, solveAdaptively } from './adaptive.js';
import { solveGlobally } from './global.js';
import { BVP_OPTIONS, type BvpOptions, readRequest, userLayout } from './options.js';
import { type Bvp, type BvpProblem, readBvp } from './problem.js';
import type { Layout, Pole, Shift } from './shifts.js';

/** A solution u(x). */
export interface BvpSolution extends Curve {
  /** The nodes, and the solution at them. */
  readonly x: Float64Array;
  readonly values: Float64Array;
  /** The shifts and poles of the global method, as its options take them. */
  readonly shifts: readonly Shift[];
  readonly poles: readonly Pole[];
  readonly stats: PdeStats;
}

const GLOBAL_OPTIONS = ['nodes', 'shifts', 'poles', 'optimize'] as const;

function createSolution(bvp: Bvp, method: string, result: Confirmed & { layout?: Layout }): BvpSolution {
  const { solution, reference, errorEstimate, layout = { shifts: [], poles: [] } } = result;
  const { domain, work } = bvp;
  const warnings: BrqWarning[] = [...result.warnings];
  const magnitude = maxAbs(reference.u);
  if (!(errorEstimate <= 1e-3 * magnitude)) {
    warnings.push(
      largeErrorWarning(errorEstimate, magnitude, 'take more nodes, or give a small tol in their place'),
    );
  }
  const source = meshSource(solution, domain[0], {
    errorEstimate: (order) =>
      order === 0
        ? errorEstimate
        : solution === reference
          ? Infinity
          : 1.2 * meshDifference(solution, reference, order),
    warnings: () => warnings,
  });
  const details = { stats: { method, nodes: solution.mesh.size, ...work } };
  const curve = createCurve(source, {
    title: 'BVP solution',
    range: domain,
    scalar: true,
    details,
  });
  const grid = { x: meshPositions(solution.mesh, domain), values: solution.u.slice() };
  return Object.assign(curve as Curve, details, grid, userLayout(layout, domain));
}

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
  const bvp = readBvp(problem);
  checkOptions(options, BVP_OPTIONS, 'solveBvp');
  const { nodes, onProgress } = options;
  let method = checkChoice(options.method ?? 'auto', 'method', ['auto', 'piecewise', 'global']);
  if (method === 'auto') method = firstGiven(options, GLOBAL_OPTIONS) ? 'global' : 'piecewise';
  if (method === 'piecewise') refuseOptions(options, GLOBAL_OPTIONS, method);
  checkProgress(onProgress);
  if (hasFixedSize(options, ['nodes'])) checkInteger(nodes, 'nodes', 3);
  const { maxNodes = method === 'global' ? 1200 : 20_000 } = options;
  checkSizeLimit(maxNodes, 'maxNodes', 5);
  const { tol, warnings } = readTol(options.tol, toleranceFloor(1e-13, bvp.domain));
  const partial = (solution: MeshFunction, errorEstimate: number): BvpSolution =>
    createSolution(bvp, method, { solution, reference: solution, errorEstimate, warnings });
  const settings = { tol, maxNodes, onProgress, partial };
  const result =
    method === 'global'
      ? solveGlobally(bvp, readRequest(options, bvp.domain), nodes, settings)
      : solveAdaptively(bvp, settings);
  return createSolution(bvp, method, { ...result, warnings: [...warnings, ...result.warnings] });
}
