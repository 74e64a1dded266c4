import { addMultiple } from '@brq/core/internal';
import { type CauchySums, divideSeries, nearestNode } from '@brq/interp/internal';
import type { EndTerms, Formula } from './formula.js';
import { inverseSinc, overOffset, timesOffset } from './series.js';

/**
 * A derivative with respect to x / step, or the value, at any point of the grid's range. Numerator and
 * denominator have a pole at the nearest node. Both are multiplied by the power of the offset that
 * removes it, and then divided as power series, so no digits are lost however near the node is.
 */
export function derivativeNearNode(
  formula: Formula,
  sums: CauchySums,
  x: number,
  order: number,
  s: number,
): number {
  const { nodes, step, weights, cosecants } = formula;
  const n = nodes.length - 1;
  const j = nearestNode(nodes, x);
  const offset = (x - nodes[j]) / step;
  const power = j === 0 || j === n ? Math.max(1, formula.bottom[0].length) : 1;
  const sample = formula.series[s][j];
  const zeros = (): Float64Array => new Float64Array(order + 1);

  /** The end terms less `shift` times those of y = 1, times offset^power. */
  const cleared = (ends: EndTerms, shift: number): Float64Array => {
    const total = zeros();
    [0, n].forEach((end, side) => {
      const coefficients = ends[side].map((value, p) => value - shift * formula.bottom[side][p]);
      const part = zeros();
      if (end === j) coefficients.forEach((value) => (timesOffset(part, offset)[0] += value));
      else {
        for (const value of coefficients.reverse()) {
          part[0] += value;
          overOffset(part, (x - nodes[end]) / step);
        }
        timesOffset(part, offset, power);
      }
      addMultiple(total, 1, part);
    });
    return total;
  };

  // The sums without node j, then with it, each times offset^power.
  const [rises, ones] = [zeros(), zeros()];
  sums.taylor(x, j, step, s, rises, ones);
  timesOffset(rises, offset, power);
  timesOffset(ones, offset)[0] += 1;
  timesOffset(ones, offset, power - 1);

  const isQuotient = cosecants.length === 0;
  const top = cleared(formula.top[s], isQuotient ? sample : 0);
  const bottom = isQuotient ? cleared(formula.bottom, 0) : zeros();
  addMultiple(top, weights[j], rises);
  addMultiple(isQuotient ? bottom : top, weights[j] * (isQuotient ? 1 : sample), ones);
  for (const { stride, share } of cosecants) {
    const zero = Math.round((j + offset) / stride);
    const distance = j - zero * stride + offset;
    const part = timesOffset(inverseSinc(Math.PI / stride, distance, order + 1), offset, power - 1);
    if (zero * stride !== j) overOffset(timesOffset(part, offset), distance);
    addMultiple(bottom, share * stride * (-1) ** zero, part);
  }

  divideSeries(top, bottom);
  let value = top[order] + (isQuotient && order === 0 ? sample : 0);
  for (let m = 2; m <= order; m++) value *= m;
  return value;
}
