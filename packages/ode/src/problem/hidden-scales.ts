import { finiteOr } from '@brq/core/internal';
import type { VectorFunction } from '@brq/linalg/internal';

/** Each trial move is this share of the last, and so many span the units that one model may mix. */
const [SHRINK, TRIALS] = [1e-2, 14];
/** An equation is linear over a move if its second difference is under this share of its first. */
const LINEAR = 0.1;
/** A change below this share of an equation's value may be its rounding. */
const NOTICEABLE = 1e-12;
/** Each unknown costs two calls or more. A system with more zeros than this is a grid, whose unknowns share their units. */
const MOST_SEARCHED = 200;

/**
 * An unknown that starts at zero shows nothing of its units, and is taken to have a size of `assumed` at least. This
 * finds those over which the equations in `rows` bend much sooner, and gives that distance for them, and 0 for the rest.
 */
export function hiddenScales(
  f: VectorFunction,
  y: Float64Array,
  rows: readonly number[],
  assumed: number,
): Float64Array {
  const zeros = [...y.keys()].filter((j) => y[j] === 0);
  const scales = new Float64Array(y.length);
  if (zeros.length === 0 || zeros.length > MOST_SEARCHED) return scales;
  const [point, here, near, far] = [0, 1, 2, 3].map(() => y.slice());
  f(y, here);
  for (const j of zeros) {
    let bent = rows;
    for (let trial = 0, move = assumed; trial < TRIALS && bent.length > 0; trial++, move *= SHRINK) {
      const isFinite = finiteOr(() => {
        [near, far].forEach((out, k) => ((point[j] = (k + 1) * move), f(point, out)));
        return true;
      }, false);
      if (!isFinite) continue;
      const responds = (i: number): boolean => Math.abs(near[i] - here[i]) > NOTICEABLE * Math.abs(here[i]);
      const isLinear = (i: number): boolean =>
        Math.abs(far[i] - 2 * near[i] + here[i]) <= LINEAR * Math.abs(near[i] - here[i]);
      if (trial > 0 && bent.some((i) => responds(i) && isLinear(i))) scales[j] = move;
      bent = bent.filter((i) => responds(i) && !isLinear(i));
    }
    point[j] = 0;
  }
  return scales;
}
