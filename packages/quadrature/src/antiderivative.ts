import { BrqError, type BrqWarning, type Bulk, type Curve } from '@brq/core';
import {
  checkFlag,
  checkOptions,
  createCurve,
  type CurveSource,
  maxAbs,
  restoreOrder,
  roughly,
  type SeriesInput,
} from '@brq/core/internal';
import { integrateSeries, type Outcome, overall, warningsOf } from './driver.js';
import { MAX_LOCAL_DEGREE } from './sampling/differences.js';
import { type SampleView, viewSamples } from './sampling/grid.js';
import { primitiveThrough } from './local/polynomial.js';
import { taperedDegrees } from './local/taper.js';
import { OPTION_NAMES, type QuadratureMethod, type QuadratureOptions, readRequest } from './plan.js';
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
  const samples = ownCopy(viewSamples(x, y, 2, 'antiderivative'));
  const request = readRequest(options, samples);
  refuseRichardson(request);
  const outcomes = samples.series.map((values) => integrateSeries(samples, values, request, true));

  const { nodes, order, scalar } = samples;
  const start = order?.indexOf(0) ?? 0;
  const values = outcomes.map(({ primitive }) => {
    const { values } = primitive!;
    return order
      ? restoreOrder(
          values.map((value) => value - values[start]),
          order,
        )
      : values.slice();
  });
  const { d, method } = overall(outcomes);
  const range = [nodes[0], nodes[nodes.length - 1]] as const;
  const settings = { title: 'Antiderivative', range, scalar, extrapolate, details: { d, method } };
  const curve = createCurve(curveSource(samples, outcomes, start), settings);
  return Object.assign(curve, { values: scalar ? values[0] : values }) as Antiderivative;
}

function ownCopy(samples: SampleView): SampleView {
  if (samples.order) return samples;
  return { ...samples, nodes: samples.nodes.slice(), series: samples.series.map((values) => values.slice()) };
}

function curveSource(samples: SampleView, outcomes: Outcome[], start: number): CurveSource {
  const primitives = outcomes.map(({ primitive }) => primitive!);
  const known = new Map<number, Extent[]>();
  const extents = (order: number): Extent[] => {
    if (!known.has(order))
      known.set(
        order,
        outcomes.map((own, s) => derivativeExtent(own, samples.series[s], order)),
      );
    return known.get(order)!;
  };
  return {
    seriesCount: outcomes.length,
    at(x, order, out): void {
      for (let s = 0; s < primitives.length; s++) {
        out[s] =
          primitiveAt(primitives[s], samples.nodes, x, order) -
          (order === 0 ? primitives[s].values[start] : 0);
        if (Number.isFinite(out[s])) continue;
        throw new BrqError('OVERFLOW', `the result at x = ${x} is too large for a double; rescale x or y`);
      }
    },
    errorEstimate(order): number {
      if (order === 0) return (start === 0 ? 1 : 2) * overall(outcomes).errorEstimate;
      return extents(order).reduce((largest, { error }) => Math.max(largest, error), 0);
    },
    warnings(order): BrqWarning[] {
      const warnings = warningsOf(outcomes, samples);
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
  const degrees = taperedDegrees(grid, y, reference.d);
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
