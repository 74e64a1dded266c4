import { equispaced } from '@brq/interp';
import { solveBoussinesq } from '@brq/pde';
import { type Figure, largestError, short } from '../figure.js';

export default function soliton(amplitude: number): Figure {
  const speed = Math.sqrt(1 + (2 * amplitude) / 3);
  const k = Math.sqrt(amplitude / 6) / speed;
  const exact = (x: number, t: number): number =>
    amplitude / Math.cosh(k * (x - speed * t)) ** 2;
  // #region shown
  // u_tt − u_xx − (u²)_xx − u_xxtt = 0
  const terms = { b1: -1, b2: -2, mixed: -1 };
  const u = solveBoussinesq({
    ...terms,
    domain: [-20, 50],
    interval: [0, 24],
    initial: (x) => exact(x, 0),
    initialRate: (x) => 2 * k * speed * Math.tanh(k * x) * exact(x, 0),
    left: { value: (t) => exact(-20, t) },
    right: { value: (t) => exact(50, t) },
  });
  // #endregion
  const x = equispaced(-20, 50, 561);
  const error = largestError(
    u.evaluate(x, 24),
    x.map((at) => exact(at, 24)),
  );
  return {
    x: { label: 'x' },
    y: { label: 'u' },
    series: [0, 12, 24].map((t) => ({
      name: `t = ${t}`,
      x,
      y: u.evaluate(x, t),
    })),
    summary: `At t = 24 the error is ${short(error)}. brq estimates ${short(u.errorEstimate)}.`,
  };
}
