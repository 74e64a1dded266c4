import { extrema, roots } from '@brq/approx';
import { thrownBy } from '@brq/config/testing';
import { integrateFunction } from '@brq/quadrature';
import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { solveEigenproblem } from '../src/index.js';
import { eigenError, eigenproblems, squareWell } from './eigen-cases.js';

const { abs, exp, sin, sqrt, PI } = Math;

// The honesty library runs the slowest cases.
test.each(Object.entries(eigenproblems).filter(([name]) => !/off centre|^hydrogen$|1e9/.test(name)))(
  'meets tol and admits its error with %s',
  (_, { problem, count, exact }) => {
    const found = solveEigenproblem(problem, { count, tol: 1e-7 });
    const { error, scale, relative } = eigenError(found, exact);
    expect(relative).toBeLessThan(1e-7);
    expect(error).toBeLessThan(Math.max(10 * found.errorEstimate, 1e-13 * scale));
    expect(found.warnings).toEqual([]);
  },
);

test("Paine's problem has its known eigenvalues", () => {
  const found = solveEigenproblem({ q: (x) => (x + 0.1) ** -2, domain: [0, PI] }, { count: 10 });
  expect(found.values[0]).toBeCloseTo(1.5198658211, 9);
  expect(found.values[1]).toBeCloseTo(4.9433098221, 9);
  expect(found.values[9]).toBeCloseTo(102.4249884, 7);
  expect(inspect(found)).toMatch(/^Eigenvalues.*1\.5198/s);
});

test('a hundred eigenvalues keep their relative accuracy, and their functions too', () => {
  const found = solveEigenproblem({ domain: [0, PI] }, { count: 100 });
  expect(eigenError(found, (k) => (k + 1) ** 2).relative).toBeLessThan(1e-13);
  expect(abs(found.functions[99](1) - sqrt(2 / PI) * sin(100))).toBeLessThan(1e-8);
});

test('an eigenfunction on the whole line is normalised, and has roots, extrema and a slope', () => {
  const u = solveEigenproblem(eigenproblems['the oscillator'].problem, { count: 3 }).functions[2];
  const exact = (x) => ((2 * x * x - 1) * exp((-x * x) / 2)) / sqrt(2 * sqrt(PI));
  for (const x of [-1e9, -3, 0.2, 1.5, 40]) expect(abs(u(x) - exact(x))).toBeLessThanOrEqual(u.errorEstimate);
  expect(u.errorEstimate).toBeLessThan(1e-8);
  expect(Array.from(roots(u), (x) => +x.toFixed(7))).toEqual([-0.7071068, 0.7071068]);
  expect(extrema(u).minimum.value).toBeCloseTo(exact(0), 8);
  expect(u.derivative()(sqrt(2.5))).toBeCloseTo(0, 6);
});

test('the functions of eigenvalues that agree to rounding are orthonormal', () => {
  const [u, v] = solveEigenproblem(eigenproblems['two wells with the same levels'].problem, {
    count: 2,
  }).functions;
  const product = (f, g) => integrateFunction((x) => 1 / 40 + f(x) * g(x), [-20, 20]).value - 1;
  expect([product(u, u) - 1, product(v, v) - 1, product(u, v)].every((miss) => abs(miss) < 1e-7)).toBe(true);
});

test("Chebyshev's equation, with square roots at both ends", () => {
  const p = (x) => sqrt(1 - x * x);
  const problem = { p, weight: (x) => 1 / p(x), domain: [-1, 1], left: { slope: 0 }, right: { slope: 0 } };
  expect(eigenError(solveEigenproblem(problem, { count: 4 }), (k) => k * k).relative).toBeLessThan(1e-8);
});

