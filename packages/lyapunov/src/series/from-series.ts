import { type Accuracy, BrqError, type BrqWarning } from '@brq/core';
import { checkOptions, checkPositive, maxAbs, readVector, roughly, withSummary } from '@brq/core/internal';
import { timeError, windowedMean } from '../exponents/averages.js';
import { chooseModel, localMap } from './choose.js';
import type { LocalMap } from './local-map.js';

/** The options of {@link lyapunovFromSeries}. */
export interface SeriesOptions {
  /** The time between two samples, by default 1. */
  readonly step?: number;
}

/** The result of {@link lyapunovFromSeries}. */
export interface SeriesExponent extends Accuracy {
  /** The largest Lyapunov exponent, per unit of time. */
  readonly exponent: number;
  /** From the finite record and the choice of embedding. It is about two standard errors, not a bound. */
  readonly errorEstimate: number;
  /** The embedding that was chosen: a state is `dimension` samples, each `lag` samples after the last. */
  readonly stats: { readonly dimension: number; readonly lag: number };
}

/** Fewer samples leave no vector enough neighbours. */
const FEWEST_SAMPLES = 200;
/** A longer record is followed in this many stretches, spread over it. */
const [STRETCHES, STRETCH_LAGS] = [16, 400];
/** A series that cannot be predicted one lag ahead to this share of its deviation has no rule to differentiate. */
const UNPREDICTABLE = 0.2;
/** Shear parts the states of a drifting cycle too, by a few factors e over a record. Chaos must do more. */
const FEWEST_FOLDS = 10;
/** An exponent whose error exceeds this share of it gets a warning. */
const DOUBTFUL = 0.4;

function standardise(values: Float64Array): Float64Array {
  const size = maxAbs(values);
  const shifted = values.map((value) => value / size - values[0] / size);
  const mean = shifted.reduce((sum, value) => sum + value) / values.length;
  const deviation = Math.sqrt(shifted.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length);
  if (deviation > 0) return shifted.map((value) => (value - mean) / deviation);
  throw new BrqError('INVALID_ARGUMENT', `y is ${values[0]} throughout; give a series that varies`);
}

/** The logarithm of the growth of a tangent vector in each lag, as the local maps carry it along the series. */
function growthAlong(map: LocalMap): Float64Array {
  const { count, dimension, lag } = map.embedding;
  const lags = Math.ceil(count / lag);
  const growth = new Float64Array(Math.min(lags, STRETCHES * STRETCH_LAGS));
  const skip = Math.floor((lags - growth.length) / (STRETCHES - 1));
  const tangent = new Float64Array(dimension).fill(dimension ** -0.5);
  return growth.map((_, k) => {
    map.fit((k + skip * Math.floor(k / STRETCH_LAGS)) * lag);
    const next = tangent.reduce((sum, entry, a) => sum + entry * map.slopes[a], 0);
    tangent.copyWithin(0, 1)[dimension - 1] = next;
    const length = Math.hypot(...tangent);
    // Neighbours that all coincide, as on an exact cycle, show no slope.
    if (!(length > 0)) return (tangent.fill(dimension ** -0.5), 0);
    for (let a = 0; a < dimension; a++) tangent[a] /= length;
    return Math.log(length);
  });
}

/**
 * The largest Lyapunov exponent of the system behind one measured series, sampled at equal steps.
 *
 * @remarks
 * It embeds the series by delays, fits a quadratic map to the neighbours of each state, and multiplies the
 * Jacobians of those maps. The dimension, up to 7, and the size of a neighbourhood are those that predict best. Past
 * 6400 lags it follows 16 stretches of the record, with neighbours from all of it. Noise and cycles get the warning
 * `NOT_CHAOTIC`.
 *
 * @throws {@link BrqError} `TOO_FEW_NODES` under 200 samples.
 * @example
 * lyapunovFromSeries(lorenzX, { step: 0.01 }).exponent; // about 0.9
 */
export function lyapunovFromSeries(y: ArrayLike<number>, options: SeriesOptions = {}): SeriesExponent {
  checkOptions(options, ['step'], 'lyapunovFromSeries');
  const step = checkPositive(options.step ?? 1, 'step');
  const values = readVector(y, 'y');
  if (values.length < FEWEST_SAMPLES) {
    const message = `y has ${values.length} samples; give at least ${FEWEST_SAMPLES}, and thousands if you can`;
    throw new BrqError('TOO_FEW_NODES', message);
  }
  const series = standardise(values);
  const choice = chooseModel(series);
  const { dimension, lag, perTerm } = choice;
  const growth = growthAlong(localMap(series, choice));
  const rateOf = (list: Float64Array): number => windowedMean(list, 0, list.length) / (lag * step);
  const exponent = rateOf(growth);
  const result = (errorEstimate: number, warnings: BrqWarning[]): SeriesExponent =>
    withSummary({ exponent, errorEstimate, warnings, stats: { dimension, lag } }, 'Lyapunov exponent');

  if (choice.error > UNPREDICTABLE) {
    const found = `no rule predicts y to better than ${Math.round(100 * choice.error)}% of its deviation`;
    const message = `${found}, so it is noise or has too many dimensions, and the exponent means nothing; sample more densely, or with less noise`;
    return result(Infinity, [{ code: 'NOT_CHAOTIC', message }]);
  }
  const rivals = [
    { ...choice, dimension: dimension + 1 },
    { ...choice, perTerm: 2 * perTerm },
  ];
  const isChaotic = (error: number): boolean => exponent > error + FEWEST_FOLDS / (values.length * step);
  let error = timeError(growth) / (lag * step);
  for (const rival of rivals)
    if (isChaotic(error)) error = Math.hypot(error, rateOf(growthAlong(localMap(series, rival))) - exponent);
  const found = `the exponent is ${roughly(exponent)} ± ${roughly(error)}`;
  if (!isChaotic(error)) {
    const message = `${found}, which a cycle or filtered noise would give too, so y shows no chaos; if you expect some, record for longer`;
    return result(Math.max(error, Math.abs(exponent)), [{ code: 'NOT_CHAOTIC', message }]);
  }
  if (error <= DOUBTFUL * exponent) return result(error, []);
  return result(error, [{ code: 'NOT_SETTLED', message: `${found}; record for longer, or with less noise` }]);
}
