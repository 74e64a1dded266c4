import type { Accuracy } from '@brq/core';
import { checkFlag, checkOptions, lowerBound, restoreOrder, withSummary } from '@brq/core/internal';
import {
  fold,
  overall,
  readRecord,
  RECORD_OPTIONS,
  type RecordSeries,
  type SampleRecord,
} from '@brq/interp/internal';
import { differentiateSeries, type Slopes, warningsOf } from './driver.js';
import { type DifferenceMethod, type DifferenceOptions, OPTION_NAMES, readOrder } from './plan.js';
import { readPoints } from './points.js';
import { differentiateSmoothed } from './smoothed.js';

/** The options of {@link differentiate}. None is needed. */
export interface DifferentiateOptions extends DifferenceOptions {
  /** The points of the range at which to give the derivative. By default x. */
  readonly at?: ArrayLike<number>;
  /** Differentiates the curve of `smooth(x, y)`, for noisy or rounded samples. x may then repeat, and `order` is at most 4. */
  readonly smooth?: boolean;
  /** y repeats in x with this period. The closing sample may be there or not, and `at` may be any points. */
  readonly period?: number;
  /** `'drop'` leaves out samples whose x or y is NaN or null, and gives the derivative of the rest at their x. */
  readonly missing?: 'drop';
  /** For different values at one x, which by default are refused: `'mean'` averages them, and `'step'` reads a pair as a jump. */
  readonly duplicates?: 'mean' | 'step';
}

/** The result of {@link differentiate}. */
export interface Derivative<Values extends Float64Array | Float64Array[] = Float64Array> extends Accuracy {
  /** In the order of x, or of `at`: one array for one series, and one for each of several. */
  readonly values: Values;
  /** The degree used. Each series gets its own, and this is the highest. */
  readonly d: number;
  /** The method that ran; with several series, that of the largest estimate. */
  readonly method: DifferenceMethod;
}

/**
 * A derivative of samples, on any nodes in any order, in O(n).
 *
 * @remarks
 * Caveat: it smooths only if asked to. Errors in the samples grow by about 1 / spacing^order, as `errorEstimate` shows.
 *
 * @param y - One series as long as `x`, or an array of such series.
 * @example
 * differentiate([0, 1, 3, 4, 7], [0, 1, 27, 64, 343], { order: 2 }).values; // 0, 6, 18, 24, 42
 */
export function differentiate(
  x: ArrayLike<number>,
  y: ArrayLike<number | null>,
  options?: DifferentiateOptions,
): Derivative;
/** The derivatives of several series on the same nodes. Each gets its own method and degree, and an array in `values`. */
export function differentiate(
  x: ArrayLike<number>,
  y: ArrayLike<ArrayLike<number | null>>,
  options?: DifferentiateOptions,
): Derivative<Float64Array[]>;
export function differentiate(
  x: ArrayLike<number>,
  y: unknown,
  options: DifferentiateOptions = {},
): Derivative<Float64Array | Float64Array[]> {
  checkOptions(options, [...OPTION_NAMES, ...RECORD_OPTIONS, 'at', 'smooth'], 'differentiate');
  const order = readOrder(options);
  if (checkFlag(options.smooth, 'smooth') || options.method === 'smooth')
    return withSummary(differentiateSmoothed(x, y, options, order), 'Derivative');
  const record = readRecord(x, y, options, order + 1, `a derivative of order ${order}`);
  const { nodes, rows } = record;
  const range =
    record.options.period === undefined ? ([nodes[0], nodes[nodes.length - 1]] as const) : undefined;
  const points = options.at === undefined ? undefined : readPoints(options.at, range);
  const outcomes = record.series.map((series): Slopes => {
    const run = (at?: Float64Array): Slopes => differentiateSeries(record, series, options, order, at);
    if (rows) return atUntidyPoints(points ?? rows, series, record, run);
    const own = run(points);
    return points ? own : { ...own, values: restoreOrder(own.values, record.order) };
  });

  const values = outcomes.map((own) => own.values);
  const { errorEstimate, d, method } = overall(outcomes);
  const warnings = warningsOf(outcomes, record, order);
  return withSummary(
    { values: record.scalar ? values[0] : values, errorEstimate, warnings, d, method },
    'Derivative',
  );
}

/** The derivative at points that may repeat, be NaN, or lie beyond the samples that a series has. */
function atUntidyPoints(
  given: Float64Array,
  { nodes, grid }: RecordSeries,
  { options: { period } }: SampleRecord,
  run: (points?: Float64Array) => Slopes,
): Slopes {
  const points = given.map((x) => {
    if (period !== undefined) return Number.isNaN(x) ? x : fold(x, nodes[0], period);
    return x >= nodes[0] && x <= nodes[nodes.length - 1] ? x : NaN;
  });
  const defined = points.filter((x) => !Number.isNaN(x));
  const places = defined.map((x) => lowerBound(nodes, x));
  const areNodes = grid !== undefined && defined.every((x, k) => nodes[places[k]] === x);
  const slopes = run(areNodes ? undefined : defined);
  let next = 0;
  const values = points.map((x) => (Number.isNaN(x) ? x : slopes.values[areNodes ? places[next++] : next++]));
  return { ...slopes, values };
}
