// Integrates along the last axis, and puts what is left of it first, so that the next axis comes last. Without
// holes one number is left of a row. With them each cell is kept, since a hole in the next row may still take it out.
import { antiderivative, integrate } from '@brq/quadrature';
import type { Axis } from '../samples/axis.js';

/** How the rows along an axis are integrated. */
export type RowMethod = 'auto' | 'local' | 'monotone' | 'linear';

/** Arrays of one shape. An integral is NaN where it touches a hole. */
export interface Totals {
  readonly integrals: Float64Array;
  /** Rough integrals of the magnitude. */
  readonly sizes: Float64Array;
  readonly errors?: Float64Array;
}

type Rule = { readonly method?: Exclude<RowMethod, 'auto'>; readonly period?: number };

/** The trapezoidal integral of magnitudes, which is enough for an error or a size. */
function roughIntegrals(
  { line, first, cells, nodes }: Axis,
  values: Float64Array,
  byCell: boolean,
): Float64Array {
  const count = nodes.length;
  const rows = values.length / count;
  const sums = new Float64Array(byCell ? rows * cells : rows);
  for (let row = 0; row < rows; row++) {
    for (let k = 0; k < cells; k++) {
      const ends =
        Math.abs(values[row * count + k]) / 2 +
        Math.abs(values[row * count + (k + 1 < count ? k + 1 : 0)]) / 2;
      sums[byCell ? k * rows + row : row] += ends * (line[first + k + 1] - line[first + k]);
    }
  }
  return sums;
}

/** Calls `visit` for each cell of a row that no hole touches, with its integral and its share of the error. */
function integrateCells(
  { line, first, cells, period }: Axis,
  y: Float64Array,
  { method }: Rule,
  visit: (cell: number, integral: number, error: number) => void,
): void {
  const valueAt = (k: number): number => y[k % y.length];
  const placeOf = (k: number): number => (k > cells ? line[first + k - cells] + period! : line[first + k]);
  // A stretch may run across the end of a period, so the walk starts at a hole.
  const hole = period === undefined ? -1 : y.findIndex(Number.isNaN);
  const start = Math.max(0, hole);
  for (let k = start, from = start; k <= start + cells + 1; k++) {
    if (k <= start + cells && !Number.isNaN(valueAt(k))) continue;
    if (k - from > 1) {
      const x = new Float64Array(k - from).map((_, j) => placeOf(from + j));
      const own = x.map((_, j) => valueAt(from + j));
      const { values, errorEstimate } = antiderivative(x, own, {
        method,
        period: hole < 0 ? period : undefined,
      });
      for (let j = 1; j < x.length; j++)
        visit((from + j - 1) % cells, values[j] - values[j - 1], errorEstimate / (x.length - 1));
    }
    from = k + 1;
  }
}

export function integrateAxis(inner: Totals, axis: Axis, method: RowMethod, byCell: boolean): Totals {
  const { nodes, period, cells } = axis;
  const rule = { method: method === 'auto' ? undefined : method, period };
  // The closing samples were checked against the spread of the whole grid, which a flat row does not show.
  const x = nodes.subarray(0, period === undefined ? nodes.length : cells);
  const rows = inner.integrals.length / nodes.length;
  const sizes = roughIntegrals(axis, inner.sizes, byCell);
  const errors = inner.errors ? roughIntegrals(axis, inner.errors, byCell) : new Float64Array(sizes.length);
  const integrals = new Float64Array(sizes.length).fill(NaN);
  for (let row = 0; row < rows; row++) {
    const y = inner.integrals.subarray(row * nodes.length, row * nodes.length + x.length);
    const visit = (cell: number, integral: number, error: number): void => {
      integrals[cell * rows + row] = integral;
      errors[cell * rows + row] += error;
    };
    if (x.length === 1) visit(0, y[0] * period!, 0);
    else if (byCell) integrateCells(axis, y, rule, visit);
    else {
      const { value, errorEstimate } = integrate(x, y, rule);
      visit(0, value, errorEstimate);
    }
  }
  return { integrals, sizes, errors };
}
