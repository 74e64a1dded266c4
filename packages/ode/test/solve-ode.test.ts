import { maxDifference, thrownBy } from '@brq/config/testing';
import { expect, test } from 'vitest';
import { solveOde } from '../src/index.js';
import { Piecewise, Stepper } from '../src/internal.js';
import { brusselator, BRUSSELATOR_END, growth, robertson, VAN_DER_POL_END, vanDerPol } from './classics.js';
import { applications } from './applications.js';
import { basics } from './problems.js';

const adaptive = ['auto', 'dormand-prince', 'dormand-prince-8', 'radau'];
const wave = { rhs: (t, y) => y * Math.cos(t), initial: 1, interval: [0, 10] };
const waveError = (y, times) =>
  maxDifference(
    y.evaluate(times),
    times.map((t) => Math.exp(Math.sin(t))),
  );
const midpoints = (t) => t.slice(1).map((end, k) => (end + t[k]) / 2);

test.each([...adaptive, 'rk4', 'rdc-explicit', 'rdc-implicit'])(
  '%s meets both references, and runs backwards',
  (method) => {
    const options = { method, tol: 1e-11 };
    expect(maxDifference(solveOde(brusselator, options)(12), BRUSSELATOR_END)).toBeLessThan(1e-9);
    expect(maxDifference(solveOde(vanDerPol(10, 10), options)(10), VAN_DER_POL_END)).toBeLessThan(1e-9);
    const y = solveOde({ ...growth, initial: Math.E, interval: [1, 0] }, options);
    expect([y.t[0], y.t.at(-1)]).toEqual([1, 0]);
    expect(y(0)).toBeCloseTo(1, 9);
    expect(y.derivative()(0.4)).toBeCloseTo(Math.exp(0.4), 7);
  },
);

test.each([
  ['rk4', 4, 200],
  ['dormand-prince', 5, 100],
  ['dormand-prince-8', 8, 20],
  ['radau', 9, 20],
])('%s has order %i', (method, order, steps) => {
  const [coarse, fine] = [steps, 2 * steps].map((count) => {
    const y = solveOde(wave, { method, steps: count });
    return waveError(y, y.t);
  });
  expect(Math.abs(Math.log2(coarse / fine) - order)).toBeLessThan(0.7);
});

test.each(adaptive)('the dense output of %s adds no more than one step may', (method) => {
  const y = solveOde(wave, { method, tol: 1e-9 });
  expect(waveError(y, midpoints(y.t))).toBeLessThan(waveError(y, y.t) + 1e-9 * Math.E);
});

test('stiff classics are cheap with default options', () => {
  const kinetics = solveOde(robertson(1e5));
  expect(kinetics.stats.evaluations).toBeLessThan(50_000);
  expect(kinetics(1e5)[0]).toBeCloseTo(0.0178659211421, 9);
  const relaxation = solveOde(vanDerPol(1000, 3000));
  expect(relaxation.stats.evaluations).toBeLessThan(50_000);
  expect(relaxation(3000)[0]).toBeCloseTo(-1.51060693674, 6);
  expect(relaxation.warnings).toEqual([]);
});

test('Robertson reaches its published value at t = 1e11', () => {
  expect(solveOde(robertson(1e11))(1e11)[0] / 2.083340149701255e-8).toBeCloseTo(1, 4);
});

test('a given Jacobian, a mass and a linear part describe the same equation', () => {
  const problem = {
    mass: [
      [0, 2],
      [1, 0],
    ],
    linear: [
      [0, -2e6],
      [0, 0],
    ],
    rhs: (_t, [x]) => [2e6 * x, -x],
    jacobian: () => [
      [2e6, 0],
      [-1, 0],
    ],
    initial: [1, 0],
    interval: [0, 1],
  };
  const y = solveOde(problem);
  expect(maxDifference(y(1), [1 / Math.E, 1 / Math.E / (1 - 1e-6)])).toBeLessThan(1e-8);
  expect(y.stats.jacobians).toBeLessThan(3);
});

test.each(adaptive)('%s reports a blow-up with its time and the solution so far', (method) => {
  const error = thrownBy(() => solveOde({ rhs: (_t, y) => y * y, initial: 1, interval: [0, 2] }, { method }));
  expect(error.code).toBe('BLOW_UP');
  expect(Number(/t = ([\d.]+)/.exec(error.message)[1])).toBeCloseTo(1, 6);
  expect(error.partial(0.5)).toBeCloseTo(2, 7);
});

test.each([(t) => 1 / (1 - t), (t) => 1 / (1 - t) ** 2, (t) => Math.tan((Math.PI * t) / 2)])(
  'no step crosses a pole of rhs: %#',
  (rhs) => {
    expect(thrownBy(() => solveOde({ rhs, initial: 0, interval: [0, 2.3] })).partial.range[1]).toBeCloseTo(
      1,
      9,
    );
  },
);

test('a tiny component keeps its digits beside a huge one', () => {
  const y = solveOde({
    rhs: (t, [x, v]) => [-1e-3 * x, 10 * v * Math.cos(10 * t)],
    initial: [1e9, 1e-9],
    interval: [0, 10],
  });
  expect(y(10)[1] / 1e-9).toBeCloseTo(Math.exp(Math.sin(100)), 6);
});

