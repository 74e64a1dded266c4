// Seeded tables as instruments and laboratories make them, with the curve behind each, for `npm run honesty`.
import { maxDifference, seededRandom } from '@brq/config/testing';
import { equispaced } from '../src/index.js';

const { exp, sin, cos, tanh, abs, PI } = Math;
const TURN = 2 * PI;

// A signal on [0, 1] is drawn with no feature narrower than w. It gives its value, its slope and its breaks.
const signals = {
  'absorption and decay': (draw, w) => {
    const [fast, slow] = [1 / w, draw(0.1, 0.6) / w];
    return [(t) => exp(-slow * t) - exp(-fast * t), (t) => fast * exp(-fast * t) - slow * exp(-slow * t)];
  },
  'a ring-down': (draw, w) => {
    const [k, decay, phase] = [1 / w, draw(0, 4), draw(0, TURN)];
    return [
      (t) => exp(-decay * t) * sin(k * t + phase),
      (t) => exp(-decay * t) * (k * cos(k * t + phase) - decay * sin(k * t + phase)),
    ];
  },
  'two spectral lines': (draw, w) => {
    const [a, b, height] = [draw(0.1, 0.9), draw(0.1, 0.9), draw(0.2, 1)];
    const gauss = (t) => exp(-(((t - a) / w) ** 2) / 2);
    const lorentz = (t) => 1 / (1 + ((t - b) / (2 * w)) ** 2);
    return [
      (t) => gauss(t) + height * lorentz(t),
      (t) => ((a - t) * gauss(t) + (height * (b - t) * lorentz(t) ** 2) / 2) / w ** 2,
    ];
  },
  'logistic growth': (draw, w) => {
    const middle = draw(0.2, 0.8);
    const rise = (t) => tanh((t - middle) / (2 * w));
    return [(t) => 1 + rise(t), (t) => (1 - rise(t) ** 2) / (2 * w)];
  },
  saturation: (_, w) => [(t) => t / (t + w), (t) => w / (t + w) ** 2],
  'a chirp': (draw, w) => {
    const phase = draw(0, TURN);
    return [(t) => sin(t ** 2 / (2 * w) + phase), (t) => (t / w) * cos(t ** 2 / (2 * w) + phase)];
  },
  'heating, then cooling': (draw, w) => {
    const [off, time] = [draw(0.25, 0.75), 3 * w];
    const warmth = (t) => (t > 0 ? 1 - exp(-t / time) : 0);
    const rate = (t) => (t >= 0 ? exp(-t / time) / time : 0);
    return [(t) => warmth(t) - warmth(t - off), (t) => rate(t) - rate(t - off), [off]];
  },
};

const seasons = (draw, w) => {
  const [depth, phase] = [Math.min(3, 0.1 / w), draw(0, TURN)];
  const f = (t) => exp(depth * (sin(TURN * t + phase) - 1));
  return [f, (t) => depth * TURN * cos(TURN * t + phase) * f(t)];
};

const layouts = {
  even: (count) => equispaced(0, 1, count),
  jittered: (count, draw) =>
    equispaced(0, 1, count).map((t, i) => (i % (count - 1) ? t + draw(-0.3, 0.3) / count : t)),
  random: (count, draw) =>
    equispaced(0, 1, count)
      .map((t, i) => (i % (count - 1) ? draw(0, 1) : t))
      .sort(),
  graded: (count) => equispaced(0, 1, count).map((t) => (30 ** t - 1) / 29),
  'with rows lost': (count, draw) =>
    equispaced(0, 1, count).filter((_, i) => i % (count - 1) === 0 || draw(0, 1) > 0.2),
};

const instruments = {
  exact: () => (value) => value,
  rounded: (draw) => {
    const digits = Math.floor(draw(3, 9));
    return (value) => +value.toFixed(digits);
  },
  noisy: (draw) => {
    const deviation = 10 ** draw(-7, -2);
    return (value) => value + deviation * Math.sqrt(-2 * Math.log(draw(0, 1))) * cos(draw(0, TURN));
  },
};

/** The start and the length of x, and the unit and the offset of y. */
const scales = [
  [0, 1, 1, 0],
  [0, 1e-9, 1e9, 0],
  [-4e8, 1e9, 1e-9, 0],
  [1.7e9, 86400 * 30, 1, 293],
  [1.7e12, 3.6e6, 1e-9, 0],
  [2459000.5, 400, 1e9, 0],
];

