import { solveBracketed } from '@brq/approx/internal';
import { catchNotFinite, finiteOr, maxAbs } from '@brq/core/internal';

/** The slope of a function of one unknown, at its present value. */
export type SlopeAt = (node: number, f: (value: number) => number) => number;

/** What the iteration needs of the equations on a mesh. */
export interface PointwiseEquations {
  /** Writes Newton's correction at `u`, with the slopes of rhs from `slopeAt`. False if there is none. */
  correct(u: Float64Array, slopeAt: SlopeAt, step: Float64Array): boolean;
  /** rhs at a node, as a function of u there alone. Absent where the equation does not hold. */
  termAt(node: number): ((value: number) => number) | undefined;
  /** The distance between the neighbours of such a node. */
  gapAt(node: number): number;
}

const MAX_ITERATIONS = 100;
/** The iteration gives up after this many corrections in a row that are no smaller than an earlier one. */
const PATIENCE = 15;
/** It is for the last digits. A larger relative correction shows that no solution is near. */
const NEARBY = 0.1;
/** The equation at a node answers a change in u there with about this over the square of the gap around it. */
const STIFFNESS = 4;

/** A kink is looked for this share of the solution's size to either side of each value. */
const KINK_REACH = 1e-5;
/** There the slopes on the two sides differ by more than this share. */
const KINK_SHARE = 0.1;
/** A slope is taken over this share of the value, or of the error allowed: as local as rounding permits. */
const [VALUE_STEP, ERROR_STEP] = [1e-12, 1e-5];

/** Whether rhs has a kink in u next to the value at some node, and one that matters on a domain of this length. */
export function isNearKink(equations: PointwiseEquations, u: Float64Array, length: number): boolean {
  const reach = KINK_REACH * maxAbs(u);
  const bendsAt = (value: number, i: number): boolean => {
    const f = equations.termAt(i);
    if (!f) return false;
    const [above, below] = [f(value + reach) - f(value), f(value) - f(value - reach)];
    return Math.abs(above - below) > KINK_SHARE * (Math.abs(above + below) + reach / length ** 2);
  };
  return finiteOr(() => u.some(bendsAt), false);
}

/**
 * Newton's method for a term f with a kink or an infinite slope, such as √max(u, 0), across which it would cycle.
 * Its unknown at each node is u + f(u) / k, with k the stiffness of u'' there. Both u and f have bounded slopes in
 * that. Gives the last correction, or Infinity for a failure, which leaves `u` unchanged.
 */
export function iterateAcrossKinks(
  equations: PointwiseEquations,
  u: Float64Array,
  tol: number,
  noise: number,
): number {
  const scale = maxAbs(u);
  const [trial, best, step] = [u.slice(), u.slice(), u.slice()];
  const slopeAt: SlopeAt = (i, f) => {
    const value = trial[i];
    const reach = Math.max(VALUE_STEP * Math.abs(value), ERROR_STEP * tol * scale);
    return (f(value + reach) - f(value - reach)) / (2 * reach);
  };
  const move = (i: number): number => {
    const f = equations.termAt(i);
    const predicted = f ? f(trial[i]) - slopeAt(i, f) * step[i] : 0;
    const aim = (trial[i] -= step[i]);
    if (!f) return Math.abs(step[i]);
    const compliance = equations.gapAt(i) ** 2 / STIFFNESS;
    const miss = (value: number): number => value - aim + compliance * (f(value) - predicted);
    const atAim = miss(aim);
    const other = aim - 2 * atAim;
    const atOther = miss(other);
    if (atAim * atOther < 0)
      trial[i] = solveBracketed(miss, aim, other, atAim, atOther, Number.EPSILON * tol * scale);
    // Beside an infinite slope, a large miss in f is a short way from its graph.
    return Math.max(Math.abs(step[i]), Math.abs(atAim * atOther < 0 ? trial[i] - aim : atAim));
  };
  let least = Infinity;
  catchNotFinite(() => {
    for (let count = 0, idle = 0; count < MAX_ITERATIONS && idle < PATIENCE && least > tol * scale; count++) {
      if (!equations.correct(trial, slopeAt, step) || !(maxAbs(step) <= NEARBY * scale)) return;
      const size = maxAbs(step.map((_, i) => move(i)));
      idle = size < least ? 0 : idle + 1;
      if (size < least) best.set(trial);
      least = Math.min(least, size);
    }
  });
  if (!(least <= noise * scale)) return Infinity;
  u.set(best);
  return least;
}
