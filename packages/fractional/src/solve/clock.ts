import type { Rhs } from '@brq/core/internal';
import type { Model } from '../problem/problem.js';

/** Within this many lengths of zero, t is rounded about as finely as the time from the start. */
const FAR_START = 4;
/** 0.6 ε|t| is 0.6 to 1.2 spacings of the doubles, so a step of it rounds to the next one. */
export const spacingAt = (t: number): number =>
  Math.max(0.6 * Number.EPSILON * Math.abs(t), Number.MIN_VALUE);

export const isFar = ({ start, duration }: Model): boolean => Math.abs(start) > FAR_START * duration;

/** Turns times from the start into the user's, and keeps them strictly between the breaks on either side. */
export class Clock {
  private earliest: number = 0;
  private latest: number = 0;
  private passed: number = 0;
  private readonly isFar: boolean;
  private readonly other: Float64Array;

  constructor(
    private readonly model: Model,
    private readonly breaks: readonly number[],
  ) {
    this.isFar = isFar(model);
    this.other = new Float64Array(model.size);
  }

  /** Moves on to the stretch between two breaks that begins at `elapsed`. */
  enter(elapsed: number): void {
    const { start, end } = this.model;
    while (this.breaks[this.passed] - start <= elapsed) this.passed++;
    const [from, to] = [this.breaks[this.passed - 1] ?? start, this.breaks[this.passed] ?? end];
    this.earliest = from + spacingAt(from);
    this.latest = to - spacingAt(to);
  }

  time(elapsed: number): number {
    return Math.min(Math.max(this.model.start + elapsed, this.earliest), this.latest);
  }

  /** Far from zero a time may fall between two doubles, and `rhs` is interpolated: a staircase would look like noise. */
  readonly rhs: Rhs = (elapsed, y, out) => {
    const { model, other } = this;
    const t = this.time(elapsed);
    model.rhs(t, y, out);
    if (!this.isFar) return;
    const miss = elapsed - (t - model.start);
    const toward = t + Math.sign(miss) * spacingAt(t);
    const neighbour = toward < this.earliest || toward > this.latest ? 2 * t - toward : toward;
    if (neighbour === t || neighbour < this.earliest || neighbour > this.latest) return;
    model.rhs(neighbour, y, other);
    for (let c = 0; c < out.length; c++) out[c] += (other[c] - out[c]) * (miss / (neighbour - t));
  };
}
