import { coupledSystem, delaySystem, odeSystem, renewalSystem } from '../src/index.js';

export const quadratic = (gamma, history = 0.2) =>
  renewalSystem({ kernel: (_a, x) => (gamma / 2) * x * (1 - x), ages: [1, 3], history });

/** The quadratic model's exact orbit of period 4. */
export function quadraticOrbit(gamma) {
  const amplitude = Math.sqrt(0.5 - 1 / gamma - (Math.PI / (2 * gamma ** 2)) * (1 + Math.PI / 4));
  return (t) => 0.5 + Math.PI / (4 * gamma) + amplitude * Math.sin((Math.PI * t) / 2);
}

export function cannibalism(logGamma, history = logGamma + 0.2) {
  const half = Math.exp(logGamma) / 2;
  return renewalSystem({ kernel: (_a, x) => half * x * Math.exp(-x), ages: [1, 3], history });
}

export const daphnia = (beta, history = { x: 0.1, y: 0.5 }) =>
  coupledSystem({
    history,
    integrals: [{ ages: [3, 4], kernel: (_a, births) => births }],
    renewal: (_t, food, _past, z) => beta * food * z[0],
    rhs: (_t, food, _past, z) => food * (1 - food - z[0]),
  });

export const lagged = () => delaySystem({ rhs: (_t, _y, past) => -past[0], delays: [1], history: 1 });

export const lorenz = () =>
  odeSystem({
    rhs: (_t, y) => [10 * (y[1] - y[0]), y[0] * (28 - y[2]) - y[1], y[0] * y[1] - (8 / 3) * y[2]],
    initial: [1, 1, 1],
  });
