import type { BrqWarning } from '@brq/core';
import { type CurvePieces, type CurveSource, lowerBound } from '@brq/core/internal';
import type { Resolution } from '../sampling/resolve.js';
import { differentiateSeries, type Series, seriesAt } from './series.js';

/** A Chebyshev series on each piece, for each component. */
export class ChebyshevCurve implements CurveSource {
  private readonly breaks: Float64Array;
  private readonly errors: Float64Array;
  private readonly degrees: Float64Array;
  /** By the order of the derivative, then by piece × `seriesCount` + component. */
  private readonly series: Series[][];

  constructor(
    { pieces, breaks }: Resolution,
    readonly seriesCount: number,
    private readonly doubts: readonly BrqWarning[],
  ) {
    const components = Array.from({ length: seriesCount }, (_, c) => c);
    const series = pieces.flatMap((piece) => components.map((c) => piece.series(c)));
    this.breaks = breaks;
    this.series = [series];
    this.degrees = Float64Array.from(series, ({ length }) => length - 1);
    this.errors = Float64Array.from(series, (_, place) => {
      const [piece, c] = [pieces[Math.floor(place / seriesCount)], place % seriesCount];
      if (piece.isUnbounded(c)) return Infinity;
      return piece.knownError(c) + 4 * Number.EPSILON * piece.magnitudes[c];
    });
  }

  at(x: number, order: number, out: Float64Array): void {
    const { breaks, seriesCount } = this;
    const last = breaks.length - 1;
    const above = lowerBound(breaks, x, 1, last);
    const k = above < last && breaks[above] === x ? above : above - 1;
    const z = (2 * (x - breaks[k])) / (breaks[k + 1] - breaks[k]) - 1;
    const series = this.series[order] ?? this.derivative(order);
    for (let c = 0; c < seriesCount; c++) out[c] = seriesAt(series[k * seriesCount + c], z);
  }

  /** Markov's inequality: each derivative of a term of degree n is up to n² times as large, on [−1, 1]. */
  errorEstimate(order: number): number {
    return this.errors.reduce((largest, own, place) => {
      const degree = this.degrees[place] + 1;
      let error = own;
      for (let k = 0; k < order; k++) error *= ((degree * degree) / (2 * k + 1)) * this.stretch(place);
      return Math.max(largest, error);
    }, 0);
  }

  warnings(): readonly BrqWarning[] {
    return this.doubts;
  }

  pieces(): CurvePieces {
    return { breaks: this.breaks, degree: this.degrees.reduce((most, degree) => Math.max(most, degree)) };
  }

  private stretch(place: number): number {
    const k = Math.floor(place / this.seriesCount);
    return 2 / (this.breaks[k + 1] - this.breaks[k]);
  }

  private derivative(order: number): Series[] {
    for (let k = this.series.length; k <= order; k++)
      this.series.push(
        this.series[k - 1].map((series, place) => differentiateSeries(series, this.stretch(place))),
      );
    return this.series[order];
  }
}
