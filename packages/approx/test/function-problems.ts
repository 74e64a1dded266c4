// Seeded families for `approximate` and `aaa`, as people in several fields would pose them.
import { maxDifference, seededRandom } from '@brq/config/testing';
import { equispaced } from '@brq/interp';
import { aaa, approximate } from '../src/index.js';
import { drawFrame, drawn, pick } from './frames.js';

const { abs, cos, exp, expm1, floor, log, log1p, max, min, sin, sqrt, tan } = Math;
const random = seededRandom(2611);
const between = (low, high) => low + (high - low) * random();
const decades = (low, high) => 10 ** between(low, high);
const largest = (values) => values.reduce((most, value) => max(most, abs(value)), 0);

/** Each gives f on [0, 1], and perhaps its slope, and places that a user would name. */
const FUNCTIONS = {
  "Planck's law": (k = decades(0.5, 3)) => ({ f: (u) => (k * u) ** 3 / expm1(k * u) || 0 }),
  'a Fermi edge': (c = random(), w = decades(-4, -1)) => ({
    f: (u) => 1 / (1 + exp((u - c) / w)),
    slope: (u) => -1 / (4 * w * Math.cosh((u - c) / w / 2) ** 2),
  }),
  'a chirp': (k = decades(1, 2.5)) => ({
    f: (u) => sin(k * u * u),
    slope: (u) => 2 * k * u * cos(k * u * u),
  }),
  'a ring-down': (c = between(0.1, 0.6), k = decades(1, 2.3)) => ({
    f: (u) => (u < c ? 0 : exp(5 * (c - u)) * sin(k * (u - c))),
    slope: (u) => (u < c ? 0 : exp(5 * (c - u)) * (k * cos(k * (u - c)) - 5 * sin(k * (u - c)))),
  }),
  'repeated doses': (n = between(2, 20), k = between(0.3, 4)) => ({
    f: (u) => exp(-k * ((n * u) % 1)) * -expm1(-k * (floor(n * u) + 1)),
  }),
  'a rectified wave': (k = between(5, 60), p = random()) => ({ f: (u) => abs(sin(k * u + p)) }),
  'a clipped wave': (k = between(5, 40), top = between(0.3, 0.99)) => ({ f: (u) => min(top, sin(k * u)) }),
  'tax brackets': (cuts = [random(), random(), random(), random()]) => ({
    f: (u) => cuts.reduce((sum, c, j) => sum + max(0, u - c) / 10 ** j, 0.1),
    places: cuts,
  }),
  entropy: (k = between(0.5, 1)) => ({ f: (u) => (u > 0 ? -k * u * log(k * u) : 0) }),
  'a weir': (c = between(0.1, 0.9), p = pick(random, [1.5, 2.5, 5 / 3])) => ({
    f: (u) => max(0, u - c) ** p,
    places: [c],
  }),
  'spectral lines': (lines = [0, 1, 2].map(() => [random(), decades(-3, -1.5), decades(-3, 0)])) => ({
    f: (u) => lines.reduce((sum, [c, w, h]) => sum + h * exp(-(((u - c) / w) ** 2)), 0.1 * u),
    places: lines.map(([c]) => c),
  }),
  'a named needle': (c = between(0.1, 0.9), w = decades(-5, -4)) => ({
    f: (u) => cos(u) + exp(-(((u - c) / w) ** 2)),
    places: [c],
    breakpoints: [c],
  }),
  softplus: (c = random(), k = decades(1, 2.8)) => ({
    f: (u) => log1p(exp(k * (u - c))) / k,
    slope: (u) => 1 / (1 + exp(k * (c - u))),
  }),
  'a wall layer': (w = decades(-5, -1)) => ({ f: (u) => u + exp(-u / w) + exp((u - 1) / w) }),
};

/** Points all over [0, 1], and ever closer to its ends and to some places. */
const probes = (places = []) =>
  [
    0,
    1,
    ...Array.from({ length: 1500 }, random),
    ...[0, 1, ...places].flatMap((c) =>
      Array.from({ length: 80 }, (_, k) => c + (-1) ** k * decades(-7, -1)),
    ),
  ].filter((u) => u >= 0 && u <= 1);

function judged(curve, points, f, series) {
  const [exact, values] = [points.map(f), curve.evaluate(points)];
  const { errorEstimate, warnings } = curve;
  return {
    error: maxDifference(series === undefined ? values : values[series], exact),
    scale: largest(exact),
    errorEstimate,
    warnings,
  };
}

