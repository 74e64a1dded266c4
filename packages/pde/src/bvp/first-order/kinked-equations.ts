import { addMultiple } from '@brq/core/internal';
import { isNearKink, iterateAcrossKinks, type PointwiseEquations, type SlopeAt } from '../kinks.js';
import { FirstOrderEquations, noiseFor } from './equations.js';

/**
 * A system with a kink in some components, as the iteration across kinks sees it. The collocation points are not
 * nodes, so the values at which rhs is linearised there are unknowns of their own. A vector holds z, and then
 * those values for each kinked component, all in units of the scales.
 */
class KinkedEquations implements PointwiseEquations {
  private readonly x: Float64Array;
  private readonly pointAt: Map<number, number>;
  /** The state at each point at which rhs was last linearised, in the user's units. */
  private states: Float64Array[] = [];
  /** For each point and each kinked component, ∂rhs by that component. */
  private columns: Float64Array[][] = [];
  private readonly linearised: FirstOrderEquations;
  private readonly force: Float64Array;

  constructor(
    private readonly equations: FirstOrderEquations,
    private readonly kinked: readonly number[],
  ) {
    const { bvp, mesh, scales } = equations;
    const { degree, points } = mesh.element;
    this.x = new Float64Array(mesh.size - 1).map((_, i) => {
      const k = Math.floor(i / degree);
      return bvp.domain[0] + (mesh.breaks[k] + mesh.width(k) * points[i % degree]);
    });
    this.pointAt = new Map(Array.from(this.x, (x, i) => [x, i]));
    this.force = new Float64Array(bvp.size);
    this.linearised = new FirstOrderEquations(
      { ...bvp, rhs: (x, out) => this.tangent(x, out) },
      mesh,
      scales,
    );
  }

  /** The vector for `z`, which is in the user's units. */
  pack(z: Float64Array): Float64Array {
    const { mesh, scales } = this.equations;
    this.states = this.statesOf(z);
    const atPoints = this.kinked.flatMap((j) => this.states.map((state) => state[j] / scales[j]));
    return Float64Array.from([
      ...z.map((value, i) => value / scales[Math.floor(i / mesh.size)]),
      ...atPoints,
    ]);
  }

  unpack(u: Float64Array): Float64Array {
    const { mesh, scales, jacobian } = this.equations;
    return u.subarray(0, jacobian.size).map((value, i) => value * scales[Math.floor(i / mesh.size)]);
  }

  correct(u: Float64Array, slopeAt: SlopeAt, step: Float64Array): boolean {
    const { kinked, x, force } = this;
    const { scales } = this.equations;
    const z = this.unpack(u);
    const place = (m: number, i: number): number => z.length + m * x.length + i;
    this.states = this.statesOf(z);
    this.columns = this.states.map((state, i) => {
      kinked.forEach((j, m) => (state[j] = scales[j] * u[place(m, i)]));
      const column = (j: number, m: number): Float64Array =>
        force.map((_, c) => slopeAt(place(m, i), (value) => this.forceAt(i, j, value)[c]) / scales[j]);
      return kinked.map(column);
    });
    const stepped = this.linearised.firstStep(z);
    if (!stepped) return false;
    const states = this.states;
    this.pack(stepped).forEach((value, i) => (step[i] = u[i] - value));
    this.states = states;
    return true;
  }

  /** What the component's own value adds to its second derivative, through the equations of the others. */
  termAt(index: number): ((value: number) => number) | undefined {
    const { bvp, mesh, scales, jacobian } = this.equations;
    if (index < jacobian.size) return undefined;
    const i = (index - jacobian.size) % this.x.length;
    const j = this.kinked[Math.floor((index - jacobian.size) / this.x.length)];
    const row = jacobian.entries.subarray((i * bvp.size + j) * bvp.stateSize);
    const width = mesh.width(Math.floor(i / mesh.element.degree));
    const add = (sum: number, force: number, c: number): number =>
      c === j ? sum : sum + (row[c] * force) / scales[c];
    return (value) => this.forceAt(i, j, value).reduce(add, 0) / width;
  }

  gapAt(index: number): number {
    const { x } = this;
    const i = (index - this.equations.jacobian.size) % x.length;
    return x[Math.min(i + 1, x.length - 1)] - x[Math.max(i - 1, 0)];
  }

  private statesOf(z: Float64Array): Float64Array[] {
    const { mesh, scales } = this.equations;
    const { element } = mesh;
    return Array.from(this.x, (_, i) => {
      const point = i % element.degree;
      return scales.map((_, c) => element.interpolate(z, c * mesh.size + i - point, element.points[point]));
    });
  }

  /** rhs at point i, with component j at a scaled value. */
  private forceAt(i: number, j: number, value: number): Float64Array {
    const { bvp, scales } = this.equations;
    bvp.state.set(this.states[i]);
    bvp.state[j] = scales[j] * value;
    bvp.rhs(this.x[i], this.force);
    return this.force;
  }

  /** rhs, with its tangent in place of its dependence on each kinked component. */
  private tangent(x: number, out: Float64Array): void {
    const { bvp } = this.equations;
    const i = this.pointAt.get(x)!;
    const given = bvp.state.slice();
    for (const j of this.kinked) bvp.state[j] = this.states[i][j];
    bvp.rhs(x, out);
    bvp.state.set(given);
    this.kinked.forEach((j, m) => addMultiple(out, given[j] - this.states[i][j], this.columns[i][m]));
  }
}

/** Moves `z` to a solution if kinks in rhs have kept Newton's method from it, and tells whether it got there. */
export function solveAcrossKinks(equations: FirstOrderEquations, z: Float64Array, tol: number): boolean {
  const { bvp, mesh } = equations;
  const kinked = Array.from({ length: bvp.size }, (_, j) => j).filter((j) => {
    const alone = new KinkedEquations(equations, [j]);
    return isNearKink(alone, alone.pack(z), mesh.length);
  });
  if (kinked.length === 0) return false;
  const system = new KinkedEquations(equations, kinked);
  const u = system.pack(z);
  const correction = iterateAcrossKinks(system, u, tol, noiseFor(tol));
  if (correction === Infinity) return false;
  z.set(system.unpack(u));
  equations.lastCorrection = correction;
  return true;
}
