import { gaussLegendre } from '@brq/quadrature';

const rule = gaussLegendre(80, { interval: [0, 1] });

/** Adds to a system the forcing that makes `exact` its solution, with `exact` as the history. */
export function manufacture({ rhs, exact, slope, delays = [], memory, interval }) {
  let [time, forcing] = [];
  const forcingAt = (t) => {
    const y = exact(t);
    const past = delays.map((delay) => exact(t - (typeof delay === 'number' ? delay : delay(t, y))));
    const z = [];
    rule.nodes.forEach((fraction, g) => {
      const s = t - (memory?.window ?? 0) * fraction;
      memory
        ?.kernel(t, s, exact(s))
        .forEach((value, i) => (z[i] = (z[i] ?? 0) + memory.window * rule.weights[g] * value));
    });
    const given = rhs(t, y, past, z);
    return slope(t).map((value, i) => value - given[i]);
  };
  const forced = (t, y, past, z) => {
    if (t !== time) [time, forcing] = [t, forcingAt(t)];
    return rhs(t, y, past, z).map((value, i) => value + forcing[i]);
  };
  return { problem: { rhs: forced, delays, memory, history: exact, interval }, exact };
}

const { sin, cos, exp, PI } = Math;

/** The test problems of the paper that introduced the rational scheme. */
export const published = {
  periodic: manufacture({
    rhs: (t, [y], [[past]], [z]) => [-(6 + sin(t)) * y + past - z],
    delays: [PI / 4],
    memory: { window: PI / 4, kernel: (t, s, [y]) => [y * sin(s)] },
    exact: (t) => [exp(cos(t))],
    slope: (t) => [-sin(t) * exp(cos(t))],
    interval: [0, 9 * PI],
  }),
  runge: manufacture({
    rhs: (t, [y], [[past]], [z]) => [y ** 3 + past - z],
    delays: [1],
    memory: { window: 1, kernel: (t, s, [y]) => [(10 + 2 * (t - s) ** 2) * y * y] },
    exact: (t) => [1 / (1 + 25 * t * t)],
    slope: (t) => [(-50 * t) / (1 + 25 * t * t) ** 2],
    interval: [-1, 1],
  }),
  system: manufacture({
    rhs: (t, y, [past], z) => [
      -4 * y[0] + past[1] * sin(t) + z[0] / Math.SQRT2,
      -4 * y[1] + past[0] * cos(t) + z[1] / Math.SQRT2,
    ],
    delays: [PI / 5],
    memory: {
      window: PI / 5,
      kernel: (t, s, [a, b]) => [
        ((1 + sin(s) ** 2) * a * a) / (1 + a * a),
        ((1 + cos(s) ** 2) * b * b) / (1 + b * b),
      ],
    },
    exact: (t) => [sin(t), cos(t)],
    slope: (t) => [cos(t), -sin(t)],
    interval: [0, 9 * PI],
  }),
  stiff: manufacture({
    rhs: (t, [a, b], _, z) => [-1e-5 * a + 2 * b * b + z[0], (-(1 + a) * b + z[1]) / 1e-10],
    memory: { window: 1, kernel: (t, s, [a, b]) => [a * b, a - b] },
    exact: (t) => [exp(-t / 2) + exp(-t / 5), exp(-t / 5) - exp(-t / 2)],
    slope: (t) => [-exp(-t / 2) / 2 - exp(-t / 5) / 5, -exp(-t / 5) / 5 + exp(-t / 2) / 2],
    interval: [0, 6],
  }),
};

/** The largest error at the given times, by default a few hundred that miss the steps. */
export function errorOf(
  solution,
  exact,
  times = Array.from(
    { length: 301 },
    (_, k) => solution.range[0] + (k / 300) * (solution.range[1] - solution.range[0]),
  ),
) {
  return Math.max(
    ...Array.from(times, (t) =>
      Math.max(...[exact(t)].flat().map((value, i) => Math.abs((solution(t)[i] ?? solution(t)) - value))),
    ),
  );
}

/** The solution of y' = −rate y(t − delay) with history 1, as a sum that is finite at each time. */
export function steppedDecay(t, delay = 1, rate = 1) {
  let sum = 0;
  for (let k = 0; (k - 1) * delay <= t && k < 150; k++) {
    let term = 1;
    for (let j = 1; j <= k; j++) term *= (-rate * (t - (k - 1) * delay)) / j;
    sum += term;
  }
  return sum;
}
