// One formula for the whole record is smoother than the local curve, and on clean data more accurate. But it
// carries a fault in one place to all others. This is the test that it must pass.
import { maxAbs } from '@brq/core/internal';
import { pieceAt, type Pieces } from '../pieces/pieces.js';
import { median, sharedExtremes, spreadOf } from '../samples/extent.js';
import type { Bounds } from './fit.js';
import { turnsAt } from './shape.js';

/** A curve through the same samples as a local one. */
export interface Rival {
  /** Its values a fraction t of the way through each cell. */
  at(t: number): Float64Array;
  readonly errorEstimate: number;
  /** The nodes on which one formula is at its best. On Chebyshev points it resolves waves that look like swings. */
  readonly spacing?: 'even' | 'chebyshev';
  hasBreak?(): boolean;
}

/** Where in a cell a swing is looked for. One that starts at a node shows close to it. */
const FRACTIONS = [0.02, 0.15, 0.3, 0.5, 0.7, 0.85, 0.98];

/** The share of the data's size that rounding explains. */
const ROUNDING = 64 * Number.EPSILON;

/** Estimates differ by this factor by chance. */
const TIE = 2;
/** A kink, a gap or noise costs every curve about the same. Only smooth data let a rival gain these factors. */
const CLEAR_GAIN = 4;
export const LARGE_GAIN = 10;
/** With this gain the rival's swings are the function's own. */
const DECISIVE_GAIN = 100;
/** Tables are seldom printed to more digits than this, so a rival that reaches it has been given a function. */
export const CLEAN = 1e-5;
/** The ringing from a wild value or a jump is more than this share of its error; that of a smooth peak is less. */
const RINGING = 1 / 15;
/** Noise leaves errors of like size everywhere. The largest is this far above the median only without it. */
const NOISELESS = 30;
/** With a median error of this share of the spread, the local curve resolves nothing. */
const HOPELESS = 0.05;

export function isNoWorse(rival: Rival, local: Pieces, bounds?: Bounds): boolean {
  const { values, errors } = local;
  const { errorEstimate, spacing } = rival;
  const rounding = ROUNDING * maxAbs(values);
  const [largest, typical, spread] = [maxAbs(errors) + rounding, median(errors), spreadOf(values)];
  if (bounds && leavesBounds(rival, values, bounds)) return false;
  if (spacing === 'chebyshev' && typical > HOPELESS * spread) return true;
  // The polynomial's estimate can be far too high, so its ringing decides alone.
  if (!(errorEstimate <= TIE * largest || spacing === 'chebyshev') || rival.hasBreak?.()) return false;
  if (spacing !== 'chebyshev' && errorEstimate > Math.max(CLEAN * spread, largest / DECISIVE_GAIN)) {
    if (swings(rival, values)) return false;
    if (spacing !== 'even' || typical > HOPELESS * spread) return LARGE_GAIN * errorEstimate < largest;
  }
  if (CLEAR_GAIN * errorEstimate < largest) return true;
  // How far the rival strays, where the local curve is surer, is its ringing.
  const ringing = rival.at(0.5).reduce((top, value, cell) => {
    const allowed = Math.max(errors[cell], errors[cell - 1] ?? 0, errors[cell + 1] ?? 0) + rounding;
    return Math.max(top, Math.abs(value - pieceAt(local, cell, 0.5, 0)) - allowed);
  }, 0);
  return ringing < RINGING * largest && (errorEstimate < largest || largest > NOISELESS * typical);
}

export function leavesBounds(rival: Pick<Rival, 'at'>, y: Float64Array, [low, high]: Bounds): boolean {
  const slack = ROUNDING * maxAbs(y);
  return FRACTIONS.some((t) => rival.at(t).some((value) => value < low - slack || value > high + slack));
}

/** Whether a curve turns back where the samples run one way, or goes far past them, or through their floor, where they turn. */
export function swings(rival: Pick<Rival, 'at'>, y: Float64Array): boolean {
  const rounding = ROUNDING * maxAbs(y);
  const peak = spreadOf(y) / 4 + rounding;
  const [floor, ceiling] = sharedExtremes(y);
  const rows = [y, ...FRACTIONS.map((t) => rival.at(t)), y.subarray(1)];
  for (let cell = 0; cell + 1 < y.length; cell++) {
    const direction = Math.sign(y[cell + 1] - y[cell]);
    const turns = turnsAt(y, cell);
    const slack = turns ? peak : rounding;
    const low = Math.max(floor - rounding, Math.min(y[cell], y[cell + 1]) - slack);
    const high = Math.min(ceiling + rounding, Math.max(y[cell], y[cell + 1]) + slack);
    for (let k = 1; k < rows.length; k++) {
      const value = rows[k][cell];
      if (!(value >= low && value <= high)) return true;
      if (!turns && (value - rows[k - 1][cell]) * direction < -rounding) return true;
    }
  }
  return false;
}
