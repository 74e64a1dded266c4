import { maxDifference, seededRandom, thrownBy } from '@brq/config/testing';
import { expect, test } from 'vitest';
import { integrateFunction } from '../src/index.js';
import { integrals } from './integrals.js';

const { abs, exp, log, PI, sin, sqrt } = Math;

test.each(integrals)('%s meets the default tolerance, without a warning', (_, f, a, b, exact) => {
  const { value, errorEstimate, warnings } = integrateFunction(f, [a, b]);
  expect(abs(value / exact - 1)).toBeLessThan(1e-8);
  expect(abs(value - exact)).toBeLessThan(10 * errorEstimate + 1e-13 * abs(exact));
  expect(warnings).toEqual([]);
});

test('a second peak is found at seeded places up to a million, if it is as wide as the manual says', () => {
  const random = seededRandom(7);
  for (let k = 0; k < 40; k++) {
    const place = (k % 2 ? 1 : -1) * 10 ** (2 + 4 * random());
    for (const [rest, area, width] of [
      [(x) => exp(-x * x), sqrt(PI), abs(place) / 1000],
      [(x) => 1 / (1 + x * x), PI, abs(place) / 200],
    ]) {
      const f = (x) => rest(x) + exp(-(((x - place) / width) ** 2) / 2) / width;
      expect(integrateFunction(f, [-Infinity, Infinity]).value / (area + sqrt(2 * PI))).toBeCloseTo(1, 8);
    }
  }
});

test.each([
  ['1 / x at 0', (x) => 1 / x, 0, 1],
  ['1 / x to infinity', (x) => 1 / x, 1, Infinity],
  ['a principal value', (x) => 1 / (x - 0.3), 0, 1],
  ['tan to π/2', Math.tan, 0, PI / 2],
  ['1 / (x log x)', (x) => 1 / (x * log(x)), 2, Infinity],
  ['a weak pole', (x) => 1 + 1e-9 / x, 0, 1],
  ['two tails that would cancel', (x) => x / (1 + x * x), -Infinity, Infinity],
  ['a sine', sin, 0, Infinity],
  ['exp', exp, 0, Infinity],
])('%s is refused as divergent', (_, f, a, b) => {
  expect(thrownBy(() => integrateFunction(f, [a, b])).code).toBe('DIVERGENT_INTEGRAL');
});

test('a peak that no sample sees warns on an infinite range, and a breakpoint cures it', () => {
  const f = (x) => exp(-((x - 1e7) ** 2));
  expect(integrateFunction(f, [0, Infinity], { maxEvaluations: 1e4 }).warnings[0].message).toContain(
    'breakpoints',
  );
  expect(integrateFunction(f, [0, Infinity], { breakpoints: [1e7] }).value).toBeCloseTo(sqrt(PI), 7);
});

test('integrates several components, an empty range, and one that cancels', () => {
  expect(maxDifference(integrateFunction((x) => [x, 1 / sqrt(x)], [0, 1]).value, [0.5, 2])).toBeLessThan(
    1e-8,
  );
  expect(integrateFunction(log, [0, 0]).value).toBe(0);
  expect(integrateFunction(sin, [-1, 1])).toMatchObject({ value: expect.closeTo(0, 15), warnings: [] });
});

test('bad input and spent limits get coded errors', () => {
  for (const interval of [[0, NaN], [0], [Infinity, Infinity], ['0', 1]])
    expect(thrownBy(() => integrateFunction(sin, interval)).code).toBe('INVALID_INTERVAL');
  expect(thrownBy(() => integrateFunction((x) => sqrt(5 - x), [0, Infinity])).code).toBe('NOT_FINITE');
  const error = thrownBy(() => integrateFunction((x) => sin(1000 * x), [0, 1], { maxEvaluations: 300 }));
  expect([error.code, error.partial.errorEstimate > 1e-3]).toEqual(['TOLERANCE_NOT_MET', true]);
});

test.each([-7e-9, 3e-9, 1.2e-8])('both sides of a narrow kinked peak at %s are found', (centre) => {
  const { value } = integrateFunction((x) => exp(-abs(x - centre) / 1e-9), [-Infinity, Infinity]);
  expect(value / 2e-9).toBeCloseTo(1, 8);
});

test('a lone peak at a tiny distance from zero is found on either side', () => {
  for (const centre of [-5e-8, 5e-8]) {
    const { value } = integrateFunction((x) => exp(-(((x - centre) / 1e-9) ** 2)), [-Infinity, Infinity]);
    expect(value / 1e-9).toBeCloseTo(sqrt(PI), 7);
  }
});
