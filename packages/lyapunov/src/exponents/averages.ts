/** A run is cut into this many equal bins of time. */
export const BINS = 257;
const BATCHES = 8;

/**
 * The mean of rates[from, to) under a sin² window. A plain mean errs by O(1/T) on a periodic orbit or a
 * spiral, through where the run happens to start and end. The window removes that.
 */
export function windowedMean(rates: Float64Array, from: number, to: number): number {
  let sum = 0;
  let total = 0;
  for (let i = from; i < to; i++) {
    const weight = Math.sin((Math.PI * (i - from + 0.5)) / (to - from)) ** 2;
    sum += weight * rates[i];
    total += weight;
  }
  return sum / total;
}

/** What the finite time leaves uncertain: two standard errors of batch means, or the drift between the halves. */
export function timeError(rates: Float64Array): number {
  const part = (k: number, parts: number): number =>
    windowedMean(rates, Math.floor((k * rates.length) / parts), Math.floor(((k + 1) * rates.length) / parts));
  const batches = Array.from({ length: BATCHES }, (_, k) => part(k, BATCHES));
  const mean = batches.reduce((sum, batch) => sum + batch) / BATCHES;
  const standardError =
    Math.hypot(...batches.map((batch) => batch - mean)) / Math.sqrt(BATCHES * (BATCHES - 1));
  return Math.max(2 * standardError, Math.abs(part(1, 2) - part(0, 2)));
}

/** Turns the growth of the columns into rates, one between each two bins. */
export class GrowthRecord {
  /** The total of |growth|, which measures how much each column's rate varies. */
  readonly activity: Float64Array;
  private readonly totals: Float64Array;
  /** The mean of the total over each bin. Unlike its value at the edges, it cannot alias an oscillation. */
  private readonly means: Float64Array[];

  constructor(
    count: number,
    private readonly width: number,
  ) {
    this.activity = new Float64Array(count);
    this.totals = new Float64Array(count);
    this.means = Array.from({ length: count }, () => new Float64Array(BINS));
  }

  add(bin: number, duration: number, growth: Float64Array): void {
    for (let j = 0; j < growth.length; j++) {
      this.means[j][bin] += ((this.totals[j] + growth[j] / 2) * duration) / this.width;
      this.totals[j] += growth[j];
      this.activity[j] += Math.abs(growth[j]);
    }
  }

  /** For each column, its rates within the first `bins` bins. */
  rates(bins: number): Float64Array[] {
    return this.means.map((means) =>
      means.subarray(1, bins).map((mean, i) => (mean - means[i]) / this.width),
    );
  }
}
