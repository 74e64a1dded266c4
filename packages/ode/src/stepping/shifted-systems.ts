import { checkLimit } from '@brq/core/internal';
import { BandLu, Lu } from '@brq/linalg/internal';

/**
 * Solves (shift / h − J) x = b for a few real or complex shifts. A complex system becomes a real one with
 * the two parts interleaved, which keeps a band. The band is read off J itself.
 */
export class ShiftedSystems {
  banded: boolean = false;
  private factors: (Lu | BandLu)[] = [];
  private lower: number = -1;
  private upper: number = -1;
  private readonly pairs: Float64Array;

  constructor(
    private readonly size: number,
    private readonly shifts: readonly (readonly number[])[],
    private readonly maxEntries: number,
  ) {
    this.pairs = new Float64Array(2 * size);
  }

  /** Finds the band of a new Jacobian. */
  prepare(jacobian: Float64Array): void {
    const n = this.size;
    let lower = Math.max(0, this.lower);
    let upper = Math.max(0, this.upper);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < i - lower; j++) if (jacobian[i * n + j] !== 0) lower = i - j;
      for (let j = i + upper + 1; j < n; j++) if (jacobian[i * n + j] !== 0) upper = j - i;
    }
    if (lower === this.lower && upper === this.upper) return;
    const banded = (this.banded = n >= 12 && 4 * (lower + upper) < n);
    this.lower = banded ? lower : n - 1;
    this.upper = banded ? upper : n - 1;
    this.factors = [];
  }

  private allocate(): void {
    const { size: n, banded, lower, upper } = this;
    const entries = 9 * n * (banded ? 2 * lower + upper + 2 : n);
    checkLimit(entries, `entries for the stiff method on ${n} equations`, this.maxEntries, 'maxEntries');
    this.factors = this.shifts.map(([, imaginary]) => {
      const parts = imaginary === 0 ? 1 : 2;
      return banded ? new BandLu(parts * n, parts * lower + 1, parts * upper + 1) : new Lu(parts * n);
    });
  }

  /** False if a system is singular. */
  factor(jacobian: Float64Array, h: number): boolean {
    const { size: n, lower, upper } = this;
    if (this.factors.length === 0) this.allocate();
    for (let k = 0; k < this.factors.length; k++) {
      const lu = this.factors[k];
      const entries = lu.entries.fill(0);
      const parts = lu.size === n ? 1 : 2;
      for (let row = 0; row < lu.size; row++) {
        const part = row % parts;
        const i = (row - part) / parts;
        const start = lu.index(row, 0);
        for (let j = Math.max(0, i - lower); j <= Math.min(n - 1, i + upper); j++) {
          entries[start + parts * j + part] = -jacobian[i * n + j];
        }
        entries[start + row] += this.shifts[k][0] / h;
        if (parts === 2) entries[start + (row ^ 1)] = (part ? this.shifts[k][1] : -this.shifts[k][1]) / h;
      }
      if (!lu.factor()) return false;
    }
    return true;
  }

  /** Solves in place with shift k. The right-hand side is at `start`, its imaginary part after its real one. */
  solve(k: number, x: Float64Array, start: number = 0): void {
    const { size: n, pairs } = this;
    const lu = this.factors[k];
    const parts = lu.size === n ? 1 : 2;
    for (let p = 0; p < parts; p++) for (let i = 0; i < n; i++) pairs[parts * i + p] = x[start + p * n + i];
    lu.solve(pairs);
    for (let p = 0; p < parts; p++) for (let i = 0; i < n; i++) x[start + p * n + i] = pairs[parts * i + p];
  }
}
