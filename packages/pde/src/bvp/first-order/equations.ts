import { isNotFinite, maxAbs } from '@brq/core/internal';
import { Newton } from '@brq/linalg/internal';
import type { CollocationMesh } from '../../space/element.js';
import { DIFFERENCE_STEP, SMALL_VALUE } from '../../space/slope.js';
import { CondensedJacobian } from './condensed-jacobian.js';
import type { FirstOrderBvp } from './problem.js';

/** A correction this small, or this many tolerances, may be only rounding. */
const NOISE = 1e-11;
const NOISE_TOLERANCES = 100;
/** A Jacobian costs several residuals, so it is kept while a step gains a digit. */
const REFRESH_RATE = 0.1;
const MAX_ITERATIONS = 40;

export const noiseFor = (tol: number): number => Math.max(NOISE, NOISE_TOLERANCES * tol);

function isSame(a: Float64Array, b: Float64Array): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/**
 * The collocation equations of z' = rhs on one mesh. Unknowns and equations are in units of `scales`, so
 * that neither pivoting nor Newton's method depends on the units of the components.
 */
export class FirstOrderEquations {
  /** The last correction in `solve`, in units of the scales. Its result may be off by that. */
  lastCorrection: number = 0;
  readonly jacobian: CondensedJacobian;
  /** The largest magnitude of each entry of ∂rhs/∂z in the last linearisation, in the user's units. */
  readonly coupling: Float64Array;
  /** The argument of the last residual, and rhs at each point then. */
  private readonly last: Float64Array;
  private readonly forces: Float64Array;
  private readonly states: Float64Array;
  private readonly slopes: Float64Array;
  private readonly force: Float64Array;
  private readonly conditions: Float64Array;

  constructor(
    readonly bvp: FirstOrderBvp,
    readonly mesh: CollocationMesh,
    readonly scales: Float64Array,
  ) {
    const { size, stateSize } = bvp;
    this.jacobian = new CondensedJacobian(mesh, size, stateSize);
    this.coupling = new Float64Array(size * stateSize);
    this.forces = new Float64Array((mesh.size - 1) * size);
    this.slopes = new Float64Array(this.forces.length);
    this.states = new Float64Array((mesh.size - 1) * stateSize);
    this.last = new Float64Array(stateSize * mesh.size);
    this.force = new Float64Array(size);
    this.conditions = new Float64Array(stateSize);
  }

  /** Moves `z`, in the user's units, to a solution, and tells whether it got there. */
  solve(z: Float64Array, tol: number): boolean {
    const noise = noiseFor(tol);
    const tuning = { tol, noise, maxIterations: MAX_ITERATIONS, refreshRate: REFRESH_RATE, stopsEarly: true };
    const newton = new Newton(this.jacobian, tuning);
    const scaled = this.rescale(z.slice(), -1);
    const solved = newton.attempt(
      (at, out) => this.residual(at, out),
      scaled,
      (at) => this.linearize(at),
      1,
    );
    // The linearisation is read afterwards, even if the guess was exact.
    if (solved && newton.factorizations === 0) {
      this.linearize(scaled);
      this.jacobian.factor();
    }
    this.lastCorrection = newton.lastCorrection;
    this.bvp.work.steps += Math.max(1, newton.iterations);
    z.set(this.rescale(scaled, 1));
    return solved;
  }

  /** Where one full Newton step from `z` leads, if the Jacobian is regular. */
  firstStep(z: Float64Array): Float64Array | undefined {
    const scaled = this.rescale(z.slice(), -1);
    const step = new Float64Array(z.length);
    this.residual(scaled, step);
    this.linearize(scaled);
    if (!this.jacobian.factor()) return undefined;
    this.jacobian.solve(step);
    for (let i = 0; i < step.length; i++) scaled[i] -= step[i];
    return maxAbs(scaled) < Infinity ? this.rescale(scaled, 1) : undefined;
  }

  private rescale(z: Float64Array, power: 1 | -1): Float64Array {
    const { size } = this.mesh;
    this.scales.forEach((scale, c) => {
      const factor = scale ** power;
      for (let i = c * size; i < (c + 1) * size; i++) z[i] *= factor;
    });
    return z;
  }

