import { solveOde, stabilityRegions } from '@brq/ode';
import { type Figure, short } from '../figure.js';

export default function regions(blockSize: number, sweeps: number): Figure {
  // #region shown
  const scheme = { method: 'rdc-explicit', blockSize, d: 8, sweeps } as const;
  const { real, imaginary, growth, error } = stabilityRegions(scheme);
  const y = solveOde(
    { rhs: (_t, u) => -u, initial: 1, interval: [0, 1] },
    { ...scheme, steps: blockSize },
  );
  // #endregion
  const grid = { x: real, y: imaginary };
  return {
    x: { label: 'Re z' },
    y: { label: 'Im z' },
    series: [],
    regions: [
      { ...grid, name: "stable for u' = zu", values: growth, level: 1 },
      { ...grid, name: 'error below 1e-4', values: error, level: 1e-4 },
    ],
    summary: `At z = −1 one slice has the error ${short(Math.abs(y(1) - Math.exp(-1)))}.`,
  };
}
