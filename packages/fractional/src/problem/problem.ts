import { BrqError } from '@brq/core';
import {
  adaptCallback,
  breakpointsInside,
  checkNumber,
  checkOptions,
  checkSpan,
  isArrayLike,
  readVector,
  type Rhs,
  type Shape,
} from '@brq/core/internal';
import { flattenJacobian } from '@brq/linalg/internal';
import { checkOrder } from './order.js';

/** Caputo D^order y = rhs(t, y), with the derivative taken from the start of `interval`. */
export interface FractionalProblem {
  /** Above 0 and at most 2. */
  readonly order: number;
  /** It is never called at the start itself, where it may be infinite. */
  readonly rhs: (t: number, y: number) => number;
  /** ∂rhs/∂y. By default it is taken from differences. */
  readonly jacobian?: (t: number, y: number) => number;
  /** y at the start. */
  readonly initial: number;
  /** y′ at the start, for an order above 1. By default 0. */
  readonly initialRate?: number;
  /** `[a, b]`, with a < b. */
  readonly interval: ArrayLike<number>;
  /** Times at which `rhs` jumps. Most are found without them, but not the edges of a very brief pulse. */
  readonly breakpoints?: ArrayLike<number>;
}

/** A {@link FractionalProblem} for a system. */
export interface FractionalSystem extends Pick<FractionalProblem, 'interval' | 'breakpoints'> {
  /** One for all unknowns, or one for each. */
  readonly order: number | ArrayLike<number>;
  /** Returns an array or fills `out`. It must neither change nor keep `y`. */
  readonly rhs: (t: number, y: Float64Array, out: Float64Array) => unknown;
  /** Returns the matrix ∂rhs/∂y, or fills `out` row by row. */
  readonly jacobian?: (t: number, y: Float64Array, out: Float64Array) => unknown;
  /** y at the start, which sets the number of unknowns. */
  readonly initial: ArrayLike<number>;
  /** An entry for each unknown. Those of the orders up to 1 are not used. */
  readonly initialRate?: ArrayLike<number>;
}

/** A checked problem. Its callbacks take the user's time. */
export interface Model extends Shape {
  readonly orders: Float64Array;
  readonly initial: Float64Array;
  readonly initialRate: Float64Array;
  readonly start: number;
  readonly end: number;
  readonly duration: number;
  readonly breakpoints: readonly number[];
  readonly rhs: Rhs;
  readonly jacobian: Rhs | undefined;
  /** The calls of `rhs` so far. */
  readonly work: { evaluations: number };
}

const KEYS = ['order', 'rhs', 'initial', 'initialRate', 'interval', 'jacobian', 'breakpoints'];
const HIGHEST_ORDER = 2;

const readState = (given: unknown, name: string): Float64Array =>
  isArrayLike(given) ? readVector(given, name) : Float64Array.of(checkNumber(given, name));

function checkLength(values: Float64Array, name: string, size: number): Float64Array {
  if (values.length === size) return values;
  const found = `${name} has ${values.length} entries, and initial has ${size}`;
  throw new BrqError('LENGTH_MISMATCH', `${found}; give one for each unknown`);
}

export function readProblem(problem: FractionalProblem | FractionalSystem): Model {
  checkOptions(problem, KEYS, 'the problem of solveFractional');
  const { order, jacobian } = problem;
  const [start, end] = checkSpan(problem.interval, 'interval');
  const initial = readState(problem.initial, 'initial');
  const [size, scalar] = [initial.length, !isArrayLike(problem.initial)];
  const orders = isArrayLike(order)
    ? Float64Array.from(order, (own, c) => checkOrder(own, `order[${c}]`, HIGHEST_ORDER))
    : new Float64Array(size).fill(checkOrder(order, 'order', HIGHEST_ORDER));
  checkLength(orders, 'order', size);
  const initialRate =
    problem.initialRate === undefined
      ? new Float64Array(size)
      : checkLength(readState(problem.initialRate, 'initialRate'), 'initialRate', size);
  if (orders.every((own) => own <= 1) && initialRate.some((rate) => rate !== 0)) {
    const message = 'up to order 1 the equation sets the rate at the start; leave out initialRate';
    throw new BrqError('INVALID_OPTION', message);
  }
  const adapt = (f: unknown, name: string): Rhs => adaptCallback(f, { name, parameters: ['t', 'y'], scalar });
  const rhs = adapt(problem.rhs, 'rhs');
  const work = { evaluations: 0 };
  return {
    size,
    scalar,
    orders,
    initial,
    initialRate,
    start,
    end,
    duration: end - start,
    breakpoints: breakpointsInside(problem.breakpoints, [start, end]),
    work,
    jacobian: jacobian === undefined ? undefined : adapt(flattenJacobian(jacobian), 'jacobian'),
    rhs(t, y, out) {
      work.evaluations++;
      rhs(t, y, out);
    },
  };
}