  /** Works out the states at the points in the user's units, and the scaled slopes over a piece of unit width. */
  private sample(z: Float64Array): void {
    const { mesh, states, slopes, scales } = this;
    const { size, stateSize } = this.bvp;
    const { degree } = mesh.element;
    const [toValues, toSlopes] = [mesh.element.sampled(0), mesh.element.sampled(1)];
    for (let c = 0; c < size; c++) {
      for (let first = 0; first < mesh.size - 1; first += degree) {
        const start = c * mesh.size + first;
        const base = z[start];
        for (let i = 0; i < degree; i++) {
          let value = 0;
          let slope = 0;
          for (let j = 1, row = i * (degree + 1); j <= degree; j++) {
            const rise = z[start + j] - base;
            value += toValues[row + j] * rise;
            slope += toSlopes[row + j] * rise;
          }
          states[(first + i) * stateSize + c] = scales[c] * (base + value);
          slopes[(first + i) * size + c] = slope;
        }
      }
    }
    for (let c = size; c < stateSize; c++)
      for (let i = c; i < states.length; i += stateSize) states[i] = scales[c] * z[c * mesh.size];
  }

  /** Gives the callbacks the state at a point, and returns its place. */
  private load(piece: number, index: number): number {
    const { bvp, mesh, states } = this;
    const { state, stateSize } = bvp;
    const start = (piece * mesh.element.degree + index) * stateSize;
    for (let c = 0; c < stateSize; c++) state[c] = states[start + c];
    return bvp.domain[0] + (mesh.breaks[piece] + mesh.width(piece) * mesh.element.points[index]);
  }

  private loadEnds(z: Float64Array): void {
    const { bvp, mesh, scales } = this;
    for (let c = 0; c < bvp.stateSize; c++) {
      bvp.state[c] = scales[c] * z[c * mesh.size];
      bvp.endState[c] = scales[c] * z[(c + 1) * mesh.size - 1];
    }
  }

  private residual(z: Float64Array, out: Float64Array): void {
    const { bvp, mesh, scales, force, forces, slopes, conditions } = this;
    const { size } = bvp;
    this.last.set(z);
    this.sample(z);
    out.fill(0, size * mesh.size);
    for (let k = 0, point = 0; k < mesh.pieces; k++) {
      const width = mesh.width(k);
      for (let i = 0; i < mesh.element.degree; i++, point++) {
        bvp.rhs(this.load(k, i), force);
        for (let c = 0; c < size; c++) {
          forces[point * size + c] = force[c];
          out[c * mesh.size + point + 1] = slopes[point * size + c] - (width * force[c]) / scales[c];
        }
      }
    }
    this.loadEnds(z);
    bvp.boundary(conditions);
    for (let c = 0; c < conditions.length; c++) out[c * mesh.size] = conditions[c];
  }

  /** Calls `f` with one entry of `state` moved a little, backwards at the edge of its domain. Gives the move. */
  private perturbed(state: Float64Array, index: number, f: () => void): number {
    const value = state[index];
    const step = DIFFERENCE_STEP * Math.max(Math.abs(value), SMALL_VALUE * this.scales[index]);
    let moved = (state[index] = value + step);
    try {
      f();
    } catch (error) {
      if (!isNotFinite(error)) throw error;
      moved = state[index] = value - step;
      f();
    }
    state[index] = value;
    return moved - value;
  }

  private linearize(z: Float64Array): void {
    const { bvp, mesh, scales, force, forces, conditions, coupling } = this;
    const { size, stateSize, state } = bvp;
    const { entries, ends } = this.jacobian;
    if (!isSame(z, this.last)) this.residual(z, new Float64Array(z.length));
    let x = 0;
    const rhs = (): void => bvp.rhs(x, force);
    coupling.fill(0);
    for (let k = 0, point = 0; k < mesh.pieces; k++) {
      const width = mesh.width(k);
      for (let i = 0; i < mesh.element.degree; i++, point++) {
        x = this.load(k, i);
        for (let j = 0; j < stateSize; j++) {
          const step = this.perturbed(state, j, rhs);
          for (let c = 0, place = j; c < size; c++, place += stateSize) {
            const slope = (force[c] - forces[point * size + c]) / step;
            if (Math.abs(slope) > coupling[place]) coupling[place] = Math.abs(slope);
            entries[point * size * stateSize + place] = (width * slope * scales[j]) / scales[c];
          }
        }
      }
    }
    const moved = new Float64Array(stateSize);
    this.loadEnds(z);
    [state, bvp.endState].forEach((end, side) => {
      for (let j = 0; j < (side === 0 ? stateSize : size); j++) {
        const step = this.perturbed(end, j, () => bvp.boundary(moved));
        moved.forEach(
          (value, i) => (ends[side][i * stateSize + j] = (scales[j] * (value - conditions[i])) / step),
        );
      }
    });
  }
}
