import { BrqError } from '@brq/core';
import {
  adaptCallback,
  checkArray,
  checkFunction,
  checkInterval,
  describe,
  isArrayLike,
} from '@brq/core/internal';
import { Matrix } from '@brq/linalg';
import { readMatrix } from '@brq/linalg/internal';
import { readInitial } from '@brq/ode/internal';
import type { Mapping, Model } from './model.js';

/** The size of a quantity, and whether callbacks see it as a number. */
export interface Shape {
  readonly size: number;
  readonly scalar: boolean;
}

export type Loose = (...args: unknown[]) => unknown;

/** Gives the current value of a part of `buffer`, in the form that callbacks take. */
export function reader(buffer: Float64Array, start: number, shape: Shape): () => number | Float64Array {
  const view = buffer.subarray(start, start + shape.size);
  return shape.scalar ? () => view[0] : () => view;
}

export interface Signature {
  readonly name: string;
  readonly parameters: readonly string[];
  /** Calls `f` with the arguments that lie in the mapping's input, and then `out`. */
  readonly call: (f: Loose, t: number, age: number, out: Float64Array) => unknown;
}

/** Lets a Jacobian, which need not be square, return a matrix or rows as well as a flat array. */
function flattenRows(jacobian: unknown, name: string, rows: number, columns: number): Loose {
  checkFunction(jacobian, name);
  return (...args) => {
    const result = (jacobian as Loose)(...args);
    if (!Matrix.isMatrix(result) && !(isArrayLike(result) && isArrayLike(result[0]))) return result;
    const matrix = readMatrix(result, name);
    if (matrix.rows === rows && matrix.columns === columns) return matrix.entries;
    const found = `${matrix.rows} × ${matrix.columns}`;
    throw new BrqError(
      'SHAPE_MISMATCH',
      `${name} is ${found}; give ${rows} × ${columns}, a row for each output`,
    );
  };
}

export function createMapping(
  { name, parameters, call }: Signature,
  input: Float64Array,
  result: Shape,
  value: unknown,
  jacobian: unknown,
): Mapping {
  const bind = (f: unknown, name: string, scalar: boolean): Mapping['value'] => {
    const checked = adaptCallback<Loose>(f, { name, parameters, scalar, states: [] });
    return (t, age, out) => call(checked, t, age, out);
  };
  const mapping = { input, outputs: result.size, value: bind(value, name, result.scalar) };
  if (jacobian === undefined) return mapping;
  const scalar = result.scalar && input.length === 1;
  const label = `${name}'s jacobian`;
  return {
    ...mapping,
    jacobian: bind(flattenRows(jacobian, label, result.size, input.length), label, scalar),
  };
}

/** The most by which a kernel that fills `out` may be longer than the state. */
const SPARE_ENTRIES = 1024;

/** The shape of a kernel's result, from one call. */
export function probeShape(
  signature: Signature,
  kernel: unknown,
  t: number,
  age: number,
  size: number,
): Shape {
  checkFunction(kernel, signature.name);
  const out = new Float64Array(size + SPARE_ENTRIES).fill(Number.MAX_VALUE);
  const result = signature.call(kernel as Loose, t, age, out);
  if (result !== out && isArrayLike(result) && result.length > 0)
    return { size: result.length, scalar: false };
  const written = out.findIndex((value) => value === Number.MAX_VALUE);
  if (written === 0 && typeof result === 'number') return { size: 1, scalar: true };
  // A kernel that fills whatever it is given takes the size of the state.
  return { size: written > 0 ? written : size, scalar: false };
}

export interface History extends Shape {
  readonly at: Model['history'];
  readonly last: Float64Array;
}

export function readHistory(history: unknown, start: number, name: string = 'history'): History {
  const varies = typeof history === 'function';
  const { initial: last, scalar } = varies
    ? readInitial(history(start), `${name}(${start})`)
    : readInitial(history, name);
  const at: History['at'] = varies
    ? adaptCallback(history, { name, parameters: ['t'], scalar })
    : (_t, out) => out.set(last);
  return { at, last, scalar, size: last.length };
}

export function readStart(interval: unknown): number {
  return interval === undefined ? 0 : checkInterval(interval, 'interval')[0];
}

export function checkDelay(delay: unknown, name: string): number {
  if (typeof delay === 'number' && delay >= 0 && delay < Infinity) return delay;
  const message =
    typeof delay === 'function'
      ? `${name} is a function, but the reduction cannot follow a delay that depends on time or state; give a number`
      : `${name} must be a finite number that is not negative, got ${describe(delay)}`;
  throw new BrqError('INVALID_DELAY', message);
}

export function readDelays(delays: unknown = []): Float64Array {
  checkArray(delays, 'delays');
  return Float64Array.from(delays as ArrayLike<number>, (delay, k) => checkDelay(delay, `delays[${k}]`));
}

export function readAges(ages: unknown, name: string): [number, number] {
  const range = checkInterval(ages, name);
  checkDelay(range[0], `${name}[0]`);
  return range;
}

/** The input of a function of (t, y, past, z), and how to call such a function. */
export function ruleSignature(
  y: Shape,
  delays: number,
  z: Shape,
): { input: Float64Array; signature: (name: string) => Signature } {
  const zStart = y.size * (1 + delays);
  const input = new Float64Array(zStart + z.size);
  const past = y.scalar
    ? input.subarray(1, zStart)
    : Array.from({ length: delays }, (_, k) => input.subarray((k + 1) * y.size, (k + 2) * y.size));
  const [present, memory] = [reader(input, 0, y), reader(input, zStart, z)];
  const call: Signature['call'] = (f, t, _age, out) => f(t, present(), past, memory(), out);
  return { input, signature: (name) => ({ name, parameters: ['t', 'y', 'past', 'z'], call }) };
}
