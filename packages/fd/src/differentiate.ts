import { type Accuracy, BrqError } from '@brq/core';
import {
  admitPoints,
  checkAllFinite,
  checkOptions,
  restoreOrder,
  type SeriesInput,
  viewVector,
  withSummary,
} from '@brq/core/internal';
import { overall, viewSamples } from '@brq/interp/internal';
import { differentiateSeries, warningsOf } from './driver.js';
import {
  type DifferenceMethod,
  type DifferenceOptions,
  OPTION_NAMES,
  readOrder,
  readRequest,
} from './plan.js';

export interface DifferentiateOptions extends DifferenceOptions {
  /** The points of the range at which to give the derivative. By default x. */
  readonly at?: ArrayLike<number>;
}

export interface Derivative<Values extends Float64Array | Float64Array[] = Float64Array> extends Accuracy {
  /** In the order of x, or of `at`: one array for one series, and one for each of several. */
  readonly values: Values;
  /** The degree used. Each series gets its own, and this is the highest. */
  readonly d: number;
  readonly method: DifferenceMethod;
}

/**
 * A derivative of samples, on any nodes in any order, in O(n).
 *
 * @remarks
 * Caveat: it does not smooth. Errors in the samples grow by about 1 / spacing^order, as `errorEstimate` shows.
 *
 * @param y - One series as long as `x`, or an array of such series.
 * @example
 * differentiate([0, 1, 3, 4, 7], [0, 1, 27, 64, 343], { order: 2 }).values; // 0, 6, 18, 24, 42
 */
export function differentiate(
  x: ArrayLike<number>,
  y: ArrayLike<number>,
  options?: DifferentiateOptions,
): Derivative;
export function differentiate(
  x: ArrayLike<number>,
  y: ArrayLike<ArrayLike<number>>,
  options?: DifferentiateOptions,
): Derivative<Float64Array[]>;
export function differentiate(
  x: ArrayLike<number>,
  y: SeriesInput,
  options: DifferentiateOptions = {},
): Derivative<Float64Array | Float64Array[]> {
  checkOptions(options, [...OPTION_NAMES, 'at'], 'differentiate');
  const order = readOrder(options);
  const samples = viewSamples(x, y, order + 1, `a derivative of order ${order}`);
  const request = readRequest(options, samples);
  const points = options.at === undefined ? undefined : readPoints(options.at, samples.nodes);
  const outcomes = samples.series.map((values) => differentiateSeries(samples, values, request, points));

  const values = outcomes.map((own) => (points ? own.values : restoreOrder(own.values, samples.order)));
  const { errorEstimate, d, method } = overall(outcomes);
  const result = {
    values: samples.scalar ? values[0] : values,
    errorEstimate,
    warnings: warningsOf(outcomes, samples, order),
    d,
    method,
  };
  return withSummary(result, 'Derivative');
}

function readPoints(at: unknown, nodes: Float64Array): Float64Array {
  const range = [nodes[0], nodes[nodes.length - 1]] as const;
  const points = viewVector(at, 'at');
  checkAllFinite(points, 'at');
  try {
    return admitPoints(points, { range, extrapolate: false });
  } catch {
    const i = points.findIndex((point) => point < range[0] || point > range[1]);
    throw new BrqError(
      'OUT_OF_RANGE',
      `at[${i}] = ${points[i]} is outside the range [${range.join(', ')}]; stay inside it`,
    );
  }
}
