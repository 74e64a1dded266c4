import { BrqError } from '@brq/core';
import { checkFlag, checkOptions, checkPositive, isArrayLike } from '@brq/core/internal';
import { readRowOptions } from '../samples/table.js';
import { fitSmoothModel } from './fit.js';
import { readObservations } from './observations.js';
import { type AnySmoothedCurve, createSmoothedCurve, type SmoothedCurve } from './smoothed-curve.js';

/** The options of {@link smooth}. */
export interface SmoothOptions {
  /** One for each sample: 1 / variance, up to a common factor. A weight of 0 leaves its sample out. */
  readonly weights?: ArrayLike<number>;
  /** Finds wild values, alone or in runs of up to eight, leaves them out, and lists them in `outliers`. */
  readonly robust?: boolean;
  /**
   * About the number of samples that each value averages (their count over the degrees of freedom), for all series
   * or for each. At 1 the curve follows every sample, and at half their count it is a line. By default they choose it.
   */
  readonly strength?: number | ArrayLike<number>;
  /** `'drop'` leaves out samples whose x or y is NaN or null. By default they are refused. */
  readonly missing?: 'drop';
  /** Allows points outside the samples' range, where the curve goes on as a straight line. */
  readonly extrapolate?: boolean;
}

/**
 * The smooth curve behind noisy samples, with its derivatives, their standard errors and the noise level.
 *
 * @remarks
 * A penalised quintic spline. The samples choose its knots, its order and its strength, which may vary along x.
 * Cost: O(n) for sorted samples. Caveat: noise that is correlated between samples is taken for signal.
 *
 * @param x - The places of the samples, in any order. They may repeat.
 * @param y - One value for each place, or an array of such series, which are smoothed one by one.
 * @throws {@link BrqError} for fewer than three samples, values that are not finite numbers, unequal
 * lengths, a negative weight or an unknown option.
 * @example
 * const s = smooth([0, 1, 2, 3, 4, 5], [0.1, 0.9, 2.1, 3.0, 3.9, 5.1]);
 * s.derivative()(2.5); // about 1
 */
export function smooth(
  x: ArrayLike<number>,
  y: ArrayLike<number | null>,
  options?: SmoothOptions,
): SmoothedCurve<number>;
/** Smooths several series at the same places, one by one. A call gives one value of each. */
export function smooth(
  x: ArrayLike<number>,
  y: ArrayLike<ArrayLike<number | null>>,
  options?: SmoothOptions,
): SmoothedCurve<Float64Array>;
export function smooth(x: unknown, y: unknown, options: SmoothOptions = {}): AnySmoothedCurve {
  checkOptions(options, ['weights', 'robust', 'strength', 'missing', 'extrapolate'], 'smooth');
  const observations = readObservations(x, y, options.weights, readRowOptions(options));
  const settings = {
    robust: checkFlag(options.robust, 'robust'),
    strengths: readStrengths(options.strength, observations.series.length),
    extrapolate: checkFlag(options.extrapolate, 'extrapolate'),
  };
  return createSmoothedCurve(fitSmoothModel(observations, settings));
}

function readStrengths(strength: unknown, seriesCount: number): (number | undefined)[] {
  if (!isArrayLike(strength)) {
    const shared = strength === undefined ? undefined : checkPositive(strength, 'strength');
    return Array.from({ length: seriesCount }, () => shared);
  }
  if (strength.length !== seriesCount) {
    const found = `strength has ${strength.length} values for ${seriesCount} series`;
    throw new BrqError('LENGTH_MISMATCH', `${found}; give one number, or one for each series`);
  }
  return Array.from(strength, (value, s) => checkPositive(value, `strength[${s}]`));
}
