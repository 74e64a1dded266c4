import type { Accuracy, Curve } from '@brq/core';
import { admitPoint, createCurve, type CurveSource } from '@brq/core/internal';
import { type SmoothedCurveJson, smoothedToJson } from '../storage/smoothed.js';
import { assessSeries } from './assessment.js';
import { type SeriesModel, type SmoothModel, unitMap } from './model.js';
import { SeriesCurve } from './series-curve.js';

/**
 * A curve near noisy samples, or one of its derivatives. Its `errorEstimate` is 2.5 times the largest standard error,
 * or the size of a feature that a warning names.
 */
export interface SmoothedCurve<Value extends number | Float64Array = number> extends Curve<Value> {
  /** The standard deviation of the noise in y: at the median of `weights`, and a root mean square if it varies along x. */
  readonly noise: Value;
  /** The strength that was given or chosen: about the number of samples that each value averages. */
  readonly strength: Value;
  /** The indices of the samples that `robust` left out, ascending; for several series, a list for each. */
  readonly outliers: Value extends number ? number[] : number[][];
  /** The standard error of this curve at `x`. About 95% of true values lie within two of them, bias included. */
  standardError(x: number): Value;
  /** The derivative of the given order, by default the first, with standard errors of its own. */
  derivative(order?: number): SmoothedCurve<Value>;
  /** Plain data for `JSON.stringify`, from which `interpolantFromJSON` restores this curve exactly. */
  toJSON(): SmoothedCurveJson;
}

export type AnySmoothedCurve = SmoothedCurve<number> | SmoothedCurve<Float64Array>;

export function createSmoothedCurve(model: SmoothModel): AnySmoothedCurve {
  const { low, high, scalar, extrapolate } = model;
  const map = unitMap(low, high);
  const { toUnit } = map;
  const curves = model.series.map((series) => new SeriesCurve(series, map));
  const assessed: Accuracy[][] = [];
  const assess = (order: number): Accuracy[] =>
    (assessed[order] ??= curves.map((curve, s) => assessSeries(curve, order, scalar ? 'y' : `y[${s}]`)));
  const source: CurveSource = {
    seriesCount: curves.length,
    pieces: (s) => ({ breaks: model.series[s].breaks.map(map.fromUnit) }),
    at(x, order, out) {
      for (let s = 0; s < curves.length; s++) out[s] = curves[s].value(toUnit(x), order);
    },
    errorEstimate: (order) => assess(order).reduce((most, one) => Math.max(most, one.errorEstimate), 0),
    warnings: (order) => assess(order).flatMap(({ warnings }) => warnings),
  };
  const perSeries = (read: (series: SeriesModel, s: number) => number): number | Float64Array =>
    scalar ? read(model.series[0], 0) : Float64Array.from(model.series, read);

  const derivativeOf = (order: number): AnySmoothedCurve => {
    const lists = model.series.map(({ outliers }) => Array.from(outliers));
    const details = {
      noise: perSeries(({ noise }) => noise),
      strength: perSeries(({ strength }) => strength),
      outliers: scalar ? lists[0] : lists,
    };
    const settings = { title: 'Smoothed curve', range: [low, high] as const, scalar, extrapolate, details };
    const curve = createCurve(source, settings, order);
    const checkOrder = curve.derivative;
    return Object.assign(curve, {
      standardError(x: number) {
        const u = toUnit(admitPoint(x, 'x', settings));
        return perSeries((_, s) => curves[s].standardError(u, order));
      },
      toJSON: () => smoothedToJson({ model, order }),
      derivative(extra: number = 1) {
        checkOrder(extra);
        return derivativeOf(order + extra);
      },
    }) as AnySmoothedCurve;
  };
  return derivativeOf(0);
}
