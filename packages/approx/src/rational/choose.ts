import { type Fit, fitOn, Loewner, type ScaledSamples, type Terms } from './greedy.js';
import { refits } from './refit.js';
import { showsPole, withoutDoublets } from './spurious.js';

/** The steps that go on past a fit that meets the tolerance but has a spurious pole, in search of one without. */
const EXTRA_STEPS = 8;
/** Taking out a doublet may cost this factor in the error. */
const REMOVAL_COST = 10;

/** Runs AAA until a fit without spurious poles meets `tol`, or else takes the best one that has none. */
export function chooseFit(samples: ScaledSamples, tol: number, maxTerms: number): Fit {
  const count = samples.nodes.length;
  const isSound = (fit: Fit): boolean => fit.poleCells.every((cell) => showsPole(samples, cell));
  // Past half the samples, the least-squares problem no longer determines the weights.
  let last = Math.min(maxTerms, Math.floor(count / 2) + 1);
  const loewner = new Loewner(samples, last);
  loewner.add(farthestFromMean(samples));
  let fit = loewner.fit();
  let [closest, sound] = [fit, fit];
  while (sound.error > tol && fit.support.length < last) {
    loewner.add(fit.worst);
    const isOneShort = 2 * loewner.support.length === count + 2 && samples.series.length === 1;
    fit = isOneShort ? fitOn(samples, loewner.support, true) : loewner.fit();
    if (fit.error < closest.error) closest = fit;
    if (fit.error <= tol) {
      const cleaned = withoutDoublets(samples, fit, REMOVAL_COST * tol);
      if (isSound(cleaned)) return cleaned;
      last = Math.min(last, fit.support.length + EXTRA_STEPS);
    } else if (fit.error < sound.error && isSound(fit)) sound = fit;
  }
  // Where no fit comes near the samples without that pole, it may be a true one that is only weak.
  const isWeakPole =
    closest.error <= tol && sound.error > Math.sqrt(tol) && 4 * closest.support.length < count;
  const cleaned = withoutDoublets(samples, closest, REMOVAL_COST * Math.max(tol, closest.error));
  if (isWeakPole) return cleaned;
  const best = isSound(cleaned) && cleaned.error <= sound.error ? cleaned : sound;
  if (best.error <= tol) return best;
  return refits(samples, best).reduce((a, b) => (b.error < a.error && isSound(b) ? b : a), best);
}

/** Fits that each go without a third of the inner samples. They differ wherever those leave the function open. */
export function thinnedFits({ nodes, series }: ScaledSamples, tol: number, maxTerms: number): Terms[] {
  return [0, 1, 2].map((fold) => {
    const kept = Array.from(nodes.keys()).filter((i) => i % 3 !== fold || i === 0 || i === nodes.length - 1);
    const thin = (values: Float64Array): Float64Array => Float64Array.from(kept, (i) => values[i]);
    const { support, weights, shifts } = chooseFit(
      { nodes: thin(nodes), series: series.map(thin) },
      tol,
      maxTerms,
    );
    return { support: support.map((i) => kept[i]), weights, shifts };
  });
}

function farthestFromMean({ series }: ScaledSamples): number {
  let [index, farthest] = [0, 0];
  for (const values of series) {
    const mean = values.reduce((sum, value) => sum + value) / values.length;
    for (let i = 0; i < values.length; i++)
      if (Math.abs(values[i] - mean) > farthest) [index, farthest] = [i, Math.abs(values[i] - mean)];
  }
  return index;
}
