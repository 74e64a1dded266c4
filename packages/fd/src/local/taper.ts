import type { Grid } from '@brq/interp/internal';
import { type BlockError, newtonNodes, reachOf } from './nodes.js';

/** How much smaller its terms must be for a taper to be trusted. */
const MARGIN = 30;

const single = /* @__PURE__ */ new Float64Array(1);

/** The degree at each node. */
export type Degrees = (i: number) => number;

/**
 * Degree d, tapered to centred stencils at an end where that is clearly better. In a flat tail a long
 * one-sided stencil reaches back into large values, and would otherwise hold down d for the whole record.
 */
export function taperedDegrees(grid: Grid, y: Float64Array, d: number, order: number): Degrees {
  const n = y.length - 1;
  if (d < order + 2 || n < d + 4) return () => d;
  const termAt = (i: number, degree: number): number =>
    newtonNodes(grid, y, degree, order, i, i + 1, single).term;
  const centred = (distance: number): number => Math.min(d, Math.max(order + 1, 2 * distance));
  const [left, right] = [0, n].map((end) => {
    const allowed = termAt(end, d) / MARGIN;
    for (let k = 0; k < reachOf(d); k++) if (!(termAt(Math.abs(end - k), centred(k)) < allowed)) return false;
    return true;
  });
  return (i) => Math.min(left ? centred(i) : d, right ? centred(n - i) : d);
}

/** `newtonNodes` with the degrees of `taperedDegrees`. */
export function taperedNodes(...given: Parameters<typeof taperedDegrees>): typeof newtonNodes {
  const degrees = taperedDegrees(...given);
  return (grid, y, d, order, from, to, out) => {
    if (degrees(from) === d && degrees(to - 1) === d) return newtonNodes(grid, y, d, order, from, to, out);
    const errors = Array.from({ length: to - from }, (_, k) =>
      newtonNodes(grid, y, degrees(from + k), order, from + k, from + k + 1, out.subarray(k)),
    );
    const largest = (key: keyof BlockError): number => Math.max(...errors.map((error) => error[key]));
    return { term: largest('term'), rounding: largest('rounding'), size: largest('size') };
  };
}
