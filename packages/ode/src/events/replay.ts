import { BrqError } from '@brq/core';
import { addMultiple } from '@brq/core/internal';
import type { EventFunction } from './events.js';
import { locateSignChange } from './sign-changes.js';

/** Secants show that a reset is linear in a component once chance would make them agree so well only this seldom. */
const CHANCE = 1e-6;
/** Two that differ by more than this share do not agree at all. */
const SAME_SLOPE = 0.01;
/** Until then it is taken to keep a relative error of up to this many tolerances, as a scaling would. */
const KEPT_TOLERANCES = 30;
/** The search for the reference's own time of an event widens by this factor. */
const WIDENING = 8;

/**
 * The time by which a state `y` with the given slope meets the zero of `when` later than t.
 * @throws {@link BrqError} if it does not within `span`, as when the first run only grazed it.
 */
export function eventDelay(
  when: EventFunction,
  t: number,
  y: Float64Array,
  slope: Float64Array,
  span: number,
): number {
  const point = y.slice();
  const f = (delay: number): number => {
    point.set(y);
    return when(t + delay, addMultiple(point, delay, slope));
  };
  const here = f(0);
  if (here === 0) return 0;
  for (let reach = Number.EPSILON * Math.min(span, Math.abs(t) || span); reach < span; reach *= WIDENING) {
    for (const delay of [reach, -reach]) {
      const there = f(delay);
      if (Math.sign(there) !== Math.sign(here)) return locateSignChange(f, 0, delay, here, there);
    }
  }
  throw new BrqError('NO_CONVERGENCE', `it misses the event at t = ${t}`);
}

/**
 * Stands in for a user's reset in the reference run, since a reset is called only once. How each component
 * responds to its own error is learnt from the firings so far.
 */
export class ResetModel {
  private before: Float64Array | undefined;
  private after: Float64Array | undefined;
  private readonly secants: Float64Array;
  private readonly slopes: Float64Array;
  /** The product of the relative differences of the last secants that agree. */
  private readonly chances: Float64Array;

  constructor(
    size: number,
    private readonly tol: number,
  ) {
    this.secants = new Float64Array(size).fill(NaN);
    this.slopes = this.secants.slice();
    this.chances = new Float64Array(size).fill(1);
  }

  /** Hears that the reset took `before` to `after`, and does likewise to the nearby state `y`. */
  apply(before: Float64Array, after: Float64Array, y: Float64Array): void {
    const { secants, slopes, chances } = this;
    for (let i = 0; i < y.length; i++) {
      const secant = this.before ? (after[i] - this.after![i]) / (before[i] - this.before[i]) : NaN;
      const apart = secant === 0 && secants[i] === 0 ? 0 : Math.abs(secant / secants[i] - 1);
      chances[i] = apart <= SAME_SLOPE ? chances[i] * apart : 1;
      if (chances[i] <= CHANCE) slopes[i] = secant;
      secants[i] = secant;
      const error = y[i] - before[i];
      y[i] =
        after[i] + (Number.isNaN(slopes[i]) ? this.guess(error, before[i], after[i]) : slopes[i] * error);
    }
    [this.before, this.after] = [before, after];
  }

  /** The larger of the errors that a dose and a scaling would leave. A change of sign is taken for a reflection. */
  private guess(error: number, before: number, after: number): number {
    const ratio = after / before;
    if (error === 0 || !(ratio < 0 || ratio > 1) || before === 0) return error;
    const most = Math.max(Math.abs(error), KEPT_TOLERANCES * this.tol * Math.abs(after));
    return Math.max(-most, Math.min(most, ratio * error));
  }
}
