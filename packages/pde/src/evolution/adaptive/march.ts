import { BrqError } from '@brq/core';
import { isNotFinite, maxAbs, type Progress, roughly, stepFactor } from '@brq/core/internal';
import { type Slab, slabMesh } from '../../solution/field.js';
import type { CollocationMesh } from '../../space/element.js';
import { position } from '../../space/range.js';
import { finalState, type State } from '../evolution.js';
import type { SlabSolver, Trial } from '../slab-solver.js';
import type { Task } from '../task.js';
import { ErrorScales, isAtRest, worstByPiece } from './error-scales.js';
import { Jumps } from './jumps.js';
import { gradedMesh, meshForNextSlab, meshForRetry } from './mesh-control.js';
import { followFronts } from './motion.js';
import { initialMesh, initialValues, type MarchedProblem } from './problem.js';
import { simplifiedNewton } from './simplified-newton.js';

export interface MarchSettings extends Pick<Task, 'transient' | 'startDecay'> {
  /** The relative error allowed in each slab. */
  readonly tol: number;
  /** How many times below the error wanted that already is. */
  readonly margin: number;
  /** Newton steps taken after convergence. */
  readonly extraIterations: number;
  /** Whether errors after a jump at the start may be taken to die away as under a linear flux. */
  readonly forgetsFast: boolean;
  /** The time at which the march ends. */
  readonly horizon: number;
  readonly maxNodes: number;
  readonly maxSteps: number;
}

/** The work limit: `maxSteps` slabs of this many nodes, and fewer of more. */
const NODES_PER_STEP = 100;
/** However small its mesh, a slab costs this share of such a one. */
const LEAST_WORK = 0.25;
/** Newton's method goes this many times below the tolerance, as its errors add up over the slabs, or to rounding. */
const NEWTON_MARGIN = 100;
const NEWTON_FLOOR = 2e-15;

// The control of the step.
/** The most by which a step grows, as the prediction holds only nearby. */
const MAX_FACTOR = 4;
/** The most by which a trend changes it further. */
const MOST_TREND = 2;
/** A step is stretched by up to this to reach a stop, which leaves no sliver. */
const STRETCH = 1.05;
/** A slab that a stop cut short keeps the planned step, if its error would allow this much growth. */
const KEEP_PLANNED = 1.2;
/** After more Newton iterations than this the step does not grow. */
const SLOW_ITERATIONS = 10;
const NEWTON_FAILURE_FACTOR = 0.25;
/** An error this many times the tolerance comes from a singularity, which the order does not describe. */
const SINGULAR_RATIO = 1e3;
/** The step then shrinks at least by the first factor, or by the second if the error overflowed. */
const SINGULAR_FACTOR = 0.3;
const OVERFLOW_FACTOR = 0.1;
/** The shortest step, as a share of the time: the levels of a slab must round to different times. */
const TIME_ROUNDING = 32 * Number.EPSILON;
/** At time 0 rounding sets no limit, and this share of the interval does. */
const SHORTEST_SHARE = 1e-30;
/** A step within this factor of the shortest is the shortest, as its ends are rounded. */
const NEAR_SHORTEST = 1.2;
/** The slab that crosses a jump, in shortest steps: long enough to hold the jump for certain. */
const CROSSING_STEPS = 8;
/** Its error is unknown, so the next slab is shorter by this factor. */
const AFTER_CROSSING_FACTOR = 0.5;

// A blow-up is growth while the steps collapse. The surer the collapse, the less growth is needed.
/** Steps below this share of the time, with growth by `GROWTH_ON_TINY_STEPS`. */
const TINY_STEP = 1e-9;
const GROWTH_ON_TINY_STEPS = 1e3;
const GROWTH_AT_MAX_NODES = 100;
/** A logarithmic blow-up, as under a source e^u, grows little more than this before the steps reach rounding. */
const GROWTH_AT_SHORTEST_STEP = 1.5;
/** The square of a larger value is close to overflow. */
const HUGE = 1e150;

/** Marches through slabs, choosing their lengths and their meshes from the solution. */
export class March {
  readonly slabs: Slab[] = [];
  readonly jumps: Jumps;
  private readonly scales: ErrorScales;
  private mesh: CollocationMesh;
  private state: State;
  private now: number = 0;
  private step: number;
  private ideals: number[] = [];
  private work: number = 0;
  /** Whether the next slab crosses a jump, and so is taken whatever its error in time. */
  private isCrossing: boolean;
  private domainError: BrqError | undefined;

