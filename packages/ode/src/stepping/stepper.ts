import { BrqError } from '@brq/core';
import { allFinite, isNotFinite, MAX_ENTRIES, maxAbs, once } from '@brq/core/internal';
import { Clock } from './clock.js';
import { PredictiveController } from './controller.js';
import { blowUp, isBlowingUp, stepTooSmall, tooManySteps } from './failures.js';
import { GrowthLimit } from './growth.js';
import { LastStep } from './last-step.js';
import { Linearization } from './linearization.js';
import { createMethod, DEGREES, MAX_STEPS, MIN_TOL, type StepperSettings } from './methods.js';
import type { Piecewise } from './piecewise.js';
import { JacobianSpectrum } from './spectrum.js';
import { type Counters, type OdeSystem, type StepMethod, StepState } from './state.js';
import { Ticks } from './ticks.js';

/** Shorter steps would overflow in 1 / h. */
const SHORTEST_STEP = 1e-290;
/** A step is stretched by up to this share to land on the limit, and one cut by more shows nothing of the trend. */
const STRETCH = 0.01;
/** Every method's error falls faster than this power of the step, unless it is noise or a jump. */
const SMOOTH_ORDER = 2.5;
/** The first step is at most this share of the span, or the smaller share if the start gives no time scale. */
const FIRST_SHARE = 0.01;
const BLIND_SHARE = 1e-4;
/** A step that hid a growing mode is tried again at this share. */
const HIDDEN_GROWTH_CUT = 0.25;
/** Steps, in units of the shortest: the first of a fallback method, and an ordinary one. */
const FALLBACK_STEP = 1e6;
const ORDINARY_STEP = 1e8;
/**
 * Advances y' = rhs(t, y) a step at a time, in either direction, without allocating. It does not check its
 * arguments, and first calls `rhs` in the first step. After an error it still holds the last good state.
 */
export class Stepper extends LastStep {
  readonly counters: Counters;
  /** May be changed between steps. */
  maxStepSize: number;
  /** The size that the next step tries first; 0 lets the stepper choose. */
  stepSize: number = 0;
  /** A step that ends before this time, or at it, need have no dense output. By default all have. */
  nextOutput: number = NaN;
  private readonly state: StepState;
  private readonly scheme: StepMethod;
  private readonly clock: Clock;
  private readonly growth: GrowthLimit;
  private readonly maxSteps: number;
  /** Made on first need. A stepper inside a tick has none. */
  private ticks: Ticks | null | undefined;
  private knowsSlope: boolean = false;
  private domainError: BrqError | undefined;
  private readonly controller: PredictiveController = new PredictiveController();
  /** The largest magnitude when the steps were last of ordinary length. */
  private peakBeforeCollapse: number = 0;

  constructor(
    system: OdeSystem,
    t: number,
    initial: ArrayLike<number>,
    private readonly settings: StepperSettings = {},
  ) {
    const { method = 'auto', tol = 1e-8, absoluteTol, maxEntries = MAX_ENTRIES } = settings;
    const degree = DEGREES[system.mass ? 'radau' : method];
    const state = new StepState(system, t, initial, degree, Math.max(tol, MIN_TOL), absoluteTol);
    super(t, state.y, degree);
    this.state = state;
    const linearization = once(() => new Linearization(state, maxEntries));
    this.scheme = createMethod(method, state, linearization, maxEntries);
    this.clock = new Clock(state);
    const ordinary = new JacobianSpectrum(state, this.scheme, linearization);
    this.growth = new GrowthLimit(state, settings.spectrum?.(ordinary) ?? ordinary, settings.span);
    this.counters = this.state.counters;
    this.maxStepSize = settings.maxStepSize ?? Infinity;
    this.maxSteps = settings.maxSteps ?? MAX_STEPS;
  }

  get t(): number {
    return this.state.t;
  }

  /** The largest magnitude so far. */
  get peak(): number {
    return this.state.peak;
  }

  /** The methods used so far. */
  get method(): string {
    return this.scheme.name;
  }

