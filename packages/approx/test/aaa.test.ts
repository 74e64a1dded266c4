import { maxDifference, seededRandom } from '@brq/config/testing';
import { equispaced } from '@brq/interp';
import { expect, test } from 'vitest';
import { aaa, roots } from '../src/index.js';

const { abs, exp, PI, sin, tan } = Math;
const fit = (f, a, b, count, options) =>
  aaa(equispaced(a, b, count), equispaced(a, b, count).map(f), options);
const errorOf = (r, f) => {
  const points = equispaced(...r.range, 7919);
  return maxDifference(r.evaluate(points), points.map(f));
};
const realPoles = (r) =>
  r.poles
    .filter(({ real, imaginary }) => imaginary === 0 && real > r.range[0] && real < r.range[1])
    .map(({ real }) => real);
const near = (real, imaginary) => ({
  real: expect.closeTo(real, 11),
  imaginary: expect.closeTo(imaginary, 11),
});

test('a rational function comes back with just its own poles and zeros', () => {
  const r = fit((x) => (x - 0.5) / ((1 + 25 * x * x) * (x - 2)), -1, 1, 100);
  expect(r.degree).toBe(3);
  expect(r.poles).toEqual([near(0, -0.2), near(0, 0.2), near(2, 0)]);
  expect(r.zeros).toEqual([near(0.5, 0)]);
  expect(fit((x) => x ** 3 - x, -2, 2, 50).poles).toEqual([]);
});

test.each([
  ['exp', exp, Math.E],
  ['a front', (x) => Math.tanh(50 * x), 1],
  ['a wave', (x) => sin(40 * x), 1],
])('%s is met to the tolerance between the samples too', (_, f, size) => {
  const r = fit(f, -1, 1, 1000);
  expect(errorOf(r, f)).toBeLessThan(2e-13 * size);
  expect(r.warnings).toEqual([]);
});

test('true poles in the range stay, and are no roots', () => {
  const r = fit(tan, 1, 10, 500);
  expect(maxDifference(realPoles(r), [0.5 * PI, 1.5 * PI, 2.5 * PI])).toBeLessThan(1e-12);
  expect(maxDifference(roots(r), [PI, 2 * PI, 3 * PI])).toBeLessThan(1e-9);
  expect(r.warnings).toEqual([]);
});

test.each([abs, (x) => Math.max(x, 0), (x) => Math.sqrt(1 + x)])(
  'a kink or a singular end brings no pole, and the estimate sees it',
  (f) => {
    const r = fit(f, -1, 1, 500);
    expect(realPoles(r)).toEqual([]);
    expect(errorOf(r, f)).toBeLessThan(10 * r.errorEstimate);
    expect(r.errorEstimate).toBeLessThan(0.05);
  },
);

test('noise brings no pole; it warns unless tol allows for the noise', () => {
  const random = seededRandom(4);
  const noisy = (x) => sin(3 * x) + 1e-6 * (random() - 0.5);
  const [tight, loose] = [fit(noisy, 0, 1, 300), fit(noisy, 0, 1, 300, { tol: 2e-6 })];
  expect([tight, loose].map((r) => [realPoles(r), r.warnings.map(({ code }) => code)])).toEqual([
    [[], ['UNRESOLVED']],
    [[], []],
  ]);
  for (const r of [tight, loose]) expect(errorOf(r, (x) => sin(3 * x))).toBeLessThan(2.5e-6);
});

test('one, two and three samples, other units, and several series', () => {
  expect(aaa([1], [2])(1)).toBe(2);
  expect(aaa([1, 0], [3, 1])(0.25)).toBeCloseTo(1.5, 14);
  expect(aaa([0, 1, 3], [1, 1 / 2, 1 / 4])(2)).toBeCloseTo(1 / 3, 14);
  expect(fit((x) => 1e9 / (1 + (1e9 * x) ** 2), -5e-9, 5e-9, 100).poles[1].imaginary * 1e9).toBeCloseTo(
    1,
    12,
  );
  expect(
    errorOf(
      fit((x) => exp(x - 1e9), 1e9, 1e9 + 1, 100),
      (x) => exp(x - 1e9),
    ),
  ).toBeLessThan(3e-13);
  const x = equispaced(0, 3, 100);
  expect(maxDifference(aaa(x, [x.map(sin), x.map((t) => 1 / (1 + t))])(1), [sin(1), 0.5])).toBeLessThan(
    1e-13,
  );
});

test('with tol at the noise, the fit lies closer to the function than the samples do', () => {
  const random = seededRandom(5);
  const x = equispaced(0, 1, 300);
  const f = (x) => 1 / (1 + Math.exp((x - 0.4) / 0.03));
  const r = aaa(
    x,
    x.map((x) => f(x) + 1e-6 * (2 * random() - 1)),
    { tol: 1e-6 },
  );
  expect(maxDifference(r.evaluate(x), x.map(f))).toBeLessThan(1e-6);
  expect(r.warnings).toEqual([]);
});

test('a true pole is no doubt where its cell is wider than the next ones', () => {
  const x = [-1, -0.6, -0.3, -0.2, -0.15, -0.1, 0.1, 0.15, 0.2, 0.3, 0.6, 1];
  const r = aaa(
    x,
    x.map((x) => 1 / (x - 0.02)),
  );
  expect(r.poles[0].real).toBeCloseTo(0.02, 12);
  expect(r.warnings).toEqual([]);
});
