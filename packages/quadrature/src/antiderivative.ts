import { BrqError, type BrqWarning, type Bulk, type Curve } from '@brq/core';
import {
  checkFlag,
  checkOptions,
  createCurve,
  type CurveSource,
  once,
  restoreOrder,
  roughly,
} from '@brq/core/internal';
import { overall, readRecord, RECORD_OPTIONS, type SampleRecord } from '@brq/interp/internal';
import { integrateRecord, warningsOf } from './driver.js';
import type { Area, Extent } from './outcome.js';
import { type IntegrandOptions, OPTION_NAMES, type QuadratureMethod } from './plan.js';

/** The options of {@link antiderivative}. None is needed. */
export interface AntiderivativeOptions extends IntegrandOptions {
  /** Allows points outside the range of x, where `errorEstimate` does not hold. */
  readonly extrapolate?: boolean;
}

/** The result of {@link antiderivative}, which can be called at any x in its range. */
export interface Antiderivative<Value extends number | Float64Array = number> extends Curve<Value> {
  /** The value at each x, in that order; NaN beyond the samples that a series has. */
  readonly values: Bulk<Value>;
  /** The degree used. Each series gets its own, and this is the highest. */
  readonly d: number;
  /** The method that ran; with several series, that of the largest estimate. */
  readonly method: QuadratureMethod;
}

/**
 * The running integral F of samples, with F(x[0]) = 0, on any nodes, in O(n) by default.
 *
 * @param y - One series as long as `x`, or an array of such series.
 * @example
 * const F = antiderivative([0, 1, 2, 3], [0, 3, 12, 27]);
 * F.values; // Float64Array [0, 1, 8, 27]
 * F(1.5); // 3.375
 */
export function antiderivative(
  x: ArrayLike<number>,
  y: ArrayLike<number | null>,
  options?: AntiderivativeOptions,
): Antiderivative;
/** The running integrals of several series on the same nodes. Each gets its own method and degree. */
export function antiderivative(
  x: ArrayLike<number>,
  y: ArrayLike<ArrayLike<number | null>>,
  options?: AntiderivativeOptions,
): Antiderivative<Float64Array>;
export function antiderivative(
  x: ArrayLike<number>,
  y: unknown,
  options: AntiderivativeOptions = {},
): Antiderivative | Antiderivative<Float64Array> {
  checkOptions(options, [...OPTION_NAMES, ...RECORD_OPTIONS, 'extrapolate'], 'antiderivative');
  const extrapolate = checkFlag(options.extrapolate, 'extrapolate');
  const view = readRecord(x, y, options, 2, 'antiderivative');
  const { nodes, order, scalar, rows } = view;
  const { period } = view.options;
  const settings = { ...options };
  const solve = (record: SampleRecord): Solved => ({
    record,
    areas: integrateRecord(record, settings, true),
  });
  const isLong =
    nodes.length > LONG && !order && !rows && [undefined, 'auto', 'polynomial'].includes(options.method);
  const kept = once(keepRecord(view, isLong));
  const first = solve(isLong ? view : kept());
  const own = isLong ? once(() => solve(kept())) : () => first;

  const origin = nodes[order?.indexOf(0) ?? 0];
  const range = [nodes[0], period === undefined ? nodes[nodes.length - 1] : nodes[0] + period] as const;
  const isUnbounded = extrapolate || period !== undefined;
  const source = curveSource(first, own, origin, isUnbounded);
  const values = first.areas.map(({ running }, s) => {
    const sums = running!.values;
    if (rows) return rows.map((row) => source.seriesAt(row, 0, s));
    if (!order) return isLong ? sums : sums.slice();
    const start = sums[order.indexOf(0)];
    return restoreOrder(
      sums.map((sum) => sum - start),
      order,
    );
  });
  const { d, method } = overall(first.areas);
  const curve = createCurve(source, {
    title: 'Antiderivative',
    range,
    scalar,
    extrapolate: isUnbounded,
    details: { d, method },
  });
  return Object.assign(curve, { values: scalar ? values[0] : values }) as Antiderivative;
}

