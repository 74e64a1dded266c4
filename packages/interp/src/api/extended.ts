import { BrqError, type Curve } from '@brq/core';
import {
  type AnyCurve,
  checkFlag,
  checkInteger,
  checkOptions,
  createCurve,
  once,
  readSamples,
  type Samples,
} from '@brq/core/internal';
import { unresolved } from '../accuracy/assessment.js';
import { checkPoints, errorFloor, farthest } from '../accuracy/estimate.js';
import { Barycentric, unitSamples } from '../evaluate/barycentric.js';
import { extendSamples, type Extension } from '../weights/extension.js';
import { largestOf } from '../rational/family.js';
import { checkDegree } from '../rational/model.js';
import { requireEqualStep } from '../samples/spacing.js';
import { floaterHormannWeights } from '../weights/floater-hormann.js';

/** The options of {@link extendedInterpolate}. */
export interface ExtendedOptions {
  /** The blending degree, and the number of values added at each end. Default 8. */
  readonly d?: number;
  /** The cells at each end from which the added values come. Default 11, or fewer on a short record. */
  readonly endCells?: number;
  /** The degree of the Taylor polynomials that give them. Default 7, or `endCells` if that is less. */
  readonly endDegree?: number;
  /** Allows points outside the range of x. `errorEstimate` does not cover them. */
  readonly extrapolate?: boolean;
  /** The limit on nodes × d. Default 1e9. */
  readonly maxWork?: number;
}

/** The result of {@link extendedInterpolate}, with the blending degree `d` that it used. */
export type ExtendedInterpolant<Value extends number | Float64Array = number> = Curve<Value> & {
  readonly d: number;
};

/** The rational differences behind the added values lose all their digits past this degree. */
const MAX_END_DEGREE = 30;

/**
 * Klein's extended Floater–Hormann interpolant of equispaced samples. It continues the data by d values
 * at each end, so that the wide swings of a high d fall outside the range. Its order is min(d, endDegree) + 1.
 *
 * @remarks
 * The added values come from the data, so errors in the data still grow: with the default ends by about
 * 20 for d ≥ 6, and by up to 105 for d ≤ 3. That beats `interpolate` only from d = 6. Shorter ends
 * amplify less: 6 to 8 for `endCells` = `endDegree` = 7, and 3.4 for 4.
 *
 * @throws {@link BrqError} `NOT_EQUISPACED`, and as `interpolate` does.
 */
export function extendedInterpolate(
  x: ArrayLike<number>,
  y: ArrayLike<number>,
  options?: ExtendedOptions,
): ExtendedInterpolant<number>;
/** The extended interpolant of several series on the same equispaced nodes. A call gives one value of each. */
export function extendedInterpolate(
  x: ArrayLike<number>,
  y: ArrayLike<ArrayLike<number>>,
  options?: ExtendedOptions,
): ExtendedInterpolant<Float64Array>;
export function extendedInterpolate(x: unknown, y: unknown, options: ExtendedOptions = {}): AnyCurve {
  checkOptions(options, ['d', 'endCells', 'endDegree', 'extrapolate', 'maxWork'], 'extendedInterpolate');
  const samples = readSamples(x, y);
  const { nodes, series, scalar } = samples;
  const n = nodes.length - 1;
  if (n < 2)
    throw new BrqError('TOO_FEW_NODES', `extendedInterpolate needs 3 nodes, got ${n + 1}; use interpolate`);
  const step = requireEqualStep(nodes, 'extendedInterpolate');
  const d = checkDegree(options.d ?? Math.min(8, n), n + 1, 0, options.maxWork);
  const endCells = checkInteger(options.endCells ?? Math.min(11, n - 1), 'endCells', 1, n - 1);
  const highest = Math.min(endCells, MAX_END_DEGREE);
  const endDegree = checkInteger(
    options.endDegree ?? Math.min(7, endCells),
    'endDegree',
    1,
    highest,
    'INVALID_DEGREE',
  );
  const own = extend(samples, step, { d, endCells, endDegree });

  const estimates = (order: number): number[] => {
    const points = checkPoints(nodes, order);
    const rivals = [1, 2].map((more) => {
      const cells = Math.min(n, endCells + more);
      const extension = { d: d + more, endCells: cells, endDegree: Math.min(cells, endDegree + more) };
      return extend(samples, step, extension).evaluate(points, order);
    });
    const floor = errorFloor(unitSamples(nodes, series), Math.min(d, endDegree) + 1, order, 20);
    return farthest(own.evaluate(points, order), rivals).map((distance, s) => Math.max(distance, floor[s]));
  };
  const valueEstimates = once(() => estimates(0));

  return createCurve(
    {
      seriesCount: series.length,
      pieces: () => ({ breaks: nodes }),
      at: own.at.bind(own),
      atMany: own.atMany.bind(own),
      errorEstimate: (order) => largestOf(order === 0 ? valueEstimates() : estimates(order)),
      warnings: () => [unresolved(samples, valueEstimates())].filter((warning) => !!warning),
    },
    {
      title: 'Extended interpolant',
      range: [nodes[0], nodes[n]],
      scalar,
      extrapolate: checkFlag(options.extrapolate, 'extrapolate'),
      details: { d },
    },
  );
}

function extend({ nodes, series }: Samples, step: number, extension: Extension): Barycentric {
  const { d } = extension;
  const n = nodes.length - 1;
  const longer = new Float64Array(n + 1 + 2 * d);
  longer.set(nodes, d);
  for (let j = 1; j <= d; j++)
    [longer[d - j], longer[d + n + j]] = [nodes[0] - j * step, nodes[n] + j * step];
  const values = series.map((given) => extendSamples(given, extension));
  return new Barycentric(unitSamples(longer, values), floaterHormannWeights(longer, d).values);
}
