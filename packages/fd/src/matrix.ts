import { BrqError } from '@brq/core';
import {
  checkInteger,
  checkLimit,
  checkNumber,
  checkOptions,
  MAX_ENTRIES,
  maxAbs,
  restoreOrder,
} from '@brq/core/internal';
import { basisRow, evenToRounding, floaterHormannWeights, viewNodes } from '@brq/interp/internal';
import type { Matrix } from '@brq/linalg';
import { matrixFromRows } from '@brq/linalg/internal';
import { settleDifferences } from './driver.js';
import { fornbergWeights } from './fornberg.js';
import { type DifferenceOptions, OPTION_NAMES, readOrder, readRequest } from './plan.js';
import { rationalRows, rowsOf } from './rows.js';

/** The options of {@link differentiationMatrix}. The methods whose weights depend on the values do not apply. */
export interface MatrixOptions extends Omit<DifferenceOptions, 'd'> {
  /** By default order + 3, which is accurate to fourth order, or as much as the nodes allow. */
  readonly d?: number;
  /** The limit on the matrix's entries. By default 50 million. */
  readonly maxEntries?: number;
}

/**
 * The dense matrix that maps samples at x to the derivative there, as `differentiate` does with the same
 * `d` and `method`. Rows and columns come in the order of x.
 *
 * @throws {@link BrqError} `LIMIT_EXCEEDED`, at once, past `maxEntries`.
 * @example
 * differentiationMatrix([0, 1, 2]).getRow(0); // -1.5, 2, -0.5
 */
export function differentiationMatrix(x: ArrayLike<number>, options: MatrixOptions = {}): Matrix {
  checkOptions(options, [...OPTION_NAMES, 'maxEntries'], 'differentiationMatrix');
  const order = readOrder(options);
  const samples = viewNodes(x, order + 1, `a derivative of order ${order}`);
  const count = samples.nodes.length;
  const { maxEntries = MAX_ENTRIES, d = Math.min(order + 3, options.blockSize ?? count - 1, count - 1) } =
    options;
  checkLimit(count ** 2, `entries for a ${count} × ${count} matrix`, maxEntries, 'maxEntries');
  const request = readRequest({ ...options, d }, samples);
  const even = request.method === 'extended' || evenToRounding(samples);
  const grid = even ? samples : { nodes: samples.nodes, deviation: 0 };
  const rowAt = rowsOf(settleDifferences(request, request.plan(order + 3), grid).plan, grid);

  const { order: given } = samples;
  const ranks = restoreOrder(
    samples.nodes.map((_, i) => i),
    given,
  );
  const fillRow = (i: number, row: Float64Array): void => {
    const { start, weights } = rowAt(ranks[i]);
    checkWeights(weights).forEach((weight, j) => (row[given ? given[start + j] : start + j] = weight));
  };
  return matrixFromRows(count, count, fillRow, maxEntries);
}

/** The options of {@link stencil}. */
export interface StencilOptions {
  /** Which derivative, from 1 to 32. By default the first. */
  readonly order?: number;
  /** The blending degree of a rational stencil. Without it the stencil is the classical polynomial one. */
  readonly d?: number;
  /** The limit on count² for a polynomial stencil, or for one between the nodes. By default 50 million. */
  readonly maxEntries?: number;
}

/**
 * The weights of the samples at x, in that order, for a derivative at the point `at`. A rational stencil
 * between the nodes interpolates those at the nodes.
 *
 * @example
 * stencil([-1, 0, 1], 0, { order: 2 }); // central: 1, -2, 1
 * stencil([0, 1, 2, 3, 4, 5, 6], 0, { d: 4 }); // rational, one-sided
 */
export function stencil(x: ArrayLike<number>, at: number, options: StencilOptions = {}): Float64Array {
  checkOptions(options, ['order', 'd', 'maxEntries'], 'stencil');
  const order = readOrder(options);
  const { nodes, order: given } = viewNodes(x, order + 1, `a derivative of order ${order}`);
  const n = nodes.length - 1;
  const { d = n, maxEntries = MAX_ENTRIES } = options;
  checkInteger(d, `d, for a derivative of order ${order},`, order, n, 'INVALID_DEGREE');
  const index = nodes.indexOf(checkNumber(at, 'at'));
  checkLimit((n + 1) * (index < 0 ? n + 1 : d + 1), 'intermediate weights', maxEntries, 'maxEntries');

  let weights: Float64Array;
  if (d >= n - 1) weights = fornbergWeights(nodes, at, order)[order];
  else if (index >= 0) weights = rationalRows(nodes, d, order)(index);
  else {
    const rowAt = rationalRows(nodes, d, order);
    const basis = basisRow(nodes, floaterHormannWeights(nodes, d).values, at, new Float64Array(n + 1));
    weights = new Float64Array(n + 1);
    basis.forEach((share, i) => rowAt(i).forEach((entry, j) => (weights[j] += share * entry)));
  }
  return restoreOrder(checkWeights(weights), given);
}

function checkWeights(weights: Float64Array): Float64Array {
  if (maxAbs(weights) < Infinity) return weights;
  throw new BrqError('OVERFLOW', 'the weights are too large for a double; rescale x, or lower d');
}