test('a tiny stiff component keeps its digits beside a huge one', () => {
  const rhs = (t, [x, v]) => [
    -1e-3 * x,
    -1e-3 * ((v * 1e9) ** 3 - (2 + Math.sin(t)) ** 3) + 1e-9 * Math.cos(t),
  ];
  const y = solveOde({ rhs, initial: [1e9, 2e-9], interval: [0, 10] });
  expect(y(10)[1] / 1e-9).toBeCloseTo(2 + Math.sin(10), 6);
});

test('stiffness too fast for any explicit step is still solved', () => {
  const y = solveOde({
    rhs: (t, u) => -1e12 * (u - Math.cos(t)),
    initial: Math.cos(1e6),
    interval: [1e6, 1e6 + 10],
  });
  expect(y(1e6 + 7)).toBeCloseTo(Math.cos(1e6 + 7), 7);
});

test('a chaotic run admits that it has no digits left', () => {
  const rhs = (_t, [x, y, z]) => [10 * (y - x), x * (28 - z) - y, x * y - (8 / 3) * z];
  expect(solveOde({ rhs, initial: [1, 1, 1], interval: [0, 60] }).warnings[0].code).toBe('UNRESOLVED');
});

test('the estimate costs nothing until it is read, and a tiny tol is raised', () => {
  let calls = 0;
  const y = solveOde({ ...growth, rhs: (_t, value) => (calls++, value) }, { tol: 1e-20 });
  expect(calls).toBe(y.stats.evaluations);
  expect(y.warnings.map(({ code }) => code)).toEqual(['TOLERANCE_RAISED']);
  expect(calls).toBeGreaterThan(y.stats.evaluations);
});

test.each(basics)('the estimate admits the error: $name', ({ run }) => {
  const { error, errorEstimate, scale } = run(1e-8);
  expect(error).toBeLessThan(Math.min(100 * 1e-8 * scale, Math.max(10 * errorEstimate, 1e-13 * scale)));
});

test.each([
  ['NOT_FINITE', { rhs: (t) => Math.sqrt(0.5 - t) }, {}],
  ['INVALID_CALLBACK_RESULT', { initial: [1, 2], rhs: () => [1] }, {}],
  ['INVALID_INTERVAL', { interval: [1, 1] }, {}],
  ['SINGULAR_MATRIX', { mass: 0 }, {}],
  ['UNKNOWN_OPTION', {}, { rtol: 1e-3 }],
  ['INVALID_OPTION', {}, { d: 3 }],
  ['LENGTH_MISMATCH', {}, { absoluteTol: [1, 2] }],
  ['LIMIT_EXCEEDED', {}, { steps: 1e12 }],
  ['LIMIT_EXCEEDED', {}, { maxSteps: 3 }],
  ['TOLERANCE_NOT_MET', {}, { method: 'rk4', tol: 1e-12, maxSteps: 50 }],
])('bad input gets %s: %#', (code, change, options) => {
  expect(thrownBy(() => solveOde({ ...growth, ...change }, options)).code).toBe(code);
});

test.each(adaptive)('a %s stepper lands on times, restarts and looks a little ahead', (method) => {
  const stepper = new Stepper({ rhs: (_t, y, out) => (out[0] = -y[0]) }, 0, [1], { method, tol: 1e-10 });
  const store = new Piecewise();
  const out = new Float64Array(1);
  stepper.advance(1, store);
  stepper.y[0] *= 2;
  stepper.restart();
  stepper.advance(2, store);
  stepper.interpolate(2.001, out);
  expect(out[0]).toBeCloseTo(2 * Math.exp(-2.001), 9);
  store.at(0.5, 0, out);
  expect(out[0]).toBeCloseTo(Math.exp(-0.5), 9);
  store.forgetBefore(1.9);
  store.at(1.9, 1, out);
  expect(out[0]).toBeCloseTo(-2 * Math.exp(-1.9), 7);
  stepper.undo();
  expect(stepper.t).toBeLessThan(2);
  expect(stepper.y[0]).toBeCloseTo(2 * Math.exp(-stepper.t), 9);
});

test.each([
  ['a relay', { rhs: (_t, y) => -Math.sign(y), initial: 1 }, 1],
  // Each half swing loses 0.6 of amplitude, so the second ends within the friction's hold.
  ['dry friction', { rhs: (_t, [x, v]) => [v, -x - 0.3 * Math.sign(v)], initial: [1, 0] }, 2 * Math.PI],
  ['a slanted switch', { rhs: (_t, [a, b]) => [2 - Math.sign(a - b), 2], initial: [1, 0] }, 1],
])('%s that sticks is refused early, with the time', (_, problem, time) => {
  const { code, message, partial } = thrownBy(() => solveOde({ ...problem, interval: [0, 1000] }));
  expect([code, message]).toEqual(['LIMIT_EXCEEDED', expect.stringMatching(/both sides/)]);
  expect(partial.stats.steps).toBeLessThan(20_000);
  expect(partial.t.at(-1)).toBeCloseTo(time, 2);
});

