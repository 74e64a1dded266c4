// Seeded maps and measured series with known exponents, in hostile units.
import { seededRandom } from '@brq/config/testing';
import { solveOde } from '@brq/ode';
import { lyapunovExponents, lyapunovFromSeries, mapSystem } from '../src/index.js';

const { sin, cos, exp, log, sqrt, abs, floor, PI, LN2 } = Math;
const random = seededRandom(26);
const between = (low, high) => low + (high - low) * random();
const normal = () => sqrt(-2 * log(random())) * cos(2 * PI * random());
const wrap = (x) => x - floor(x);

/** Each has arrays for its states. */
const maps = {
  'a stock that settles, after Ricker'() {
    const rate = random() < 0.5 ? between(0.1, 0.9) : between(1.1, 1.9);
    return { map: ([x]) => [x * exp(rate * (1 - x))], initial: [0.2], exact: [log(abs(1 - rate))] };
  },
  'a population in a cycle of two'() {
    const rate = random() < 0.5 ? between(3.02, 3.2) : between(3.27, 3.43);
    return {
      map: ([x]) => [rate * x * (1 - x)],
      initial: [0.3],
      exact: [log(abs(4 + 2 * rate - rate ** 2)) / 2],
    };
  },
  "Chebyshev's cubic": () => ({
    map: ([x]) => [x * (4 * x * x - 3)],
    initial: [between(0.1, 0.8)],
    exact: [log(3)],
  }),
  'a shift that wraps round'() {
    const slope = between(1.2, 9);
    return { map: ([x]) => [wrap(slope * x + 0.3)], initial: [random()], exact: [log(slope)] };
  },
  "Arnold's cat"() {
    const shear = floor(between(1, 4));
    const rate = Math.acosh(1 + shear / 2);
    return {
      map: ([x, y]) => [wrap((1 + shear) * x + y + 0.1), wrap(shear * x + y)],
      initial: [random(), random()],
      exact: [rate, -rate],
    };
  },
  'a damped particle that chaos drives'() {
    const kept = between(0.1, 0.9);
    return {
      map: ([x, v]) => [1 - 2 * x * x, kept * v + cos(4 * x)],
      initial: [between(0.1, 0.4), 0],
      exact: [LN2, log(kept)],
    };
  },
  'three ages of a population, after Leslie'() {
    const [young, old] = [between(0.3, 0.8), between(0.3, 0.8)];
    const rate = log(young * old * 1.2) / 3;
    return {
      map: ([a, b, c]) => [1.2 * c + 1, young * a, old * b],
      initial: [1, 0, 0],
      exact: [rate, rate, rate],
    };
  },
};

/** The sizes that the unknowns take in turn, and their offset in those units. */
const frames = [
  [[1], 0],
  [[1e-9], 0],
  [[1e9, 1e-9], 0],
  [[1], 1e3],
];

const mapProblems = Object.entries(maps).flatMap(([name, make]) =>
  frames.map(([sizes, offset]) => {
    const { map, initial, exact } = make();
    const grown = (x) => x.map((value, i) => sizes[i % sizes.length] * (value + offset));
    const shrunk = (x) => Array.from(x, (value, i) => value / sizes[i % sizes.length] - offset);
    const run = () => {
      const system = mapSystem({ map: (x) => grown(map(shrunk(x))), initial: grown(initial) });
      const { exponents, errorEstimate, warnings } = lyapunovExponents(system, { count: exact.length });
      const error = Math.max(...exact.map((value, k) => abs(exponents[k] - value)));
      return {
        error,
        scale: Math.max(...exact.map(abs)),
        errorEstimate: Math.max(...errorEstimate),
        warnings,
      };
    };
    return { door: 'mapSystem', name: `${name}, of size ${sizes} at ${offset}`, run };
  }),
);

const orbit = (length, map, x) => Array.from({ length: length + 100 }, () => (x = map(x))).slice(100);

function flow(rhs, initial, step, length) {
  const saveAt = Array.from({ length }, (_, k) => (k + 500) * step);
  return solveOde({ rhs, initial, interval: [0, saveAt.at(-1)] }, { tol: 1e-7, saveAt }).y;
}

/** The exponents of Hénon, Lorenz and Rössler are the published ones, good to the digits given. */
const records = {
  'counts of insects': (length) => ({
    y: orbit(length, (x) => 1 - 2 * x * x, between(0.1, 0.4)).map((x) => Math.round(500 * (1 + x))),
    exact: LN2,
  }),
  'the intervals of a dripping tap': (length) => ({
    y: orbit(length, ([x, y]) => [1 - 1.4 * x * x + y, 0.3 * x], [between(0, 0.1), 0]).map(
      ([x]) => x + 0.002 * normal(),
    ),
    exact: 0.41922,
  }),
  'a sensor that saturates': (length) => ({
    y: orbit(length, (x) => 1 - 2 * x * x, between(0.1, 0.4)).map((x) => Math.tanh(1.5 * x)),
    exact: LN2,
  }),
  'a phase, read through its cosine'(length) {
    const slope = between(1.5, 2.8);
    return {
      y: orbit(length, (x) => wrap(slope * x + 0.3), random()).map(
        (x) => sin(2 * PI * x) + 0.3 * cos(2 * PI * x),
      ),
      exact: log(slope),
    };
  },
  'the temperature of a convection loop'(length) {
    const step = between(0.02, 0.08);
    const rhs = (_, [x, y, z]) => [10 * (y - x), x * (28 - z) - y, x * y - (8 / 3) * z];
    return { y: flow(rhs, [random(), 1, 20], step, 2 * length)[1], exact: 0.9056, step };
  },
  'a chemical oscillator'(length) {
    const step = between(0.15, 0.4);
    const rhs = (_, [x, y, z]) => [-y - z, x + 0.2 * y, 0.2 + z * (x - 5.7)];
    return { y: flow(rhs, [1 + random(), 1, 0], step, 2 * length)[0], exact: 0.0714, step };
  },
};

const seriesProblems = Object.entries(records).flatMap(([name, make]) =>
  [
    [2000, 1e-9, 0],
    [3000, 1, 1.7e9],
    [6000, 1e9, -1e6],
  ].map(([length, size, offset]) => {
    const { y, exact, step = 1 } = make(length);
    const run = () => {
      const { exponent, errorEstimate, warnings } = lyapunovFromSeries(
        Array.from(y, (value) => size * (value + offset)),
        { step: step * size },
      );
      return { error: abs(exponent - exact / size), scale: exact / size, errorEstimate, warnings };
    };
    return {
      door: 'lyapunovFromSeries',
      name: `${name}, ${y.length} samples of size ${size} at ${offset}`,
      run,
    };
  }),
);

export const applications = [...mapProblems, ...seriesProblems];
