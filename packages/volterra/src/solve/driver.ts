import { BrqError, type BrqWarning } from '@brq/core';
import {
  largeErrorWarning,
  once,
  type Progress,
  refine,
  type Refinement,
  roughly,
  throttle,
  withPartial,
} from '@brq/core/internal';
import type { Settings } from '../problem/options.js';
import type { Frame } from '../problem/model.js';
import type { ScannedData } from '../problem/data.js';
import { bothMiss, runDifference, type Run } from './run.js';
import { type AnySolution, createSolution, unconfirmed } from './solution.js';

/** Two runs are not asked to agree to better than this many times their rounding error. */
const NOISE_MARGIN = 8;
/** A run's `noise` is a worst case, and its roundings add up to about this share of it. */
const TYPICAL_NOISE = 0.25;
/** A run of a fixed size warns if its error passes this share of the solution. */
const LARGE_ERROR = 0.01;

/** The error that a problem's data cause, and what else its user should know. */
export interface Doubts {
  readonly error: number;
  readonly warnings: readonly BrqWarning[];
}

/** A method that can run at any size. */
export interface Method extends Pick<
  Refinement<Run>,
  'first' | 'next' | 'names' | 'gain' | 'hint' | 'patience'
> {
  run(size: number, report: Progress): Run;
  /** The equation's functions of t, if a run sees them only at its nodes. */
  readonly data?: readonly ScannedData[];
  /** What a run adds to the estimate and to the warnings, besides its own error. */
  doubts?(run: Run): Doubts;
  /** An error that will do whatever `tol` says, since the data hold no more. */
  readonly absoluteTol?: number;
  /** By default `maxSteps`. */
  readonly limit?: number;
  /** Whether a finer run may succeed where this one failed. By default, if Newton's method failed. */
  mayRecover?(failure: BrqError): boolean;
}

/**
 * The `gain` of a rational method: half of what a doubling of the steps gives it. No order above 3 is
 * counted on, since coarse runs fall short of it.
 */
export const rationalGain = (d: number): number => 2 ** Math.min(d, 3) / 2;

/** Refines a method until two runs confirm the tolerance. */
export function solveToTolerance(frame: Frame, settings: Settings, method: Method): AnySolution {
  const { tol, onProgress } = settings;
  const {
    absoluteTol = 0,
    limit = settings.maxSteps,
    mayRecover = ({ code }) => code === 'NO_CONVERGENCE',
  } = method;
  let last: Run | undefined;
  const confirmed = refine<Run>({
    ...method,
    first: Math.min(method.first, Math.max(limit, 1)),
    tol,
    limit,
    onProgress,
    run: (size, report) => {
      const run = method.run(size, report);
      if (run.instability)
        return withPartial(new BrqError('UNSTABLE_METHOD', run.instability.message), unconfirmed(frame, run));
      if (!run.failure) return (last = run);
      const best = run.failure.code === 'TOLERANCE_NOT_MET' ? (last ?? run) : run;
      const error = withPartial(run.failure, unconfirmed(frame, best));
      if (mayRecover(run.failure)) return error;
      throw error;
    },
    difference: (coarse, fine) => {
      const difference = runDifference(coarse, fine);
      // Runs that step over the same pulse agree for no good reason.
      const agree = difference <= (method.gain ?? 1) * tol * fine.magnitude;
      return agree && method.data?.some((data) => bothMiss(frame, data, coarse, fine))
        ? Infinity
        : difference;
    },
    magnitude: (run) => Math.max(run.magnitude, Math.max(NOISE_MARGIN * (run.noise ?? 0), absoluteTol) / tol),
    partial: (run, errorEstimate) => unconfirmed(frame, run, errorEstimate),
  });
  const { run, coarse } = confirmed;
  const errorEstimate = Math.max(confirmed.errorEstimate, TYPICAL_NOISE * (run.noise ?? 0));
  const doubts = method.doubts?.(run) ?? { error: 0, warnings: [] };
  const warnings = [...settings.warnings, ...doubts.warnings];
  if (errorEstimate > Math.max(tol * run.magnitude, absoluteTol) && run.magnitude > 0) {
    const cause = 'large terms of the equation cancel, its forcing is noisy, or its times are far from zero';
    const message = `tol = ${tol} is below what rounding allows, since ${cause}; the relative error is about ${roughly(errorEstimate / run.magnitude)}`;
    warnings.push({ code: 'TOLERANCE_RAISED', message });
  }
  const assessment = {
    errorEstimate: (order: number) =>
      order === 0 ? errorEstimate + doubts.error : 2 * runDifference(coarse, run, order),
    warnings: () => warnings,
  };
  return createSolution(frame, run, assessment, settings.extrapolate);
}

/** Runs once. The error comes from `finer`, on first use. */
export function solveOnce(
  frame: Frame,
  settings: Settings,
  first: (report: Progress) => Run,
  finer: (run: Run) => Run,
): AnySolution {
  const report = throttle(settings.onProgress);
  const run = first(report);
  if (run.failure) {
    const cause =
      run.instability && run.failure.code !== 'LIMIT_EXCEEDED'
        ? new BrqError('UNSTABLE_METHOD', run.instability.message)
        : run.failure;
    throw withPartial(cause, unconfirmed(frame, run));
  }
  report(1);
  const reference = once(() => {
    frame.work.evaluations = 0;
    return finer(run);
  });
  // Twice the difference is right for a first-order method at half the step, and safe for the others.
  const estimate = (order: number): number =>
    reference().failure
      ? Infinity
      : 2 * runDifference(run, reference(), order) + 4 * Number.EPSILON * run.magnitude;
  const valueError = once(() => estimate(0));
  const warnings = (): BrqWarning[] => {
    if (run.instability) return [run.instability];
    if (valueError() <= LARGE_ERROR * run.magnitude) return [];
    const { failure } = reference();
    if (failure)
      return [
        { code: 'UNRESOLVED', message: `the error is unknown, since a finer run failed: ${failure.message}` },
      ];
    const cure = 'the run is too coarse, or unstable, so refine it, or give tol alone';
    return [largeErrorWarning(valueError(), run.magnitude, cure)];
  };
  const errorEstimate = (order: number): number => (order === 0 ? valueError() : estimate(order));
  return createSolution(frame, run, { errorEstimate, warnings }, settings.extrapolate);
}

/** Meets the tolerance, or runs once if the size is given. */
export function solveWith(frame: Frame, settings: Settings, method: Method): AnySolution {
  const { steps } = settings;
  if (steps === undefined) return solveToTolerance(frame, settings, method);
  const { next = (size: number) => 2 * size } = method;
  return solveOnce(
    frame,
    settings,
    (report) => method.run(steps, report),
    () => method.run(next(steps), () => {}),
  );
}
