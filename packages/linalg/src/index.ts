export { Matrix } from 'ml-matrix';
export { lu, type LuFactorization, multiply, qr } from './operations.js';
export type { MatrixInput } from './read-matrix.js';
export { type BandMatrix, solveBanded } from './solve-banded.js';
export { type NonlinearOptions, solveNonlinear } from './solve-nonlinear.js';
export { eigenvalues, svd } from './spectra.js';
