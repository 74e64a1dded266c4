import { BrqError } from '@brq/core';
import { checkChoice, checkPositive, describe, firstGiven, isArrayLike } from '@brq/core/internal';
import type { Bounds } from '../local/fit.js';
import { PIECEWISE_METHODS, type PieceSettings, type PiecewiseMethod } from '../pieces/fit.js';
import { readRowOptions, type RowOptions, type Table } from '../samples/table.js';

/** The kinds of curve through samples. */
export type InterpolationMethod = 'rational' | 'local' | 'monotone' | 'linear' | 'previous' | 'trigonometric';

/** What is known of the curve, beyond its samples. */
export interface ShapeOptions extends RowOptions {
  /**
   * `'auto'`, the default, takes the `'rational'` curve where the data show it to be no worse, and otherwise
   * the `'local'` one. `'monotone'` is local, and never leaves the two values of a cell. `'linear'` joins the
   * samples by straight lines, and `'previous'` holds each until the next. With a `period`, `'auto'` takes
   * the `'trigonometric'` curve in place of the rational one.
   */
  readonly method?: InterpolationMethod | 'auto';
  /** `[low, high]`, which the curve never leaves. Either may be infinite. A rational curve that you ask for is cut off there. */
  readonly bounds?: ArrayLike<number>;
  /** y is an angle of this period, such as 360. Steps go the shorter way round, and values come back in [0, wrap). */
  readonly wrap?: number;
  /** y repeats in x with this period. The closing sample may be there or not, and any x can be asked for. */
  readonly period?: number;
  /** Between samples further apart than this, the value is NaN. */
  readonly maxGap?: number;
}

export const SHAPE_OPTIONS = ['method', 'bounds', 'wrap', 'period', 'maxGap', 'missing', 'duplicates'];

/** The options, checked. */
export interface Shape extends PieceSettings {
  readonly method: 'auto' | 'rational' | PiecewiseMethod;
}

/** The options that only the rational curve has, and so ask for it. */
const RATIONAL_OPTIONS = ['d', 'weights', 'poles', 'form'];

export function readShape(options: ShapeOptions): Shape {
  const named = checkChoice(options.method ?? 'auto', 'method', ['auto', 'rational', ...PIECEWISE_METHODS]);
  const implied = firstGiven(options, RATIONAL_OPTIONS);
  if (implied && named !== 'auto' && named !== 'rational') {
    throw new BrqError(
      'INVALID_OPTION',
      `method "${named}" has no use for ${implied}; leave one of them out`,
    );
  }
  const method = implied ? 'rational' : named;
  const [wrap, period] = (['wrap', 'period'] as const).map((name) =>
    options[name] === undefined ? undefined : checkPositive(options[name], name),
  );
  const { maxGap: gap = Infinity } = options;
  const maxGap = gap === Infinity ? undefined : checkPositive(gap, 'maxGap');
  const bounds = options.bounds === undefined ? undefined : readBounds(options.bounds);
  if (method === 'rational' && period !== undefined) {
    const cure = `leave out ${implied ?? 'method'}, and smooth periodic data get a trigonometric curve`;
    throw new BrqError('INVALID_OPTION', `the rational curve has no period; ${cure}`);
  }
  if (bounds && wrap !== undefined) {
    throw new BrqError('INVALID_OPTION', 'an angle has no bounds; leave out either wrap or bounds');
  }
  return { ...readRowOptions(options), method, bounds, wrap, period, maxGap };
}

export function readBounds(bounds: unknown): Bounds {
  const [low, high] = isArrayLike(bounds) && bounds.length === 2 ? Array.from(bounds) : [];
  if (typeof low === 'number' && typeof high === 'number' && low <= high) return [low, high];
  const given = low === undefined ? describe(bounds) : `[${describe(low)}, ${describe(high)}]`;
  const rule = 'two numbers [low, high] with low ≤ high, of which either may be infinite';
  throw new BrqError('INVALID_OPTION', `bounds must be ${rule}, got ${given}`);
}

/** A curve through the samples cannot stay inside bounds that they leave. */
export function checkInsideBounds({ nodes, series, scalar }: Table, [low, high]: Bounds): void {
  series.forEach((values, s) => {
    const i = values.findIndex((value) => value < low || value > high);
    if (i < 0) return;
    const cause = `${scalar ? 'y' : `y[${s}]`} is ${values[i]} at x = ${nodes[i]}, outside bounds = [${low}, ${high}]`;
    throw new BrqError('OUT_OF_RANGE', `${cause}; widen the bounds, or correct that sample`);
  });
}
