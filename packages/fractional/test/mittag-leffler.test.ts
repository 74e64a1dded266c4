import { seededRandom, thrownBy } from '@brq/config/testing';
import { expect, test } from 'vitest';
import { mittagLeffler } from '../src/index.js';
import { mittagLefflerCases } from './series.js';

// The series, or far out the expansion in 1 / z, summed with 45 spare digits.
test.each([
  [-3, 0.5, 1, 0.17900115118138996],
  [-1000000.0, 0.5, 1, 5.641895835474742e-7],
  [5, 0.5, 1, 144009798674.66104],
  [-1.2, 0.05, 1, 0.4473522526102848],
  [-30, 0.99, 1, 0.0003597560516821724],
  [-15, 1.01, 1, -0.0007784488056012709],
  [-40, 0.8, 0.8, 0.00011604140205456126],
  [-200, 1.7, 2, 0.0017194871611398103],
  [-9, 1, 2.5, 0.1179251920092199],
  [-50, 2, 1.5, 0.3707549462370278],
  [-12, 0.7, -1.5, -0.03140466373514451],
  [-20, 0.9, 20, 3.4472249324471353e-18],
  [-900, 3, 1, -40.457224183192196],
  [40, 1.5, 0.3, 447791.46066394483],
])('E(%s) with alpha %s and beta %s is %s', (z, alpha, beta, exact) => {
  expect(Math.abs(mittagLeffler(z, alpha, beta) / exact - 1)).toBeLessThan(1e-13);
});

test('growth and oscillation far out keep their digits', () => {
  for (const { z, alpha, beta, reference } of mittagLefflerCases(seededRandom(3), 40)) {
    const { value, scale } = reference();
    expect(Math.abs(mittagLeffler(z, alpha, beta) - value)).toBeLessThan(1e-13 * scale);
  }
  // cos √(2e24), which a root in doubles would miss in the fourth digit.
  expect(mittagLeffler(-2e24, 2)).toBeCloseTo(-0.165832168867568, 14);
});

test('whole parameters give the elementary functions, even where those are tiny', () => {
  for (const x of [0.3, 4, 25, 600]) {
    expect(mittagLeffler(-x, 1) / Math.exp(-x)).toBeCloseTo(1, 13);
    expect(mittagLeffler(-x, 1, 2) / (-Math.expm1(-x) / x)).toBeCloseTo(1, 13);
    expect(mittagLeffler(-x * x, 2)).toBeCloseTo(Math.cos(x), 13);
    expect(mittagLeffler(x * x, 2, 2) / (Math.sinh(x) / x)).toBeCloseTo(1, 13);
  }
  expect(mittagLeffler(1e3, 0.5)).toBe(Infinity);
});

test.each([
  ['INVALID_ORDER', 1, 0, 1],
  ['NOT_FINITE', NaN, 1, 1],
  ['OUT_OF_RANGE', 1, 1, 1e3],
])('%s for E(%s) with %s and %s', (code, ...args) => {
  expect(thrownBy(() => mittagLeffler(...args)).code).toBe(code);
});
