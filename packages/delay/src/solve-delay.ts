import { withArityWarnings } from '@brq/core/internal';
import type { OdeSolution } from '@brq/ode';
import {
  createSolution,
  type Run,
  type Runs,
  solutionOf,
  solveByMarch,
  thin,
  tighten,
} from '@brq/ode/internal';
import { DelayMarch } from './adaptive/march.js';
import { type Model, readModel } from './model.js';
import { type DelayOptions, readSettings, type Settings } from './options.js';
import type { DelayProblem, ScalarDelayProblem } from './problem.js';
import { commonDelay, solveRationally } from './rational/solve.js';

/** A delay takes at least a block of 7 steps, which is less than twice this. */
const FEWEST_PER_DELAY = 4;
/** The run that gives `errorEstimate` has this many times the equal steps. */
const RERUN_REFINEMENT = 3;
/** Its limits are this many times the caller's, so that it fits wherever the first run did. */
const RERUN_ROOM = 4;

/** A solution that can be called at any time in its interval, as that of an ordinary equation can. */
export type DelaySolution<Value extends number | Float64Array = number> = OdeSolution<Value>;

/**
 * Solves y' = rhs(t, y, past, z), where past[k] = y(t − delays[k]) and z = ∫ memory.kernel(t, s, y(s)) ds over
 * the last `memory.window`. It may be stiff, or neutral, and its delays may depend on the time and the state.
 *
 * @remarks
 * `tol` bounds the error of each step. `errorEstimate` is that of the whole run: it and `warnings` solve
 * again more accurately on first use, so the functions must still describe the same problem then. Up to the
 * last `reset` that second run is made at once.
 *
 * @throws {@link BrqError} `INVALID_DELAY`, `BLOW_UP`, `TRAPPED_ON_JUMP`, `NOT_FINITE` or `LIMIT_EXCEEDED` with
 * the time, and the solution up to there in `partial`.
 * @example
 * const y = solveDelay({ rhs: (t, y, past) => -past[0], delays: [1], history: 1, interval: [0, 5] });
 * y(3); // -1/6
 */
export function solveDelay(problem: ScalarDelayProblem, options?: DelayOptions): DelaySolution<number>;
/**
 * Solves the system y' = rhs(t, y, past, z), where past[k] is the whole state at t − delays[k], and z is the
 * integral of `memory`. `tol` bounds the error of each step, and `errorEstimate` is that of the whole run.
 *
 * @throws {@link BrqError} `INVALID_DELAY`, `BLOW_UP`, `TRAPPED_ON_JUMP`, `NOT_FINITE` or `LIMIT_EXCEEDED`, with
 * the solution so far in `partial`.
 * @example
 * solveDelay({ rhs: (t, [x, v], [past]) => [v, -x - past[1]], delays: [1], history: [1, 0], interval: [0, 9] })(9);
 */
export function solveDelay(problem: DelayProblem, options?: DelayOptions): DelaySolution<Float64Array>;
/**
 * Solves one delay equation whose `memory.kernel` gives an array, so that z is an array too.
 *
 * @throws {@link BrqError} `INVALID_DELAY`, `BLOW_UP`, `TRAPPED_ON_JUMP`, `NOT_FINITE` or `LIMIT_EXCEEDED`, with
 * the solution so far in `partial`.
 */
export function solveDelay<Z>(problem: ScalarDelayProblem<Z>, options?: DelayOptions): DelaySolution<number>;
/**
 * Solves a system of delay equations whose `memory.kernel` gives a number, so that z is a number too.
 *
 * @throws {@link BrqError} `INVALID_DELAY`, `BLOW_UP`, `TRAPPED_ON_JUMP`, `NOT_FINITE` or `LIMIT_EXCEEDED`, with
 * the solution so far in `partial`.
 */
export function solveDelay<Z>(problem: DelayProblem<Z>, options?: DelayOptions): DelaySolution<Float64Array>;
export function solveDelay(
  problem: unknown,
  options: DelayOptions = {},
): DelaySolution<number> | DelaySolution<Float64Array> {
  return withArityWarnings(() => solve(problem, options));
}

function solve(problem: unknown, options: DelayOptions): DelaySolution<number> | DelaySolution<Float64Array> {
  const model = readModel(problem as DelayProblem<unknown>);
  // Equal steps that divide the delay must not be far more than were asked for.
  const delay = commonDelay(model) ?? 0;
  const settings = readSettings(
    options,
    model,
    (options?.steps ?? 0) * delay >= FEWEST_PER_DELAY * (model.end - model.start),
  );
  const shape = { ...settings, title: 'Delay solution', scalar: model.scalar };
  if (!settings.method.startsWith('rational')) return solutionOf(march(model, settings), shape);

  // A rational run that failed is checked by an adaptive one.
  const check = (run: Run) => (): Run => {
    const adaptive = { ...refine(settings), method: 'auto', saveAt: undefined } as const;
    return march({ ...model, end: run.t[run.t.length - 1] }, adaptive).run;
  };
  const { run, rerun } = solveRationally(model, options, settings, (part) =>
    createSolution(part, check(part), shape),
  );
  return solutionOf(thin({ run, rerun: run.failure ? check(run) : rerun }, settings.saveAt), shape);
}

function march(model: Model, settings: Settings): Runs {
  return solveByMarch(
    model,
    (chosen, parts) => new DelayMarch(model, chosen, parts),
    settings,
    () => refine(settings),
  );
}

const refine = (settings: Settings): Settings => ({
  ...tighten(settings),
  steps: settings.steps && RERUN_REFINEMENT * settings.steps,
  onProgress: undefined,
  maxSteps: RERUN_ROOM * settings.maxSteps,
  maxEvaluations: RERUN_ROOM * settings.maxEvaluations,
  maxEntries: RERUN_ROOM * settings.maxEntries,
});
