import { BrqError } from '@brq/core';
import { boundaryNames, readBoundaryWeights, readTimeFunction, type Shape } from '@brq/core/internal';
import { adaptMatrix, type MatrixFunction } from './matrix-function.js';
import { type Fields, readFrame, withForcing } from './model.js';
import type { MatrixValue, ScalarForcing, SystemForcing } from './types.js';

/** `{ value }`, `{ slope }`, or `{ weights: [p, q], value }` for p·y + q·y′ = value. A function is called at that end. */
export interface EndCondition<Value = ScalarForcing> {
  /** y at that end, or with `weights` their sum: a constant, or a function of t that is called there. */
  readonly value?: Value;
  /** y′ at that end: a constant, or a function of t that is called there. */
  readonly slope?: Value;
  /** `[p, q]`, for the condition p y + q y′ = `value`. */
  readonly weights?: ArrayLike<number>;
}

/** a2 y″ + a1 y′ + a0 y + ∫ₐᵗ kernel(t, s) y(s) ds = forcing(t). An absent term is zero, but a2 is 1. */
export interface SecondOrderProblem {
  /** The factor of y″, by default 1. */
  readonly a2?: ScalarForcing;
  /** The factor of y′, by default 0. */
  readonly a1?: ScalarForcing;
  /** The factor of y, by default 0. */
  readonly a0?: ScalarForcing;
  /** The factor of y(s) in the integral from a to t. By default 0. */
  readonly kernel?: number | ((t: number, s: number) => number);
  /** The right side, by default 0. */
  readonly forcing?: ScalarForcing;
  /** `[a, b]`, with a < b. */
  readonly interval: ArrayLike<number>;
  /** Both `value` and `slope`, without `right`; or one condition at each end. */
  readonly left: EndCondition;
  /** The condition at b, which makes it a two-point problem. */
  readonly right?: EndCondition;
}

/** A matrix, a diagonal or a number, or a function of t that returns one or fills `out` row by row. */
type Coefficient = MatrixValue | ((t: number, out: Float64Array) => unknown);

/** A {@link SecondOrderProblem} for a system: the coefficients and the kernel are matrices. */
export interface SecondOrderSystem {
  /** The factor of y″, by default 1. */
  readonly a2?: Coefficient;
  /** The factor of y′, by default 0. */
  readonly a1?: Coefficient;
  /** The factor of y, by default 0. */
  readonly a0?: Coefficient;
  /** The matrix that multiplies y(s) in the integral from a to t. By default 0. */
  readonly kernel?: MatrixValue | ((t: number, s: number, out: Float64Array) => unknown);
  /** The right side, by default 0. */
  readonly forcing?: SystemForcing;
  /** `[a, b]`, with a < b. */
  readonly interval: ArrayLike<number>;
  /** The condition at a. Without `right` it needs both `value` and `slope`. */
  readonly left: EndCondition<SystemForcing>;
  /** The condition at b, which makes it a two-point problem. */
  readonly right?: EndCondition<SystemForcing>;
}

/** p·y + q·y′ = values, at one end. */
export interface Condition {
  readonly atEnd: boolean;
  readonly weights: readonly [number, number];
  readonly values: Float64Array;
}

export type SecondOrder = ReturnType<typeof withForcing> & {
  /** a0, a1 and a2. */
  readonly coefficients: readonly MatrixFunction[];
  readonly kernel?: MatrixFunction;
  readonly conditions: readonly [Condition, Condition];
};

function readConditions(given: unknown, side: 'left' | 'right', t: number): (Condition & Shape)[] {
  if (given === undefined) return [];
  const names = boundaryNames(given, side, ['value', 'slope', 'weights']);
  const condition = (name: string, weights: [number, number]): Condition & Shape => {
    const { size, scalar, atStart } = readTimeFunction((given as Fields)[name], `${side}.${name}`, t);
    return { atEnd: side === 'right', weights, values: atStart(), size, scalar };
  };
  if (!names.includes('weights'))
    return names.map((name) => condition(name, name === 'value' ? [1, 0] : [0, 1]));
  if (names.join() === 'value,weights')
    return [condition('value', readBoundaryWeights((given as Fields).weights, side))];
  throw new BrqError(
    'INVALID_BOUNDARY',
    `${side} has { ${names.join(', ')} }; give weights with value alone`,
  );
}

export function readSecondOrder(problem: object): SecondOrder {
  const keys = ['a2', 'a1', 'a0', 'kernel', 'forcing', 'interval', 'left', 'right'];
  const interval = readFrame(problem, keys, 'solveSecondOrder');
  const { a2 = 1, a1 = 0, a0 = 0, kernel, forcing, left, right } = problem as Fields;
  const [first, second, extra] = [
    ...readConditions(left, 'left', interval.start),
    ...readConditions(right, 'right', interval.end),
  ];
  if (!second || extra || first.atEnd) {
    throw new BrqError(
      'INVALID_BOUNDARY',
      'two conditions are needed: give left: { value, slope } alone, or one condition in left and one in right',
    );
  }
  const frame = withForcing(interval, forcing ?? (first.scalar ? 0 : new Float64Array(first.size)));
  if ([first, second].some(({ size, scalar }) => size !== frame.size || scalar !== frame.scalar)) {
    const shape = frame.scalar ? 'numbers' : `arrays of length ${frame.size}`;
    throw new BrqError(
      'LENGTH_MISMATCH',
      `the forcing and the values of both conditions must all be ${shape}`,
    );
  }
  return {
    ...frame,
    coefficients: [a0, a1, a2].map((given, order) => adaptMatrix(given, `a${order}`, ['t'], frame)),
    kernel: kernel === undefined ? undefined : adaptMatrix(kernel, 'kernel', ['t', 's'], frame),
    conditions: [first, second],
  };
}
