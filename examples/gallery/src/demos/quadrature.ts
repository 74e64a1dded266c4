import { equispaced } from '@brq/interp';
import { integrate } from '@brq/quadrature';
import { convergence, type Figure, largestError } from '../figure.js';

export default function integrals(frequency: number, decimals: number): Figure {
  const exact =
    (Math.E * (Math.cos(frequency) + frequency * Math.sin(frequency)) - 1) /
    (1 + frequency ** 2);
  return convergence(
    [9, 13, 17, 25, 33, 49, 65, 97, 129, 257],
    ['brq', "Simpson's rule"],
    (count) => {
      // #region shown
      const x = equispaced(0, 1, count);
      const y = x.map(
        (t) => +(Math.exp(t) * Math.cos(frequency * t)).toFixed(decimals),
      );
      const { value } = integrate(x, y);
      // #endregion
      const simpson = y.reduce(
        (sum, sample, i) =>
          sum + sample * (i % (count - 1) === 0 ? 1 : 2 + 2 * (i % 2)),
        0,
      );
      return [value, simpson / (3 * (count - 1))].map((result) =>
        largestError([result], [exact]),
      );
    },
  );
}
