// The kernel of a first-kind equation as a matrix, in units that balance its rows and columns.
import { BrqError } from '@brq/core';
import { maxAbs } from '@brq/core/internal';
import { Lu } from '@brq/linalg/internal';
import type { MatrixFunction } from './matrix-function.js';

/** The places between the start and t at which the sizes of the entries are read. */
const SHARES = [0, 0.4, 0.9, 1];
/** Each sweep of the balancing gains a constant factor, and only the orders of magnitude matter. */
const SWEEPS = 20;

/** Of the entries that are not zero, or 1 if all are. */
function geometricMean(sizes: Float64Array): number {
  const kept = sizes.filter((size) => size > 0);
  return Math.exp(kept.reduce((sum, size) => sum + Math.log(size), 0) / (kept.length || 1));
}

/** What the inverse of the matrix at one point does. */
export interface Inversion {
  /** The most by which it magnifies an error of the forcing, in the user's units and in balanced ones. */
  readonly gain: number;
  readonly balancedGain: number;
  /** That of the determinant, or 0 if it is singular. */
  readonly sign: number;
}

export class KernelMatrix {
  /** The largest sum of magnitudes in each row. */
  readonly rowSums: Float64Array;
  /** The size of each unknown at which it matters as much as the others. The largest is 1. */
  readonly units: Float64Array;
  /** The largest term of each equation in those units, as a power of two, by which to divide it without rounding. */
  readonly rowSizes: Float64Array;
  private readonly entries: Float64Array;
  private readonly lu: Lu;

  constructor(
    readonly at: MatrixFunction,
    private readonly size: number,
    offsets: Float64Array,
  ) {
    const entries = (this.entries = new Float64Array(size * size));
    const peaks = entries.slice();
    for (const share of SHARES) {
      for (const u of offsets) {
        at(u, share * u, entries);
        entries.forEach((entry, k) => (peaks[k] = Math.max(peaks[k], Math.abs(entry))));
      }
    }
    const each = (f: (i: number) => number): Float64Array => new Float64Array(size).map((_, i) => f(i));
    const [rows, guess] = [0, 1].map(() => new Float64Array(size).fill(1));
    // Geometric means find the units whatever zeros the matrix has, and the largest entries then settle them.
    for (let sweep = 0; sweep < SWEEPS && size > 1; sweep++) {
      rows.set(each((i) => geometricMean(each((j) => peaks[i * size + j] / guess[j]))));
      guess.set(each((j) => geometricMean(each((i) => peaks[i * size + j] / rows[i]))));
    }
    const largest = each((i) => maxAbs(each((j) => peaks[i * size + j] / guess[j])));
    const columns = each((j) => maxAbs(each((i) => peaks[i * size + j] / largest[i] || 0)));
    if (largest.includes(0) || columns.includes(0)) {
      const place =
        size === 1
          ? 'the kernel'
          : largest.includes(0)
            ? `row ${largest.indexOf(0)} of the kernel`
            : `column ${columns.indexOf(0)} of the kernel`;
      throw new BrqError(
        'SINGULAR_KERNEL',
        `${place} is zero, so the equation does not determine y; check the kernel`,
      );
    }
    const least = Math.min(...columns);
    this.units = columns.map((column) => least / column);
    this.rowSums = each((i) => each((j) => peaks[i * size + j]).reduce((sum, peak) => sum + peak));
    this.rowSizes = each(
      (i) => 2 ** Math.round(Math.log2(maxAbs(each((j) => peaks[i * size + j] * this.units[j])))),
    );
    this.lu = new Lu(size);
  }

  invertAt(u: number, v: number): Inversion {
    const { size, entries, units, rowSizes, lu } = this;
    this.at(u, v, entries);
    if (!lu.factor(entries.map((entry, k) => (entry * units[k % size]) / rowSizes[Math.floor(k / size)])))
      return { gain: Infinity, balancedGain: Infinity, sign: 0 };
    const [gains, balanced, column] = [0, 1, 2].map(() => new Float64Array(size));
    for (let j = 0; j < size; j++) {
      column.fill(0)[j] = 1;
      lu.solve(column);
      column.forEach((entry, i) => {
        balanced[i] += Math.abs(entry);
        gains[i] += (Math.abs(entry) * units[i]) / rowSizes[j];
      });
    }
    return { gain: maxAbs(gains), balancedGain: maxAbs(balanced), sign: lu.determinantSign() };
  }
}
