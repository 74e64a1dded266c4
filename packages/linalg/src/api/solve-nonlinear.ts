import {
  adaptCallback,
  checkFunction,
  checkInteger,
  checkLimit,
  checkOptions,
  checkPositive,
  MAX_ENTRIES,
  maxAbs,
  readVector,
} from '@brq/core/internal';
import type { VectorFunction } from '../jacobian/differences.js';
import { carefulJacobian } from '../nonlinear/careful-jacobian.js';
import { Newton, type NewtonSettings } from '../nonlinear/newton.js';
import { hasRows, type MatrixInput, readSquare } from './read-matrix.js';

/** An unknown below this share of the largest has lost three digits to the common tolerance. */
const POLISHED_SHARE = 1e-3;

/** The options of {@link solveNonlinear}. */
export interface NonlinearOptions extends NewtonSettings {
  /** Returns the matrix ∂residual[i]/∂x[j], or fills `out` row by row. By default it is taken from differences. */
  readonly jacobian?: (x: Float64Array, out: Float64Array) => unknown;
  /** The limit on the entries of the Jacobian, by default 5e7. */
  readonly maxEntries?: number;
}

/** Lets a system's Jacobian return a matrix or rows, as well as the flat forms that `adaptCallback` takes. */
export function flattenJacobian(jacobian: unknown): (...args: unknown[]) => unknown {
  checkFunction(jacobian, 'jacobian');
  return (...args) => {
    const result = (jacobian as (...args: unknown[]) => unknown)(...args) as MatrixInput;
    return hasRows(result) ? readSquare(result, 'jacobian').entries : result;
  };
}

/**
 * A zero of a system of equations near `guess`, by damped Newton iteration.
 * @throws {@link BrqError} `NO_CONVERGENCE` or `SINGULAR_MATRIX`, with the last iterate in `partial`.
 * @example
 * solveNonlinear(([x, y]) => [x * x + y * y - 2, x - y], [2, 3]); // Float64Array [1, 1]
 */
export function solveNonlinear(
  residual: (x: Float64Array, out: Float64Array) => unknown,
  guess: ArrayLike<number>,
  options: NonlinearOptions = {},
): Float64Array {
  checkOptions(options, ['tol', 'jacobian', 'maxIterations', 'maxEntries'], 'solveNonlinear');
  const { tol, maxIterations, jacobian, maxEntries = MAX_ENTRIES } = options;
  if (tol !== undefined) checkPositive(tol, 'tol');
  if (maxIterations !== undefined) checkInteger(maxIterations, 'maxIterations', 1);
  const x = readVector(guess, 'guess');
  checkLimit(x.length ** 2, 'entries for the Jacobian', maxEntries, 'maxEntries');
  const adapt = (f: unknown, name: string): VectorFunction =>
    adaptCallback(f, { name, parameters: ['x'], scalar: false });
  const f = adapt(residual, 'residual');
  const derivative =
    jacobian === undefined ? carefulJacobian(f, x.length) : adapt(flattenJacobian(jacobian), 'jacobian');
  const newton = new Newton(x.length, { tol, maxIterations });
  newton.solve(f, x, derivative);
  return polish(newton, f, derivative, x);
}

/**
 * The tolerance is relative to the largest unknown, and so says little of far smaller ones. This solves
 * again with each in its own units. That fails for one that is only rounding error, and `x` then stands.
 */
function polish(
  newton: Newton,
  f: VectorFunction,
  derivative: VectorFunction,
  x: Float64Array,
): Float64Array {
  const largest = maxAbs(x);
  if (x.every((value) => value === 0 || Math.abs(value) > POLISHED_SHARE * largest)) return x;
  const units = x.map((value) => Math.abs(value) || largest);
  const unscaled = (z: Float64Array): Float64Array => z.map((value, j) => value * units[j]);
  const z = x.map(Math.sign);
  const jacobian: VectorFunction = (at, out) => {
    derivative(unscaled(at), out);
    for (let e = 0; e < out.length; e++) out[e] *= units[e % x.length];
  };
  newton.reset();
  return newton.attempt((at, out) => f(unscaled(at), out), z, jacobian) ? unscaled(z) : x;
}
