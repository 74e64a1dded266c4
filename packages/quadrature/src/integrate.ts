import { type Accuracy, BrqError } from '@brq/core';
import { admitPoint, checkInterval, checkOptions, isArrayLike, withSummary } from '@brq/core/internal';
import { overall, readRecord, RECORD_OPTIONS, type SampleRecord } from '@brq/interp/internal';
import { integrateRecord, warningsOf } from './driver.js';
import type { Area } from './outcome.js';
import { type IntegrandOptions, OPTION_NAMES, type QuadratureMethod } from './plan.js';
import { directionOf } from './range.js';

/** The options of {@link integrate}. None is needed. */
export interface IntegrateOptions extends IntegrandOptions {
  /** `[from, to]`: any two points of the range, in either order. By default the whole range. With a `period`, any two. */
  readonly interval?: ArrayLike<number>;
}

/** The result of {@link integrate}. */
export interface Integral<Value extends number | Float64Array = number> extends Accuracy {
  /** A number for one series, and an entry for each of several. */
  readonly value: Value;
  /** The degree used. Each series gets its own, and this is the highest. */
  readonly d: number;
  /** The method that ran; with several series, that of the largest estimate. */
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
export function integrate(
  x: ArrayLike<number>,
  y: ArrayLike<number | null>,
  options?: IntegrateOptions,
): Integral;
/** The integrals of several series on the same nodes. Each gets its own method and degree, and an entry in `value`. */
export function integrate(
  x: ArrayLike<number>,
  y: ArrayLike<ArrayLike<number | null>>,
  options?: IntegrateOptions,
): Integral<Float64Array>;
export function integrate(
  x: ArrayLike<number>,
  y: unknown,
  options: IntegrateOptions = {},
): Integral<number | Float64Array> {
  checkOptions(options, [...OPTION_NAMES, ...RECORD_OPTIONS, 'interval'], 'integrate');
  if (typeof x === 'function') {
    const cure = 'for a function, a curve or a solution, use integrateFunction(f, [a, b])';
    throw new BrqError('NOT_AN_ARRAY', `x must be an array of numbers, got a function; ${cure}`);
  }
  const record = readRecord(x, y, options, 2, 'integrate');
  const limits = options.interval === undefined ? undefined : readLimits(options.interval, record);
  const areas = integrateRecord(record, options, limits !== undefined);

  const { period } = record.options;
  const valueOf = ({ value, running }: Area, s: number): number => {
    if (!limits) return directionOf(record) * value + 0;
    const { nodes } = record.series[s];
    const inRange = (limit: number): number => Math.max(nodes[0], Math.min(nodes[nodes.length - 1], limit));
    const ends = period === undefined ? limits.map(inRange) : limits;
    if (ends[0] === ends[1] && limits[0] !== limits[1]) return NaN;
    const [from, to] = ends.map((end) => running!.at(end, 0));
    return to - from;
  };
  const values = Float64Array.from(areas, valueOf);
  const { d, errorEstimate, method } = overall(areas);
  const periods = limits && period !== undefined ? Math.floor(Math.abs(limits[1] - limits[0]) / period) : 0;
  return withSummary(
    {
      value: record.scalar ? values[0] : values,
      errorEstimate: (limits ? 2 + periods : 1) * errorEstimate,
      warnings: warningsOf(areas, record),
      d,
      method,
    },
    'Integral',
  );
}

function readLimits(interval: unknown, { nodes, options }: SampleRecord): number[] {
  const empty = isArrayLike(interval) && interval.length === 2 && interval[0] === interval[1];
  const limits = empty ? Array.from(interval) : checkInterval(interval, 'interval', true);
  const extrapolate = options.period !== undefined;
  const range = [nodes[0], nodes[nodes.length - 1]] as const;
  try {
    return limits.map((limit, k) => admitPoint(limit, `interval[${k}]`, { range, extrapolate }));
  } catch (error) {
    if (!(error instanceof BrqError && error.code === 'OUT_OF_RANGE')) throw error;
    const found = `interval = [${limits.join(', ')}] leaves the range [${range.join(', ')}]`;
    throw new BrqError(
      'OUT_OF_RANGE',
      `${found}; stay inside it, or use antiderivative with extrapolate: true`,
    );
  }
}
