import { addMultiple } from '@brq/core/internal';
import { differenceJacobian } from '@brq/linalg/internal';
import type { Panel } from '../integrator/exponentials.js';
import type { Model } from '../problem/problem.js';
import type { Clock } from './clock.js';
import {
  createNewtonMatrix,
  isCostly,
  type Linearise,
  type NewtonMatrix,
  NO_MATRIX,
} from './newton-matrix.js';

/** Past these a shorter panel is cheaper than going on. */
const MAX_ITERATIONS = 24;
const MAX_UPDATES = 5;
/** The share of a panel's error that is left to the iteration, whose errors add up from panel to panel. */
const ITERATION_SHARE = 3e-3;
/** Corrections that stall below this share of a panel's error are rounding. */
const STALLED_SHARE = 0.3;
/** A correction above this share of the one before calls for a new Jacobian: a cheap one, or a costly one. */
const SLOW_RATE = { cheap: 0.1, costly: 0.3 };
/** A relative correction this small may be the rounding of a stiff equation's terms. */
const NOISE = 1e-12;
/** An unknown near zero is taken to vary on this share of its scale. */
const TYPICAL_SHARE = 1e-3;

/** How the unknowns are measured. */
export interface Scales {
  /** The relative error allowed in a panel. */
  readonly tol: number;
  /** The error allowed in a component, if it reaches this magnitude on the panel. */
  allowed(component: number, magnitude: number): number;
  /** The size over which a component is taken to vary, for its differences. */
  ownSize(component: number): number;
}

/** Solves y = known + I^order rhs(t, y) at the points of a panel. Vectors hold a row of unknowns for each point. */
export class PanelNewton {
  readonly known: Float64Array;
  /** The guess, and then the solution. */
  readonly values: Float64Array;
  /** `rhs` there, as the last linearisation gives it. So it fits the values exactly, however stiff the equation. */
  readonly rates: Float64Array;
  private readonly step: Float64Array;
  private readonly lastStep: Float64Array;
  private readonly vectors: Float64Array[];
  private matrix: NewtonMatrix = NO_MATRIX;
  private panel!: Panel;
  private guess!: Float64Array;
  private from: number = 0;

  constructor(
    private readonly model: Model,
    private readonly clock: Clock,
    private readonly scales: Scales,
    private readonly points: number,
    private readonly maxEntries: number,
  ) {
    [this.known, this.values, this.rates, this.step, this.lastStep] = [0, 1, 2, 3, 4].map(
      () => new Float64Array(points * model.size),
    );
    this.vectors = [0, 1, 2, 3].map(() => new Float64Array(model.size));
  }

  /** Tells whether the iteration converged. A `NOT_FINITE` from `rhs` passes through. */
  solve(panel: Panel, from: number): boolean {
    const { values, step, lastStep } = this;
    this.panel = panel;
    this.from = from;
    const costly = isCostly(this.model);
    const slowRate = costly ? SLOW_RATE.costly : SLOW_RATE.cheap;
    if (costly && !this.matrix.factor(panel)) return false;
    let [updates, steps, isStale] = [0, 0, !costly];
    for (let count = 0; count < MAX_ITERATIONS; count++) {
      this.evaluate();
      this.findResidual();
      const residual = this.measure(step);
      if (residual <= ITERATION_SHARE) return this.finish(NO_MATRIX);
      if (isStale) {
        if (updates++ === MAX_UPDATES || !this.update()) return false;
        steps = 0;
      }
      this.matrix.solve(step);
      const size = this.measure(step);
      if (!(size < Infinity)) return false;
      const rate = steps++ > 0 ? size / this.measure(lastStep) : NaN;
      isStale = rate > slowRate;
      // A Jacobian that is far too large makes every correction small, so a small one alone proves nothing.
      const isRounding =
        size * this.scales.tol <= NOISE && size <= (isStale ? STALLED_SHARE : ITERATION_SHARE);
      // The first ratio flatters a Jacobian that is not the one of each point.
      const contracts = !isStale && steps > (costly ? 2 : 1) && size * rate <= ITERATION_SHARE * (1 - rate);
      if (contracts || (isRounding && updates > 0)) return this.finish(this.matrix);
      if (isStale && residual <= STALLED_SHARE) {
        this.findResidual();
        return this.finish(NO_MATRIX);
      }
      if (rate < 1 || steps === 1) for (let k = 0; k < values.length; k++) values[k] += lastStep[k] = step[k];
      // An old Jacobian has led astray, so the new one is taken at the guess.
      else if (updates === 0) this.startFrom(this.guess);
    }
    return false;
  }

