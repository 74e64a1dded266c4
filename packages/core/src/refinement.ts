import { roughly } from './describe.js';
import { BrqError } from './errors.js';
import { type Progress, throttle } from './progress.js';

/** A method that can be run at any size: a count of steps, nodes or cells, or a level of accuracy. */
export interface Refinement<Run> {
  /** Relative to `magnitude`. */
  readonly tol: number;
  readonly first: number;
  /** The largest size that may be run. */
  readonly limit: number;
  /** By default twice the size. */
  next?(size: number): number;
  /** What the size counts, and any option that raises its limit: `['steps', 'maxSteps']`. */
  readonly names: readonly [unit: string, option?: string];
  /** One run. A failure that a larger size may cure is returned; any other is thrown. */
  run(size: number, onProgress: Progress): Run | BrqError;
  /** The largest absolute difference, between the nodes too. */
  difference(coarse: Run, fine: Run): number;
  magnitude(run: Run): number;
  /** What `error.partial` holds when the tolerance is not met. */
  partial(run: Run, errorEstimate: number): unknown;
  /** The most by which a run is trusted to beat its difference from the one before. By default 1. */
  readonly gain?: number;
  /** Gives up after this many runs in a row that do not halve the best estimate. By default never. */
  readonly patience?: number;
  /** Ends the message of a failure. */
  readonly hint?: string;
  readonly onProgress?: Progress;
}

export interface Refined<Run> {
  readonly run: Run;
  /** The run before it, from which the errors of derivatives can be estimated. */
  readonly coarse: Run;
  readonly size: number;
  readonly errorEstimate: number;
}

/** The error of the last run, from its difference from the run before, and the difference before that. */
function remainingError(difference: number, before: number | undefined, gain: number): number {
  if (!(difference < Infinity)) return Infinity;
  // With no rate to go by, allow for convergence as slow as order 0.4.
  if (before === undefined || before === Infinity || difference === 0) return 3 * difference;
  // The differences still to come are taken for a geometric series.
  return difference / Math.min(Math.max(before / difference - 1, 0.2), gain);
}

/**
 * Runs a method at growing sizes, until a comparison of runs confirms the tolerance.
 *
 * @throws {@link BrqError} `TOLERANCE_NOT_MET` at the limit, with the best run in `partial`; or the failure
 * of the last run, if that failed.
 */
export function refine<Run>(method: Refinement<Run>): Refined<Run> {
  const { tol, limit, gain = 1, patience = Infinity, next = (size: number) => 2 * size } = method;
  const [unit, option] = method.names;
  const report = throttle(method.onProgress);
  let coarse: Run | undefined;
  let before: number | undefined;
  let best: { run: Run; errorEstimate: number; relative: number } | undefined;
  let failure: BrqError | undefined;
  let idle = 0;
  let done = 0;
  let reached = 0;
  for (let size = method.first; size <= limit && idle < patience; size = next(size)) {
    // The number of runs is unknown, so each takes a share of what is left.
    const [from, share] = [done, (1 - done) / 4];
    const run = method.run(size, (fraction) => report(from + share * fraction));
    report((done += share));
    reached = size;
    failure = run instanceof BrqError ? run : undefined;
    if (run instanceof BrqError) {
      coarse = before = undefined;
      continue;
    }
    const difference = coarse === undefined ? Infinity : method.difference(coarse, run);
    const magnitude = method.magnitude(run);
    const errorEstimate = remainingError(difference, before, gain) + 4 * Number.EPSILON * magnitude;
    if (coarse !== undefined && errorEstimate <= tol * magnitude && magnitude < Infinity) {
      report(1);
      return { run, coarse, size, errorEstimate };
    }
    const relative = errorEstimate / magnitude || Infinity;
    // Runs that resolve nothing yet say nothing about convergence.
    idle = best && best.relative < 1e-3 && !(relative < best.relative / 2) ? idle + 1 : 0;
    if (!best || relative <= best.relative) best = { run, errorEstimate, relative };
    coarse = run;
    before = difference;
  }
  if (failure) throw failure;
  const found =
    best && best.relative < Infinity
      ? `the best relative error was about ${roughly(best.relative)}`
      : 'no two runs could be compared';
  const cure =
    idle < patience ? `raise tol${option ? ` or ${option}` : ''}` : 'it has stopped falling, so raise tol';
  const message = `tol = ${tol} was not met with up to ${reached || limit} ${unit}: ${found}; ${cure}`;
  throw new BrqError('TOLERANCE_NOT_MET', method.hint ? `${message}. ${method.hint}` : message, {
    partial: best && method.partial(best.run, best.errorEstimate),
  });
}
