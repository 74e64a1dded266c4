import { thrownBy } from '@brq/config/testing';
import { expect, test } from 'vitest';
import { solveBoussinesq } from '../src/index.js';
import { bad, badSixth, good, improved, waves } from './evolution-cases.js';
import { nodalError, soliton, surfaceError } from './exact.js';

const codes = ({ warnings }) => warnings.map(({ code }) => code);

// One long crossing stands for the three, which the honesty library runs.
const cases = Object.entries(waves).filter(([name]) => !/ (I|III) on a long/.test(name));

test.each(cases)('the front door meets tol and admits its error on %s', (name, { problem, exact }) => {
  const tol = name.includes('long') ? 1e-3 : undefined;
  const u = solveBoussinesq(problem, { tol });
  const { error, scale } = surfaceError(u, exact);
  expect(error).toBeLessThan((tol ?? 1e-6) * scale);
  expect(error).toBeLessThan(Math.max(10 * u.errorEstimate, 1e-13 * scale));
  expect(codes(u)).toEqual(name.includes('ill-posed') ? ['ILL_POSED'] : []);
});

test.each([
  [improved, 1, [0, 1], 0.5, 10, 3, 3, 'equispaced', 7.6952e-10],
  [improved, 1, [-4, 4], 0.5, 10, 3, 3, 'chebyshev', 3.3156e-8],
  [improved, 2, [0, 1], 3, 10, 3, 3, 'equispaced', 4.927e-7],
  [improved, 1, [0, 1], 1, 12, 5, 2, 'equispaced', 3.0688e-8],
  [bad, 1, [0, 1], 1, 8, 4, 6, 'equispaced', 2.7003e-7],
  [bad, 2, [0, 1], 1, 8, 4, 6, 'equispaced', 3.0872e-7],
  [badSixth, 1, [-5, 5], 1, 10, 6, 9, 'equispaced', 3.2646e-7],
  [badSixth, 2, [-5, 5], 1, 10, 6, 9, 'equispaced', 6.5919e-6],
])('reproduces table row %# of Li and Li', (terms, power, domain, end, nodes, d, timeD, grid, expected) => {
  const { problem, exact } = soliton({ ...terms, power }, 0.1, domain, [0, end], 0, 1);
  const u = solveBoussinesq(problem, { nodes, d, timeD, grid, valuesOnly: true });
  expect(nodalError(u, exact) / expected).toBeCloseTo(1, 3);
  expect(codes(u).includes('UNDERDETERMINED')).toBe(terms !== improved);
});

test.each([
  ['equation I, power 2', 4, 3],
  ['equation II, power 2', 6, 3],
])('on equispaced nodes, %s with d = %i has order %i at least', (name, d, order) => {
  const { problem, exact } = waves[name];
  const [coarse, fine] = [41, 81].map((nodes) =>
    nodalError(solveBoussinesq(problem, { nodes, d, steps: 24, blockSize: 12 }), exact),
  );
  expect(Math.log2(coarse / fine)).toBeGreaterThan(order - 0.2);
});

test.each(['chebyshev', 'equispaced'])('equal slabs on a %s grid carry a wave a long way', (grid) => {
  const { problem, exact } = soliton(good, 0.2, [-10, 30], [0, 20]);
  const u = solveBoussinesq(problem, { grid, nodes: 45, steps: 32, blockSize: 8 });
  const { error, scale } = surfaceError(u, exact);
  expect(error).toBeLessThan(Math.min(1e-4 * scale, 10 * u.errorEstimate));
});

test('a hinged beam keeps its mode', () => {
  const hinge = { value: 0, curvature: 0 };
  const u = solveBoussinesq({
    fourth: 4,
    domain: [0, Math.PI],
    interval: [0, 10],
    initial: Math.sin,
    left: hinge,
    right: hinge,
  });
  expect(surfaceError(u, (x, t) => Math.sin(x) * Math.cos(2 * t)).error).toBeLessThan(1e-6);
});

test('a string with free ends starts from its initial rate', () => {
  const free = { slope: 0 };
  const u = solveBoussinesq({
    b1: -1,
    domain: [0, Math.PI],
    interval: [0, 5],
    initialRate: Math.cos,
    left: free,
    right: free,
  });
  expect(surfaceError(u, (x, t) => Math.cos(x) * Math.sin(t)).error).toBeLessThan(1e-6);
});

test.each([
  [good, 1, /left\.slope.*valuesOnly/],
  [badSixth, 2, /left\.curvature/],
  [improved, 2, /leave out/],
])('the data at each end must fit the order (%#)', (terms, conditions, message) => {
  const error = thrownBy(() => solveBoussinesq(soliton(terms, 0.1, [0, 1], [0, 1], 0, conditions).problem));
  expect(error.code).toBe('INVALID_BOUNDARY');
  expect(error.message).toMatch(message);
});

test.each([{ b1: 1 }, { b1: -1, mixed: 0.5 }])('%o is ill-posed', (terms) => {
  const ends = { left: { value: 0 }, right: { value: 0 } };
  expect(codes(solveBoussinesq({ ...terms, domain: [0, 1], interval: [0, 0.1], ...ends }))).toEqual([
    'ILL_POSED',
  ]);
});

test('an ill-posed equation that cannot be solved says why', () => {
  const error = thrownBy(() =>
    solveBoussinesq(soliton(bad, 0.5, [-20, 40], [0, 20]).problem, { maxNodes: 25 }),
  );
  expect(error.code).toBe('TOLERANCE_NOT_MET');
  expect(error.message).toMatch(/ill-posed/);
});