// Each option changes the table to one that needs it.
const uses = {
  default: () => ({}),
  local: () => ({ options: { method: 'local' } }),
  monotone: () => ({ options: { method: 'monotone' } }),
  linear: () => ({ options: { method: 'linear' } }),
  period: ({ x, y, length }, draw) => ({
    ...(draw(0, 1) < 0.5 ? { x: x.slice(0, -1), y: y.slice(0, -1) } : { y: y.with(-1, y[0]) }),
    options: { period: length },
  }),
  missing: ({ y }, draw) => ({
    y: y.map((value, i) => (i % 2 === 1 && i < y.length - 1 && draw(0, 1) < 0.15 ? NaN : value)),
    options: { missing: 'drop' },
  }),
  'mean of repeats': ({ x, y, read }) => {
    const again = x.filter((_, i) => i % 3 === 0);
    return { x: [...x, ...again], y: [...y, ...again.map(read)], options: { duplicates: 'mean' } };
  },
  'a jump': ({ x, y, beyond, unit, breaks }) => {
    const index = x.length >> 1;
    return {
      x: x.toSpliced(index, 0, x[index]),
      y: y.toSpliced(index, 0, y[index]).map((value, i) => (i > index ? value + unit : value)),
      beyond: (at, step) => beyond(at, step) + (at >= x[index] ? unit : 0),
      breaks: [...breaks, x[index]],
      options: { duplicates: 'step' },
    };
  },
};

/** A record, drawn from its seed. `use` and `instrument` are drawn too, unless given. */
export function fieldRecord(seed, given = {}) {
  const random = seededRandom(26000 + seed);
  const draw = (low, high) => low + (high - low) * random();
  const pick = (choices) => Object.keys(choices)[Math.floor(draw(0, Object.keys(choices).length))];
  const { use = pick(uses), instrument = pick(instruments), fewest = 12 } = given;
  const [layout, signal] = [pick(layouts), use === 'period' ? 'seasons' : pick(signals)];
  const [start, length, unit, offset] = scales[pick(scales)];

  const places = Array.from(layouts[layout](Math.round(fewest * (2000 / fewest) ** random()), draw));
  const widest = Math.max(...places.slice(1).map((t, i) => t - places[i]));
  const [shape, slope, breaks = []] = (signals[signal] ?? seasons)(
    draw,
    Math.max(0.01, draw(1.5, 6) * widest),
  );
  const measure = instruments[instrument](draw);
  const within = (at) => (at - start) / length;
  const x = [...new Set(places.map((t) => start + length * t))];
  const read = (at) => offset + unit * measure(shape(within(at)));
  const table = {
    name: `record ${seed}: ${signal}, ${x.length} ${instrument} samples, ${layout}, from ${start}, ${use}`,
    x,
    y: x.map(read),
    // The value at `at` + `step`, a sum that a large offset of x would round.
    beyond: (at, step) => offset + unit * shape(within(at) + step / length),
    slope: (at) => (unit / length) * slope(within(at)),
    breaks: breaks.map((t) => start + length * t),
    range: [x[0], x.at(-1)],
    options: {},
    read,
    length,
    unit,
  };
  const record = { ...table, ...uses[use](table, draw) };
  return { ...record, f: (at) => record.beyond(at, 0) };
}

/** Points in every cell of a record, with its breaks. */
export function pointsOf({ x, range, breaks }, each = 6) {
  const nodes = [...new Set([...x, ...range, ...breaks])].sort((a, b) => a - b);
  const inner = (a, i) => Array.from({ length: each }, (_, k) => a + ((nodes[i + 1] - a) * k) / each);
  return Float64Array.from([...nodes.slice(0, -1).flatMap(inner), nodes.at(-1)]);
}

/** What the sweep asks of a result whose values should be `exact`. */
export const outcome = ({ errorEstimate, warnings }, values, exact) => ({
  error: maxDifference(values, exact),
  scale: exact.reduce((most, value) => Math.max(most, abs(value)), 0),
  errorEstimate,
  warnings,
});

/** `count` problems of a front door, each on a record of its own. */
export const fieldProblems = (door, count, run, given) =>
  Array.from({ length: count }, (_, seed) => {
    const record = fieldRecord(seed, given);
    return { door, name: record.name, run: () => run(record) };
  });
