import { checkChoice, checkOptions, firstGiven, refuseOptions, withArityWarnings } from '@brq/core/internal';
import { type ParabolicProblem, readParabolic } from '../equations/parabolic.js';
import { fluxMethod, solveAdaptively, TRANSIENT_SHARE } from '../evolution/adaptive/adaptive.js';
import { marchedProblem } from '../evolution/adaptive/problem.js';
import { findFeatures } from '../evolution/data/features.js';
import { inspectStart } from '../evolution/data/start.js';
import { tableSettings } from '../evolution/data/tables.js';
import { solveOnGrid } from '../evolution/fixed-grid/grid-method.js';
import { parabolicGridMethod } from '../evolution/fixed-grid/parabolic.js';
import { EVOLUTION_OPTIONS, type EvolutionOptions, GRID_OPTIONS, readOptions } from '../evolution/options.js';
import { readTolerance } from '../evolution/task.js';
import type { PdeSolution } from '../solution/solution.js';
import { span } from '../space/range.js';

/**
 * The methods of {@link solveParabolic}, with their costs for M nodes and N steps.
 *
 * - `'adaptive'`: slabs of Radau collocation on spectral elements that follow the solution. M N.
 * - `'rk-c'`: classical Runge–Kutta, with as many inner steps as stability needs. M⁴, or M⁶ on Chebyshev nodes.
 * - `'b-q-c'`: rational quadrature in blocks, of order `timeD` + 1 in t. M³ N.
 * - `'b-c'`: one space-time system, of order `timeD` in t. M³ N + N³.
 *
 * In x the last three have order d − 1 on equispaced nodes, and converge geometrically on Chebyshev nodes.
 */
export type ParabolicMethod = 'auto' | 'adaptive' | 'rk-c' | 'b-q-c' | 'b-c';

/** The options of {@link solveParabolic}. Most problems need none, or only `tol`. */
export interface ParabolicOptions extends EvolutionOptions {
  /** `'auto'` is `'adaptive'`, or `'b-q-c'` if any option describes a grid. */
  readonly method?: ParabolicMethod;
  /** How `'b-q-c'` and `'b-c'` solve a slab: by default with GMRES, preconditioned by the Kronecker form. `'dense'` is far slower. */
  readonly linearSolver?: 'kronecker' | 'dense';
}

const METHODS = ['auto', 'adaptive', 'rk-c', 'b-q-c', 'b-c'] as const;

/** A fixed grid cannot crowd its levels after a jump, and needs far longer to recover. */
const GRID_TRANSIENT = 1 / 8;
/** Second derivatives on a fine mesh round to about this. */
export const LEAST_TOL = 1e-12;

/**
 * Solves u_t = diffusion · u_xx + drift · u_x + reaction(x, t, u).
 *
 * @remarks
 * By default it marches through slabs whose lengths and nodes follow the solution,
 * and confirms the result to `tol` (default 1e-8) with a second, finer march.
 *
 * @throws {@link BrqError} `BLOW_UP`, `TOLERANCE_NOT_MET` or `LIMIT_EXCEEDED`, with the solution so far in `partial`.
 * @example
 * const ends = { left: { value: 0 }, right: { value: 0 } };
 * const u = solveParabolic({ diffusion: 1, domain: [0, Math.PI], interval: [0, 1], initial: Math.sin, ...ends });
 * u(Math.PI / 2, 1); // 0.36787944…
 */
export function solveParabolic(problem: ParabolicProblem, options: ParabolicOptions = {}): PdeSolution {
  return withArityWarnings(
    () => solve(problem, options),
    'for a term that depends on u or its slope use solveParabolicSystem',
  );
}

function solve(problem: ParabolicProblem, options: ParabolicOptions): PdeSolution {
  const evolution = readParabolic(problem);
  checkOptions(options, [...EVOLUTION_OPTIONS, 'linearSolver'], 'solveParabolic');
  const settings = { ...options, ...readOptions(options, 4) };
  let method = checkChoice(options.method ?? 'auto', 'method', METHODS);
  if (method === 'auto') method = firstGiven(options, GRID_OPTIONS) ? 'b-q-c' : 'adaptive';
  if (method === 'adaptive') refuseOptions(options, [...GRID_OPTIONS, 'linearSolver'], method);
  if (method === 'rk-c') refuseOptions(options, ['blockSize', 'linearSolver'], method);

  const tables = tableSettings(
    method === 'adaptive' ? [problem.left, problem.right] : [],
    evolution.interval,
    options,
  );
  const { tol, warnings } = readTolerance(evolution, tables.tol, LEAST_TOL);
  const features = tables.withStops(findFeatures(evolution, tol));
  const timeScale = Math.min(span(evolution.interval), evolution.crossingTime);
  const transient = (method === 'adaptive' ? TRANSIENT_SHARE : GRID_TRANSIENT) * timeScale;
  const { startDecay, warnings: startWarnings } = inspectStart(evolution, features, tol, transient);
  const task = {
    title: 'Parabolic solution',
    evolution,
    tol,
    // The adaptive method follows a jump at the start from its first instant.
    warnings: method === 'adaptive' ? [...tables.warnings, ...warnings] : [...warnings, ...startWarnings],
    transient,
    startDecay,
    options: { ...settings, maxSteps: tables.maxSteps },
  };
  return method === 'adaptive'
    ? solveAdaptively(
        task,
        marchedProblem([evolution], [features], evolution.advice, { hasLinearFlux: true }),
        fluxMethod(evolution.fluxForm),
      )
    : solveOnGrid(task, parabolicGridMethod(method, evolution, settings));
}