test('the steep wall of Lennard-Jones acts as a hard one inside it', () => {
  const q = (r) => 400 * (r ** -12 - 2 * r ** -6);
  // At r = 0.5 the functions have fallen by a factor of more than e¹⁰⁰.
  const [whole, cut] = [0, 0.5].map((from) =>
    solveEigenproblem({ q, domain: [from, Infinity] }, { count: 3 }),
  );
  expect(eigenError(whole, (k) => cut.values[k]).relative).toBeLessThan(1e-8);
});

test('the continuous spectrum gives no eigenvalues', () => {
  const { code, partial } = thrownBy(() =>
    solveEigenproblem(eigenproblems['a square well'].problem, { count: 8 }),
  );
  expect([code, partial.values.length]).toEqual(['NO_SOLUTION', 5]);
  expect(eigenError(partial, squareWell(50)).relative).toBeLessThan(1e-8);
});

test.each([
  ['INVALID_ARGUMENT', { p: (x) => x - 0.5 }, {}],
  ['INVALID_ARGUMENT', { weight: 0 }, {}],
  ['INVALID_BOUNDARY', { left: { value: 1 } }, {}],
  ['INVALID_INTERVAL', { domain: [Infinity, 0] }, {}],
  ['NOT_FINITE', { q: (x) => Math.log(x - 0.5) }, {}],
  ['UNKNOWN_OPTION', { w: 1 }, {}],
  ['INVALID_COUNT', {}, { count: 0 }],
  ['LIMIT_EXCEEDED', {}, { count: 1e9 }],
])('request %# is refused with %s', (code, change, options) => {
  expect(thrownBy(() => solveEigenproblem({ domain: [0, 1], ...change }, options)).code).toBe(code);
});

test('a well of nanometres is not pinned by the wide barrier beside it', () => {
  const isInside = (x: number) => x > 0 && x < 2e-8;
  const problem = { p: 1e-16, q: (x) => (isInside(x) ? -1e3 : -970), domain: [-Infinity, 1e-3] };
  const { values } = solveEigenproblem({ ...problem, breakpoints: [0, 2e-8] }, { count: 2, tol: 1e-4 });
  values.forEach((value, k) => expect(abs(value + 1e3 - squareWell(30)(k))).toBeLessThan(1e-4 * 1e3));
});

test('a narrow well is found thirty widths from the origin', () => {
  const q = (x: number) => (abs(x / 1e-7 - 30) < 1 ? 0 : 30);
  const { values } = solveEigenproblem({ p: 1e-14, q, domain: [-Infinity, Infinity] }, { count: 1 });
  expect(abs(values[0] / squareWell(30)(0) - 1)).toBeLessThan(1e-8);
});

test.each([
  [7.5, 6.4],
  [1.16, 0.7],
])("Jacobi's equation with powers %s and %s has its eigenvalue 0 and the rest", (a, b) => {
  const weight = (x: number) => x ** (a - 1) * (1 - x) ** (b - 1);
  const ends = { left: { slope: 0 }, right: { slope: 0 } };
  const found = solveEigenproblem({ p: (x) => x * (1 - x) * weight(x), weight, domain: [0, 1], ...ends });
  expect(eigenError(found, (k) => k * (k + a + b - 1)).relative).toBeLessThan(1e-8);
});

test('a Gaussian weight of nanometres sets the scale of an infinite domain', () => {
  const weight = (x: number) => exp(-((x / 1e-9) ** 2));
  const found = solveEigenproblem({ p: weight, weight, domain: [-Infinity, Infinity] }, { tol: 1e-10 });
  expect(eigenError(found, (k) => 2e18 * k).relative).toBeLessThan(1e-10);
});

test('the estimate covers how far u reaches into a very high wall', () => {
  const q = (x: number) => (abs(x) < 1 ? 0 : 1e15);
  const found = solveEigenproblem({ q, domain: [-3, 3] }, { count: 1, tol: 1e-4 });
  expect(abs(found.values[0] - (PI / 2 / (1 + 1e15 ** -0.5)) ** 2)).toBeLessThan(found.errorEstimate);
});
