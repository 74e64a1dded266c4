import { rationalRows } from './rows.js';

/** The weights on the nodes 0, …, n for a derivative at the node `at`. Divide them by step^order. */
export function rationalStencil(n: number, d: number, at: number, order: number): Float64Array {
  const nodes = new Float64Array(n + 1).map((_, i) => i);
  return rationalRows(nodes, d, order)(at);
}

/** The rational backward difference: weights on the nodes 0, …, n for a derivative at n. */
export function backwardStencil(n: number, d: number, order: number = 1): Float64Array {
  return rationalStencil(n, d, n, order);
}
