// The error estimate and the warnings of a smoothed series, from its model alone.
import type { Accuracy, BrqWarning } from '@brq/core';
import { roughly } from '@brq/core/internal';
import { DEGREE } from './b-splines.js';
import { MAX_CELLS } from './mesh.js';
import type { SeriesCurve } from './series-curve.js';

/** The largest error is taken as this many of the largest standard errors. */
const ESTIMATE_IN_ERRORS = 2.5;
/** A curve is unresolved where two standard errors pass this part of the range of y, and this many σ. */
const LARGE_ERROR = 0.2;
const LARGE_ERROR_SIGMAS = 3;
/** Noise dominates a derivative whose standard error passes this part of it, both as root mean squares. */
const DOMINANT_ERROR = 0.5;
/** Samples whose noise is a smaller part of their range are as good as exact. */
const EXACT = 1e-7;
/** With fewer spare samples than this the noise is a guess, which matters above this part of the range. */
const FEW_SPARE = 2.5;
const NOTABLE_NOISE = 0.005;

interface ErrorProfile {
  /** The largest standard error, and its place. */
  readonly largest: number;
  readonly place: number;
  /** The root mean square of the standard error over that of the derivative. */
  readonly relative: number;
}

/** @param name - Names the series in a message. */
export function assessSeries(curve: SeriesCurve, order: number, name: string): Accuracy {
  const { scale, offset, noise, count, freedom, limited, misfit, spike, strength } = curve.model;
  if (scale === 0) return { errorEstimate: 0, warnings: [] };
  const warnings: BrqWarning[] = [];
  const warn = (message: string): number => warnings.push({ code: 'UNRESOLVED', message });
  if (order > DEGREE) {
    warn(`the smoothed curve has degree ${DEGREE}, so its derivative ${order} is 0; ask for a lower one`);
    return { errorEstimate: Infinity, warnings };
  }
  const range = 2 * scale;
  const exact = noise < EXACT * range;
  const near = (u: number): string => `near x = ${+curve.map.fromUnit(u).toPrecision(digitsOf(curve, u))}`;
  const { largest, place, relative } = profileErrors(curve, order);
  let errorEstimate = ESTIMATE_IN_ERRORS * largest + (order === 0 ? Number.EPSILON * Math.abs(offset) : 0);

  for (const [u, size] of [misfit, spike].filter((doubt) => doubt.length > 0)) {
    errorEstimate = Math.max(errorEstimate, scale * size * (curve.map.slope / curve.cellAt(u)) ** order);
  }
  const wild = 'if they are wild values, use robust: true';
  if (limited && !exact) {
    warn(
      `${name} has more detail than ${MAX_CELLS} pieces hold, and some was taken for noise; smooth it in parts`,
    );
  } else if (misfit.length > 0) {
    const found = `samples of ${name} ${near(misfit[0])} lie ${roughly(scale * misfit[1])} off the curve, which independent noise does not explain`;
    warn(`${found}; ${wild}, and if they are a narrow feature, lower strength`);
  }
  if (spike.length > 0) {
    const found = `the curve follows single samples of ${name} ${near(spike[0])}, and is in doubt between them`;
    warn(`${found}; ${wild}, and at a jump smooth each side on its own`);
  }
  if (count - freedom < FEW_SPARE && noise > NOTABLE_NOISE * range) {
    warn(
      `${count} samples of ${name} are too few to tell its noise from its shape; give more, or use interpolate`,
    );
  } else if (
    order === 0 &&
    spike.length === 0 &&
    2 * largest > Math.max(LARGE_ERROR * range, LARGE_ERROR_SIGMAS * noise)
  ) {
    const found = `the error may reach ${roughly(errorEstimate)} ${near(place)}, and ${name} spans ${roughly(range)}`;
    warn(`${found}; ${strength > count / freedom ? 'lower strength' : 'add samples there'}`);
  }
  if (order > 0 && !exact && relative > DOMINANT_ERROR) {
    const found = `derivative ${order} of ${name} is hardly larger than its standard error`;
    warnings.push({
      code: 'NOISE_AMPLIFIED',
      message: `${found}; read it with standardError, or give more samples`,
    });
  }
  return { errorEstimate, warnings };
}

/** Reads the standard errors at the breaks and between them. */
function profileErrors(curve: SeriesCurve, order: number): ErrorProfile {
  const { breaks } = curve.model;
  let [largest, place, errors, values] = [0, breaks[0], 0, 0];
  for (let k = 0; k <= 2 * (breaks.length - 1); k++) {
    const [left, right] = [breaks[k >> 1], breaks[(k + 1) >> 1]];
    const u = (left + right) / 2;
    const error = curve.standardError(u, order);
    if (error > largest) [largest, place] = [error, u];
    errors = Math.hypot(errors, Math.sqrt(right - left) * error);
    values = Math.hypot(values, Math.sqrt(right - left) * curve.value(u, order));
  }
  return { largest, place, relative: errors / values };
}

/** Enough digits of x to tell its cell from the next. */
function digitsOf(curve: SeriesCurve, u: number): number {
  const cells = (Math.abs(curve.map.fromUnit(u)) * curve.map.slope) / curve.cellAt(u);
  return Math.min(17, 2 + Math.ceil(Math.log10(1 + cells)));
}
