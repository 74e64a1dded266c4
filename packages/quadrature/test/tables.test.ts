import { maxDifference, seededRandom, thrownBy } from '@brq/config/testing';
import { interpolate } from '@brq/interp';
import { expect, test } from 'vitest';
import { antiderivative, gaussLegendre, integrate, quadratureWeights } from '../src/index.js';
import { grid } from './problems.js';

const EPS = Number.EPSILON;
const TURN = 2 * Math.PI;

test.each([
  ['a kink', (t) => Math.abs(t - 0.5012), (t) => ((t - 0.5012) * Math.abs(t - 0.5012)) / 2],
  ['a wild value', (t) => (t === 0.5 ? 40 : 0), () => 0],
])('%s costs nothing a few cells away', (_, fault, area) => {
  const x = grid(0, 1, 201);
  const y = x.map((t) => Math.cos(9 * t) + fault(t));
  const F = (t) => Math.sin(9 * t) / 9 + area(t);
  const running = antiderivative(x, y);
  expect(running.method).toBe('local');
  expect(
    maxDifference(
      running.values.slice(0, 96),
      x.slice(0, 96).map((t) => F(t) - F(0)),
    ),
  ).toBeLessThan(100 * EPS);
  expect(Math.abs(integrate(x, y, { interval: [0.531, 0.97] }).value - F(0.97) + F(0.531))).toBeLessThan(
    100 * EPS,
  );
});

test.each(['local', 'monotone', 'linear'])('method %s gives the area under that curve', (method) => {
  const [x, y] = [
    [0, 0.25, 0.5, 1, 2, 3.5, 5, 7, 9, 12, 24],
    [0, 2.1, 5.9, 9.2, 9, 8.1, 7.7, 6.2, 5.5, 4.1, 1.3],
  ];
  const r = interpolate(x, y, { method });
  // Eight Gauss points integrate degree 15 exactly.
  const exact = x.slice(1).reduce((sum, end, i) => {
    const { nodes, weights } = gaussLegendre(8, { interval: [x[i], end] });
    return weights.reduce((total, weight, k) => total + weight * r(nodes[k]), sum);
  }, 0);
  expect(integrate(x, y, { method })).toMatchObject({
    method,
    value: expect.closeTo(exact, 11),
    warnings: [],
  });
  expect(antiderivative(x, y, { method }).derivative()(3)).toBeCloseTo(r(3), 13);
});

test('the estimate of straight lines admits their error, which adds up', () => {
  const x = grid(0, 1, 5000);
  const { value, errorEstimate } = integrate(x, x.map(Math.exp), { method: 'linear' });
  expect(errorEstimate / Math.abs(value - Math.E + 1)).toBeCloseTo(1, 1);
});

test('areas under dose curves sampled as in a clinic do not warn, and admit their error', () => {
  const random = seededRandom(1);
  let warned = 0;
  for (let subject = 0; subject < 300; subject++) {
    const [uptake, clearance] = [0.7 + 3 * random(), 0.06 + 0.05 * random()];
    const t = [0, 0.25, 0.5, 1, 2, 3.5, 5, 7, 9, 12, 24].map((hour) => hour * (0.98 + 0.04 * random()));
    const y = t.map(
      (s) => +(10 * (Math.exp(-clearance * s) - Math.exp(-uptake * s)) * (0.95 + 0.1 * random())).toFixed(2),
    );
    const exact = 10 * (Math.expm1(-uptake * t[10]) / uptake - Math.expm1(-clearance * t[10]) / clearance);
    const { value, errorEstimate, warnings } = integrate(t, y);
    warned += warnings.length;
    expect(Math.abs(value - exact)).toBeLessThan(Math.min(0.05 * exact, 10 * errorEstimate));
  }
  expect(warned).toBeLessThan(0.02 * 300);
});

test('the running total of counts never falls', () => {
  const values = antiderivative(grid(0, 9, 10), [0, 0, 0, 0, 12, 30, 2, 0, 0, 0]).evaluate(grid(0, 9, 500));
  expect(Math.min(...values.slice(1).map((value, i) => value - values[i]))).toBeGreaterThan(-64 * EPS);
});

