// Seeded families for `roots`, `extrema` and `inverse`. A place is allowed the curve's estimate over its slope
// there, and one that is missed or spurious is an infinite error.
import { seededRandom } from '@brq/config/testing';
import { equispaced, interpolate, smooth } from '@brq/interp';
// The solvers depend on this package, so it cannot list them.
import { solveOde } from '../../ode/src/index.js';
import { approximate, extrema, inverse, roots } from '../src/index.js';
import { drawFrame, drawn } from './frames.js';

const { abs, atan, cos, exp, floor, log, max, PI, sin, sqrt } = Math;
const random = seededRandom(2612);
const between = (low, high) => low + (high - low) * random();
const multiples = (place) => Array.from({ length: 40 }, (_, n) => place(n - 1));

/** Each gives f on [0, 1] with its slope, a level, the places where it crosses that and where it turns. */
const SIGNALS = {
  'a damped swing'(k = between(6, 30), a = between(0, 3), p = between(0, PI), level = between(-2, 2)) {
    return {
      f: (u) => level + exp(-a * u) * sin(k * u + p),
      slope: (u) => exp(-a * u) * (k * cos(k * u + p) - a * sin(k * u + p)),
      level,
      crossings: multiples((n) => (n * PI - p) / k),
      turns: multiples((n) => (atan(k / a) + n * PI - p) / k),
    };
  },
  'a chirp'(k = between(5, 12), level = between(-0.8, 0.8)) {
    const place = (phase) => sqrt(max(0, phase) / k) - 0.5;
    return {
      f: (u) => sin(k * (u + 0.5) ** 2),
      slope: (u) => 2 * k * (u + 0.5) * cos(k * (u + 0.5) ** 2),
      level,
      crossings: multiples((n) => place(n * PI + (-1) ** n * Math.asin(level))),
      turns: multiples((n) => place((n + 0.5) * PI)),
    };
  },
  'an oral dose'(k = between(2, 8), share = between(0.2, 0.8)) {
    return {
      f: (u) => 4 * (exp(-k * u) - exp(-2 * k * u)),
      slope: (u) => 4 * k * (2 * exp(-2 * k * u) - exp(-k * u)),
      level: share,
      crossings: [1, -1].map((side) => -log((1 + side * sqrt(1 - share)) / 2) / k),
      turns: [log(2) / k],
    };
  },
  'a resonance'(c = between(0.2, 0.8), w = between(0.05, 0.2), level = between(0.2, 0.8)) {
    return {
      f: (u) => 1 / (1 + ((u - c) / w) ** 2),
      slope: (u) => (-2 * (u - c)) / (w * (1 + ((u - c) / w) ** 2)) ** 2,
      level,
      crossings: [-1, 1].map((side) => c + side * w * sqrt(1 / level - 1)),
      turns: [c],
    };
  },
  'a peak with flat tails'(c = between(0.3, 0.7), w = between(0.04, 0.12), level = between(0.1, 0.8)) {
    return {
      f: (u) => exp(-(((u - c) / w) ** 2)),
      slope: (u) => ((-2 * (u - c)) / w ** 2) * exp(-(((u - c) / w) ** 2)),
      level,
      crossings: [-1, 1].map((side) => c + side * w * sqrt(-log(level))),
      turns: [c],
    };
  },
  growth(c = between(0.3, 0.7), k = between(4, 30), level = between(0.3, 0.7)) {
    const f = (u) => 1 / (1 + exp(k * (c - u)));
    const inverse = (y) => c - log(1 / y - 1) / k;
    return { f, slope: (u) => k * f(u) * (1 - f(u)), level, crossings: [inverse(level)], turns: [], inverse };
  },
  cooling(k = between(0.5, 12), level = between(0.7, 0.95)) {
    const inverse = (y) => -log(y) / k;
    return {
      f: (u) => exp(-k * u),
      slope: (u) => -k * exp(-k * u),
      level,
      crossings: [inverse(level)],
      turns: [],
      inverse,
    };
  },
  'a rating curve'(p = between(1.2, 3), level = between(0.2, 0.9)) {
    const inverse = (y) => y ** (1 / p) - 0.1;
    return {
      f: (u) => (u + 0.1) ** p,
      slope: (u) => p * (u + 0.1) ** (p - 1),
      level,
      crossings: [inverse(level)],
      turns: [],
      inverse,
    };
  },
};

