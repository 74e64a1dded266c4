import { finiteOr, type Rhs } from '@brq/core/internal';

/** The points that are sampled, and the order of their differences. Several differences are never all zero by chance. */
const SAMPLES = 8;
const ORDER = 4;
/** They are this share of a step apart, which leaves of a smooth function's fourth difference only rounding. */
const SPACING = 1.3e-4;
/** They also move the state by this share, so that roundings change even in a steady state. */
const PERTURBATION = 1e-12;
/** A slope's own rounding, relative to it, is no sign of cancellation. */
const OWN_ROUNDING = 16 * Number.EPSILON;
/** The estimates of order 8 magnify noise about a thousandfold, so less than this share of a tolerance is not felt. */
const FELT_SHARE = 1e-4;

/**
 * The size of the noise in each component of y' over the start of a step of size h: the high differences of
 * nearby values, after Moré and Wild. Noise counts as none if it is less than the effect of `tolerated` errors
 * in y, since a stiff component damps it, or if the samples leave the domain of `rhs`. It is scaled
 * down where a component forgets it within the step.
 */
export function measureNoise(
  rhs: Rhs,
  { t, y, slope }: { readonly t: number; readonly y: Float64Array; readonly slope: Float64Array },
  h: number,
  tolerated: Float64Array,
  masses: Float64Array | undefined,
): Float64Array {
  // With a mass matrix `rhs` is no slope. Its diagonal gives the size of one, and a constraint has its own allowance.
  const spans = y.map((_, i) => Math.abs(h / (masses ? masses[i] || Infinity : 1)));
  const drift = masses ? new Float64Array(y.length) : slope;
  const slopeAt = (time: number, point: Float64Array): Float64Array => {
    const values = new Float64Array(y.length);
    rhs(time, point, values);
    return values;
  };
  // Unequal shares keep the moves of two components from cancelling, and differ from one measurement to the next.
  const share = (i: number): number => (2 + Math.cos(i + Math.log(Math.abs(h)))) / 3;
  const sample = (k: number): Float64Array => {
    const time = k * SPACING * h;
    // Equal moves can all round alike. A cubic does not, and still vanishes in the differences.
    const move = PERTURBATION * k * (k + Math.SQRT2) * (k + Math.PI);
    return slopeAt(
      t + time,
      y.map((value, i) => value + time * drift[i] - move * share(i) * value),
    );
  };
  const measure = (): Float64Array => {
    let table = Array.from({ length: SAMPLES }, (_, k) => sample(k + 1));
    for (let level = 0; level < ORDER; level++) {
      const last = table;
      table = last.slice(1).map((values, k) => values.map((value, i) => (value - last[k][i]) / 2));
    }
    const noises = slope.map((_, i) => Math.max(...table.map((values) => Math.abs(values[i]))));
    // Only the suspects are disturbed, as what its neighbours tolerate says nothing of a component's own damping.
    const moves = tolerated.map((error, i) => (spans[i] * noises[i] > FELT_SHARE * error ? error : 0));
    const disturbed = slopeAt(
      t,
      y.map((value, i) => value + (value < 0 ? -1 : 1) * share(i) * moves[i]),
    );
    return noises.map((noise, i) => {
      const restoring = Math.abs(disturbed[i] - slope[i]);
      if (moves[i] === 0 || !(noise > restoring + OWN_ROUNDING * Math.abs(slope[i]))) return 0;
      return (noise * Math.min(spans[i], moves[i] / restoring)) / Math.abs(h);
    });
  };
  return finiteOr(measure, new Float64Array(y.length));
}