test('the estimate admits a kink or a cusp in an end cell', () => {
  const x = grid(0, 1, 80);
  for (const power of [0.5, 1]) {
    for (let offset = 0.03; offset < 2; offset += 0.04) {
      const place = offset / 79;
      const { value, errorEstimate } = integrate(
        x,
        x.map((t) => Math.abs(t - place) ** power),
      );
      const exact = (place ** (power + 1) + (1 - place) ** (power + 1)) / (power + 1);
      expect(Math.abs(value - exact), `power ${power} at ${offset}`).toBeLessThan(10 * errorEstimate);
    }
  }
});

test('a period is integrated spectrally, over any interval', () => {
  // The mean of e^(sin t) is I₀(1).
  const whole = TURN * 1.2660658777520084;
  const closed = grid(0, TURN, 33);
  for (const x of [closed, closed.slice(0, -1)]) {
    const y = x.map((t) => Math.exp(Math.sin(t)));
    expect(Math.abs(integrate(x, y, { period: TURN }).value - whole)).toBeLessThan(32 * EPS);
    expect(integrate(x, y, { period: TURN, interval: [-1, 3 * TURN - 1] }).value).toBeCloseTo(3 * whole, 12);
    const F = antiderivative(
      x,
      x.map((t) => 1 + Math.cos(5 * t)),
      { period: TURN },
    );
    expect(
      maxDifference(
        F.values,
        x.map((t) => t + Math.sin(5 * t) / 5),
      ),
    ).toBeLessThan(64 * EPS);
    expect(F(-20)).toBeCloseTo(-20 + Math.sin(-100) / 5, 12);
  }
});

test('untidy rows: values come for every row that was given', () => {
  const x = [0, 1, 1, 2, NaN, 3, 4, 5];
  const F = antiderivative(x, [0, 2, 2, 4, 1, NaN, 8, NaN], { missing: 'drop' });
  expect([...F.values].map((value) => +value.toFixed(12))).toEqual([0, 1, 1, 4, NaN, 9, 16, NaN]);
  expect(F.warnings).toMatchObject([{ code: 'MISSING_VALUES' }]);
  expect(integrate([2, 1, 1, 0], [4, 1, 3, 0], { duplicates: 'mean' }).value).toBeCloseTo(-4, 13);
  const { value } = integrate(
    [0, 1, 2, 3],
    [
      [0, NaN, 2, 3],
      [1, 1, NaN, 1],
    ],
    { missing: 'drop' },
  );
  expect(maxDifference(value, [4.5, 3])).toBeLessThan(16 * EPS);
});

test('an interval in which a series has no samples gives NaN', () => {
  const x = [0, 1, 2, 3];
  expect([...integrate(x, [[NaN, 1, 2, 3], x], { missing: 'drop', interval: [0, 0.5] }).value]).toEqual([
    NaN,
    expect.closeTo(0.125, 14),
  ]);
});

test('a jump that is marked costs no accuracy', () => {
  const [left, right] = [grid(0, 1, 25), grid(1, 2, 25)];
  const F = antiderivative([...left, ...right], [...left.map(Math.exp), ...right.map(Math.cos)], {
    duplicates: 'step',
  });
  expect(F.values.at(-1)).toBeCloseTo(Math.E - 1 + Math.sin(2) - Math.sin(1), 13);
  expect(F.derivative()(1)).toBe(Math.cos(1));
});

test.each([
  () => integrate([0, 1, 2], [1, 2, 3], { period: 3, d: 1 }),
  () => integrate([0, 1, 1, 2], [1, 2, 3, 4], { duplicates: 'step', method: 'direct' }),
  () => integrate([0, 1, 2], [1, 2, 3], { method: 'local', d: 1 }),
  () => quadratureWeights([0, 1, 2], { method: 'monotone' }),
])('options that contradict each other are refused', (action) => {
  expect(thrownBy(action).code).toBe('INVALID_OPTION');
});

test('the estimate admits the area of a tail that was rounded to zero', () => {
  const x = grid(0, 400, 4001);
  const { value, errorEstimate } = integrate(
    x,
    x.map((t) => +(1 / (1 + t * t)).toFixed(3)),
  );
  expect(errorEstimate).toBeGreaterThan(Math.abs(value - Math.atan(400)) / 2);
});

test("missing: 'drop' reads null as missing", () => {
  expect(integrate([0, 1, 2, 3, 4], [1, null, 5, 7, 9], { missing: 'drop' }).value).toBeCloseTo(20, 13);
});

test('a curve in place of samples is sent to integrateFunction', () => {
  expect(() => integrate(interpolate([0, 1], [0, 1]))).toThrow(/integrateFunction/);
});
