import type { Accuracy } from '@brq/core';
import { admitPoint, admitPoints, withLazy, withSummary } from '@brq/core/internal';
import { meshPositions, type PdeStats } from '../../solution/solution.js';
import type { EstimatedRun } from '../confirm.js';
import { resampler, rowAt, valueAt } from '../run.js';
import type { Cable2d } from './problem.js';

/** A solution u(x, y, t), which can be evaluated anywhere in its rectangle and interval. */
export interface PdeSolution2d extends Accuracy {
  /**
   * The solution at one place and time.
   *
   * @throws {@link BrqError} `OUT_OF_RANGE` outside the domain or the interval.
   */
  (x: number, y: number, t: number): number;
  /** The values on a grid at one time: entry i × ys.length + j is at xs[i] and ys[j]. */
  evaluate(xs: ArrayLike<number>, ys: ArrayLike<number>, t: number): Float64Array;
  /** `[[a, b], [c, d]]`, the ranges of x and y. */
  readonly domain: readonly (readonly [number, number])[];
  /** `[t0, t1]` in time. */
  readonly interval: readonly [number, number];
  /** The nodes along x. */
  readonly x: Float64Array;
  /** The nodes along y. */
  readonly y: Float64Array;
  /** The times of the grid, from t0 to t1. */
  readonly t: Float64Array;
  /** `values[k][i * y.length + j]` is the solution at `t[k]`, `x[i]` and `y[j]`. */
  readonly values: readonly Float64Array[];
  /** The method that ran, and its work. */
  readonly stats: PdeStats;
}

export function solution2d({ run, errorEstimate, warnings }: EstimatedRun, problem: Cable2d): PdeSolution2d {
  const interval = [problem.start, problem.end] as const;
  const ranges = [...problem.domain, interval].map((range) => ({ range }));
  const offset = (value: number, k: number): number =>
    admitPoint(value, 'xyt'[k], ranges[k]) - ranges[k].range[0];
  const offsets = (points: unknown, k: number): Float64Array =>
    admitPoints(points, ranges[k]).map((point) => point - ranges[k].range[0]);

  const solution = Object.assign(
    (x: number, y: number, t: number) => valueAt(run, [offset(x, 0), offset(y, 1)], offset(t, 2)),
    {
      evaluate: (xs: unknown, ys: unknown, t: number) =>
        resampler(run.space, [offsets(xs, 0), offsets(ys, 1)])(rowAt(run, offset(t, 2))),
      domain: problem.domain.map(([a, b]) => [a, b] as const),
      interval: [...interval] as const,
      x: meshPositions(run.space[0], problem.domain[0]),
      y: meshPositions(run.space[1], problem.domain[1]),
      t: meshPositions(run.time, interval),
      stats: { ...run.stats, nodes: run.rows[0].length },
    },
  );
  const lazy = withLazy(solution, {
    values: () => run.rows.map((row) => row.slice()),
    errorEstimate,
    warnings,
  });
  return withSummary(lazy, 'Fractional cable solution', [
    'domain',
    'interval',
    'stats',
    'errorEstimate',
    'warnings',
  ]);
}
