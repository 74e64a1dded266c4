// Where the spline all but passes through its samples, their residuals say nothing of what it gets wrong between
// them: a kink, or the ringing beside one. There it is checked as an interpolant is.
import { fitLocal } from '../local/fit.js';
import { type Pieces, pieceValue } from '../pieces/pieces.js';
import { BAND, type BSplines, combine, combineVariance } from './b-splines.js';
import { pool } from './observations.js';
import type { Residuals } from './residuals.js';
import type { SeriesFit } from './series-fit.js';

/** Noise does not part two curves through the same samples by this many standard errors. */
const BEYOND_NOISE = 10;
/** A cell is checked if a sample at one of its ends has this much leverage. */
const HIGH_LEVERAGE = 0.4;
/** The local curve of a cell depends on no sample further away. */
const REACH = 24;
/** A kink's cell has this many times the error of the cells that lie two and three away. */
const ISOLATED = 3;

/** Both curves miss a kink alike, so there the local curve's own estimate counts. Elsewhere the spline is better. */
function isolatedError({ nodes, errors }: Pieces, cell: number): number {
  const width = (i: number): number => nodes[i + 1] - nodes[i];
  // A smooth bend leaves more in a wider cell.
  const atOwnWidth = (i: number): number => errors[i] * Math.max(1, (width(cell) / width(i)) ** 2) || 0;
  const around = Math.max(...[-3, -2, 2, 3].map((step) => atOwnWidth(cell + step)));
  return errors[cell] > ISOLATED * around ? errors[cell] : 0;
}

/** For each coefficient of `splines`, the variance that two standard errors need to reach such an error. */
export function varianceBetween(
  fit: SeriesFit,
  { leverages }: Residuals,
  splines: BSplines,
  excluded?: Uint8Array,
): Float64Array {
  const { weights: all } = fit.points;
  const active = excluded ? all.map((weight, i) => (excluded[i] ? 0 : weight)) : all;
  const { u, y, weights } = pool({ ...fit.points, weights: active });
  const live = new Float64Array(BAND);
  const varianceAt = (point: number): number =>
    combineVariance(live, fit.splines.at(point, 0, live), fit.covariance);
  // Samples at one place add their leverages.
  const perWeight = pool({
    ...fit.points,
    y: leverages.map((leverage, i) => leverage / all[i]),
    weights: active,
  }).y;
  const isFollowed = (i: number): boolean => weights[i] * perWeight[i] > HIGH_LEVERAGE;

  const added = new Float64Array(splines.size);
  for (let from = 0, to; from < u.length; from = to + 1) {
    for (to = from; to < u.length && isFollowed(to);) to++;
    if (to === from) continue;
    const start = Math.max(0, from - REACH);
    const local = fitLocal(u.subarray(start, to + REACH), y.subarray(start, to + REACH));
    for (let cell = Math.max(0, from - 1); cell < Math.min(to, u.length - 1); cell++) {
      const middle = (u[cell] + u[cell + 1]) / 2;
      const own = combine(live, fit.splines.at(middle, 0, live), fit.coefficients);
      const distance = Math.abs(own - pieceValue(local, cell - start, 0.5));
      const error = Math.max(distance, isolatedError(local, cell - start));
      if (!(error ** 2 > BEYOND_NOISE ** 2 * varianceAt(middle))) continue;
      const first = splines.at(middle, 0, live);
      const share = live.reduce((sum, value) => sum + value * value, 0);
      for (let j = first; j < first + BAND; j++) added[j] = Math.max(added[j], (error / 2) ** 2 / share);
    }
  }
  return added;
}
