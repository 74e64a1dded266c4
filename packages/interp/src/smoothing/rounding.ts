// Rounding a slow signal makes a staircase, whose error is no white noise: all the samples on one stair
// share it. They then count as about one sample, lest the stairs be taken for signal.

/** How far, as a part of the step, a value may lie from a multiple of it. Single precision passes. */
const SLACK = 0.01;
/** With fewer plateaus than this, values on a grid are more likely exact: a ramp, a count or a switch. */
const LEAST_PLATEAUS = 4;

/** The step to which the values were rounded, if that left plateaus; otherwise 0. */
export function roundingStep(y: Float64Array): number {
  let [step, plateaus, low, high] = [Infinity, 0, y[0], y[0]];
  for (let i = 1; i < y.length; i++) {
    if (y[i] !== y[i - 1]) step = Math.min(step, Math.abs(y[i] - y[i - 1]));
    else if (y[i] !== y[i + 1]) plateaus++;
    low = Math.min(low, y[i]);
    high = Math.max(high, y[i]);
  }
  if (plateaus < LEAST_PLATEAUS || high - low < (2 - SLACK) * step) return 0;
  for (let i = 1; i < y.length; i++) {
    const steps = (y[i] - y[i - 1]) / step;
    if (Math.abs(steps - Math.round(steps)) > SLACK) return 0;
  }
  return step;
}

/**
 * The part of the rounding error's variance that follows the signal. Other noise, of variance σ², dithers
 * the sawtooth's fundamental away by exp(−2π²σ²/step²).
 */
export function systematicPart(step: number, totalVariance: number): number {
  return step === 0 ? 0 : Math.exp(-4 * Math.PI ** 2 * Math.max(0, totalVariance / (step * step) - 1 / 12));
}

/** For each sample, how many share its rounding error. A stair may flicker between two levels. */
export function stairLengths(y: Float64Array, weights: Float64Array, step: number): Float64Array {
  const lengths = new Float64Array(y.length);
  for (let start = 0, end = 0; start < y.length; start = end) {
    let [low, high, count] = [Infinity, -Infinity, 0];
    for (; end < y.length; end++) {
      if (weights[end] === 0) continue;
      low = Math.min(low, y[end]);
      high = Math.max(high, y[end]);
      if (high - low > (1 + 2 * SLACK) * step) break;
      count++;
    }
    lengths.fill(Math.max(1, count / 2), start, end);
  }
  return lengths;
}
