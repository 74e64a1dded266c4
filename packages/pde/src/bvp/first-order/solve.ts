import { meshDifference } from '@brq/approx/internal';
import type { BrqWarning } from '@brq/core';
import { finiteOr, maxAbs, refine } from '@brq/core/internal';
import type { CollocationFunction } from '../../space/element.js';
import { unevenWeight } from '../../space/sampling.js';
import {
  type AdaptiveSettings,
  halvings,
  meshRoom,
  newtonFailure,
  pieceTolerance,
  PROBE_PIECES,
} from '../adaptive/adaptive.js';
import { CORRECTION_TO_ERROR } from '../adaptive/resonance.js';
import { adapt, isResolved, leanest, subdivide } from '../adaptive/piecewise.js';
import { type SolvedSystem, systemSolver } from './mesh-solver.js';
import type { FirstOrderBvp } from './problem.js';
import { errorScales, fastestRate } from './scales.js';
import type { SystemResult } from './solution.js';
import { starts } from './starts.js';

/** Even, so that no real rate of growth makes the equations of a piece singular. A piece costs its cube. */
const degreeFor = (tol: number): number => (tol > 1e-5 ? 8 : tol > 1e-10 ? 10 : 12);
/** At these low degrees the tail overstates the error of a piece about this many times more than at high ones. */
const TAIL_EXCESS = 20;
/** Halving gains little at a singularity, so each confirming run is also this much stricter, down to near rounding. */
const TIGHTENING = 20;
const TIGHTEST = 2e-14;
/** A defect between the points this many times what the pieces may err by is a feature that they missed. */
const MISSED_FEATURE = 10;
/** Differences give the Jacobian to about 1e-8, so a response this large to the conditions cannot be told from infinite. */
const SINGULAR_RESPONSE = 3e6;

/** Whether the solution misses its equation somewhere between its points, as it does under a narrow source. */
function missesFeature(
  bvp: FirstOrderBvp,
  { mesh, u, scales, equations }: SolvedSystem,
  tol: number,
): boolean {
  const { element, length } = mesh;
  const force = new Float64Array(bvp.size);
  const rate = fastestRate(bvp, equations.coupling);
  const slopes = new Float64Array(bvp.size * (element.degree + 1));
  for (let k = 0; k < mesh.pieces; k++) {
    const width = mesh.width(k);
    const count = Math.ceil((PROBE_PIECES * element.degree * width) / length);
    // The halves of a narrower piece look at least as closely.
    if (count <= 2 * element.degree) continue;
    for (let c = 0, place = 0; c < bvp.size; c++)
      for (let j = 0; j <= element.degree; j++)
        slopes[place++] = mesh.nodeDerivative(mesh.component(u, c), k, j, 1);
    const reach = 1 / (count / width + rate);
    for (let i = 0; i < count; i++) {
      const local = (i + 0.5) / count;
      for (let c = 0; c < bvp.stateSize; c++)
        bvp.state[c] = element.interpolate(u, c * mesh.size + k * element.degree, local);
      bvp.rhs(bvp.domain[0] + (mesh.breaks[k] + width * local), force);
      for (let c = 0; c < bvp.size; c++) {
        const defect = element.interpolate(slopes, c * (element.degree + 1), local) - force[c];
        if (reach * Math.abs(defect) > MISSED_FEATURE * tol * scales[c]) return true;
      }
    }
  }
  return false;
}

/** Warns if the solution is not isolated, which shows in a huge response to a change of the conditions. */
export function conditionWarnings(solved: SolvedSystem): BrqWarning[] {
  const { jacobian, mesh, bvp, coupling, scales } = solved.equations;
  const { stateSize } = bvp;
  const response = new Float64Array(jacobian.size);
  for (let i = 0; i < stateSize; i++) {
    const sizes = jacobian.ends.map((end) => maxAbs(end.subarray(i * stateSize, (i + 1) * stateSize)));
    response[i * mesh.size] = unevenWeight(i) * Math.max(...sizes);
  }
  jacobian.solve(response);
  // A component that happens to vanish is judged by the size that the others could give it.
  const sizes = errorScales(bvp, solved, coupling, 0);
  const growth = sizes.map((size, c) => (maxAbs(mesh.component(response, c)) * scales[c]) / size);
  if (maxAbs(growth) < SINGULAR_RESPONSE) return [];
  const found =
    'the equations linearised at the solution are singular or nearly so, and others may lie close to it';
  const cure = 'add a condition that fixes its size or its phase, with a parameter to match';
  return [{ code: 'ILL_CONDITIONED', message: `${found}; ${cure}` }];
}

/** A solution, a much finer one that shows its error, and its warnings. */
export function solveFirstOrder(
  bvp: FirstOrderBvp,
  { tol, maxNodes, onProgress, partial }: AdaptiveSettings,
): Omit<SystemResult, 'reference'> & { reference(): CollocationFunction } {
  const solver = systemSolver(bvp);
  const [pieceTol, room] = [pieceTolerance(TAIL_EXCESS * tol), meshRoom(maxNodes)];
  let solved: SolvedSystem | undefined;
  for (const start of starts(bvp, degreeFor(tol), maxNodes)) {
    const found = start && adapt(solver, start, pieceTol, room);
    solved = found && (!solved || maxAbs(found.errors) < maxAbs(solved.errors)) ? found : solved;
    // Another start would run out of nodes too.
    if (found && (isResolved(found) || 2 * found.mesh.size > room)) break;
  }
  if (!solved) throw newtonFailure();
  let last = leanest(solver, solved, pieceTol);
  let runTol = pieceTol;
  const { run, coarse } = refine<SolvedSystem>({
    ...halvings(() => last.mesh, { tol, maxNodes, onProgress }),
    patience: 3,
    run(size) {
      if (size === last.mesh.size) return last;
      const pieces = finiteOr(() => missesFeature(bvp, last, pieceTol), true) ? PROBE_PIECES : 1;
      runTol = Math.max(runTol / TIGHTENING, Math.min(runTol, TIGHTEST));
      const next = adapt(solver, subdivide(last, pieces), runTol, room);
      if (!next) throw newtonFailure();
      return (last = next);
    },
    // Each component is compared in units of its own size.
    // Two runs share the error of a piece that is too narrow to split, and that of a stalled iteration.
    difference: (a, b) =>
      Math.max(
        meshDifference(a, b, 0, b.scales),
        runTol * maxAbs(b.errors),
        CORRECTION_TO_ERROR * b.equations.lastCorrection,
      ),
    magnitude: () => 1,
    partial: (best, estimate) => partial(best, estimate * maxAbs(best.scales)),
  });
  return { solution: coarse, reference: () => run, warnings: conditionWarnings(run) };
}
