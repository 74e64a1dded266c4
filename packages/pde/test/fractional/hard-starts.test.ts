import { thrownBy } from '@brq/config/testing';
import { expect, test } from 'vitest';
import { solveBirthDeath, solveFractionalCable, solveFractionalCable2d } from '../../src/index.js';
import { decay, gamma, mittagLeffler } from './exact.js';
import { growingCables } from './problems.js';

const orders = { reactionOrder: 0.3, diffusionOrder: 0.5, interval: [0, 1] };
const insulated = { ...orders, left: { slope: 0 }, right: { slope: 0 } };
const square = (side) => [0, 1].map(() => [0, side]);

test.each(growingCables)('$name does not magnify early errors past tol', ({ run }) => {
  const { error, scale, errorEstimate } = run(1e-6);
  expect(error).toBeLessThan(Math.min(1e-6 * scale, 10 * errorEstimate));
});

test('nor does growth on a rectangle', () => {
  const shape = (x, y) => Math.sin((Math.PI * x) / 1e6) * Math.sin((Math.PI * y) / 1e6);
  const forcing = (x, y, t) => shape(x, y) * t ** -0.9;
  const u = solveFractionalCable2d({ ...orders, mu: -1, domain: square(1e6), interval: [0, 15], forcing });
  expect(Math.abs(u(5e5, 5e5, 15) / ((gamma(0.1) * Math.exp(15)) / 0.7) - 1)).toBeLessThan(1e-2);
});

test.each([1e-6, 1e-9, 1e-15])('an insulated cable of length %s relaxes like a point', (length) => {
  const u = solveFractionalCable({ ...insulated, domain: [0, length], initial: 1 });
  expect(Math.abs(u(0, 1) - mittagLeffler(0.7, -1))).toBeLessThan(1e-6);
  expect(u.warnings).toEqual([]);
});

test('a short cable that leaks at one end loses at the rate leak / length', () => {
  const right = { weights: [1e-9, 1], value: 0 };
  const u = solveFractionalCable({ ...insulated, right, domain: [0, 1e-9], initial: 1 });
  expect(Math.abs(u(0, 1) - decay(orders, 1, 1))).toBeLessThan(1e-6);
});

test('a forcing with half of its impulse before 1e-280 is refused', () => {
  const problem = { ...insulated, mu: 0, domain: [0, 1], forcing: (x, t) => 0.001 * t ** -0.999 };
  expect(thrownBy(() => solveFractionalCable(problem)).code).toBe('TOLERANCE_NOT_MET');
});

test('initial values that vanish at every node of the first mesh are found by the next', () => {
  const initial = (x, y) => Math.sin(0.8 * Math.PI * x) * Math.sin(0.1 * Math.PI * y);
  const u = solveFractionalCable2d({ ...orders, domain: square(10), initial }, { tol: 0.05 });
  expect(Math.abs(u(0.625, 5, 1) - decay(orders, 0.65 * Math.PI ** 2, 1))).toBeLessThan(u.errorEstimate);
});

test('a birth–death problem with too little diffusion for its growth says so', () => {
  const problem = {
    order: 0.8,
    diffusion: 1e-9,
    growth: 1,
    domain: [0, 30],
    interval: [0, 1],
    initial: { at: 1 },
  };
  expect(thrownBy(() => solveBirthDeath(problem)).message).toMatch(/growth outweighs diffusion/);
});
