// Tells a run of samples that the fit misses, but that is signal, from a run of outliers.
import { maxAbs } from '@brq/core/internal';
import type { Points } from './observations.js';
import { lagrangeFactors } from './residuals.js';

/** A longer run of misses is signal. */
const LONGEST_RUN = 8;
/** In a short record, so is a run of more than two that takes up more than this part of it. */
const LONGEST_PART = 1 / 6;
/** So is a run of at least this many that rises to one top, from ends below this part of it. */
const SHORTEST_PEAK = 4;
const PEAK_FOOT = 0.4;
/** A top whose neighbours stay below this part of it is a wild value, whatever lies around it. */
const PEAK_SHOULDER = 0.1;
/** As parts of a run's largest miss: how near the two sides of a corner come to it, and how far each passes the other. */
const CORNER_MISS = 0.25;
const CORNER_OVERSHOOT = 1;

/** A function that zeroes the runs of misses that are too long, or too much like a peak, a jump or a corner, to be outliers. */
export function signalFilter(points: Points): (misses: Float64Array) => void {
  const { u, y } = points;
  const longest = Math.min(LONGEST_RUN, Math.max(2, LONGEST_PART * u.length));
  // A fit that takes a corner in rings around it, so a corner goes on excusing misses of its own size.
  const excused = new Float64Array(u.length);
  return (misses) => {
    for (let start = 0; start < misses.length; start++) {
      if (misses[start] === 0) continue;
      let end = start + 1;
      let places = 1;
      for (; end < misses.length && misses[end] * misses[start] > 0; end++) places += +(u[end] > u[end - 1]);
      const run = misses.subarray(start, end);
      const peak = places >= SHORTEST_PEAK && isPeak(run.map(Math.abs), start === 0, end === misses.length);
      if (places <= longest && (isCorner(points, run, start, 2) || isCorner(points, run, start, 3))) {
        const around = excused.subarray(Math.max(0, start - LONGEST_RUN), end + LONGEST_RUN);
        around.fill(Math.max(maxAbs(around), maxAbs(run)));
      } else if (places > longest || peak) run.set(run.map((miss, k) => (isSpike(run, k) ? miss : 0)));
      else if (isInJump(y, misses, start, end)) run.fill(0);
      start = end - 1;
    }
    for (let k = 0; k < misses.length; k++) if (Math.abs(misses[k]) <= excused[k]) misses[k] = 0;
  };
}

/** Whether the lines or parabolas from the two sides cross in a run, and lead to all of it. A smooth fit cuts that off. */
function isCorner({ u, y }: Points, run: Float64Array, start: number, count: number): boolean {
  const end = start + run.length;
  const reach = (count - 1) * run.length + 1;
  if (start < reach || end + reach > u.length) return false;
  const [fromLeft, fromRight] = [-1, 1].map((side) => {
    const known = Array.from(
      { length: count },
      (_, j) => (side < 0 ? start - 1 : end) + side * j * run.length,
    );
    return (i: number): number =>
      lagrangeFactors(u, known, i).reduce((miss, factor, j) => miss - factor * y[known[j]], y[i]);
  });
  const largest = maxAbs(run);
  const overshoots = [fromLeft(end), fromRight(start - 1)].every(
    (miss) => -miss * Math.sign(run[0]) > CORNER_OVERSHOOT * largest,
  );
  const nearest = (i: number): number => Math.min(Math.abs(fromLeft(i)), Math.abs(fromRight(i)));
  return overshoots && run.every((_, k) => nearest(start + k) < CORNER_MISS * largest);
}

/** Whether a run lies between the levels on its two sides, and these differ by far more than either varies. */
function isInJump(y: Float64Array, misses: Float64Array, start: number, end: number): boolean {
  const side = (from: number, direction: number): number[] => {
    const values: number[] = [];
    for (let k = from; k >= 0 && k < y.length && values.length < LONGEST_RUN; k += direction)
      if (misses[k] === 0) values.push(y[k]);
    return values;
  };
  const [left, right] = [side(start - 1, -1), side(end, 1)];
  if (Math.min(left.length, right.length) < LONGEST_RUN) return false;
  const variation = Math.max(...left) - Math.min(...left) + Math.max(...right) - Math.min(...right);
  const jump = Math.abs(right[0] - left[0]);
  const middle = left[0] / 2 + right[0] / 2;
  return (
    jump > variation &&
    y.subarray(start, end).every((value) => Math.abs(value - middle) <= (jump + variation) / 2)
  );
}

const isSpike = (run: Float64Array, k: number): boolean =>
  Math.max(Math.abs(run[k - 1] ?? 0), Math.abs(run[k + 1] ?? 0)) < PEAK_SHOULDER * Math.abs(run[k]);

/** An end of the record may cut a peak in half. */
function isPeak(sizes: Float64Array, first: boolean, last: boolean): boolean {
  const top = sizes.reduce((best, size, k) => (size > sizes[best] ? k : best), 0);
  if (Math.max(first ? 0 : sizes[0], last ? 0 : sizes[sizes.length - 1]) > PEAK_FOOT * sizes[top])
    return false;
  return sizes.every((size, k) => k === top || size <= sizes[k < top ? k + 1 : k - 1]);
}
