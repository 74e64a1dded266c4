// A smoothed curve in format 2: its spline, and all that its standard errors and warnings need.
import { checkInteger } from '@brq/core/internal';
import { checkSmoothModel, type SmoothModel } from '../smoothing/model.js';
import { type Envelope, INTERPOLANT, load, seal, store } from './envelope.js';

/** A smoothed curve as plain data. Its other fields are not part of the API. */
export interface SmoothedCurveJson {
  /** Names the kind of data. */
  readonly format: 'brq-interpolant';
  /** The version of that format. */
  readonly version: number;
  /** Tells a smoothed curve from an interpolant. */
  readonly method: 'smooth';
  /** Shows a changed digit, which would otherwise pass for data. */
  readonly checksum: string;
}

interface Smoothed {
  readonly model: SmoothModel;
  /** The order of the derivative that the curve is. */
  readonly order: number;
}

const mapFields = (fields: unknown, change: (value: unknown) => unknown): object =>
  Object.fromEntries(Object.entries(fields ?? {}).map(([key, value]) => [key, change(value)]));

export function smoothedToJson({ model, order }: Smoothed): SmoothedCurveJson {
  const plain = (value: unknown): unknown =>
    value instanceof Float64Array ? store(value) : typeof value === 'number' ? store([value])[0] : value;
  const series = model.series.map((own) => mapFields(own, plain));
  return seal({ method: 'smooth' as const, order, ...mapFields(model, plain), series }, INTERPOLANT);
}

export const isSmoothed = (json: Envelope): json is SmoothedCurveJson =>
  json.version > 1 && (json as SmoothedCurveJson).method === 'smooth';

export function smoothedFromJson(json: SmoothedCurveJson): Smoothed {
  const { series, order } = json as { series?: unknown; order?: unknown };
  const loaded = Array.isArray(series) ? series.map((own) => mapFields(own, load)) : series;
  return {
    model: checkSmoothModel({ ...mapFields(json, load), series: loaded }),
    order: checkInteger(order, 'order', 0),
  };
}
