import { Mesh, splitMesh } from '@brq/approx/internal';
import { finiteOr, maxAbs, once } from '@brq/core/internal';
import { type CollocationFunction, firstOrderElement } from '../../space/element.js';
import { meshRoom, newtonFailure, PROBE_PIECES } from '../adaptive/adaptive.js';
import { adapt, subdivide } from '../adaptive/piecewise.js';
import { type SolvedSystem, systemSolver } from './mesh-solver.js';
import type { FirstOrderBvp } from './problem.js';
import { conditionWarnings } from './solve.js';
import type { SystemResult } from './solution.js';
import { starts } from './starts.js';

const DEGREE = 10;
/** Newton's method goes near rounding, so that the error is that of the mesh alone. */
const TOL = 1e-12;
/** The reference is this many times more accurate than the pieces of the solution are. */
const REFERENCE_GAIN = 1e3;
/** It is never looser than this, at which the tails still measure the error. */
const LOOSEST_REFERENCE = 1e-6;

/** One solve on about `nodes` nodes, in pieces that are equal between two breakpoints. */
export function solveOnNodes(bvp: FirstOrderBvp, nodes: number, maxNodes: number): SystemResult {
  const given = new Mesh(firstOrderElement(DEGREE), bvp.fixedBreaks);
  const pieces = Math.ceil((nodes - 1) / DEGREE);
  const mesh = splitMesh(given, (k) => Math.max(1, Math.round((pieces * given.width(k)) / given.length)));
  const solver = systemSolver(bvp);
  let solution: SolvedSystem | undefined;
  for (const start of starts(bvp, DEGREE, maxNodes)) {
    if ((solution = start && solver({ mesh, u: mesh.transfer(start.mesh, start.u) }, TOL))) break;
  }
  if (!solution) throw newtonFailure();
  const tol = TOL * Math.max(1, maxAbs(solution.errors) / REFERENCE_GAIN);
  const start = subdivide(solution, PROBE_PIECES);
  const refined = (): CollocationFunction | undefined =>
    adapt(solver, start, Math.min(tol, LOOSEST_REFERENCE), meshRoom(maxNodes));
  return {
    solution,
    reference: once(() => finiteOr(refined, undefined)),
    warnings: conditionWarnings(solution),
  };
}
