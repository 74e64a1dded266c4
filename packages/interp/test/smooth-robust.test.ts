import { expect, test } from 'vitest';
import { smooth } from '../src/index.js';
import { codes, even, noisy, parametricError, rmsError, wave } from './smooth-problems.js';

const x = even(200);
const robust = { robust: true };

test.each([
  ['a tenth of the samples', Array.from({ length: 20 }, (_, k) => 10 * k + 3), 1],
  ['runs at both ends', [0, 1, 197, 198, 199], -1],
  ['a run of six', [50, 51, 52, 53, 54, 55], 1],
  ['a huge value', [120], 1e30],
])('robust finds %s', (_, wild, size) => {
  const y = noisy(x, wave, 0.05).map((value, i) => value + (wild.includes(i) ? size : 0));
  const s = smooth(x, y, robust);
  expect(s.outliers).toEqual(wild);
  expect(rmsError(s, wave, x)).toBeLessThan(parametricError(0.05, 20, 200));
  expect(s.warnings).toEqual([]);
});

test("outliers are the caller's indices, for each series", () => {
  const reversed = x.toReversed();
  const y = noisy(reversed, wave, 0.05);
  expect(smooth(reversed, [y.with(7, 4).with(90, 4), y], robust).outliers).toEqual([[7, 90], []]);
});

test('an outlier shows among exact samples, and among equal ones', () => {
  expect(smooth(x, x.map(wave).with(20, wave(x[20]) + 0.01), robust).outliers).toEqual([20]);
  expect(smooth(x, x.map(() => 1).with(20, 2), robust).outliers).toEqual([20]);
});

test('clean records have hardly any outliers', () => {
  let found = 0;
  for (let seed = 0; seed < 40; seed++)
    found += smooth(x, noisy(x, wave, 0.05, seed), robust).outliers.length;
  // At two false alarms in a hundred records, more than three in forty has a chance of 1%.
  expect(found).toBeLessThanOrEqual(3);
});

test('a narrow peak and a jump are signal', () => {
  const peak = smooth(
    x,
    noisy(x, (t) => Math.exp(-(((t - 0.4) / 0.012) ** 2)), 0.02),
    robust,
  );
  expect(peak.outliers).toEqual([]);
  expect(Math.abs(peak(0.4) - 1)).toBeLessThan(3 * 0.02);
  const jump = smooth(
    x,
    noisy(x, (t) => +(t > 0.4), 0.02),
    robust,
  );
  expect([jump.outliers, codes(jump)]).toEqual([[], ['UNRESOLVED']]);
});

test('the corner of a kink is no outlier', () => {
  const tent = (t) => 1 - 3 * Math.abs(t - 0.4537);
  expect(smooth(x, noisy(x, tent, 2e-4), robust).outliers).toEqual([]);
});

test('a wild value is found on a short record whose shape no parabola follows', () => {
  const few = even(24);
  for (const middle of [0.3, 0.4, 0.5, 0.6, 0.7]) {
    const y = noisy(few, (t) => Math.tanh(3 * (t - middle)), 3e-5);
    y[13] += 5;
    expect(smooth(few, y, robust).outliers).toContain(13);
  }
});
