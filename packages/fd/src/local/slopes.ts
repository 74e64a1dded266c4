// The common case: first derivatives away from the ends, where samples join the stencil in pairs.
import { HEAP_START } from '@brq/core/internal';
import { type DifferenceTable, differenceTable, type Grid, STRIDE, unitAt } from '@brq/interp/internal';
import { type BlockError, FEWEST_NODES, workspace } from './kernels.js';

/** The places in the kernel's heap. */
const SUMMARY = HEAP_START;
const OUT = SUMMARY + 4;
const NODES = OUT + STRIDE;
const TABLE = NODES + STRIDE;

export function centredSlopes(
  grid: Grid,
  y: Float64Array,
  reach: number,
  from: number,
  to: number,
  out: Float64Array,
): BlockError {
  const count = to - from;
  const top = 2 * reach + 2;
  const space =
    count >= FEWEST_NODES && grid.step === undefined ? workspace(TABLE + (top + 1) * STRIDE) : undefined;
  if (!space) return plainSlopes(differenceTable(grid, y, from, to, top), reach, from, to, out);
  const { heap, exports } = space;
  const unit = unitAt(grid, from);
  heap.set(grid.nodes.subarray(from - reach - 1, to + reach + 1), NODES);
  heap.set(y.subarray(from - reach - 1, to + reach + 1), TABLE);
  exports.slopes(8 * NODES, 8 * TABLE, 8 * STRIDE, count, reach, unit, 8 * OUT, 8 * SUMMARY);
  out.set(heap.subarray(OUT, OUT + count));
  return {
    size: heap[SUMMARY] / unit,
    term: heap[SUMMARY + 1] / unit,
    rounding: (Number.EPSILON * heap[SUMMARY + 2]) / unit,
  };
}

function plainSlopes(
  { first, unit, positions, differences }: DifferenceTable,
  reach: number,
  from: number,
  to: number,
  out: Float64Array,
): BlockError {
  let term = 0;
  let rounding = 0;
  let size = 0;
  for (let k = 0, j = from - first; k < to - from; k++, j++) {
    const node = positions[j];
    const before = node - positions[j - 1];
    const after = positions[j + 1] - node;
    let value = differences[STRIDE + j] - after * differences[2 * STRIDE + j - 1];
    let product = -after * before;
    let pair = 0;
    for (let m = 2, row = 3 * STRIDE + j - 1; m <= reach + 1; m++, row += 2 * STRIDE - 1) {
      value += pair;
      const widened = product * (node - positions[j + m]);
      pair = differences[row] * product + differences[row + STRIDE - 1] * widened;
      product = widened * (node - positions[j - m]);
    }
    out[k] = value / unit;
    term = Math.max(term, Math.abs(pair));
    if (Math.abs(value) > size) size = Math.abs(value);
    const level = Math.abs(differences[j]) / Math.min(before, after);
    if (level > rounding) rounding = level;
  }
  return { term: term / unit, rounding: (Number.EPSILON * rounding) / unit, size: size / unit };
}