/** On records longer than this, fresh memory costs more than the arithmetic. */
const LONG = 65_536;

interface Solved {
  readonly record: SampleRecord;
  readonly areas: Area[];
}

/**
 * Copies what may be the caller's arrays. Most callers of a long record read only `values`, so even nodes are
 * then made again on the function's first call.
 */
function keepRecord(view: SampleRecord, isLong: boolean): () => SampleRecord {
  const {
    order,
    scalar,
    options,
    nodes: { length, 0: first },
  } = view;
  const last = view.nodes[length - 1];
  const { step, deviation = 0 } = view.series[0].grid ?? {};
  const isRemade = isLong && step !== undefined && deviation <= 4 * Number.EPSILON * (last - first);
  const [kept, rows] = [isRemade ? undefined : view.nodes.slice(), view.rows?.slice()];
  const copies = view.series.map(({ nodes, values, grid, name }) => ({
    nodes: nodes === view.nodes ? undefined : nodes,
    values: values.slice(),
    spacing: grid && { step: grid.step, deviation: grid.deviation },
    name,
  }));
  return () => {
    const shared =
      kept ?? new Float64Array(length).map((_, i) => (i === length - 1 ? last : first + i * step!));
    const series = copies.map(({ nodes = shared, values, spacing, name }) => ({
      nodes,
      values,
      name,
      grid: spacing && { ...spacing, nodes },
    }));
    return { nodes: shared, order, series, scalar, options, rows };
  };
}

/** `first` may hold the caller's arrays, so it is read at once; `own` gives one that does not. */
function curveSource(
  first: Solved,
  own: () => Solved,
  origin: number,
  isUnbounded: boolean,
): CurveSource & { seriesAt(x: number, order: number, series: number): number } {
  const estimate = (origin === first.record.nodes[0] ? 1 : 2) * overall(first.areas).errorEstimate;
  const warnings = warningsOf(first.areas, first.record);
  const ranges = first.record.series.map(({ nodes }) => [nodes[0], nodes[nodes.length - 1]]);
  const starts = first.areas.map(({ running }, s) =>
    running!.at(Math.max(ranges[s][0], Math.min(ranges[s][1], origin)), 0),
  );
  const known = new Map<number, Extent[]>();
  const extents = (order: number): Extent[] => {
    if (!known.has(order))
      known.set(
        order,
        own().areas.map(({ running }) => running!.extent(order)),
      );
    return known.get(order)!;
  };
  const seriesAt = (x: number, order: number, s: number): number => {
    if (Number.isNaN(x) || (!isUnbounded && (x < ranges[s][0] || x > ranges[s][1]))) return NaN;
    const value = own().areas[s].running!.at(x, order) - (order === 0 ? starts[s] : 0);
    if (Number.isFinite(value)) return value;
    throw new BrqError('OVERFLOW', `the result at x = ${x} is too large for a double; rescale x or y`);
  };
  return {
    seriesCount: starts.length,
    pieces: (s) => ({ breaks: own().record.series[s].nodes }),
    seriesAt,
    at(x, order, out): void {
      for (let s = 0; s < starts.length; s++) out[s] = seriesAt(x, order, s);
    },
    errorEstimate: (order) =>
      order === 0 ? estimate : extents(order).reduce((largest, { error }) => Math.max(largest, error), 0),
    warnings(order): BrqWarning[] {
      const poor = order > 0 ? extents(order).find(({ error, size }) => error > size / 10) : undefined;
      if (!poor) return warnings;
      const found = `the error of derivative ${order} may be ${roughly(poor.error)}, against a size of ${roughly(poor.size)}`;
      return [...warnings, { code: 'UNRESOLVED', message: `${found}; use differentiate on the samples` }];
    },
  };
}
