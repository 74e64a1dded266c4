import { BrqError, type BrqWarning } from '@brq/core';
import {
  checkChoice,
  checkFlag,
  checkInteger,
  checkLimit,
  checkOptions,
  checkPositive,
  checkProgress,
  checkWorkLimit,
  MAX_ENTRIES,
  type Progress,
  readTol,
  refuseOptions,
  throttle,
  withPartial,
} from '@brq/core/internal';
import type { OdeSolution } from '@brq/ode';
import { createSolution, MAX_STEPS, type Run } from '@brq/ode/internal';
import { missedKernelWarnings } from '../reduction/quadrature-error.js';
import { reducedSize } from '../reduction/reduction.js';
import { type DynamicalSystem, type Model, flowOf } from '../systems/model.js';
import { runReduced } from './reduced.js';
import { checkTrapezoidal, MAX_EVALUATIONS, runTrapezoidal, STEPS_PER_SPAN } from './trapezoidal.js';

/** Enough for eight digits of a past with a few waves. */
const USUAL_NODES = 32;
/** About as many states as the stepper and its dense output keep. */
const STEPPER_VECTORS = 50;
/** A solution at rest would otherwise cover the time in one step, past whatever wakes it. */
const FEWEST_STEPS = 10;
/** The run that gives `errorEstimate` is this much stricter, so that its own error does not count. */
const RERUN_TIGHTENING = 100;
/** Its longest step is no simple fraction of the first run's, so the two share few times. */
const RERUN_STEP_SHARE = 0.37;
/** Twice the nodes take four times the steps, and the stricter tolerance about twice. */
const RERUN_ROOM = 8;

/** The options of {@link trajectory}. */
export interface TrajectoryOptions {
  /** How long to follow the system. */
  readonly time: number;
  /** `'auto'` is `'trapezoidal'` if `steps` is given, and else `'pseudospectral'`. Only renewal systems take the former. */
  readonly method?: 'auto' | 'pseudospectral' | 'trapezoidal';
  /** The nodes of the reduction, by default 32. */
  readonly nodes?: number;
  /** The relative error allowed in a time step, by default 1e-8. The reduction's own error depends on `nodes` alone. */
  readonly tol?: number;
  /** The equal steps of the trapezoidal rule, by default 120 in the greatest age. */
  readonly steps?: number;
  /** The longest step of the reduction, by default a tenth of `time`. Set it below the width of any brief pulse. */
  readonly maxStepSize?: number;
  /** By default 1,000,000. */
  readonly maxSteps?: number;
  /** The limit on the numbers stored, by default 5e7. */
  readonly maxEntries?: number;
  /** The limit on the trapezoidal rule's calls of the kernel, by default 1e9. */
  readonly maxEvaluations?: number;
  /** Lets the result be evaluated outside its times. */
  readonly extrapolate?: boolean;
  /** Hears the fraction done. */
  readonly onProgress?: (fraction: number) => void;
}

/** Runs a method for a time. With `isReference`, it runs much more accurately. */
type Solver = (time: number, isReference: boolean, onProgress: Progress) => Run;

function trapezoidalSolver(model: Model, options: TrajectoryOptions): Solver {
  const { time, maxSteps = MAX_STEPS, maxEntries = MAX_ENTRIES, maxEvaluations = MAX_EVALUATIONS } = options;
  const steps =
    options.steps === undefined
      ? Math.ceil((STEPS_PER_SPAN * time) / model.span)
      : checkInteger(options.steps, 'steps', 1);
  checkTrapezoidal(model, time, steps, { maxSteps, maxEntries, maxEvaluations }, 'steps');
  refuseOptions(options, ['nodes', 'tol', 'maxStepSize'], 'trapezoidal');
  return (reached, isReference, onProgress) =>
    runTrapezoidal(model, reached, Math.round((steps * reached) / time) * (isReference ? 2 : 1), onProgress);
}

