import { BrqError } from '@brq/core';
import { allFinite } from '@brq/core/internal';
import { DenseJacobian } from '../jacobian/dense.js';
import { evaluates, type VectorFunction } from '../jacobian/differences.js';
import type { Jacobian } from '../jacobian/jacobian.js';

/** When Newton's method stops. */
export interface NewtonSettings {
  /** The error allowed, relative to the largest unknown. By default 1e-13. */
  readonly tol?: number;
  /** The limit on Newton steps. Default 100. */
  readonly maxIterations?: number;
}

/** What a solver may know of its own equations. */
export interface NewtonTuning extends NewtonSettings {
  /** The relative size of a correction that may be only the residual's rounding error. */
  readonly noise?: number;
  /** The Jacobian is renewed after a step that leaves more than this share of the correction. */
  readonly refreshRate?: number;
  /** The Jacobian is constant, so that all steps but the first are iterative refinement. */
  readonly linear?: boolean;
  /** A new Jacobian's correction within `tol` ends the solve unchecked. That saves a residual, and its extra digits. */
  readonly stopsEarly?: boolean;
}

/** What Newton's method needs of a Jacobian. One without `update` must be given its `derivative`. */
export type Factorable = Pick<Jacobian, 'size' | 'entries' | 'factor' | 'solve'> &
  Partial<Pick<Jacobian, 'update'>>;

const DEFAULT_TOL = 1e-13;
const DEFAULT_ITERATIONS = 100;
/** A residual that cancels five digits is common. */
const DEFAULT_NOISE = 1e-11;
/** A step cut this short has found a local minimum of the correction, not a way down. */
const SMALLEST_DAMPING = 1e-9;
/** A step with an old Jacobian is kept only if it leaves less than this share of the correction. */
const SLOWEST_RATE = 0.5;
/** Up to this many unknowns a Jacobian costs little more than a step, and so is renewed sooner. */
const FEW_UNKNOWNS = 10;
const REFRESH_RATE = { few: 0.02, many: 0.2 };
/** An unknown near zero is taken to vary on this share of the largest. */
export const TYPICAL_SHARE = 1e-3;
/** An increment that is lost in the residual's rounding is tried again this much longer, a few times. */
export const INCREMENT_GROWTH = 1e5;
export const INCREMENT_TRIES = 4;

/**
 * Damped Newton iteration that allocates no arrays. The factored Jacobian is kept from step to step and from
 * solve to solve, for as long as it gives fast convergence. A step is judged by the size of the next
 * correction, not of the residual, so the scaling of the equations does not matter.
 */
export class Newton {
  /** The last Jacobian, factored. */
  readonly jacobian: Factorable;
  /** The size of the last correction, by which the result may still be off. */
  lastCorrection: number = 0;
  iterations: number = 0;
  factorizations: number = 0;
  /** Why the last attempt failed. */
  failure: 'SINGULAR_MATRIX' | 'NO_CONVERGENCE' | 'NOT_FINITE' = 'NO_CONVERGENCE';
  private readonly tol: number;
  private readonly maxIterations: number;
  private readonly noise: number;
  private readonly refreshRate: number;
  private readonly linear: boolean;
  private readonly stopsEarly: boolean;
  private readonly vectors: Float64Array[];
  private readonly norm: Float64Array = new Float64Array(1);
  private factored: boolean = false;

  /** A number of unknowns stands for a dense Jacobian. */
  constructor(jacobian: Factorable | number, tuning: NewtonTuning = {}) {
    this.jacobian = typeof jacobian === 'number' ? new DenseJacobian(jacobian, { unscaled: true }) : jacobian;
    const { size } = this.jacobian;
    const { tol = DEFAULT_TOL, maxIterations = DEFAULT_ITERATIONS, noise = DEFAULT_NOISE } = tuning;
    this.noise = Math.max(tol, noise);
    this.refreshRate = tuning.refreshRate ?? (size > FEW_UNKNOWNS ? REFRESH_RATE.many : REFRESH_RATE.few);
    this.linear = tuning.linear ?? false;
    this.stopsEarly = tuning.stopsEarly ?? false;
    this.tol = Math.max(tol, 2 * Number.EPSILON);
    this.maxIterations = maxIterations;
    this.vectors = [0, 1, 2, 3, 4].map(() => new Float64Array(size));
  }

  /** Drops the kept Jacobian. Call it when the equations change much. */
  reset(): void {
    this.factored = false;
  }

