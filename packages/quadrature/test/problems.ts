import { maxDifference, seededRandom } from '@brq/config/testing';
import { fieldProblems, outcome, pointsOf } from '../../interp/test/field-records.js';
import { antiderivative, integrate } from '../src/index.js';
import { ofFunctions } from './function-problems.js';

export const grid = (a, b, count) =>
  Float64Array.from({ length: count }, (_, i) => a + ((b - a) * i) / (count - 1));
export const scattered = (count, seed) => Float64Array.from({ length: count }, seededRandom(seed)).sort();

const wave = (w, size = 1, origin = 0) => ({
  f: (t) => size * Math.cos(w * (t - origin) + 1),
  F: (t) => (size * Math.sin(w * (t - origin) + 1)) / w,
});
const kink = (c) => ({ f: (t) => Math.abs(t - c), F: (t) => ((t - c) * Math.abs(t - c)) / 2 });
const noisy = (level, seed) => {
  const random = seededRandom(seed);
  return { ...wave(5), f: (t) => wave(5).f(t) + level * (random() - 0.5) };
};
const rounded = (digits) => ({ ...wave(5), f: (t) => +wave(5).f(t).toFixed(digits) });
const decay = { f: (t) => Math.exp(-t), F: (t) => -Math.exp(-t) };

/** Name, whether it is smooth, nodes, and a function that makes the integrand with its antiderivative. */
export const records = [
  ['a wave on 9 nodes', true, grid(0, 1, 9), () => wave(3)],
  ['a wave on 20 nodes', true, grid(0, 1, 20), () => wave(9)],
  ['a fast wave', true, grid(0, 10, 5001), () => wave(200)],
  ['a huge wave on a tiny range', true, grid(0, 1e-9, 30), () => wave(1e10, 1e9)],
  ['a tiny wave on a huge range', true, grid(0, 1e9, 30), () => wave(1e-8, 1e-9)],
  ['Julian dates', true, grid(2458849.5, 2458859.5, 241), () => wave(3, 1, 2458849.5)],
  ['descending nodes', true, grid(2, -1, 25), () => wave(4)],
  ['Runge’s function', true, grid(-5, 5, 81), () => ({ f: (t) => 1 / (1 + t * t), F: Math.atan })],
  ['a stiff decay', true, grid(0, 50, 101), () => decay],
  ['a decay on log-spaced nodes', true, grid(-6, 1.5, 150).map((t) => 10 ** t), () => decay],
  [
    '1/x over 200 decades',
    true,
    grid(-100, 100, 5000).map((t) => 10 ** t),
    () => ({ f: (t) => 1 / t, F: Math.log }),
  ],
  ['random nodes', true, scattered(100, 1), () => wave(12)],
  ['a gap', true, grid(0, 1, 101).filter((t) => t < 0.4 || t > 0.6), () => wave(8)],
  ['Chebyshev nodes', true, grid(-Math.PI, 0, 30).map(Math.cos), () => wave(5)],
  [
    'a narrow pulse in a long record',
    true,
    grid(-1000, 1100, 40001),
    () => ({ f: (t) => Math.cosh(t) ** -2, F: Math.tanh }),
  ],
  ['a kink', false, grid(0, 1, 101), () => kink(0.3137)],
  ['a kink on random nodes', false, scattered(200, 2), () => kink(0.6)],
  ['a kink in a long record', false, grid(0, 1, 30001), () => kink(0.41234)],
  ['a kink in the second cell', false, grid(0, 1, 51), () => kink(0.0213)],
  ['a jump', false, grid(0, 1, 100), () => ({ f: (t) => +(t > 0.4), F: (t) => Math.max(0, t - 0.4) })],
  ['a square root', false, grid(0, 1, 101), () => ({ f: Math.sqrt, F: (t) => t ** 1.5 / 1.5 })],
  ['noise', false, grid(0, 1, 2001), () => noisy(1e-2, 3)],
  ['noise on random nodes', false, scattered(2001, 4), () => noisy(1e-2, 5)],
  ['three decimals', false, grid(0, 1, 41), () => rounded(3)],
  ['six decimals', false, grid(0, 1, 401), () => rounded(6)],
];

export const ofSamples = records.flatMap(([name, , x, make]) => {
  const run = (door) => () => {
    const { f, F } = make();
    const points = [...x, ...x.slice(1).map((t, i) => (t + x[i]) / 2)];
    const exact = points.map((t) => F(t) - F(x[0]));
    const result = door(x, x.map(f));
    const error =
      door === integrate
        ? Math.abs(result.value - exact[x.length - 1])
        : maxDifference(result.evaluate(points), exact);
    const scale = exact.reduce((top, value) => Math.max(top, Math.abs(value)), 0);
    return { error, scale, errorEstimate: result.errorEstimate, warnings: result.warnings };
  };
  return Object.entries({ integrate, antiderivative }).map(([door, call]) => ({
    door,
    name,
    run: run(call),
  }));
});

/** The areas up to each point by the five-point Gauss rule, exact to rounding on a sixth of a resolved cell. */
function areas({ beyond }, points) {
  const [near, far] = [-2, 2].map((side) => Math.sqrt(5 + side * Math.sqrt(10 / 7)) / 3);
  const [heavy, light] = [13, -13].map((side) => (322 + side * Math.sqrt(70)) / 900);
  let sum = 0;
  return points.map((b, i) => {
    const a = points[Math.max(0, i - 1)];
    const half = (b - a) / 2;
    const pair = (offset) => beyond(a, half * (1 - offset)) + beyond(a, half * (1 + offset));
    return (sum += half * ((64 / 225) * pair(0) + heavy * pair(near) + light * pair(far)));
  });
}

function total(record) {
  const result = integrate(record.x, record.y, record.options);
  const exact = areas(record, pointsOf(record));
  return { ...outcome(result, exact, exact), error: Math.abs(result.value - exact.at(-1)) };
}

function running(record) {
  const result = antiderivative(record.x, record.y, record.options);
  const points = pointsOf(record);
  return outcome(result, result.evaluate(points), areas(record, points));
}

export default [
  ...ofSamples,
  ...fieldProblems('integrate', 400, total),
  ...fieldProblems('antiderivative', 400, running),
  ...ofFunctions,
];
