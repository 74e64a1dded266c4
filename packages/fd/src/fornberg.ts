/**
 * The weights of the polynomial through `nodes` for its derivatives 0 to `order` at `at`, a row each, by
 * Fornberg's recurrence ("Generation of finite difference formulas on arbitrarily spaced grids").
 * Nodes must be distinct, in any order. Cost: O(order · count²).
 */
export function fornbergWeights(nodes: ArrayLike<number>, at: number, order: number): Float64Array[] {
  const rows = Array.from({ length: order + 1 }, () => new Float64Array(nodes.length));
  rows[0][0] = 1;
  for (let i = 1; i < nodes.length; i++) {
    // A product of ratios, since the node polynomials themselves overflow on long stencils.
    let ratio = 1 / (nodes[i] - nodes[i - 1]);
    for (let j = 0; j < i - 1; j++) ratio *= (nodes[i - 1] - nodes[j]) / (nodes[i] - nodes[j]);
    for (let k = Math.min(i, order); k >= 0; k--) {
      const row = rows[k];
      const lower = rows[Math.max(k - 1, 0)];
      row[i] = ratio * (k * lower[i - 1] - (nodes[i - 1] - at) * row[i - 1]);
      for (let j = 0; j < i; j++) row[j] = ((nodes[i] - at) * row[j] - k * lower[j]) / (nodes[i] - nodes[j]);
    }
  }
  return rows;
}
