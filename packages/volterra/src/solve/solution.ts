import type { BrqWarning, Bulk, Curve } from '@brq/core';
import { createCurve, once } from '@brq/core/internal';
import type { Frame } from '../problem/model.js';
import type { Run } from './run.js';

/** What a solve did. */
export interface VolterraStats {
  /** The method of the run that was returned. */
  readonly method: string;
  /** The steps, or the panels of collocation, in the run that was returned. */
  readonly steps: number;
  /** The calls of the kernel in all runs, apart from one that `errorEstimate` makes on first use. */
  readonly evaluations: number;
}

/** A solution that can be called at any time in its interval. */
export interface VolterraSolution<Value extends number | Float64Array = number> extends Curve<Value> {
  /** The ends of the steps, from the start of the interval to its end. */
  readonly t: Float64Array;
  /** The values there: for a system, one series for each component. */
  readonly y: Bulk<Value>;
  /** The work of the solve. */
  readonly stats: VolterraStats;
}

export type AnySolution = VolterraSolution<number> | VolterraSolution<Float64Array>;

export interface Assessment {
  errorEstimate(order: number): number;
  warnings(): readonly BrqWarning[];
}

export function createSolution(
  frame: Frame,
  run: Run,
  assessment: Assessment,
  extrapolate: boolean,
): AnySolution {
  const { scalar } = frame;
  // The caller may change these copies without harm to the dense output.
  const y = run.y.map((series) => series.slice());
  const stats = { method: run.method, steps: run.steps, evaluations: frame.work.evaluations };
  const { at, atMany } = run;
  return createCurve(
    {
      seriesCount: y.length,
      pieces: () => ({ breaks: run.t }),
      at,
      atMany,
      errorEstimate: assessment.errorEstimate,
      warnings: once(assessment.warnings),
    },
    {
      title: 'Volterra solution',
      scalar,
      extrapolate,
      range: [run.t[0], run.t[run.t.length - 1]],
      details: { t: run.t.slice(), y: scalar ? y[0] : y, stats },
    },
  ) as AnySolution;
}

/** A run that was not confirmed, for `error.partial`. */
export function unconfirmed(
  frame: Frame,
  run: Run,
  errorEstimate: number = Infinity,
): AnySolution | undefined {
  if (run.steps === 0) return undefined;
  const warning: BrqWarning = {
    code: 'UNRESOLVED',
    message: 'this run belongs to a solve that failed, and is not confirmed',
  };
  const assessment = {
    errorEstimate: (order: number) => (order === 0 ? errorEstimate : Infinity),
    warnings: () => [warning],
  };
  return createSolution(frame, run, assessment, false);
}
