import { BrqError, type BrqWarning } from '@brq/core';
import { once, type Progress, throttle, withLazy, withSummary } from '@brq/core/internal';
import { isBreakdown } from '../reduction/failure.js';
import { finerNodes } from '../reduction/sizes.js';
import { type DynamicalSystem, type Model, readModel } from '../systems/model.js';
import { assess, disagreements } from './assessment.js';
import { checkStorage, type LyapunovOptions, readSettings, type Settings } from './options.js';
import { type Run, runExponents, type RunningExponents, type Work } from './run.js';

export interface LyapunovStats {
  readonly method: string;
  /** The nodes of the reduction that gave the result; 0 for ordinary equations. */
  readonly nodes: number;
  readonly time: number;
  readonly transient: number;
  /** The steps of all runs, except one that is made on first use of `errorEstimate`. */
  readonly steps: number;
  /** Evaluations of the reduced equation with its tangent columns. */
  readonly evaluations: number;
}

export interface LyapunovResult {
  /** Largest first, per unit of time. */
  readonly exponents: Float64Array;
  /** The absolute error of each, from the finite time, the nodes and the steps. In chaos it is about two standard errors. */
  readonly errorEstimate: Float64Array;
  readonly running: RunningExponents;
  readonly warnings: readonly BrqWarning[];
  readonly stats: LyapunovStats;
}

/** Changes everything that the result should not depend on, so that a comparison shows each source of error. */
function finer(settings: Settings, level: number): Settings {
  const { nodes, stepTol, seed, shift } = settings;
  return {
    ...settings,
    nodes: nodes && finerNodes(nodes),
    stepTol: level > 0 ? stepTol : stepTol / (nodes === 0 ? 4 : 2),
    seed: seed + 1,
    shift: level % 2 === 0 ? shift / 2.3 : shift * 2.3,
  };
}

function attempt(model: Model, settings: Settings, work: Work, onProgress: Progress): Run | BrqError {
  try {
    checkStorage(model, settings);
    return runExponents(model, settings, work, onProgress);
  } catch (error) {
    if (isBreakdown(error) || (error instanceof BrqError && error.code === 'LIMIT_EXCEEDED')) return error;
    throw error;
  }
}

/** Runs finer and finer until two runs agree. Gives the last that succeeded, and those to judge it by. */
function refine(model: Model, first: Settings, work: Work, report: Progress): [Run, Run | BrqError, Run?] {
  let previous: Run | BrqError | undefined;
  let beforeThat: Run | BrqError | undefined;
  for (let level = 0, settings = first, done = 0; ; settings = finer(settings, level++)) {
    // The number of runs is unknown, so each takes a share of what is left.
    const share = (1 - done) * (model.span === 0 ? 0.45 + 0.5 * level : 0.3);
    const reachedBefore = work.reached;
    const run = attempt(model, settings, work, (fraction) => report(done + share * fraction));
    done += share;
    const isLast = model.span === 0 ? level === 1 : finerNodes(settings.nodes) > first.maxNodes;
    if (run instanceof BrqError) {
      const isLimit = run.code === 'LIMIT_EXCEEDED';
      if (previous && !(previous instanceof BrqError) && (isLimit || isLast))
        return [previous, isLimit ? (beforeThat ?? run) : run];
      // A failure that comes at about the same time on more nodes belongs to the equation.
      const repeats = previous instanceof BrqError && Math.abs(work.reached / reachedBefore - 1) < 0.03;
      if (isLimit || isLast || repeats || model.span === 0) throw run;
    } else if (previous) {
      const coarsest = beforeThat instanceof BrqError ? undefined : beforeThat;
      const agrees =
        !(previous instanceof BrqError) && disagreements(previous, run, first, coarsest).length === 0;
      if (agrees || isLast) return [run, previous, coarsest];
    }
    [beforeThat, previous] = [previous, run];
  }
}

/**
 * The leading Lyapunov exponents along a system's trajectory, by the discrete QR method.
 *
 * @remarks
 * Without `nodes`, the result is confirmed by a second run, and a reduction is refined until two agree. With
 * `nodes`, one run is made, and `errorEstimate` and `warnings` make a finer one on first use; the system's
 * callbacks must still describe the same equations then.
 *
 * @throws {@link BrqError} `BLOW_UP` if the trajectory overflows, `NOT_FINITE` if it leaves the domain of a
 * callback, `LIMIT_EXCEEDED` past `maxSteps`. The estimates so far, if any, are in `partial`.
 * @example
 * const system = delaySystem({ rhs: (t, y, past) => -past[0], delays: [1], history: 1 });
 * lyapunovExponents(system, { count: 2 }).exponents; // -0.31813, -0.31813
 */
export function lyapunovExponents(system: DynamicalSystem, options: LyapunovOptions = {}): LyapunovResult {
  const model = readModel(system, 'lyapunovExponents');
  const settings = readSettings(model, options);
  const report = throttle(options.onProgress);
  const work = { steps: 0, evaluations: 0, reached: 0 };
  const [run, other, coarsest] =
    options.nodes === undefined || model.span === 0
      ? refine(model, settings, work, report)
      : [runExponents(model, settings, work, report)];
  report(1);
  const assessment = once(() =>
    assess(run, other ?? attempt(model, finer(settings, 0), work, () => {}), settings, coarsest),
  );
  const { time, transient } = settings;
  const stats = {
    method: 'discrete-qr',
    nodes: run.nodes,
    time,
    transient,
    steps: work.steps,
    evaluations: work.evaluations,
  };
  const result = withLazy(
    { exponents: run.exponents.slice(), running: run.running, stats },
    { errorEstimate: () => assessment().errorEstimate, warnings: () => assessment().warnings },
  );
  return withSummary(result, 'Lyapunov exponents', ['exponents', 'errorEstimate', 'warnings', 'stats']);
}
