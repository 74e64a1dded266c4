import { HEAP_START } from '@brq/core/internal';
import { fornbergWeights } from '../fornberg.js';
import { type BlockError, FEWEST_NODES, workspace } from './kernels.js';
import { reachOf } from './nodes.js';

/** A block this long and its result stay in the first-level cache. */
export const FILTER_BLOCK = 1536;

/** Two filters on y[i + m] − y[i − m] for an odd order, or on y[i + m] − 2 y[i] + y[i − m] for an even one. */
export interface CentredFilter {
  readonly order: number;
  readonly reach: number;
  /** For each m up to `reach`: the derivative's weight, and what one more sample on each side would add to it, for a step of 1. */
  readonly taps: Float64Array;
  readonly scale: number;
}

/** The taps for a step of 1. A search asks for a dozen of them, and there are fewer than a thousand. */
const unitTaps = /* @__PURE__ */ new Map<number, Float64Array>();

export function centredFilter(step: number, d: number, order: number): CentredFilter {
  const reach = reachOf(d) + 1;
  const scale = order === 1 ? 1 / step : step ** -order;
  let taps = unitTaps.get(64 * reach + order);
  if (!taps) {
    const [own, wider] = [reach - 1, reach].map((half) => {
      const offsets = Array.from({ length: 2 * half + 1 }, (_, j) => j - half);
      return [...fornbergWeights(offsets, 0, order)[order].subarray(half), 0];
    });
    taps = Float64Array.from(own.flatMap((weight, m) => [weight, wider[m] - weight]));
    unitTaps.set(64 * reach + order, taps);
  }
  return { order, reach, taps, scale };
}

/** `newtonNodes` on equispaced nodes, away from the ends. A search needs no `out`. */
export function centredNodes(
  filter: CentredFilter,
  y: Float64Array,
  from: number,
  to: number,
  out?: Float64Array,
): BlockError {
  const { order, reach, taps, scale } = filter;
  // A few samples give their level, as they vary slowly wherever rounding is what limits the result.
  let level = Math.abs(y[to - 1]);
  for (let i = from; i < to; i += 97) level = Math.max(level, Math.abs(y[i]));
  const rounding = Number.EPSILON * level * scale * 2 ** (order - 1);

  const count = to - from;
  const tapsAt = HEAP_START + 2;
  const outAt = tapsAt + taps.length;
  const samplesAt = outAt + count;
  const space = count >= FEWEST_NODES ? workspace(samplesAt + count + 2 * reach) : undefined;
  if (!space) return { ...plainFilter(filter, y, from, to, out), rounding };
  const { heap, exports } = space;
  for (let m = 0; m < taps.length; m++) heap[tapsAt + m] = scale * taps[m];
  heap.set(y.subarray(from - reach, from + count + reach), samplesAt);
  exports.filter(
    8 * (samplesAt + reach),
    8 * outAt,
    count,
    8 * tapsAt,
    reach,
    order % 2 === 0,
    8 * HEAP_START,
  );
  out?.set(heap.subarray(outAt, samplesAt));
  return { term: heap[HEAP_START + 1], rounding, size: heap[HEAP_START] };
}

function plainFilter(
  { order, reach, taps, scale }: CentredFilter,
  y: Float64Array,
  from: number,
  to: number,
  out?: Float64Array,
): Omit<BlockError, 'rounding'> {
  const even = order % 2 === 0;
  let term = 0;
  let size = 0;
  for (let i = from; i < to; i++) {
    let value = 0;
    let part = 0;
    for (let m = reach; m > 0; m--) {
      const pair = even ? y[i + m] - y[i] + (y[i - m] - y[i]) : y[i + m] - y[i - m];
      value += scale * taps[2 * m] * pair;
      part += scale * taps[2 * m + 1] * pair;
    }
    if (out) out[i - from] = value;
    term = Math.max(term, Math.abs(part));
    size = Math.max(size, Math.abs(value));
  }
  return { term, size };
}
