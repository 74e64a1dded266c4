import { differenceTable, type Grid, stencilStart, STRIDE } from '@brq/interp/internal';
import { centredSlopes } from './slopes.js';
import type { BlockError } from './kernels.js';

/** A stencil of degree d reaches this far to each side, where it can be centred. Odd d gains a sample there. */
export const reachOf = (d: number): number => (d + 1) >> 1;

/** The degree of the polynomial at node i: d = 1 is the classical central difference with two-point ends. */
export function degreeAt(i: number, d: number, n: number): number {
  const reach = reachOf(d);
  return i >= reach && i + reach <= n ? 2 * reach : d;
}

/** Differentiates the Newton form of each node's polynomial term by term, on any nodes, into out[i − from]. */
export function newtonNodes(
  grid: Grid,
  y: Float64Array,
  d: number,
  order: number,
  from: number,
  to: number,
  out: Float64Array,
): BlockError {
  const n = y.length - 1;
  const reach = reachOf(d);
  if (order === 1 && from > reach && to + reach <= n) return centredSlopes(grid, y, reach, from, to, out);
  const { first, unit, positions, differences } = differenceTable(
    grid,
    y,
    from,
    to,
    Math.min(n, 2 * reach + 2),
  );
  // The derivatives at the node of the product of (x − xⱼ) over the stencil so far, over their factorials.
  const taylor = new Float64Array(order + 1);
  let term = 0,
    rounding = 0,
    size = 0;
  for (let i = from; i < to; i++) {
    const j = i - first;
    const degree = degreeAt(i, d, n);
    const top = Math.min(n, degree + 2);
    let value = 0,
      signed = 0,
      absolute = 0,
      leading = 1;
    for (let m = 2; m <= order; m++) taylor[m] = 0;
    taylor[1] = 1;
    for (let k = 1, previous = j; k <= top; k++) {
      const start = stencilStart(i, 0, k, n) - first;
      const part = differences[k * STRIDE + start] * (order === 1 ? leading : taylor[order]);
      if (k <= degree) value += part;
      else {
        signed += part;
        absolute += Math.abs(part);
      }
      const offset = positions[j] - positions[start < previous ? start : start + k];
      previous = start;
      for (let m = order; m > 1; m--) taylor[m] = offset * taylor[m] + taylor[m - 1];
      taylor[1] = leading *= offset;
    }
    out[i - from] = value;
    // Near an end the two terms do not pair into a centred difference, and could cancel by chance.
    term = Math.max(term, i > reach && i + reach < n ? Math.abs(signed) : absolute);
    size = Math.max(size, Math.abs(value));
    const before = i > 0 ? positions[j] - positions[j - 1] : positions[j + 1] - positions[j];
    const after = i < n ? positions[j + 1] - positions[j] : before;
    let spacing = Math.min(before, after);
    for (let m = 1; m < order; m++) spacing *= (before + after) / 4;
    rounding = Math.max(rounding, Math.abs(y[i]) / spacing);
  }
  // Dividing in turn, since unit^order alone may be out of range.
  let factorial = 1;
  for (let m = 1; m <= order; m++) {
    for (let k = 0; k < to - from; k++) out[k] *= m / unit;
    [term, rounding, size, factorial] = [term / unit, rounding / unit, size / unit, factorial * m];
  }
  return { term: term * factorial, rounding: Number.EPSILON * rounding, size: size * factorial };
}
