import { readVector } from './arrays.js';
import { adaptCallback, adaptCoefficient, type Loose } from './callbacks.js';
import { checkFunction } from './checks.js';
import { describe, isArrayLike } from './describe.js';
import { BrqError } from './errors.js';

/** The size of a quantity, and whether callbacks see it as a number. */
export interface Shape {
  readonly size: number;
  readonly scalar: boolean;
}

/** Stands in for a Float64Array whose length is not known yet. `extent` tells how far it has been written. */
function growingArray(length: number = 0): { out: number[]; extent: () => number } {
  const written = new Array<number>(length);
  const views: (() => number)[] = [];
  const set = (values: ArrayLike<number>, at: number = 0): void =>
    Array.from(values).forEach((value, i) => (written[at + i] = value));
  const subarray = (from: number = 0, to: number = from): number[] => {
    const view = growingArray(Math.max(0, to - from));
    views.push(() => from + view.extent());
    return view.out;
  };
  return {
    out: Object.assign(written, { set, subarray }),
    extent: () => views.reduce((most, end) => Math.max(most, end()), written.length),
  };
}

/**
 * Learns the shape of a callback's result from one call. `args` are its arguments before `out`, and `place`
 * shows them in a message. In a system, a callback that fills whatever it is given takes the shape `state`.
 */
export function probeShape(
  callback: unknown,
  name: string,
  args: readonly unknown[],
  place: string,
  state?: Shape,
): Shape {
  checkFunction(callback, name);
  const { out, extent } = growingArray();
  const result = (callback as Loose)(...args, out);
  const size = result !== out && isArrayLike(result) ? result.length : extent();
  if (size > 0) return { size, scalar: false };
  if (typeof result === 'number') return { size: 1, scalar: true };
  if (state && !state.scalar) return { size: state.size, scalar: false };
  const cure = 'return a number, or for a system an array; the first call must show its length';
  throw new BrqError('INVALID_CALLBACK_RESULT', `${name}(${place}) returned ${describe(result)}; ${cure}`);
}

/** A number or an array that may change with time. */
export interface TimeFunction extends Shape {
  readonly at: (t: number, out: Float64Array) => void;
  readonly start: number;
  /** A new array with the value at the start. */
  readonly atStart: () => Float64Array;
}

/** Reads a constant or a function of t, such as a forcing or a history. Its shape is the one at `start`. */
export function readTimeFunction(given: unknown, name: string, start: number): TimeFunction {
  if (typeof given === 'function') {
    const { size, scalar } = probeShape(given, name, [start], `t = ${start}`);
    const at = adaptCallback<TimeFunction['at']>(given, { name, parameters: ['t'], scalar });
    const atStart = (): Float64Array => {
      const value = new Float64Array(size);
      at(start, value);
      return value;
    };
    return { size, scalar, at, start, atStart };
  }
  const scalar = !isArrayLike(given);
  const values = scalar
    ? Float64Array.of(adaptCoefficient(given, name, ['t'])(start))
    : readVector(given, name);
  const at: TimeFunction['at'] = (_, out) => {
    for (let i = 0; i < values.length; i++) out[i] = values[i];
  };
  return { size: values.length, scalar, at, start, atStart: () => values.slice() };
}
