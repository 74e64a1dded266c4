import { maxDifference, thrownBy } from '@brq/config/testing';
import { expect, test } from 'vitest';
import {
  characteristicRoots,
  coupledSystem,
  delaySystem,
  lyapunovExponents,
  odeSystem,
  renewalSystem,
} from '../src/index.js';

const W0 = -0.3181315052;
const fading = (t, s) => Math.exp(0.3 * (s - t));

test.each([
  [
    'an ordinary system with a Jacobian in rows',
    odeSystem({
      rhs: (_t, [x, y]) => [y - x, -3 * y],
      jacobian: () => [
        [-1, 1],
        [0, -3],
      ],
      initial: [0, 0],
    }),
    [-1, -3],
  ],
  [
    'a renewal system that fills out',
    renewalSystem({
      kernel: (_a, x, out) => {
        out[0] = x[0] / 4 + x[1];
        out[1] = -x[1] / 2;
      },
      ages: [1, 3],
      history: [0, 0],
    }),
    [-0.2014279031, -0.2014279031, -0.3371374164],
  ],
  [
    'a renewal equation with its derivative',
    renewalSystem({
      kernel: (_a, x) => Math.sin(x) / 4,
      jacobian: (_a, x) => Math.cos(x) / 4,
      ages: [1, 3],
      history: 0,
    }),
    [-0.3371374164],
  ],
  [
    'a delay equation with a zero delay and a Jacobian',
    delaySystem({
      rhs: (_t, y, past) => y - past[0] - past[1],
      jacobian: () => [1, -1, -1],
      delays: [0, 1],
      history: 0,
    }),
    [W0, W0],
  ],
  [
    'a delay equation whose only delay is zero',
    delaySystem({ rhs: (_t, y, past) => y - 3 * past[0], delays: [0], history: 0 }),
    [-2],
  ],
  [
    'a scalar equation with two memory integrals',
    delaySystem({
      rhs: (_t, y, _past, z) => -1.3 * y + z[0] - z[1] / 4,
      memory: { window: 2, kernel: (t, s, y) => [fading(t, s) * y, 2 * fading(t, s) * y] },
      history: 0,
    }),
    [-0.3],
  ],
  [
    'a system whose memory fills a shorter out',
    delaySystem({
      rhs: (_t, y, past, z, out) => {
        out[0] = -1.3 * y[0] + z[0] / (2 * z.length);
        out[1] = y[0] - past[0][1];
      },
      delays: [1],
      memory: { window: 2, kernel: (t, s, y, out) => void (out[0] = fading(t, s) * y[0]) },
      history: () => [0, 0],
    }),
    [-0.3, W0, W0],
  ],
  [
    'a coupled system with two integrals and every Jacobian',
    coupledSystem({
      history: { x: [0], y: 0 },
      integrals: [
        { ages: [1, 3], kernel: (_a, x, y) => x[0] / 4 + y, jacobian: () => [0.25, 1] },
        { ages: [0, 2], kernel: (a, _x, y) => [Math.exp(-0.3 * a) * y] },
      ],
      renewal: (_t, _y, _past, z) => [z[0]],
      rhs: (_t, y, _past, z) => -1.3 * y + z[1] / 2,
      jacobians: { renewal: () => [[0, 1, 0]], rhs: () => [-1.3, 0, 0.5] },
    }),
    [-0.3, -0.3371374164],
  ],
])('%s has the exponents of its closed form', (_name, system, exact) => {
  const count = exact.length;
  expect(maxDifference(characteristicRoots(system, { count }).real, exact)).toBeLessThan(1e-8);
  const { exponents, warnings } = lyapunovExponents(system, { count, nodes: 8, time: 150, transient: 150 });
  expect(maxDifference(exponents, exact)).toBeLessThan(1e-3);
  expect(warnings).toEqual([]);
});

test('a system keeps no reference to its input', () => {
  const [history, delays] = [Float64Array.of(1), Float64Array.of(1)];
  const system = delaySystem({ rhs: (_t, y, past) => [y[0] * (1 - past[0][0])], delays, history });
  history[0] = delays[0] = 0;
  expect(characteristicRoots(system).real[0]).toBeCloseTo(W0, 8);
});

const rhs = (_t, _y, past) => -past[0];
const kernel = (_a, x) => x;
const brief = { nodes: 6, time: 10 };

test.each([
  ['a delay that is a function', () => delaySystem({ rhs, delays: [(t) => t], history: 1 }), 'INVALID_DELAY'],
  ['a negative delay', () => delaySystem({ rhs, delays: [-1], history: 1 }), 'INVALID_DELAY'],
  ['an empty window', () => delaySystem({ rhs, memory: { window: 0, kernel }, history: 1 }), 'INVALID_DELAY'],
  ['a misspelt key', () => delaySystem({ rhs, delay: [1], history: 1 }), 'UNKNOWN_OPTION'],
  ['an initial of another size', () => delaySystem({ rhs, history: 1, initial: [1, 2] }), 'LENGTH_MISMATCH'],
  ['negative ages', () => renewalSystem({ kernel, ages: [-3, -1], history: 1 }), 'INVALID_DELAY'],
  ['reversed ages', () => renewalSystem({ kernel, ages: [3, 1], history: 1 }), 'INVALID_INTERVAL'],
  ['no history', () => renewalSystem({ kernel, ages: [1, 3] }), 'INVALID_ARGUMENT'],
  [
    'a history that returns nothing',
    () => delaySystem({ rhs, history: () => {} }),
    'INVALID_CALLBACK_RESULT',
  ],
  ['an initial of another form', () => delaySystem({ rhs, history: 1, initial: [1] }), 'LENGTH_MISMATCH'],
  ['a breakpoint of NaN', () => delaySystem({ rhs, history: 1, breakpoints: [NaN] }), 'NOT_FINITE'],
  [
    'more nodes than maxNodes',
    () => lyapunovExponents(delaySystem({ rhs, delays: [1], history: 1 }), { nodes: 30, maxNodes: 20 }),
    'LIMIT_EXCEEDED',
  ],
  ['no integrals', () => coupledSystem({ history: { x: 1, y: 1 }, renewal: rhs, rhs }), 'INVALID_ARGUMENT'],
  ['a bare problem', () => lyapunovExponents({ rhs, initial: 1 }), 'INVALID_ARGUMENT'],
  [
    'a kernel that returns nothing',
    () => lyapunovExponents(renewalSystem({ kernel: () => {}, ages: [1, 3], history: 1 }), brief),
    'INVALID_CALLBACK_RESULT',
  ],
  [
    'NaN from rhs',
    () => lyapunovExponents(delaySystem({ rhs: () => NaN, delays: [1], history: 1 })),
    'NOT_FINITE',
  ],
  [
    'roots of a forced equation',
    () => characteristicRoots(odeSystem({ rhs: (t, y) => Math.sin(t) - y, initial: 0 })),
    'INVALID_ARGUMENT',
  ],
])('%s is refused', (_name, action, code) => {
  expect(thrownBy(action).code).toBe(code);
});

test('a history may fill out, as in solveDelay', () => {
  const history = (t, out) => out.set([Math.cos(t), 2]);
  expect([...delaySystem({ rhs: (t, y, past) => past[0], delays: [1], history }).initial]).toEqual([1, 2]);
});
