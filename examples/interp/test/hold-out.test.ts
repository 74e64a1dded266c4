import { expect, test } from 'vitest';
import { holdOut } from '../src/hold-out.js';
import { evenSpline } from '../src/spline.js';
import { orbits, weather } from '../src/tables.js';

test('the yardstick reproduces a cubic, as a not-a-knot spline must', () => {
  const spline = evenSpline(Float64Array.from({ length: 9 }, (_, i) => i ** 3));
  for (const index of [0.3, 3.5, 7.9, 8]) expect(spline(index)).toBeCloseTo(index ** 3, 11);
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
