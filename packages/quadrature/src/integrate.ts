import { type Accuracy, BrqError } from '@brq/core';
import {
  admitPoint,
  checkInterval,
  checkOptions,
  isArrayLike,
  type SeriesInput,
  withSummary,
} from '@brq/core/internal';
import { type SampleView, viewSamples, overall } from '@brq/interp/internal';
import { integrateSeries, type Outcome, warningsOf } from './driver.js';
import { OPTION_NAMES, type QuadratureMethod, type QuadratureOptions, readRequest } from './plan.js';
import { directionOf, primitiveAt, refuseRichardson } from './range.js';

export interface IntegrateOptions extends QuadratureOptions {
  /** `[from, to]`: any two points of the range, in either order. By default the whole range. */
  readonly interval?: ArrayLike<number>;
}

export interface Integral<Value extends number | Float64Array = number> extends Accuracy {
  /** A number for one series, and an entry for each of several. */
  readonly value: Value;
  /** The degree used. Each series gets its own, and this is the highest. */
  readonly d: number;
  readonly method: QuadratureMethod;
}

/**
 * The integral of samples, on any nodes, in O(n) by default.
 *
 * @remarks
 * Descending x gives the signed integral. For x in any other order it runs from the lowest to the highest.
 *
 * @param y - One series as long as `x`, or an array of such series.
 * @example
 * integrate([1, 2, 3, 4], [1, 8, 27, 64]).value; // 63.75
 */
export function integrate(x: ArrayLike<number>, y: ArrayLike<number>, options?: IntegrateOptions): Integral;
export function integrate(
  x: ArrayLike<number>,
  y: ArrayLike<ArrayLike<number>>,
  options?: IntegrateOptions,
): Integral<Float64Array>;
export function integrate(
  x: ArrayLike<number>,
  y: SeriesInput,
  options: IntegrateOptions = {},
): Integral<number | Float64Array> {
  checkOptions(options, [...OPTION_NAMES, 'interval'], 'integrate');
  const samples = viewSamples(x, y, 2, 'integrate');
  const request = readRequest(options, samples);
  const limits = options.interval === undefined ? undefined : readLimits(options.interval, samples);
  if (limits) refuseRichardson(request);
  const outcomes = samples.series.map((values) =>
    integrateSeries(samples, values, request, limits !== undefined),
  );

  const direction = directionOf(samples);
  const valueOf = ({ value, primitive }: Outcome): number => {
    if (!limits) return direction * value + 0;
    const [from, to] = limits.map((limit) => primitiveAt(primitive!, samples.nodes, limit, 0));
    return to - from;
  };
  const values = Float64Array.from(outcomes, valueOf);
  const { d, errorEstimate, method } = overall(outcomes);
  const value = samples.scalar ? values[0] : values;
  const warnings = warningsOf(outcomes, samples);
  return withSummary(
    { value, errorEstimate: (limits ? 2 : 1) * errorEstimate, warnings, d, method },
    'Integral',
  );
}

function readLimits(interval: unknown, { nodes }: SampleView): number[] {
  const empty = isArrayLike(interval) && interval.length === 2 && interval[0] === interval[1];
  const limits = empty ? Array.from(interval) : checkInterval(interval, 'interval', true);
  const range = [nodes[0], nodes[nodes.length - 1]] as const;
  try {
    return limits.map((limit, k) => admitPoint(limit, `interval[${k}]`, { range, extrapolate: false }));
  } catch (error) {
    if (!(error instanceof BrqError && error.code === 'OUT_OF_RANGE')) throw error;
    const found = `interval = [${limits.join(', ')}] leaves the range [${range.join(', ')}]`;
    throw new BrqError(
      'OUT_OF_RANGE',
      `${found}; stay inside it, or use antiderivative with extrapolate: true`,
    );
  }
}
