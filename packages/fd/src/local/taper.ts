import { type Degrees, type Grid, taperedDegrees } from '@brq/interp/internal';
import type { BlockError } from './kernels.js';
import { newtonNodes, reachOf } from './nodes.js';

const single = /* @__PURE__ */ new Float64Array(1);

/** The degree at each node: d, or less in a flat tail. */
export function nodeDegrees(
  grid: Grid,
  y: Float64Array,
  d: number,
  order: number,
  rule: typeof newtonNodes = newtonNodes,
): Degrees {
  const n = y.length - 1;
  if (d < order + 2 || n < d + 4) return () => d;
  return taperedDegrees(d, {
    last: n,
    reach: reachOf(d),
    centred: (distance) => Math.min(d, Math.max(order + 1, 2 * distance)),
    termAt: (i, degree) => rule(grid, y, degree, order, i, i + 1, single).term,
  });
}

/** A rule with the given degrees, which differ from d near the ends only. */
export function taperedNodes(degrees: Degrees, rule: typeof newtonNodes): typeof newtonNodes {
  return (grid, y, d, order, from, to, out) => {
    if (degrees(from) === d && degrees(to - 1) === d) return rule(grid, y, d, order, from, to, out);
    const errors = Array.from({ length: to - from }, (_, k) =>
      rule(grid, y, degrees(from + k), order, from + k, from + k + 1, out.subarray(k)),
    );
    const largest = (key: keyof BlockError): number => Math.max(...errors.map((error) => error[key]));
    return { term: largest('term'), rounding: largest('rounding'), size: largest('size') };
  };
}
