import {
  Barycentric,
  cellOf,
  extendSamples,
  floaterHormannWeights,
  frameOf,
  type Grid,
  unitSamples,
  type Degrees,
} from '@brq/interp/internal';
import { fornbergWeights } from './fornberg.js';
import { survey } from './local/polynomial.js';
import type { Plan } from './plan.js';
import { applyRow, rowsOf } from './rows.js';

/** A derivative of one series. */
export interface Differences {
  /** At the nodes. */
  readonly values: Float64Array;
  between(points: Float64Array): Float64Array;
}

/** Runs a method. The extended one needs `grid.step`. */
export function runMethod(plan: Plan, grid: Grid, y: Float64Array): Differences {
  const { method, order, d } = plan;
  if (method === 'rational' || method === 'extended') return rationalDifferences(plan, grid, y);
  const values = new Float64Array(y.length);
  if (method === 'polynomial') {
    survey(grid, y, d, order, values);
    return { values, between: (points) => polynomialAt(grid, y, () => d, order, points) };
  }
  const rowAt = rowsOf(plan, grid);
  for (let i = 0; i < y.length; i++) values[i] = applyRow(rowAt(i), y, y[i]);
  return { values, between: (points) => polynomialAt(grid, values, () => d, 0, points) };
}

/** Klein and Berrut's differences, by the fast sums. Between the nodes they interpolate the nodal derivatives. */
function rationalDifferences(plan: Plan, grid: Grid, y: Float64Array): Differences {
  const { order, d } = plan;
  const frame = frameOf(grid);
  const margin = plan.method === 'extended' ? d : 0;
  const samples = margin > 0 ? extendSamples(y, plan) : y;
  const nodes = margin > 0 ? samples.map((_, i) => i - margin) : frame.nodes;
  const { values: weights } = floaterHormannWeights(nodes, d);
  const evaluate = (data: Float64Array, points: Float64Array, k: number): Float64Array =>
    new Barycentric(unitSamples(nodes, [data]), weights).evaluate(points, k)[0];
  const all = evaluate(samples, nodes, order);
  for (let k = 0; k < order; k++) for (let i = 0; i < all.length; i++) all[i] /= frame.unit;
  return {
    values: all.slice(margin, all.length - margin),
    between: (points) =>
      evaluate(
        all,
        points.map((x) => (x - frame.origin) / frame.unit),
        0,
      ),
  };
}

/** A derivative at any points, each from a polynomial of its cell's degree, or up to two more where it can be centred. */
export function polynomialAt(
  grid: Grid,
  y: Float64Array,
  degrees: Degrees,
  order: number,
  points: Float64Array,
): Float64Array {
  const { nodes, step } = grid;
  const n = y.length - 1;
  return points.map((x) => {
    const cell = cellOf(nodes, x);
    const d = Math.min(n, degrees(cell), degrees(cell + 1));
    const half = (d + 1) >> 1;
    const degree = cell >= half && cell + half < n ? 2 * half + 1 : d;
    const start = Math.max(0, Math.min(n - degree, cell - ((degree - 1) >> 1)));
    const width = nodes[cell + 1] - nodes[cell];
    const offsets = nodes
      .subarray(start, start + degree + 1)
      .map((node, j) => (step === undefined ? (node - nodes[cell]) / width : start + j - cell));
    const weights = fornbergWeights(offsets, (x - nodes[cell]) / width, order)[order];
    let value = applyRow({ start, weights }, y, y[cell]);
    for (let k = 0; k < order; k++) value /= step ?? width;
    return order === 0 ? y[cell] + value : value;
  });
}