function reducedSolver(
  model: Model,
  options: TrajectoryOptions,
  tol: number,
  warnings: BrqWarning[],
): Solver {
  const { maxSteps = MAX_STEPS, maxEntries = MAX_ENTRIES } = options;
  refuseOptions(options, ['steps'], 'pseudospectral');
  const nodes = checkInteger(options.nodes ?? USUAL_NODES, 'nodes', 2);
  checkLimit(
    STEPPER_VECTORS * reducedSize(model, nodes) + 3 * nodes ** 2,
    'entries of work space',
    maxEntries,
    'maxEntries',
  );
  const maxStepSize = checkPositive(options.maxStepSize ?? options.time / FEWEST_STEPS, 'maxStepSize');
  const settings = { nodes, tol, maxStepSize, maxSteps, maxEntries };
  // Runs whose steps are all the longest allowed would pass over the same pulses.
  const finer = {
    nodes: 2 * nodes,
    tol: tol / RERUN_TIGHTENING,
    maxStepSize: RERUN_STEP_SHARE * maxStepSize,
    maxSteps: RERUN_ROOM * maxSteps,
    maxEntries: RERUN_ROOM * maxEntries,
  };
  warnings.push(...missedKernelWarnings(model, [finer.nodes, nodes], tol));
  return (time, isReference, onProgress) =>
    runReduced(model, { ...(isReference ? finer : settings), time }, onProgress);
}

/**
 * The solution of a system from its start, as a function of time. A coupled system gives x and then y.
 *
 * @remarks
 * It runs once, at the given size. `errorEstimate` and `warnings` run again with twice the nodes or steps on
 * first use. The reduction converges spectrally if the history joins the solution smoothly, and slowly over
 * the first few delays if not.
 *
 * @throws {@link BrqError} `BLOW_UP`, `NOT_FINITE` or `LIMIT_EXCEEDED`, with the solution so far in `partial`.
 * @example
 * const system = renewalSystem({ kernel: (a, x) => 1.5 * x * (1 - x), ages: [1, 3], history: 0.6 });
 * trajectory(system, { time: 100 })(100); // 0.6666667
 */
export function trajectory<Value extends number | Float64Array>(
  system: DynamicalSystem<Value>,
  options: TrajectoryOptions,
): OdeSolution<Value> {
  const model = flowOf(system, 'trajectory');
  const limits = ['maxSteps', 'maxEntries', 'maxEvaluations'] as const;
  checkOptions(
    options,
    ['time', 'method', 'nodes', 'tol', 'steps', 'maxStepSize', ...limits, 'extrapolate', 'onProgress'],
    'trajectory',
  );
  const time = checkPositive(options.time, 'time');
  const method = checkChoice(options.method ?? 'auto', 'method', ['auto', 'pseudospectral', 'trapezoidal']);
  const extrapolate = checkFlag(options.extrapolate, 'extrapolate');
  checkProgress(options.onProgress);
  for (const name of limits) checkWorkLimit(options[name] ?? Infinity, name);
  if (model.start + time === model.start)
    throw new BrqError(
      'INVALID_OPTION',
      `time = ${time} is lost in rounding at t = ${model.start}; lengthen it`,
    );
  const { tol, warnings } = readTol(options.tol);
  const solve =
    method === 'trapezoidal' || (method === 'auto' && options.steps !== undefined)
      ? trapezoidalSolver(model, options)
      : reducedSolver(model, options, tol, warnings);
  const run = solve(time, false, throttle(options.onProgress));
  const rerun = (): Run => solve(run.failure ? run.t[run.t.length - 1] - model.start : time, true, () => {});
  const solution = createSolution(run, rerun, {
    title: 'Trajectory',
    scalar: model.scalar,
    extrapolate,
    warnings,
  });
  if (run.failure) throw withPartial(run.failure, solution);
  return solution as OdeSolution<Value>;
}
