import type { Bulk, Curve } from '@brq/core';
import {
  admitPoint,
  checkInteger,
  checkLimit,
  checkNumber,
  checkOptions,
  createCurve,
  restoreOrder,
  withLazy,
} from '@brq/core/internal';
import { maxStability, type Stability, stabilityAt } from '../accuracy/stability.js';
import { withNode, withoutNode, withValues } from '../curve/edits.js';
import type { CurveModel } from '../curve/model.js';
import type { InterpolationMethod } from '../curve/settings.js';
import { sourceOf } from '../curve/source.js';
import { MAX_WORK, type Model } from '../rational/model.js';
import { binaryExponent, scaled } from '../samples/scaling.js';
import { curveToJson, type InterpolantJson } from '../storage/interpolant.js';

/**
 * A curve through samples. It never changes: the `with…` methods return a new one. Arrays and indices
 * follow the order in which the nodes were given, with added nodes last. If the curve is not the rational one,
 * `d`, `weights` and the stability functions describe the rational one on the same samples.
 */
export interface Interpolant<Value extends number | Float64Array = number> extends Curve<Value> {
  /** The curve that was taken. */
  readonly method: InterpolationMethod;
  /** The blending degree; undefined if the weights were given. */
  readonly d: number | undefined;
  /** The nodes, less the rows that were merged or left out. */
  readonly nodes: Float64Array;
  /** The samples at `nodes`; an array of them for each of several series. */
  readonly values: Bulk<Value>;
  /** The weights, times a power of two if they would otherwise leave the range of doubles. */
  readonly weights: Float64Array;
  /** The interpolant of new data on the same nodes. An automatic method or d is chosen again. */
  withValues(y: ArrayLike<number>): Interpolant<number>;
  /** The interpolant of several new series on the same nodes. */
  withValues(y: ArrayLike<ArrayLike<number>>): Interpolant<Float64Array>;
  /** The interpolant with one more sample. For a given d, only the weights near it are recomputed. */
  withNode(x: number, y: Value extends number ? number : ArrayLike<number>): Interpolant<Value>;
  /** The interpolant without the sample `nodes[index]`. */
  withoutNode(index: number): Interpolant<Value>;
  /** r(nodes[index] + offset) − values[index], accurate even where the offset is too small to add. */
  fromNode(index: number, offset: number): Value;
  /** Λ, Γ and κ at a point, in O(n). */
  stability(x: number): Stability;
  /**
   * The maxima of Λ (the Lebesgue constant), Γ and κ over the range. κ is infinite if the curve crosses
   * zero between two nodes. It costs nodes², limited by `maxWork`.
   */
  maxStability(options?: { readonly maxWork?: number }): Stability;
  /** Plain data for `JSON.stringify`, from which `interpolantFromJSON` restores this interpolant exactly. */
  toJSON(): InterpolantJson;
}

export type AnyInterpolant = Interpolant<number> | Interpolant<Float64Array>;

export function createInterpolant(model: CurveModel): AnyInterpolant {
  const { table, shape, method } = model;
  const { nodes, series, order, scalar } = table;
  const rational = (): Model => model.rational().model;
  const source = sourceOf(model);
  const range = [
    nodes[0],
    shape.period === undefined ? nodes[nodes.length - 1] : nodes[0] + shape.period,
  ] as const;
  const extrapolate = model.settings.extrapolate || shape.period !== undefined;
  const settings = { title: 'Interpolant', range, scalar, extrapolate };
  const details = method === 'rational' ? { method, d: rational().d } : { method };
  const curve = createCurve(source, { ...settings, details });

  const placeOf = (index: number): number => {
    checkInteger(index, 'index', 0, nodes.length - 1, 'OUT_OF_RANGE');
    return order ? order.indexOf(index) : index;
  };
  const copy = (values: Float64Array): Float64Array => restoreOrder(values.slice(), order);

  Object.assign(curve, {
    withValues: (y: unknown) => createInterpolant(withValues(model, y)),
    withNode: (x: unknown, y: unknown) => createInterpolant(withNode(model, x, y)),
    withoutNode: (index: number) => createInterpolant(withoutNode(model, placeOf(index))),
    fromNode(index: number, offset: number) {
      const j = placeOf(index);
      admitPoint(nodes[j] + checkNumber(offset, 'offset'), 'node + offset', settings);
      const rises = series.map((_, s) => source.rise(j, offset, s));
      return scalar ? rises[0] : Float64Array.from(rises);
    },
    stability: (x: number) => stabilityAt(rational(), admitPoint(x, 'x', settings)),
    maxStability(options: { maxWork?: number } = {}) {
      checkOptions(options, ['maxWork'], 'maxStability');
      checkLimit(nodes.length ** 2, 'operations (nodes²)', options.maxWork ?? MAX_WORK / 10, 'maxWork');
      return maxStability(rational());
    },
    toJSON: () => curveToJson(model),
  });
  if (method !== 'rational') withLazy(curve, { d: () => rational().d });
  return withLazy(curve, {
    nodes: () => copy(nodes),
    values: () => (scalar ? copy(series[0]) : series.map(copy)),
    weights() {
      const { values, exponent } = rational().weights;
      const fits = values.every((weight) => Math.abs(binaryExponent(weight) + exponent) < 1020);
      return restoreOrder((fits ? scaled(values, exponent) : values).slice(), rational().order);
    },
  }) as unknown as AnyInterpolant;
}
