import type { BrqWarning } from '@brq/core';
import { once, throttle, withLazy, withSummary } from '@brq/core/internal';
import { type DynamicalSystem, modelOf, warningsOf } from '../systems/model.js';
import { assess } from './assessment.js';
import { type LyapunovOptions, readSettings } from './options.js';
import { attempt, finer, runMap, runUntilAgreed } from './refinement.js';
import { runExponents, type RunningExponents } from './run.js';

/** What a computation of exponents did. */
export interface LyapunovStats {
  /** The method that ran. */
  readonly method: string;
  /** The nodes of the reduction that gave the result; 0 for ordinary equations. */
  readonly nodes: number;
  /** The time over which the exponents were averaged. For a map it counts iterations. */
  readonly time: number;
  /** The time that was left out before that. */
  readonly transient: number;
  /** The steps of all runs, except one that is made on first use of `errorEstimate`. */
  readonly steps: number;
  /** Evaluations of the reduced equation with its tangent columns. */
  readonly evaluations: number;
}

/** The result of {@link lyapunovExponents}. */
export interface LyapunovResult {
  /** Largest first, per unit of time. */
  readonly exponents: Float64Array;
  /** The absolute error of each, from the finite time, the nodes and the steps. In chaos it is about two standard errors. */
  readonly errorEstimate: Float64Array;
  /** The estimates as the run went on, for a plot of their convergence. */
  readonly running: RunningExponents;
  /**
   * Why the exponents are in doubt. `NOT_SETTLED`: an estimate still drifts or scatters by half its size, so raise
   * `time` or `transient`. `UNRESOLVED`: two resolutions disagree, or both miss a peak of a kernel or pulses in t.
   * `ILL_POSED`: the equations jump as the state changes, and the exponents omit the jumps' effect.
   * `INCOMPATIBLE_DATA`: a `jacobian` does not match its function.
   */
  readonly warnings: readonly BrqWarning[];
  /** The work of the computation. */
  readonly stats: LyapunovStats;
}

/**
 * The leading Lyapunov exponents along a system's trajectory, by the discrete QR method.
 *
 * @remarks
 * Without `nodes`, the result is confirmed by a second run, and a reduction is refined until two agree. With
 * `nodes` or `stepSize`, one run is made, and `errorEstimate` and `warnings` make a finer one on first use; the system's
 * callbacks must still describe the same equations then.
 *
 * In the time T the error falls like T⁻³ at rest or on a cycle, and like 1 / √T in chaos. A trajectory that decays to
 * zero keeps its exponents however long the run. A map whose derivative vanishes on its orbit has `-Infinity`.
 *
 * @throws {@link BrqError} `BLOW_UP` if the trajectory overflows, `NOT_FINITE` if it leaves the domain of a
 * callback, `LIMIT_EXCEEDED` past `maxSteps`. The estimates so far, if any, are in `partial`.
 * @example
 * const system = delaySystem({ rhs: (t, y, past) => -past[0], delays: [1], history: 1 });
 * lyapunovExponents(system, { count: 2 }).exponents; // -0.31813, -0.31813
 */
export function lyapunovExponents(system: DynamicalSystem, options: LyapunovOptions = {}): LyapunovResult {
  const model = modelOf(system, 'lyapunovExponents');
  const settings = readSettings(model, options);
  const report = throttle(options.onProgress);
  const work = { steps: 0, evaluations: 0, reached: 0 };
  const [run, other, coarsest] = model.isMap
    ? runMap(model, settings, work, report)
    : (options.nodes ?? options.stepSize) === undefined || model.span === 0
      ? runUntilAgreed(model, settings, work, report)
      : [runExponents(model, settings, work, report)];
  report(1);
  const assessment = once(() =>
    assess(
      model,
      run,
      other ?? attempt(model, finer(model, settings, 0), work, () => {}),
      settings,
      coarsest,
    ),
  );
  const { time, transient } = settings;
  const stats = {
    method: settings.stepSize === undefined ? 'discrete-qr' : 'trapezoidal',
    nodes: run.nodes,
    time,
    transient,
    steps: work.steps,
    evaluations: work.evaluations,
  };
  const result = withLazy(
    { exponents: run.exponents.slice(), running: run.running, stats },
    {
      errorEstimate: () => assessment().errorEstimate,
      warnings: () => [...warningsOf(system), ...assessment().warnings],
    },
  );
  return withSummary(result, 'Lyapunov exponents', ['exponents', 'errorEstimate', 'warnings', 'stats']);
}
