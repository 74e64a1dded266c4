import { addMultiple, type Rhs } from '@brq/core/internal';
import type { EventFunction } from './events.js';
import { rateAlong } from './rate.js';

/** A rate is taken over this share of the time since the last event. Its error cancels between two nearby states. */
const RATE_SHARE = 0.01;
/** A reset leaves the state on the surface if it is no further from it than this share of that move. */
const ON_SURFACE = 1e-4;
/** The share of a jump by which its effect on the rate is measured. */
const PROBE_SHARE = 1e-3;
/** The gap between the two runs is magnified to this share of the motion, so that the rounding of the rates is lost in it. */
const MAGNIFIED_GAP = 1e-5;
/** A component whose jump changes the rate by less than this share takes no part in the impulse. */
const LEAST_EFFECT = 1e-8;
/** Each component that jumps costs two calls of `rhs`. A contact moves far fewer than this. */
const MOST_STRUCK = 64;

/** A state at a time. */
type Point = readonly [t: number, y: Float64Array];

/**
 * An impact is a reset that stays on the surface when = 0 and turns back. Its impulse is taken to turn with the
 * surface's normal, and to keep its restitution: the ratio of the rates of `when` after and before. That carries
 * the errors which a curved or moving wall magnifies.
 */
export class Impact {
  private readonly reach: number;
  private readonly gain: number;
  /** The reference run's point, with its gap from the first run's multiplied by `gain`. */
  private readonly far: Point;
  private readonly approach: number;
  private readonly farApproach: number;

  /** It must be made before the reset is called. `nearby` is where the reference run meets the surface. */
  constructor(
    private readonly when: EventFunction,
    private readonly rhs: Rhs,
    private readonly before: Point,
    [nearbyTime, nearby]: Point,
    gap: number,
  ) {
    const [t, y] = before;
    const slope = this.slopeAt(t, y);
    const apart = y.reduce(
      (most, value, i) =>
        Math.max(most, Math.abs(nearby[i] - value) / (Math.abs(value) + gap * Math.abs(slope[i])) || 0),
      Math.abs(nearbyTime - t) / gap,
    );
    this.reach = RATE_SHARE * gap;
    this.gain = Math.max(1, MAGNIFIED_GAP / (apart || Number.EPSILON));
    this.far = [t + this.gain * (nearbyTime - t), stretch(y, nearby.slice(), this.gain)];
    this.approach = this.rate(...before);
    this.farApproach = this.rate(...this.far);
  }

  /** If the reset to `after` was an impact, makes `y` rebound alike. */
  match(after: Float64Array, y: Float64Array): void {
    const { approach } = this;
    const [[t, before], [farTime, far]] = [this.before, this.far];
    const restitution = this.rate(t, after) / approach;
    if (!(restitution < 0 && Math.abs(this.when(t, after)) <= ON_SURFACE * Math.abs(approach) * this.reach))
      return;
    // A whole number that becomes another names a mode, which must stay exact.
    const jump = after.map((value, i) =>
      Number.isInteger(value) && Number.isInteger(before[i]) ? 0 : value - before[i],
    );
    const rebounded = stretch(after, y.slice(), this.gain);
    const struck = [...jump.keys()].filter((i) => jump[i] !== 0);
    for (const i of struck.length <= MOST_STRUCK ? struck : []) {
      const [effect, farEffect] = [this.before, this.far].map(([time, state], run) => {
        const moved = state.slice();
        moved[i] += jump[i];
        return this.rate(time, moved) - (run === 0 ? approach : this.farApproach);
      });
      if (Math.abs(effect) > LEAST_EFFECT * Math.abs(approach))
        rebounded[i] = far[i] + (jump[i] * farEffect) / effect;
    }
    const rebound = this.rate(farTime, rebounded);
    const effect =
      (this.rate(farTime, addMultiple(rebounded.slice(), PROBE_SHARE, jump)) - rebound) / PROBE_SHARE;
    if (!(Math.abs(effect) > Math.abs(approach) / 2)) return;
    addMultiple(rebounded, (restitution * this.farApproach - rebound) / effect, jump);
    y.set(stretch(after, rebounded, 1 / this.gain));
  }

  private slopeAt(t: number, y: Float64Array): Float64Array {
    const slope = new Float64Array(y.length);
    this.rhs(t, y, slope);
    return slope;
  }

  private rate(t: number, y: Float64Array): number {
    return rateAlong(this.when, { t, y, slope: this.slopeAt(t, y) }, this.reach);
  }
}

/** Multiplies the distance of `y` from `centre`, in place. */
function stretch(centre: Float64Array, y: Float64Array, factor: number): Float64Array {
  for (let i = 0; i < y.length; i++) y[i] = centre[i] + factor * (y[i] - centre[i]);
  return y;
}
