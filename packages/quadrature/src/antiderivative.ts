import { BrqError, type BrqWarning, type Bulk, type Curve } from '@brq/core';
import {
  checkFlag,
  checkOptions,
  createCurve,
  type CurveSource,
  maxAbs,
  once,
  restoreOrder,
  roughly,
  type SeriesInput,
} from '@brq/core/internal';
import { MAX_LOCAL_DEGREE, type SampleView, viewSamples, overall } from '@brq/interp/internal';
import { integrateSeries, type Outcome, warningsOf } from './driver.js';
import { primitiveThrough } from './local/polynomial.js';
import { cellDegrees } from './local/taper.js';
import {
  OPTION_NAMES,
  type QuadratureMethod,
  type QuadratureOptions,
  readRequest,
  type Request,
} from './plan.js';
import { primitiveAt, refuseRichardson } from './range.js';

export interface AntiderivativeOptions extends QuadratureOptions {
  /** Allows points outside the range of x, where `errorEstimate` does not hold. */
  readonly extrapolate?: boolean;
}

export interface Antiderivative<Value extends number | Float64Array = number> extends Curve<Value> {
  /** The values at the nodes, in the order of x. */
  readonly values: Bulk<Value>;
  /** The degree used. Each series gets its own, and this is the highest. */
  readonly d: number;
  readonly method: QuadratureMethod;
}

/**
 * The running integral F of samples, with F(x[0]) = 0, on any nodes, in O(n) by default.
 *
 * @param y - One series as long as `x`, or an array of such series.
 * @example
 * const F = antiderivative([0, 1, 2, 3], [0, 3, 12, 27]);
 * F.values; // Float64Array [0, 1, 8, 27]
 * F(1.5); // 3.375
 */
export function antiderivative(
  x: ArrayLike<number>,
  y: ArrayLike<number>,
  options?: AntiderivativeOptions,
): Antiderivative;
export function antiderivative(
  x: ArrayLike<number>,
  y: ArrayLike<ArrayLike<number>>,
  options?: AntiderivativeOptions,
): Antiderivative<Float64Array>;
export function antiderivative(
  x: ArrayLike<number>,
  y: SeriesInput,
  options: AntiderivativeOptions = {},
): Antiderivative | Antiderivative<Float64Array> {
  checkOptions(options, [...OPTION_NAMES, 'extrapolate'], 'antiderivative');
  const extrapolate = checkFlag(options.extrapolate, 'extrapolate');
  const view = viewSamples(x, y, 2, 'antiderivative');
  const request = readRequest(options, view);
  refuseRichardson(request);
  const { nodes, order, scalar } = view;
  const defer = request.method === 'polynomial' && !order && nodes.length > LONG;
  const solved = solve(
    defer || order ? view : { ...view, nodes: nodes.slice(), series: copySeries(view) },
    request,
  );

  const start = order?.indexOf(0) ?? 0;
  const values = solved.outcomes.map(({ primitive }) => {
    const { values } = primitive!;
    if (!order) return defer ? values : values.slice();
    return restoreOrder(
      values.map((value) => value - values[start]),
      order,
    );
  });
  const { d, method } = overall(solved.outcomes);
  const range = [nodes[0], nodes[nodes.length - 1]] as const;
  const source = curveSource(solved, defer ? deferredSolve(view, request) : () => solved, start);
  const curve = createCurve(source, {
    title: 'Antiderivative',
    range,
    scalar,
    extrapolate,
    details: { d, method },
  });
  return Object.assign(curve, { values: scalar ? values[0] : values }) as Antiderivative;
}

/** On records longer than this, fresh memory costs more than the arithmetic. */
const LONG = 65_536;

interface Solved {
  readonly samples: SampleView;
  readonly outcomes: Outcome[];
}

function solve(samples: SampleView, request: Request): Solved {
  return {
    samples,
    outcomes: samples.series.map((values) => integrateSeries(samples, values, request, true)),
  };
}

