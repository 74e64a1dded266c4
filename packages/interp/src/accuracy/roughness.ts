import { maxAbs } from '@brq/core/internal';

const HALF_WIDTH = 32;

export interface Roughness {
  readonly error: number;
  /** Whether wider windows gain only slowly, as at a kink or in noise, and not as on resolved data. */
  readonly persists: boolean;
}

/**
 * Estimates the error that comes from what the samples leave unresolved: a kink, a jump, noise, or too
 * few samples a period. Interpolants of every d make nearly the same error there, so comparing them
 * cannot show it.
 *
 * It measures the part of the data that alternates from node to node, by the divided difference over up
 * to 65 nodes around each one, relative to that of ±1. Windows of fewer than `orders.min` + 1 nodes, at the
 * ends, are skipped: they would mistake smooth data for rough. O(n).
 *
 * @param derivative - The order of the derivative whose error is wanted.
 */
export function roughness(
  nodes: Float64Array,
  values: Float64Array,
  orders: { min: number; max: number },
  derivative: number = 0,
): Roughness {
  const n = nodes.length - 1;
  const top = 2 * Math.min(HALF_WIDTH, orders.max >> 1);
  const amplitudes = values.slice();
  // The ratios of neighbouring differences of ±1. The differences themselves would overflow.
  const ratios = new Float64Array(n).fill(1);

  // The error around each node as its widest window shows it, and as one half as wide does.
  const [wide, narrow] = [new Float64Array(n + 1), new Float64Array(n + 1)];

  /** Records the windows of this order around the nodes whose widest window has the order `widest`. */
  const record = (errors: Float64Array, order: number, widest: number): void => {
    if (widest > top || widest < orders.min) return;
    const [first, last] = [widest / 2, n - widest / 2];
    for (let centre = first; centre <= last; centre += widest === top ? 1 : last - first) {
      // The window spreads a defect at one node over about √order of them.
      let error = Math.abs(amplitudes[centre - order / 2]) * Math.sqrt(order / 2);
      for (let k = 0; k < derivative; k++) error *= (2 * Math.PI) / (nodes[centre + 1] - nodes[centre - 1]);
      errors[centre] = error;
    }
  };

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
    if (order % 2 === 1) continue;
    record(wide, order, order);
    record(narrow, order, 2 * order);
    record(narrow, order, 2 * order - 2);
  }

  const worst = maxAbs(wide);
  if (!(worst > 0 && worst < Infinity)) return { error: worst, persists: true };
  const centre = wide.indexOf(worst);
  const gain = maxAbs(narrow.subarray(Math.max(0, centre - 8), centre + 9)) / worst;
  const order = Math.min(top, 2 * centre, 2 * (n - centre));
  return { error: worst * hiddenFactor(gain, order), persists: gain < 2.5 };
}

/**
 * A defect centred in a cell has no alternating part. It only leaks into a window, at about 1 / √order of
 * its size, and by √2 more into one half as wide. That gain marks it: noise gains less, resolved data more.
 */
function hiddenFactor(gain: number, order: number): number {
  const likeness = Math.min(1, (gain / Math.SQRT2) ** 6, (1.7 / gain) ** 6);
  return Math.max(1, likeness * Math.sqrt(order));
}
