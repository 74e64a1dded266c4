import { differentiationRow, integerWeights } from '@brq/interp/internal';
import { fornbergWeights } from './fornberg.js';

/** The weights on the nodes 0, …, n for a derivative at the node `at`. Divide them by step^order. */
export function rationalStencil(n: number, d: number, at: number, order: number): Float64Array {
  const nodes = new Float64Array(n + 1).map((_, i) => i);
  // These interpolants are the polynomial, on which the barycentric recurrence loses digits.
  if (d >= n - 1) return fornbergWeights(nodes, at, order)[order];
  return differentiationRow(nodes, integerWeights(n, d), at, order);
}

/** The rational backward difference: weights on the nodes 0, …, n for a derivative at n. */
export function backwardStencil(n: number, d: number, order: number = 1): Float64Array {
  return rationalStencil(n, d, n, order);
}
