import { BrqError } from '@brq/core';
import { allFinite, readVector, viewSeries, viewVector } from '@brq/core/internal';
import { presentRows, type RowOptions } from '../samples/table.js';

/** A line, and one more sample to show the noise. */
export const LEAST_SAMPLES = 3;

/** Checked samples, sorted by x, which may repeat. The arrays may be the caller's own. */
export interface Observations {
  readonly x: Float64Array;
  /** One of several may hold NaN, where only the others have a value. */
  readonly series: Float64Array[];
  readonly scalar: boolean;
  /** Not negative. Undefined if all are 1. */
  readonly weights: Float64Array | undefined;
  /** The caller's index of each sample; undefined if it is the sample's own. */
  readonly order: Uint32Array | undefined;
}

/** Checks and sorts the arguments of `smooth`. */
export function readObservations(
  x: unknown,
  y: unknown,
  givenWeights: unknown,
  rowOptions: RowOptions,
): Observations {
  const mayLack = rowOptions.missing !== undefined;
  const given = viewVector(x, 'x', mayLack);
  if (given.length === 0) throw new BrqError('EMPTY_INPUT', 'x is empty; give at least one number');
  const { series, scalar } = viewSeries(y, given.length, 'y', mayLack);
  const isWhole = [given, ...series].every(allFinite);
  const rows = isWhole ? undefined : Uint32Array.from(presentRows(given, series, scalar, rowOptions));
  const weights = givenWeights === undefined ? undefined : readWeights(givenWeights, given.length, rows);
  const order = rows ? rows.sort((i, j) => given[i] - given[j] || i - j) : sortingOrder(given);
  const sort = (values: Float64Array): Float64Array =>
    order ? new Float64Array(order.length).map((_, i) => values[order[i]]) : values;
  return { x: sort(given), series: series.map(sort), scalar, weights: weights && sort(weights), order };
}

function readWeights(given: unknown, count: number, rows?: Uint32Array): Float64Array {
  const all = viewVector(given, 'weights', rows !== undefined);
  // The weight of a missing sample is often missing too.
  const isPresent = new Uint8Array(all.length).fill(rows ? 0 : 1);
  rows?.forEach((row) => (isPresent[row] = 1));
  const weights = readVector(
    all.map((weight, i) => (isPresent[i] ? weight : 0)),
    'weights',
  );
  if (weights.length !== count) {
    const found = `weights has ${weights.length} values for ${count} samples`;
    throw new BrqError('LENGTH_MISMATCH', `${found}; give one for each sample`);
  }
  const negative = weights.findIndex((weight) => weight < 0);
  if (negative < 0) return weights;
  const cure = 'give 1 / variance, or 0 to leave a sample out';
  throw new BrqError('INVALID_WEIGHTS', `weights[${negative}] is ${weights[negative]}; ${cure}`);
}

function sortingOrder(x: Float64Array): Uint32Array | undefined {
  let sorted = 1;
  while (sorted < x.length && x[sorted - 1] <= x[sorted]) sorted++;
  if (sorted === x.length) return undefined;
  return new Uint32Array(x.length).map((_, i) => i).sort((i, j) => x[i] - x[j] || i - j);
}

/** One series in the units of the fit: u spans 1, and |y| and the weights are of size 1. */
export interface Points {
  readonly u: Float64Array;
  readonly y: Float64Array;
  readonly weights: Float64Array;
}

/** Points at distinct u and of positive weight, each the weighted mean of the samples there. */
export interface Pooled extends Points {
  /** The number of independent samples behind them. */
  readonly count: number;
  /** The weighted sum of squares of the samples about their means. */
  readonly scatter: number;
}

/** A copy of the values of positive weight. A typed array's own `filter` is much slower. */
export function kept(values: Float64Array, weights: Float64Array): Float64Array {
  const copy = new Float64Array(values.length);
  let count = 0;
  for (let i = 0; i < values.length; i++) if (weights[i] > 0) copy[count++] = values[i];
  return copy.subarray(0, count);
}

export function pool(points: Points): Pooled {
  const { length } = points.u;
  let plain = 0;
  while (plain < length && points.weights[plain] > 0 && points.u[plain] !== points.u[plain + 1]) plain++;
  if (plain === length) return { ...points, count: length, scatter: 0 };

  const [u, y, weights] = [0, 1, 2].map(() => new Float64Array(length));
  let last = -1;
  let count = 0;
  let scatter = 0;
  for (let i = 0; i < length; i++) {
    const weight = points.weights[i];
    if (weight === 0) continue;
    count++;
    if (last < 0 || u[last] !== points.u[i]) {
      u[++last] = points.u[i];
      y[last] = points.y[i];
    }
    const offset = points.y[i] - y[last];
    const share = weight / (weights[last] + weight);
    scatter += weights[last] * share * offset * offset;
    y[last] += share * offset;
    weights[last] += weight;
  }
  const used = (values: Float64Array): Float64Array => values.subarray(0, last + 1);
  // Repeats that all agree exactly are copies, and no evidence that there is no noise.
  return {
    u: used(u),
    y: used(y),
    weights: used(weights),
    count: scatter > 0 ? count : Math.max(last + 1, LEAST_SAMPLES),
    scatter,
  };
}
