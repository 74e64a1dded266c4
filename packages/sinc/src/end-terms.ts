import { fornbergWeights } from '@brq/fd/internal';

/** Past this the corrections only grow, anywhere on a grid of useful size. */
export const MAX_TERMS = 16;

/**
 * (1 − 4⁻ᵏ) B₂ₖ 2²ᵏ⁻¹ / k for k = 1, …, terms. These are the tangent numbers over ±4ᵏ, and a recurrence
 * of sums of positive numbers gives those without the cancellation of Bernoulli's.
 */
function correctionFactors(terms: number): number[] {
  const tangent = [1];
  for (let k = 1; k < terms; k++) tangent[k] = k * tangent[k - 1];
  for (let k = 1; k < terms; k++) {
    for (let j = k; j < terms; j++) tangent[j] = (j - k) * tangent[j - 1] + (j - k + 2) * tangent[j];
  }
  return tangent.slice(0, terms).map((value, k) => ((-1) ** k * value) / 4 ** (k + 1));
}

/**
 * The correction at one end as a polynomial in v = step / (x − end): entry p multiplies v^(p + 1).
 * `taylor` holds f⁽ᵐ⁾ stepᵐ / m! at that end; entries that it lacks are zero.
 */
export function endPolynomial(taylor: ArrayLike<number>, terms: number, sign: number): Float64Array {
  const coefficients = new Float64Array(2 * terms);
  correctionFactors(terms).forEach((factor, k) => {
    for (let m = 0; m <= 2 * k + 1; m++) coefficients[2 * k + 1 - m] += sign * factor * (taylor[m] ?? 0);
  });
  return coefficients;
}

/** f⁽ᵐ⁾ stepᵐ / m! at sample `at`, for m < 2 × terms, from the polynomial through `count` samples from `from`. */
export function taylorFromSamples(
  values: Float64Array,
  at: number,
  from: number,
  count: number,
  terms: number,
): number[] {
  const offsets = Array.from({ length: count }, (_, i) => from + i - at);
  let factorial = 1;
  return fornbergWeights(offsets, 0, Math.max(0, 2 * terms - 1)).map((row, m) => {
    if (m === 0) return values[at];
    factorial *= m;
    return row.reduce((sum, weight, i) => sum + weight * (values[from + i] - values[at]), 0) / factorial;
  });
}
