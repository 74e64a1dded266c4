import { BrqError } from '@brq/core';
import {
  adaptCallback,
  adaptFunction,
  checkArray,
  checkChoice,
  checkFlag,
  checkOptions,
  checkAllFinite,
  type Loose,
  type Rhs,
  viewVector,
} from '@brq/core/internal';

/** Something that happens during a run. It has either `when` or `at`. */
export interface OdeEvent<Value extends number | Float64Array = Float64Array> {
  /**
   * The event fires where this changes sign or reaches zero along the solution. A zero at the start does not
   * count, nor does a change that a reset makes. Crossings close together are all found. A function that only tends
   * to zero fires once the solution's error exceeds it, so give it a threshold.
   */
  readonly when?: (t: number, y: Value) => number;
  /** Which changes count, as the run goes: 1 for rising, −1 for falling, and by default 0 for both. */
  readonly direction?: number;
  /** The times at which it fires, the ends of the interval included. Those outside it are ignored. */
  readonly at?: number | ArrayLike<number>;
  /** Ends the run there. */
  readonly stop?: boolean;
  /**
   * Returns the new state, which is the solution's value at that time. It is called once for each firing, and may
   * change variables that the other callbacks read. If it stops the motion on the zero of `when` while `rhs` still
   * pushes through it, the run throws `EVENTS_ACCUMULATE`.
   */
  readonly reset?: (t: number, y: Value) => Value extends number ? number : ArrayLike<number>;
}

/** One firing of an event. */
export interface FiredEvent<Value extends number | Float64Array = Float64Array> {
  /** Its place in the problem's `events`. */
  readonly index: number;
  /** The time, which is located to the tolerance. */
  readonly t: number;
  /** The state before its reset. */
  readonly y: Value;
}

export type EventFunction = (t: number, y: Float64Array) => number;

/** A checked event. */
export interface Trigger {
  readonly index: number;
  readonly when?: EventFunction;
  readonly direction: number;
  readonly times: Float64Array;
  readonly stop: boolean;
  readonly reset?: Rhs;
}

export function readEvents(given: unknown, scalar: boolean): Trigger[] {
  if (given === undefined) return [];
  checkArray(given, 'events');
  return Array.from(given, (event, index) => readEvent(event as OdeEvent, index, scalar));
}

function readEvent(event: OdeEvent, index: number, scalar: boolean): Trigger {
  const name = `events[${index}]`;
  checkOptions(event, ['when', 'direction', 'at', 'stop', 'reset'], name);
  const { when, direction = 0, at, reset } = event;
  if ((when === undefined) === (at === undefined) || (at !== undefined && direction !== 0)) {
    const cure = 'give it either when(t, y), with any direction, or the times at';
    throw new BrqError('INVALID_OPTION', `${name} must say in one way where it fires; ${cure}`);
  }
  const times = viewVector(typeof at === 'number' ? [at] : (at ?? []), `${name}.at`).slice();
  checkAllFinite(times, `${name}.at`);
  const checked = when === undefined ? when : (adaptFunction(when, `${name}.when`, ['t', 'y']) as Loose);
  return {
    index,
    when: checked && ((t, y) => checked(t, scalar ? y[0] : y) as number),
    direction: checkChoice(direction, `${name}.direction`, [-1, 0, 1]),
    times,
    stop: checkFlag(event.stop, `${name}.stop`),
    reset:
      reset === undefined
        ? reset
        : adaptCallback<Rhs>(reset, { name: `${name}.reset`, parameters: ['t', 'y'], scalar }),
  };
}
