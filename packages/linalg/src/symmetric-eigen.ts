import { maxAbs } from '@brq/core/internal';
import { EigenvalueDecomposition } from 'ml-matrix';
import { matrixFromFlat } from './dense.js';
import { unitScale } from './read-matrix.js';

/** The increasing eigenvalues of a finite symmetric matrix, and its orthonormal eigenvectors as columns. */
export function symmetricEigen(
  entries: Float64Array,
  n: number,
): { values: Float64Array; vectors: Float64Array } {
  const scale = unitScale(maxAbs(entries) || 1);
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
    matrixFromFlat(entries, n, n).mul(scale),
    {
      assumeSymmetric: true,
    },
  );
  return {
    values: Float64Array.from(realEigenvalues, (value) => value / scale),
    vectors: Float64Array.from(eigenvectorMatrix.to1DArray()),
  };
}
