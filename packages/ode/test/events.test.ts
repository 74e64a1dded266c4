import { extrema, roots } from '@brq/approx';
import { maxDifference, thrownBy } from '@brq/config/testing';
import { expect, test } from 'vitest';
import { solveOde } from '../src/index.js';
import { growth } from './classics.js';

const methods = ['auto', 'dormand-prince', 'radau'];
const FALL = Math.sqrt(20 / 9.81);
const ball = ({ end = 11.5, kept = 0.8, floor = 0, start = 0, direction = 0 } = {}) => ({
  rhs: (_t, [, v]) => [v, -9.81],
  initial: [floor + 10, 0],
  interval: [start, start + end],
  events: [{ when: (_t, [h]) => h - floor, direction, reset: (_t, [h, v]) => [h, -kept * v] }],
});
const clock = { rhs: () => 1, initial: 0, interval: [0, 100] };
const times = (y) => y.events.map(({ t }) => t);

test.each(methods)('a ball bounces on time with %s, and the bounces are its roots and minima', (method) => {
  const y = solveOde(ball(), { method });
  expect(y.events).toHaveLength(10);
  // Each step is exact for a parabola, so only rounding is left.
  expect(maxDifference([y.events[0].t, y.events[9].t], [1.42784312292706, 11.317453227146])).toBeLessThan(
    1e-11,
  );
  expect(y.events[0].y[1]).toBeCloseTo(-9.81 * FALL, 11);
  expect(y(y.events[0].t)[1]).toBeCloseTo(0.8 * 9.81 * FALL, 11);
  expect(maxDifference(roots(y, { series: 0 }), times(y))).toBeLessThan(1e-11);
  const { minima, maxima } = extrema(y, { series: 0 });
  expect(
    maxDifference(
      minima.map(({ x }) => x),
      times(y),
    ),
  ).toBeLessThan(1e-11);
  expect(maxima[0].value).toBeCloseTo(6.4, 10);
  expect(y.errorEstimate).toBeLessThan(1e-10);
  expect(y.warnings).toEqual([]);
});

test.each([
  {},
  { direction: -1 },
  { floor: 100 },
  { start: 1.7e9 },
  { kept: 1e-3, floor: 100 },
  { kept: 1e-6 },
  { kept: 0 },
  { kept: 0, direction: -1, floor: 100, start: 1.7e9 },
  { kept: 1e-12 },
])('bounces that accumulate throw, and the ball never falls through: %o', (change) => {
  const { kept = 0.8, start = 0 } = change;
  const { code, partial } = thrownBy(() => solveOde(ball({ end: 20, ...change })));
  expect(code).toBe('EVENTS_ACCUMULATE');
  // The last bounces are lost in the rounding of the height, which is √ε in time.
  expect(partial.range[1] - start).toBeCloseTo((FALL * (1 + kept)) / (1 - kept), 5);
  expect(partial.stats.steps).toBeLessThan(500);
});

test('two crossings in one step are both found, and so are hundreds', () => {
  const close = solveOde({ ...clock, events: [{ when: (_t, y) => (y - 50.3) ** 2 - 1e-12 }] });
  expect(maxDifference(times(close), [50.3 - 1e-6, 50.3 + 1e-6])).toBeLessThan(1e-12);
  const many = solveOde({ ...clock, events: [{ when: (t) => Math.sin(50 * t) - 0.999, direction: 1 }] });
  expect(many.events).toHaveLength(Math.ceil((5000 - Math.asin(0.999)) / (2 * Math.PI)));
});

test('a stop ends the range, backwards too, where direction follows the run', () => {
  const events = [1, -1].map((direction) => ({ when: (_t, y) => y - 0.5, direction, stop: true }));
  const y = solveOde({ ...growth, interval: [0, -5], events });
  expect(y.events.map(({ index }) => index)).toEqual([1]);
  expect(maxDifference(y.range, [-Math.LN2, 0])).toBeLessThan(1e-8);
  expect(y.t.at(-1)).toBe(y.events[0].t);
  expect(y.errorEstimate).toBeLessThan(1e-7);
});

test('events that coincide fire in order, once each, at the ends too', () => {
  const y = solveOde({
    ...clock,
    interval: [0, 0.3],
    events: [
      { at: [3 * 0.1, 0, 7], reset: (_t, value) => value + 1 },
      { when: (t) => t - 0.2, reset: (_t, value) => 2 * value },
      { when: (t) => 0.2 - t, reset: (_t, value) => value + 10 },
      { when: (t) => Math.sign(t - 0.25) },
    ],
  });
  expect(y.events.map(({ index }) => index)).toEqual([0, 1, 2, 3, 0]);
  expect(maxDifference(y.evaluate([0, 0.25, 0.3]), [1, 12.45, 13.5])).toBeLessThan(1e-12);
});

