import type { BrqWarning, Bulk, Curve } from '@brq/core';
import { createCurve } from '@brq/core/internal';
import { SHORTEST } from '../integrator/march.js';
import type { Model } from '../problem/problem.js';
import { type Run, valueAt } from './run.js';

/** What a solve did. */
export interface FractionalStats {
  /** Always `'collocation'`. */
  readonly method: string;
  /** The panels of the run that was returned. */
  readonly steps: number;
  /** The calls of `rhs` in all runs. */
  readonly evaluations: number;
}

/** A solution that can be called at any time in its interval. */
export interface FractionalSolution<Value extends number | Float64Array = number> extends Curve<Value> {
  /** The start, and then the collocation points of all panels. */
  readonly t: Float64Array;
  /** The values there: for a system, one series for each component. */
  readonly y: Bulk<Value>;
  /** The work of the solve. */
  readonly stats: FractionalStats;
}

export type AnySolution = FractionalSolution<number> | FractionalSolution<Float64Array>;

/** Over this ratio of times a power of t is close to a polynomial. */
const GRADING = 8;

/** The ends of the panels, with more towards the start of each whose polynomial is in a power of t. */
function gradedEdges({ pieces, edges }: Run): Float64Array {
  const inner = pieces.flatMap(({ from, length, rule: { power } }) => {
    const least = Math.max(length * Number.EPSILON ** (1 / power), Number.EPSILON * from, SHORTEST);
    const count = power < 1 ? Math.max(0, Math.ceil(Math.log(length / least) / Math.log(GRADING))) : 0;
    return Array.from({ length: count }, (_, k) => from + length / GRADING ** (k + 1));
  });
  return Float64Array.from([...edges, ...inner]).sort();
}

export function createSolution(
  model: Model,
  run: Run,
  errorEstimate: (order: number) => number,
  warnings: () => readonly BrqWarning[],
  extrapolate: boolean = false,
): AnySolution {
  const { start, size, scalar, initial } = model;
  const end = run.failure ? start + run.edges[run.pieces.length] : model.end;
  const times = [start];
  const series = Array.from(initial, (value) => [value]);
  const state = new Float64Array(size);
  run.pieces.forEach(({ from, length, rule, values }, k) => {
    for (let i = 0; i < rule.size; i++) {
      const elapsed = from + length * rule.fractions[i];
      const t = k === run.pieces.length - 1 && i === rule.size - 1 ? end : start + elapsed;
      // Points next to a time other than zero may be too close to differ, or be moved by rounding.
      if (t <= times[times.length - 1]) continue;
      times.push(t);
      const isMoved = t - start !== elapsed || (from > 0 && rule.power < 1);
      if (isMoved) valueAt(run, t - start, 0, state);
      for (let c = 0; c < size; c++) series[c].push(isMoved ? state[c] : values[c * (rule.size + 1) + i + 1]);
    }
  });
  const y = series.map((values) => new Float64Array(values));
  const stats = { method: 'collocation', steps: run.pieces.length, evaluations: model.work.evaluations };
  return createCurve(
    {
      seriesCount: size,
      at: (t, order, out) => valueAt(run, t - start, order, out),
      pieces: () => ({ breaks: gradedEdges(run).map((edge) => start + edge) }),
      errorEstimate,
      warnings,
    },
    {
      title: 'Fractional solution',
      scalar,
      extrapolate,
      range: [start, end],
      details: { t: new Float64Array(times), y: scalar ? y[0] : y, stats },
    },
  ) as AnySolution;
}

/** A run that was not confirmed, for `error.partial`. */
export function unconfirmed(
  model: Model,
  run: Run,
  errorEstimate: number = Infinity,
): AnySolution | undefined {
  if (model.start + run.edges[run.pieces.length] === model.start) return undefined;
  const message = 'this run belongs to a solve that failed, and is not confirmed';
  return createSolution(
    model,
    run,
    (order) => (order === 0 ? errorEstimate : Infinity),
    () => [{ code: 'UNRESOLVED', message }],
  );
}