/** Each draws its settings, and gives a way to make a curve of f. */
const MAKERS = {
  approximated(f, _, { interval }, tol = 10 ** between(-13, -4)) {
    return () => approximate(f, interval, { tol });
  },
  interpolated(f, _, { toX }, count = floor(between(50, 300))) {
    return () => ((x) => interpolate(x, x.map(f)))(equispaced(0, 1, count).map(toX));
  },
  'interpolated from a rounded, uneven table'(f, _, { toX }, count = floor(between(50, 300))) {
    const x = equispaced(0, 1, count).map((u, i) =>
      toX(i % (count - 1) ? u + between(-0.3, 0.3) / count : u),
    );
    return () =>
      interpolate(
        x,
        x.map((x) => +f(x).toPrecision(7)),
      );
  },
  smoothed(f, _, { toX, size }, noise = 10 ** between(-5, -2.5)) {
    const x = equispaced(0, 1, floor(between(200, 1000))).map(toX);
    const y = x.map((x) => f(x) + size * noise * (random() + random() + random() - 1.5));
    return () => smooth(x, y);
  },
  solved(f, slope, { interval, length }, tol = 10 ** between(-10, -5)) {
    const rhs = (t, y) => slope(t) + (3 * (f(t) - y)) / length;
    return () => solveOde({ rhs, initial: f(interval[0]), interval }, { tol });
  },
};

export const searches = drawn(SIGNALS, 25, (title, family, trial) => {
  const signal = family();
  const frame = drawFrame(random);
  const { size, length, toX, toUnit } = frame;
  const f = (x) => size * signal.f(toUnit(x));
  const slope = (x) => (size * signal.slope(toUnit(x))) / length;
  const bend = (x) => (slope(x + 1e-4 * length) - slope(x - 1e-4 * length)) / (2e-4 * length);
  const [kind, maker] = Object.entries(MAKERS)[trial % 5];
  const make = maker(f, slope, frame);
  let made;
  const curve = () => (made ??= make());
  const part = random() < 0.4 ? [between(0, 0.3), between(0.7, 1)] : undefined;
  const interval = part?.map(toX);
  const [from, to] = interval ?? frame.interval;
  const rounding = 4 * Number.EPSILON * max(abs(from), abs(to));

  /** The place that is furthest off, for what it is allowed. One within twice that of an end may be found or not. */
  const compare = (found, places, allowed, warnings) => {
    const exact = places
      .map(toX)
      .filter((x) => x > from - allowed(x) && x < to + allowed(x) && abs(toUnit(x) - 0.5) < 0.55);
    const nearest = (list, x) =>
      list.reduce((best, other) => (abs(other - x) < abs(best - x) ? other : best), Infinity);
    const matched = found.map((x) => nearest(exact, x));
    const isMissed = exact.some(
      (x) => x > from + 2 * allowed(x) && x < to - 2 * allowed(x) && !matched.includes(x),
    );
    if (isMissed || new Set(matched).size < found.length || matched.includes(Infinity))
      return { error: Infinity, errorEstimate: 0, scale: length, warnings };
    return matched
      .map((x, k) => ({
        error: abs(found[k] - x),
        errorEstimate: allowed(x) + rounding,
        scale: length,
        warnings,
      }))
      .reduce((a, b) => (b.error * a.errorEstimate > a.error * b.errorEstimate ? b : a), {
        error: 0,
        errorEstimate: 1,
        scale: length,
        warnings,
      });
  };
  const name = `${title} ${frame.label}, ${kind}${part ? ', in an interval' : ''}`;
  return [
    {
      door: 'roots',
      name,
      run() {
        const found = Array.from(roots(curve(), { level: size * signal.level, interval }));
        return compare(
          found,
          signal.crossings,
          (x) => curve().errorEstimate / abs(slope(x)),
          curve().warnings,
        );
      },
    },
    {
      door: 'extrema',
      name,
      run() {
        const { minima, maxima } = extrema(curve(), { interval });
        const found = [...minima, ...maxima].map(({ x }) => x);
        return compare(
          found,
          signal.turns,
          (x) => curve().derivative().errorEstimate / abs(bend(x)),
          curve().warnings,
        );
      },
    },
    signal.inverse && {
      door: 'inverse',
      name,
      run() {
        const { evaluate, range, errorEstimate, warnings } = inverse(curve(), { interval });
        const [low, high] = [f(from), f(to)].sort((a, b) => a - b);
        const y = equispaced(max(low, range[0]), Math.min(high, range[1]), 300);
        // The closed form loses digits where the curve is flat, so each place is allowed its rounding.
        const error = evaluate(y).reduce((most, x, i) => {
          const exact = toX(signal.inverse(y[i] / size));
          return max(most, abs(x - exact) - abs((4 * Number.EPSILON * y[i]) / slope(exact)));
        }, 0);
        return { error, scale: length, errorEstimate, warnings };
      },
    },
  ].filter(Boolean);
});
