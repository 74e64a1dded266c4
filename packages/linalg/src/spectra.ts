import { maxAbs } from '@brq/core/internal';
import { EigenvalueDecomposition, type Matrix, SingularValueDecomposition } from 'ml-matrix';
import { matrixFromFlat } from './dense.js';
import { type MatrixInput, readMatrix, readSquare, unitScale } from './read-matrix.js';

/** Evens out rows and columns by a diagonal similarity, which keeps the eigenvalues and shrinks their errors. */
function balance(a: Float64Array, n: number): void {
  for (let round = 0, changed = true; changed && round < 100; round++) {
    changed = false;
    for (let i = 0; i < n; i++) {
      let row = 0;
      let column = 0;
      for (let j = 0; j < n; j++) {
        if (j === i) continue;
        row += Math.abs(a[i * n + j]);
        column += Math.abs(a[j * n + i]);
      }
      const factor = row && column ? unitScale(Math.sqrt(column) / Math.sqrt(row)) : 1;
      if (!(column * factor + row / factor < 0.9 * (column + row))) continue;
      changed = true;
      for (let j = 0; j < n; j++) {
        if (j === i) continue;
        a[i * n + j] /= factor;
        a[j * n + i] *= factor;
      }
    }
  }
}

/** The eigenvalues of a square matrix, by decreasing real part. */
export function eigenvalues(matrix: MatrixInput): { real: Float64Array; imaginary: Float64Array } {
  const { rows: n, entries } = readSquare(matrix, 'matrix');
  balance(entries, n);
  const size = maxAbs(entries);
  if (size === 0) return { real: new Float64Array(n), imaginary: new Float64Array(n) };
  // ml-matrix squares entries, and loops for ever once one overflows.
  const scale = unitScale(size);
  const { realEigenvalues: re, imaginaryEigenvalues: im } = new EigenvalueDecomposition(
    matrixFromFlat(entries, n, n).mul(scale),
  );
  const order = re.map((_, i) => i).sort((i, j) => re[j] - re[i] || im[j] - im[i]);
  return {
    real: Float64Array.from(order, (i) => re[i] / scale),
    imaginary: Float64Array.from(order, (i) => im[i] / scale),
  };
}

/** The thin singular value decomposition A = u · diag(values) · vᵀ of any shape, largest value first. */
export function svd(matrix: MatrixInput): { u: Matrix; values: Float64Array; v: Matrix } {
  const { rows, columns, entries } = readMatrix(matrix, 'matrix');
  const scale = unitScale(maxAbs(entries));
  const scaled = matrixFromFlat(entries, rows, columns).mul(scale);
  const wide = rows < columns;
  const {
    leftSingularVectors: left,
    rightSingularVectors: right,
    diagonal,
  } = new SingularValueDecomposition(wide ? scaled.transpose() : scaled);
  const values = Float64Array.from(diagonal, (value) => value / scale);
  return wide ? { u: right, values, v: left } : { u: left, values, v: right };
}