  constructor(
    private readonly problem: MarchedProblem,
    private readonly solver: SlabSolver,
    private readonly settings: MarchSettings,
  ) {
    const { tol, transient = 0, startDecay, forgetsFast, horizon, maxNodes } = settings;
    const diffusion = Math.min(...problem.components.map((component) => component.diffusion ?? Infinity));
    this.jumps = new Jumps(tol, diffusion, transient, startDecay, forgetsFast);
    this.isCrossing = startDecay !== undefined;
    this.step = this.isCrossing ? this.jumps.firstStep() : horizon;
    this.mesh = gradedMesh(initialMesh(problem, solver.element, tol, maxNodes));
    this.state = initialValues(problem, this.mesh, solver.isRing);
    this.scales = new ErrorScales(problem.features, solver, { mesh: this.mesh, u: this.state.u }, horizon);
  }

  /** Runs to the horizon. After an error, `slabs` holds what was done. */
  run(onProgress: Progress): void {
    const { horizon } = this.settings;
    for (const stop of [...this.problem.stops.filter((time) => time < horizon), horizon]) {
      while (this.now < stop) {
        this.attempt(this.plan(stop));
        onProgress(this.now / horizon);
      }
    }
  }

  /** The size to which each component has been held. */
  sizes(): Float64Array {
    return this.scales.overall();
  }

  private plan(stop: number): Trial {
    const { mesh, state, now, isCrossing } = this;
    const scales = this.scales.onPieces(mesh, state.u, now);
    const mayMove = this.solver.canMove && now > 0 && !isCrossing;
    const motion = mayMove
      ? followFronts(mesh, state, this.scales.overall(), scales, this.settings.tol, this.problem.fixedBreaks)
      : undefined;
    const step = (this.step = Math.min(this.step, motion?.longest ?? Infinity));
    const end = stop - now <= STRETCH * step ? stop : now + Math.min(step, (stop - now) / 2);
    return { mesh, state, start: now, end, predict: !isCrossing, velocities: motion?.velocities, scales };
  }

  /** Solves a slab, and accepts it, or shortens the step, or refines the mesh. */
  private attempt(trial: Trial): void {
    const { solver, mesh, isCrossing, jumps } = this;
    const { end } = trial;
    const h = end - this.now;
    this.spend();
    const iterations = this.iterate(trial);
    if (iterations === 0 && isCrossing) jumps.allowUnresolved();
    if (iterations === 0) return this.shorten(h, NEWTON_FAILURE_FACTOR, NaN);
    const slab = solver.slab();
    const scales = this.scales.ofTrial(slab);
    const tolerances = mesh.breaks.subarray(1).map((_, k) => jumps.tolerance(end, mesh.width(k), true));
    const relative = (errors: Float64Array): Float64Array => worstByPiece(errors, scales, tolerances);

    const ratio = isCrossing ? 0 : maxAbs(relative(solver.timeErrors(slab)));
    const factor = stepFactor(ratio, solver.stages, { least: 0, most: MAX_FACTOR });
    if (ratio > SINGULAR_RATIO)
      return this.shorten(h, Math.min(factor, SINGULAR_FACTOR) || OVERFLOW_FACTOR, ratio);
    if (!(ratio <= 1)) return this.shorten(h, factor, ratio);
    // A long slab damps even a disturbance that should grow, and one below the tolerance would not show it.
    const eFoldings = isCrossing ? 0 : h * (solver.instability?.(solver.stages / h) ?? 0);
    if (eFoldings > 0 && !isAtRest(slab)) return this.shorten(h, solver.stages / 2 / eFoldings, NaN);

    const errors = relative(solver.spaceErrors(slab, isCrossing ? solver.stages : 1));
    const finer = meshForRetry(mesh, errors, isCrossing ? jumps.layerWidth(h) : Infinity);
    if (finer !== mesh) return this.remesh(finer);

    this.accept(slab);
    const most = isCrossing ? AFTER_CROSSING_FACTOR : iterations > SLOW_ITERATIONS ? 1 : MAX_FACTOR;
    this.step = Math.max(
      h * Math.min(factor * this.trend(h * factor), most),
      factor > KEEP_PLANNED && !isCrossing ? this.step : 0,
    );
    // The first slab leaves ripples at the jump, which a second one damps (Rannacher's start).
    this.isCrossing = isCrossing && slab.start === 0;
    const sizes = this.scales.overall();
    const allowed = (width: number, k: number): number =>
      jumps.tolerance(end, width, false) *
      sizes.reduce((least, size, c) => Math.min(least, scales[c * mesh.pieces + k] / size || 1), 1);
    this.remesh(
      meshForNextSlab({ mesh: this.mesh, u: this.state.u }, errors, allowed, sizes, this.problem.fixedBreaks),
    );
  }