const copySeries = ({ series }: SampleView): Float64Array[] => series.map((values) => values.slice());

/** Most callers read only `values`. So keep the least from which the function can be made on its first call. */
function deferredSolve(view: SampleView, request: Request): () => Solved {
  const {
    step,
    deviation,
    scalar,
    nodes: { length, 0: first },
  } = view;
  const last = view.nodes[length - 1];
  const kept =
    deviation <= 4 * Number.EPSILON * (last - first) && step !== undefined ? undefined : view.nodes.slice();
  const series = copySeries(view);
  return once(() => {
    const nodes =
      kept ?? new Float64Array(length).map((_, i) => (i === length - 1 ? last : first + i * step!));
    return solve({ nodes, step, deviation, series, scalar, order: undefined }, request);
  });
}

/** `first` may hold the caller's arrays, so it is read at once; `own` gives one that does not. */
function curveSource(first: Solved, own: () => Solved, start: number): CurveSource {
  const estimate = (start === 0 ? 1 : 2) * overall(first.outcomes).errorEstimate;
  const warnings = warningsOf(first.outcomes, first.samples);
  const known = new Map<number, Extent[]>();
  const extents = (order: number): Extent[] => {
    const { samples, outcomes } = own();
    if (!known.has(order))
      known.set(
        order,
        outcomes.map((outcome, s) => derivativeExtent(outcome, samples.series[s], order)),
      );
    return known.get(order)!;
  };
  return {
    seriesCount: first.outcomes.length,
    at(x, order, out): void {
      const { samples, outcomes } = own();
      for (let s = 0; s < outcomes.length; s++) {
        const primitive = outcomes[s].primitive!;
        out[s] =
          primitiveAt(primitive, samples.nodes, x, order) - (order === 0 ? primitive.values[start] : 0);
        if (Number.isFinite(out[s])) continue;
        throw new BrqError('OVERFLOW', `the result at x = ${x} is too large for a double; rescale x or y`);
      }
    },
    errorEstimate: (order) =>
      order === 0 ? estimate : extents(order).reduce((largest, { error }) => Math.max(largest, error), 0),
    warnings(order): BrqWarning[] {
      const poor = order > 0 ? extents(order).find(({ error, size }) => error > size / 10) : undefined;
      if (!poor) return warnings;
      const found = `the error of derivative ${order} may be ${roughly(poor.error)}, against a size of ${roughly(poor.size)}`;
      return [...warnings, { code: 'UNRESOLVED', message: `${found}; use differentiate on the samples` }];
    },
  };
}

interface Extent {
  readonly error: number;
  readonly size: number;
}

/** The size of a derivative of F, and its error as local polynomials of two more degrees show it. */
function derivativeExtent({ primitive, reference }: Outcome, y: Float64Array, order: number): Extent {
  const { grid } = reference;
  const n = y.length - 1;
  const higher = Math.min(n, MAX_LOCAL_DEGREE, Math.max(reference.d, order - 1) + 2);
  const lower = Math.min(reference.d, higher - 1);
  const degrees = cellDegrees(grid, y, reference.d);
  const [coarse, fine] = [lower, higher].map((d) =>
    primitiveThrough(primitive!.values, grid, y, (cell) => d - reference.d + degrees(cell)),
  );
  let [error, size, narrowest] = [higher < order - 1 ? Infinity : 0, 0, Infinity];
  for (let cell = 0; cell < n; cell++) {
    narrowest = Math.min(narrowest, grid.nodes[cell + 1] - grid.nodes[cell]);
    for (const t of [0, 0.3, 0.7, 1]) {
      const [own, best] = [primitive!.within(cell, t, order), fine.within(cell, t, order)];
      error = Math.max(error, Math.abs(own - best) + 4 * Math.abs(best - coarse.within(cell, t, order)));
      size = Math.max(size, Math.abs(own));
    }
  }
  return { error: error + (Number.EPSILON * maxAbs(y)) / narrowest ** (order - 1), size };
}
