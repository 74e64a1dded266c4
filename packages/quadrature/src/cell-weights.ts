import { firstFormDenominator, floaterHormannWeights } from '@brq/interp/internal';
import { cached } from './cache.js';
import { unitGauss } from './jacobi.js';

/** Gauss points in each cell. One long rule over the whole range would not resolve the basis. */
export const CELL_POINTS = 16;

/** The nodes 0, …, n. */
export const unitGrid = (n: number): Float64Array => new Float64Array(n + 1).map((_, i) => i);

/**
 * A function that adds to `row[j]` the integral over one cell of the Floater–Hormann basis function j, in
 * O(n). It uses the first barycentric form, whose denominator keeps its digits at large d.
 */
export function basisIntegrator(nodes: Float64Array, d: number): (cell: number, row: Float64Array) => void {
  const { values, exponent } = floaterHormannWeights(nodes, d);
  const gauss = unitGauss(CELL_POINTS);
  const shifted = new Float64Array(nodes.length);
  return (cell, row) => {
    // Measured from the cell, the Gauss points keep all their digits.
    for (let j = 0; j < nodes.length; j++) shifted[j] = nodes[j] - nodes[cell];
    const width = shifted[cell + 1];
    for (let g = 0; g < CELL_POINTS; g++) {
      const t = width * gauss.nodes[g];
      const denominator = firstFormDenominator(shifted, d, t);
      const factor = (gauss.weights[g] * 2 ** (exponent - denominator.exponent)) / denominator.sum;
      for (let j = 0; j < nodes.length; j++) row[j] += factor * values[j] * (width / (t - shifted[j]));
    }
  };
}

/** The weights of direct rational quadrature over the cells from ≤ k < to, in O(n²). */
export function directWeights(
  nodes: Float64Array,
  d: number,
  from: number = 0,
  to: number = nodes.length - 1,
): Float64Array {
  const addCell = basisIntegrator(nodes, d);
  const weights = new Float64Array(nodes.length);
  for (let cell = from; cell < to; cell++) addCell(cell, weights);
  return weights;
}

/**
 * `C[k][j]`, the integral over [k, k + 1] of basis function j on the nodes 0, …, n: n rows of n + 1
 * entries, for 0 ≤ d ≤ n. It is shared: never change it.
 */
export function cellMatrix(n: number, d: number): readonly Float64Array[] {
  return cached(`cells ${n} ${d}`, n * (n + 1), () => cellRows(unitGrid(n), d));
}

/** The cell matrix of any increasing nodes. */
export function cellRows(nodes: Float64Array, d: number): Float64Array[] {
  const addCell = basisIntegrator(nodes, d);
  const rows = Array.from({ length: nodes.length - 1 }, () => new Float64Array(nodes.length));
  rows.forEach((row, cell) => addCell(cell, row));
  return rows;
}

/** Row m, for m = 0, …, n, integrates over [0, m] on the nodes 0, …, n. It is shared: never change it. */
export function runningMatrix(n: number, d: number): readonly Float64Array[] {
  return cached(`running ${n} ${d}`, (n + 1) ** 2, () => {
    const rows: Float64Array[] = [new Float64Array(n + 1)];
    cellMatrix(n, d).forEach((cell, k) => rows.push(cell.map((entry, j) => rows[k][j] + entry)));
    return rows;
  });
}

/** The weights over [0, n] on the nodes 0, …, n. They are shared: never change them. */
export function blockWeights(n: number, d: number): Float64Array {
  return cached(`block ${n} ${d}`, n + 1, () => {
    const weights = directWeights(unitGrid(n), d);
    return weights.map((weight, j) => (weight + weights[n - j]) / 2);
  });
}

/** Where the blocks of the composite rule meet. Each has `blockSize` cells, and the last takes the rest too. */
export function blockEdges(cells: number, blockSize: number): number[] {
  const blocks = Math.max(1, Math.floor(cells / blockSize));
  return Array.from({ length: blocks + 1 }, (_, k) => (k === blocks ? cells : k * blockSize));
}

/** The composite weights on the nodes 0, …, cells, for d ≤ blockSize ≤ cells, in `out` if it is given. */
export function compositeWeights(
  cells: number,
  blockSize: number,
  d: number,
  out: Float64Array = new Float64Array(cells + 1),
): Float64Array {
  const full = blockWeights(blockSize, d);
  out.fill(0, 0, cells + 1);
  for (let start = 0; start < cells;) {
    const block = cells - start < 2 * blockSize ? blockWeights(cells - start, d) : full;
    for (let j = 0; j < block.length; j++) out[start + j] += block[j];
    start += block.length - 1;
  }
  return out;
}
