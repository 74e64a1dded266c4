// The AAA algorithm of Nakatsukasa, Sète and Trefethen, "The AAA algorithm for rational approximation". Each
// step interpolates the sample that is missed most, and chooses the barycentric weights by least squares.
import { maxAbs } from '@brq/core/internal';
import { subtractColumns, UpdatedQr } from './updated-qr.js';

/** Samples with sorted nodes in a range of about 1, and series of a size of about 1. */
export interface ScaledSamples {
  readonly nodes: Float64Array;
  readonly series: readonly Float64Array[];
}

/** A rational function in barycentric form, on some of the samples. */
export interface Fit {
  /** The indices of the samples at which it has its terms. */
  readonly support: readonly number[];
  readonly weights: Float64Array;
  /** For each series, how far it passes from the samples of its support, if it does not interpolate them. */
  readonly shifts?: readonly Float64Array[];
  /** The largest miss of a sample, and that sample. */
  readonly error: number;
  readonly worst: number;
  /** The cells, by their first node, in which the denominator changes sign. */
  readonly poleCells: readonly number[];
}

export type Terms = Pick<Fit, 'support' | 'weights' | 'shifts'>;

/** 1 / (x − z) at the nodes, and 0 at the node z itself. */
export function cauchyColumn(nodes: Float64Array, index: number): Float64Array {
  const column = new Float64Array(nodes.length);
  for (let i = 0, z = nodes[index]; i < nodes.length; i++) column[i] = 1 / (nodes[i] - z);
  column[index] = 0;
  return column;
}

/** The least-squares problem for the weights, as its support grows. */
export class Loewner {
  readonly support: number[] = [];
  private readonly rows: number;
  private readonly qr: UpdatedQr;
  private readonly cauchy: Float64Array[] = [];

  /** @param sumsToZero - Adds the condition that the weights sum to 0, which takes a degree off the denominator. */
  constructor(
    private readonly samples: ScaledSamples,
    maxTerms: number,
    sumsToZero: boolean = false,
  ) {
    this.rows = samples.nodes.length * samples.series.length + (sumsToZero ? 1 : 0);
    this.qr = new UpdatedQr(this.rows, maxTerms);
  }

  add(index: number): void {
    const { nodes, series } = this.samples;
    const count = nodes.length;
    const cauchy = cauchyColumn(nodes, index);
    this.cauchy.push(cauchy);
    this.support.push(index);
    const column = new Float64Array(this.rows).fill(1, count * series.length);
    for (let s = 0; s < series.length; s++) {
      const values = series[s];
      this.qr.clearRow(s * count + index);
      for (let i = 0, own = values[index]; i < count; i++)
        column[s * count + i] = (values[i] - own) * cauchy[i];
      for (const i of this.support) column[s * count + i] = 0;
    }
    this.qr.addColumn(column);
  }

  fit(): Fit {
    return assess(this.samples, this.cauchy, {
      support: [...this.support],
      weights: this.qr.leastCombination(),
    });
  }
}

/** Works out how a rational function meets the samples. `cauchy` has the column of each support point. */
export function assess({ nodes, series }: ScaledSamples, cauchy: readonly Float64Array[], terms: Terms): Fit {
  const { support, weights, shifts } = terms;
  const count = nodes.length;
  const denominator = new Float64Array(count);
  subtractColumns(denominator, cauchy, weights);
  const places = new Int32Array(count).fill(-1);
  support.forEach((index, j) => (places[index] = j));
  const numerator = new Float64Array(count);
  let error = 0;
  let worst = places.indexOf(-1);
  for (const [s, values] of series.entries()) {
    if (shifts) error = Math.max(error, maxAbs(shifts[s]));
    subtractColumns(
      numerator.fill(0),
      cauchy,
      weights.map((weight, j) => weight * (values[support[j]] + (shifts?.[s][j] ?? 0))),
    );
    for (let i = 0; i < count; i++) {
      const miss = Math.abs(numerator[i] / denominator[i] - values[i]);
      if (miss <= error || places[i] >= 0) continue;
      error = Number.isNaN(miss) ? Infinity : miss;
      worst = i;
    }
  }
  // The denominator times Π (x − z) is a polynomial, whose sign shows the poles.
  const poleCells: number[] = [];
  let isFlipped = false;
  let wasPositive = false;
  for (let i = 0; i < count; i++) {
    if (places[i] >= 0) isFlipped = !isFlipped;
    const isPositive = (places[i] >= 0 ? weights[places[i]] > 0 : denominator[i] < 0) !== isFlipped;
    if (i > 0 && isPositive !== wasPositive) poleCells.push(i - 1);
    wasPositive = isPositive;
  }
  return { ...terms, error, worst, poleCells };
}

/** The best fit on the given support. */
export function fitOn(samples: ScaledSamples, support: readonly number[], sumsToZero: boolean = false): Fit {
  const loewner = new Loewner(samples, support.length, sumsToZero);
  for (const index of support) loewner.add(index);
  return loewner.fit();
}
