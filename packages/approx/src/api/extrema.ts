import { BrqError, type Curve } from '@brq/core';
import { checkOptions } from '@brq/core/internal';
import { type CurvePart, PART_OPTIONS, readCurve } from '../outline/curve-series.js';
import { Outline, partsOf } from '../outline/outline.js';
import { middleOfPlateau, turnsOf } from '../outline/turns.js';

/** The options of {@link extrema}. */
export type ExtremaOptions = CurvePart;

/** A point of a curve. */
export interface Extremum {
  /** Its place. */
  readonly x: number;
  /** The curve's value; beside a jump, the limit from the side on which it is extreme. */
  readonly value: number;
}

/** What {@link extrema} finds in a curve's range, or in the `interval`. */
export interface Extrema {
  /** The lowest point, which may be an end. */
  readonly minimum: Extremum;
  /** The highest point, which may be an end. */
  readonly maximum: Extremum;
  /** The local minima inside the range, by ascending x. */
  readonly minima: Extremum[];
  /** The local maxima inside the range, by ascending x. */
  readonly maxima: Extremum[];
}

/**
 * The peaks and troughs of a curve, and its highest and lowest point. The cost is linear in the number of its pieces.
 *
 * @remarks
 * A flat top comes once, by its middle. A wiggle within `errorEstimate`, and within a millionth of the curve's
 * spread, is left out. Noise in samples makes true peaks in their interpolant, so `smooth` them first. A peak of a
 * smoothed curve must stand out by four standard errors, in its values or in its slopes.
 *
 * @throws {@link BrqError} `INVALID_OPTION` for several series without `series`, `OUT_OF_RANGE` for an `interval` past the curve.
 * @example
 * extrema(approximate(Math.sin, [0, 7])).maximum; // { x: 1.570…, value: 1 }
 */
export function extrema(curve: Curve<number> | Curve<Float64Array>, options: ExtremaOptions = {}): Extrema {
  checkOptions(options, PART_OPTIONS, 'extrema');
  const outline = new Outline(readCurve(curve, options, 'extrema'));
  const { x, values, rounding } = outline;
  if (x.length === 0)
    throw new BrqError('EMPTY_INPUT', 'the curve has values only at single points; raise its maxGap');
  const turns = partsOf(outline, ['gap']).flatMap((part) => turnsOf(outline, part));
  const inner = (isMaximum: boolean): Extremum[] =>
    turns.flatMap((turn) =>
      turn.isMaximum === isMaximum
        ? [{ x: middleOfPlateau(outline, turn.point), value: values[turn.point] }]
        : [],
    );
  const overall = (sign: number, candidates: Extremum[]): Extremum => {
    const best = values.reduce((most, value, i) => (sign * value > sign * values[most] ? i : most), 0);
    // Of peaks that are equal to rounding, the first.
    const peak = candidates.find(({ value }) => Math.abs(value - values[best]) <= rounding[best]);
    return peak ?? { x: x[best], value: values[best] };
  };
  const [minima, maxima] = [inner(false), inner(true)];
  return { minimum: overall(-1, minima), maximum: overall(1, maxima), minima, maxima };
}
