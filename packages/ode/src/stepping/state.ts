import { maxAbs, type Rhs } from '@brq/core/internal';
import type { SparseMatrix, Sparsity } from '@brq/linalg/internal';
import { diagonalOf } from '../problem/mass.js';
import { measureNoise } from './noise.js';
import { pooled } from './pool.js';

/** The equations of a singular mass matrix that have no derivatives. */
export interface Constraints {
  readonly rows: readonly number[];
  /** Moves y onto them, as `rhs` gives them. It gives the scales that they show for unknowns which start at zero, or 0. */
  meet(rhs: Rhs, t: number, y: Float64Array): Float64Array;
}

/** mass · y' = rhs(t, y) in the form that steppers call. `jacobian` writes ∂rhs/∂y row after row. */
export interface OdeSystem {
  readonly rhs: Rhs;
  readonly jacobian?: Rhs;
  /** With it, `jacobian` writes only the entries of the structure that `createJacobian` chooses. */
  readonly sparsity?: Sparsity;
  /** By default the identity. Only the stiff method takes another. */
  readonly mass?: SparseMatrix;
  readonly constraints?: Constraints;
}

/** The work of a solve. */
export interface Counters {
  /** Accepted steps. */
  steps: number;
  /** Steps that were tried and thrown away. */
  rejected: number;
  /** Calls of `rhs`, those for difference Jacobians included. */
  evaluations: number;
  /** Jacobians, whether given or taken from differences. */
  jacobians: number;
  /** Factorisations of the stiff method's matrices. */
  factorizations: number;
}

export const newCounters = (): Counters => ({
  steps: 0,
  rejected: 0,
  evaluations: 0,
  jacobians: 0,
  factorizations: 0,
});

/** A one-step method, as the stepper drives it. */
export interface StepMethod {
  readonly name: string;
  /** The power of the step size in the error estimate. */
  readonly errorOrder: number;
  /** The step size times the fastest rate of the system, as seen in the last step. */
  readonly stiffness: number;
  readonly isImplicit: boolean;
  /**
   * Fills the state's `next`, `nextSlope` and `piece` for a step to `end`. Gives its error in units of the
   * tolerance, or Infinity if the step could not be made.
   */
  attempt(end: number): number;
  /** Hears that the step was kept, and may amend the factor by which the next one grows. */
  accept(growth: number): number;
  /** Forgets what it knew of earlier steps. */
  restart(): void;
  /** Hears that the state or the equations have jumped, so that an old Jacobian may be far off. */
  dropJacobian?(): void;
  /** Hears that even the shortest step failed, and tells whether it has another way to try. */
  fallBack?(): boolean;
}

const EPSILON = 2.220446049250313e-16;

/** Without `absoluteTol`, a component that has decayed is held to this share of its peak, or to its rounding. */
const PEAK_SHARE = 1e-4;
const PEAK_ROUNDING = 16 * EPSILON;
/** The error that `rhs` and the stages may leave in any component, relative to the largest. */
const ROUNDING_NOISE = 256 * EPSILON;
/** Noise that is less than this share of a component's tolerance cannot fail a step. */
const NOTICEABLE_NOISE = 0.1;
/** The tolerance clears a step's noise by this factor, as the estimates of order 8 magnify noise a thousandfold. */
const NOISE_MARGIN = 1e4;
/** Rounding can be exact for a stretch, so an earlier measurement lingers at this share. */
const NOISE_MEMORY = 0.1;
/** The steps for which a measurement of the noise stands. */
const NOISE_LIFETIME = 16;
/** A component that starts below this share of the largest counts as starting from zero. */
const NEGLIGIBLE_START = 1e-20;
/** A component whose noise may reach this share of its peak has no size of its own. */
const DROWNING_SHARE = 1e-3;
/** One that its first slope carries no further than this share of the largest has units of its own. */
const OTHER_UNITS = 1e-9;
/** A peak above this share of the largest is more than noise. */
const SIGNIFICANT_PEAK = 1e-13;
/** Keeps the weight of a component that is exactly zero finite. */
const SMALLEST_TOLERANCE = 1e-305;

