import { Mesh } from '@brq/approx/internal';
import { catchNotFinite, maxAbs } from '@brq/core/internal';
import { matrixProduct } from '@brq/linalg/internal';
import { JUMP_WIDTH, type Slab } from '../../solution/field.js';
import type { CollocationElement } from '../../space/element.js';
import { position } from '../../space/range.js';
import {
  type Growth,
  raiseToMagnitudes,
  type SlabSolver,
  spaceTails,
  timeTails,
  type Trial,
} from '../slab-solver.js';
import { type SpaceBasis, spaceBasis, type TimeBasis, timeBasis } from './bases.js';
import { type FluxEquation, Scratch } from './equation.js';
import { Level } from './level.js';
import { Linearisation } from './linearisation.js';
import {
  addFluxJumps,
  addMissedSources,
  diffuses,
  growthOf,
  instabilityOf,
  passedRounding,
} from './response.js';
import { ShiftedSolver } from './shifted-solver.js';

/** The effect of the defect, solved for as if it lasted the whole slab, overstates the error about this many times. */
const DEFECT_EXCESS = 4;
/** Differences give a linear term to this, which is also what the factors lose on a piece of the next share of the length. */
const LINEAR_ROUNDING = 1e-9;
const ROUNDING_WIDTH = 1e-4;

/**
 * Slabs of an equation in flux form: Galerkin's method in space, and Radau collocation in time. The unknowns are the
 * changes in u since the start, level after level. Newton's method takes the Jacobian of the middle level for all,
 * so that in the eigenvectors of the scheme it falls apart into one complex system for each pair of levels.
 */
export class FluxSlabs implements SlabSolver {
  readonly element: CollocationElement;
  readonly canMove: boolean = true;
  readonly isRing: boolean;
  readonly noise: Float64Array;
  private readonly space: SpaceBasis;
  private readonly scheme: TimeBasis;
  private readonly solvers: ShiftedSolver[];
  private readonly scratch = new Scratch();
  /** The size of each component, in which the linear systems measure it. */
  private readonly units: Float64Array;
  private trial!: Trial;
  /** The start, and then the unknown levels. */
  private levels: Level[] = [];
  private linearisation!: Linearisation;
  private change!: Float64Array;
  private rates!: Float64Array;
  private step!: Float64Array;

  constructor(
    private readonly equation: FluxEquation,
    degree: number,
    readonly stages: number,
    private readonly tol: number,
  ) {
    this.space = spaceBasis(degree);
    this.scheme = timeBasis(stages);
    this.element = this.space.element;
    this.isRing = !equation.ends;
    this.solvers = this.scheme.shifts.map(() => new ShiftedSolver());
    this.units = new Float64Array(equation.size);
    this.noise = new Float64Array(equation.size);
  }

  begin(trial: Trial): void {
    const { mesh, state, start, end, velocities, predict } = (this.trial = trial);
    if (mesh.pieces !== this.linearisation?.pieces) this.allocate(mesh);
    const { levels, change, element } = this;
    const { interval } = this.equation;
    const { speeds } = levels[0];
    const { degree, nodes } = element;
    const rate = velocities ? state.rate.slice() : state.rate;
    speeds.fill(0);
    for (let k = 0; velocities && k < mesh.pieces; k++) {
      for (let j = 0; j <= degree; j++) {
        const speed = (speeds[k * (degree + 1) + j] =
          velocities[k] + nodes[j] * (velocities[k + 1] - velocities[k]));
        for (let first = 0; j < degree && first < rate.length; first += mesh.size)
          rate[first + k * degree + j] += speed * mesh.nodeDerivative(state.u.subarray(first), k, j, 1);
      }
    }
    const h = end - start;
    levels.forEach((level, m) => {
      const elapsed = h * this.scheme.time.nodes[m];
      const t = position(interval, m === this.stages ? end : start + elapsed);
      // The start is read just after it, so that a jump right at it does not count.
      level.place(m === 0 ? t + Number.EPSILON * (Math.abs(t) + h) : t, mesh.breaks, velocities, elapsed);
      for (let i = 0, at = (m - 1) * rate.length; m > 0 && i < rate.length; i++)
        change[at + i] = predict ? elapsed * rate[i] : 0;
    });
  }

