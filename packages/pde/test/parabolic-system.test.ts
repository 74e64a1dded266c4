import { extrema, roots } from '@brq/approx';
import { thrownBy } from '@brq/config/testing';
import { integrateFunction } from '@brq/quadrature';
import { expect, test } from 'vitest';
import { solveParabolicSystem } from '../src/index.js';
import { burgers, fluxError, fluxProblems } from './parabolic-system-cases.js';

const { abs, cos, exp, sin, PI } = Math;
const rod = {
  flux: (_x, _t, _u, ux) => ux,
  domain: [0, 1],
  interval: [0, 1],
  initial: 0,
  left: { value: 0 },
  right: { value: 0 },
};
const closed = [{ flux: 0 }, { flux: 0 }];

// The honesty library runs the slowest cases.
test.each(Object.entries(fluxProblems).filter(([name]) => !/quench/.test(name)))(
  'meets tol and admits its error with %s',
  (_, { problem, exact }) => {
    const u = solveParabolicSystem(problem, { tol: 1e-6 });
    const { error, scale, relative } = fluxError(u, exact);
    expect(relative).toBeLessThan(1e-6);
    expect(error).toBeLessThan(Math.max(10 * u.errorEstimate, 1e-13 * scale));
    expect(u.warnings).toEqual([]);
  },
);

test("Burgers' front is where its roots say", () => {
  const u = solveParabolicSystem(burgers(0.05).problem);
  expect(abs(roots(u.at(0.5), { level: 0.5 })[0] - 0.5)).toBeLessThan(1e-8);
});

test('a wall of two materials, heated at one face', () => {
  const flux = (x, _t, _u, ux) => (x < 0.5 ? 1 : 0.1) * ux;
  const u = solveParabolicSystem({
    ...rod,
    flux,
    interval: [0, 0.2],
    left: { value: 1 },
    breakpoints: [0.5],
  });
  expect(abs(u(0.5, 0.2) - 0.638214680872468)).toBeLessThan(1e-8);
  expect(u.warnings).toEqual([]);
});

test('a quench under a conductivity that depends on u', () => {
  const { problem, exact } = fluxProblems['a quench with nonlinear conductivity'];
  expect(abs(solveParabolicSystem(problem, { tol: 1e-4 })(0.1, 0.01) - exact(0.1, 0.01))).toBeLessThan(1e-4);
});

test('a front that wets a dry medium depends on x / √t alone', () => {
  const flux = (_x, _t, u, ux) => (0.03 + u * u) * ux;
  const ends = { left: { value: 1 }, right: { flux: 0 } };
  const u = solveParabolicSystem({ ...rod, ...ends, flux, interval: [0, 0.04] }, { tol: 1e-3 });
  expect(abs(u(0.15, 0.04) - u(0.015, 0.0004))).toBeLessThan(2e-3);
  expect(u(0.15, 0.04)).toBeGreaterThan(0.1);
});

test('cells that gather in a spike keep their total, though the first trials run away', () => {
  const u = solveParabolicSystem(
    {
      capacity: [1, 0],
      flux: (_x, _t, [cells], ux, out) => out.set([ux[0] - 4 * cells * ux[1], ux[1]]),
      source: (_x, _t, [cells, signal]) => [0, cells - signal],
      domain: [0, 5],
      interval: [0, 5],
      initial: (x) => [1 + 0.1 * cos((PI * x) / 5), 0],
      left: closed,
      right: closed,
    },
    { tol: 1e-6 },
  );
  const { maximum } = extrema(u.at(5), { series: 0 });
  expect(abs(integrateFunction((x) => u(x, 5)[0], [0, 5]).value - 5)).toBeLessThan(1e-6);
  // The signal is made consistent at the start, and stays below that of all the cells in one point.
  expect(abs(u(0, 0)[1] - 1 - 0.1 / (1 + (PI / 5) ** 2))).toBeLessThan(1e-6 * u(0, 5)[1]);
  expect([maximum.x, u(0, 5)[1] < 5 / Math.tanh(5)]).toEqual([0, true]);
});

test('a component that does not diffuse keeps its jump', () => {
  const u = solveParabolicSystem(
    {
      ...rod,
      flux: (_x, _t, _u, ux) => [ux[0], 0],
      source: (x, _t, [c]) => [0, x < 0.3 ? c : 2 * c],
      initial: [1, 0],
      left: [{ flux: 0 }, null],
      right: [{ flux: 0 }, null],
      breakpoints: [0.3],
    },
    { tol: 1e-4 },
  );
  expect(Math.hypot(u(0.3 - 1e-6, 1)[1] - 1, u(0.3 + 1e-6, 1)[1] - 2)).toBeLessThan(2e-4);
});

