import { BrqError } from '@brq/core';
import { maxAbs, refine, withArityWarnings } from '@brq/core/internal';
import { runCorrection } from './correction/run.js';
import { BLOCK_SIZE } from './correction/slice-rule.js';
import { OrdinaryMarch } from './marching/ordinary.js';
import { type Runs, solveByMarch, tighten } from './marching/solve.js';
import {
  checkOptionNames,
  hasEqualSteps,
  isCorrection,
  type OdeOptions,
  readSettings,
  type Settings,
  takesMass,
} from './options.js';
import { type Model, readProblem } from './problem/model.js';
import type { OdeProblem, ScalarOdeProblem } from './problem/problem.js';
import { differences, magnitude, type OdeSolution, type Run, solutionOf, thin } from './solution.js';

/** A fixed step spans at least a few roundings of time, or its stages would coincide. */
const SHORTEST_STEP = 8 * Number.EPSILON;
/** The run behind `errorEstimate` may pass the user's limits by this factor, as its steps are up to three times shorter. */
const REFERENCE_ROOM = 4;
/** A cubic's coefficients, for each unknown. */
const STORED_PER_STEP = 4;

/**
 * Solves y' = rhs(t, y), stiff or not, forwards or backwards.
 *
 * @remarks
 * `tol` bounds the error of each step. `errorEstimate` is that of the whole run: it and `warnings` solve
 * again more accurately on first use, so `rhs` must still describe the same problem then. Up to the last `reset`
 * that second run is made at once.
 *
 * @throws {@link BrqError} `BLOW_UP`, `STEP_TOO_SMALL`, `NOT_FINITE`, `EVENTS_ACCUMULATE` or `LIMIT_EXCEEDED` if
 * the end cannot be reached, with the solution up to there in `partial`. `HIGH_INDEX` or `INCONSISTENT_STATE` if
 * the constraints of a singular `mass` cannot be met.
 * @example
 * const y = solveOde({ rhs: (t, y) => -2 * t * y, initial: 1, interval: [0, 3] });
 * y(1); // 0.36787944
 */
export function solveOde(
  problem: ScalarOdeProblem,
  options?: OdeOptions<ScalarOdeProblem>,
): OdeSolution<number>;
/**
 * Solves the system mass · y' = rhs(t, y), stiff or not, forwards or backwards.
 *
 * @remarks
 * `tol` bounds the error of each step. `errorEstimate` is that of the whole run: it and `warnings` solve again
 * more accurately on first use, so `rhs` must still describe the same problem then.
 *
 * @throws {@link BrqError} `BLOW_UP`, `STEP_TOO_SMALL`, `NOT_FINITE`, `EVENTS_ACCUMULATE` or `LIMIT_EXCEEDED`,
 * with the solution so far in `partial`. `HIGH_INDEX` or `INCONSISTENT_STATE` if the constraints of a singular
 * `mass` cannot be met.
 * @example
 * solveOde({ rhs: (t, [x, v]) => [v, -x], initial: [1, 0], interval: [0, 10] })(Math.PI); // about [-1, 0]
 */
export function solveOde(problem: OdeProblem, options?: OdeOptions): OdeSolution<Float64Array>;
export function solveOde(
  problem: OdeProblem | ScalarOdeProblem,
  options: OdeOptions<OdeProblem | ScalarOdeProblem> = {},
): OdeSolution<number> | OdeSolution<Float64Array> {
  return withArityWarnings(() => solve(problem, options), 'for a delayed state use solveDelay');
}

function solve(
  problem: OdeProblem | ScalarOdeProblem,
  options: OdeOptions<OdeProblem | ScalarOdeProblem>,
): OdeSolution<number> | OdeSolution<Float64Array> {
  checkOptionNames(options);
  const model = readProblem(problem, options.jacobian, takesMass(options.method));
  const settings = readSettings(options, model);
  const runs = hasEqualSteps(settings)
    ? thin(solveOnEqualSteps(model, { ...settings, saveAt: undefined }), settings.saveAt)
    : march(model, settings);
  const { extrapolate, warnings } = settings;
  return solutionOf(runs, { title: 'ODE solution', scalar: model.scalar, extrapolate, warnings });
}

