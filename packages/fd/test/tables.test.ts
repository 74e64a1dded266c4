import { maxDifference, seededRandom, thrownBy } from '@brq/config/testing';
import { interpolate, smooth } from '@brq/interp';
import { expect, test } from 'vitest';
import { differentiate } from '../src/index.js';
import { spaced } from './problems.js';

const EPS = Number.EPSILON;
const TURN = 2 * Math.PI;

test.each([
  ['a kink', (t) => Math.abs(t - 0.5012), (t) => Math.sign(t - 0.5012)],
  ['a wild value', (t) => (t === 0.5 ? 40 : 0), () => 0],
])('%s costs nothing a few cells away', (_, fault, slope) => {
  const x = spaced(0, 1, 200);
  const y = x.map((t) => Math.sin(9 * t) + fault(t));
  const away = (values) => values.filter((_, i) => Math.abs(i - 100) > 4);
  const [first, second] = [1, 2].map((order) => away(differentiate(x, y, { order }).values));
  // One-sided stencils amplify rounding a thousandfold, and each derivative by the 200 cells.
  expect(maxDifference(first, away(x.map((t) => 9 * Math.cos(9 * t) + slope(t))))).toBeLessThan(
    1e3 * 200 * EPS,
  );
  expect(maxDifference(second, away(x.map((t) => -81 * Math.sin(9 * t))))).toBeLessThan(1e4 * 200 ** 2 * EPS);
});

test.each(['local', 'monotone', 'linear'])('method %s gives the slope of that curve', (method) => {
  const [x, y, at] = [
    [30, 0, 1, 2, 5, 10],
    [100, 0, 35, 58, 88, 98],
    [0.2, 7, 30],
  ];
  const slope = interpolate(x, y, { method }).derivative();
  expect(differentiate(x, y, { method })).toMatchObject({ method, values: slope.evaluate(x) });
  expect(differentiate(x, y, { method, at }).values).toEqual(slope.evaluate(at));
});

test('a table that only rises has no negative slope', () => {
  expect(
    Math.min(...differentiate([0, 1, 2, 5, 10, 30], [0, 35, 58, 88, 98, 100]).values),
  ).toBeGreaterThanOrEqual(0);
});

test('under 2% of smooth peaks and fronts a few cells wide warn, and none is wrong in silence', () => {
  const random = seededRandom(7);
  const shapes = [
    [(u) => 1 / (1 + u * u), (u) => (-2 * u) / (1 + u * u) ** 2],
    [(u) => Math.exp(-u * u), (u) => -2 * u * Math.exp(-u * u)],
    [Math.tanh, (u) => Math.cosh(u) ** -2],
  ];
  let warned = 0;
  for (let trial = 0; trial < 1500; trial++) {
    const n = 20 + Math.floor(180 * random());
    const [place, width, [f, slope]] = [n * random(), 3 + 10 * random(), shapes[trial % 3]];
    const x = spaced(0, n, n);
    const { values, errorEstimate, warnings } = differentiate(
      x,
      x.map((t) => f((t - place) / width)),
    );
    const error = maxDifference(
      values,
      x.map((t) => slope((t - place) / width) / width),
    );
    warned += warnings.length;
    expect(error, `trial ${trial}`).toBeLessThan(Math.max(10 * errorEstimate, 1e-13));
  }
  expect(warned).toBeLessThan(0.02 * 1500);
});

test('a kink or a cusp in an end cell, or the next, shows in the estimate', () => {
  const x = spaced(0, 1, 79);
  for (const power of [0.5, 1]) {
    for (let offset = 0.05; offset < 2; offset += 0.1) {
      const place = offset / 79;
      const { values, errorEstimate } = differentiate(
        x,
        x.map((t) => Math.abs(t - place) ** power),
      );
      const exact = x.map((t) => power * Math.sign(t - place) * Math.abs(t - place) ** (power - 1));
      expect(maxDifference(values, exact), `power ${power} at ${offset}`).toBeLessThan(10 * errorEstimate);
    }
  }
});

test('rounding that dominates a slope warns and names smooth, which cures it', () => {
  const t = spaced(0, 120, 1200);
  const y = t.map((time) => +(20 + 60 * Math.exp(-time / 30)).toFixed(1));
  expect(differentiate(t, y).warnings).toMatchObject([{ message: expect.stringContaining('smooth: true') }]);
  const { values, warnings, method } = differentiate(t, y, { smooth: true });
  expect(
    maxDifference(
      values,
      t.map((time) => -2 * Math.exp(-time / 30)),
    ),
  ).toBeLessThan(0.05);
  expect([warnings, method]).toEqual([[], 'smooth']);
});

