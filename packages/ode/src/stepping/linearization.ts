import { catchNotFinite, maxAbs } from '@brq/core/internal';
import {
  createJacobian,
  dropZeros,
  type Jacobian,
  sparseIdentity,
  type VectorFunction,
} from '@brq/linalg/internal';
import { LARGEST_TIMING_ERROR } from './clock.js';
import type { StepState } from './state.js';

/** Sizes assumed for a vanishing component in a difference Jacobian, relative to the largest; tried in turn. */
const TYPICAL_SIZES = [1e-4, 1e-9, 1];
/** After a decay, the largest component counts as at least this share of the peak. */
const DECAYED_SHARE = 1e-6;
/** An assumed size stays within this multiple of a component's own, so that the increment is small beside it. */
const OWN_SCALE_MULTIPLE = 1e4;
/** The tolerance clears the rounding of a constraint by this much, as Newton's method aims far below it. */
const CONSTRAINT_ROUNDING = 100 * Number.EPSILON;
/** No step can mend what the last one left of a constraint, so it is allowed this multiple of that. */
const INHERITED = 4;
/** A constraint that magnifies rounding past this share of the solution is turning singular. */
const LARGEST_CONSTRAINT_ERROR = 1e-7;
/** The rounding of time is measured over so many ulps, and allowed so many. */
const [TIME_PROBE, TIME_ROUNDINGS] = [1024, 8];
/** In a constraint it matters from this share of the tolerance, which Newton's method aims for. */
const NEWTON_MARGIN = 1e-3;
/** Enough power iterations for the order of magnitude of the spectral radius. */
const POWER_ROUNDS = 6;

/** The Jacobian of a stepper's system, which the stiff method and the search for growing modes share. */
export class Linearization {
  /** The Jacobian without its zeros. It holds the factors. */
  jacobian: Jacobian;
  /** Whether it was taken at the current point, or at an earlier one, or no longer serves. */
  age: 'fresh' | 'old' | 'stale' = 'stale';
  /** The step size that the stiff method's factors belong to. */
  factoredStep: number = NaN;
  private readonly full: Jacobian;
  private compact: Jacobian | undefined;
  private readonly point: Float64Array;
  private readonly value: Float64Array;
  private readonly frozenRhs: VectorFunction;
  private rounding: Float64Array | undefined;
  private powerStart: Float64Array | undefined;
  private typicalChoice: number = 0;
  private radius: number = NaN;

  constructor(
    private readonly state: StepState,
    maxEntries: number,
  ) {
    const n = state.size;
    const { sparsity, mass = sparseIdentity(n) } = state.system;
    this.jacobian = this.full = createJacobian(n, sparsity, { mass, maxEntries });
    this.point = new Float64Array(n);
    this.value = new Float64Array(n);
    this.frozenRhs = (y, out) => state.evaluate(state.t, y, out);
  }

  /** Takes the Jacobian at the current point. */
  update(): void {
    this.fill(this.full, 0);
    this.jacobian = this.compact = dropZeros(this.full, this.compact);
  }

  /** The same, but it trusts the zeros found so far, and keeps factors that still serve. Each `variant` has other rounding errors. */
  refresh(variant: number): void {
    const { compact, age, factoredStep } = this;
    if (!compact || this.state.system.jacobian) this.update();
    else this.fill(compact, 1 + (1 + Math.cos(variant)) / 2);
    if (!compact || this.compact !== compact || (age === 'stale' && compact === this.full)) return;
    this.factoredStep = factoredStep;
    this.age = age === 'stale' ? age : 'old';
  }

  /** Hears that Newton's method failed with a fresh Jacobian, whose increments may then be to blame. */
  doubt(): void {
    if (this.state.system.jacobian) return;
    this.typicalChoice = (this.typicalChoice + 1) % TYPICAL_SIZES.length;
    this.age = 'stale';
  }

  /** By power iteration. The mean of the last two rounds is steady for a conjugate pair too. */
  spectralRadius(): number {
    if (this.radius >= 0) return this.radius;
    const { point, value } = this;
    point.set((this.powerStart ??= point.map((_, i) => Math.cos(1 + i * i))));
    for (let round = 0, before = 0; round < POWER_ROUNDS; round++) {
      this.jacobian.multiply(point, value);
      const size = maxAbs(value);
      for (let i = 0; i < point.length; i++) point[i] = size > 0 ? value[i] / size : 0;
      this.radius = Math.sqrt(size * before);
      before = size;
    }
    return this.radius;
  }

