import type { Linearization } from './linearization.js';
import { pooled } from './pool.js';
import { EIGENVALUES, fromEigenbasis, NODES, toEigenbasis, toSlopes } from './radau-tableau.js';
import type { StepMethod, StepState } from './state.js';

const STAGES = 5;
/** Where the defect is taken inside a step: between the middle nodes, near its peak. It counts double, as the only sample. */
const DEFECT_FRACTION = 0.43;
const DEFECT_WEIGHT = 2;
/** Continued further than this many steps, the last polynomial is a worse guess than a constant. */
const LONGEST_PREDICTION = 11;

/** Past this h λ the spectral radius decides nothing soon, and is renewed only once in so many steps. */
const CLEARLY_STIFF = 30;
const RADIUS_STEPS = 8;

/** Newton's error is kept to this share of the tolerance, or else to this multiple of ε. */
const NEWTON_SHARE = 0.003;
const NEWTON_ROUNDING = 10 * Number.EPSILON;
/** A shorter step is cheaper than more iterations, unless the step is forced. */
const MAX_ROUNDS = 10;
const MAX_FORCED_ROUNDS = 50;
/** A forced step is given this many iterations before corrections that grow at this rate end it. */
const SETTLING_ROUNDS = 3;
const DIVERGING_RATE = 2;
/** A rate of convergence above this puts the Jacobian in doubt. */
const SLOW_RATE = 0.5;
/** Above these rates the Jacobian is renewed: sooner for a few unknowns, where it costs less than an iteration. */
const FEW_UNKNOWNS = 10;
const REFRESH_RATE = { few: 0.003, many: 0.05 };
/** A step that would change by a factor between these stays as it is, and so keeps its factorisations. */
const KEPT_GROWTH = { least: 0.95, most: 1.2 };
/** Steps this close differ only by the rounding of time. */
const SAME_STEP = 1e-6;

/** Radau IIA of order 9, which is L-stable, solved by simplified Newton iteration. */
export class RadauMethod implements StepMethod {
  readonly name: string = 'radau';
  readonly errorOrder: number = STAGES + 1;
  readonly isImplicit: boolean = true;
  /** Each stage's value less y. */
  private readonly increments: Float64Array;
  private readonly residual: Float64Array;
  private readonly point: Float64Array;
  private readonly value: Float64Array;
  private readonly lastPiece: Float64Array;
  private step: number = 0;
  private lastStep: number = 0;
  private rate: number = 0;
  private radius: number = 0;
  private knowsRounding: boolean = false;

  constructor(
    private readonly state: StepState,
    private readonly linearization: Linearization,
  ) {
    const n = state.size;
    this.increments = pooled(STAGES * n);
    this.residual = pooled(STAGES * n);
    this.point = new Float64Array(n);
    this.value = new Float64Array(n);
    this.lastPiece = pooled((STAGES + 1) * n);
  }

  get stiffness(): number {
    const size = Math.abs(this.lastStep);
    if (size * this.radius < CLEARLY_STIFF || this.state.counters.steps % RADIUS_STEPS === 0)
      this.radius = this.linearization.spectralRadius();
    return size * this.radius;
  }

  attempt(end: number): number {
    const { state, point, value, linearization } = this;
    const h = (this.step = end - state.t);
    if (linearization.age === 'stale') linearization.update();
    while (!this.solveStages(end)) {
      if (linearization.age === 'fresh') {
        if (this.rate > SLOW_RATE) linearization.doubt();
        return Infinity;
      }
      linearization.update();
    }
    state.weigh(h);
    this.fitPiece();
    // The defect at the start measures the step. A stiff solution can be right at both ends and wrong
    // between them, which only a defect inside the step reveals.
    for (let i = 0; i < state.size; i++) {
      value[i] = state.slope[i];
      point[i] = state.piece[state.size + i] / h;
    }
    state.subtractMassTimes(point, value);
    linearization.jacobian.solve(value);
    let error = state.norm(value);
    if (!(error <= 1) && !state.forced) return error;
    state.defect(h, DEFECT_FRACTION, value);
    linearization.jacobian.solve(value);
    error = Math.max(error, DEFECT_WEIGHT * state.norm(value));
    state.evaluate(end, state.next, state.nextSlope);
    return error;
  }

  accept(growth: number): number {
    const { lastPiece, state, linearization } = this;
    for (let i = state.size; i < lastPiece.length; i++) lastPiece[i] = state.piece[i];
    this.lastStep = this.step;
    linearization.age =
      this.rate > (state.size > FEW_UNKNOWNS ? REFRESH_RATE.many : REFRESH_RATE.few) ? 'stale' : 'old';
    return linearization.age === 'old' && growth > KEPT_GROWTH.least && growth < KEPT_GROWTH.most
      ? 1
      : growth;
  }

  restart(): void {
    this.lastStep = 0;
    this.knowsRounding = false;
    if (this.linearization.age === 'fresh') this.linearization.age = 'old';
  }

  dropJacobian(): void {
    this.linearization.age = 'stale';
  }

  /** Starts from the last step's polynomial, continued. */
  private predict(h: number): void {
    const { increments, lastPiece } = this;
    const n = this.state.size;
    const stretch = h / this.lastStep;
    if (!(stretch > 0 && stretch < LONGEST_PREDICTION)) return void increments.fill(0);
    for (let i = 0; i < n; i++) {
      const a = lastPiece[n + i],
        b = lastPiece[2 * n + i],
        c = lastPiece[3 * n + i],
        d = lastPiece[4 * n + i],
        e = lastPiece[5 * n + i];
      const atEnd = a + (b + (c + (d + e)));
      for (let s = 0; s < STAGES; s++) {
        const x = 1 + NODES[s] * stretch;
        increments[s * n + i] = x * (a + x * (b + x * (c + x * (d + x * e)))) - atEnd;
      }
    }
  }

