import { BrqError } from '@brq/core';
import { allFinite, maxAbs } from '@brq/core/internal';
import { BAND } from './b-splines.js';
import { varianceBetween } from './between-samples.js';
import { type SeriesModel, type SmoothModel, unitMap } from './model.js';
import { LEAST_SAMPLES, type Observations, type Points } from './observations.js';
import { fitRobustly, type RobustFit } from './outliers.js';
import { findDoubts, residualsOf } from './residuals.js';
import { fitSeries } from './series-fit.js';
import { studentBound } from './statistics.js';

/** Even a spline through every sample learns the size of its error from their roughness. */
const LEAST_NOISE_FREEDOM = 2;

/** Checked options. */
export interface SmoothSettings {
  readonly robust: boolean;
  /** One for each series; undefined where the samples choose it. */
  readonly strengths: readonly (number | undefined)[];
  readonly extrapolate: boolean;
}

/** Fits each series on its own. */
export function fitSmoothModel(observations: Observations, settings: SmoothSettings): SmoothModel {
  const { x, series, scalar, order } = observations;
  const [low, high] = [x[0], x[x.length - 1]];
  const largest = observations.weights ? maxAbs(observations.weights) : 1;
  const weights =
    observations.weights?.map((weight) => weight / largest) ?? new Float64Array(x.length).fill(1);
  const u = x.map(unitMap(low, high).toUnit);
  const models = series.map((y, s) => {
    const samples = allFinite(y) ? { u, y, weights } : withoutMissing({ u, y, weights });
    checkEnough(u, samples.weights, observations.weights !== undefined);
    return modelOf(samples, order, settings.robust, settings.strengths[s]);
  });
  return { low, high, scalar, extrapolate: settings.extrapolate, series: models };
}

function withoutMissing({ u, y, weights }: Points): Points {
  const filler = y.find((value) => !Number.isNaN(value))!;
  return {
    u,
    y: y.map((value) => (Number.isNaN(value) ? filler : value)),
    weights: weights.map((weight, i) => (Number.isNaN(y[i]) ? 0 : weight)),
  };
}

function checkEnough(u: Float64Array, weights: Float64Array, weighted: boolean): void {
  let count = 0;
  let first = NaN;
  for (let i = 0; i < u.length; i++) {
    if (!(weights[i] > 0)) continue;
    if (count++ === 0) first = u[i];
    if (count >= LEAST_SAMPLES && u[i] > first) return;
  }
  const samples = weighted ? 'samples of positive weight' : 'samples';
  const message =
    count < LEAST_SAMPLES
      ? `smooth needs ${LEAST_SAMPLES} ${samples} to tell noise from a line, got ${count}; give more, or use interpolate`
      : `all ${count} ${samples} have the same x; give samples at two places or more, or take their mean`;
  throw new BrqError('TOO_FEW_NODES', message);
}

function modelOf(
  samples: Points,
  order: Uint32Array | undefined,
  robust: boolean,
  strength: number | undefined,
): SeriesModel {
  const { fit, excluded }: RobustFit = robust ? fitRobustly(samples) : { fit: fitSeries(samples) };
  const { offset, scale, count, freedom } = fit;
  const { splines, coefficients, covariance } = strength === undefined ? fit : fit.atStrength(strength);
  if (!allFinite(coefficients) || !allFinite(covariance)) {
    const cause = 'the weights or the gaps between the samples differ by too many orders of magnitude';
    throw new BrqError('OVERFLOW', `${cause}; smooth against log x, or give the least weights as 0`);
  }
  // The noise is itself an estimate. Student's t widens the errors, so that two of them still cover 95%.
  const noiseFreedom = Math.max(count - freedom - 1, Math.min(count - 2, LEAST_NOISE_FREEDOM));
  const widening = (studentBound(2, noiseFreedom) / 2) ** 2;
  const widened = covariance.map((entry) => widening * entry);
  const residuals = residualsOf(fit);
  varianceBetween(fit, residuals, splines, excluded).forEach(
    (variance, j) => (widened[j * BAND] += variance),
  );
  const outliers: number[] = [];
  excluded?.forEach((mark, i) => mark && outliers.push(order ? order[i] : i));
  return {
    offset,
    scale,
    breaks: splines.breaks,
    coefficients,
    covariance: widened,
    noise: scale * Math.sqrt(fit.typicalVariance),
    strength: strength ?? count / freedom,
    freedom,
    count,
    outliers: Float64Array.from(outliers).sort(),
    limited: +fit.limited,
    ...findDoubts(fit, residuals, excluded),
  };
}