test('a system has profiles, derivatives and a grid, with an array for each component', () => {
  const u = solveParabolicSystem(fluxProblems['a rotating pair on a ring'].problem);
  expect(abs(u.derivative(0, 1)(1, 0.5)[1] + 1.2)).toBeLessThan(1e-6);
  expect(abs(u.at(0.25)(2)[1] - 0.6 * sin(1.5))).toBeLessThan(1e-8);
  expect(abs(u.evaluate(u.x, u.t[3])[1][2] - u.values[3][1][2])).toBeLessThan(1e-14);
});

test.each([
  ['INVALID_ARGUMENT', { flux: (_x, _t, _u, ux) => -ux }],
  ['INVALID_ARGUMENT', { flux: undefined }],
  ['INVALID_ARGUMENT', { capacity: -1 }],
  ['INVALID_BOUNDARY', { left: undefined }],
  ['INVALID_BOUNDARY', { left: { value: 0, flux: 0 } }],
  ['INVALID_BOUNDARY', { periodic: true }],
  ['INVALID_BOUNDARY', { geometry: 'sphere' }],
  ['INVALID_BOUNDARY', { initial: [0, 0] }],
  ['INVALID_INTERVAL', { geometry: 'cylinder', domain: [-1, 1] }],
  ['INVALID_OPTION', { geometry: 'cube' }],
  ['UNKNOWN_OPTION', { left: { slope: 0 } }],
  ['LENGTH_MISMATCH', { initial: [0, 0], capacity: [1], left: closed, right: closed }],
  ['INVALID_CALLBACK_RESULT', { initial: [0, 0], flux: () => [0], left: closed, right: closed }],
  ['NOT_FINITE', { source: (_x, t) => Math.sqrt(0.5 - t) }],
  ['BLOW_UP', { initial: 1, source: (_x, _t, u) => exp(u), left: { flux: 0 }, right: { flux: 0 } }],
])('problem %# is refused with %s', (code, change) => {
  expect(thrownBy(() => solveParabolicSystem({ ...rod, ...change }, { tol: 1e-4 })).code).toBe(code);
});

test('the thin layer under a flux that sets in is resolved from the start', () => {
  const heated = { ...rod, domain: [0, 100], initial: 2, left: { flux: -1 }, right: { flux: 0 } };
  const u = solveParabolicSystem(heated, { tol: 1e-4 });
  for (const t of [1e-6, 1e-4, 1e-3, 1]) expect(abs(u(0, t) - 2 - 2 * Math.sqrt(t / PI))).toBeLessThan(3e-4);
});

test('a flux that switches on is a jump, at a tol that the rounding of t cannot meet there', () => {
  const u = solveParabolicSystem(
    { ...rod, domain: [0, 20], initial: 1, left: { flux: (t) => (t > 0.3 ? -1 : 0) }, right: { flux: 0 } },
    { tol: 1e-10 },
  );
  expect(abs(u(0, 1) - 1 - 2 * Math.sqrt(0.7 / PI))).toBeLessThan(2e-10);
  expect(u.warnings.map(({ code }) => code)).toEqual(['INCOMPATIBLE_DATA']);
});

test('the mesh follows the corner of a mound whose diffusion nearly vanishes', () => {
  const barenblatt = (x, t) => Math.max(1 - (x * x) / Math.cbrt(1 + 6 * t) ** 2, 0) / Math.cbrt(1 + 6 * t);
  const ends = { left: { flux: 0 }, right: { flux: 0 } };
  const mound = { ...rod, ...ends, domain: [0, 3], initial: (x) => barenblatt(x, 0) };
  const u = solveParabolicSystem(
    { ...mound, flux: (_x, _t, h, hx) => (h + 1e-4) * hx },
    { tol: 1e-3, maxSteps: 500 },
  );
  // The added diffusion moves the solution by about 1e-4 × ln(1e4), and tol by as much again.
  for (const x of [0, 1, 1.9, 1.92, 2.5]) expect(abs(u(x, 1) - barenblatt(x, 1))).toBeLessThan(2e-3);
});