  private solveStages(end: number): boolean {
    const { state, increments, residual, linearization } = this;
    const { jacobian } = linearization;
    const n = state.size;
    const h = end - state.t;
    this.rate = 0;
    if (!(Math.abs(h / linearization.factoredStep - 1) < SAME_STEP)) {
      state.counters.factorizations++;
      linearization.factoredStep = NaN;
      for (let k = 0; k < EIGENVALUES.length; k++) {
        if (jacobian.factor(-1, EIGENVALUES[k][0] / h, EIGENVALUES[k][1] / h, k)) continue;
        // With a constraint, an increment that was lost in rounding makes every step singular.
        if (state.system.mass) this.rate = Infinity;
        return false;
      }
      linearization.factoredStep = h;
      this.knowsRounding = false;
    }
    if (!this.knowsRounding) state.roundingError = linearization.roundingError(h);
    // A trial with time held still sees nothing of the rounding of time.
    this.knowsRounding = state.earliest !== state.latest;
    this.predict(h);
    const goal = Math.max(NEWTON_SHARE, NEWTON_ROUNDING / state.tol);
    const rounds = state.forced ? MAX_FORCED_ROUNDS : MAX_ROUNDS;
    for (let round = 0, before = 0; round < rounds; round++) {
      this.formResidual(end);
      toEigenbasis(residual, n, residual);
      for (let k = 0; k < EIGENVALUES.length; k++) jacobian.solve(residual, Math.max(0, 2 * k - 1) * n, k);
      fromEigenbasis(residual, n, residual);
      for (let i = 0; i < STAGES * n; i++) increments[i] += residual[i];
      for (let i = 0; i < n; i++) state.next[i] = state.y[i] + increments[(STAGES - 1) * n + i];
      if (round === 0) state.weigh(h);
      const size = state.norm(residual, STAGES);
      // A first correction may be small only because an old Jacobian is far too large.
      if (
        size === 0 ||
        (size <= goal && (round > 0 || linearization.age === 'fresh') && !this.stagnates(size, before))
      )
        return true;
      if (round > 0) {
        const rate = (this.rate = size / before);
        if (rate < 1 && rate * size <= (1 - rate) * goal) return true;
        if (round > SETTLING_ROUNDS && !(rate < DIVERGING_RATE)) return false;
        if (!state.forced && !(rate < 1 && size * rate ** (rounds - round) <= (1 - rate) * goal))
          return false;
      }
      before = size;
    }
    return false;
  }

  /** rhs less mass · slope, at each stage. */
  private formResidual(end: number): void {
    const { state, increments, residual, point, value } = this;
    const { size: n, t, y } = state;
    const h = end - t;
    const inverse = 1 / h;
    toSlopes(increments, n, residual);
    for (let s = 0, start = 0; s < STAGES; s++, start += n) {
      for (let i = 0; i < n; i++) point[i] = y[i] + increments[start + i];
      state.evaluate(s === STAGES - 1 ? end : t + NODES[s] * h, point, value);
      if (!state.system.mass) {
        for (let i = 0; i < n; i++) residual[start + i] = value[i] - inverse * residual[start + i];
        continue;
      }
      for (let i = 0; i < n; i++) point[i] = inverse * residual[start + i];
      state.subtractMassTimes(point, value);
      for (let i = 0; i < n; i++) residual[start + i] = value[i];
    }
  }

  /** Whether small corrections fail to shrink under an old Jacobian, so that they prove nothing. */
  private stagnates(size: number, before: number): boolean {
    return this.linearization.age !== 'fresh' && size > SLOW_RATE * before;
  }

  /** The collocation polynomial, by divided differences, which keep more digits than a matrix would. */
  private fitPiece(): void {
    const { size: n, piece, y } = this.state;
    const { increments: z } = this;
    const p = NODES[0],
      q = NODES[1],
      r = NODES[2],
      s = NODES[3];
    for (let i = 0; i < n; i++) {
      let a = z[i] / p;
      let b = (z[n + i] - z[i]) / (q - p);
      let c = (z[2 * n + i] - z[n + i]) / (r - q);
      let d = (z[3 * n + i] - z[2 * n + i]) / (s - r);
      let e = (z[4 * n + i] - z[3 * n + i]) / (1 - s);
      e = (e - d) / (1 - r);
      d = (d - c) / (s - q);
      c = (c - b) / (r - p);
      b = (b - a) / q;
      e = (e - d) / (1 - q);
      d = (d - c) / (s - p);
      c = (c - b) / r;
      e = (e - d) / (1 - p);
      d = (d - c) / s;
      e -= d;
      // Newton's form is multiplied out from its innermost factor.
      d -= s * e;
      c -= r * d;
      d -= r * e;
      b -= q * c;
      c -= q * d;
      d -= q * e;
      a -= p * b;
      piece[i] = y[i];
      piece[n + i] = a;
      piece[2 * n + i] = b - p * c;
      piece[3 * n + i] = c - p * d;
      piece[4 * n + i] = d - p * e;
      piece[5 * n + i] = e;
    }
    // The explicit method's pieces have a higher degree.
    for (let place = (STAGES + 1) * n; place < piece.length; place++) piece[place] = 0;
  }
}