test('a fast start that is only stiff is not taken for sticking', () => {
  const problem = { rhs: (t, y) => (t < 1e-3 ? -2e7 * (y - 1) : 0), initial: 0, interval: [0, 100] };
  expect(solveOde(problem, { method: 'dormand-prince' })(100)).toBeCloseTo(1, 6);
});

test('a solution that dies down and grows again warns, unless absoluteTol follows it', () => {
  const problem = { rhs: (t, y) => 300 * (2 * t - 1) * y, initial: 1, interval: [0, 1] };
  expect(solveOde(problem).warnings[0].code).toBe('UNRESOLVED');
  expect(solveOde(problem, { absoluteTol: 1e-45 })(1)).toBeCloseTo(1, 5);
});

test.each([1e-9, 1e-12, 1e-20])('a unit source sets in on a state of %s', (initial) => {
  for (const onset of [0.37, 1, 2.9, 4.61]) {
    const y = solveOde({ rhs: (t, y) => +(t > onset) - y, initial, interval: [0, 8] });
    // The equation damps, so the errors of the steps do not add up to ten times tol.
    expect(Math.abs(y(8) - (initial * Math.exp(-8) - Math.expm1(onset - 8)))).toBeLessThan(1e-7);
  }
});

test.each(adaptive)('%s keeps following a tiny component after jumps in a large one', (method) => {
  const size = 1e-16;
  const rhs = (t, [a, b, c]) => [(t < 1 ? Math.sign(Math.sin(20 * t)) : 0) - a, 40 * c, -40 * b];
  const y = solveOde({ rhs, initial: [1, size, 0], interval: [0, 5] }, { method });
  // Each step may add the tolerance.
  expect(Math.abs(y(5)[1] / size - Math.cos(200))).toBeLessThan(1e-8 * y.stats.steps);
});

test.each(adaptive)('%s takes up a tiny component again once its noise has ended', (method) => {
  const size = 1e-16;
  const noise = (t) => (t < 0.1 ? size * Math.sin(1e9 * t * t) : 0);
  const rhs = (t, [a]) => [0.1 * Math.cos(30 * t) * a, noise(t) + 200 * size * Math.cos(200 * t)];
  const y = solveOde({ rhs, initial: [1, size], interval: [0, 22] }, { method });
  const change = (y(22)[1] - y(21)[1]) / size;
  expect(Math.abs(change - Math.sin(4400) + Math.sin(4200))).toBeLessThan(1e-8 * y.stats.steps);
});

test('radau solves the heat equation on a ring, whose Jacobian is sparse but has no band', () => {
  const n = 120;
  const rhs = (_t, u, out) =>
    u.forEach((value, i) => (out[i] = n * n * (u[(i + 1) % n] - 2 * value + u[(i + n - 1) % n])));
  const initial = Array.from({ length: n }, (_, i) => 2 + Math.cos((2 * Math.PI * i) / n));
  const exact = initial.map((u) => 2 + (u - 2) * Math.exp(-0.4 * (n * Math.sin(Math.PI / n)) ** 2));
  // Dense factors would need 9 n² entries.
  const y = solveOde({ rhs, initial, interval: [0, 0.1] }, { method: 'radau', maxEntries: 2 * n * n });
  expect(maxDifference(y(0.1), exact)).toBeLessThan(3e-8);
});

test.each(adaptive)('%s does not chase the rounding of large terms in a tiny component', (method) => {
  const steps = (noise, size) =>
    solveOde(
      { rhs: (_t, [a, b, c]) => [b, -a, noise(a) - 0.01 * c], initial: [1, 0, size], interval: [0, 100] },
      { method },
    ).stats.steps;
  for (const size of [1e-10, 1e-16])
    expect(steps((a) => (a + 0.1) * 3 - 3 * a - 0.3, size)).toBeLessThan(2 * steps(() => 0, size));
});

test.each([2, 3, 4, 6, 9, 17])(
  '%i copies of an equation get the bits of one, however the sums are blocked',
  (size) => {
    const solve = (count) =>
      solveOde({
        ...wave,
        rhs: (t, y) => y.map((value) => wave.rhs(t, value)),
        initial: new Array(count).fill(1),
      });
    expect([...solve(size)(7.3)]).toEqual(new Array(size).fill(solve(1)(7.3)[0]));
  },
);

test.each(applications.filter(({ name }) => /diode|acid|switch|hub|elements/.test(name)))(
  'neither units nor a late start hold it up: $name',
  ({ rhs, initial, interval, mass, sparsity, breakpoints, exact }) => {
    const y = solveOde(
      { rhs, initial, interval, mass, sparsity, breakpoints },
      { tol: 1e-11, maxSteps: 5000 },
    );
    const t = interval[0] + 0.6 * (interval[1] - interval[0]);
    const size = Math.max(...y.y.map((series) => Math.max(...series.map(Math.abs))));
    // The doubles near t = 1e6 are 7e-12 of a unit apart, and the steps' errors add up.
    expect(maxDifference(y(t), exact(t))).toBeLessThan(1e-9 * size);
  },
);
