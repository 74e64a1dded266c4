import { equispaced } from '@brq/interp';
import { solveVolterra } from '@brq/volterra';
import { type Figure, short } from '../figure.js';

export default function epidemic(r0: number): Figure {
  // #region shown
  // The share of a case's infections that it has caused by a given age.
  const caused = (age: number) => 1 - (1 + age / 2.5) * Math.exp(-age / 2.5);
  const rate = (age: number) => (age / 6.25) * Math.exp(-age / 2.5);
  const pressure = solveVolterra({
    forcing: (t: number) => 0.001 * r0 * caused(t),
    kernel: (t: number, s: number, y: number) =>
      r0 * rate(t - s) * (1 - Math.exp(-y)),
    interval: [0, 120],
  });
  // #endregion
  const days = equispaced(0, 120, 481);
  const infected = pressure.evaluate(days).map((y) => 100 * (1 - Math.exp(-y)));
  const weekly = pressure
    .derivative()
    .evaluate(days)
    .map((slope, i) => 7 * slope * (100 - infected[i]));
  return {
    x: { label: 'day' },
    y: { label: '% of the population', domain: [0, 100] },
    series: [
      { name: 'ever infected', x: days, y: infected },
      { name: 'new cases a week', x: days, y: weekly },
    ],
    summary: `${infected[480].toFixed(1)}% are infected by day 120. The estimated error is ${short(pressure.errorEstimate)}.`,
  };
}
