import { meshDifference, type MeshFunction } from '@brq/approx/internal';
import type { BrqWarning, Curve } from '@brq/core';
import { createCurve, type CurveSource, largeErrorWarning, maxAbs, withLazy } from '@brq/core/internal';
import { meshPositions, meshSource, type PdeStats } from '../solution/solution.js';
import type { CollocationFunction } from '../space/element.js';
import { userLayout } from './options.js';
import type { Bvp } from './problem.js';
import { largestResidual } from './residual.js';
import type { Layout, Pole, Shift } from './shifts.js';

/** A solution, with another that shows its error. */
export interface Confirmed {
  readonly solution: CollocationFunction;
  readonly reference: CollocationFunction;
  readonly errorEstimate: number;
  readonly warnings: readonly BrqWarning[];
  /** u' and a finer one, where the values of u are too close together to give it. */
  readonly slopes?: readonly [MeshFunction, MeshFunction];
}

/** The finer solution has a small share of the error of the coarser one, for which this factor allows. */
const DIFFERENCE_TO_ERROR = 1.2;
/** The rounding of a solve and of evaluating it, relative to the solution. */
export const ROUNDING = 16 * Number.EPSILON;
/** A result with a larger relative error than this gets a warning. */
const LARGE_ERROR = 1e-3;

/** The error in a derivative of a solution, judged by a much finer one. */
export const errorAgainst = (solution: MeshFunction, reference: MeshFunction, order: number = 0): number =>
  DIFFERENCE_TO_ERROR * meshDifference(solution, reference, order);

/** Warns of a solution on too few nodes. */
export const coarseWarnings = (error: number, magnitude: number): BrqWarning[] =>
  error <= LARGE_ERROR * magnitude
    ? []
    : [largeErrorWarning(error, magnitude, 'take more nodes, or give a small tol in their place')];

/** Warns of a derivative whose error is a large part of it, as next to a singularity. */
export function derivativeWarnings(
  { mesh, u }: MeshFunction,
  order: number,
  errorEstimate: (order: number) => number,
): BrqWarning[] {
  if (order === 0) return [];
  // A derivative that vanishes is judged by the size that the solution suggests for it.
  let size = maxAbs(u) / mesh.length ** order;
  for (let c = 0; c * mesh.size < u.length; c++)
    size = Math.max(size, maxAbs(mesh.nodes().map(mesh.derivative(mesh.component(u, c), order))));
  const cure = 'it may be singular or jump somewhere; take a lower derivative, or a smaller tol';
  return errorEstimate(order) <= LARGE_ERROR * size
    ? []
    : [largeErrorWarning(errorEstimate(order), size, cure)];
}

/** A solution u(x). */
export interface BvpSolution extends Curve {
  /** The nodes, from a to b. */
  readonly x: Float64Array;
  /** The solution at `x`. */
  readonly values: Float64Array;
  /** The shifts of the global method, as its option takes them. Give them again to skip the search. */
  readonly shifts: readonly Shift[];
  /** The same for its poles, one of each conjugate pair. */
  readonly poles: readonly Pole[];
  /**
   * The largest magnitude of u'' + p u' + q u − forcing, or of u'' − rhs, between the nodes. It is worked out
   * on first use, so the callbacks must still describe the same equation then.
   */
  readonly residual: number;
  /** The method that ran, and its work. */
  readonly stats: PdeStats;
}

/** A curve that takes its derivatives from another. */
const withSlope = (values: CurveSource, slope: CurveSource): CurveSource => ({
  ...values,
  at: (x, order, out) => (order === 0 ? values.at(x, 0, out) : slope.at(x, order - 1, out)),
  errorEstimate: (order) => (order === 0 ? values.errorEstimate(0) : slope.errorEstimate(order - 1)),
  warnings: (order) => (order === 0 ? values.warnings(0) : slope.warnings(order - 1)),
});

export function createBvpSolution(
  bvp: Bvp,
  { method, extrapolate }: { method: string; extrapolate: boolean },
  result: Confirmed & { layout?: Layout },
): BvpSolution {
  const { solution, reference, errorEstimate, layout = { shifts: [], poles: [] } } = result;
  const { domain, work } = bvp;
  const warnings = [...result.warnings, ...coarseWarnings(errorEstimate, maxAbs(reference.u))];
  const sourceOf = (own: MeshFunction, finer: MeshFunction, known?: number): CurveSource => {
    const errors = [known];
    const errorOf = (order: number): number =>
      (errors[order] ??=
        own === finer ? Infinity : errorAgainst(own, finer, order) + ROUNDING * maxAbs(own.u));
    return meshSource(own, domain[0], {
      errorEstimate: errorOf,
      warnings: (order) => [...warnings, ...derivativeWarnings(own, order, errorOf)],
    });
  };
  const values = sourceOf(solution, reference, errorEstimate);
  const source = result.slopes ? withSlope(values, sourceOf(...result.slopes)) : values;
  const details = { stats: { method, nodes: solution.mesh.size, ...work } };
  const curve = createCurve(source, {
    title: 'BVP solution',
    range: domain,
    scalar: true,
    extrapolate,
    details,
  });
  const grid = { x: meshPositions(solution.mesh, domain), values: solution.u.slice() };
  return withLazy(Object.assign(curve as Curve, details, grid, userLayout(layout, domain)), {
    residual: () => largestResidual(bvp, solution, reference.mesh.midpoints()),
  });
}
