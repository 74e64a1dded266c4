import { equispaced } from '@brq/interp';
import { lyapunovExponents, renewalSystem } from '@brq/lyapunov';
import { type Figure, short } from '../figure.js';

export default function exponents(time: number): Figure {
  const gammas = equispaced(3, 4.9, 20);
  // #region shown
  const results = Array.from(gammas, (gamma) => {
    const kernel = (_age: number, x: number) => (gamma / 2) * x * (1 - x);
    const system = renewalSystem({ kernel, ages: [1, 3], history: 0.1 });
    return lyapunovExponents(system, { count: 2, time });
  });
  // #endregion
  const worst = Math.max(
    ...results.flatMap(({ errorEstimate }) => [...errorEstimate]),
  );
  return {
    x: { label: 'γ' },
    y: { label: 'Lyapunov exponent' },
    series: ['first', 'second'].map((name, k) => ({
      name,
      x: gammas,
      y: results.map((result) => result.exponents[k]),
      mark: 'both',
    })),
    summary: `A first exponent of zero means a cycle, and a positive one chaos. The largest estimated error is ${short(worst)}.`,
  };
}
