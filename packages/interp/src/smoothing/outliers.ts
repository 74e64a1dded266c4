// A sample is an outlier if the fit to the other samples cannot account for it. Suspects are left out
// first, and then the fit and the list are renewed in turn until they agree.
import { kept, type Points } from './observations.js';
import { residualsOf } from './residuals.js';
import { screen } from './screening.js';
import { fitSeries, type SeriesFit } from './series-fit.js';
import { signalFilter } from './signal-runs.js';
import { normalBound, studentBound } from './statistics.js';

/** Fewer samples cannot outvote one. */
const LEAST_VOTERS = 6;
/** The chance of a false outlier in a clean record, and the part of those listed that may be false. */
const FALSE_ALARM = 0.01;
/** With few spare samples, the choice of the fit and of the suspects uses up about this many more. */
const CHOICES = 8;
/** Samples at the threshold could come and go for ever. */
const MAX_ROUNDS = 6;
/** In a long record, changes to a smaller part of the samples no longer move the fit. */
const NEGLIGIBLE_CHANGES = 1e-3;
/** A smaller miss, as a part of the range of y, is the spline's own error on exact samples. */
const LEAST_MISS = 1e-7;
/** A sample with more leverage than 1 less this has no others to be judged by. */
const LEAST_SPARE_LEVERAGE = 0.01;

export interface RobustFit {
  readonly fit: SeriesFit;
  /** 1 for each outlier. */
  readonly excluded?: Uint8Array;
}

export function fitRobustly(samples: Points): RobustFit {
  const used = new Uint32Array(samples.u.length).map((_, i) => i).filter((i) => samples.weights[i] > 0);
  if (used.length < LEAST_VOTERS) return { fit: fitSeries(samples) };
  const pick = (values: Float64Array): Float64Array =>
    new Float64Array(used.length).map((_, k) => values[used[k]]);
  const points = { u: pick(samples.u), y: pick(samples.y), weights: pick(samples.weights) };
  const clearSignal = signalFilter(points);
  const exclude = (misses: Float64Array): Uint8Array => {
    const marks = new Uint8Array(samples.u.length);
    clearSignal(misses);
    const rest = kept(
      points.u,
      misses.map((miss) => +(miss === 0)),
    );
    // Outliers are a minority, and leave enough for a curve.
    if (2 * rest.length <= used.length || rest[0] === rest[rest.length - 1]) return marks;
    for (let k = 0; k < used.length; k++) marks[used[k]] = +(misses[k] !== 0);
    return marks;
  };

  let excluded = exclude(screen(points));
  for (let round = 1; ; round++) {
    const fit = fitSeries(samples, excluded);
    const next = exclude(pick(judge(fit, samples, excluded)));
    const changes = next.reduce((sum, mark, i) => sum + (mark ^ excluded[i]), 0);
    if (changes === 0 || round === MAX_ROUNDS) return { fit, excluded };
    excluded = next;
    if (changes < NEGLIGIBLE_CHANGES * used.length) return { fit: fitSeries(samples, excluded), excluded };
  }
}

/** The miss of each sample that the others cannot account for, and 0 for the rest. */
function judge(fit: SeriesFit, samples: Points, excluded: Uint8Array): Float64Array {
  const { weights } = fit.points;
  const { residuals, leverages } = residualsOf(fit);
  const found = excluded.reduce((sum, mark) => sum + mark, 0);
  const spare = Math.max(2, fit.count - fit.freedom);
  const z = normalBound((FALSE_ALARM * (1 + found)) / (fit.count + found));
  const bound = studentBound(z, Math.max(1, (spare * spare) / (spare + CHOICES)));
  return residuals.map((residual, i) => {
    if (fit.scale === 0) return samples.y[i] - fit.offset;
    if (Math.abs(residual) < Math.max(LEAST_MISS, fit.step)) return 0;
    const spread = excluded[i] ? 1 + leverages[i] : Math.max(LEAST_SPARE_LEVERAGE, 1 - leverages[i]);
    const square = (weights[i] * residual * residual) / (fit.variance * spread);
    // A sample in the fit has itself raised the variance, by square / spare.
    const wild = excluded[i]
      ? square > bound ** 2
      : square * (spare - 1) > bound ** 2 * Math.max(spare - square, 1 / spare);
    return wild ? residual : 0;
  });
}