/** What the methods of one stepper share: the current point, the trial step and the measure of error. */
export class StepState {
  readonly size: number;
  readonly counters: Counters = newCounters();
  t: number = 0;
  readonly y: Float64Array;
  readonly slope: Float64Array;
  readonly next: Float64Array;
  readonly nextSlope: Float64Array;
  /** The dense output of the trial step, laid out as in `evaluatePiece`. */
  readonly piece: Float64Array;
  /** The largest magnitude so far, of each component and of all. */
  readonly peaks: Float64Array;
  peak: number = 0;
  /** The reciprocal of the error allowed in each component. */
  readonly weights: Float64Array;
  /** The last time at which the whole solution had been zero. */
  lastAtRest: number = NaN;
  /** The times between which `rhs` is called, which keep it on one side of its jumps. */
  earliest: number = -Infinity;
  latest: number = Infinity;
  /** What the rounding of time adds to the error allowed in the trial step. */
  timingError: Float64Array | undefined;
  /** And what the rounding of constraints and of stiff terms adds, which no shorter step lessens. */
  roundingError: Float64Array | undefined;
  /** Whether a step cannot be retried at a smaller size. */
  forced: boolean = false;
  /** Whether the trial step must have its dense output. */
  needsPiece: boolean = true;
  /** The time left to the caller's limit. */
  remaining: number = 0;
  /** Which components began away from zero, and so have a scale of their own. */
  private readonly ownScale: Uint8Array;
  /** As of the last `weigh`: the rounding error of the largest component. */
  private noiseLevel: number = 0;
  private readonly peakShare: number;
  /** The noise in each component of `rhs`, while any of it matters, and the number and size of the step at which it was measured. */
  private slopeNoise: Float64Array | undefined;
  private noiseStep: number = -Infinity;
  private noiseSpan: number = 0;
  private readonly probe: Float64Array;
  private readonly probeSlope: Float64Array;

  constructor(
    readonly system: OdeSystem,
    t: number,
    initial: ArrayLike<number>,
    degree: number,
    readonly tol: number,
    private readonly absoluteTol: Float64Array | undefined,
  ) {
    const size = (this.size = initial.length);
    this.peakShare = Math.max(PEAK_SHARE * tol, PEAK_ROUNDING);
    this.y = new Float64Array(size);
    this.slope = new Float64Array(size);
    this.next = new Float64Array(size);
    this.nextSlope = new Float64Array(size);
    this.peaks = new Float64Array(size);
    this.weights = new Float64Array(size);
    this.ownScale = new Uint8Array(size);
    this.probe = new Float64Array(size);
    this.probeSlope = new Float64Array(size);
    this.piece = pooled(size * (degree + 1));
    this.moveTo(t, initial);
    for (let i = 0; i < size; i++) this.ownScale[i] = this.peaks[i] > NEGLIGIBLE_START * this.peak ? 1 : 0;
  }

  evaluate(t: number, y: Float64Array, out: Float64Array): void {
    this.counters.evaluations++;
    this.system.rhs(this.admit(t), y, out);
  }

  confine(earliest: number, latest: number): void {
    this.earliest = earliest;
    this.latest = latest;
  }

  /** The nearest time at which the callbacks may be called. */
  admit(t: number): number {
    return t < this.earliest ? this.earliest : t > this.latest ? this.latest : t;
  }

  /** Moves to a new point. */
  moveTo(t: number, y: ArrayLike<number>): void {
    this.t = t;
    for (let i = 0; i < this.size; i++) {
      const size = Math.abs((this.y[i] = y[i]));
      if (size > this.peaks[i]) this.peaks[i] = size;
      if (size > this.peak) this.peak = size;
    }
    if (this.peak === 0) this.lastAtRest = t;
  }

  /** Takes on the scales of components that began at zero, where they are not 0. */
  adoptScales(scales: Float64Array): void {
    scales.forEach((scale, i) => {
      if (scale === 0) return;
      this.ownScale[i] = 1;
      this.peaks[i] = Math.max(this.peaks[i], scale);
    });
  }

  /** A component that starts from zero shows its units by how far its slope would carry it in `span`. */
  readUnits(span: number): void {
    if (this.system.mass) return;
    for (let i = 0; i < this.size; i++) {
      const reach = Math.abs(this.slope[i]) * span;
      if (reach > NEGLIGIBLE_START * this.peak && reach < OTHER_UNITS * this.peak) this.ownScale[i] = 1;
    }
  }

  /** Sets `weights` for a step of size h to `next`. */
  weigh(h: number): void {
    const { y, next, tol, absoluteTol, peakShare, slopeNoise, timingError, roundingError } = this;
    // Below this, a component may be nothing but the rounding error of the others. One with a scale of
    // its own is followed further, down to the noise that is measured in its slope.
    const level = maxAbs(y) || maxAbs(next);
    const noise = (this.noiseLevel = Math.min(tol, ROUNDING_NOISE) * level);
    for (let i = 0; i < this.size; i++) {
      const before = Math.abs(y[i]);
      const after = Math.abs(next[i]);
      let allowed = tol * (before > after ? before : after);
      if (absoluteTol) allowed += absoluteTol[i];
      else {
        allowed += peakShare * this.peaks[i];
        if (!this.ownScale[i]) allowed += noise;
        else if (slopeNoise) allowed += Math.min(noise, NOISE_MARGIN * Math.abs(h) * slopeNoise[i]);
      }
      if (timingError) allowed += timingError[i];
      if (roundingError) allowed += roundingError[i];
      this.weights[i] = 1 / (allowed + SMALLEST_TOLERANCE);
    }
  }

