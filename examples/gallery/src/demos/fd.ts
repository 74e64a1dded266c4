import { differentiate } from '@brq/fd';
import { equispaced } from '@brq/interp';
import { convergence, type Figure, largestError } from '../figure.js';

export default function derivatives(
  frequency: number,
  decimals: number,
): Figure {
  return convergence(
    [9, 13, 17, 25, 33, 49, 65, 97, 129, 257],
    ['brq', 'second-order differences'],
    (count) => {
      // #region shown
      const x = equispaced(0, 1, count);
      const y = x.map((t) => +Math.sin(frequency * t).toFixed(decimals));
      const { values } = differentiate(x, y);
      // #endregion
      const exact = x.map((t) => frequency * Math.cos(frequency * t));
      return [
        values,
        differentiate(x, y, { method: 'polynomial', d: 2 }).values,
      ].map((result) => largestError(result, exact));
    },
  );
}