const roomy = (settings: Settings): Settings => ({
  ...settings,
  onProgress: undefined,
  maxSteps: REFERENCE_ROOM * settings.maxSteps,
  maxEntries: REFERENCE_ROOM * settings.maxEntries,
});

function march(model: Model, settings: Settings): Runs {
  return solveByMarch(
    model,
    (chosen, { nonNegative }) => new OrdinaryMarch(model, chosen, nonNegative),
    settings,
    () => tighten(roomy(settings)),
  );
}

function solveOnEqualSteps(model: Model, settings: Settings): Runs {
  const run = settings.steps === undefined ? doubleSteps(model, settings) : runOnce(model, settings);
  const steps = run.t.length - 1;
  return {
    run: { ...run, failure: run.failure && explainOverflow(run.failure) },
    rerun: () => runOnce({ ...model, end: run.t[steps] }, { ...roomy(settings), steps: 2 * steps }),
  };
}

/** With fixed steps an overflow is more often the method's fault than the callback's. */
function explainOverflow(failure: BrqError): BrqError {
  if (failure.code !== 'NOT_FINITE') return failure;
  const hint = 'fixed steps also overflow on a stiff problem, so try without steps and method';
  return new BrqError(failure.code, `${failure.message}; ${hint}`);
}

function runOnce(model: Model, settings: Settings): Run {
  const { method, steps } = settings;
  const resolution = SHORTEST_STEP * Math.max(Math.abs(model.start), Math.abs(model.end));
  if (steps !== undefined && steps > 1 && Math.abs(model.end - model.start) / steps < resolution) {
    throw new BrqError(
      'STEP_TOO_SMALL',
      `${steps} steps are too short to tell apart near t = ${model.start}; take fewer, or measure time from there`,
    );
  }
  return isCorrection(method) ? runCorrection(model, method, settings) : march(model, settings).run;
}

/** Failures that shorter steps may cure. */
const MENDABLE = ['NOT_FINITE', 'NO_CONVERGENCE', 'SINGULAR_MATRIX', 'BLOW_UP'];

/** Doubles the number of equal steps until two runs agree. The statistics cover all runs. */
function doubleSteps(model: Model, settings: Settings): Run {
  const { tol, absoluteTol, blockSize = BLOCK_SIZE, maxSteps, maxEntries } = settings;
  const fewest = Math.abs(model.end - model.start) / settings.maxStepSize;
  const first = blockSize * Math.max(1, Math.ceil(fewest / blockSize));
  let last: Run | undefined;
  try {
    return refine<Run>({
      tol,
      first,
      limit: Math.max(first, Math.min(maxSteps, maxEntries / (STORED_PER_STEP * model.initial.length))),
      names: [`steps of ${settings.method}`, 'maxSteps'],
      run(steps, onProgress) {
        const run = runOnce(model, { ...settings, steps, onProgress: settings.onProgress && onProgress });
        const stats = { ...run.stats };
        for (const key of ['evaluations', 'jacobians', 'factorizations'] as const)
          stats[key] += last?.stats[key] ?? 0;
        last = { ...run, stats };
        if (run.failure && !MENDABLE.includes(run.failure.code)) throw run.failure;
        return run.failure ?? last;
      },
      difference: (coarse, fine) =>
        maxAbs(differences(coarse, fine, 0).map((gap, i) => Math.max(0, gap - (absoluteTol?.[i] ?? 0)))),
      magnitude,
      partial: () => undefined,
      hint: "Or use method: 'auto'",
      onProgress: settings.onProgress,
    }).run;
  } catch (failure) {
    if (!last || !(failure instanceof BrqError)) throw failure;
    return { ...last, failure };
  }
}
