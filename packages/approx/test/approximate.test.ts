import { seededRandom, thrownBy } from '@brq/config/testing';
import { describe, expect, test } from 'vitest';
import { approximate } from '../src/index.js';

const { abs, cos, exp, sin, sqrt } = Math;

function largestError(curve, f) {
  const { breaks } = curve;
  let largest = 0;
  for (let k = 1; k < breaks.length; k++)
    for (const share of [0.001, 0.13, 0.5, 0.77, 0.999]) {
      const x = breaks[k - 1] + share * (breaks[k] - breaks[k - 1]);
      largest = Math.max(largest, abs(curve(x) - f(x)));
    }
  return largest;
}

describe('approximate', () => {
  test.each([
    ['a Runge function', (x) => 1 / (1 + 25 * x * x), -1, 1, 1],
    ['a front', (x) => Math.tanh(1e7 * (x - 0.37)), 0, 1, 1],
    ['a square root', sqrt, 0, 1, 1],
    ['x log x', (x) => x * Math.log(x), 0, 1, 0.37],
    ['a cube root through zero', Math.cbrt, -1, 2, 1.26],
    ['sin(x) / x, which is NaN at 0', (x) => sin(x) / x, -100, 100, 1],
    ['a sine at an offset of 1e9', sin, 1e9, 1e9 + 100, 1],
    ['a tiny kink', (x) => 1e-200 * abs(x - 0.1), 0, 1, 1e-200],
    ['a layer at an end', (x) => 1 + exp(-1e9 * x), 0, 1, 2],
  ])('holds %s to the default tolerance, without a warning', (_, f, a, b, size) => {
    const curve = approximate(f, [a, b]);
    expect(largestError(curve, f)).toBeLessThan(1e-13 * size);
    expect(curve.errorEstimate).toBeLessThan(2e-13 * size);
    expect(curve.warnings).toEqual([]);
  });

  test('puts one break on each jump and kink, and takes the later value at a jump', () => {
    expect([...approximate((x) => abs(x - 0.3) * exp(x), [0, 1]).breaks]).toEqual([0, 0.3, 1]);
    expect([...approximate((x) => (x - 0.2) * abs(x - 0.2), [-1, 1]).breaks]).toEqual([-1, 0.2, 1]);
    const stairs = approximate((x) => Math.floor(x) + sin(x), [0, 5.5]);
    expect([...stairs.breaks]).toEqual([0, 1, 2, 3, 4, 5, 5.5]);
    expect(stairs(3)).toBeCloseTo(3 + sin(3), 13);
  });

  test('finds seeded peaks and pulses that are two thousandths of the range wide', () => {
    const random = seededRandom(3);
    for (let k = 0; k < 30; k++) {
      const at = 0.01 + 0.98 * random();
      expect(approximate((x) => cos(x) + exp(-(((x - at) / 3e-4) ** 2)), [0, 1])(at)).toBeCloseTo(
        cos(at) + 1,
        11,
      );
      expect(approximate((x) => +(abs(x - at) < 1e-3), [0, 1])(at)).toBe(1);
    }
  });

  test('finds a far narrower peak at a breakpoint', () => {
    const f = (x) => 1 + exp(-(((x - 0.4) / 1e-8) ** 2));
    expect(approximate(f, [0, 1], { breakpoints: [0.4] })(0.4 + 1e-8)).toBeCloseTo(f(0.4 + 1e-8), 7);
  });

  test('stops at the rounding of a chirp, and at noise, which it names', () => {
    const chirp = approximate((x) => sin(x * x), [0, 100]);
    // x² is rounded to 1e4 ε.
    expect(largestError(chirp, (x) => sin(x * x))).toBeLessThan(2e4 * Number.EPSILON);
    const single = approximate((x) => Math.fround(sin(x)), [0, 3]);
    expect(single.warnings.map(({ code }) => code)).toEqual(['TOLERANCE_RAISED']);
    expect(largestError(single, sin)).toBeLessThan(single.errorEstimate);
  });

  test('warns of a pole, and is right away from it', () => {
    const curve = approximate(Math.tan, [0, 3]);
    expect(curve.warnings[0].message).toContain('1.570796326');
    expect(curve.errorEstimate).toBe(Infinity);
    for (const x of [0.1, 1.57, 2.9]) expect(curve(x) / Math.tan(x)).toBeCloseTo(1, 11);
  });

  test('takes several series, and has derivatives whose estimates hold', () => {
    const curve = approximate((x) => [sin(9 * x), abs(x - 1)], [0, 2]);
    const slope = curve.derivative();
    expect(abs(slope(0.001)[0] - 9 * cos(0.009))).toBeLessThan(slope.errorEstimate);
    expect(slope.errorEstimate).toBeLessThan(1e-10);
    expect(slope(1.5)[1]).toBeCloseTo(1, 12);
    expect(approximate((x, out) => out.set([x, 2 * x]), [0, 1])(0.25)[1]).toBeCloseTo(0.5, 15);
  });

  test('refuses bad input, and ends on a function that no pieces hold', () => {
    expect(thrownBy(() => approximate(sqrt, [-1, 1])).code).toBe('NOT_FINITE');
    expect(thrownBy(() => approximate(sin, [0, Infinity])).code).toBe('NOT_FINITE');
    expect(thrownBy(() => approximate(() => 'a', [0, 1])).code).toBe('INVALID_CALLBACK_RESULT');
    const error = thrownBy(() => approximate((x) => sin(1 / x), [0, 1], { maxEvaluations: 2e4 }));
    expect(error.code).toBe('TOLERANCE_NOT_MET');
    expect(error.partial(0.5)).toBeCloseTo(sin(2), 12);
  });
});

test('a series is held to its own size beside a far larger one, unless it is only rounding', () => {
  const small = approximate((x) => [1e9 * Math.cos(x), 1e-9 * Math.abs(x - 0.3)], [0, 1]);
  expect(small(0.301)[1] / 1e-12).toBeCloseTo(1, 9);
  const rounding = approximate(
    (x) => [Math.cos(x), Math.sin(x) ** 2 + Math.cos(x) ** 2 - 1, (x + 1) / 3 - x / 3 - 1 / 3],
    [0, 1],
  );
  expect(rounding.stats.evaluations).toBeLessThan(20_000);
  expect(rounding.warnings).toEqual([]);
});

test.each([0.5, 0.75, 1.25])('x^%s meets a loose tol at its very end', (power) => {
  for (const tol of [3e-2, 1e-2, 3e-3, 1e-3, 3e-4, 1e-4])
    expect(Math.abs(approximate((x) => x ** power, [0, 1], { tol })(0))).toBeLessThan(tol);
});

test('a steep decay after a jump is not lost', () => {
  const f = approximate((x) => (x < 0.3 ? 2 : Math.exp((0.3 - x) / 1e-10)), [0, 1], { tol: 1e-6 });
  expect(f(0.3 + 1e-10)).toBeCloseTo(Math.exp(-1), 5);
});