  /** One explicit step from the guess, for a panel across a jump, where the equations may have no solution. */
  stepExplicitly(): void {
    this.startFrom(this.guess);
    this.evaluate();
    this.findResidual();
    this.finish(NO_MATRIX);
  }

  /** Starts from one state at all points. It keeps `state`. */
  startFrom(state: Float64Array): void {
    this.guess = state;
    for (let k = 0; k < this.values.length; k++) this.values[k] = state[k % state.length];
  }

  /** Copies the unknowns of a point to the first of `vectors`, and gives its time. */
  private load(point: number): number {
    const state = this.vectors[0];
    for (let c = 0; c < state.length; c++) state[c] = this.values[point * state.length + c];
    return this.from + this.panel.length * this.panel.rule.fractions[point];
  }

  private evaluate(): void {
    const [state, rate] = [this.vectors[0], this.vectors[1]];
    for (let i = 0; i < this.points; i++) {
      this.clock.rhs(this.load(i), state, rate);
      for (let c = 0; c < rate.length; c++) this.rates[i * rate.length + c] = rate[c];
    }
  }

  private update(): boolean {
    if (this.matrix === NO_MATRIX) this.matrix = createNewtonMatrix(this.model, this.points, this.maxEntries);
    const typical = this.vectors[3];
    for (let c = 0; c < typical.length; c++) typical[c] = TYPICAL_SHARE * this.scales.ownSize(c);
    this.matrix.update(this.linearise);
    return this.matrix.factor(this.panel);
  }

  private readonly linearise: Linearise = (point, out) => {
    const { model, clock, vectors } = this;
    const [state, rate] = [vectors[0], vectors[1]];
    const elapsed = this.load(point);
    if (model.jacobian) return model.jacobian(clock.time(elapsed), state, out);
    for (let c = 0; c < rate.length; c++) rate[c] = this.rates[point * rate.length + c];
    differenceJacobian(
      (y, result) => clock.rhs(elapsed, y, result),
      state,
      rate,
      vectors[3],
      vectors[2],
      out,
    );
  };

  /** Takes the last step, and carries `rates` along by the matrix that gave it. */
  private finish(matrix: NewtonMatrix): true {
    addMultiple(this.values, 1, this.step);
    matrix.addProduct(this.step, this.rates);
    return true;
  }

  /** Writes the residual to `step`. */
  private findResidual(): void {
    const { known, values, rates, step, points: p } = this;
    const { orders, size: n } = this.model;
    const { rule, length } = this.panel;
    let [weights, scale] = [rates, 0];
    for (let c = 0; c < n; c++) {
      if (c === 0 || orders[c] !== orders[c - 1])
        [weights, scale] = [rule.integral(orders[c]), length ** orders[c]];
      for (let i = 0; i < p; i++) {
        let sum = 0;
        for (let j = 0; j < p; j++) sum += weights[i * p + j] * rates[j * n + c];
        step[i * n + c] = known[i * n + c] - values[i * n + c] + scale * sum;
      }
    }
  }

  /** The size of a step, as a multiple of the error allowed. */
  private measure(step: Float64Array): number {
    const { values, points: p } = this;
    const n = this.model.size;
    let size = 0;
    for (let c = 0; c < n; c++) {
      let [change, magnitude] = [0, 0];
      for (let k = c; k < p * n; k += n) {
        change = Math.max(change, Math.abs(step[k]));
        magnitude = Math.max(magnitude, Math.abs(values[k]));
      }
      size = Math.max(size, change / this.scales.allowed(c, magnitude));
    }
    return size;
  }
}