  /**
   * The error that rounding may leave in each unknown of a step, by the factors in slot 0, if it matters. A
   * constraint or a stiff term passes it on undamped by a short step. The terms of an equation are about |J| |y| in size.
   */
  roundingError(h: number): Float64Array | undefined {
    const { state, jacobian, value } = this;
    const rows = state.system.constraints?.rows;
    const ulp = Number.EPSILON * Math.abs(state.t);
    const isFar = TIME_ROUNDINGS * ulp > state.tol * Math.abs(h) * (rows ? NEWTON_MARGIN : 1);
    if (!rows && !isFar) return undefined;
    const out = (this.rounding ??= new Float64Array(state.size)).fill(0);
    if (rows) {
      const terms = (row: number): number => {
        let sum = 0;
        jacobian.listRow(
          row,
          (j) => (sum += Math.abs(jacobian.entries[jacobian.index(row, j)] * state.y[j])),
        );
        return sum;
      };
      value.fill(0);
      for (const row of rows)
        value[row] = CONSTRAINT_ROUNDING * terms(row) + INHERITED * Math.abs(state.slope[row]);
      this.passOn(value, LARGEST_CONSTRAINT_ERROR, out);
    }
    if (isFar && !catchNotFinite(() => this.timeRounding(h, ulp)))
      this.passOn(value, LARGEST_TIMING_ERROR, out);
    return out;
  }

  /** Writes to `value` what the rounding of a stage's time does to `rhs`. Of two differences, one is free of any jump. */
  private timeRounding(h: number, ulp: number): void {
    const { state, point, value } = this;
    const reach = Math.min(TIME_PROBE * ulp, Math.abs(h) / 2);
    state.evaluate(state.t + Math.sign(h) * reach, state.y, point);
    state.evaluate(state.t + 2 * Math.sign(h) * reach, state.y, value);
    for (let i = 0; i < state.size; i++) {
      const change = Math.min(Math.abs(point[i] - state.slope[i]), Math.abs(value[i] - point[i]));
      value[i] = ((TIME_ROUNDINGS * ulp) / reach) * change;
    }
  }

  /** Raises `out` to the effect of these errors in the equations, up to a share of the solution. */
  private passOn(errors: Float64Array, largest: number, out: Float64Array): void {
    const { point } = this;
    // Two patterns of signs seldom both cancel.
    for (let pattern = 1; pattern <= 2; pattern++) {
      for (let i = 0; i < out.length; i++) point[i] = errors[i] * (pattern === 1 || i % 3 ? 1 : -2);
      this.jacobian.solve(point);
      for (let i = 0; i < out.length; i++)
        out[i] = Math.max(out[i], Math.min(Math.abs(point[i]), largest * this.state.peak));
    }
  }

  /** A `stretch` above 1 lengthens the increments by that factor. */
  private fill(jacobian: Jacobian, stretch: number): void {
    const { state, point } = this;
    const given = state.system.jacobian;
    state.counters.jacobians++;
    this.age = 'stale';
    this.factoredStep = this.radius = NaN;
    // A true derivative can be infinite at the edge of a domain, where differences are not.
    if (!given || catchNotFinite(() => given(state.admit(state.t), state.y, jacobian.entries))) {
      const typical = TYPICAL_SIZES[this.typicalChoice];
      const shared = typical * Math.max(maxAbs(state.y), DECAYED_SHARE * state.peak);
      const multiple = OWN_SCALE_MULTIPLE * Math.sqrt(typical);
      // A constraint adds small unknowns to large ones, and can lose their increments.
      const isCommon = typical === 1 && state.system.mass !== undefined;
      for (let i = 0; i < state.size; i++) {
        const own = multiple * state.scaleOf(i);
        point[i] = isCommon ? shared : shared === 0 && own < Infinity ? own : Math.min(shared, own);
        if (stretch > 0) point[i] = stretch * Math.max(point[i], Math.abs(state.y[i]));
      }
      jacobian.update(this.frozenRhs, state.y, state.slope, point);
    }
    this.age = 'fresh';
  }
}
