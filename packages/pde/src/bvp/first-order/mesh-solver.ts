import { catchNotFinite, finiteOr, maxAbs } from '@brq/core/internal';
import type { CollocationFunction } from '../../space/element.js';
import { type MeshSolver, newtonTol, type Solved } from '../adaptive/piecewise.js';
import { FirstOrderEquations } from './equations.js';
import { solveAcrossKinks } from './kinked-equations.js';
import type { FirstOrderBvp } from './problem.js';
import { errorScales, fastestRate, magnitudes } from './scales.js';

export interface SolvedSystem extends Solved {
  readonly equations: FirstOrderEquations;
  readonly scales: Float64Array;
}

/** Keeps a sample on its own side of a jump at a break. */
const END_OFFSET = 1e-9;
/** A solve is repeated if a component ends this many times smaller than the unit in which it was solved for. */
const SCALE_DROP = 30;
const MAX_RESCALINGS = 3;
/** Errors of neighbours within this share of each other are one error, handed on. */
const SAME_ERROR = 0.3;

/** Units for a start that has none. A component that is zero in it takes the size that one Newton step gives it. */
function startingScales(bvp: FirstOrderBvp, start: CollocationFunction, tol: number): Float64Array {
  const { mesh, u } = start;
  const sizes = magnitudes(start);
  if (sizes.every((size) => size > 0)) return sizes;
  const [conditions, force] = [new Float64Array(bvp.stateSize), new Float64Array(bvp.size)];
  mesh.values(u, 0, bvp.state);
  mesh.values(u, mesh.length, bvp.endState);
  bvp.boundary(conditions);
  bvp.rhs(bvp.domain[0] + mesh.width(0) * mesh.element.points[0], force);
  const usual = Math.max(maxAbs(sizes), maxAbs(conditions)) || mesh.length * maxAbs(force) || 1;
  const provisional = sizes.map((size) => size || usual);
  const equations = new FirstOrderEquations(bvp, mesh, provisional);
  const stepped = equations.firstStep(u);
  if (!stepped) return provisional;
  return errorScales(bvp, { mesh, u: stepped }, equations.coupling, tol).map((scale, c) => sizes[c] || scale);
}

/**
 * The effect on each component of the equation's defect at one end of a piece. It alone shows a jump in `rhs`
 * between that end and the nearest point. A stiff equation damps it. What an `allowed` error in the state explains
 * is no defect, or the noise in a dead core would pass for one.
 */
function endDefect(
  { bvp, mesh, coupling }: FirstOrderEquations,
  u: Float64Array,
  piece: number,
  end: number,
  allowed: Float64Array,
  out: Float64Array,
): void {
  const { degree, points } = mesh.element;
  const width = mesh.width(piece);
  const x = bvp.domain[0] + (mesh.breaks[piece] + width * (end ? 1 - END_OFFSET : END_OFFSET));
  const slopes = Array.from(out, (_, c) => mesh.nodeDerivative(mesh.component(u, c), piece, end * degree, 1));
  const shift = (end ? -width : width) * END_OFFSET;
  for (let c = 0; c < bvp.stateSize; c++)
    bvp.state[c] = u[c * mesh.size + (piece + end) * degree] + shift * (slopes[c] ?? 0);
  bvp.rhs(x, out);
  const reach = 1 / (1 / (width * points[0]) + fastestRate(bvp, coupling));
  const force = out.slice();
  for (let c = 0; c < out.length; c++) out[c] = reach * Math.abs(slopes[c] - force[c]);
  const moved = new Float64Array(out.length);
  for (let k = 0; k < 2 * bvp.size && out.some((defect, c) => defect > allowed[c]); k++) {
    const [j, value] = [k >> 1, bvp.state[k >> 1]];
    bvp.state[j] += (k % 2 ? 1 : -1) * allowed[j];
    if (!catchNotFinite(() => bvp.rhs(x, moved)))
      for (let c = 0; c < out.length; c++) out[c] -= reach * Math.abs(moved[c] - force[c]);
    bvp.state[j] = value;
  }
}

/**
 * A stiff piece hands an error on to the next undamped, and splitting it does not help. In a run of such pieces
 * with about the same error, only the two outermost are blamed: one of them lies next to the source.
 */
function withoutCarriedErrors(
  { bvp, mesh, jacobian }: FirstOrderEquations,
  errors: Float64Array,
  tol: number,
): Float64Array {
  const { degree } = mesh.element;
  const block = bvp.size * bvp.stateSize;
  const isStiff = (k: number): boolean =>
    fastestRate(bvp, jacobian.entries.subarray((k * degree + degree / 2) * block)) > degree ** 2;
  const isLike = (k: number, other: number): boolean =>
    errors[other] > tol && Math.abs(errors[k] - errors[other]) < SAME_ERROR * errors[k] && isStiff(other);
  return errors.map((error, k) => (error > tol && isLike(k, k - 1) && isLike(k, k + 1) ? tol : error));
}

/** The error of each piece, in units of the components' scales. */
function pieceErrors(
  equations: FirstOrderEquations,
  u: Float64Array,
  scales: Float64Array,
  tol: number,
): Float64Array {
  const { bvp, mesh } = equations;
  const errors = mesh.tails(u, scales);
  const defect = new Float64Array(bvp.size);
  const allowed = scales.map((scale) => tol * scale);
  for (let k = 1; k < mesh.pieces; k++) {
    if (bvp.fixedBreaks.includes(mesh.breaks[k])) continue;
    for (const piece of [k - 1, k]) {
      if (
        errors[piece] > tol ||
        !finiteOr(() => (endDefect(equations, u, piece, k - piece, allowed, defect), true), false)
      )
        continue;
      defect.forEach((value, c) => (errors[piece] = Math.max(errors[piece], value / scales[c])));
    }
  }
  return withoutCarriedErrors(equations, errors, tol);
}

/** Solves y' = rhs on the mesh of a start. */
export function systemSolver(bvp: FirstOrderBvp): MeshSolver<SolvedSystem> {
  return (start, tol) => {
    const { mesh } = start;
    const u = start.u.slice();
    let scales = start.scales ?? startingScales(bvp, start, tol);
    for (let round = 1; ; round++) {
      const units = scales;
      const equations = new FirstOrderEquations(bvp, mesh, units);
      const goal = newtonTol(tol);
      const solved = equations.solve(u, goal);
      const isSettled = (solved && equations.lastCorrection <= goal) || solveAcrossKinks(equations, u, goal);
      if (!isSettled && !solved) return undefined;
      scales = errorScales(bvp, { mesh, u }, equations.coupling, tol);
      const isFar = (scale: number, c: number): boolean =>
        Math.max(units[c] / scale, scale / units[c]) > SCALE_DROP;
      if (round < MAX_RESCALINGS && scales.some(isFar)) continue;
      const errors = pieceErrors(equations, u, scales, tol).map((error) => error / tol);
      return { mesh, u, errors, scales, equations, fixedBreaks: bvp.fixedBreaks };
    }
  };
}
