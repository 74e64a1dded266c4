import { BrqError } from '@brq/core';
import {
  type Interpolant,
  interpolate,
  type InterpolationMethod,
  smooth,
  type SmoothedCurve,
} from '@brq/interp';
import type { Axis } from '../table.js';
import { parseStep, TIME_UNITS, type TimeUnit } from '../time.js';
import type { ColumnSamples, WorkOptions } from './samples.js';

/** What the flags say of a column's curve. */
export interface CurveOptions extends WorkOptions {
  readonly method?: InterpolationMethod | 'auto';
  readonly bounds?: readonly [number, number];
  readonly wrap?: number;
  /** Lengths along x: numbers, or for dates durations such as '24h'. */
  readonly period?: number | string;
  readonly maxGap?: number | string;
  /** Whether the curve passes near the samples, and not through them. */
  readonly smooth?: boolean;
  readonly robust?: boolean;
  readonly strength?: number;
  /** The unit in which dates are counted, by default milliseconds. */
  readonly unit?: TimeUnit;
}

/** Dates are counted in the chosen unit, so that values, estimates and warnings all come in it. */
export function inUnit({ time }: Axis, x: Float64Array, unit: TimeUnit = 'ms'): Float64Array {
  return time && unit !== 'ms' ? x.map((milliseconds) => milliseconds / TIME_UNITS[unit]) : x;
}

function readLength(
  { time }: Axis,
  length: number | string | undefined,
  flag: string,
  unit: TimeUnit = 'ms',
): number | undefined {
  if (length === undefined) return undefined;
  const { size, kind } = parseStep(length, flag);
  if (kind === (time ? 'duration' : 'number')) return time ? size / TIME_UNITS[unit] : size;
  const cure = time
    ? `dates, so ${flag} needs a unit of fixed length, as in 15min or 365.25d`
    : `plain numbers, so ${flag} takes no unit`;
  throw new BrqError('INVALID_OPTION', `x holds ${cure}`);
}

/** The options that an interpolant, an integral and a derivative share. An x that stands twice is a jump. */
export function sharedOptions(
  axis: Axis,
  x: Float64Array,
  { d, period, unit }: CurveOptions,
): { d?: number | 'auto'; period?: number; duplicates?: 'step' } {
  let i = 1;
  while (i < x.length && x[i] !== x[i - 1]) i++;
  return {
    d,
    period: readLength(axis, period, '--period', unit),
    duplicates: i < x.length ? 'step' : undefined,
  };
}

export function curveThrough(
  axis: Axis,
  { x, y }: ColumnSamples,
  options: CurveOptions,
): Interpolant<number> {
  const { method, bounds, wrap, unit } = options;
  const maxGap = readLength(axis, options.maxGap, '--max-gap', unit);
  return interpolate(inUnit(axis, x, unit), y, {
    ...sharedOptions(axis, x, options),
    method,
    bounds,
    wrap,
    maxGap,
  });
}

export function curveNear(
  axis: Axis,
  { x, y }: ColumnSamples,
  { robust, strength, unit }: CurveOptions,
): SmoothedCurve<number> {
  return smooth(inUnit(axis, x, unit), y, { robust, strength });
}

/** The values at points, and NaN at those outside the curve's range. */
export function valuesWithin(
  [a, b]: readonly [number, number],
  points: Float64Array,
  evaluate: (inside: Float64Array) => Float64Array,
): Float64Array {
  let i = 0;
  while (i < points.length && points[i] >= a && points[i] <= b) i++;
  if (i === points.length) return evaluate(points);
  const values = evaluate(points.map((point) => Math.min(b, Math.max(a, point))));
  return values.map((value, k) => (points[k] < a || points[k] > b ? NaN : value));
}
