import { maxDifference, seededRandom } from '@brq/config/testing';
import { fieldProblems, outcome } from '../../interp/test/field-records.js';
import { differentiate } from '../src/index.js';

export const spaced = (a, b, cells) => new Float64Array(cells + 1).map((_, i) => a + ((b - a) * i) / cells);
const strewn = (count, seed) => new Float64Array(count).map(seededRandom(seed)).sort();

// A signal gives its k-th derivative at t.
const sine =
  (w, size = 1, origin = 0) =>
  (t, k) =>
    size * w ** k * Math.sin(w * (t - origin) + 0.4 + (k * Math.PI) / 2);
const power = (p) => (t, k) => (k === 0 ? t ** p : p * power(p - 1)(t, k - 1));
const corner = (c) => (t, k) => (k === 0 ? Math.abs(t - c) : Math.sign(t - c));
const spoilt = (spoil) => (t, k) => (k === 0 ? spoil(sine(5)(t, 0), t) : sine(5)(t, k));
const noise = (level) =>
  spoilt((value, t) => value + level * (seededRandom(Math.floor(1e9 * t * t))() - 0.5));
const bell = (t, k) => (k === 0 ? 1 : -2 * t) * Math.exp(-t * t);

export const signals = [
  { name: 'a sine on 9 nodes', x: spaced(0, 1, 8), signal: sine(2) },
  { name: 'a sine on 30 nodes', x: spaced(0, 1, 29), signal: sine(9) },
  { name: 'a fast sine', x: spaced(0, 10, 5000), signal: sine(100) },
  { name: 'a finely sampled sine', x: spaced(0, 1, 20000), signal: sine(3) },
  { name: 'a second derivative', x: spaced(0, 1, 100), signal: sine(20), order: 2 },
  { name: 'a third derivative on random nodes', x: strewn(80, 1), signal: sine(9), order: 3 },
  { name: 'a fourth derivative', x: spaced(0, 1, 80), signal: sine(9), order: 4 },
  { name: 'a huge sine on a tiny range', x: spaced(0, 1e-9, 40), signal: sine(1e10, 1e9), order: 2 },
  { name: 'a tiny sine on a huge range', x: spaced(0, 1e9, 40), signal: sine(1e-8, 1e-9) },
  { name: 'Julian dates', x: spaced(2458849.5, 2458859.5, 240), signal: sine(3, 1, 2458849.5) },
  { name: 'descending nodes', x: spaced(2, -1, 50), signal: sine(4) },
  { name: 'a root on log-spaced nodes', x: spaced(-6, 6, 300).map((t) => 10 ** t), signal: power(0.5) },
  {
    name: 'a decay on log-spaced nodes',
    x: spaced(-3, 1.5, 200).map((t) => 10 ** t),
    signal: (t, k) => (-1) ** k * Math.exp(-t),
  },
  { name: 'random nodes', x: strewn(300, 2), signal: sine(12) },
  { name: 'a gap', x: spaced(0, 1, 100).filter((t) => t < 0.3 || t > 0.7), signal: sine(8) },
  { name: 'a narrow pulse in a long record', x: spaced(-1000, 1100, 40000), signal: bell },
  { name: 'a kink', x: spaced(0, 1, 100), signal: corner(0.3137), rough: true },
  { name: 'a kink in a long record', x: spaced(0, 1, 30000), signal: corner(0.41234), rough: true },
  { name: 'a kink on random nodes', x: strewn(200, 3), signal: corner(0.6), rough: true },
  { name: 'a kink in the second cell', x: spaced(0, 1, 50), signal: corner(0.0213), rough: true },
  { name: 'the end of x^1.1', x: spaced(0, 1, 200), signal: power(1.1), rough: true },
  { name: 'the end of x^2.5', x: spaced(0, 1, 200), signal: power(2.5), rough: true },
  { name: 'noise', x: spaced(0, 1, 500), signal: noise(1e-3), rough: true },
  { name: 'noise on random nodes', x: strewn(500, 4), signal: noise(1e-5), rough: true },
  { name: 'three decimals', x: spaced(0, 1, 40), signal: spoilt((value) => +value.toFixed(3)), rough: true },
  { name: 'single precision', x: spaced(0, 1, 400), signal: spoilt(Math.fround), rough: true },
];

export const ofSignals = signals.map(({ name, x, signal, order = 1 }) => ({
  door: 'differentiate',
  name,
  run() {
    const { values, errorEstimate, warnings } = differentiate(
      x,
      x.map((t) => signal(t, 0)),
      { order },
    );
    const exact = x.map((t) => signal(t, order));
    const scale = maxDifference(exact, new Float64Array(x.length));
    return { error: maxDifference(values, exact), scale, errorEstimate, warnings };
  },
}));

function slopes({ x, y, slope, options }, more = {}) {
  const result = differentiate(x, y, { ...options, ...more });
  return outcome(result, result.values, x.map(slope));
}

export default [
  ...ofSignals,
  ...fieldProblems('differentiate', 400, slopes),
  ...fieldProblems('differentiate', 60, (record) => slopes(record, { smooth: true }), {
    use: 'default',
    instrument: 'noisy',
    fewest: 25,
  }),
];
