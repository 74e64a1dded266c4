import { thrownBy } from '@brq/config/testing';
import { expect, test } from 'vitest';
import { integrateGrid, interpolateGrid } from '../src/index.js';
import { even, sequence, tabulate } from './tables.js';

const { abs, PI, round, sin } = Math;

test('on rounded heights, the warning names a way that gets the mean slope right', () => {
  const x = even(0, 400, 41);
  const heights = tabulate([x, x], (x) => round(0.05 * x + 0.2));
  const [{ message }] = interpolateGrid([x, x], heights).derivative([1, 0]).warnings;
  expect(message).toMatch("centres with method: 'linear'");
  const slope = interpolateGrid([x, x], heights, { method: 'linear' }).derivative([1, 0]);
  const slopes = slope.onGrid([even(5, 395, 40), [205]]);
  expect(slopes.reduce((sum, value) => sum + value) / 40).toBeCloseTo(0.05, 14);
});

test('the estimate covers a peak that a limiter cuts off between two rows', () => {
  const axes = [even(0, 1, 41), even(0, 1, 6)];
  const g = interpolateGrid(
    axes,
    tabulate(axes, (x, y) => (x + y - 0.5125) ** 2),
    { method: ['local', 'polynomial'] },
  );
  // The first cell is flat there, so it errs by the square of half its width.
  expect(g(0.0125, 0.5)).toBeCloseTo(0.0125 ** 2, 12);
  expect(g.errorEstimate).toBeGreaterThan(0.0125 ** 2 / 2);
});

test('a coast on a periodic axis does not amplify the rounding of the values', () => {
  const axes = [even(0, 1, 12), sequence(48, (j) => j / 48)];
  const f = (x, y) => x + sin(4 * PI * y + 1);
  const values = tabulate(axes, (x, y) => (y > 0.4 && y < 0.5 ? NaN : +f(x, y).toFixed(6)));
  const g = interpolateGrid(axes, values, { method: 'polynomial', period: [undefined, 1], missing: 'drop' });
  const error = Math.max(...[18.6, 24.4].map((j) => abs(g(0.3, j / 48) - f(0.3, j / 48))));
  // One-sided, degree 19 would make 1e-3 of it.
  expect(error).toBeLessThan(2e-5);
  expect(g.errorEstimate).toBeGreaterThan(error);
});

test("integrateGrid takes a method for each axis, and 'linear' is the trapezoidal rule", () => {
  const axes = [even(0, 1, 5), even(0, 1, 11)];
  const values = tabulate(axes, (x, y) => x * x * y * y);
  expect(integrateGrid(axes, values, { method: ['linear', 'auto'] }).value).toBeCloseTo(
    (1 / 3 + 1 / 96) / 3,
    14,
  );
  expect(thrownBy(() => integrateGrid(axes, values, { method: 'previous' })).code).toBe('INVALID_OPTION');
});

test.each([undefined, 1])(
  'integrateGrid leaves out the cells that touch a hole, with the period %s',
  (period) => {
    const axes = [even(0, 1, 11), even(0, 1, 11), even(0, 1, 11)];
    const isHole = (...point) => point.every((x) => abs(x - 0.5) < 0.01);
    const values = tabulate(axes, (x, y, z) => (isHole(x, y, z) ? NaN : x));
    const { value, warnings } = integrateGrid(axes, values, {
      missing: 'drop',
      period: [undefined, period, period],
    });
    expect(value).toBeCloseTo(0.5 * (1 - 0.2 ** 3), 14);
    expect(warnings).toEqual([]);
  },
);

test('integrateGrid copes with lone cells between holes, and refuses a grid without a whole cell', () => {
  const axes = [even(0, 1, 11), even(0, 1, 11)];
  const coast = tabulate(axes, (x, y) => (abs(y - 0.2) < 0.01 && abs(x - 0.2) < 0.01 ? NaN : 2 + x));
  const { value, warnings } = integrateGrid(axes, coast, { missing: 'drop' });
  expect(value).toBeCloseTo(2.5 - 0.04 * 2.2, 14);
  expect(warnings).toEqual([]);
  const holed = () =>
    integrateGrid(
      [
        [0, 1],
        [0, 1],
      ],
      [
        [1, 1],
        [1, NaN],
      ],
      { missing: 'drop' },
    );
  expect(thrownBy(holed).code).toBe('EMPTY_INPUT');
});
