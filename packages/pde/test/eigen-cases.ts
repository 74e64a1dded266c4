// Sturm–Liouville problems whose eigenvalues have closed forms.
import { zero } from './applied/draw.js';

const { PI, exp, sqrt, cosh, log } = Math;
const line = [-Infinity, Infinity];
const halfLine = [0, Infinity];
const flat = { left: { slope: 0 }, right: { slope: 0 } };
const example = (problem, count: number, exact: (k: number) => number) => ({ problem, count, exact });

/** The zeros of J₀, and of Ai(−x), as SciPy gives them. */
const besselZeros = [2.4048255576957724, 5.520078110286311, 8.653727912911013];
export const airyZeros = [2.3381074104597674, 4.08794944413097, 5.520559828095551];

/** The levels in a square well of unit half-width, from its floor. */
export const squareWell = (depth: number) => (k: number) =>
  zero((z) => z + Math.asin(z / sqrt(depth)) - ((k + 1) * PI) / 2, 0, sqrt(depth)) ** 2;

export const eigenproblems = {
  'a string': example({ domain: [0, PI] }, 30, (k) => (k + 1) ** 2),
  'a free string': example({ domain: [0, PI], ...flat }, 5, (k) => k * k),
  'a tiny string far from zero': example(
    { domain: [1024, 1024 + 2 ** -6] },
    4,
    (k) => (64 * PI * (k + 1)) ** 2,
  ),
  'a Robin end': example(
    { domain: [0, 1], right: { weights: [2, 1] } },
    4,
    (k) => zero((z) => z + Math.atan(z / 2) - (k + 1) * PI, 0, 20) ** 2,
  ),
  'an end that binds': example({ domain: halfLine, left: { weights: [3, 1] } }, 1, () => -9),
  "Euler's equation": example(
    { p: (x) => x * x, domain: [1, 1e3] },
    8,
    (k) => 0.25 + ((PI * (k + 1)) / log(1e3)) ** 2,
  ),
  'the oscillator': example({ q: (x) => x * x, domain: line }, 20, (k) => 2 * k + 1),
  'the oscillator far off centre': example({ q: (x) => (x - 1000) ** 2, domain: line }, 4, (k) => 2 * k + 1),
  'an oscillator of width 1e-9': example(
    { p: 1e-38, q: (x) => 1e-2 * x * x, domain: line },
    4,
    (k) => 1e-20 * (2 * k + 1),
  ),
  'an oscillator of width 1e9': example(
    { q: (x) => 1e-36 * x * x, domain: line },
    4,
    (k) => 1e-18 * (2 * k + 1),
  ),
  'an oscillator with a level at zero': example({ q: (x) => x * x - 3, domain: line }, 3, (k) => 2 * k - 2),
  'two wells with the same levels': example(
    { q: (x) => (Math.abs(x) - 10) ** 2, domain: line },
    6,
    (k) => 2 * (k >> 1) + 1,
  ),
  'a deeper well far away': example(
    { q: (x) => Math.min(x * x, (x - 300) ** 2 - 1), domain: line },
    5,
    (k) => k,
  ),
  hydrogen: example({ q: (x) => -2 / x, domain: halfLine }, 12, (k) => -1 / (k + 1) ** 2),
  'hydrogen with angular momentum': example(
    { q: (x) => 2 / x / x - 2 / x, domain: halfLine },
    4,
    (k) => -1 / (k + 2) ** 2,
  ),
  'hydrogen in spherical form': example(
    { p: (x) => x * x, q: (x) => -2 * x, weight: (x) => x * x, domain: halfLine },
    3,
    (k) => -1 / (k + 1) ** 2,
  ),
  'a fractional power at an end': example(
    { q: (x) => x * x + 0.75 / x / x, domain: halfLine },
    4,
    (k) => 4 * k + 4,
  ),
  Morse: example({ q: (x) => 9 * exp(-2 * x) - 18 * exp(-x), domain: line }, 3, (k) => -((2.5 - k) ** 2)),
  'Pöschl and Teller': example(
    { q: (x) => (-4.1 * 5.1) / cosh(x) ** 2, domain: line },
    5,
    (k) => -((4.1 - k) ** 2),
  ),
  'a square well': example({ q: (x) => (Math.abs(x - 0.3) < 1 ? 0 : 50), domain: line }, 5, squareWell(50)),
  Airy: example({ q: (x) => -x, domain: [-Infinity, 0] }, 3, (k) => airyZeros[k]),
  Bessel: example({ p: (x) => x, weight: (x) => x, domain: [0, 1] }, 3, (k) => besselZeros[k] ** 2),
  'Bessel of order one half': example(
    { p: (x) => x, q: (x) => 0.25 / x, weight: (x) => x, domain: [0, 1] },
    3,
    (k) => (PI * (k + 1)) ** 2,
  ),
  Legendre: example({ p: (x) => 1 - x * x, domain: [-1, 1] }, 10, (k) => k * (k + 1)),
  'Legendre of order one': example(
    { p: (x) => 1 - x * x, q: (x) => 1 / (1 - x * x), domain: [-1, 1] },
    4,
    (k) => (k + 1) * (k + 2),
  ),
  Hermite: example({ p: (x) => exp(-x * x), weight: (x) => exp(-x * x), domain: line }, 6, (k) => 2 * k),
  Laguerre: example({ p: (x) => x * exp(-x), weight: (x) => exp(-x), domain: halfLine }, 6, (k) => k),
  'a weight that dies away slowly': example(
    { weight: (x) => (1 + x) ** -4, domain: halfLine },
    3,
    (k) => (PI * (k + 1)) ** 2,
  ),
  'two materials of equal impedance': example(
    { p: (x) => (x < 0.37 ? 1 : 50), weight: (x) => (x < 0.37 ? 1 : 1 / 50), domain: [0, 1] },
    6,
    (k) => ((PI * (k + 1)) / (0.37 + 0.63 / 50)) ** 2,
  ),
};

/** Wells with seeded depths, widths, places and units. */
export function seededEigenproblem(random: () => number, kind: number) {
  const between = (low: number, high: number) => low * (high / low) ** random();
  const [width, p, weight, strength] = [
    between(1e-9, 1e9),
    between(1e-9, 1e9),
    between(1e-9, 1e9),
    between(3.2, 12),
  ];
  const centre = 8 * width * (random() - 0.5);
  const [well, level, count] = [
    [(s) => s * s, (k) => 2 * k + 1, 15],
    [(s) => (-strength * (strength + 1)) / cosh(s) ** 2, (k) => -((strength - k) ** 2), Math.floor(strength)],
    [
      (s) => strength ** 2 * (exp(-2 * s) - 2 * exp(-s)),
      (k) => -((strength - 0.5 - k) ** 2),
      Math.floor(strength - 0.5),
    ],
    [
      (s) => (Math.abs(s) < 1 ? 0 : strength ** 2),
      squareWell(strength ** 2),
      Math.floor((2 * strength) / PI),
    ],
  ][kind % 4];
  const q = (x) => (p / width ** 2) * well((x - centre) / width);
  return example({ p, q, weight, domain: line }, count, (k) => (p / weight / width ** 2) * level(k));
}

/** The largest error in an eigenvalue, absolute and relative to its own size or, at zero, to the next gap. */
export function eigenError({ values }, exact) {
  const errors = Array.from(values, (value: number, k) => Math.abs(value - exact(k)));
  const sizes = errors.map((_, k) => Math.abs(exact(k) || exact(k + 1)));
  return {
    error: Math.max(...errors),
    scale: Math.max(...sizes),
    relative: Math.max(...errors.map((error, k) => error / sizes[k])),
  };
}
