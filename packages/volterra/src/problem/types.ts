import type { MatrixInput } from '@brq/linalg';

/** A constant, or a function of t. */
export type ScalarForcing = number | ((t: number) => number);
/** Constants, or a function of t that returns an array or fills `out`. It sets the size of the system. */
export type SystemForcing =
  | ArrayLike<number>
  | ((t: number, out: Float64Array) => ArrayLike<number>)
  | ((t: number, out: Float64Array) => void);
/** A matrix, or its diagonal, or one number for the whole diagonal. */
export type MatrixValue = number | ArrayLike<number> | MatrixInput;

/** The integrand, which gets y at s. It is called for s = t too, and must be finite there. */
export type ScalarKernel = (t: number, s: number, y: number) => number;
/** Returns an array or fills `out`. It must neither change nor keep `y`. */
export type SystemKernel = (t: number, s: number, y: Float64Array, out: Float64Array) => unknown;

/** y(t) = forcing(t) + ∫ₐᵗ kernel(t, s, y(s)) ds on `interval` = [a, b]. */
export interface VolterraProblem<Forcing = ScalarForcing, Kernel = ScalarKernel> {
  /** A constant, or a function of t. An array makes the problem a system. */
  readonly forcing: Forcing;
  /** The kernel of the integral. It may have a kink, a jump, or a cusp at s = t such as √(t − s). */
  readonly kernel: Kernel;
  /** `[a, b]`, with a < b. */
  readonly interval: ArrayLike<number>;
}

/** y(t) = forcing(t) + ∫ₐᵗ (t − s)^(−alpha) kernel(t, s, y(s)) ds. */
export interface AbelProblem<Forcing = ScalarForcing, Kernel = ScalarKernel> extends VolterraProblem<
  Forcing,
  Kernel
> {
  /** At least 0, and below 1. */
  readonly alpha: number;
}

/** y(t) = forcing(t) + ∫ₐᵗ kernel(t − s) nonlinearity(s, y(s)) ds. */
export interface ConvolutionProblem extends VolterraProblem<ScalarForcing, (lag: number) => number> {
  /** By default y itself. */
  readonly nonlinearity?: (s: number, y: number) => number;
}

/** A {@link ConvolutionProblem} for a system. The kernel returns its matrix, or fills `out` row by row. */
export interface ConvolutionSystem extends VolterraProblem<
  SystemForcing,
  (lag: number, out: Float64Array) => unknown
> {
  /** Returns an array or fills `out`. By default y itself. */
  readonly nonlinearity?: (s: number, y: Float64Array, out: Float64Array) => unknown;
}

/** y′ = rhs(t, y, z), with z(t) = ∫ₐᵗ kernel(t, s, y(s)) ds. */
export interface IntegroDifferentialProblem {
  /** Returns y′. */
  readonly rhs: (t: number, y: number, z: number) => number;
  /** The integrand of z, which gets y at s. */
  readonly kernel: ScalarKernel;
  /** y(a). */
  readonly initial: number;
  /** `[a, b]`, with a < b. */
  readonly interval: ArrayLike<number>;
}

/** An {@link IntegroDifferentialProblem} for a system. z has as many entries as the kernel gives. */
export interface IntegroDifferentialSystem {
  /** Returns y′, or writes it to `out`. */
  readonly rhs: (t: number, y: Float64Array, z: Float64Array, out: Float64Array) => unknown;
  /** The integrand of z, which gets y at s. It returns an array or fills `out`. */
  readonly kernel: SystemKernel;
  /** y(a), which sets the number of unknowns. */
  readonly initial: ArrayLike<number>;
  /** `[a, b]`, with a < b. */
  readonly interval: ArrayLike<number>;
}

/** forcing(t) = ∫ₐᵗ (t − s)^(−alpha) kernel(t, s) y(s) ds on `interval` = [a, b]. */
export interface FirstKindProblem {
  /** For measured data, pass `smooth(t, values)` or `interpolate(t, values)`, whose error is then taken into account. */
  readonly forcing: ScalarForcing;
  /** By default 1. */
  readonly kernel?: number | ((t: number, s: number) => number);
  /** At least 0, which is the default, and below 1. */
  readonly alpha?: number;
  /** `[a, b]`, with a < b. */
  readonly interval: ArrayLike<number>;
}

/** A {@link FirstKindProblem} for a system. */
export interface FirstKindSystem extends Pick<FirstKindProblem, 'alpha' | 'interval'> {
  /** The left sides, whose number is that of the unknowns. For measured data, pass a curve through several series. */
  readonly forcing: SystemForcing;
  /** A matrix, or a function that returns one or fills `out` row by row. A vector or a number is a diagonal. By default 1. */
  readonly kernel?: MatrixValue | ((t: number, s: number, out: Float64Array) => unknown);
}

/** y(t) = forcing(t) + ∫ₐᵇ kernel(t, s, y(s)) ds on `interval` = [a, b]. */
export interface FredholmProblem<Forcing = ScalarForcing, Kernel = ScalarKernel> extends VolterraProblem<
  Forcing,
  Kernel
> {
  /** Where Newton's method starts, which chooses among the solutions of a nonlinear equation. By default the forcing. */
  readonly guess?: Forcing;
}
