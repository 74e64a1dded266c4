import { maxAbs } from '@brq/core/internal';
import { type Jacobian, Newton, type Profile, profileJacobian } from '@brq/linalg/internal';
import { Collocation } from '../space/collocation.js';
import type { CollocationMesh } from '../space/element.js';
import { isNearKink, iterateAcrossKinks, type PointwiseEquations, type SlopeAt } from './kinks.js';
import type { Bvp } from './problem.js';
import { Upwinding } from './upwinding.js';

/** Second derivatives magnify rounding, so a correction this small, or this many tolerances, may be only that. */
const NOISE = 1e-9;
const NOISE_TOLERANCES = 100;
/** A linearisation costs only a few residuals, so it is renewed unless a step gains more than a digit. */
const REFRESH_RATE = 0.05;

/** The collocation equations of a boundary value problem on one mesh. */
export class BvpSystem implements PointwiseEquations {
  /** The size of the last correction in `solve`, by which its result may still be off. */
  lastCorrection: number = 0;
  readonly grid: Collocation;
  readonly jacobian: Jacobian;
  /** Those of u, u' and u'' in the last linearisation, and the weights of its boundary rows. */
  readonly coefficients: Float64Array[];
  readonly boundary: number[][] = [[], []];
  private readonly matrix: Profile;
  private readonly upwinding: Upwinding;
  private readonly derivatives: Float64Array[];

  constructor(
    readonly bvp: Bvp,
    readonly mesh: CollocationMesh,
  ) {
    this.grid = new Collocation(mesh, bvp.domain[0]);
    this.matrix = this.grid.matrix();
    this.upwinding = new Upwinding(mesh);
    this.jacobian = profileJacobian(this.matrix);
    this.coefficients = this.grid.vectors(2);
    this.coefficients[2].fill(1);
    this.derivatives = this.grid.vectors(2);
  }

  residual(u: Float64Array, out: Float64Array): void {
    const { grid, bvp } = this;
    const { rows, x } = grid;
    const [, slope, curvature] = this.derivatives;
    grid.derive(u, 1, slope);
    grid.derive(u, 2, curvature);
    for (let k = 0; k < rows.length; k++) {
      const i = rows[k];
      out[i] = curvature[i] - bvp.rhs.value(x[i], u[i], slope[i]);
    }
    grid.constrain(u, [], out);
    this.upwinding.addToResidual(u, out);
    bvp.ends.forEach((end, k) => {
      out[grid.boundaryRow(k)] = end.value(bvp.domain[k], grid.atBoundary(u, k, 0), grid.atBoundary(u, k, 1));
    });
  }

  /** Works out `coefficients` and `boundary` at `u`. */
  linearize(u: Float64Array): void {
    const { grid, bvp, coefficients } = this;
    const slope = this.derivatives[1];
    grid.derive(u, 1, slope);
    const size = maxAbs(u);
    const sizes = [size / 10, size / this.mesh.length] as const;
    const partials = new Float64Array(2);
    for (const i of grid.rows) {
      bvp.rhs.partials(grid.x[i], u[i], slope[i], sizes, partials);
      coefficients[0][i] = -partials[0];
      coefficients[1][i] = -partials[1];
    }
    this.upwinding.update(coefficients[1]);
    bvp.ends.forEach((end, k) => {
      end.partials(bvp.domain[k], grid.atBoundary(u, k, 0), grid.atBoundary(u, k, 1), sizes, partials);
      this.boundary[k] = [...partials];
    });
  }

  correct(u: Float64Array, slopeAt: SlopeAt, step: Float64Array): boolean {
    this.residual(u, step);
    this.linearize(u);
    const diagonal = u.map((_, i) => {
      const term = this.termAt(i);
      return term ? -slopeAt(i, term) : 0;
    });
    if (!this.factor(diagonal)) return false;
    this.jacobian.solve(step);
    return true;
  }

  termAt(node: number): ((value: number) => number) | undefined {
    if (node % this.mesh.element.degree === 0) return undefined;
    return (value) => this.bvp.rhs.value(this.grid.x[node], value, this.derivatives[1][node]);
  }

  gapAt(node: number): number {
    const nodes = this.mesh.nodes();
    return nodes[node + 1] - nodes[node - 1];
  }

  /** Factors the last linearisation, with `diagonal` as the coefficient of u. False if it is singular. */
  factor(diagonal: Float64Array = this.coefficients[0]): boolean {
    this.assemble(diagonal);
    return this.jacobian.factor();
  }

  /** Writes the last linearisation times `v`, by differences, which round far less than the matrix does. */
  apply(v: Float64Array, out: Float64Array): void {
    const { grid, coefficients, derivatives } = this;
    grid.derive(v, 1, derivatives[1]);
    grid.derive(v, 2, derivatives[2]);
    for (const i of grid.rows)
      out[i] = derivatives[2][i] + coefficients[1][i] * derivatives[1][i] + coefficients[0][i] * v[i];
    grid.constrain(v, this.boundary, out);
    this.upwinding.addToResidual(v, out);
  }

  /** Moves `u` to a solution by Newton's method, to a relative tolerance, and tells whether it got there. */
  solve(u: Float64Array, tol: number, maxIterations: number = 40): boolean {
    const { linear, work } = this.bvp;
    const noise = Math.max(NOISE, NOISE_TOLERANCES * tol);
    const newton = new Newton(this.jacobian, {
      tol,
      maxIterations,
      noise,
      linear,
      stopsEarly: true,
      refreshRate: REFRESH_RATE,
    });
    const differentiate = (at: Float64Array): void => {
      this.linearize(at);
      this.assemble(this.coefficients[0]);
    };
    const solved = newton.attempt((at, out) => this.residual(at, out), u, differentiate);
    // The linearisation is read afterwards, even if the guess was exact.
    if (solved && newton.factorizations === 0) {
      this.linearize(u);
      this.factor();
    }
    work.steps += Math.max(1, newton.iterations);
    this.lastCorrection = newton.lastCorrection;
    if (linear || (solved && this.lastCorrection <= tol * maxAbs(u))) return solved;
    if (!isNearKink(this, u, this.mesh.length)) return solved;
    const correction = iterateAcrossKinks(this, u, tol, noise);
    if (correction < Infinity) this.lastCorrection = correction;
    else if (solved) {
      this.linearize(u);
      this.factor();
    }
    return solved || correction < Infinity;
  }

  private assemble(diagonal: Float64Array): void {
    const [, first, second] = this.coefficients;
    this.upwinding.addToMatrix(this.grid.assemble([diagonal, first, second], this.boundary, this.matrix));
  }
}
