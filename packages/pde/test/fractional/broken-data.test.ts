import { expect, test } from 'vitest';
import { solveFractionalCable } from '../../src/index.js';
import { brokenCables } from './broken-data.js';

test.each(brokenCables)('meets tol with $name', ({ name, run }) => {
  const { error, scale, warnings } = run(1e-5);
  expect(error).toBeLessThan(1e-5 * scale);
  const expected = /later/.test(name) ? [expect.stringMatching(/after t = 0\.4 .*boundary value jumps/)] : [];
  expect(warnings.map(({ message }) => message)).toEqual(expected);
});

test('an insulated cable far from zero keeps all that a partial source gives it', () => {
  const u = solveFractionalCable({
    diffusionOrder: 0.5,
    domain: [100, 102],
    interval: [0, 1],
    left: { slope: 0 },
    right: { slope: 0 },
    forcing: (x) => +(x < 101),
  });
  // The source less its mean is odd about the middle.
  expect(Math.abs(u(100.3, 1) + u(101.7, 1) - 1)).toBeLessThan(2e-6);
});
