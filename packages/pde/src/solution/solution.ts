import type { Mesh, MeshFunction } from '@brq/approx/internal';
import type { Accuracy, BrqWarning, Bulk, Curve } from '@brq/core';
import {
  admitPoint,
  admitPoints,
  checkInteger,
  createCurve,
  type CurveSource,
  once,
  withLazy,
  withSummary,
} from '@brq/core/internal';
import type { Field } from './field.js';

/** The work of a solve. */
export interface PdeStats {
  /** The name of the method that ran. */
  readonly method: string;
  /** The nodes in space of the solution returned, at their most. */
  readonly nodes: number;
  /** Its steps in time; for a boundary value problem, the Newton steps of all runs. */
  readonly steps: number;
  /** Evaluations of the equation at a point, over all runs. */
  readonly evaluations: number;
}

/** A solution u(x, t), which can be evaluated anywhere in its domain and interval. `Value` is `Float64Array` for a system. */
export interface PdeSolution<Value extends number | Float64Array = number> extends Accuracy {
  /**
   * The solution at one place and time.
   *
   * @throws {@link BrqError} `OUT_OF_RANGE` outside the domain or the interval, unless made with `extrapolate: true`.
   */
  (x: number, t: number): Value;
  /** The values at many points at one time. They are written to `out` if it is given. */
  evaluate(points: ArrayLike<number>, t: number, out?: Bulk<Value>): Bulk<Value>;
  /** The solution at one time, as a function of x. */
  at(t: number): Curve<Value>;
  /** A partial derivative, by default the first in x. */
  derivative(xOrder?: number, tOrder?: number): PdeSolution<Value>;
  /** `[a, b]` in space. */
  readonly domain: readonly [number, number];
  /** `[t0, t1]` in time. */
  readonly interval: readonly [number, number];
  /** The nodes in space. Where they move with time, these are the last. */
  readonly x: Float64Array;
  /** The times of the grid, from t0 to t1. */
  readonly t: Float64Array;
  /** `values[k][i]` is the solution at `t[k]` and `x[i]`. In a system, `values[k][c][i]` is its component c. */
  readonly values: readonly Bulk<Value>[];
  /** The method that ran, and its work. */
  readonly stats: PdeStats;
}

export interface SolutionSettings {
  /** Names the result in `console.log`. */
  readonly title: string;
  readonly domain: readonly [number, number];
  readonly interval: readonly [number, number];
  readonly stats: PdeStats;
  /** The number of components, if the solution is an array. */
  readonly components?: number;
  /** Absent if the solver has no such option. */
  readonly extrapolate?: boolean;
  /** Called on first use, once for each derivative. */
  errorEstimate(xOrder: number, tOrder: number): number;
  warnings(): readonly BrqWarning[];
}

/** Differentiating an interpolant more often than this leaves only rounding error. */
const MAX_ORDER = 8;

/** Offsets from the start of a range, as positions that end exactly on its end. */
function positions(offsets: Float64Array, [a, b]: readonly [number, number]): Float64Array {
  return offsets.map((offset, i) => (i === offsets.length - 1 ? b : a + offset));
}

export const meshPositions = (mesh: Mesh, domain: readonly [number, number]): Float64Array =>
  positions(mesh.nodes(), domain);

/** The mathematics of a curve, for a mesh whose positions are measured from `origin`. */
export function meshSource(
  { mesh, u }: MeshFunction,
  origin: number,
  accuracy: Pick<CurveSource, 'errorEstimate' | 'warnings'>,
): CurveSource {
  const seriesCount = u.length / mesh.size;
  const derivatives: ((x: number) => number)[][] = [];
  const differentiate = (order: number): ((x: number) => number)[] => {
    checkInteger(order, 'the order', 0, MAX_ORDER, 'INVALID_ORDER');
    return Array.from({ length: seriesCount }, (_, c) => mesh.derivative(mesh.component(u, c), order));
  };
  return {
    ...accuracy,
    seriesCount,
    pieces: () => ({ breaks: mesh.breaks.map((offset) => origin + offset) }),
    at(x, order, out) {
      const components = (derivatives[order] ??= differentiate(order));
      for (let c = 0; c < seriesCount; c++) out[c] = components[c](x - origin);
    },
  };
}

/** Wraps a field in the checks and the call forms of a solution. */
export function createPdeSolution(
  field: Field,
  settings: SolutionSettings,
  xOrder: number = 0,
  tOrder: number = 0,
): PdeSolution {
  const { title, domain, interval, stats, components, extrapolate } = settings;
  const space = { range: domain, extrapolate };
  const time = { range: interval, extrapolate };
  const errorEstimate = once(() => settings.errorEstimate(xOrder, tOrder));
  const accuracy = {
    errorEstimate: (order: number) =>
      order === xOrder ? errorEstimate() : settings.errorEstimate(order, tOrder),
    warnings: settings.warnings,
  };
  const sourceAt = (elapsed: number): CurveSource =>
    meshSource(field.profile(elapsed, tOrder), domain[0], accuracy);
  const elapsed = (t: number): number => admitPoint(t, 't', time) - interval[0];

  // Calls tend to sweep x at one time.
  let recent: { t: number; source: CurveSource } | undefined;
  const single = new Float64Array(1);
  const solution = (x: number, t: number): number | Float64Array => {
    if (!recent || recent.t !== t) recent = { t, source: sourceAt(elapsed(t)) };
    const out = components ? new Float64Array(components) : single;
    recent.source.at(admitPoint(x, 'x', space), xOrder, out);
    return components ? out : out[0];
  };
  const curve = (source: CurveSource): Curve =>
    createCurve(source, { ...space, title: `${title} at one time`, scalar: !components }, xOrder) as Curve;
  const at = (t: number): Curve => curve(sourceAt(elapsed(t)));

  Object.assign(solution, {
    domain: Object.freeze([...domain]),
    interval: Object.freeze([...interval]),
    stats,
    at,
    evaluate: (points: ArrayLike<number>, t: number, out?: Float64Array) =>
      at(t).evaluate(admitPoints(points, space), out),
    derivative: (inX: number = 1, inT: number = 0) =>
      createPdeSolution(
        field,
        settings,
        xOrder + checkInteger(inX, 'the order in x', 0, MAX_ORDER - xOrder, 'INVALID_ORDER'),
        tOrder + checkInteger(inT, 'the order in t', 0, MAX_ORDER / 2 - tOrder, 'INVALID_ORDER'),
      ),
  });
  withLazy(solution, {
    x: () => meshPositions(field.mesh, domain),
    t: () => positions(field.times(), interval),
    values: () => {
      const nodes = field.mesh.nodes();
      return Array.from(field.times(), (t) => {
        const { mesh, u } = field.profile(t, tOrder);
        const onGrid = (values: Float64Array): Float64Array =>
          mesh === field.mesh && xOrder === 0 ? values : nodes.map(mesh.derivative(values, xOrder));
        return components
          ? Array.from({ length: components }, (_, c) => onGrid(mesh.component(u, c)))
          : onGrid(u);
      });
    },
    errorEstimate,
    warnings: settings.warnings,
  });
  const name = xOrder + tOrder === 0 ? title : `${title}, derivative ${xOrder} in x and ${tOrder} in t`;
  return withSummary(solution, name, [
    'domain',
    'interval',
    'stats',
    'errorEstimate',
    'warnings',
  ]) as PdeSolution;
}
