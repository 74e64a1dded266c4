import type { MatrixInput } from '@brq/linalg';
import type { OdeEvent } from '../events/events.js';
import type { OdeSparsity } from './sparsity.js';

/** The system y' = rhs(t, y), or more generally mass · y' = linear · y + rhs(t, y). */
export interface OdeProblem {
  /** Returns the derivatives, or writes them to `out`. It must neither change nor keep `y`. */
  readonly rhs: (t: number, y: Float64Array, out: Float64Array) => unknown;
  /** The state at `interval[0]`. */
  readonly initial: ArrayLike<number>;
  /** `[start, end]`; the end may be the smaller. */
  readonly interval: ArrayLike<number>;
  /** Returns the matrix ∂rhs[i]/∂y[j], or fills `out` row by row. By default it is taken from differences. */
  readonly jacobian?: (t: number, y: Float64Array, out: Float64Array) => unknown;
  /**
   * A constant matrix, or the numbers on its diagonal. If it is singular, the problem must have index 1, and
   * `initial` is only a guess for the algebraic unknowns, which are found anew at the start and after each jump.
   */
  readonly mass?: MatrixInput | ArrayLike<number>;
  /** A constant matrix: the part that `'rdc-imex'` treats implicitly. */
  readonly linear?: MatrixInput;
  /** Where to stop, to reset the state, or only to note the time. Those that coincide fire in this order. */
  readonly events?: readonly OdeEvent[];
  /** The times at which `rhs` jumps or has a kink. The steps land on them, and never call `rhs` exactly there. */
  readonly breakpoints?: ArrayLike<number>;
  /**
   * The unknowns that each equation reads. The Jacobian then comes from a few differences, and `jacobian` is not called.
   * Without it the Jacobian is stored dense, which by default allows 7,000 equations if it has many zeros, and 2,300 if not.
   */
  readonly sparsity?: OdeSparsity;
}

/** One equation, with numbers in place of the arrays of {@link OdeProblem}. */
export interface ScalarOdeProblem {
  /** Returns y'. */
  readonly rhs: (t: number, y: number) => number;
  /** y at `interval[0]`. */
  readonly initial: number;
  /** `[start, end]`; the end may be the smaller. */
  readonly interval: ArrayLike<number>;
  /** ∂rhs/∂y. By default it is taken from differences. */
  readonly jacobian?: (t: number, y: number) => number;
  /** A constant factor of y', other than 0. By default 1. */
  readonly mass?: number;
  /** A constant that adds linear · y to `rhs`: the part that `'rdc-imex'` treats implicitly. */
  readonly linear?: number;
  /** Where to stop, to reset y, or only to note the time. */
  readonly events?: readonly OdeEvent<number>[];
  /** The times at which `rhs` jumps or has a kink. The steps land on them. */
  readonly breakpoints?: ArrayLike<number>;
}
