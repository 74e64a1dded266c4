import { solveDelay } from '@brq/delay';
import { equispaced } from '@brq/interp';
import { type Figure, short } from '../figure.js';

export default function mackeyGlass(tau: number): Figure {
  // #region shown
  const y = solveDelay({
    rhs: (_t, now, past) => (0.2 * past[0]) / (1 + past[0] ** 10) - 0.1 * now,
    delays: [tau],
    history: 1.2,
    interval: [0, 1200],
  });
  // #endregion
  const times = equispaced(200, 1200, 4001);
  return {
    x: { label: 'y(t)' },
    y: { label: 'y(t − τ)' },
    series: [
      {
        name: 't from 200 to 1200',
        x: y.evaluate(times),
        y: y.evaluate(times.map((t) => t - tau)),
      },
    ],
    summary: `${y.stats.steps} steps. The estimated error is ${short(y.errorEstimate)}; in the chaos from τ = 17 on it grows with time.`,
  };
}