test('a stop at the start leaves one point', () => {
  const y = solveOde({ ...growth, events: [{ at: 0, stop: true }] });
  expect([y.range, y(0), y.warnings]).toEqual([[0, 0], 1, []]);
});

test('a reset is called once a firing, and may switch what rhs reads', () => {
  let [on, calls] = [1, 0];
  const y = solveOde({
    rhs: (_t, heat) => 3 * on - heat,
    initial: 0,
    interval: [0, 20],
    events: [{ when: (_t, heat) => heat - 1 - on, reset: (_t, heat) => ((on = 1 - on), calls++, heat) }],
  });
  const error = Math.abs(y.events.at(-1).t - Math.log(3) - 27 * Math.LN2);
  expect(y.errorEstimate).toBeGreaterThan(error);
  expect(y.errorEstimate).toBeLessThan(1e-6);
  expect([calls, y.events.length]).toEqual([28, 28]);
});

test('the estimate follows a reset that magnifies errors', () => {
  const at = Array.from({ length: 12 }, (_, k) => k + 1);
  const reset = (_t, y) => 10 * (y - 1 / Math.E) + 1;
  const y = solveOde(
    { rhs: (_t, value) => -value, initial: 1, interval: [0, 12], events: [{ at, reset }] },
    { maxStepSize: 1 },
  );
  expect(Math.abs(y(12) - 1)).toBeGreaterThan(1e-6);
  expect(y.errorEstimate).toBeGreaterThan(Math.abs(y(12) - 1) / 10);
});

test.each(methods)('%s follows an infusion by its breakpoints, with no step rejected at a jump', (method) => {
  const breakpoints = Array.from({ length: 22 }, (_, k) => 24 * (k >> 1) + (k % 2) / 2);
  const rhs = (t, y) => (t % 24 < 0.5 ? 200 : 0) - 0.1 * y;
  const y = solveOde({ rhs, initial: 0, interval: [0, 240], breakpoints }, { method });
  expect(Math.abs(y(240) / 10.230508658535 - 1)).toBeLessThan(1e-7);
  expect(y.stats.rejected).toBeLessThan(breakpoints.length);
});

test('saveAt keeps its times, after any reset and up to a stop, and nothing else', () => {
  const events = [
    { at: [0.5], reset: (_t, y) => 2 * y },
    { at: [0.8], stop: true },
  ];
  const y = solveOde({ ...growth, events }, { saveAt: [0.5, 0.1, 0.8, 1] });
  expect([...y.t]).toEqual([0.1, 0.5, 0.8]);
  expect(maxDifference(y.y, [Math.exp(0.1), 2 * Math.exp(0.5), 2 * Math.exp(0.8)])).toBeLessThan(
    y.errorEstimate,
  );
  expect([y(0.5), y.range]).toEqual([y.y[1], [0, 0.8]]);
  expect(thrownBy(() => y(0.3)).code).toBe('OUT_OF_RANGE');
});

test.each(['auto', 'rk4', 'rdc-explicit'])('saveAt works backwards with %s', (method) => {
  const y = solveOde({ ...growth, interval: [0, -1] }, { method, saveAt: [-1, -0.3, 0] });
  expect(maxDifference(y.y, [0, -0.3, -1].map(Math.exp))).toBeLessThan(1e-8);
  expect(y.errorEstimate).toBeLessThan(1e-7);
});

test.each([
  ['INVALID_OPTION', { events: [{ stop: true }] }, {}],
  ['INVALID_OPTION', { events: [{ when: (t) => t, at: [1] }] }, {}],
  ['INVALID_OPTION', { events: [{ when: (t) => t, direction: 2 }] }, {}],
  ['UNKNOWN_OPTION', { events: [{ when: (t) => t, terminal: true }] }, {}],
  ['INVALID_CALLBACK_RESULT', { events: [{ when: (t) => t > 0.5 }] }, {}],
  ['INVALID_CALLBACK_RESULT', { events: [{ at: [0.5], reset: () => {} }] }, {}],
  ['NOT_FINITE', { events: [{ at: [NaN] }] }, {}],
  ['INVALID_OPTION', { breakpoints: [0.5] }, { steps: 10 }],
  ['OUT_OF_RANGE', {}, { saveAt: [2] }],
  ['INVALID_OPTION', { initial: -1 }, { nonNegative: true }],
  ['INVALID_OPTION', {}, { nonNegative: [1] }],
  ['LENGTH_MISMATCH', { sparsity: [[0], [0]] }, {}],
  ['INVALID_OPTION', { sparsity: { lower: 1 } }, {}],
])('bad input gets %s: %#', (code, change, options) => {
  expect(thrownBy(() => solveOde({ ...growth, ...change }, options)).code).toBe(code);
});

