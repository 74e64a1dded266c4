export interface Grid {
  readonly steps: number;
  readonly h: number;
  /** The offset of a node, which is exact at the end. */
  offset(k: number): number;
}

export function uniformGrid(span: number, steps: number): Grid {
  const h = span / steps;
  return { steps, h, offset: (k) => (k === steps ? span : k * h) };
}

/** The offsets of the first `count` nodes. */
export function offsetsOf(grid: Grid, count: number): Float64Array {
  const offsets = new Float64Array(count);
  for (let k = 0; k < count; k++) offsets[k] = grid.offset(k);
  return offsets;
}
