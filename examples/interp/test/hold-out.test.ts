import { expect, test } from 'vitest';
import { holdOut } from '../src/hold-out.js';
import { splineMidpoints } from '../src/spline.js';
import { orbits, weather } from '../src/tables.js';

test('the yardstick reproduces a cubic, as a not-a-knot spline must', () => {
  const values = splineMidpoints(Float64Array.from({ length: 9 }, (_, i) => i ** 3));
  values.forEach((value, i) => expect(value).toBeCloseTo((i + 0.5) ** 3, 11));
});

test.each(orbits())('$name: a hundred times closer than a spline', (table) => {
  const { error, spline } = holdOut(table);
  expect(error).toBeLessThan(spline / 100);
});

test.each(weather())('$name: rounded data stay within 1.5 times the error of a spline', (table) => {
  const { error, estimate, spline } = holdOut(table);
  expect(error).toBeLessThan(1.5 * spline);
  expect(estimate).toBeGreaterThan(error / 10);
});
