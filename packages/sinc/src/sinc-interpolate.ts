import { BrqError, type Curve } from '@brq/core';
import {
  type AnyCurve,
  checkChoice,
  checkFlag,
  checkOptions,
  createCurve,
  firstGiven,
  once,
  readSamples,
  refuseOptions,
} from '@brq/core/internal';
import { interpolate } from '@brq/interp';
import {
  checkPoints,
  errorFloor,
  evaluateSome,
  farthest,
  largestOf,
  pauseError,
  requireEqualStep,
  singularityError,
  splitByRange,
  unitSamples,
  unresolved,
} from '@brq/interp/internal';
import { Evaluator } from './evaluator.js';
import { QuotientFamily, type QuotientOrder } from './quotients.js';
import { METHOD_OPTIONS, METHODS, type SincMethod, type SincOptions } from './options.js';
import { planFor } from './plan.js';
import { poleWarning } from './poles.js';

/** The result of {@link sincInterpolate}. */
export interface SincInterpolant<Value extends number | Float64Array = number> extends Curve<Value> {
  /** The formula that was used. */
  readonly method: SincMethod;
  /** The terms of the error that were removed. */
  readonly terms: number;
}

/**
 * The finite sinc interpolant of equispaced samples, corrected so that it does not ring at the ends.
 *
 * @remarks
 * Cost: O(n + m) for m points. The inputs are copied.
 *
 * @param x - Equispaced nodes, in any order.
 * @param y - One value for each node, or an array of such series.
 * @throws {@link BrqError} `NOT_EQUISPACED`; `POLE_IN_RANGE` for a quotient with other than 0, 1, 3 or 5
 * terms, unless `allowPoles` is set; and as `interpolate` does.
 * @example
 * sincInterpolate([0, 1, 2, 3], [0, 2, 4, 6])(2.5); // 5
 */
export function sincInterpolate(
  x: ArrayLike<number>,
  y: ArrayLike<number>,
  options?: SincOptions,
): SincInterpolant<number>;
/** The sinc interpolants of several series on the same equispaced nodes. A call gives one value of each. */
export function sincInterpolate(
  x: ArrayLike<number>,
  y: ArrayLike<ArrayLike<number>>,
  options?: SincOptions,
): SincInterpolant<Float64Array>;
export function sincInterpolate(x: unknown, y: unknown, options: SincOptions = {}): AnyCurve {
  checkOptions(
    options,
    ['method', 'terms', 'ends', 'stencil', 'allowPoles', 'padding', 'levels', 'extrapolate'],
    'sincInterpolate',
  );
  const requested = checkChoice(options.method ?? 'auto', 'method', ['auto', ...METHODS]);
  const method = requested === 'auto' ? 'quotient' : requested;
  refuseOptions(
    options,
    Object.values(METHOD_OPTIONS)
      .flat()
      .filter((name) => !METHOD_OPTIONS[method].includes(name)),
    method,
  );
  const extrapolate = checkFlag(options.extrapolate, 'extrapolate');

  const samples = readSamples(x, y);
  const { nodes, series, scalar } = samples;
  if (nodes.length < 2) throw new BrqError('TOO_FEW_NODES', 'one sample has no step; give at least two');
  const units = unitSamples(nodes, series);
  const step = requireEqualStep(nodes, 'sincInterpolate') * 2 ** units.xExponent;
  const grid = { nodes: units.nodes, series: units.series, step };
  const family = new QuotientFamily(units, grid);
  const { formula, terms, margin, hasPoles } = planFor(method, options, units, grid, family);
  const isAutomatic = method === 'quotient' && !firstGiven(options, ['terms', 'ends', 'stencil']);
  const own = isAutomatic ? family.evaluator(family.best) : new Evaluator(units, formula);

  const inner = nodes.subarray(margin, nodes.length - margin);
  const [a, b] = [inner[0], inner[inner.length - 1]];

  /** Judges the automatic quotient by those of higher order, and any other formula by its distance from that too. */
  const estimates = (order: number): number[] => {
    const points = Float64Array.from([a, b, ...checkPoints(inner, order)]);
    const best = family.evaluator(family.best).evaluate(points, order);
    const distanceTo = (others: QuotientOrder[]): number[] =>
      farthest(
        best,
        others.map((other) => family.evaluator(other).evaluate(points, order)),
      );
    const spread = family.bracket?.map((other) => distanceTo([other]));
    const nearby = distanceTo(family.references).map((distance, s) =>
      Math.max(distance, spread ? pauseError(spread[0][s], spread[1][s]) : 0),
    );
    const half = family.half && distanceTo([family.half]);
    const apart = farthest(best, isAutomatic ? [] : [own.evaluate(points, order)]);
    const floor = errorFloor(units, family.best.stencil, order, 0).map(
      (least, s) => least + nodeRoundingError(nodes, series[s], order),
    );
    return floor.map(
      (least, s) => Math.max(least, nearby[s], half ? singularityError(nearby[s], half[s]) : 0) + apart[s],
    );
  };
  const valueEstimates = once(() => estimates(0));
  const poles = hasPoles ? poleWarning(a, b, inner.length - 1, terms) : undefined;

  const beyond = once(() => interpolate(nodes, series, { method: 'rational', extrapolate: true }));
  const at = (point: number, order: number, out: Float64Array): void => {
    if (point >= a && point <= b) own.at(point, order, out);
    else out.set((order === 0 ? beyond() : beyond().derivative(order))(point));
  };

  return createCurve(
    {
      seriesCount: series.length,
      pieces: () => ({ breaks: nodes }),
      at,
      atMany(points, order, out) {
        const { inside, outside } = extrapolate
          ? splitByRange(points, a, b)
          : { inside: points, outside: [] };
        own.atMany(inside, order, out);
        evaluateSome({ at }, points, outside, out, order);
      },
      errorEstimate: (order) =>
        poles ? Infinity : largestOf(order === 0 ? valueEstimates() : estimates(order)),
      warnings: () => [poles ?? unresolved(samples, valueEstimates())].filter((warning) => !!warning),
    },
    { title: 'Sinc interpolant', range: [a, b], scalar, extrapolate, details: { method, terms } },
  );
}

/** The formulas take the nodes as exactly equispaced. Their rounding, in steps, costs that share of the data's second difference. */
function nodeRoundingError(nodes: Float64Array, values: Float64Array, order: number): number {
  let worst = 0;
  for (let i = 1; i < nodes.length - 1; i++) {
    const step = nodes[i] - nodes[i - 1];
    const secondDifference = values[i - 1] / 4 - values[i] / 2 + values[i + 1] / 4;
    let error = Math.abs(((nodes[i + 1] - nodes[i] - step) / step) * secondDifference);
    for (let k = 0; k < order; k++) error *= Math.PI / step;
    worst = Math.max(worst, error);
  }
  return worst;
}
