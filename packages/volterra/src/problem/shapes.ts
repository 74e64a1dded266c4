import { BrqError } from '@brq/core';
import {
  adaptCallback,
  adaptCoefficient,
  checkFunction,
  describe,
  isArrayLike,
  readVector,
} from '@brq/core/internal';
import { Matrix } from '@brq/linalg';

export interface Shape {
  readonly size: number;
  readonly scalar: boolean;
}

export type Loose = (...args: unknown[]) => unknown;
export type Forcing = (t: number, out: Float64Array) => void;
export type MatrixFunction = (t: number, s: number, out: Float64Array) => void;

/** Learns the size of a callback's result from one call, whose `out` grows as it is written. */
export function probeShape(callback: unknown, name: string, args: readonly unknown[], call: string): Shape {
  checkFunction(callback, name);
  const written: number[] = [];
  const set = (values: ArrayLike<number>, at: number = 0): void =>
    Array.from(values).forEach((value, i) => (written[at + i] = value));
  const result = (callback as Loose)(...args, Object.assign(written, { set }));
  const size = isArrayLike(result) ? result.length : written.length;
  if (size > 0) return { size, scalar: false };
  if (typeof result === 'number') return { size: 1, scalar: true };
  const cure = 'return a number, or for a system an array; the first call must show its length';
  throw new BrqError('INVALID_CALLBACK_RESULT', `${name}(${call}) returned ${describe(result)}; ${cure}`);
}

/** A forcing term, which also tells whether the problem is a system. */
export function readForcing(given: unknown, start: number): Shape & { forcing: Forcing } {
  if (typeof given === 'function') {
    const shape = probeShape(given, 'forcing', [start], `t = ${start}`);
    return { ...shape, forcing: adaptCallback(given, { name: 'forcing', parameters: ['t'], ...shape }) };
  }
  const scalar = !isArrayLike(given);
  const values = scalar
    ? Float64Array.of(adaptCoefficient(given, 'forcing', ['t'])(start))
    : readVector(given, 'forcing');
  const forcing: Forcing = (_, out) => {
    for (let i = 0; i < values.length; i++) out[i] = values[i];
  };
  return { size: values.length, scalar, forcing };
}

/**
 * A coefficient with `rank` indices, as a function that fills `out` in row-major order. It may be a constant
 * or a function of one or two times, and a number or a vector stands for a diagonal.
 */
export function adaptMatrix(
  given: unknown,
  name: string,
  parameters: readonly string[],
  { size, scalar }: Shape,
  rank: 2 | 3 = 2,
): MatrixFunction {
  if (scalar) {
    const f = adaptCoefficient(given, name, parameters);
    return (t, s, out) => void (out[0] = f(t, s));
  }
  if (given === undefined) checkFunction(given, name);
  const stride = rank === 2 ? size + 1 : size * size + size + 1;
  const flatten = (value: unknown): unknown[] =>
    isArrayLike(value) ? Array.from(value).flatMap(flatten) : [value];
  const spread = (...args: unknown[]): unknown => {
    const out = args[parameters.length] as Float64Array;
    const value = typeof given === 'function' ? (given as Loose)(...args) : given;
    if (Matrix.isMatrix(value)) return value.to1DArray();
    // An arrow function that ends on an assignment to `out` returns a number too.
    if (typeof value === 'number' && out[0] === Number.MAX_VALUE) {
      out.fill(0);
      for (let i = 0; i < size; i++) out[i * stride] = value;
      return out;
    }
    if (!isArrayLike(value)) return value;
    if (isArrayLike(value[0])) return flatten(value);
    if (value.length !== size || Array.from(value).some((entry) => typeof entry !== 'number')) return value;
    out.fill(0);
    for (let i = 0; i < size; i++) out[i * stride] = value[i] as number;
    return out;
  };
  const f = adaptCallback<Loose>(spread, { name, parameters, scalar: false });
  return parameters.length === 1 ? (t, _, out) => f(t, out) : f;
}
