import { HEAP_START, simdModule } from '@brq/core/internal';
import { fornbergWeights } from '../fornberg.js';
import { kernelsBase64 } from '../generated/kernels.js';
import { type BlockError, reachOf } from './nodes.js';

interface Kernels {
  filter(
    y: number,
    out: number,
    count: number,
    taps: number,
    reach: number,
    even: boolean,
    summary: number,
  ): void;
}

const workspace = /* @__PURE__ */ simdModule<Kernels>(kernelsBase64);

/** A block this long and its result stay in the first-level cache. */
export const FILTER_BLOCK = 1536;

/** Two filters on y[i + m] − y[i − m] for an odd order, or on y[i + m] − 2 y[i] + y[i − m] for an even one. */
export interface CentredFilter {
  readonly order: number;
  readonly reach: number;
  /** For each m up to `reach`: the derivative's weight, and what one more sample on each side would add to it. */
  readonly taps: Float64Array;
  readonly scale: number;
}

export function centredFilter(step: number, d: number, order: number): CentredFilter {
  const reach = reachOf(d) + 1;
  const scale = step ** -order;
  const [own, wider] = [reach - 1, reach].map((half) => {
    const offsets = Array.from({ length: 2 * half + 1 }, (_, j) => j - half);
    return [...fornbergWeights(offsets, 0, order)[order].subarray(half), 0];
  });
  const taps = Float64Array.from(own.flatMap((weight, m) => [scale * weight, scale * (wider[m] - weight)]));
  return { order, reach, taps, scale };
}

/** `newtonNodes` on equispaced nodes, away from the ends. */
export function centredNodes(
  filter: CentredFilter,
  y: Float64Array,
  from: number,
  to: number,
  out: Float64Array,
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
  const space = count >= 256 && count % 4 === 0 ? workspace(samplesAt + count + 2 * reach) : undefined;
  if (!space) return { ...plainFilter(filter, y, from, to, out), rounding };
  const { heap, exports } = space;
  heap.set(taps, tapsAt);
  heap.set(y.subarray(from - reach, to + reach), samplesAt);
  exports.filter(
    8 * (samplesAt + reach),
    8 * outAt,
    count,
    8 * tapsAt,
    reach,
    order % 2 === 0,
    8 * HEAP_START,
  );
  out.set(heap.subarray(outAt, samplesAt));
  return { size: heap[HEAP_START], term: heap[HEAP_START + 1], rounding };
}

function plainFilter(
  { order, reach, taps }: CentredFilter,
  y: Float64Array,
  from: number,
  to: number,
  out: Float64Array,
): Omit<BlockError, 'rounding'> {
  const even = order % 2 === 0;
  let term = 0;
  let size = 0;
  for (let i = from; i < to; i++) {
    let value = 0;
    let part = 0;
    for (let m = reach; m > 0; m--) {
      const pair = even ? y[i + m] - y[i] + (y[i - m] - y[i]) : y[i + m] - y[i - m];
      value += taps[2 * m] * pair;
      part += taps[2 * m + 1] * pair;
    }
    out[i - from] = value;
    term = Math.max(term, Math.abs(part));
    size = Math.max(size, Math.abs(value));
  }
  return { term, size };
}
