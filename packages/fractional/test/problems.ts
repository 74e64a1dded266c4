// Seeded families with known answers, for `npm run honesty`.
import { maxDifference, seededRandom } from '@brq/config/testing';
import { equispaced } from '@brq/interp';
import { caputoDerivative, fractionalIntegral, mittagLeffler, solveFractional } from '../src/index.js';
import { mittagLefflerCases } from './series.js';
import { benchmark, compare, derivativeOfPower } from './exact.js';

const random = seededRandom(22);
const between = (low, high) => low + (high - low) * random();
/** The start, the length and the size. */
const frames = [
  [0, 1, 1],
  [0, 1e-9, 1e9],
  [0, 1e6, 1e-9],
  [1e6, 8, 1],
  [1.7e9, 86_400, 1e9],
];

/** Each is a problem on [0, 1] with its solution. */
const families = {
  relaxation() {
    const [order, rate] = [between(0.05, 1.8), 10 ** between(-1, 5)];
    const exact = (t) => mittagLeffler(-rate * t ** order, order);
    return { problem: { order, rhs: (t, y) => -rate * y, initial: 1 }, exact };
  },
  growth() {
    const order = between(0.3, 2);
    const rate = between(1, 15) ** order;
    const exact = (t) => mittagLeffler(rate * t ** order, order);
    return { problem: { order, rhs: (t, y) => rate * y, initial: 1 }, exact };
  },
  oscillation() {
    const order = between(1.5, 2);
    const rate = between(5, 100) ** order;
    const exact = (t) => 20 * t * mittagLeffler(-rate * t ** order, order, 2);
    return { problem: { order, rhs: (t, y) => -rate * y, initial: 0, initialRate: 20 }, exact };
  },
  'the nonlinear benchmark': () => benchmark(between(0.1, 0.95)),
  'a stiff cubic'() {
    const [order, stiffness] = [between(0.1, 1), 10 ** between(2, 9)];
    const power = order + between(0, 2);
    const exact = (t) => 1 + t ** power;
    const rhs = (t, y) => derivativeOfPower(power, order, t) + stiffness * (exact(t) ** 3 - y ** 3);
    return { problem: { order, rhs, initial: 1 }, exact };
  },
  'a pulse'() {
    const [order, from, width] = [between(0.2, 1.7), between(0.1, 0.8), 10 ** between(-2.7, -1)];
    const step = (t) => (t > 0 ? 1 - mittagLeffler(-3 * t ** order, order) : 0);
    const rhs = (t, y) => 3 * (+(t > from && t < from + width) - y);
    const exact = (t) => 1 - step(t) + step(t - from) - step(t - from - width);
    return { problem: { order, rhs, initial: 1 }, exact };
  },
  'a drug that moves between two compartments'() {
    const [order, out, loss] = [between(0.3, 1), 10 ** between(0, 3), between(0.1, 0.9)];
    const left = (rate, t) => mittagLeffler(-rate * t ** order, order);
    const exact = (t) => [left(out, t), (out * (left(loss, t) - left(out, t))) / (out - loss)];
    const rhs = (t, [gut, blood]) => [-out * gut, out * gut - loss * blood];
    return { problem: { order, rhs, initial: [1, 0] }, exact };
  },
  'creep under a load that rises'() {
    const [order, rate] = [between(0.1, 0.9), 10 ** between(-1, 3)];
    const exact = (t) => rate * t ** (order + 1) * mittagLeffler(-rate * t ** order, order, order + 2);
    return { problem: { order, rhs: (t, y) => rate * (t - y), initial: 0 }, exact };
  },
  'a plate in a viscous fluid, after Bagley and Torvik'() {
    const [drag, spring] = [between(0.1, 5), between(1, 50)];
    const exact = (t) => [0, 0.5, 1, 1.5].map((order) => derivativeOfPower(3, order, t));
    const rhs = (t, y) => [y[1], y[2], y[3], 6 * t + drag * (exact(t)[3] - y[3]) + spring * (t ** 3 - y[0])];
    return { problem: { order: 0.5, rhs, initial: [0, 0, 0, 0] }, exact };
  },
  'subdiffusion on a grid'() {
    const [order, cells] = [between(0.2, 1), Math.floor(between(6, 20))];
    const rate = 0.4 * (cells * Math.sin(Math.PI / cells)) ** 2;
    const shape = Array.from({ length: cells - 1 }, (_, i) => Math.sin((2 * Math.PI * (i + 1)) / cells));
    const rhs = (t, u) =>
      u.map((value, i) => 0.1 * cells ** 2 * ((u[i - 1] ?? 0) - 2 * value + (u[i + 1] ?? 0)));
    const exact = (t) =>
      shape.map(
        (
          (left) => (value) =>
            value * left
        )(mittagLeffler(-rate * t ** order, order)),
      );
    return { problem: { order, rhs, initial: shape }, exact };
  },
  'logistic growth in a seasonal habitat'() {
    const [order, wave] = [between(0.3, 1), between(5, 40)];
    const exact = (t) => 1 + 0.5 * Math.sin(wave * t);
    const rate = (t) => 0.5 * wave * t ** (1 - order) * mittagLeffler(-((wave * t) ** 2), 2, 2 - order);
    return { problem: { order, rhs: (t, y) => y * (rate(t) / exact(t) + exact(t) - y), initial: 1 }, exact };
  },
  'a product that inhibits its own making'() {
    const [order, speed] = [between(0.3, 1), 10 ** between(0, 3)];
    const exact = (t) => [1 + t * t, t * t];
    const made = ([food, product]) => (speed * food) / (1 + product ** 2) - speed * product;
    const rhs = (t, y) =>
      [-1, 1].map((sign) => derivativeOfPower(2, order, t) + sign * (made(y) - made(exact(t))));
    return { problem: { order, rhs, initial: [1, 0] }, exact };
  },
  'mixed orders'() {
    const order = Array.from({ length: random() < 0.5 ? 3 : 6 }, () => between(0.2, 1.9));
    const powers = order.map((own) => Math.max(own, own > 1 ? 1.1 : 0) + between(0, 1));
    const exact = (t) => powers.map((power) => 1 + t ** power);
    const coupling = (y, c) => Math.sin(y[(c + 1) % order.length]) - 4 * y[c];
    const rhs = (t, y) =>
      order.map((own, c) => derivativeOfPower(powers[c], own, t) + coupling(y, c) - coupling(exact(t), c));
    return { problem: { order, rhs, initial: exact(0) }, exact };
  },
};

