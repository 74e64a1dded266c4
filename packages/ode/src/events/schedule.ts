import { BrqError } from '@brq/core';
import type { Stepper } from '../stepping/stepper.js';
import type { FiredEvent, Trigger } from './events.js';
import type { Tangent } from './rate.js';
import { Rebound } from './rebound.js';
import { type Crossing, Watch } from './watch.js';

/** A step is searched in no more parts than this, each good for a few zeros. */
const MOST_PARTS = 2 ** 16;
/** Times within this share of their size are the same but for rounding. */
const SAME_TIME = 4 * Number.EPSILON;
/** Resets accumulate if this many in a row follow each other within so many roundings of time. */
const ACCUMULATION = { count: 16, gap: 64 * Number.EPSILON };

/** The events of a run: where they fire in each step, and the record of that. */
export class Schedule {
  readonly fired: FiredEvent[] = [];
  private readonly watches: Watch[];
  /** The firings at given times that are still to come, the next one last. */
  private readonly timed: { time: number; trigger: Trigger }[];
  /** Those that interrupted the last step. */
  private crossings: Crossing[] = [];
  /** The state at which they did, before any reset. */
  private arrival: Tangent | undefined;
  private readonly start: number;
  private readonly point: Float64Array;
  private lastInterruption: number = NaN;
  private crowded: number = 0;

  /** `project` puts a point of the dense output into the domain of the callbacks. */
  constructor(
    triggers: readonly Trigger[],
    private readonly stepper: Stepper,
    end: number,
    private readonly project: (y: Float64Array) => void,
  ) {
    const start = (this.start = stepper.t);
    const direction = Math.sign(end - start);
    // A time such as 3 × 0.1 is meant to be the end that it misses by rounding.
    const snap = (time: number): number =>
      [start, end].find((edge) => Math.abs(time - edge) <= SAME_TIME * Math.abs(edge)) ?? time;
    this.watches = triggers.flatMap((trigger) => (trigger.when ? [new Watch(trigger, trigger.when)] : []));
    this.timed = triggers
      .flatMap((trigger) => Array.from(trigger.times, (time) => ({ time: snap(time), trigger })))
      .filter(({ time }) => time >= Math.min(start, end) && time <= Math.max(start, end))
      .sort((a, b) => direction * (a.time - b.time))
      .reverse();
    this.point = new Float64Array(stepper.y.length);
  }

  /** The next given time, if there is one. */
  get nextTime(): number | undefined {
    return this.timed.at(-1)?.time;
  }

  /** The time from the last interruption to the one before. */
  gap: number = NaN;

  /** Finds the sign changes in the stepper's last step, and cuts it at the first that stops or resets. */
  scan(): void {
    const { stepper, point } = this;
    const size = Math.abs(stepper.pieceEnd - stepper.pieceStart);
    const rounding = (SAME_TIME * Math.abs(stepper.t)) / size;
    const found: Crossing[] = [];
    const narrowest = Math.max(1 / MOST_PARTS, rounding);
    const timeAt = (fraction: number): number => stepper.timeAt(fraction);
    const start = (): Tangent => this.tangentAt(0);
    for (const watch of this.watches) {
      const f = (fraction: number): number =>
        watch.when(stepper.timeAt(fraction), this.stateAt(fraction, point));
      watch.scan({ f, timeAt, start, narrowest }, found);
    }
    if (found.length === 0) return;
    found.sort((a, b) => a.fraction - b.fraction);
    const first = found.find(({ watch }) => watch.interrupts);
    if (first?.isLost) throw accumulation(first.watch.trigger, stepper.pieceStart);
    const cut = first?.fraction ?? Infinity;
    const isAtCut = ({ fraction }: Crossing): boolean =>
      first !== undefined && Math.abs(fraction - cut) <= rounding + SAME_TIME * cut;
    for (const crossing of found) {
      if (crossing.fraction > cut || isAtCut(crossing)) continue;
      const y = this.stateAt(crossing.fraction, point.slice());
      this.fired.push({ index: crossing.watch.trigger.index, t: stepper.timeAt(crossing.fraction), y });
    }
    this.crossings = found.filter(isAtCut);
    if (!first) return;
    this.arrival = this.tangentAt(cut);
    stepper.cut(cut);
  }

  /** The events that fire at the stepper's time, in the order of the problem's list. */
  takeDue(): Trigger[] {
    const due = this.crossings.map(({ watch }) => watch.trigger);
    const { t } = this.stepper;
    while (this.nextTime === t) due.push(this.timed.pop()!.trigger);
    if (this.crossings.length > 0) {
      this.gap = Math.abs(t - this.lastInterruption);
      this.lastInterruption = t;
      this.crowded = this.gap <= ACCUMULATION.gap * Math.abs(t) ? this.crowded + 1 : 0;
      if (this.crowded > ACCUMULATION.count + this.watches.length) throw accumulation(due[0], t);
    }
    return due.sort((a, b) => a.index - b.index);
  }

  /** Reads the signs anew, at the start and after a reset. */
  restart(): void {
    const { t, y } = this.stepper;
    const elapsed = t - this.start;
    for (const watch of this.watches) {
      const own = this.crossings.find((crossing) => crossing.watch === watch);
      watch.restart(t, y, own, own && new Rebound(watch.when, this.arrival!, this.gap || elapsed, elapsed));
    }
    this.crossings = [];
  }

  private tangentAt(fraction: number): Tangent {
    const { stepper } = this;
    return {
      t: stepper.timeAt(fraction),
      y: this.stateAt(fraction, this.point.slice()),
      slope: stepper.slopeAt(fraction),
    };
  }

  private stateAt(fraction: number, out: Float64Array): Float64Array {
    this.stepper.stateAt(fraction, out);
    this.project(out);
    return out;
  }
}

function accumulation({ index }: Trigger, t: number): BrqError {
  const found = `the firings of events[${index}] accumulate at t = ${t}, so that no run can pass that time`;
  const cure =
    'end the interval before it, or let the reset stop the run or switch to a state of rest, in which rhs no longer pushes through the zero';
  return new BrqError('EVENTS_ACCUMULATE', `${found}; ${cure}`);
}