  /**
   * How much the ideal step has changed over the last slab, if it did so over the one before too. A step that only
   * followed the last error would lag behind (Gustafsson's predictive control).
   */
  private trend(ideal: number): number {
    const [older, old] = this.ideals;
    this.ideals = [old, ideal];
    const [last, before] = [ideal / old, old / older];
    if (last > 1 && before > 1) return Math.min(last, before, MOST_TREND);
    return last < 1 && before < 1 ? Math.max(last, before, 1 / MOST_TREND) : 1;
  }

  private accept(slab: Slab): void {
    const h = slab.end - slab.start;
    this.slabs.push(slab);
    this.now = slab.end;
    this.mesh = slabMesh(slab, slab.end) as CollocationMesh;
    this.state = finalState(slab);
    this.scales.accept(slab);
    if (this.scales.peak() > HUGE || (h < TINY_STEP * this.now && this.hasGrown(GROWTH_ON_TINY_STEPS)))
      throw this.blowUp();
  }

  /** A trial slab may leave the domain of a callback although the solution does not. */
  private iterate(trial: Trial): number {
    const { extraIterations, margin } = this.settings;
    const tol = this.jumps.tolerance(trial.end, 0, false);
    try {
      this.solver.begin(trial);
      return simplifiedNewton(
        this.solver,
        Math.max((margin * tol) / NEWTON_MARGIN, NEWTON_FLOOR),
        extraIterations,
        this.now === 0,
      );
    } catch (error) {
      if (!isNotFinite(error)) throw error;
      this.domainError = error;
      return 0;
    }
  }

  private remesh(wanted: CollocationMesh): void {
    const { problem, state, settings, mesh: old } = this;
    if (wanted === old) return;
    const mesh = gradedMesh(wanted);
    if (mesh.size > settings.maxNodes) {
      if (this.scales.hasGrown(GROWTH_AT_MAX_NODES)) throw this.blowUp();
      const found = `the solution needs more than ${settings.maxNodes} nodes at t = ${this.time()}`;
      throw new BrqError('TOLERANCE_NOT_MET', `${found}; raise tol or maxNodes, and ${problem.advice}`);
    }
    this.mesh = mesh;
    this.state =
      this.now === 0
        ? initialValues(problem, mesh, this.solver.isRing)
        : { u: mesh.transfer(old, state.u), rate: mesh.transfer(old, state.rate) };
  }

  /** `ratio` is the slab's error in units of the tolerance, or NaN if Newton's method failed. */
  private shorten(h: number, factor: number, ratio: number): void {
    const { problem, settings, now } = this;
    const { interval } = problem.components[0];
    const shortest = Math.max(
      TIME_ROUNDING * Math.max(now, Math.abs(interval[0])),
      SHORTEST_SHARE * settings.horizon,
    );
    this.step = Math.max(h * factor, shortest);
    if (h > NEAR_SHORTEST * shortest) return;
    if (h < now && this.hasGrown(GROWTH_AT_SHORTEST_STEP)) throw this.blowUp();
    if (ratio > 0 && settings.transient !== undefined) {
      // Data that jump cannot be followed, but the equation soon forgets how the jump was crossed.
      this.jumps.add(now);
      this.step = CROSSING_STEPS * shortest;
      this.isCrossing = true;
      return;
    }
    const found = `no slab from t = ${this.time()} is short enough to meet the tolerance`;
    throw this.domainError ?? new BrqError('STEP_TOO_SMALL', `${found}; ${problem.advice}`);
  }

  private spend(): void {
    const { maxSteps } = this.settings;
    this.work += Math.max(LEAST_WORK, this.mesh.size / NODES_PER_STEP);
    if (this.work <= maxSteps) return;
    const found = `the work of ${maxSteps} slabs of ${NODES_PER_STEP} nodes reached only t = ${this.time()}`;
    const size = `with slabs of ${roughly(this.step)} on ${this.mesh.size} nodes`;
    throw new BrqError(
      'LIMIT_EXCEEDED',
      `${found}, ${size}; raise tol or maxSteps, and ${this.problem.advice}`,
    );
  }

  /** A jump in the data also brings growth on short steps, which is no blow-up. */
  private hasGrown(factor: number): boolean {
    return !this.jumps.isInTransient(this.now) && this.scales.hasGrown(factor);
  }

  private blowUp(): BrqError {
    const found = `the solution blows up near t = ${this.time()}, where it has reached ${roughly(this.scales.peak())}`;
    return new BrqError(
      'BLOW_UP',
      `${found}; end the interval before that, or check the signs in the equation`,
    );
  }

  private time(): number {
    return position(this.problem.components[0].interval, this.now);
  }
}
