// Cables whose data jump or have a kink, against series of modes that are inverted from their transforms.
import { once } from '@brq/core/internal';
import { solveFractionalCable } from '../../src/index.js';
import { inverseLaplace, largest, power, times } from './exact.js';

const { PI, sin, cos } = Math;
const cable = { diffusionOrder: 0.5, domain: [0, 1], interval: [0, 1] };
const points = [0.02, 0.31, 0.45, 0.8].flatMap((x) => [0.2, 0.41, 1].map((t) => [x, t]));

/** Σ coefficient(k) sin(kx) a(t) over the multiples k of π, where a has the transform s^p / (s + k² √s). */
function series(coefficient, p, x, t) {
  let sum = 0;
  for (let n = 1; n <= 2500; n++) {
    const k = n * PI;
    const transform = (s) =>
      times(
        power(s, p),
        power(
          s.map((part, i) => part + k * k * power(s, 0.5)[i]),
          -1,
        ),
      );
    sum += coefficient(k) * sin(k * x) * inverseLaplace(transform, t);
  }
  return sum;
}

/** The terms of each series fall like k⁻³ and oscillate, so those left out are below 1e-9. */
export const brokenCables = [
  [
    'a source on part of the cable',
    { forcing: (x) => +(x > 0.25 && x <= 0.613) },
    (x, t) => series((k) => (2 * (cos(0.25 * k) - cos(0.613 * k))) / k, -1, x, t),
  ],
  [
    'a source with a kink',
    { forcing: (x) => Math.min(x / 0.3, (1 - x) / 0.7) },
    (x, t) => series((k) => (2 * sin(0.3 * k)) / (0.21 * k * k), -1, x, t),
  ],
  [
    'a boundary value that steps later',
    { left: { value: (t) => +(t >= 0.4) } },
    (x, t) => (t < 0.4 ? 0 : 1 - x - series((k) => 2 / k, 0, x, t - 0.4)),
  ],
]
  .map(([name, data, at]) => [name, data, once(() => points.map(([x, t]) => at(x, t)))])
  .map(([name, data, exact]) => ({
    door: 'solveFractionalCable',
    warns: name.endsWith('steps later') ? 'INCOMPATIBLE_DATA' : undefined,
    name,
    tols: [1e-3, 1e-4, 1e-5],
    run(tol) {
      const u = solveFractionalCable({ ...cable, ...data }, { tol });
      const truth = exact();
      const error = largest(points.map(([x, t], k) => u(x, t) - truth[k]));
      return { error, scale: largest(truth), errorEstimate: u.errorEstimate, warnings: u.warnings };
    },
  }));
