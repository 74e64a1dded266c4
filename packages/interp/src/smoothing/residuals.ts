// What the residuals of a fit say against it.
import { BAND, combine, combineVariance } from './b-splines.js';
import type { SeriesFit } from './series-fit.js';
import { chiSquareBound, normalBound } from './statistics.js';

/** The chance that Gaussian noise alone passes for a misfit. It is small, as real noise has longer tails. */
const FALSE_ALARM = 2e-3;
/** The windows of one length show a misfit all over if their variance is this many times that of noise. */
const WIDESPREAD = 2;
/** At most so many lengths are tested. */
const LEVELS = 30;
/** A smaller misfit, as a part of half the range of y, is of no account. */
const LEAST_MISFIT = 1e-3;
/** A sample with this much leverage sets the curve at its place alone. */
const LONE_LEVERAGE = 0.6;
/** It matters if it lies this far from the cubic through its neighbours, in σ and in halves of the range of y. */
const LONE_SIGMAS = 6;
const LONE_HEIGHT = 0.2;
/** A record is sparse if the fit has more degrees of freedom than this for each sample. */
const SPARSE = 0.25;

/** For each sample, y − s, and the variance of s over that of the sample's noise. */
export interface Residuals {
  readonly residuals: Float64Array;
  readonly leverages: Float64Array;
}

export function residualsOf(fit: SeriesFit): Residuals {
  const { splines, coefficients, covariance, variance } = fit;
  const { u, y, weights } = fit.points;
  const residuals = new Float64Array(u.length);
  const leverages = new Float64Array(u.length);
  const live = new Float64Array(BAND);
  for (let i = 0; i < u.length; i++) {
    const first = splines.at(u[i], 0, live);
    residuals[i] = y[i] - combine(live, first, coefficients);
    leverages[i] = (weights[i] * combineVariance(live, first, covariance)) / variance;
  }
  return { residuals, leverages };
}

/** Each is empty, or a place u and a size in the spline's units. */
export interface Doubts {
  /** The worst stretch in which the samples lie to one side of the curve. */
  readonly misfit: Float64Array;
  /** The highest jump or spike that the curve follows on the word of one sample. */
  readonly spike: Float64Array;
}

export function findDoubts(
  fit: SeriesFit,
  { residuals, leverages }: Residuals,
  excluded?: Uint8Array,
): Doubts {
  const used = new Uint32Array(residuals.length);
  let count = 0;
  for (let i = 0; i < used.length; i++) if (fit.points.weights[i] > 0 && !excluded?.[i]) used[count++] = i;
  return {
    misfit: findMisfit(fit, used.subarray(0, count), residuals),
    spike: findSpike(fit, used.subarray(0, count), leverages),
  };
}

/** Tests the mean residuals in windows of 1, 2, 4, … samples, which overlap by half: alone, and all together. */
function findMisfit(fit: SeriesFit, used: Uint32Array, residuals: Float64Array): Float64Array {
  const { u, weights } = fit.points;
  const sums = new Float64Array(used.length);
  const totals = new Float64Array(used.length);
  for (let k = 0; k < used.length; k++) {
    totals[k] = weights[used[k]];
    sums[k] = totals[k] * residuals[used[k]];
  }
  const bound = normalBound(FALSE_ALARM / (3 * used.length)) ** 2;
  const allowance = Math.sqrt(3 * fit.systematic);
  let worst = Float64Array.of(0, LEAST_MISFIT);
  // Each window joins entries k and k + reach, which hold `width` samples each.
  for (let count = used.length, width = 1, reach = 0; count > 1; reach = 1) {
    let [energy, highest, highestMean, highestAt] = [0, 0, 0, 0];
    for (let k = 0; k + reach < count; k++) {
      const sum = sums[k] + reach * sums[k + reach];
      const total = totals[k] + reach * totals[k + reach];
      const mean = Math.abs(sum / total);
      const square = (Math.max(0, mean - allowance) ** 2 * total) / fit.variance;
      if (square > highest) [highest, highestMean, highestAt] = [square, mean, (k + reach) * width];
      if (reach > 0 && k % 2 > 0) continue;
      energy += square;
      sums[k >> reach] = sum;
      totals[k >> reach] = total;
    }
    count >>= reach;
    width <<= reach;
    const widespread =
      energy > Math.max(WIDESPREAD * count, chiSquareBound(count, Math.log(LEVELS / FALSE_ALARM)));
    if ((highest > bound || widespread) && highestMean > worst[1])
      worst = Float64Array.of(u[used[highestAt]], highestMean);
  }
  return worst[1] > LEAST_MISFIT ? worst : new Float64Array(0);
}

/** What each of the `others` counts for in their polynomial's value at the sample `target`. */
export const lagrangeFactors = (u: Float64Array, others: readonly number[], target: number): number[] =>
  others.map((a) =>
    others.reduce((product, b) => (a === b ? product : (product * (u[target] - u[b])) / (u[a] - u[b])), 1),
  );

function findSpike(fit: SeriesFit, used: Uint32Array, leverages: Float64Array): Float64Array {
  const { u, y, weights } = fit.points;
  let worst = new Float64Array(0);
  // Where many samples set their own values, the standard errors already say what lies between them.
  if (fit.freedom > SPARSE * fit.count) return worst;
  for (let k = 2; k + 2 < used.length; k++) {
    const i = used[k];
    if (leverages[i] < LONE_LEVERAGE) continue;
    const others = [used[k - 2], used[k - 1], used[k + 1], used[k + 2]];
    let [miss, gain] = [y[i], 1 / weights[i]];
    lagrangeFactors(u, others, i).forEach((factor, j) => {
      miss -= factor * y[others[j]];
      gain += (factor * factor) / weights[others[j]];
    });
    const least = Math.max(worst[1] ?? LONE_HEIGHT, LONE_SIGMAS * Math.sqrt(fit.variance * gain));
    if (Math.abs(miss) > least) worst = Float64Array.of(u[i], Math.abs(miss));
  }
  return worst;
}
