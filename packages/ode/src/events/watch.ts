import type { EventFunction, Trigger } from './events.js';
import type { Tangent } from './rate.js';
import type { Rebound } from './rebound.js';
import { locateSignChange, scanSigns } from './sign-changes.js';

/** The rounding of an event function, relative to its largest value so far. */
const ROUNDING = 64 * Number.EPSILON;
/** A function that is still this share of its largest value at its own event has jumped across zero. */
const JUMP_SHARE = 1e-3;
/** A rebound below this share of the largest is near the end of an accumulation, where its rates are noise. */
const FADED_SHARE = 1e-6;

/** A sign change that fires an event, at a fraction of a step. */
export interface Crossing {
  readonly watch: Watch;
  readonly fraction: number;
  /** 1 if the function rises, and −1 if it falls. */
  readonly direction: number;
  readonly value: number;
  /** The rebound from the last firing was nil or too small for doubles, and the solution has passed through. */
  readonly isLost?: boolean;
}

/** The last step, as an event function sees it. */
export interface StepView {
  /** The function at a fraction of the step. */
  readonly f: (fraction: number) => number;
  readonly timeAt: (fraction: number) => number;
  readonly start: () => Tangent;
  /** A share of the step this short is not halved. */
  readonly narrowest: number;
}

/** Follows the sign of one event function from step to step. */
export class Watch {
  /** Whether a firing ends the step. */
  readonly interrupts: boolean;
  private value: number = 0;
  /** The sign of the function, or 0 while it has not yet left its zero. */
  private side: number = 0;
  /** At its own restart the function is zero only to within this. */
  private band: number = 0;
  private startedAtZero: boolean = false;
  /** The largest magnitude in the whole run. */
  private largest: number = 0;
  /** The direction of the last firing, and its rebound, until the function leaves its zero or rests there. */
  private lastDirection: number = 0;
  private rebound: Rebound | undefined;
  /** Whether it turned back when it last left its zero. */
  private hasRebounded: boolean = false;
  /** How far it has gone since the last firing, and whether a rebound that had faded led to that firing. */
  private excursion: number = 0;
  private isFading: boolean = false;

  constructor(
    readonly trigger: Trigger,
    readonly when: EventFunction,
  ) {
    this.interrupts = trigger.stop || trigger.reset !== undefined;
  }

  /** Reads the sign anew, at the start or after a step was interrupted. `own` is this event's firing there. */
  restart(t: number, y: Float64Array, own?: Crossing, rebound?: Rebound): void {
    const value = (this.value = this.when(t, y));
    const size = Math.abs(value);
    this.rebound = rebound;
    if (own) {
      const residual = Math.abs(own.value);
      const isOnZero =
        residual <= JUMP_SHARE * this.largest && size <= 2 * residual + ROUNDING * this.largest;
      this.band = isOnZero ? 2 * Math.max(size, residual) : 0;
      this.isFading = this.hasRebounded && this.excursion < FADED_SHARE * this.largest;
      this.lastDirection = own.direction;
      this.hasRebounded = false;
      this.excursion = 0;
    }
    this.side = (own || this.startedAtZero) && size <= this.band ? 0 : Math.sign(value);
    this.startedAtZero = this.side === 0;
  }

  /** Adds the firings in a step to `found`, up to the first that interrupts it. */
  scan(step: StepView, found: Crossing[]): void {
    this.startedAtZero = this.side === 0;
    if (this.rebound && this.side === 0) this.rebound.departure ??= step.start();
    const first = this.value;
    let before = 0;
    scanSigns(
      step.f,
      0,
      1,
      { noise: ROUNDING * this.largest, narrowest: step.narrowest },
      (fraction, value) => {
        const crossing = this.pass(step, before, fraction, value);
        before = fraction;
        this.value = value;
        if (crossing) found.push(crossing);
        return crossing !== undefined && this.interrupts;
      },
    );
    if (this.value === first && this.rebound?.rests(step.timeAt(1))) this.rebound = undefined;
  }

  private pass({ f, timeAt }: StepView, from: number, to: number, value: number): Crossing | undefined {
    const { side } = this;
    const sign = Math.sign(value);
    const size = Math.abs(value);
    this.largest = Math.max(this.largest, size);
    if (side === 0) {
      if (size <= this.band) return undefined;
      if (
        sign === this.lastDirection &&
        this.rebound &&
        (this.isFading || this.rebound.isLost(timeAt(to), value, ROUNDING * this.largest))
      )
        return { watch: this, fraction: 0, direction: sign, value, isLost: true };
      this.hasRebounded = sign === -this.lastDirection;
    }
    this.side = sign;
    this.rebound = undefined;
    if (side === 0 || sign === side) {
      this.excursion = Math.max(this.excursion, size);
      return undefined;
    }
    if (this.trigger.direction === side) return undefined;
    const fraction = locateSignChange(f, from, to, this.value, value);
    return { watch: this, fraction, direction: -side, value: f(fraction) };
  }
}