const equations = Object.entries(families).flatMap(([name, make]) =>
  frames.map(([start, length, base]) => {
    const { problem, exact } = make();
    // A system that is not in unit size takes its unknowns in turn large and small.
    const size = (c) => (c % 2 ? 1 / base : base);
    const each = (value, f) => (typeof value === 'number' ? f(value, 0) : Array.from(value, f));
    const scaled = {
      order: problem.order,
      interval: [start, start + length],
      initial: each(problem.initial, (value, c) => size(c) * value),
      initialRate: problem.initialRate && (base * problem.initialRate) / length,
      rhs: (t, y) =>
        each(
          problem.rhs(
            (t - start) / length,
            each(y, (value, c) => value / size(c)),
          ),
          (rate, c) => (size(c) * rate) / length ** (problem.order[c] ?? problem.order),
        ),
    };
    return {
      door: 'solveFractional',
      name: `${name} of order ${problem.order} on [${scaled.interval}]`,
      // After a late start, a power of t or a jump in `rhs` cannot be read between two doubles.
      warns: start > 0 && /benchmark|cubic|mixed|seasonal|pulse/.test(name) ? 'TOLERANCE_RAISED' : undefined,
      tols: [1e-4, 1e-8, 1e-11],
      run: (tol) =>
        compare(solveFractional(scaled, { tol }), (t) =>
          each(exact(t / length), (value, c) => size(c) * value),
        ),
    };
  }),
);

