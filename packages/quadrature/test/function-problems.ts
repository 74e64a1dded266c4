// Integrals of functions with known values, for `npm run honesty`: the fixed ones, and seeded families.
import { seededRandom } from '@brq/config/testing';
import { integrateFunction } from '../src/index.js';
import { integrals } from './integrals.js';

const { abs, atan, cos, exp, expm1, floor, log, log1p, max, PI, sin, sqrt } = Math;
const random = seededRandom(2613);
const between = (low, high) => low + (high - low) * random();
const decades = (low, high) => 10 ** between(low, high);
const pick = (list) => list[floor(random() * list.length)];
const factorial = (n) => (n > 1 ? n * factorial(n - 1) : 1);

/** Each gives f, the ends, the value, and perhaps breakpoints. */
const FAMILIES = {
  'a Weibull density': (k = between(0.3, 6)) => [(u) => k * u ** (k - 1) * exp(-(u ** k)), 0, Infinity, 1],
  'a lognormal mean': (s = between(0.1, 2.5)) => [
    (u) => exp(-((log(u) / s) ** 2) / 2),
    0,
    Infinity,
    s * sqrt(2 * PI) * exp((s * s) / 2),
  ],
  'a Pareto tail': (p = between(1.1, 5)) => [(u) => (1 + u) ** -p, 0, Infinity, 1 / (p - 1)],
  'an Erlang moment': (n = floor(between(1, 15))) => [(u) => u ** n * exp(-u), 0, Infinity, factorial(n)],
  'a Mellin transform': (p = between(0.1, 0.9)) => [
    (u) => u ** (p - 1) / (1 + u),
    0,
    Infinity,
    PI / sin(PI * p),
  ],
  'a Laplace transform': (k = decades(-1, 1.7)) => [
    (u) => exp(-u) * sin(k * u),
    0,
    Infinity,
    k / (1 + k * k),
  ],
  'filled states': (mu = decades(0, 2.5)) => [
    (u) => 1 / (1 + exp(u - mu)),
    0,
    Infinity,
    mu + log1p(exp(-mu)),
  ],
  'a normal tail moment': (c = between(0, 12)) => [
    (u) => u * exp((-u * u) / 2),
    c,
    Infinity,
    exp((-c * c) / 2),
  ],
  'a line shape': (c = between(-50, 50), w = decades(-2, 1)) => [
    (u) => w / ((u - c) ** 2 + w * w),
    -Infinity,
    Infinity,
    PI,
  ],
  'a Laplace density': (c = between(-20, 20)) => [(u) => exp(-abs(u - c)), -Infinity, Infinity, 2],
  'a Gumbel density': (c = between(-20, 20)) => [(u) => exp(c - u - exp(c - u)), -Infinity, Infinity, 1],
  'a payoff': (c = between(0.05, 8)) => [(u) => max(0, u - c) * exp(-u), 0, Infinity, exp(-c)],
  'a beta density': (p = between(0.15, 0.85)) => [
    (u) => u ** (p - 1) * (1 - u) ** -p,
    0,
    1,
    PI / sin(PI * p),
  ],
  'a power with a logarithm': (p = between(0.1, 3)) => [(u) => u ** (p - 1) * log(u), 0, 1, -1 / p ** 2],
  'a cusp inside': (c = between(0.05, 0.95), p = between(0.4, 2.5)) => [
    (u) => abs(u - c) ** (p - 1),
    0,
    1,
    (c ** p + (1 - c) ** p) / p,
  ],
  'a potential near a panel': (c = random(), d = decades(-6, -1)) => [
    (u) => 1 / Math.hypot(u - c, d),
    0,
    1,
    Math.asinh(c / d) + Math.asinh((1 - c) / d),
  ],
  'an orbit': (e = 1 - decades(-4, 0), n = floor(between(1, 6))) => [
    (u) => 1 / (1 + e * cos(2 * PI * n * u)),
    0,
    1,
    1 / sqrt((1 - e) * (1 + e)),
  ],
  'a Fourier coefficient': (k = decades(0.5, 3)) => [
    (u) => exp(-u) * cos(k * u),
    0,
    1,
    (1 + (k * sin(k) - cos(k)) / Math.E) / (1 + k * k),
  ],
  'rectified power': (k = between(3, 80)) => [
    (u) => abs(sin(k * u)),
    0,
    1,
    (2 * floor(k / PI) + 1 - cos(k % PI)) / k,
  ],
  'a tariff': (n = between(2, 30)) => [
    (u) => 1 + floor(n * u),
    0,
    1,
    (1 + floor(n)) * (1 - floor(n) / 2 / n),
  ],
  'two wall layers': (w = decades(-5, -1)) => [
    (u) => 1 - exp(-u / w) - exp((u - 1) / w),
    0,
    1,
    1 + 2 * w * expm1(-1 / w),
  ],
  'a resonance on a slope': (c = random(), w = decades(-4, -1)) => [
    (u) => u + w / ((u - c) ** 2 + w * w),
    0,
    1,
    0.5 + atan(c / w) + atan((1 - c) / w),
  ],
  'a named pulse': (c = between(0.1, 0.9), w = decades(-6, -2.5)) => [
    (u) => 1 + exp(-(((u - c) / w) ** 2)) / w,
    0,
    1,
    1 + sqrt(PI),
    [c],
  ],
};

/** The start and the unit of x. A range that is open on both sides needs a breakpoint at a far start. */
const FRAMES = [
  [0, 1],
  [0, 1],
  [0, 2 ** -30],
  [0, 2 ** 30],
  [1e6, 128],
  [1.7e9, 65_536],
];

const seeded = Object.entries(FAMILIES).flatMap(([family, make]) =>
  Array.from({ length: 10 }, (_, trial) => {
    const [unit, a, b, value, places = []] = make();
    const [[start, length], size] = [pick(FRAMES), pick([1e-9, 1, 1e9])];
    const toX = (u) => start + length * u;
    const f = (x) => size * unit((x - start) / length);
    const breakpoints = a === -Infinity && start !== 0 ? [start] : places.map(toX);
    // An end that x cannot hold would move the value.
    const ends = [a, b].map((u) => (Number.isFinite(u) && start !== 0 && u % 1 !== 0 ? NaN : toX(u)));
    const name = `${family} ${trial} of size ${size} from ${start} in units of ${length}`;
    return ends.some(Number.isNaN)
      ? [`${family} ${trial}`, unit, a, b, value]
      : [name, f, ...ends, size * length * value, breakpoints, trial % 5 === 4];
  }),
);

export const ofFunctions = [...integrals, ...seeded].map(([name, f, a, b, exact, breakpoints, isPaired]) => ({
  door: 'integrateFunction',
  name,
  tols: [1e-4, 1e-8, 1e-11],
  run(tol) {
    const integrand = isPaired ? (x) => [f(x), 1e-18 * f(x)] : f;
    const { value, errorEstimate, warnings } = integrateFunction(integrand, [a, b], { tol, breakpoints });
    const error = isPaired ? max(abs(value[0] - exact), abs(1e18 * value[1] - exact)) : abs(value - exact);
    return { error, scale: abs(exact), errorEstimate, warnings };
  },
}));