  /** Takes one step within tolerance towards the finite time `limit`. The last lands on it exactly. */
  step(limit: number): void {
    if (limit === this.t) return;
    if (this.growth.reseed()) this.restart();
    while (this.takeStep(limit) && !this.growth.approves(this.pieceEnd - this.pieceStart)) {
      this.undo();
      this.stepSize = HIDDEN_GROWTH_CUT * Math.abs(this.pieceEnd - this.pieceStart);
    }
  }

  /** Gives false if it only crossed one rounding of time. */
  private takeStep(limit: number): boolean {
    const { state, scheme, controller } = this;
    const { t } = state;
    const remaining = Math.abs(limit - t);
    const direction = Math.sign(limit - t);
    const longest = Math.min(this.maxStepSize, this.growth.longest);
    this.begin(false);
    if (this.stepSize === 0) this.stepSize = this.chooseFirstStep(remaining);
    const shortest = Math.max(2 * Number.EPSILON * Math.abs(t), SHORTEST_STEP);
    state.remaining = remaining;
    state.reviewNoise(direction * Math.min(this.stepSize, longest, remaining));

    for (let failedSize = 0, failedError = 0; ;) {
      const planned = Math.max(shortest, Math.min(this.stepSize, longest));
      const lands = remaining <= Math.min((1 + STRETCH) * planned, Math.max(shortest, longest));
      const end = lands ? limit : t + direction * Math.min(planned, Math.max(shortest, remaining / 2));
      const size = Math.abs(end - t);
      state.needsPiece = !(direction * (this.nextOutput - end) >= 0);
      const error = this.clock.isShort(size)
        ? this.clock.attemptShort(end, this.attempt.bind(this))
        : this.attempt(end);
      if (error <= 1) {
        const isCut = size < (1 - STRETCH) * planned;
        const ratio = isCut ? Infinity : size / Math.abs(t - this.pieceStart);
        const proposed = controller.afterAcceptance(error, scheme.errorOrder, ratio);
        const growth = scheme.accept(failedSize > 0 ? Math.min(proposed, 1) : proposed);
        this.stepSize = isCut && growth >= 1 ? Math.max(planned, size * growth) : size * growth;
        if (size > ORDINARY_STEP * shortest) this.peakBeforeCollapse = state.peak;
        this.commit(end);
        return true;
      }
      this.counters.rejected++;
      const isStagnant =
        2 * size < failedSize && !(error < failedError * (size / failedSize) ** SMOOTH_ORDER);
      if (isStagnant) this.clock.noteStagnation();
      state.suspectNoise(end - t, isStagnant);
      failedSize = Math.min(size, planned);
      failedError = error;
      if (failedSize > shortest) {
        this.stepSize = failedSize * controller.afterRejection(error, scheme.errorOrder);
        continue;
      }
      // One tick may hold a jump. A second in a row suggests stiffness.
      const isFirst = this.counters.steps !== this.ticks?.lastStep;
      if (isFirst && this.crossTick(direction)) return false;
      const blowsUp = isBlowingUp(state, this.peakBeforeCollapse);
      if (!blowsUp && scheme.fallBack?.())
        this.stepSize = Math.min(BLIND_SHARE * remaining, FALLBACK_STEP * shortest);
      else if (!isFirst && this.crossTick(direction)) return false;
      else throw blowsUp ? blowUp(state) : (this.domainError ?? stepTooSmall(state));
    }
  }

  /** Takes one step to `end`, whatever its error. */
  forceStep(end: number): void {
    this.begin(true);
    if (!(this.attempt(end) < Infinity)) {
      const message = `the step from t = ${this.t} to ${end} failed; take more steps`;
      throw this.domainError ?? new BrqError('NO_CONVERGENCE', message);
    }
    this.scheme.accept(1);
    this.commit(end);
  }

  /** Steps until `limit`, and appends every step to `store`. */
  advance(limit: number, store?: Piecewise): void {
    while (this.t !== limit) {
      this.step(limit);
      store?.append(this.pieceStart, this.pieceEnd, this.piece);
    }
  }

  /** Whether `rhs` is y' itself. */
  get isSolvedForSlope(): boolean {
    return !this.state.system.mass;
  }

  evaluate(t: number, y: Float64Array, out: Float64Array): void {
    this.state.evaluate(t, y, out);
  }

