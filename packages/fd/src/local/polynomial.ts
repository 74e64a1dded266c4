import { BLOCK, blockEnd, type Grid, MAX_LOCAL_DEGREE, type Range, type Verdict } from '@brq/interp/internal';
import { centredFilter, centredNodes, FILTER_BLOCK } from './centred.js';
import type { BlockError } from './kernels.js';
import { newtonNodes, reachOf } from './nodes.js';

export interface Survey extends Verdict {
  readonly errorEstimate: number;
  /** About the largest of the values. */
  readonly size: number;
}

export interface SearchSettings {
  /** The nodes to visit; by default all. */
  readonly ranges?: readonly Range[];
  /** The rule for the nodes that no fixed filter serves. */
  readonly anyNodes?: typeof newtonNodes;
  /** The pass stops short once its score has passed this. */
  readonly toBeat?: number;
  /** The blocks that the search has filtered so far. An odd degree and the next have the same filter. */
  readonly filtered?: Map<number, BlockError>;
}

const discarded = /* @__PURE__ */ new Float64Array(BLOCK);

/** One pass that differentiates with local polynomials of degree d, into `out`, and sizes up their error. */
export function survey(
  grid: Grid,
  y: Float64Array,
  d: number,
  order: number,
  out?: Float64Array,
  { ranges = [[0, y.length]], anyNodes = newtonNodes, toBeat = Infinity, filtered }: SearchSettings = {},
): Survey {
  const count = y.length;
  const edge = reachOf(d) + 1;
  const fixed = grid.step !== undefined && count > 64 ? centredFilter(grid.step, d, order) : undefined;
  const filter = fixed && fixed.scale > 1e-290 && fixed.scale < 1e290 ? fixed : undefined;
  const rank = d - order + 2;
  let inner = 0,
    outer = 0,
    floor = 0,
    size = 0,
    peak = 0,
    score = 0;
  let roughest: Range = [0, 0];
  for (const [start, end] of ranges) {
    for (let from = start, to; from < end && !(score > toBeat); from = to) {
      const centred = from >= edge && from < count - edge;
      const limit = Math.min(end, from < edge ? edge : centred ? count - edge : count);
      to = centred && filter ? Math.min(limit, from + FILTER_BLOCK) : blockEnd(grid, from, limit);
      const target = out?.subarray(from, to);
      let block: BlockError;
      if (centred && filter) {
        const key = (from * FILTER_BLOCK + (to - from - 1)) * MAX_LOCAL_DEGREE + edge;
        block = (out ? undefined : filtered?.get(key)) ?? centredNodes(filter, y, from, to, target);
        if (!out) filtered?.set(key, block);
      } else block = anyNodes(grid, y, d, order, from, to, target ?? discarded);
      if (centred) inner = Math.max(inner, block.term);
      else outer = Math.max(outer, block.term);
      // At a kink the centred terms shrink a little more slowly than rank² grows, so a kink gets the lowest d.
      score = Math.max((rank / 2) * (rank / 2) * inner, (rank / 2) * outer);
      floor = Math.max(floor, block.rounding);
      size = Math.max(size, block.size);
      if (block.term > peak && block.term > 4 * block.rounding) {
        peak = block.term;
        roughest = [from, to];
      }
    }
  }
  // A centred term holds only about 1 / (d + 2) of the error that noise or a kink causes.
  const truncation = Math.max(2 * (d + 2) * inner, (1 + d / 2) * outer);
  const misplaced = (2 * order * grid.deviation) / (grid.nodes[count - 1] - grid.nodes[0]);
  return {
    score,
    floor,
    peak,
    roughest,
    size,
    errorEstimate: truncation + floor + misplaced * size,
  };
}
