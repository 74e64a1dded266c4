import type { MeshFunction } from '@brq/approx/internal';
import type { BrqWarning, Curve } from '@brq/core';
import { createCurve, maxAbs, once } from '@brq/core/internal';
import { meshPositions, meshSource, type PdeStats } from '../../solution/solution.js';
import { coarseWarnings, derivativeWarnings, errorAgainst, ROUNDING } from '../solution.js';
import type { FirstOrderBvp } from './problem.js';

/** A solution y(x), with an entry for each component. */
export interface BvpSystemSolution<
  Parameters extends number | Float64Array = Float64Array,
> extends Curve<Float64Array> {
  /** The parameters that were found. `errorEstimate` covers them too. */
  readonly parameters: Parameters;
  /** The nodes, from a to b. */
  readonly x: Float64Array;
  /** `values[c][i]` is component c at `x[i]`. */
  readonly values: readonly Float64Array[];
  /** The method that ran, and its work. */
  readonly stats: PdeStats;
}

export interface SystemResult {
  /** `scales` holds the size of each component. */
  readonly solution: MeshFunction & { readonly scales?: Float64Array };
  /** Gives a finer solution, if one can be found. A number is the estimate of the error itself. */
  readonly reference: (() => MeshFunction | undefined) | number;
  readonly warnings: readonly BrqWarning[];
}

/** Warns of the first component that has too few nodes, by its own size. */
function coarsest(solution: SystemResult['solution'], finer: MeshFunction | undefined): BrqWarning[] {
  const part = ({ mesh, u }: MeshFunction, c: number): MeshFunction => ({ mesh, u: mesh.component(u, c) });
  const errorOf = (c: number): number => (finer ? errorAgainst(part(solution, c), part(finer, c)) : Infinity);
  return [...solution.scales!].flatMap((scale, c) => coarseWarnings(errorOf(c), scale)).slice(0, 1);
}

export function createSystemSolution(
  bvp: FirstOrderBvp,
  { solution, reference, warnings }: SystemResult,
  { extrapolate, isFixed }: { extrapolate: boolean; isFixed: boolean },
): BvpSystemSolution<never> {
  const { domain, size, stateSize, work } = bvp;
  const { mesh, u } = solution;
  const y = { mesh, u: u.subarray(0, size * mesh.size) };
  const errors: (() => number)[] = [];
  const measure = (order: number): number => {
    if (typeof reference === 'number') return order === 0 ? reference : Infinity;
    const finer = reference();
    return (
      (finer ? errorAgainst(solution, finer, order) : Infinity) + (order === 0 ? ROUNDING * maxAbs(u) : 0)
    );
  };
  const errorEstimate = (order: number): number => (errors[order] ??= once(() => measure(order)))();
  const sizeWarnings = once(() =>
    isFixed && typeof reference !== 'number' ? coarsest(solution, reference()) : [],
  );
  const source = meshSource(y, domain[0], {
    errorEstimate,
    warnings: (order) => [...warnings, ...sizeWarnings(), ...derivativeWarnings(y, order, errorEstimate)],
  });
  const found = Float64Array.from({ length: stateSize - size }, (_, j) => u[(size + j) * mesh.size]);
  const details = {
    parameters: bvp.hasScalarParameter ? found[0] : found,
    stats: { method: 'piecewise', nodes: mesh.size, ...work },
  };
  const curve = createCurve(source, {
    title: 'BVP solution',
    range: domain,
    scalar: false,
    extrapolate,
    details,
  });
  const values = Array.from({ length: size }, (_, c) => mesh.component(u, c).slice());
  return Object.assign(curve, {
    x: meshPositions(mesh, domain),
    values,
  }) as unknown as BvpSystemSolution<never>;
}