  /** The error that the last step allowed in a component. */
  allowedError(i: number): number {
    return 1 / this.state.weights[i];
  }

  /** Ends the last step at a fraction of it. */
  cut(fraction: number): void {
    this.shorten(fraction);
    this.restart(this.pieceEnd);
  }

  /** Goes on from another state at the same time. The dense output becomes that constant. */
  jump(y: Float64Array): void {
    this.restart(this.t, y);
    this.scheme.dropJacobian?.();
    this.piece.fill(0).set(y);
    this.pieceStart = this.pieceEnd = this.t;
  }

  /** From now on the callbacks are called only between these times. */
  confine(earliest: number, latest: number): void {
    this.state.confine(earliest, latest);
    this.scheme.dropJacobian?.();
  }

  /** Moves the state onto the system's constraints, if it has any. */
  constrain(): void {
    const { state } = this;
    if (!state.system.constraints) return;
    const scales = state.system.constraints.meet((t, y, out) => state.evaluate(t, y, out), state.t, state.y);
    // A first guess says nothing of the solution's size.
    if (this.counters.steps === 0) state.peaks.fill((state.peak = 0));
    state.adoptScales(scales);
    this.restart();
  }

  /** Goes on after a change to `y` or a jump in `rhs`, or from another point. The step size is kept. */
  restart(t: number = this.t, y: ArrayLike<number> = this.y): void {
    this.state.moveTo(t, y);
    this.knowsSlope = false;
    this.controller.restart();
    this.scheme.restart();
  }

  /** Returns to the start of the last step. `interpolate` keeps its polynomial, to iterate on that step. */
  undo(): void {
    this.restart(this.pieceStart, this.piece);
    this.counters.steps--;
    this.counters.rejected++;
  }

  private begin(forced: boolean): void {
    const { state } = this;
    if (this.counters.steps >= this.maxSteps) throw tooManySteps(state, this.method, this.stepSize);
    state.forced = forced;
    state.needsPiece = true;
    this.domainError = undefined;
    if (!this.knowsSlope) state.evaluate(state.t, state.y, state.slope);
    this.knowsSlope = true;
  }

  private chooseFirstStep(span: number): number {
    const { state } = this;
    state.readUnits(this.settings.span ?? span);
    const timeScale = maxAbs(state.y) / maxAbs(state.slope) || 0;
    const natural = timeScale * state.tol ** (1 / this.scheme.errorOrder);
    return (this.clock.firstStep = Math.min(FIRST_SHARE * span, natural || BLIND_SHARE * span));
  }

  /** A trial step may leave the domain of `rhs` although the solution does not. */
  private attempt(end: number): number {
    try {
      const error = this.scheme.attempt(end);
      if (error > 1 && !this.state.forced) return error;
      const { piece, next, needsPiece } = this.state;
      return (!needsPiece || allFinite(piece)) && allFinite(next) ? error : Infinity;
    } catch (error) {
      if (!isNotFinite(error)) throw error;
      this.domainError = error;
      return Infinity;
    }
  }

  private crossTick(direction: number): boolean {
    if (this.ticks === null || this.clock.isSingularAhead(direction)) return false;
    this.ticks ??= new Ticks(this.state, this.maxSteps, (system, maxSteps) => {
      const settings = { ...this.settings, maxSteps, span: undefined, spectrum: undefined };
      const inner = new Stepper(system, 0, this.y, settings);
      inner.ticks = null;
      return inner;
    });
    const end = this.ticks.cross(direction);
    if (end === undefined) return false;
    this.stepSize = Math.abs(end - this.t);
    this.commit(end);
    this.restart();
    return true;
  }

  private commit(end: number): void {
    const { state } = this;
    this.pieceStart = state.t;
    this.pieceEnd = end;
    this.pieceLength = end - state.t;
    if (state.needsPiece) this.piece.set(state.piece);
    else for (let i = 0; i < state.size; i++) this.piece[i] = state.y[i];
    state.moveTo(end, state.next);
    for (let i = 0; i < state.size; i++) state.slope[i] = state.nextSlope[i];
    this.counters.steps++;
  }
}
