import { BrqError } from '@brq/core';

/** A = Q R Qᵀ, row-major. R is upper triangular but for a 2 × 2 block for each pair of complex eigenvalues. */
export interface Schur {
  readonly size: number;
  readonly q: Float64Array;
  readonly r: Float64Array;
}

/** Applies, as a similarity, the rotation of coordinates i and j that takes (a, b) to the first axis. */
function rotate({ size: n, q, r }: Schur, i: number, j: number, a: number, b: number): number {
  const length = Math.hypot(a, b);
  if (b === 0) return a;
  const turn = (m: Float64Array, first: number, second: number, stride: number): void => {
    const c = a / length;
    const s = b / length;
    for (let k = 0; k < n; k++, first += stride, second += stride) {
      const kept = m[first];
      m[first] = c * kept + s * m[second];
      m[second] = c * m[second] - s * kept;
    }
  };
  turn(r, i * n, j * n, 1);
  turn(r, i, j, n);
  turn(q, i, j, n);
  return length;
}

/** Zeroes a column from two below the diagonal to row `last`. */
function clearColumn(schur: Schur, column: number, last: number): void {
  const { size: n, r } = schur;
  for (let i = last; i > column + 1; i--) {
    rotate(schur, i - 1, i, r[(i - 1) * n + column], r[i * n + column]);
    r[i * n + column] = 0;
  }
}

/** Makes the 2 × 2 block at k triangular if its eigenvalues are real. */
function splitBlock(schur: Schur, k: number): void {
  const { size: n, r } = schur;
  const top = k * n + k;
  const half = (r[top] - r[top + n + 1]) / 2;
  const discriminant = half * half + r[top + 1] * r[top + n];
  if (discriminant < 0) return;
  rotate(schur, k, k + 1, half + (half < 0 ? -1 : 1) * Math.sqrt(discriminant), r[top + n]);
  r[top + n] = 0;
}

/** The real Schur form of a row-major matrix of moderate scale, by Francis's double shifts, in O(n³). */
export function realSchur(matrix: Float64Array, n: number): Schur {
  const r = matrix.slice();
  const schur = { size: n, q: r.map((_, k) => (k % (n + 1) === 0 ? 1 : 0)), r };
  const at = (i: number, j: number): number => r[i * n + j];
  for (let column = 0; column < n - 2; column++) clearColumn(schur, column, n - 1);
  for (let high = n - 1, sweeps = 0; high > 0;) {
    let low = high;
    const negligible = (i: number): boolean =>
      Math.abs(at(i, i - 1)) <= Number.EPSILON * (Math.abs(at(i, i)) + Math.abs(at(i - 1, i - 1)));
    while (low > 0 && !negligible(low)) low--;
    if (low > 0) r[low * n + low - 1] = 0;
    if (high - low < 2) {
      if (high > low) splitBlock(schur, low);
      high = low - 1;
      sweeps = 0;
      continue;
    }
    if (++sweeps > 300)
      throw new BrqError('NO_CONVERGENCE', 'the Schur form did not converge; rescale the matrix');
    let trace = at(high - 1, high - 1) + at(high, high);
    let product = at(high - 1, high - 1) * at(high, high) - at(high - 1, high) * at(high, high - 1);
    if (sweeps % 10 === 0) {
      // An unrelated shift breaks a cycle.
      const shift = at(high, high) + Math.abs(at(high, high - 1)) + Math.abs(at(high - 1, high - 2));
      [trace, product] = [2 * shift, shift * shift];
    }
    const below = at(low + 1, low);
    const first = at(low, low) * (at(low, low) - trace) + product + at(low, low + 1) * below;
    const second = below * (at(low, low) + at(low + 1, low + 1) - trace);
    rotate(schur, low, low + 1, first, rotate(schur, low + 1, low + 2, second, below * at(low + 2, low + 1)));
    for (let column = low; column < high - 1; column++)
      clearColumn(schur, column, Math.min(high, column + 3));
  }
  return schur;
}