export const approximations = drawn(FUNCTIONS, 8, (title, family, trial) => {
  const { f: unit, slope, places, breakpoints } = family();
  const { interval, size, length, toX, toUnit, label } = drawFrame(random);
  const f = (x) => size * unit(toUnit(x));
  const points = probes(places).map(toX);
  const options = { breakpoints: breakpoints?.map(toX) };
  const name = `${title} ${label}`;
  // Beside a series 1e18 times as large, or as small. A larger one's estimate would excuse anything, so that of f alone is used.
  const pair = (x) => [f(x), cos(3 * toUnit(x)) / size];
  return [
    {
      door: 'approximate',
      name: trial % 4 ? name : `${name}, in a pair`,
      tols: [1e-3, 1e-7, 1e-10],
      run: (tol) =>
        trial % 4
          ? judged(approximate(f, interval, { ...options, tol }), points, f)
          : {
              ...judged(approximate(pair, interval, { ...options, tol }), points, f, 0),
              ...(size < 1 && { errorEstimate: approximate(f, interval, { ...options, tol }).errorEstimate }),
            },
    },
    { door: 'approximate', name, run: () => judged(approximate(f, interval, options), points, f) },
    slope && {
      door: 'approximate',
      name: `the slope of ${name}`,
      run: () =>
        judged(approximate(f, interval).derivative(), points, (x) => (size * slope(toUnit(x))) / length),
    },
  ].filter(Boolean);
});

/** Each gives f on [0, 1], and its real poles there. */
const RESPONSES = {
  resonances: (modes = [0, 1, 2, 3].map(() => [random(), decades(-2.3, -1), between(0.1, 1)])) => ({
    f: (u) => modes.reduce((sum, [c, w, h]) => sum + (h * w * (w + u - c)) / ((u - c) ** 2 + w * w), 0),
  }),
  'the gain of a filter': (c = between(0.2, 0.8), n = 2 + floor(8 * random())) => ({
    f: (u) => 1 / sqrt(1 + (u / c) ** (2 * n)),
  }),
  relaxation: (k = decades(1, 2)) => ({ f: (u) => exp(-k * u) + 0.3 * exp(-3 * u) }),
  'a nearby branch point': (d = decades(-2.5, 0)) => ({ f: (u) => log(u + d) * sqrt(1 + d - u) }),
  'a Fermi edge': (c = random(), w = decades(-2, -1)) => ({ f: (u) => 1 / (1 + exp((u - c) / w)) }),
  diffraction: (k = between(5, 40)) => ({ f: (u) => (sin(k * (u + 0.01)) / (k * (u + 0.01))) ** 2 }),
  'an open line': (k = between(2, 9)) => ({
    f: (u) => tan(k * u),
    poles: [0.5, 1.5, 2.5].map((n) => (n * Math.PI) / k),
  }),
};

export const rationalFits = drawn(RESPONSES, 16, (title, family, trial) => {
  const { f: unit, poles = [] } = family();
  const { size, toX, toUnit, label } = drawFrame(random);
  const f = (x) => size * unit(toUnit(x));
  const count = floor(between(60, 400));
  const isScattered = random() < 0.3;
  const x = equispaced(0, 1, count).map((u, i) =>
    toX(isScattered && i % (count - 1) ? u + between(-0.45, 0.45) / count : u),
  );
  const noise = trial % 4 === 3 && poles.length === 0 ? decades(-9, -3) : 0;
  const spread = largest(x.map(f));
  const y = x.map((x) => f(x) + noise * spread * between(-1, 1));
  // The estimate leaves out the cells that hold a pole.
  const points = probes()
    .filter((u) => poles.every((pole) => abs(u - pole) > 2 / count))
    .map(toX);
  const options = noise ? { tol: noise } : {};
  const name = `${title} ${label}, ${count} samples, noise ${noise.toPrecision(1)}`;
  if (trial % 4 !== 2) return { door: 'aaa', name, run: () => judged(aaa(x, y, options), points, f) };
  const other = x.map((x) => (1e-9 * size) / (2 - toUnit(x)));
  return { door: 'aaa', name: `${name}, in a pair`, run: () => judged(aaa(x, [y, other]), points, f, 0) };
});
