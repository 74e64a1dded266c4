import type { BrqError, BrqWarning, Bulk, Curve } from '@brq/core';
import { createCurve, largeErrorWarning, maxAbs, once, withPartial } from '@brq/core/internal';
import type { FiredEvent } from './events/events.js';
import { thinRun } from './marching/saved.js';
import type { Runs } from './marching/solve.js';
import type { Counters } from './stepping/state.js';

/** What a solve did. The work of `errorEstimate` is not counted. */
export interface OdeStats extends Readonly<Counters> {
  /** The methods that ran, such as `'dormand-prince-8 and radau'`. */
  readonly method: string;
}

/** A solution that can be called at any time in its interval. */
export interface OdeSolution<Value extends number | Float64Array = number> extends Curve<Value> {
  /** The ends of the steps, or the times of `saveAt`, in the order of the run. */
  readonly t: Float64Array;
  /** The values there: for a system, one series for each component. */
  readonly y: Bulk<Value>;
  /** The firings of the problem's events, in the order of the run. */
  readonly events: readonly FiredEvent<Value>[];
  /** The work of the solve. */
  readonly stats: OdeStats;
}

/** One pass over the interval, or over as much of it as a method managed. */
export interface Run {
  readonly t: Float64Array;
  readonly y: Float64Array[];
  readonly stats: OdeStats;
  at(t: number, order: number, out: Float64Array): void;
  /** Why it ended early. */
  readonly failure?: BrqError;
  readonly events?: readonly FiredEvent[];
  /** Present if it holds only the times in `t`: what it covered, and the largest magnitude on the way. */
  readonly thinned?: { readonly start: number; readonly end: number; readonly peak: number };
}

export const magnitude = (run: Run): number =>
  run.y.reduce((largest, series) => Math.max(largest, maxAbs(series)), run.thinned?.peak ?? 0);

const extent = ({ t, thinned }: Run): { start: number; end: number } =>
  thinned ?? { start: t[0], end: t[t.length - 1] };

/** What an optional `saveAt` keeps of a run that is stored whole. */
export const thin = ({ run, rerun }: Runs, saveAt: Float64Array | undefined): Runs => ({
  run: saveAt && run.t.length > 1 ? thinRun(run, saveAt, magnitude(run)) : run,
  rerun,
});

/** Where each step is compared. The errors of its dense output peak at different places. */
const PROBES = [0.21, 0.5, 0.79, 1];

/** The largest difference of each component's derivative between two runs, on the steps of the first. */
export function differences(run: Run, other: Run, order: number): Float64Array {
  const [mine, theirs, largest] = [0, 1, 2].map(() => new Float64Array(run.y.length));
  const compare = (t: number): void => {
    run.at(t, order, mine);
    other.at(t, order, theirs);
    for (let i = 0; i < mine.length; i++) largest[i] = Math.max(largest[i], Math.abs(mine[i] - theirs[i]));
  };
  if (run.thinned) run.t.forEach(compare);
  else
    for (let k = 1; k < run.t.length; k++)
      for (const fraction of PROBES) compare(run.t[k] - (1 - fraction) * (run.t[k] - run.t[k - 1]));
  return largest;
}

/** The rounding of the dense output, relative to the solution. */
const ROUNDING = 4 * Number.EPSILON;
/** An error above this share of the solution leaves not one digit, and earns a warning. */
const LARGE_ERROR = 0.1;

export interface SolutionSettings {
  readonly title: string;
  readonly scalar: boolean;
  readonly extrapolate: boolean;
  readonly warnings: readonly BrqWarning[];
}

/** Wraps a run as a callable result. `rerun` makes a more accurate one, when the error is first asked for. */
export function createSolution(
  run: Run,
  rerun: () => Run,
  settings: SolutionSettings,
): OdeSolution<number> | OdeSolution<Float64Array> {
  const { title, scalar, extrapolate } = settings;
  const reference = once(rerun);
  const scale = magnitude(run);
  const estimate = (order: number): number => {
    if (reference().failure) return Infinity;
    // Twice the difference is right for a first-order method at half the step, and safe for the others.
    const error = 2 * maxAbs(differences(run, reference(), order)) + (order === 0 ? ROUNDING * scale : 0);
    return Number.isNaN(error) ? Infinity : error;
  };
  const valueError = once(() => estimate(0));
  const warnings = (): BrqWarning[] => {
    if (valueError() <= LARGE_ERROR * scale) return [...settings.warnings];
    const { failure } = reference();
    const cure =
      'lower tol or take more steps, and if the system is chaotic or unstable, trust only a shorter interval';
    const warning: BrqWarning = failure
      ? {
          code: 'UNRESOLVED',
          message: `the error is unknown, since a more accurate run failed: ${failure.message}`,
        }
      : largeErrorWarning(valueError(), scale, cure);
    return [...settings.warnings, warning];
  };
  const { start: first, end: last } = extent(run);
  // The caller may change these copies without harm to the dense output.
  const y = run.y.map((series) => series.slice());
  const events = (run.events ?? []).map((event) => (scalar ? { ...event, y: event.y[0] } : event));
  return createCurve(
    {
      seriesCount: y.length,
      pieces: () => ({ breaks: run.t }),
      at: run.at,
      errorEstimate: (order) => (order === 0 ? valueError() : estimate(order)),
      warnings,
    },
    {
      title,
      scalar,
      extrapolate,
      range: [Math.min(first, last), Math.max(first, last)],
      details: { t: run.t.slice(), y: scalar ? y[0] : y, events, stats: run.stats },
    },
  ) as OdeSolution<number> | OdeSolution<Float64Array>;
}

/** The solution of a run that reached its end. Any other throws, with what it has in `partial`. */
export function solutionOf(
  { run, rerun }: Runs,
  settings: SolutionSettings,
): ReturnType<typeof createSolution> {
  const { failure } = run;
  if (!failure) return createSolution(run, rerun, settings);
  const { start, end } = extent(run);
  throw start === end ? failure : withPartial(failure, createSolution(run, rerun, settings));
}
