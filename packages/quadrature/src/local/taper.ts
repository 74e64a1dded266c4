import type { Grid } from '@brq/interp/internal';
import { type CellBlock, edgeCells, newtonCells } from './cells.js';

/** The degree of each cell's polynomial. */
export type Degrees = (cell: number) => number;

/** How much smaller its terms must be for a taper to be trusted. */
const MARGIN = 30;

const single: CellBlock = {
  integrals: /* @__PURE__ */ new Float64Array(1),
  terms: /* @__PURE__ */ new Float64Array(1),
};

/**
 * Degree d, tapered to centred stencils at an end where that is clearly better. In a flat tail a long
 * one-sided stencil reaches back into large values, and would otherwise hold down d for the whole record.
 */
export function taperedDegrees(grid: Grid, y: Float64Array, d: number): Degrees {
  const n = y.length - 1;
  if (d === 1 || n < d + 4) return () => d;
  const [left, right] = [0, n - 1].map((end) => {
    const termAt = (cell: number, degree: number): number => {
      newtonCells(grid, y, degree, cell, cell + 1, single);
      return Math.abs(single.terms[0]);
    };
    // The end cell has the largest term of a one-sided stencil.
    const full = termAt(end, d);
    let tapered = 0;
    for (let k = 0; k < edgeCells(d) && MARGIN * tapered < full; k++) {
      tapered = Math.max(tapered, termAt(Math.abs(end - k), 2 * k + 1));
    }
    return MARGIN * tapered < full;
  });
  return (cell) => Math.min(d, left ? 2 * cell + 1 : d, right ? 2 * (n - cell) - 1 : d);
}

/** `newtonCells` with the given degrees, which differ from d near the ends only. */
export function cellsWith(degrees: Degrees): typeof newtonCells {
  return (grid, y, d, from, to, out) => {
    if (degrees(from) === d && degrees(to - 1) === d) return newtonCells(grid, y, d, from, to, out);
    for (let cell = from; cell < to; cell++) {
      newtonCells(grid, y, degrees(cell), cell, cell + 1, single);
      out.integrals[cell - from] = single.integrals[0];
      out.terms[cell - from] = single.terms[0];
    }
  };
}
