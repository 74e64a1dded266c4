import { BrqError, type Curve } from '@brq/core';
import { checkOptions, createCurve, lowerBound } from '@brq/core/internal';
import { solveBracketed } from '../outline/bracket.js';
import { type CurvePart, type CurveSeries, PART_OPTIONS, readCurve } from '../outline/curve-series.js';
import { Outline } from '../outline/outline.js';
import { turnsOf } from '../outline/turns.js';

/** The options of {@link inverse}. */
export type InverseOptions = CurvePart;

/** The error is worked out at about this many points. */
const CHECKS = 200;

/**
 * The inverse of a curve that only rises or only falls: a curve from its values to x.
 *
 * @remarks
 * The value of a flat stretch gives its start, and a value that a jump skips gives the jump's place, as a quantile does.
 * Wiggles that `extrema` leaves out are let pass.
 *
 * @throws {@link BrqError} `NOT_MONOTONE`, with the place where the curve turns.
 * @example
 * inverse(approximate(Math.exp, [0, 1]))(2); // 0.693…
 */
export function inverse(curve: Curve<number> | Curve<Float64Array>, options: InverseOptions = {}): Curve {
  checkOptions(options, PART_OPTIONS, 'inverse');
  const series = readCurve(curve, options, 'inverse');
  const outline = new Outline(series);
  const { x, links } = outline;
  const last = x.length - 1;
  const sign = checkMonotone(outline);
  // Rising, and without the wiggles that were let pass. The ends are the curve's own, so that they can be asked for.
  const heights = Float64Array.from(outline.values, (value) => sign * value);
  const [bottom, top] = [0, last].map((i) => sign * endValue(outline, i));
  heights[0] = bottom;
  for (let i = 1; i <= last; i++)
    heights[i] = i === last ? top : Math.min(top, Math.max(heights[i - 1], heights[i]));

  const solve = (value: number): number => {
    const height = Math.max(bottom, Math.min(top, sign * value));
    let i = lowerBound(heights, height);
    while (
      i > 0 &&
      height - heights[i - 1] <= outline.rounding[i - 1] &&
      heights[i] - heights[i - 1] <= outline.rounding[i]
    )
      i--;
    if (i === 0 || links[i] === 'jump') return x[i];
    if (links[i] === 'gap') return height < heights[i] ? NaN : x[i];
    const miss = (place: number): number => sign * series.at(place) - height;
    return solveBracketed(miss, x[i - 1], x[i], heights[i - 1] - height, Math.max(0, heights[i] - height));
  };
  const at = (value: number, order: number): number => {
    const place = solve(value);
    if (order === 0 || Number.isNaN(place)) return place;
    const i = lowerBound(heights, sign * value);
    return links[i] === 'jump' ? 0 : inverseDerivative(series, place, order);
  };
  const errorEstimate = (order: number): number => {
    const shift = curve.errorEstimate + 4 * Number.EPSILON * Math.max(-bottom, top);
    let error = order === 0 ? Number.EPSILON * Math.max(-x[0], x[last]) : 0;
    for (let k = 0; k <= CHECKS; k++) {
      const place = k === CHECKS ? x[last] : x[0] + ((x[last] - x[0]) * k) / CHECKS;
      const value = series.at(place);
      if (Number.isNaN(value)) continue;
      const [low, high] = [value - shift, value + shift].map((near) => at(near, order));
      // An error e in a derivative of the curve shows in the inverse's as e / slope^(order + 1).
      const own =
        order === 0
          ? 0
          : curve.derivative(order).errorEstimate / Math.abs(series.at(place, 1)) ** (order + 1);
      error = Math.max(error, (Math.abs(high - low) || 0) + (own || 0));
    }
    return error;
  };
  const source = {
    seriesCount: 1,
    at: (value: number, order: number, out: Float64Array) => void (out[0] = at(value, order)),
    pieces: () => ({ breaks: heights.map((height) => sign * height) }),
    errorEstimate,
    warnings: () => curve.warnings,
  };
  const range = sign > 0 ? ([bottom, top] as const) : ([0 - top, 0 - bottom] as const);
  return createCurve(source, { title: 'Inverse', range, scalar: true }) as Curve;
}

/** The value at the first or last point: the curve's own, unless that lies beyond a jump. */
function endValue(outline: Outline, point: number): number {
  const value = outline.series.at(outline.x[point]);
  return outline.isNegligible(value - outline.values[point], point) ? value : outline.values[point];
}

/** 1 for a rising curve, and −1 for a falling one. */
function checkMonotone(outline: Outline): number {
  const { x, values } = outline;
  const last = x.length - 1;
  const [turn] = turnsOf(outline, [0, last]);
  if (turn) {
    const cause = `the curve has a ${turn.isMaximum ? 'maximum' : 'minimum'} at x = ${x[turn.point]}, so it has no inverse`;
    const cure =
      "give an interval that ends there, use roots with a level, or for monotone samples interpolate with method: 'monotone'";
    throw new BrqError('NOT_MONOTONE', `${cause}; ${cure}`);
  }
  if (last > 0 && !outline.isNegligible(values[last] - values[0], 0))
    return Math.sign(values[last] - values[0]);
  throw new BrqError(
    'NOT_MONOTONE',
    'the curve is constant, so it has no inverse; give one that rises or falls',
  );
}

/** By Lagrange's inversion: the nth derivative is (n − 1)! times the coefficient of hⁿ⁻¹ in (h / (f(x + h) − f(x)))ⁿ. */
function inverseDerivative(series: CurveSeries, x: number, order: number): number {
  const taylor: number[] = [];
  let factorial = 1;
  for (let k = 1; k <= order; k++) taylor.push(series.at(x, k) / (factorial *= k));
  // The power −n of that series, by Miller's recurrence.
  const power = [taylor[0] ** -order];
  for (let m = 1; m < order; m++) {
    let sum = 0;
    for (let k = 1; k <= m; k++) sum += (k * (1 - order) - m) * taylor[k] * power[m - k];
    power.push(sum / (m * taylor[0]));
  }
  return (power[order - 1] * factorial) / order;
}
