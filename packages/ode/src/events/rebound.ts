import type { EventFunction } from './events.js';
import { rateAlong, type Tangent } from './rate.js';

/** The rates are first taken over this share of the time since the last firing, and at most over this share of the run so far. */
const REACH_SHARE = 1e-3;
/** That reach is widened by this factor until the approach moves the function by this many times its rounding. */
const WIDENING = 4;
const ROUNDINGS = 16;
/** A reset has stopped the approach if it leaves less than this share of its rate. */
const STOPPED = 1e-3;
/** A function that goes on by the rate which the reset left moves at least this share of the way by that rate. */
const COASTING = 0.1;

/** A fall from rest moves the function by more than its rounding in this share of the run so far. */
const RESTING_SHARE = 1e-5;

/** What a reset that left the state on the zero of an event function did to the approach. */
export class Rebound {
  /** The state and the slope just after the reset, once a step has shown them. */
  departure: Tangent | undefined;

  /** `gap` is the time since the last firing, and `elapsed` that since the start. The latter is negative in a run backwards. */
  constructor(
    private readonly when: EventFunction,
    private readonly arrival: Tangent,
    private readonly gap: number,
    private readonly elapsed: number,
  ) {}

  /** Whether a function that has not moved by the time t is at rest, and not merely slower than its rounding. */
  rests(t: number): boolean {
    return Math.abs(t - this.arrival.t) > RESTING_SHARE * Math.abs(this.elapsed);
  }

  /**
   * Hears that the function has gone on through its zero, and has `value` at the time t. Tells whether it did so
   * although the reset had stopped it or turned it back. The rebound was then nil, or too small for doubles.
   */
  isLost(t: number, value: number, rounding: number): boolean {
    const { when, arrival, departure } = this;
    const widest = REACH_SHARE * Math.abs(this.elapsed);
    let reach = Math.max(REACH_SHARE * Math.abs(this.gap), ROUNDINGS * Number.EPSILON * Math.abs(arrival.t));
    let approach = Math.abs(rateAlong(when, arrival, reach));
    while (reach > 0 && reach < widest && !(approach * reach > ROUNDINGS * rounding))
      approach = Math.abs(rateAlong(when, arrival, (reach *= WIDENING)));
    const onward = Math.sign(value * this.elapsed) * rateAlong(when, departure!, reach);
    return onward < STOPPED * approach && onward * Math.abs(t - arrival.t) < COASTING * Math.abs(value);
  }
}
