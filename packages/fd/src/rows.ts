import {
  differentiationRow,
  floaterHormannWeights,
  foldOntoSamples,
  frameOf,
  type Grid,
  integerWeights,
  stencilStart,
} from '@brq/interp/internal';
import { fornbergWeights } from './fornberg.js';
import { degreeAt } from './local/nodes.js';
import type { Plan } from './plan.js';

/** The weights of the samples from `start` on. They may be shared: never change them. */
export interface Row {
  readonly start: number;
  readonly weights: Float64Array;
}

/** The weights of all the nodes for a derivative at each one of them. */
export function rationalRows(nodes: Float64Array, d: number, order: number): (i: number) => Float64Array {
  // These interpolants are the polynomial, on which the barycentric recurrence loses digits.
  if (d >= nodes.length - 2) return (i) => fornbergWeights(nodes, nodes[i], order)[order];
  const { values } = floaterHormannWeights(nodes, d);
  return (i) => differentiationRow(nodes, values, i, order);
}

/** The rows of a method's differentiation matrix. The extended method needs `grid.step`. */
export function rowsOf(plan: Plan, grid: Grid): (i: number) => Row {
  const { method, order, d, blockSize } = plan;
  const { nodes, unit } = frameOf(grid);
  const n = nodes.length - 1;
  const scale = unit ** -order;
  const scaled = (row: Float64Array): Float64Array =>
    scale === 1 ? row : row.map((weight) => scale * weight);
  if (method === 'rational') {
    const rowAt = rationalRows(nodes, d, order);
    return (i) => ({ start: 0, weights: scaled(rowAt(i)) });
  }
  if (method === 'extended') {
    const weights = integerWeights(n + 2 * d, d);
    const longer = weights.map((_, i) => i);
    return (i) => ({
      start: 0,
      weights: scaled(foldOntoSamples(differentiationRow(longer, weights, i + d, order), plan)),
    });
  }

  const behind = method === 'central' ? blockSize >> 1 : method === 'backward' ? blockSize : 0;
  let last: { shape: number; weights: Float64Array } | undefined;
  return (i) => {
    const cells = method === 'polynomial' ? degreeAt(i, d, n) : blockSize;
    const start =
      method === 'polynomial' ? stencilStart(i, 0, cells, n) : Math.max(0, Math.min(n - cells, i - behind));
    const shape = cells * 1024 + (i - start);
    // On equispaced nodes the stencil changes only near the ends.
    if (grid.step === undefined || last?.shape !== shape) {
      const rowAt = rationalRows(
        nodes.subarray(start, start + cells + 1),
        method === 'polynomial' ? cells : d,
        order,
      );
      last = { shape, weights: scaled(rowAt(i - start)) };
    }
    return { start, weights: last.weights };
  };
}

/** A row's sum. Its weights add up to zero, so taking `level` off first keeps a large offset from rounding. */
export function applyRow({ start, weights }: Row, y: Float64Array, level: number): number {
  let sum = 0;
  for (let j = 0; j < weights.length; j++) sum += weights[j] * (y[start + j] - level);
  return sum;
}
