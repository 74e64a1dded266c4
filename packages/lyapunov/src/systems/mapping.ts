import { BrqError } from '@brq/core';
import { adaptCallback, checkFunction, isArrayLike, type Loose, type Shape } from '@brq/core/internal';
import { Matrix } from '@brq/linalg';
import { readMatrix } from '@brq/linalg/internal';
import type { Mapping } from './model.js';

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
