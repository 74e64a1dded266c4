import { BrqError, type BrqWarning } from '@brq/core';
import {
  checkChoice,
  checkFlag,
  checkOptions,
  firstGiven,
  refuseOptions,
  withArityWarnings,
} from '@brq/core/internal';
import { type BoussinesqProblem, readBoussinesq } from '../equations/boussinesq.js';
import { illPosedWarning } from '../equations/posedness.js';
import { solveAdaptively, waveMethod } from '../evolution/adaptive/adaptive.js';
import type { Evolution } from '../evolution/evolution.js';
import { marchedProblem } from '../evolution/adaptive/problem.js';
import { findFeatures } from '../evolution/data/features.js';
import { boussinesqGridMethod } from '../evolution/fixed-grid/boussinesq.js';
import { type GridMethod, solveOnGrid } from '../evolution/fixed-grid/grid-method.js';
import { EVOLUTION_OPTIONS, type EvolutionOptions, GRID_OPTIONS, readOptions } from '../evolution/options.js';
import { readTolerance, type Task } from '../evolution/task.js';
import type { PdeSolution } from '../solution/solution.js';

/** The options of {@link solveBoussinesq}. */
export interface BoussinesqOptions extends EvolutionOptions {
  /**
   * `'adaptive'` marches through slabs of Radau collocation, at a cost linear in the nodes. `'collocation'` solves one
   * space-time system, or equal slabs if `blockSize` is below `steps`; its order is d + 1 less the order in x. The
   * default, `'auto'`, is the first, or the second if any option describes a grid.
   */
  readonly method?: 'auto' | 'adaptive' | 'collocation';
  /**
   * Takes only `value` at each end, whatever the order, as Li and Li do. Above second order that does not
   * determine the solution, so the solver runs once, by default on 10 nodes, and warns.
   */
  readonly valuesOnly?: boolean;
}

const UNDERDETERMINED: BrqWarning = {
  code: 'UNDERDETERMINED',
  message:
    'one condition at each end does not determine the solution of an equation of this order, so the result ' +
    'depends on the grid and errorEstimate bounds nothing; give the slopes too, and at sixth order the curvatures',
};

/** More nodes than this hold waves so short that rounding error grows past the solution. */
const ILL_POSED_NODES = 70;
/** The adaptive method seldom recovers once such waves appear, so it gets this many times less work. */
const ILL_POSED_WORK_DIVISOR = 20;

/** Rounding costs a digit for every two orders in x: 1e-11 at second order. */
const leastTol = (order: number): number => 10 ** (order / 2 - 12);

/** Fine meshes let the short waves of an ill-posed equation loose, so coarse grids are tried first. */
function solveIllPosed(task: Task<Evolution>, method: GridMethod, warning: BrqWarning): PdeSolution {
  const { options } = task;
  const attempts = [
    () =>
      solveOnGrid(
        {
          ...task,
          options: { ...options, maxNodes: Math.min(options.maxNodes ?? ILL_POSED_NODES, ILL_POSED_NODES) },
        },
        method,
      ),
    () => march({ ...task, options: { ...options, maxSteps: options.maxSteps / ILL_POSED_WORK_DIVISOR } }),
  ];
  const failures: BrqError[] = [];
  for (const attempt of attempts) {
    try {
      return attempt();
    } catch (error) {
      if (!(error instanceof BrqError) || error.code === 'NOT_FINITE' || error.code.startsWith('INVALID'))
        throw error;
      failures.push(error);
    }
  }
  const partial = failures.find((failure) => failure.partial)?.partial;
  const message = `tol = ${task.tol} was not met, as the equation is ill-posed: ${warning.message}`;
  throw new BrqError('TOLERANCE_NOT_MET', message, { partial, cause: failures[0] });
}

/**
 * Solves u_tt + b1 u_xx + b2 (u^power u_x)_x + mixed u_xxtt + fourth u_xxxx + sixth u_xxxxxx = 0.
 *
 * @remarks
 * By default it marches through slabs of space-time collocation, whose nodes follow the waves, and confirms
 * the result to `tol` (default 1e-6) with a second, finer march. The equation is well posed if `mixed` ≤ 0
 * and the highest other term has `fourth` > 0 or `sixth` < 0; otherwise the result warns `ILL_POSED`.
 *
 * @throws {@link BrqError} `INVALID_BOUNDARY` if an end lacks data that the order needs; `BLOW_UP`,
 * `TOLERANCE_NOT_MET` or `LIMIT_EXCEEDED`, with the solution so far in `partial`.
 * @example
 * const ends = { left: { value: 0 }, right: { value: 0 } };
 * const u = solveBoussinesq({ b1: -2, mixed: -1, domain: [0, Math.PI], interval: [0, 1], initial: Math.sin, ...ends });
 * u(Math.PI / 2, 1); // cos(1)
 */
export function solveBoussinesq(problem: BoussinesqProblem, options: BoussinesqOptions = {}): PdeSolution {
  return withArityWarnings(() => solve(problem, options));
}

function march(task: Task<Evolution>): PdeSolution {
  const { evolution, tol } = task;
  const problem = marchedProblem([evolution], [findFeatures(evolution, tol)], evolution.advice);
  return solveAdaptively(task, problem, waveMethod(evolution));
}

function solve(problem: BoussinesqProblem, options: BoussinesqOptions): PdeSolution {
  checkOptions(options, [...EVOLUTION_OPTIONS, 'valuesOnly'], 'solveBoussinesq');
  const evolution = readBoussinesq(problem, checkFlag(options.valuesOnly, 'valuesOnly'));
  const settings = { ...options, ...readOptions(options, evolution.order + 1) };
  const method = checkChoice(options.method ?? 'auto', 'method', ['auto', 'adaptive', 'collocation']);
  const underdetermined = evolution.conditions.length < evolution.order;
  if (method === 'adaptive')
    refuseOptions(options, [...GRID_OPTIONS, ...(underdetermined ? (['valuesOnly'] as const) : [])], method);
  const { tol: asked = 1e-6 } = options;
  const { tol, warnings } = readTolerance(evolution, asked, leastTol(evolution.order));
  const illPosed = illPosedWarning(evolution);
  if (illPosed) warnings.push(illPosed);
  if (underdetermined) warnings.push(UNDERDETERMINED);

  // Sixth derivatives round so badly that two runs share part of their error.
  const caution = evolution.conditions.length > 4 ? 2 : 1;
  const task = { title: 'Boussinesq solution', evolution, tol, warnings, caution, options: settings };

  if (underdetermined || method === 'collocation' || firstGiven(options, GRID_OPTIONS))
    return solveOnGrid(task, boussinesqGridMethod(evolution, settings, false), underdetermined);
  if (illPosed && method === 'auto')
    return solveIllPosed(task, boussinesqGridMethod(evolution, settings, true), illPosed);
  return march(task);
}
