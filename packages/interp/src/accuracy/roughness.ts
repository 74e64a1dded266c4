const HALF_WIDTH = 32;

/**
 * Estimates the error that comes from what the samples leave unresolved: a kink, a jump, noise, or too
 * few samples a period. Interpolants of every d make nearly the same error there, so comparing them
 * cannot show it.
 *
 * It measures the part of the data that alternates from node to node, by the divided difference over up
 * to 65 nodes around each one, relative to that of ±1. Windows of fewer than `minOrder` + 1 nodes, at the
 * ends, are skipped: they would mistake smooth data for rough. O(n).
 *
 * @param derivative - The order of the derivative whose error is wanted.
 */
export function roughness(
  nodes: Float64Array,
  values: Float64Array,
  minOrder: number,
  derivative: number = 0,
): number {
  const n = nodes.length - 1;
  const top = 2 * Math.min(HALF_WIDTH, n >> 1);
  const amplitudes = values.slice();
  // The ratios of neighbouring differences of ±1. The differences themselves would overflow.
  const ratios = new Float64Array(n).fill(1);
  let worst = 0;

  for (let order = 1; order <= top; order++) {
    const last = n - order;
    for (let i = 0; i <= last; i++) {
      const share = 1 / (1 + ratios[i]);
      amplitudes[i] = share * (ratios[i] * amplitudes[i + 1] - amplitudes[i]);
      if (i === last) break;
      const widths = (nodes[i + order] - nodes[i]) / (nodes[i + order + 1] - nodes[i + 1]);
      const ratio = ratios[i] * share * (1 + ratios[i + 1]) * widths;
      ratios[i] = ratio > 1e100 ? 1e100 : ratio < 1e-100 ? 1e-100 : ratio;
    }
    if (order % 2 === 1 || order < minOrder) continue;
    // Below the top order only the first and the last window are as wide as their centre allows.
    for (let i = 0; i <= last; i += order === top ? 1 : Math.max(1, last)) {
      const centre = i + order / 2;
      // The window spreads a defect at one node over about √order of them.
      let error = Math.abs(amplitudes[i]) * Math.sqrt(order / 2);
      for (let k = 0; k < derivative; k++) error *= (2 * Math.PI) / (nodes[centre + 1] - nodes[centre - 1]);
      if (error > worst) worst = error;
    }
  }
  return worst;
}
