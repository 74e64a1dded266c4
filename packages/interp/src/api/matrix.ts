import { admitPoints, checkFlag, checkOptions, readNodes } from '@brq/core/internal';
import type { Matrix } from '@brq/linalg';
import { matrixFromRows } from '@brq/linalg/internal';
import { checkResult, nearestNode } from '../evaluate/barycentric.js';
import { wellConditionedPolynomial } from '../weights/chebyshev.js';
import { checkDegree, readWeights } from '../rational/model.js';
import { scaled, spanExponent } from '../samples/scaling.js';
import { floaterHormannWeights } from '../weights/floater-hormann.js';

/** The options of {@link interpolationMatrix}. */
export interface InterpolationMatrixOptions {
  /** The blending degree. With no data to choose it, the default is 3, or the polynomial on Chebyshev nodes. */
  readonly d?: number;
  /** Your own barycentric weights, in place of `d`. */
  readonly weights?: ArrayLike<number>;
  /** Allows points outside the range of x. */
  readonly extrapolate?: boolean;
  /** The limit on points × nodes. Default 50 million. */
  readonly maxEntries?: number;
  /** The limit on nodes × d. Default 1e9. */
  readonly maxWork?: number;
}

/**
 * The matrix that maps samples at the nodes `x` to their interpolant's values at `points`: a row for
 * each point, and a column for each node, both in the order given.
 *
 * @example
 * interpolationMatrix([0, 1], [0.25]).to2DArray(); // [[0.75, 0.25]]
 */
export function interpolationMatrix(
  x: ArrayLike<number>,
  points: ArrayLike<number>,
  options: InterpolationMatrixOptions = {},
): Matrix {
  checkOptions(options, ['d', 'weights', 'extrapolate', 'maxEntries', 'maxWork'], 'interpolationMatrix');
  const { nodes, order } = readNodes(x);
  const n = nodes.length - 1;
  const extrapolate = checkFlag(options.extrapolate, 'extrapolate');
  const targets = admitPoints(points, { range: [nodes[0], nodes[n]], extrapolate });
  const { values: weights } =
    options.weights !== undefined
      ? readWeights(options, { nodes, order })
      : ((options.d === undefined ? wellConditionedPolynomial(nodes) : undefined) ??
        floaterHormannWeights(nodes, checkDegree(options.d ?? Math.min(3, n), n + 1, 0, options.maxWork)));

  const exponent = spanExponent(nodes);
  const unitNodes = scaled(nodes, exponent);
  const basis = new Float64Array(n + 1);
  const fillRow = (i: number, row: Float64Array): void => {
    basisRow(unitNodes, weights, targets[i] * 2 ** exponent, basis);
    for (let j = 0; j <= n; j++) row[order ? order[j] : j] = checkResult(basis[j], targets[i]);
  };
  return matrixFromRows(targets.length, n + 1, fillRow, options.maxEntries);
}

/** Writes the value at `x` of each node's basis function to `row`. */
export function basisRow(
  nodes: Float64Array,
  weights: Float64Array,
  x: number,
  row: Float64Array,
): Float64Array {
  const nearest = nearestNode(nodes, x);
  const offset = x - nodes[nearest];
  let sum = 0;
  for (let j = 0; j < nodes.length; j++)
    sum += row[j] = j === nearest ? weights[j] : weights[j] * (offset / (x - nodes[j]));
  for (let j = 0; j < nodes.length; j++) row[j] = row[j] / sum + 0;
  return row;
}