  /** Hears that a step of size h failed, and whether it did so although it was much shorter than the last try. */
  suspectNoise(h: number, isStagnant: boolean): void {
    if (this.counters.steps - this.noiseStep >= (isStagnant ? 1 : NOISE_LIFETIME)) this.updateNoise(h);
  }

  /** Noise loosens a tolerance, so it is measured again for as long as it lasts. */
  reviewNoise(h: number): void {
    if (this.slopeNoise && this.counters.steps - this.noiseStep >= NOISE_LIFETIME) this.updateNoise(h);
  }

  private updateNoise(h: number): void {
    const last = this.slopeNoise;
    const isExposed = (_: number, i: number): boolean =>
      this.ownScale[i] === 1 && this.noiseLevel >= NOTICEABLE_NOISE * this.ownTolerance(i);
    this.slopeNoise = undefined;
    if (this.absoluteTol || !this.y.some(isExposed)) return;
    this.noiseStep = this.counters.steps;
    const tolerated = this.y.map((value, i) => (isExposed(value, i) ? this.ownTolerance(i) : 0));
    const masses = this.system.mass && diagonalOf(this.system.mass);
    const noise = measureNoise((t, y, out) => this.evaluate(t, y, out), this, h, tolerated, masses).map(
      (found, i) => {
        const size = Math.max(found, NOISE_MEMORY * (last?.[i] ?? 0));
        return NOISE_MARGIN * Math.abs(h) * size >= NOTICEABLE_NOISE * this.ownTolerance(i) ? size : 0;
      },
    );
    if (maxAbs(noise) > 0) this.slopeNoise = noise;
    this.noiseSpan = Math.abs(h);
  }

  private ownTolerance(i: number): number {
    return this.tol * Math.abs(this.y[i]) + this.peakShare * this.peaks[i];
  }

  /** The size of a component so far, or Infinity if that may be only the rounding error of the others. */
  scaleOf(i: number): number {
    if (this.system.mass && !this.ownScale[i]) return Infinity;
    const isDrowned =
      NOISE_MARGIN * this.noiseSpan * (this.slopeNoise?.[i] ?? 0) > DROWNING_SHARE * this.peaks[i];
    const trusted =
      this.absoluteTol || (this.ownScale[i] && !isDrowned) || this.peaks[i] > SIGNIFICANT_PEAK * this.peak;
    return (trusted && Math.max(this.peaks[i], this.absoluteTol?.[i] ?? 0)) || Infinity;
  }

  /** The largest weighted entry of one or more stacked vectors, or NaN if one is. */
  norm(vectors: Float64Array, count: number = 1): number {
    const { weights } = this;
    let largest = 0;
    for (let k = 0, place = 0; k < count; k++) {
      for (let i = 0; i < weights.length; i++) {
        const size = Math.abs(vectors[place++]) * weights[i];
        if (size > largest) largest = size;
        else if (size !== size) return NaN;
      }
    }
    return largest;
  }

  /** Writes rhs(t, u) − mass · u' for the trial step's dense output u, at a fraction of the step. */
  defect(h: number, fraction: number, out: Float64Array): void {
    const { piece, probe, probeSlope, size: n } = this;
    const t = this.t + fraction * h;
    const exact = (t - this.t) / h;
    for (let i = 0; i < n; i++) {
      let value = 0;
      let derivative = 0;
      for (let place = piece.length - n + i; place >= 0; place -= n) {
        derivative = derivative * exact + value;
        value = value * exact + piece[place];
      }
      probe[i] = value;
      probeSlope[i] = derivative / h;
    }
    this.evaluate(t, probe, out);
    this.subtractMassTimes(probeSlope, out);
  }

  /** out −= mass · x. */
  subtractMassTimes(x: Float64Array, out: Float64Array): void {
    const { mass } = this.system;
    if (!mass) {
      for (let i = 0; i < this.size; i++) out[i] -= x[i];
      return;
    }
    const { offsets, columns, entries } = mass;
    for (let i = 0; i < this.size; i++)
      for (let k = offsets[i]; k < offsets[i + 1]; k++) out[i] -= entries[k] * x[columns[k]];
  }
}
