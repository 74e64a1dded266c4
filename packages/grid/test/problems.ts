import { seededRandom } from '@brq/config/testing';
import { integrateGrid, interpolateGrid } from '../src/index.js';
import { FIELDS } from './fields.js';
import { errorOf, even, sequence, tabulate } from './tables.js';

const { abs, atan, cos, exp, floor, sin } = Math;
const random = seededRandom(2026);

/** Factors on [0, 1], each with its integral. */
const FACTORS = {
  wave: (k = 1 + 8 * random(), p = 6 * random()) => [
    (x) => 2 + sin(k * x + p),
    2 + (cos(p) - cos(k + p)) / k,
  ],
  growth: (k = 8 * random() - 4) => [(x) => exp(k * x), (exp(k) - 1) / k],
  peak: (k = 2 + 6 * random(), c = random()) => [
    (x) => 1 / (1 + (k * (x - c)) ** 2),
    (atan(k * (1 - c)) + atan(k * c)) / k,
  ],
  kink: (c = random()) => [(x) => 1 + abs(x - c), 1 + (c * c + (1 - c) ** 2) / 2],
  step: (c = 0.1 + 0.8 * random()) => [(x) => (x < c ? 1 : 2), 2 - c],
  root: () => [(x) => 1 + Math.sqrt(Math.max(0, x)), 5 / 3],
};
const NAMES = Object.keys(FACTORS);

const products = sequence(120, (trial) => {
  const names = sequence(trial % 4 ? 2 : 3, () => NAMES[floor(random() * (trial % 2 ? 3 : 6))]);
  const factors = names.map((name) => FACTORS[name]());
  const size = [1e-9, 1, 1e9][trial % 3];
  const frames = names.map(
    () =>
      [
        [0, 1],
        [1.7e9, 86_400],
        [-3e-9, 1e-8],
      ][floor(3 * random())],
  );
  const axes = frames.map(([from, length]) => {
    const [count, jitter] = [12 + floor((names.length > 2 ? 15 : 60) * random()), random() < 0.5 ? 0.6 : 0];
    return even(0, 1, count).map(
      (x, i) => from + length * (i % (count - 1) ? x + (jitter * (random() - 0.5)) / count : x),
    );
  });
  const f = (...point) =>
    factors.reduce((value, [factor], a) => value * factor((point[a] - frames[a][0]) / frames[a][1]), size);
  const digits = trial % 5 ? 17 : 3 + (trial % 7);
  const values = () => tabulate(axes, (...point) => +f(...point).toPrecision(digits));
  const integral = factors.reduce((value, [, area], a) => value * area * frames[a][1], size);
  const common = {
    name: `${names.join(' × ')} to ${digits} digits, trial ${trial}`,
  };
  return [
    {
      ...common,
      door: 'interpolateGrid',
      run() {
        const g = interpolateGrid(axes, values());
        const { errorEstimate, warnings } = g;
        return { error: errorOf(g, f, names.length > 2 ? 31 : 151), scale: size, errorEstimate, warnings };
      },
    },
    {
      ...common,
      door: 'integrateGrid',
      run() {
        const { value, errorEstimate, warnings } = integrateGrid(axes, values());
        return { error: abs(value - integral), scale: integral, errorEstimate, warnings };
      },
    },
  ];
}).flat();

const pick = (list) => list[floor(random() * list.length)];
const SPACINGS = {
  even: (u) => u,
  descending: (u) => 1 - u,
  graded: (u) => Math.expm1(2 * u) / Math.expm1(2),
  'fine at the walls': (u) => (1 - cos(Math.PI * u)) / 2,
  'in two steps': (u) => (u < 0.5 ? u / 1.5 : (4 * u - 1) / 3),
};
/** How a table holds a value whose size is about 1. */
const RECORDS = [
  ['exact', (z) => z],
  ['exact', (z) => z],
  ['in single precision', Math.fround],
  ['to 4 decimals', (z) => +z.toFixed(4)],
  ['to 2 decimals', (z) => +z.toFixed(2)],
  ['with noise', (z, noise) => z * (1 + 2e-4 * (noise() - 0.5))],
];

