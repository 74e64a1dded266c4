import { thrownBy } from '@brq/config/testing';
import { expect, test } from 'vitest';
import { solveBvp, solveBvpSystem, solveEigenproblem, solveParabolicSystem } from '../src/index.js';
import { burgers } from './parabolic-system-cases.js';

const { abs, sin, sqrt, PI } = Math;
const domain = [0, PI];
const ends = { left: { value: 0 }, right: { slope: -1 } };
const system = { rhs: (x) => [Math.cos(x)], boundary: (ya) => ya, guess: [0], domain };

test.each([
  ['solveBvp', (options) => solveBvp({ forcing: (x) => -sin(x), domain, ...ends }, options)(3.15)],
  ['solveBvpSystem', (options) => solveBvpSystem(system, options)(3.15)[0]],
  [
    'solveEigenproblem',
    (options) => solveEigenproblem({ domain }, options).functions[0](3.15) * sqrt(PI / 2),
  ],
])('%s continues a sine just past its end, only if asked', (_, past) => {
  expect(abs(past({ extrapolate: true }) - sin(3.15))).toBeLessThan(1e-7);
  expect(thrownBy(() => past({})).message).toMatch('extrapolate: true');
});

test('a front on a moving mesh goes on moving past the end of the interval', () => {
  const { problem, exact } = burgers(1e-3);
  const u = solveParabolicSystem(problem, { tol: 1e-6, extrapolate: true });
  expect(abs(u(0.75, 1.001) - exact(0.75, 1.001))).toBeLessThan(1e-5);
  expect(abs(u(-1e-4, 1) - 1)).toBeLessThan(1e-5);
});
