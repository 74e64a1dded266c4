// An infinite end is cut off where the eigenfunctions have died away. Places are offsets from the problem's origin.
import { BrqError } from '@brq/core';
import { breaksOf, scan, scanTol, uniteBreaks } from '../space/sampling.js';
import type { SturmLiouville } from './problem.js';

/** The cut moves out by this factor. A larger one could reach where a weight such as exp(−x²) underflows. */
export const GROWTH = 1.5;
/** The first cut is sought among the powers of two up to this one, either way. */
const WIDEST_EXPONENT = 80;
/** The step of the exponent in a closer search, which samples about every hundredth of the distance. */
const CLOSE_STEP = 1 / 64;
/** A well binds roughly when its depth times its width squared, in units of p / weight, passes this. */
const BINDING = 0.1;
/** A weight that falls to this share over a fourfold distance holds the states by itself, and will soon underflow. */
const DYING_WEIGHT = 1e-3;
/** Past the cut, q is looked at in steps of this factor, out to `FAR` times as far. */
const [FAR_STEP, FAR] = [1.01, 1e4];
/** The share of a range that a scan leaves out at each end, where a coefficient may be singular. */
const INSET = 1e-7;

/** The result of `work`, or NaN where a coefficient overflows or vanishes, as it may far out. */
function orNaN(work: () => number): number {
  try {
    return work();
  } catch (error) {
    if (error instanceof BrqError && error.code !== 'INVALID_CALLBACK_RESULT') return NaN;
    throw error;
  }
}

const potential = ({ q, weight }: SturmLiouville, x: number): number => orNaN(() => q(x) / weight(x));

/** The distance from the origin at which the potential first rises, or the weight falls, enough to hold a state. */
function firstCut(problem: SturmLiouville, directions: readonly number[], step: number): number | undefined {
  const { p, weight, origin } = problem;
  const rounding = Math.log2(Math.abs(origin) * Math.sqrt(Number.EPSILON));
  const least = Math.max(-WIDEST_EXPONENT, Math.ceil(rounding));
  for (let exponent = least; exponent <= WIDEST_EXPONENT; exponent += step) {
    for (const x of directions.map((direction) => direction * 2 ** exponent)) {
      if (exponent < 0 && orNaN(() => weight(4 * x) / weight(x)) < DYING_WEIGHT) return 2 ** exponent;
      const rise = potential(problem, 4 * x) - potential(problem, x);
      if (rise > 0 && orNaN(() => (rise * x * x * weight(x)) / p(x)) > BINDING)
        return exponent > 0 && isPlain(problem) ? 2 ** exponent : Math.min(1, 4 * 2 ** exponent);
    }
  }
  return undefined;
}

/** A well that is narrow beside its distance from the origin lies between two powers of two. */
const closeLook = (problem: SturmLiouville, directions: readonly number[]): number | undefined =>
  problem.varying.includes(problem.q) ? firstCut(problem, directions, CLOSE_STEP) : undefined;

/** Whether q alone varies, and so alone sets the scale. */
const isPlain = ({ varying, q }: SturmLiouville): boolean => varying.every((f) => f === q);

/** The ends of the first mesh. */
export function firstExtent(problem: SturmLiouville): [number, number] {
  const ends = problem.domain.map((end) => end - problem.origin);
  const directions = ends.filter((end) => !Number.isFinite(end)).map(Math.sign);
  const cut =
    directions.length > 0 ? (firstCut(problem, directions, 1) ?? closeLook(problem, directions) ?? 1) : 0;
  const [from, to] = ends.map((end, side) => {
    if (Number.isFinite(end)) return end;
    const direction = 2 * side - 1;
    return direction * Math.max(cut, ...problem.breakpoints.map((x) => GROWTH * direction * x));
  });
  return [from, to];
}

/** The breaks from `from` to `to`, both included, that hold the jumps and narrow features of the coefficients. */
export function featureBreaks(problem: SturmLiouville, from: number, to: number, tol: number): number[] {
  const given = [from, ...problem.breakpoints.filter((x) => x > from && x < to), to];
  if (from < 0 && to > 0 && !given.includes(0)) given.push(0);
  given.sort((a, b) => a - b);
  return given.flatMap((end, k) => {
    if (k === 0) return [end];
    const range = [given[k - 1], end] as const;
    const length = end - range[0];
    const found = problem.varying.map((f) => breaksOf(scan(f, range, INSET, scanTol(tol)), range));
    return [
      ...uniteBreaks(length, found)
        .subarray(1, -1)
        .map((offset) => range[0] + offset),
      end,
    ];
  });
}

/** The furthest place past `cut` at which the potential, high at the cut, falls below `level` again, or `cut`. */
export function furthestWell(problem: SturmLiouville, cut: number, level: number): number {
  let furthest = cut;
  if (!(potential(problem, cut) > level)) return cut;
  for (let x = cut, before = Infinity, last = Infinity; Math.abs(x) < FAR * Math.abs(cut); x *= FAR_STEP) {
    const next = potential(problem, x);
    // The bottom of a well may lie between the samples.
    const isDip =
      before < Infinity && last < before && last < next && last - (before + next - 2 * last) / 4 < level;
    if (next < level || isDip) furthest = x;
    [before, last] = [last, next];
  }
  return furthest;
}