const fields = sequence(270, (trial) => {
  const [kind, make] = Object.entries(FIELDS)[trial % 9];
  const { f: unit, gradient, integral, repeats, bounds } = make(random);
  const size = pick([1e-9, 1, 1e9]);
  const frames = sequence(2, () =>
    pick([
      [0, 1],
      [1.7e9, 86_400],
      [1e6, 500],
      [0, 1e-9],
      [-5e11, 1e12],
    ]),
  );
  const spacings = sequence(2, () => pick(['even', 'even', ...Object.keys(SPACINGS)]));
  const axes = frames.map(([from, length], a) =>
    even(0, 1, 15 + floor(60 * random())).map((u) => from + length * SPACINGS[spacings[a]](u)),
  );
  if (repeats) axes[1].pop();
  const period = repeats ? [undefined, frames[1][1]] : undefined;
  const local = (point) => point.map((x, a) => (x - frames[a][0]) / frames[a][1]);
  const f = (...point) => size * unit(...local(point));
  const [record, hold] = pick(RECORDS);
  const values = tabulate(axes, (...point) => size * hold(unit(...local(point)), random));
  const [method, hasLake, isBounded] = [
    pick(['polynomial', 'local', 'monotone', 'linear', 'previous']),
    random() < 0.5,
    random() < 0.5,
  ];
  const lake = [random(), random(), 0.05 + 0.1 * random()];
  const isWet = (...point) => Math.hypot(...local(point).map((u, a) => u - lake[a])) < lake[2];
  const holed = values.map((row, i) => row.map((z, j) => (isWet(axes[0][i], axes[1][j]) ? NaN : z)));
  const name = `${kind} ${record}, ${axes.map(({ length }, a) => `${length} ${spacings[a]}`).join(' × ')}, field ${trial}`;

  const judged = (g, exact) => {
    const lines = g.range.map(([a, b]) => even(a, b, 113));
    const truth = tabulate(lines, exact).flat();
    // No value is owed in the cells that touch the lake.
    const isOwed = (i) => {
      const [u, v] = local([lines[0][floor(i / 113)], lines[1][i % 113]]).map((u, a) => abs(u - lake[a]));
      return Math.hypot(u, repeats ? Math.min(v, abs(1 - v)) : v) > lake[2] + 0.25;
    };
    const error = g
      .onGrid(lines)
      .reduce((most, z, i) => (Number.isNaN(z) && !isOwed(i) ? most : Math.max(most, abs(z - truth[i]))), 0);
    const scale = truth.reduce((most, z) => Math.max(most, abs(z)), 0);
    return { error, scale, errorEstimate: g.errorEstimate, warnings: g.warnings };
  };
  const integrated = (options, table = values, cut = 0) => {
    const { value, errorEstimate, warnings } = integrateGrid(axes, table, { period, ...options });
    const exact =
      size *
      frames[0][1] *
      frames[1][1] *
      (integral([
        [0, 1],
        [0, 1],
      ]) -
        cut);
    return { error: abs(value - exact), scale: exact, errorEstimate, warnings };
  };
  const options = hasLake ? { missing: 'drop' } : { method };
  const withOptions = () =>
    interpolateGrid(axes, hasLake ? holed : values, {
      period,
      bounds: isBounded ? bounds : undefined,
      ...options,
    });
  const plain = () => interpolateGrid(axes, values, { period });
  const a = trial % 2;
  const slopeOf = (g) =>
    judged(g.derivative([1 - a, a]), (...point) => (size * gradient(...local(point))[a]) / frames[a][1]);
  const rule = ['linear', 'local', 'monotone'][floor(trial / 9) % 3];
  // The cells that touch a missing block make a box, whose integral is taken off.
  const cutOut = () => {
    const ends = axes.map(({ length }, a) =>
      [0, 1].map((k) => 1 + floor((0.7 * lake[a] + k * lake[2]) * (length - 2))),
    );
    const isCut = (...indices) => indices.every((i, a) => i >= ends[a][0] && i <= ends[a][1]);
    const box = ends.map(([i, j], a) =>
      [i - 1, j + 1].map((k) => (axes[a][k] - frames[a][0]) / frames[a][1]).sort((p, q) => p - q),
    );
    const kept = values.map((row, i) => row.map((z, j) => (isCut(i, j) ? null : z)));
    return integrated({ missing: 'drop' }, kept, integral(box));
  };
  const optioned = `${name}, ${JSON.stringify(options)}`;
  return [
    { door: 'interpolateGrid', name, run: () => judged(plain(), f) },
    { door: 'interpolateGrid', name: optioned, run: () => judged(withOptions(), f) },
    { door: 'integrateGrid', name, run: () => integrated({}) },
    { door: 'integrateGrid', name: `${name}, ${rule}`, run: () => integrated({ method: rule }) },
    { door: 'integrateGrid', name: `${name}, with a block cut out`, run: cutOut },
    gradient && { door: 'interpolateGrid derivative', name, run: () => slopeOf(plain()) },
    gradient &&
      options.method !== 'previous' && {
        door: 'interpolateGrid derivative',
        name: optioned,
        run: () => slopeOf(withOptions()),
      },
  ].filter(Boolean);
}).flat();

export default [...products, ...fields];
