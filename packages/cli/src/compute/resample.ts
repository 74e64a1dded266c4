import { BrqError } from '@brq/core';
import {
  allFinite,
  checkLimit,
  checkOptions,
  checkProgress,
  MAX_ENTRIES,
  readVector,
} from '@brq/core/internal';
import { curveNear, type CurveOptions, curveThrough, valuesWithin } from './curve.js';
import { gridByCount, gridByStep } from './grid.js';
import { MAX_ROWS } from '../read/options.js';
import { accuracyOf, checkEnoughSamples, mapColumns, shortRange, type WorkOptions } from './samples.js';
import type { Axis, ResultColumn, Table } from '../table.js';
import { axisFormatter } from '../time.js';

/** Give exactly one of `count`, `step` and `at`. */
export interface ResampleOptions extends WorkOptions {
  /** Equally spaced points, both ends included. */
  readonly count?: number;
  /** The spacing from the first x on: a number, or for dates a duration such as '15min'. */
  readonly step?: number | string;
  /** Points on the scale of `table.x.values`. */
  readonly at?: ArrayLike<number>;
  /** The limit on the result's rows, which scales that on its cells too. By default 5,000,000. */
  readonly maxRows?: number;
}

export type PointOptions = Omit<ResampleOptions, keyof WorkOptions>;

/** Moves a point that misses the range by rounding onto its end. */
function admit(axis: Axis, points: Float64Array): Float64Array {
  const [a, b] = [axis.values[0], axis.values[axis.values.length - 1]];
  const slack = 4 * Number.EPSILON * Math.max(Math.abs(a), Math.abs(b));
  const outside = points.find((point) => point < a - slack || point > b + slack);
  if (outside === undefined) return points.map((point) => Math.min(b, Math.max(a, point)));
  const values = Float64Array.of(outside, a, b);
  const [point, from, to] = Array.from(values, axisFormatter({ values, time: axis.time }));
  throw new BrqError(
    'OUT_OF_RANGE',
    `${point} is outside the table's range, ${from} to ${to}; remove it from --at`,
  );
}

/**
 * Interpolates each column of a table from {@link readTable} onto new points. Nothing is extrapolated:
 * beyond a column's first and last value the result is NaN, with a warning.
 *
 * @throws {@link BrqError} `OUT_OF_RANGE` for a point of `at` outside the table, `LIMIT_EXCEEDED` past `maxRows`.
 * @example
 * resampleTable(readTable('x,y\n0,0\n1,1\n2,4'), { step: 0.5, d: 2 }).y[0].values; // 0, 0.25, 1, 2.25, 4
 */
export function resampleTable(table: Table, options: ResampleOptions): Table<ResultColumn> {
  checkOptions(options, ['count', 'step', 'at', 'd', 'maxRows', 'onProgress'], 'resampleTable');
  checkProgress(options.onProgress);
  const { count, step, at } = options;
  if ([count, step, at].filter((given) => given !== undefined).length !== 1) {
    throw new BrqError('INVALID_OPTION', 'give exactly one of count, step and at');
  }
  return resampleWith(table, { ...options, at: at === undefined ? at : readVector(at, 'at') });
}

function choosePoints(
  axis: Axis,
  { count, step, at, period, maxRows = MAX_ROWS }: PointOptions & CurveOptions,
): Float64Array {
  if (count !== undefined) return gridByCount(axis, count, maxRows);
  if (step !== undefined) return gridByStep(axis, step, maxRows);
  if (at === undefined) return axis.values;
  return period === undefined ? admit(axis, Float64Array.from(at)) : Float64Array.from(at);
}

/** Each column's curve at the points that the options give, or else at the table's own. */
export function resampleWith(table: Table, options: PointOptions & CurveOptions): Table<ResultColumn> {
  checkEnoughSamples(table.x.values.length, table.x.name);
  const points = choosePoints(table.x, options);
  const mostCells = MAX_ENTRIES * Math.max(1, (options.maxRows ?? MAX_ROWS) / MAX_ROWS);
  checkLimit(points.length * table.y.length, 'cells', mostCells, '--max-rows');

  const y = mapColumns(table, options, (samples): ResultColumn => {
    const smoothed = options.smooth ? curveNear(table.x, samples, options) : undefined;
    const curve = smoothed ?? curveThrough(table.x, samples, options);
    const range = options.period === undefined ? curve.range : ([-Infinity, Infinity] as const);
    const values = valuesWithin(range, points, (inside) => curve.evaluate(inside));
    const isShort = options.period === undefined && !allFinite(values);
    const short = isShort ? shortRange(table, samples.x, 'its cells beyond them are left empty') : [];
    const column = { ...accuracyOf(samples.column.name, curve, short), values };
    if (!smoothed) return column;
    const standardError = valuesWithin(range, points, (inside) =>
      inside.map((x) => smoothed.standardError(x)),
    );
    return { ...column, noise: smoothed.noise, standardError };
  });
  return { ...table, x: { ...table.x, values: points }, y };
}
