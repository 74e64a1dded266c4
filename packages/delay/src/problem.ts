import type { OdeEvent, OdeSparsity } from '@brq/ode';

/** The integral z of `kernel(t, s, y(s))` over s from t − window to t. */
export interface DelayMemory<Y, Z> {
  /** How far back the integral reaches, above 0. The kernel must be finite at s = t. */
  readonly window: number;
  /** Gives a number or an array of any length, and z takes the same form. In a system it may fill `out`. */
  readonly kernel: (t: number, s: number, y: Y, out: Float64Array) => Z extends number ? Z : unknown;
}

/** The fields that one equation and a system share. */
interface DelayTerms<Y extends number | Float64Array, Z> {
  /** Each is a number, or a function of the time and the state. None may be negative. */
  readonly delays?: ArrayLike<number | ((t: number, y: Y) => number)>;
  /**
   * The delays of a neutral equation, which must be positive. After y at each of `delays`, `past` holds y' at each
   * of these. The slope of `history` is found from its values, and a jump of y adds nothing to y'.
   */
  readonly slopeDelays?: ArrayLike<number | ((t: number, y: Y) => number)>;
  /** Where to stop, to reset the state, or only to note the time. The delays carry a reset's jump forward. */
  readonly events?: readonly OdeEvent<Y>[];
  /** A distributed delay, whose integral `rhs` gets as z. */
  readonly memory?: DelayMemory<Y, Z>;
  /** The times at which `history` or `rhs` jumps or has a kink. The start need not be listed. */
  readonly breakpoints?: ArrayLike<number>;
  /** `[start, end]`, increasing. */
  readonly interval: ArrayLike<number>;
}

/** The system y' = rhs(t, y, past, z), where `past[k]` is y(t − delays[k]) and z is the memory integral. */
export interface DelayProblem<Z = Float64Array> extends DelayTerms<Float64Array, Z> {
  /** Returns the derivatives, or writes them to `out`. It must neither change nor keep its other arguments. */
  readonly rhs: (t: number, y: Float64Array, past: Float64Array[], z: Z, out: Float64Array) => unknown;
  /** y up to the start. */
  readonly history: ArrayLike<number> | ((t: number) => ArrayLike<number>);
  /** y at the start, by default from `history`. */
  readonly initial?: ArrayLike<number>;
  /** The unknowns that each equation reads, now or in the past. */
  readonly sparsity?: OdeSparsity;
}

/** One equation, with numbers in place of the arrays of {@link DelayProblem}. */
export interface ScalarDelayProblem<Z = number> extends DelayTerms<number, Z> {
  /** Returns y'. `past[k]` is y(t − delays[k]), and z is the integral of `memory`. */
  readonly rhs: (t: number, y: number, past: Float64Array, z: Z) => number;
  /** y up to the start: a constant, or a function of t. */
  readonly history: number | ((t: number) => number);
  /** y at the start, by default from `history`. */
  readonly initial?: number;
}