test('smooth takes repeated and missing rows, points, several series and a period', () => {
  const random = seededRandom(2);
  const x = Float64Array.from({ length: 400 }, () => Math.floor(100 * random()) * (TURN / 100));
  const y = x.map((t, i) => (i === 9 ? NaN : Math.sin(t) + 0.05 * (random() - 0.5)));
  const options = { smooth: true, missing: 'drop' };
  const curve = smooth(x, y, { missing: 'drop' });
  expect(differentiate(x, y, options).values).toEqual(curve.derivative().evaluate(x));
  expect(differentiate(x, [y], { ...options, order: 2, at: [2] }).values[0][0]).toBe(curve.derivative(2)(2));
  // Noise of 0.014, averaged over a hundred samples and a radian, leaves a few thousandths.
  const { values } = differentiate(x, y, { ...options, period: TURN, at: [0, -0.1, 40] });
  expect(maxDifference(values, [0, -0.1, 40].map(Math.cos))).toBeLessThan(0.015);
});

test.each([1, 2])('derivative %i of a period is spectral', (order) => {
  const closed = spaced(0, TURN, 40);
  const derivative = (t) =>
    (order === 1 ? Math.cos(t) : Math.cos(t) ** 2 - Math.sin(t)) * Math.exp(Math.sin(t));
  for (const x of [closed, closed.slice(0, -1)]) {
    const y = x.map((t) => Math.exp(Math.sin(t)));
    // Rounding grows by the fastest wave, 20, with each derivative.
    const tolerance = 30 * 20 ** order * EPS;
    expect(
      maxDifference(differentiate(x, y, { order, period: TURN }).values, x.map(derivative)),
    ).toBeLessThan(tolerance);
    expect(
      Math.abs(differentiate(x, y, { order, period: TURN, at: [-1] }).values[0] - derivative(-1)),
    ).toBeLessThan(tolerance);
  }
});

test('untidy rows: values come for every row that was given', () => {
  const x = [3, 0, 1, 1, 2, NaN, 4, 5, 6];
  const { values, warnings } = differentiate(x, [9, 0, 1, 1, NaN, 7, 16, 25, NaN], { missing: 'drop' });
  expect([...values].map((value) => +value.toFixed(12) + 0)).toEqual([6, 0, 2, 2, 4, NaN, 8, 10, NaN]);
  expect(warnings).toMatchObject([{ code: 'MISSING_VALUES' }]);
  expect([...differentiate([0, 1, 2, 2, 3, 4], [0, 1, 2, 9, 7, 5], { duplicates: 'step' }).values]).toEqual([
    1, 1, -2, -2, -2, -2,
  ]);
});

test.each([
  ['DUPLICATE_NODES', [0, 1, 1], {}],
  ['INVALID_OPTION', [0, 1, 2], { smooth: true, d: 2 }],
  ['INVALID_OPTION', [0, 1, 2], { smooth: true, method: 'local' }],
  ['INVALID_OPTION', [0, 1, 2], { smooth: 'yes' }],
  ['INVALID_OPTION', [0, 1, 2], { period: 3, method: 'central' }],
  ['INVALID_ORDER', [0, 1, 2], { smooth: true, order: 5 }],
])('%s refuses bad input', (code, x, options) => {
  expect(thrownBy(() => differentiate(x, [1, 2, 4], options)).code).toBe(code);
});

test('a saturating curve that the local curve follows exactly has no warning at its steep end', () => {
  const x = spaced(0, 1, 30).map((t) => t + 0.1 * t * t);
  const { values, warnings } = differentiate(
    x,
    x.map((t) => t / (t + 0.08)),
  );
  expect(values[0] * 0.08).toBeCloseTo(1, 8);
  expect(warnings).toEqual([]);
});

test('the estimate of a chord admits the noise across a narrow cell', () => {
  const x = [0, 1, 2, 3, 3.001, 4, 5, 6];
  const { values, errorEstimate } = differentiate(x, x.with(4, 3.011), { method: 'linear' });
  expect(errorEstimate).toBeGreaterThan(Math.abs(values[3] - 1) / 2);
});

test.each([false, true])("missing: 'drop' reads null as missing, with smooth: %s", (isSmoothed) => {
  const { values } = differentiate([0, 1, 2, 3, 4], [1, null, 5, 7, 9], {
    missing: 'drop',
    smooth: isSmoothed,
  });
  expect(maxDifference(values, [2, 2, 2, 2, 2])).toBeLessThan(1e-8);
});