  correct(refresh: boolean): number {
    const { change, rates, step, stages, levels, noise } = this;
    const { mesh, state, scales } = this.trial;
    const length = state.u.length;
    this.updateRates();
    for (let m = 0; m < stages; m++) levels[m + 1].residual(state.u, change, rates, step, m * length);
    if (refresh && !this.factor()) return NaN;
    this.solve();
    for (let i = 0; i < step.length; i++) change[i] -= step[i];
    const steps = raiseToMagnitudes(new Float64Array(scales.length), mesh, step);
    const last = rates.subarray(0, length);
    for (let i = 0, at = change.length - length; i < length; i++) last[i] = state.u[i] + change[at + i];
    const sizes = raiseToMagnitudes(scales.slice(), mesh, last);
    let largest = 0;
    for (let c = 0; c < noise.length; c++) {
      // A component that has no size yet takes that of this slab.
      const own = sizes.subarray(c * mesh.pieces, (c + 1) * mesh.pieces);
      const least = Math.max(noise[c], scales[c * mesh.pieces] > 0 ? 0 : maxAbs(own), Number.MIN_VALUE);
      for (let k = 0; k < mesh.pieces; k++)
        largest = Math.max(largest, steps[c * mesh.pieces + k] / Math.max(own[k], least));
    }
    return this.equation.isConstant && !this.trial.velocities ? largest * this.linearRate() : largest;
  }

  hasConstraints(): boolean {
    return this.middle().capacity.includes(0);
  }

  slab(): Slab {
    const { change, stages, equation } = this;
    const { mesh, state, start, end, velocities } = this.trial;
    const { u } = state;
    const { degree } = this.element;
    const values = new Float64Array((stages + 1) * u.length);
    values.set(u);
    for (let at = 0; at < change.length; at += u.length)
      for (let i = 0; i < u.length; i++) values[u.length + at + i] = u[i] + change[at + i];
    // A value with no capacity has no past: it follows from the others at every instant, the first included.
    const extrapolate = (i: number): void => {
      for (let m = 0; m < stages; m++) values[i] += this.scheme.toStart[m] * change[m * u.length + i];
    };
    const { capacity, x } = this.middle();
    const hasCentre = equation.power > 0 && equation.domain[0] === 0;
    const count = hasCentre || this.hasConstraints() ? u.length : 0;
    for (let i = 0; i < count; i++) {
      const [c, node] = [Math.floor(i / mesh.size), i % mesh.size];
      const point = c * x.length + node + Math.min(mesh.pieces - 1, Math.floor(node / degree));
      const isEmpty = capacity[point] === 0 && (node % degree > 0 || node === 0 || capacity[point - 1] === 0);
      if (isEmpty || (hasCentre && node === 0)) extrapolate(i);
    }
    const endMesh =
      velocities &&
      new Mesh(
        mesh.element,
        mesh.breaks.map((at, k) => at + (end - start) * velocities[k]),
      );
    return { mesh, endMesh, time: this.scheme.time, start, end, values };
  }

  timeErrors(slab: Slab): Float64Array {
    const errors = timeTails(slab);
    if (this.equation.isConstant) return errors;
    // The equation's defect at the start alone shows a term that changes before the first level.
    const { step, rates, stages } = this;
    const { mesh, time, values, start, end } = slab;
    const length = step.length / stages;
    const slopes = time.nodal(1);
    rates.fill(0);
    for (let m = 1; m <= stages; m++)
      for (let i = 0; i < length; i++)
        rates[i] += (slopes[m] / (end - start)) * (values[m * length + i] - values[i]);
    this.levels[0].residual(values, new Float64Array(length), rates, step.fill(0), 0);
    this.solve();
    const effects = raiseToMagnitudes(new Float64Array(errors.length), mesh, step);
    return this.besideJumps(errors.map((error, k) => Math.max(error, effects[k] / DEFECT_EXCESS)));
  }

