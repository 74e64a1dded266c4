// Seeded fields on the unit square that are no products of one-dimensional factors, for `npm run honesty`.
import { gaussLegendre } from '@brq/quadrature';
import { sequence } from './tables.js';

const { abs, cos, exp, max, PI, sign, sin, sqrt, tanh } = Math;

/** The integral of an analytic field, by a Gauss rule far beyond what it needs. */
function gaussIntegral(f, box) {
  const [us, vs] = box.map((interval) => gaussLegendre(120, { interval }));
  const sum = ({ nodes, weights }, g) => nodes.reduce((total, x, i) => total + weights[i] * g(x), 0);
  return sum(us, (u) => sum(vs, (v) => f(u, v)));
}

const analytic = (f, gradient) => ({ f, gradient, integral: (box) => gaussIntegral(f, box) });

/** A profile across a slanted line. `twice` is its second antiderivative. */
function ridge(random, profile, slope, twice) {
  const angle = 0.2 + 1.1 * random() + (random() < 0.5 ? PI / 2 : 0);
  const [a, b, c] = [cos(angle), sin(angle), 0.4 * random() - 0.2];
  const s = (u, v) => a * (u - 0.5) + b * (v - 0.5) + c;
  return {
    f: (u, v) => profile(s(u, v)),
    gradient: slope && ((u, v) => [a * slope(s(u, v)), b * slope(s(u, v))]),
    integral: ([[u0, u1], [v0, v1]]) =>
      (twice(s(u1, v1)) - twice(s(u1, v0)) - twice(s(u0, v1)) + twice(s(u0, v0))) / (a * b),
  };
}

/** Waves in all directions. With whole turns along v, they repeat in it. */
function waves(random, alongV) {
  const list = sequence(5, () => [random() / 2, 16 * random() - 8, alongV(), 7 * random()]);
  const sum = (term) => list.reduce((total, wave) => total + term(wave), 0);
  return analytic(
    (u, v) => 3 + sum(([h, k, l, p]) => h * sin(k * u + l * v + p)),
    (u, v) => [1, 2].map((j) => sum((w) => w[0] * w[j] * cos(w[1] * u + w[2] * v + w[3]))),
  );
}

/** Each gives `f`, its `integral` over a box, and its `gradient` if that is bounded. */
export const FIELDS = {
  swell: (random) => waves(random, () => 16 * random() - 8),
  globe: (random) => ({ ...waves(random, () => 2 * PI * Math.floor(3 * random())), repeats: true }),
  plume(random) {
    const [x, y, a, b] = [random(), random(), 5 + 30 * random(), 5 + 30 * random()];
    const c = (1.4 * random() - 0.7) * sqrt(a * b);
    const f = (u, v) => exp(-a * (u - x) ** 2 - b * (v - y) ** 2 - 2 * c * (u - x) * (v - y));
    const gradient = (u, v) =>
      [a * (u - x) + c * (v - y), b * (v - y) + c * (u - x)].map((g) => -2 * g * f(u, v));
    return { ...analytic(f, gradient), bounds: [0, Infinity] };
  },
  'gravity anomaly'(random) {
    const [x, y, depth] = [random(), random(), 0.15 + 0.4 * random()];
    const q = (u, v) => 1 + ((u - x) ** 2 + (v - y) ** 2) / depth ** 2;
    return analytic(
      (u, v) => q(u, v) ** -1.5,
      (u, v) => [u - x, v - y].map((d) => (-3 * d * q(u, v) ** -2.5) / depth ** 2),
    );
  },
  'reaction rate'(random) {
    const [energy, half] = [2 + 10 * random(), 0.1 + random()];
    const f = (u, v) => (exp(energy / 2 - energy / (1 + u)) * v) / (half * (1 + u) + v);
    return analytic(f, (u, v) => {
      const [k, d] = [exp(energy / 2 - energy / (1 + u)), half * (1 + u) + v];
      return [f(u, v) * (energy / (1 + u) ** 2 - half / d), (k * half * (1 + u)) / d ** 2];
    });
  },
  'ocean front'(random) {
    const k = 3 + 9 * random();
    const { f, gradient } = ridge(
      random,
      (s) => 2 + tanh(k * s),
      (s) => k * (1 - tanh(k * s) ** 2),
    );
    return analytic(f, gradient);
  },
  valley: (random) => ridge(random, abs, sign, (s) => abs(s) ** 3 / 6),
  fault: (random) =>
    ridge(
      random,
      (s) => 1 + +(s > 0),
      undefined,
      (s) => (s * s + max(0, s) ** 2) / 2,
    ),
  'edge of rain': (random) => ({
    ...ridge(
      random,
      (s) => max(0, s) ** 2,
      (s) => 2 * max(0, s),
      (s) => max(0, s) ** 4 / 12,
    ),
    bounds: [0, Infinity],
  }),
};