const samples = [
  ['caputoDerivative', caputoDerivative, 1],
  ['fractionalIntegral', fractionalIntegral, -1],
].flatMap(([door, operator, sign]) =>
  Array.from({ length: 24 }, (_, index) => {
    const [start, length, size] = frames[index % frames.length];
    const [order, rate, smooth] = [between(0.1, 2), between(-6, 3), index < 16];
    const power = Math.max(0, sign * Math.ceil(order)) + between(0.3, 2);
    const whole = sign > 0 ? Math.ceil(order) : 0;
    const f = (s) => (smooth ? Math.exp(rate * s) : s ** power);
    const exact = (s) =>
      smooth
        ? rate ** whole * s ** (whole - sign * order) * mittagLeffler(rate * s, 1, whole + 1 - sign * order)
        : derivativeOfPower(power, sign * order, s);
    return {
      door,
      name: `${smooth ? 'an exponential' : `t^${power}`}, order ${order}`,
      run() {
        const t = equispaced(0, 1, 41 + 10 * index).map(
          (s) => start + length * (index % 3 ? s : (s + s * s) / 2),
        );
        const result = operator(
          t,
          t.map((time) => size * f((time - start) / length)),
          { order },
        );
        const truth = t.map((time) => (size * exact((time - start) / length)) / length ** (sign * order));
        const { errorEstimate, warnings } = result;
        return {
          error: maxDifference(result.values, truth),
          scale: Math.max(...truth.map(Math.abs)),
          errorEstimate,
          warnings,
        };
      },
    };
  }),
);

/** Records with a closed form for any order: the derivative of order `order`, or for a negative one the integral. */
const signals = {
  'a strain that oscillates'() {
    const wave = between(3, 40);
    // The derivative of whole order k is a cosine or a sine, whose fractional integrals are known.
    const exact = (s, order) => {
      const whole = Math.max(0, Math.ceil(order));
      const shift = (whole + 1) % 2;
      const rest = whole - order + shift;
      return (
        (-1) ** (whole >> 1) *
        wave ** (whole + shift) *
        s ** rest *
        mittagLeffler(-((wave * s) ** 2), 2, 1 + rest)
      );
    };
    return { f: (s) => Math.sin(wave * s), exact };
  },
  'a load that sets in late'() {
    const [from, power] = [between(0.2, 0.7), between(2.2, 4)];
    return {
      f: (s) => Math.max(0, s - from) ** power,
      exact: (s, order) => (s > from ? derivativeOfPower(power, order, s - from) : 0),
    };
  },
  'a drift on a large baseline'() {
    const baseline = 10 ** between(2, 7);
    return {
      f: (s) => baseline + s ** 3,
      exact: (s, order) =>
        derivativeOfPower(3, order, s) + (order < 0 ? baseline * derivativeOfPower(0, order, s) : 0),
    };
  },
  'a cubic that is read to six digits': () => ({
    f: (s) => +(s ** 3 + s ** 2).toFixed(6),
    exact: (s, order) => derivativeOfPower(3, order, s) + derivativeOfPower(2, order, s),
  }),
};

const records = [caputoDerivative, fractionalIntegral].flatMap((operator, isIntegral) =>
  Object.entries(signals).flatMap(([name, make]) =>
    [...frames, ...frames].map(([start, length, size], index) => {
      const [{ f, exact }, order, count] = [make(), between(0.05, 1.95), Math.floor(between(100, 400))];
      const jittered = (s, k) => s + (index % 2 && k % (count - 1) ? between(-0.3, 0.3) / count : 0);
      const t = equispaced(0, 1, count).map((s, k) => start + length * jittered(s, k));
      const at = index % 3 ? undefined : Array.from({ length: 20 }, () => start + length * random());
      const signed = isIntegral ? -order : order;
      const run = () => {
        const y = t.map((time) => size * f((time - start) / length));
        const { values, errorEstimate, warnings } = operator(t, y, { order, at });
        const truth = (at ?? t).map(
          (time) => (size * exact((time - start) / length, signed)) / length ** signed,
        );
        return {
          error: maxDifference(values, truth),
          scale: Math.max(...truth.map(Math.abs)),
          errorEstimate,
          warnings,
        };
      };
      return { door: operator.name, name: `${name}, order ${order}, ${count} samples from ${start}`, run };
    }),
  ),
);

/** It has no estimate, so it is held to the 1e-13 that the sweep takes for rounding. */
const values = mittagLefflerCases(random, 200).map(({ z, alpha, beta, reference }) => ({
  door: 'mittagLeffler',
  name: `E(${z}) with ${alpha} and ${beta}`,
  run() {
    const { value, scale } = reference();
    return { error: Math.abs(mittagLeffler(z, alpha, beta) - value), scale, errorEstimate: 0, warnings: [] };
  },
}));

export default [...equations, ...samples, ...records, ...values];
