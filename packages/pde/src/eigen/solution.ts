import { Mesh, type MeshFunction } from '@brq/approx/internal';
import type { Accuracy, BrqWarning, Curve } from '@brq/core';
import {
  createCurve,
  type CurveSource,
  largeErrorWarning,
  maxAbs,
  once,
  withSummary,
} from '@brq/core/internal';
import { matrixProduct, transpose } from '@brq/linalg/internal';
import { meshSource, type PdeStats } from '../solution/solution.js';
import { firstOrderElement } from '../space/element.js';
import type { EigenRun } from './adapt.js';
import { emphasisOf } from './mode-errors.js';
import { basisAt } from './piece.js';
import type { SturmLiouville } from './problem.js';

/** The lowest eigenvalues and their eigenfunctions. `errorEstimate` is the largest error of an eigenvalue. */
export interface EigenSolution extends Accuracy {
  /** The eigenvalues, increasing. */
  readonly values: Float64Array;
  /**
   * Function k has k roots inside the domain, is positive before the first, and has ∫ weight u² = 1. Towards an
   * infinite end it is 0 once weight u² has died away. Each has an `errorEstimate` and `warnings` of its own.
   */
  readonly functions: readonly Curve[];
  /** The method that ran, and its work. */
  readonly stats: PdeStats;
}

/** The sign of a function is read where it first reaches this share of its size, well above its error. */
const FIRST_LOBE = 1e-3;
/** A function gets a warning if its error is this many times the tolerance. */
const DOUBTFUL = 100;
/** The rounding of an eigenvalue, relative to its scale, and of a function for each of its roots. */
const ROUNDING = 32 * Number.EPSILON;

/** The functions of a run as nodal values, each worked out on first use. */
function nodalFunctions(
  problem: SturmLiouville,
  { pieces, modes }: EigenRun,
): (() => MeshFunction & { emphasis: Float64Array })[] {
  const n = pieces[0].stiffness.length;
  const element = firstOrderElement(n - 1);
  const mesh = new Mesh(element, [pieces[0].from, ...pieces.map(({ to }) => to)]);
  const toNodes = transpose(basisAt(element.nodes, n - 1).values, n, n);
  const byPiece = emphasisOf(problem, pieces);
  const emphasis = new Float64Array(mesh.size).map(
    (_, i) => byPiece[Math.min(pieces.length - 1, Math.floor(i / (n - 1)))],
  );
  return modes.map(({ vector }) =>
    once(() => {
      const local = matrixProduct(vector, toNodes, pieces.length, n, n);
      const u = new Float64Array(mesh.size);
      for (let k = pieces.length - 1; k >= 0; k--) u.set(local.subarray(k * n, k * n + n), k * (n - 1));
      const seen = u.map((value, i) => value * emphasis[i]);
      const least = FIRST_LOBE * maxAbs(seen);
      const sign = Math.sign(seen.find((value) => Math.abs(value) >= least)!);
      return { mesh, u: u.map((value) => sign * value), emphasis };
    }),
  );
}

export function createEigenSolution(
  problem: SturmLiouville,
  [run, reference]: readonly [EigenRun, EigenRun],
  { tol, warnings, extrapolate }: { tol: number; warnings: readonly BrqWarning[]; extrapolate: boolean },
  steps: number,
): EigenSolution {
  const { domain, origin, work } = problem;
  const [own, finer] = [nodalFunctions(problem, run), nodalFunctions(problem, reference)];
  const functions = run.modes.map((_, k) => {
    /** The size and the error of a derivative, with less emphasis where the weight has died away. */
    const measure = (order: number): { size: number; error: number } => {
      const [{ mesh, u }, fine] = [own[k](), finer[k]()];
      const [f, g] = [mesh.derivative(u, order), fine.mesh.derivative(fine.u, order)];
      const most = maxAbs(fine.emphasis);
      let [size, same, opposite] = [0, 0, 0];
      fine.mesh.nodes().forEach((x, i) => {
        const share = fine.emphasis[i] / most;
        const [value, better] = [isInside(mesh, x) ? share * f(x) : 0, share * g(x)];
        size = Math.max(size, Math.abs(better));
        same = Math.max(same, Math.abs(value - better));
        opposite = Math.max(opposite, Math.abs(value + better));
      });
      return {
        size,
        error: run === reference ? Infinity : 2 * Math.min(same, opposite) + ROUNDING * (k + 1) * size,
      };
    };
    const measures: ReturnType<typeof measure>[] = [];
    const accuracy: Pick<CurveSource, 'errorEstimate' | 'warnings'> = {
      errorEstimate: (order) => (measures[order] ??= measure(order)).error,
      warnings() {
        const { size, error } = (measures[0] ??= measure(0));
        const cause =
          'its eigenvalue is too close to another to part their functions, or it is singular somewhere';
        return error <= Math.min(FIRST_LOBE, DOUBTFUL * tol) * size
          ? warnings
          : [...warnings, largeErrorWarning(error, size, cause)];
      },
    };
    const inner = once(() => meshSource(own[k](), origin, accuracy));
    const source: CurveSource = {
      ...accuracy,
      seriesCount: 1,
      pieces: () => inner().pieces!(0),
      at(x, order, out) {
        const { mesh } = own[k]();
        const isCut =
          (x - origin < mesh.breaks[0] && domain[0] === -Infinity) ||
          (x - origin > mesh.length && domain[1] === Infinity);
        if (isCut) out[0] = 0;
        else inner().at(x, order, out);
      },
    };
    return createCurve(source, {
      title: `Eigenfunction ${k}`,
      range: domain,
      scalar: true,
      extrapolate,
    }) as Curve;
  });
  // Far from zero, the coefficients see x coarsely rounded, and so does the search for a jump in them.
  const { from } = run.pieces[0];
  const coarseness = (Number.EPSILON * Math.abs(origin)) / (run.pieces.at(-1)!.to - from);
  const rounding = ROUNDING + (problem.varying.length > 0 ? coarseness : 0);
  const errors = run.modes.map(
    ({ value }, k) =>
      2 * Math.abs(value - reference.modes[k].value) + (rounding + run.residue) * run.scales[k],
  );
  const nodes = run.pieces.length * (run.pieces[0].stiffness.length - 1) + 1;
  const solution = {
    values: Float64Array.from(run.modes, ({ value }) => value).sort(),
    functions,
    errorEstimate: run === reference ? Infinity : Math.max(...errors),
    warnings,
    stats: { method: 'galerkin', nodes, steps, evaluations: work.evaluations },
  };
  return withSummary(solution, 'Eigenvalues', ['values', 'errorEstimate', 'warnings', 'stats']);
}

const isInside = (mesh: Mesh, x: number): boolean => x >= mesh.breaks[0] && x <= mesh.length;