test('the estimate follows the errors that a vibrating table magnifies', () => {
  const table = (end) => ({
    ...ball({ end }),
    initial: [3, 0],
    events: [
      {
        when: (t, [h]) => h - 0.3 * Math.sin(12 * t),
        reset: (t, [h, v]) => [h, 1.9 * 3.6 * Math.cos(12 * t) - 0.9 * v],
      },
    ],
  });
  const [y, other] = ['auto', 'radau'].map((method) => solveOde(table(15), { method }));
  expect(y.errorEstimate + other.errorEstimate).toBeGreaterThan(maxDifference(y(15), other(15)) / 10);
  expect(solveOde(table(100)).warnings[0].code).toBe('UNRESOLVED');
});

test('an event function that is only rounding is not searched without end', () => {
  let calls = 0;
  const events = [{ when: (t, y) => (calls++, y + t - y - t) }];
  solveOde({ ...growth, events });
  expect(calls).toBeLessThan(20_000);
});

test('a reset that brings the ball to rest lets it fall again later', () => {
  let isResting = false;
  const y = solveOde({
    ...ball({ end: 4 }),
    breakpoints: [3],
    rhs: (t, [, v]) => [v, isResting && t < 3 ? 0 : -9.81],
    events: [{ when: (_t, [h]) => h, reset: () => ((isResting = true), [0, 0]) }],
  });
  expect(y(4)[0]).toBeCloseTo(-9.81 / 2, 6);
});

test.each([1e-5, 1e-8])('the estimate follows a billiard whose pegs make it chaotic, at tol %d', (tol) => {
  // A particle in a harmonic trap, with a peg of radius 0.5 at (0.6, 0).
  const gap = ([x, y]) => (x - 0.6) ** 2 + y * y - 0.25;
  const bounce = ([x, y, u, v]) => {
    const twice = (2 * ((x - 0.6) * u + y * v)) / ((x - 0.6) ** 2 + y * y);
    return [x, y, u - twice * (x - 0.6), v - twice * y];
  };
  const fly = ([x, y, u, v], t) => {
    const [c, s] = [Math.cos(t), Math.sin(t)];
    return [x * c + u * s, y * c + v * s, u * c - x * s, v * c - y * s];
  };
  for (const height of [0.1, 0.2, 0.3]) {
    const [initial, end] = [[-1, height, 0, 0.2], 30];
    let [state, left] = [initial, end];
    for (let step = 0.01; left > 0;) {
      const time = Math.min(step, left);
      if (gap(fly(state, time)) > 0) [state, left] = [fly(state, time), left - time];
      else if ((step /= 2) < 1e-14) [state, step] = [bounce(state), 0.01];
    }
    const events = [{ when: (_t, y) => gap(y), direction: -1, reset: (_t, y) => bounce(y) }];
    const y = solveOde(
      { rhs: (_t, [x, y, u, v]) => [u, v, -x, -y], initial, interval: [0, end], events },
      { tol },
    );
    const error = maxDifference(y(end), state);
    expect(y.errorEstimate).toBeGreaterThan(error / 2);
    expect(y.errorEstimate).toBeLessThan(10 * error);
  }
});

test('a tiny unknown that starts from zero beside a huge one still times its event', () => {
  const y = solveOde({
    rhs: (_t, [charge]) => [2e-9 - charge, 0],
    initial: [0, 1e9],
    interval: [0, 50],
    events: [{ when: (_t, [charge]) => charge - 1.9e-9, stop: true }],
  });
  expect(y.events[0].t).toBeCloseTo(Math.log(20), 6);
});

test('doses that vary are not taken for a reset that magnifies errors', () => {
  // What is left before each dose is e^−20 of the last, so these doses have secants of −e^20, equal to 0.5%.
  const doses = [1, 2, 1, 2.005, 1, 1.5];
  const events = [{ at: [1, 2, 3, 4, 5, 6], reset: (t, y) => y + doses[t - 1] }];
  const y = solveOde({ rhs: (_t, value) => -20 * value, initial: 0, interval: [0, 7], events });
  // A reset of unknown slope is taken to keep up to 30 tolerances of the dose, and the estimate doubles that.
  expect(y.errorEstimate).toBeLessThan(61 * 1e-8 * 2.005);
});
