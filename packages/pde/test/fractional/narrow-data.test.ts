import { expect, test } from 'vitest';
import { solveBirthDeath, solveFractionalCable } from '../../src/index.js';

const sine = (x) => Math.sin(Math.PI * x);
const bump = (s, at, width) => Math.exp(-(((s - at) / width) ** 2));
const cable = { diffusionOrder: 0.5, domain: [0, 1], interval: [0, 1] };

test.each([0, 1])('a brief pulse on a steady forcing of %s is found', (steady) => {
  // The mode answers an impulse with E_½(−π² √t) = exp(z²) erfc(z), here by its continued fraction.
  const response = (t) => {
    const z = Math.PI ** 2 * Math.sqrt(t);
    let tail = z;
    for (let k = 40; k > 0; k--) tail = z + k / 2 / tail;
    return 1 / (Math.sqrt(Math.PI) * tail);
  };
  let exact = 0;
  for (let s = 0.6; s < 0.66; s += 1e-3) exact += 0.1 * bump(s, 0.63, 0.003) * response(1 - s);
  const solve = (height) =>
    solveFractionalCable({ ...cable, forcing: (x, t) => sine(x) * (steady + height * bump(t, 0.63, 0.003)) });
  expect(Math.abs(solve(100)(0.5, 1) - solve(0)(0.5, 1) - exact)).toBeLessThan(1e-6);
});

test('a narrow source between the first nodes is not passed over in silence', () => {
  const problem = { ...cable, forcing: (x) => sine(x) + 100 * bump(x, 0.325, 0.003) };
  for (const options of [{ maxNodes: 18 }, { tol: 1e-3, maxNodes: 93 }])
    expect(solveFractionalCable(problem, options).warnings[0].code).toBe('UNRESOLVED');
});

test('a cable of length 1e-9 takes no more panels than its solution needs', () => {
  const forcing = (x, t) => sine(1e9 * x) * (0.5 / Math.sqrt(t) + (1e18 * Math.PI ** 2.5) / 2);
  const u = solveFractionalCable({ ...cable, domain: [0, 1e-9], forcing }, { maxSteps: 200 });
  expect(Math.abs(u(5e-10, 0.49) - 0.7)).toBeLessThan(1e-6);
});

test('below order 1 a point mass is solved wherever it lies', () => {
  const u = solveBirthDeath({
    order: 0.5,
    diffusion: 1,
    domain: [0, 60],
    interval: [0, 1],
    initial: { at: 1.2345 },
  });
  expect(u.mean(1) / 1.2345).toBeCloseTo(1, 2);
});

test.each([
  [4, true],
  [30, false],
])('whether a population cut at %s warns of lost mass is %s', (end, warns) => {
  const problem = { order: 1, diffusion: 1, growth: 0.5, domain: [0, end], interval: [0, 1] };
  const u = solveBirthDeath({ ...problem, initial: { at: 1 } });
  expect(Math.abs(u.mean(1) / Math.exp(0.5) - 1) > 1e-2).toBe(warns);
  expect(u.warnings.some(({ code }) => code === 'UNRESOLVED')).toBe(warns);
});
