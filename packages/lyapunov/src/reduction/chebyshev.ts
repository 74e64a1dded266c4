/** Chebyshev series on the past, with age 0 at the argument 1 and the age `span` at −1. */

/** The matrix that takes `length` coefficients to the values at `ages`, row by row. */
export function samplingMatrix(ages: ArrayLike<number>, span: number, length: number): Float64Array {
  const matrix = new Float64Array(ages.length * length);
  for (let q = 0; q < ages.length; q++) {
    const angle = ages[q] === 0 ? 0 : 2 * Math.asin(Math.sqrt(ages[q] / span));
    for (let k = 0; k < length; k++) matrix[q * length + k] = Math.cos(k * angle);
  }
  return matrix;
}

/** The series that is 1 at age 0, and 0 at the other Chebyshev nodes of its degree. */
export function cardinalSeries(degree: number): Float64Array {
  if (degree === 0) return Float64Array.of(1);
  return Float64Array.from({ length: degree + 1 }, (_, k) => (k % degree === 0 ? 0.5 : 1) / degree);
}

/** The series through values at the Chebyshev nodes, youngest first. */
export function seriesThrough(values: Float64Array): Float64Array {
  const degree = values.length - 1;
  const weights = cardinalSeries(degree);
  // Taking out the first value keeps a constant exact, so that an equilibrium stays one.
  const series = weights.map((weight, k) => {
    let sum = 0;
    for (let j = 1; j <= degree; j++)
      sum += weights[j] * (values[j] - values[0]) * Math.cos((Math.PI * j * k) / degree);
    return 2 * degree * weight * sum;
  });
  series[0] += values[0];
  return series;
}

/** Writes `rate` times the derivative of the series in [start, end) to the same place. Gives, at age 0, that derivative if `wantsSlope`, and else the series. */
export function differentiatePast(
  series: Float64Array,
  start: number,
  end: number,
  rate: number,
  out: Float64Array,
  wantsSlope: boolean = true,
): number {
  let current = 0;
  let above = 0;
  let slope = 0;
  let value = series[start];
  let factor = 2 * rate * (end - 1 - start);
  for (let i = end - 1; i > start; i--, factor -= 2 * rate) {
    const coefficient = series[i];
    value += coefficient;
    slope += out[i] = current;
    const below = above + factor * coefficient;
    above = current;
    current = below;
  }
  out[start] = current / 2;
  return wantsSlope ? slope + current / 2 : value;
}
