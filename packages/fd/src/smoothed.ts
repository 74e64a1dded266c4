// `differentiate` with `smooth: true`.
import { BrqError } from '@brq/core';
import { firstGiven, viewSeries, viewVector } from '@brq/core/internal';
import { smooth } from '@brq/interp';
import { extentOf, fold, readRecordOptions, shortSeries } from '@brq/interp/internal';
import type { Derivative, DifferentiateOptions } from './differentiate.js';
import { RULE_OPTIONS } from './plan.js';
import { readPoints } from './points.js';

/** The smoothed curve is a quintic spline, whose fifth derivative jumps at every knot. */
const DEGREE = 5;

export function differentiateSmoothed(
  x: ArrayLike<number>,
  y: unknown,
  options: DifferentiateOptions,
  order: number,
): Derivative<Float64Array | Float64Array[]> {
  checkSmoothing(options, order);
  const { missing, period } = readRecordOptions(options);
  const rows = viewVector(x, 'x', missing !== undefined);
  const { series, scalar } = viewSeries(y, rows.length, 'y', missing !== undefined);
  // A copy on each side lets the ends of a period see each other.
  const shifts = period === undefined ? [0] : [0, -period, period];
  const repeat = (values: Float64Array, step: number): Float64Array => {
    const copies = new Float64Array(shifts.length * values.length);
    shifts.forEach((shift, k) =>
      copies.set(
        values.map((value) => value + step * shift),
        k * values.length,
      ),
    );
    return copies;
  };
  const copies = series.map((values) => repeat(values, 0));
  const curve = (
    scalar ? smooth(repeat(rows, 1), copies[0], { missing }) : smooth(repeat(rows, 1), copies, { missing })
  ).derivative(order);

  const [a, b] = curve.range;
  const given =
    options.at === undefined ? rows : readPoints(options.at, period === undefined ? curve.range : undefined);
  const points =
    period === undefined
      ? given
      : given.map((point) => (Number.isNaN(point) ? point : fold(point, a + period, period)));
  const isInside = (point: number): boolean => point >= a && point <= b;
  const values = curve.evaluate(points.map((point) => (isInside(point) ? point : a)));
  for (const own of values instanceof Float64Array ? [values] : values)
    points.forEach((point, i) => isInside(point) || (own[i] = NaN));
  const short = shortSeries(
    [{ nodes: Float64Array.of(a, b) }],
    extentOf(rows),
    scalar,
    'its derivative is NaN beyond them',
  );
  const warnings = short && period === undefined ? [...curve.warnings, short] : curve.warnings;
  return { values, errorEstimate: curve.errorEstimate, warnings, d: DEGREE, method: 'smooth' };
}

function checkSmoothing(options: DifferentiateOptions, order: number): void {
  const { method = 'auto', d = 'auto', duplicates, smooth: isAsked = true } = options;
  const clashes = {
    method: method === 'auto' || (method === 'smooth' && isAsked) ? undefined : method,
    d: d === 'auto' ? undefined : d,
    "duplicates: 'step'": duplicates === 'step' ? duplicates : undefined,
  };
  const stray = firstGiven(clashes, Object.keys(clashes)) ?? firstGiven(options, RULE_OPTIONS);
  if (stray) throw new BrqError('INVALID_OPTION', `smooth has no use for ${stray}; leave one of them out`);
  if (order < DEGREE) return;
  throw new BrqError(
    'INVALID_ORDER',
    `smoothed samples have derivatives up to order ${DEGREE - 1}, got ${order}; lower order`,
  );
}