  spaceErrors(slab: Slab, firstLevel: number): Float64Array {
    const errors = spaceTails(slab, firstLevel);
    const { equation, stages, change, rates, step, linearisation } = this;
    const last = this.levels[stages];
    // The last correction came after the last residual.
    this.updateRates();
    catchNotFinite(() =>
      last.residual(this.trial.state.u, change, rates, step, (step.length / stages) * (stages - 1)),
    );
    addFluxJumps(equation, last, linearisation, errors);
    if (equation.hasSource) addMissedSources(equation, this.space, last, linearisation, errors);
    return this.besideJumps(errors);
  }

  growth(): Growth | undefined {
    return this.equation.hasSource ? growthOf(this.middle(), this.linearisation) : undefined;
  }

  instability(least: number): number {
    return this.equation.hasSource
      ? instabilityOf(this.equation, this.middle(), this.linearisation, least)
      : 0;
  }

  /** The share of a step by which it misses the solution of linear equations: the rounding of their Jacobian and of its factors. */
  private linearRate(): number {
    const { widths } = this.middle();
    return LINEAR_ROUNDING * Math.max(1, (ROUNDING_WIDTH * this.trial.mesh.length) / Math.min(...widths));
  }

  private updateRates(): void {
    const { change, rates, stages, trial } = this;
    matrixProduct(this.scheme.matrix, change, stages, stages, change.length / stages, rates);
    for (let i = 0, inverse = 1 / (trial.end - trial.start); i < rates.length; i++) rates[i] *= inverse;
  }

  private besideJumps(errors: Float64Array): Float64Array {
    const { mesh } = this.trial;
    for (let k = 0; k < mesh.pieces; k++) {
      for (let c = 0; c < this.units.length && mesh.width(k) < JUMP_WIDTH * mesh.length; c++)
        if (!diffuses(this.linearisation, k, c)) errors[c * mesh.pieces + k] = 0;
    }
    return errors;
  }

  private middle(): Level {
    return this.levels[(this.stages >> 1) + 1];
  }

  private allocate({ pieces, size }: Mesh): void {
    const { scratch, equation, space, stages } = this;
    const points = pieces * (this.element.degree + 1);
    scratch.reset();
    const speeds = scratch.take(points);
    const work = [0, 1].map(() => scratch.take(equation.size * points));
    this.levels = Array.from(
      { length: stages + 1 },
      () => new Level(equation, space, pieces, scratch, speeds, work),
    );
    this.linearisation = new Linearisation(equation, space, pieces, scratch);
    [this.change, this.rates, this.step] = [0, 1, 2].map(() => scratch.take(stages * equation.size * size));
  }

  private factor(): boolean {
    const { linearisation, units, equation } = this;
    const { mesh, scales, start, end } = this.trial;
    const middle = this.middle();
    const count = middle.x.length;
    for (let c = 0; c < units.length; c++) {
      const own = scales.subarray(c * mesh.pieces, (c + 1) * mesh.pieces);
      units[c] = Math.max(maxAbs(own), maxAbs(middle.u.subarray(c * count, (c + 1) * count)));
    }
    const sizes = units.slice();
    for (let c = 0; c < units.length; c++) units[c] = Math.max(units[c], this.noise[c]) || maxAbs(sizes) || 1;
    linearisation.update(middle, units);
    // An iteration that runs away must not pass its size on.
    const most = maxAbs(scales) || Infinity;
    if (units.length > 1)
      passedRounding(
        equation,
        middle,
        linearisation,
        sizes.map((size) => Math.min(size, most)),
        this.tol,
        this.noise,
      );
    const h = end - start;
    return this.scheme.shifts.every(({ real, imaginary }, k) =>
      this.solvers[k].factor(linearisation, real / h, imaginary / h),
    );
  }

  /** Replaces the residual in `step` with Newton's correction. It overwrites `rates`. */
  private solve(): void {
    const { step, rates, stages, units, scheme } = this;
    const length = step.length / stages;
    const nodes = length / units.length;
    matrixProduct(scheme.inverseVectors, step, stages, stages, length, rates);
    for (let k = 0; k < this.solvers.length; k++) this.solvers[k].solve(rates, 2 * k * length);
    matrixProduct(scheme.vectors, rates, stages, stages, length, step);
    for (let start = 0; start < step.length; start += nodes) {
      const unit = units[(start / nodes) % units.length];
      for (let i = start; i < start + nodes; i++) step[i] *= unit;
    }
  }
}
