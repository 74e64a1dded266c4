import { seededRandom } from '@brq/config/testing';
import { solveOde } from '../src/index.js';
import { applications } from './applications.js';
import { models } from './models.js';

const { sin, cos, exp, abs, sqrt, PI } = Math;

/** `more` holds other fields of the problem, its `options`, and `isNearJump(t)` for times that are not compared. */
function problem(name, rhs, exact, interval, { options, isNearJump, stopsAt, ...more } = {}) {
  const run = (tol, saveAt = options?.saveAt) => {
    const solution = solveOde(
      { rhs, initial: exact(interval[0]), interval, ...more },
      { ...options, tol, saveAt },
    );
    const [low, high] = solution.range;
    if (stopsAt && abs(high - stopsAt) > (1e3 * tol + 1e-8) * (high - low))
      throw new Error(`${name} stops at ${high}`);
    const random = seededRandom(7);
    const between = Array.from({ length: 1000 }, () => low + random() * (high - low));
    let error = 0;
    let scale = 0;
    for (const t of saveAt ?? [...solution.t, ...between]) {
      if (isNearJump?.(t, tol)) continue;
      const values = solution(t);
      exact(t).forEach((value, i) => {
        error = Math.max(error, abs(values[i] - value));
        scale = Math.max(scale, abs(value));
      });
    }
    return { error, scale, errorEstimate: solution.errorEstimate, warnings: solution.warnings };
  };
  return { door: 'solveOde', name, interval, local: true, tols: [1e-4, 1e-8, 1e-11], run };
}

const posed = ({ name, rhs, exact, interval, ...more }) => problem(name, rhs, exact, interval, more);

const CELLS = 40;
const heatRate = 4 * CELLS ** 2 * sin(PI / CELLS) ** 2;
const noise = (t) => sin(1e7 * t * t);

const whole = [
  ...models.map(posed),
  ...[1e-9, 1, 1e9].flatMap((s) => [
    problem(
      `logistic of size ${s}`,
      (_t, [y]) => [y * (1 - y / s)],
      (t) => [s / (1 + 99 * exp(-t))],
      [0, 20],
    ),
    problem(
      `forced from rest, size ${s}`,
      (t, [y]) => [s * cos(t) + s * sin(t) - y],
      (t) => [s * sin(t)],
      [0, 15],
    ),
    problem(
      `stiff cubic of size ${s}`,
      (t, [y]) => [-1e6 * s * ((y / s) ** 3 - (2 + sin(t)) ** 3) + s * cos(t)],
      (t) => [s * (2 + sin(t))],
      [0, 10],
    ),
    problem(
      `oscillator of period ${s}`,
      (_t, [x, v]) => [v, -x / s ** 2],
      (t) => [cos(t / s), -sin(t / s) / s],
      [0, 30 * s],
    ),
  ]),
  ...[1e2, 1e4, 1e9].map((rate) =>
    problem(
      `Prothero–Robinson at ${rate}`,
      (t, [y]) => [-rate * (y - sin(t)) + cos(t)],
      (t) => [sin(t) + exp(-rate * t)],
      [0, 10],
    ),
  ),
  problem(
    'stiffness that fades',
    (t, [y]) => [-1e6 * exp(-t) * (y - cos(t)) - sin(t)],
    (t) => [cos(t)],
    [0, 40],
  ),
  problem(
    'backwards',
    (t, [y]) => [y * cos(t)],
    (t) => [exp(sin(t))],
    [5, -15],
  ),
  problem(
    'stiff backwards',
    (t, [y]) => [1e5 * (y - cos(t)) - sin(t)],
    (t) => [cos(t)],
    [3, -3],
  ),
  problem(
    'far from zero',
    (t, [y]) => [y * cos(t)],
    (t) => [exp(sin(t))],
    [1e6, 1e6 + 10],
  ),
  problem(
    'Unix time',
    (_t, [y]) => [-y],
    (t) => [exp(1.7e9 - t)],
    [1.7e9, 1.7e9 + 10],
  ),
  problem(
    'chirp',
    (t, [x, y]) => [-2 * t * y, 2 * t * x],
    (t) => [cos(t * t), sin(t * t)],
    [0, 10],
  ),
  problem(
    'near a pole',
    (_t, [y]) => [y * y],
    (t) => [1 / (1 - t)],
    [0, 0.99],
  ),
  problem(
    'flat start',
    (t) => [12 * t ** 11],
    (t) => [t ** 12],
    [0, 2],
  ),
  problem(
    'pulse',
    (t) => [20 / Math.cosh(20 * (t - 6)) ** 2],
    (t) => [Math.tanh(20 * (t - 6))],
    [0, 10],
  ),
  problem(
    'draining tank',
    (_t, [y]) => [-sqrt(y)],
    (t) => [(1 - t / 2) ** 2],
    [0, 1.999],
  ),
  problem(
    'decay and regrowth',
    (t, [y]) => [2 * t * y],
    (t) => [exp(t * t)],
    [-3, 3],
  ),
  problem(
    'heat equation with a node',
    (_t, u) => u.map((value, i) => CELLS ** 2 * ((u[i - 1] ?? 0) - 2 * value + (u[i + 1] ?? 0))),
    (t) => Array.from({ length: CELLS - 1 }, (_, i) => exp(-heatRate * t) * sin((2 * PI * (i + 1)) / CELLS)),
    [0, 1],
  ),
  problem(
    'kink',
    (t) => [abs(t - 1)],
    (t) => [((t - 1) * abs(t - 1)) / 2],
    [0, 2.7],
  ),
  problem(
    'switched on from rest',
    (t, [y]) => [(t > 1 ? 1 : 0) - y],
    (t) => [t > 1 ? 1 - exp(1 - t) : 0],
    [0, 4.3],
  ),
  problem(
    'smoothly on from rest',
    (t) => [5 * Math.max(0, t - 1) ** 4],
    (t) => [Math.max(0, t - 1) ** 5],
    [0, 2.3],
  ),
  problem(
    'square wave',
    (t) => [Math.sign(cos(t))],
    (t) => [Math.atan2(sin(t), abs(cos(t)))],
    [0, 20],
  ),
  problem(
    'square root',
    (t) => [1.5 * sqrt(t)],
    (t) => [t ** 1.5],
    [0, 2],
  ),
  problem(
    'noisy rhs',
    (t, [y]) => [1e-10 * noise(t) - y],
    (t) => [exp(-t)],
    [0, 5],
  ),
];

// Steps that hold no saved time have no dense output, and so another measure of error.
const saved = whole.slice(models.length).map(({ name, run, interval: [a, b], ...rest }) => ({
  ...rest,
  name: `${name}, with saveAt`,
  tols: [1e-4, 1e-8],
  run: (tol) =>
    run(
      tol,
      [0.13, 0.5, 0.77, 1].map((share) => a + share * (b - a)),
    ),
}));

/** These are cheap enough for the tests too. */
export const basics = [...whole, ...saved];

export default [...basics, ...applications.map(posed)];
