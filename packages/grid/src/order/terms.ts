import type { Range, Verdict } from '@brq/interp/internal';
import { PolynomialRule } from '../rules/polynomial.js';
import type { Axis } from '../samples/axis.js';
import type { Samples } from '../samples/read.js';

/** Where in a cell an error is measured: near its largest, but off the middle, where every other term vanishes. */
export const PROBE = 0.42;
/** The cells around the roughest one that join a search. */
const WINDOW = 32;
/** A computed sample is off by about this much of the largest. */
const SAMPLE_ROUNDING = 4 * Number.EPSILON;
/** Roundings of mixed signs add up to about this share of what the weights could make of them. */
const CANCELLATION = 1 / 8;

export interface Terms extends Verdict {
  /** For each cell, the largest term in any row. A search in windows leaves it empty. */
  readonly errors: Float64Array;
  /** The most by which the polynomials multiply the deviation of noise. */
  readonly noiseGain: number;
  /** Where the largest term is. */
  readonly row: number;
  readonly cell: number;
}

export function probingRule(axis: Axis, d: number, isEven: boolean, holds: boolean = false): PolynomialRule {
  return new PolynomialRule(axis, { method: holds ? 'previous' : 'polynomial', d, isEven }, 0);
}

/** The magnitude of a weighted sum in each row. Four rows at a time share the weights, and wait for memory together. */
function applyTaps(
  values: Float64Array,
  starts: Int32Array,
  taps: Float64Array,
  places: Int32Array,
  width: number,
  out: Float64Array,
): void {
  for (let row = 0; row < starts.length; row += 4) {
    const a = starts[row];
    const b = starts[row + 1];
    const c = starts[row + 2];
    const d = starts[row + 3];
    let first = 0;
    let second = 0;
    let third = 0;
    let fourth = 0;
    for (let k = 0; k < width; k++) {
      const tap = taps[k];
      const place = places[k];
      first += tap * values[(a + place) | 0];
      second += tap * values[(b + place) | 0];
      third += tap * values[(c + place) | 0];
      fourth += tap * values[(d + place) | 0];
    }
    out[row] = Math.abs(first);
    out[row + 1] = Math.abs(second);
    out[row + 2] = Math.abs(third);
    out[row + 3] = Math.abs(fourth);
  }
}

/**
 * What two more degrees would add to the polynomials of degree d along an axis. `ranges` count the cells row
 * after row. A stencil with a missing value has no term.
 */
export function measureTerms(
  { values, axes, extent }: Samples,
  axis: Axis,
  d: number,
  isEven: boolean,
  ranges?: readonly Range[],
): Terms {
  const { cells, first, offsets, nodes } = axis;
  const last = axis.line.length - 1;
  const rows = values.length / nodes.length;
  // Through all samples, only a lower degree is left to compare with.
  const [own, other] = [d, d < last ? d + 2 : d - 1].map((degree) => probingRule(axis, degree, isEven));
  const [wide, narrow] = d < last ? [other, own] : [own, other];
  const taps = new Float64Array(wide.widest);
  const places = new Int32Array(wide.widest);
  let [reach, lebesgue, noiseGain, peak, roughest, seen] = [0, 1, 1, 0, 0, 0];

  let sizes = new Float64Array(0);

  const aim = (cell: number): number => {
    own.prepare(first + cell, PROBE, 0, last);
    other.prepare(first + cell, PROBE, 0, last);
    let [total, sum, squares] = [0, 0, 0];
    for (let k = 0, j = wide.start - narrow.start; k < wide.width; k++, j++) {
      total += Math.abs((taps[k] = wide.weights[k] - (j >= 0 && j < narrow.width ? narrow.weights[j] : 0)));
      places[k] = offsets[wide.start + k];
    }
    for (let k = 0; k < own.width; k++) {
      sum += Math.abs(own.weights[k]);
      squares += own.weights[k] * own.weights[k];
    }
    reach = Math.max(reach, total);
    lebesgue = Math.max(lebesgue, sum);
    noiseGain = Math.max(noiseGain, Math.sqrt(squares));
    return wide.width;
  };
  /** The largest term of the aimed cell in the rows that start at these places, the first of which is row `from`. */
  const scan = (cell: number, width: number, starts: Int32Array, from: number): number => {
    if (sizes.length < starts.length) sizes = new Float64Array(starts.length);
    applyTaps(values, starts, taps, places, width, sizes);
    let largest = 0;
    let where = 0;
    let count = 0;
    for (let k = 0; k < starts.length; k++) {
      const size = sizes[k];
      if (size <= largest) count++;
      else if (size > largest) {
        largest = size;
        where = k;
        count++;
      }
    }
    seen += count;
    if (largest > peak) [peak, roughest] = [largest, (from + where) * cells + cell];
    return largest;
  };
  const rowStarts = (from: number, to: number): Int32Array =>
    new Int32Array(Math.ceil((to - from) / 4) * 4).map((_, k) => axis.rowStart(Math.min(to - 1, from + k)));

  const isWhole = !ranges || ranges[0][1] === rows * cells;
  const errors = new Float64Array(isWhole ? cells : 0);
  const starts = rowStarts(0, isWhole ? rows : 0);
  for (let cell = 0; cell < errors.length; cell++) errors[cell] = scan(cell, aim(cell), starts, 0);
  for (const [from, to] of isWhole ? [] : ranges) {
    for (let i = from; i < to; i++) {
      const row = Math.floor(i / cells);
      scan(i % cells, aim(i % cells), rowStarts(row, row + 1), row);
    }
  }
  // In a corner the other axes amplify rounding as much again.
  const floor =
    SAMPLE_ROUNDING *
    Math.max(-extent[0], extent[1]) *
    Math.max(reach, CANCELLATION * lebesgue ** axes.length);
  const from = Math.max(0, roughest - WINDOW / 2);
  return {
    score: seen > 0 && floor < Infinity ? Math.max(peak, floor) : Infinity,
    floor: floor < Infinity ? floor : 0,
    peak: peak > floor ? peak : 0,
    roughest: [from, Math.min(rows * cells, from + WINDOW)],
    errors,
    noiseGain,
    row: Math.floor(roughest / cells),
    cell: roughest % cells,
  };
}
