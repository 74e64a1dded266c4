import { checkInteger, checkLimit, checkOptions, MAX_ENTRIES } from '@brq/core/internal';
import { checkOrder } from '../problem/order.js';

/** The options of {@link grunwaldWeights} and {@link wsgdWeights}. */
export interface WeightOptions {
  /** The most weights to make. Default 50 million. */
  readonly maxEntries?: number;
}

/**
 * The first `count` Grünwald–Letnikov weights g, the coefficients of (1 − z)^order, for an order in (0, 1].
 * With step τ, τ^−order Σ g[k] f(t − kτ) is the Riemann–Liouville derivative to first order.
 *
 * @example
 * grunwaldWeights(0.5, 3); // Float64Array [1, -0.5, -0.125]
 */
export function grunwaldWeights(order: number, count: number, options: WeightOptions = {}): Float64Array {
  checkOrder(order, 'order', 1);
  checkOptions(options, ['maxEntries'], 'the weights');
  checkLimit(checkInteger(count, 'count', 1), 'weights', options.maxEntries ?? MAX_ENTRIES, 'maxEntries');
  const weights = new Float64Array(count).fill(1);
  for (let k = 1; k < count; k++) weights[k] = ((k - 1 - order) / k) * weights[k - 1] + 0;
  return weights;
}

/**
 * The weighted and shifted Grünwald (WSGD) weights. They are used as `grunwaldWeights` are, and are of
 * second order for a function that starts with zero value and slope.
 *
 * @example
 * wsgdWeights(0.5, 3); // Float64Array [1.25, -0.875, -0.03125]
 */
export function wsgdWeights(order: number, count: number, options: WeightOptions = {}): Float64Array {
  const plain = grunwaldWeights(order, count, options);
  return plain.map((weight, k) => (1 + order / 2) * weight - (order / 2) * (plain[k - 1] ?? 0));
}
