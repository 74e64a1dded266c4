// Near a singularity the pieces of a second-order equation get so narrow that the values of u on them differ by
// little more than rounding, and say nothing of u'. As a system, the equation has u' as an unknown of its own.
import type { MeshFunction } from '@brq/approx/internal';
import { BrqError } from '@brq/core';
import { maxAbs } from '@brq/core/internal';
import type { AdaptiveSettings } from '../adaptive/adaptive.js';
import type { Bvp } from '../problem.js';
import type { Confirmed } from '../solution.js';
import type { FirstOrderBvp } from './problem.js';
import { solveFirstOrder } from './solve.js';

/** The slope of a smooth solution loses up to this many times more than its values. */
const USUAL_LOSS = 1e3;
/** The slope at a singular end converges slowly, so the system is solved this much tighter, down to `TIGHTEST`. */
const SLOPE_MARGIN = 10;
const TIGHTEST = 1e-11;
/** What can still be had of an inverse square root at a place other than zero, where x is rounded. */
const ROUNDED_END_TOL = 1e-7;
/** Below this share of the length, a piece is too narrow to give even a guess of the slope. */
const NARROW = 1e-6;

/** Whether some piece leaves the slope far less accurate than the tolerance. */
function losesSlope({ mesh, u }: MeshFunction, tol: number): boolean {
  const { degree } = mesh.element;
  let [error, size] = [0, maxAbs(u) / mesh.length];
  mesh.tails(u).forEach((tail, k) => {
    const [first, last] = [u[k * degree], u[(k + 1) * degree]];
    const rounding = Number.EPSILON * Math.max(Math.abs(first), Math.abs(last));
    const loss = mesh.width(k) < NARROW * mesh.length ? 1 : USUAL_LOSS;
    error = Math.max(error, (degree ** 2 * (tail + rounding)) / mesh.width(k) / loss);
    size = Math.max(size, Math.abs(last - first) / mesh.width(k));
  });
  return error > tol * size;
}

function asSystem({ domain, rhs, ends, work }: Bvp, { mesh, u }: MeshFunction): FirstOrderBvp {
  const [state, endState] = [new Float64Array(2), new Float64Array(2)];
  const { length } = mesh;
  const step = NARROW * length;
  const isKept = (x: number, k: number): boolean => k === 0 || x === length || mesh.width(k - 1) > step;
  return {
    domain,
    size: 2,
    stateSize: 2,
    hasScalarParameter: false,
    fixedBreaks: Float64Array.of(0, length),
    guessBreaks: mesh.breaks.filter(isKept),
    work,
    state,
    endState,
    rhs(x, out) {
      out[0] = state[1];
      out[1] = rhs.value(x, state[0], state[1]);
    },
    boundary(out) {
      out[0] = ends[0].value(domain[0], state[0], state[1]);
      out[1] = ends[1].value(domain[1], endState[0], endState[1]);
    },
    guess(x, out) {
      const offset = x - domain[0];
      const [from, to] = [Math.max(0, offset - step), Math.min(length, offset + step)];
      out[0] = mesh.value(u, offset);
      out[1] = (mesh.value(u, to) - mesh.value(u, from)) / (to - from);
    },
  };
}

/** The slope of a solution from the equation as a system, if its own is poor and the system can be solved. */
export function betterSlopes(
  bvp: Bvp,
  solution: MeshFunction,
  { tol, maxNodes }: AdaptiveSettings,
): Confirmed['slopes'] {
  // Only a dependence on x or u can be singular.
  if (!bvp.variable || !losesSlope(solution, tol)) return undefined;
  const slope = ({ mesh, u }: MeshFunction): MeshFunction => ({ mesh, u: mesh.component(u, 1) });
  for (const wanted of new Set([Math.max(tol / SLOPE_MARGIN, TIGHTEST), Math.max(tol, ROUNDED_END_TOL)])) {
    try {
      const found = solveFirstOrder(asSystem(bvp, solution), {
        tol: wanted,
        maxNodes,
        partial: () => undefined,
      });
      return [slope(found.solution), slope(found.reference())];
    } catch (error) {
      if (!(error instanceof BrqError)) throw error;
    }
  }
  // The derivative then warns, if its error is large.
  return undefined;
}