  /** As `attempt`, but a failure throws. */
  solve(residual: VectorFunction, x: Float64Array, derivative?: VectorFunction, scale: number = 0): void {
    if (this.attempt(residual, x, derivative, scale)) return;
    const cause = {
      SINGULAR_MATRIX: 'met a singular Jacobian',
      NO_CONVERGENCE: 'did not converge',
      NOT_FINITE: 'began where the residual is not finite',
    }[this.failure];
    const place = `x = [${x.subarray(0, 4).join(', ')}${x.length > 4 ? ', …' : ''}]`;
    throw new BrqError(
      this.failure,
      `Newton's method ${cause}, at ${place}; try another guess, and check that a solution exists`,
      { partial: x.slice() },
    );
  }

  /**
   * Moves the guess `x` to a zero of `residual`, and tells whether it got there. `scale` is the typical size
   * of the unknowns, if known. `derivative` writes the Jacobian's `entries`, which else come from differences.
   * An error that `residual` throws at the guess itself passes through.
   */
  attempt(
    residual: VectorFunction,
    x: Float64Array,
    derivative?: VectorFunction,
    scale: number = 0,
  ): boolean {
    const { vectors, linear } = this;
    const n = this.jacobian.size;
    const value = vectors[0];
    const step = vectors[1];
    const trial = vectors[2];
    const trialValue = vectors[3];
    const next = vectors[4];
    residual(x, value);
    if (!allFinite(value)) return this.fail('NOT_FINITE');
    const floor = Math.max(scale, Number.EPSILON * this.measure(x)[0]);
    let size = this.factored ? this.correction(value, step)[0] : 0;

    for (let count = 0; count < this.maxIterations; count++) {
      this.lastCorrection = 0;
      if (this.measure(value)[0] === 0) return true;
      this.iterations++;
      const fresh = !this.factored;
      if (fresh) {
        if (!this.refresh(residual, x, derivative, scale)) return this.fail('SINGULAR_MATRIX');
        size = this.correction(value, step)[0];
      }
      const magnitude = Math.max(floor, this.measure(x)[0], linear ? size : 0);
      this.lastCorrection = size;
      if (this.stopsEarly && fresh && size <= this.tol * magnitude && size < Infinity) {
        for (let i = 0; i < n; i++) x[i] -= step[i];
        return true;
      }
      let damping = 1;
      let nextSize: number;
      for (;;) {
        for (let i = 0; i < n; i++) trial[i] = x[i] - damping * step[i];
        if (evaluates(residual, trial, trialValue)) this.correction(trialValue, next);
        else this.norm[0] = Infinity;
        nextSize = this.norm[0];
        if (nextSize <= (1 - damping / 4) * size || !fresh || linear) break;
        // Tiny corrections that no longer shrink are the residual's rounding error.
        if (size <= this.noise * magnitude) return true;
        damping /= 2;
        if (damping < SMALLEST_DAMPING) return this.fail('NO_CONVERGENCE');
      }
      const rate = nextSize / size;
      if (!fresh && !(rate < SLOWEST_RATE)) {
        if (linear) return true;
        this.factored = false;
        continue;
      }
      if (!(nextSize < Infinity)) return this.fail('NO_CONVERGENCE');
      const done = damping === 1 && nextSize <= (1 - rate) * this.tol * magnitude;
      for (let i = 0; i < n; i++) {
        x[i] = done ? trial[i] - next[i] : trial[i];
        value[i] = trialValue[i];
        step[i] = next[i];
      }
      this.lastCorrection = size = nextSize;
      if (done) return true;
      if (!linear && (damping < 1 || rate > this.refreshRate)) this.factored = false;
    }
    return linear || this.fail('NO_CONVERGENCE');
  }

  private correction(value: Float64Array, out: Float64Array): Float64Array {
    for (let i = 0; i < out.length; i++) out[i] = value[i];
    this.jacobian.solve(out);
    return this.measure(out);
  }

  /** The largest magnitude, in an array: a double returned from a call that is not inlined is allocated. */
  private measure(vector: Float64Array): Float64Array {
    let largest = 0;
    for (let i = 0; i < vector.length; i++) largest = Math.max(largest, Math.abs(vector[i]));
    this.norm[0] = largest;
    return this.norm;
  }

  private refresh(
    residual: VectorFunction,
    x: Float64Array,
    derivative: VectorFunction | undefined,
    scale: number,
  ): boolean {
    const { jacobian, vectors } = this;
    this.factorizations++;
    if (derivative) {
      derivative(x, jacobian.entries);
      return (this.factored = jacobian.factor());
    }
    let typical = Math.max(scale, TYPICAL_SHARE * this.measure(x)[0]) || 1;
    for (let round = 0; round < INCREMENT_TRIES && !this.factored; round++, typical *= INCREMENT_GROWTH) {
      jacobian.update!(residual, x, vectors[0], vectors[2].fill(typical));
      this.factored = jacobian.factor();
    }
    return this.factored;
  }

  private fail(failure: Newton['failure']): false {
    this.failure = failure;
    return (this.factored = false);
  }
}
