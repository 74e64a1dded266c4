import { thrownBy } from '@brq/config/testing';
import { expect, test } from 'vitest';
import { fitSmoothModel } from '../src/smoothing/fit.js';
import { checkSmoothModel } from '../src/smoothing/model.js';
import { readObservations } from '../src/smoothing/observations.js';
import { createSmoothedCurve } from '../src/smoothing/smoothed-curve.js';
import { even, noisy, wave } from './smooth-problems.js';

const x = even(200);
const series = [noisy(x, wave, 0.05).with(9, 3), noisy(x, (t) => +(t > 0.4), 0.02), x.map(() => 2)];
const model = fitSmoothModel(readObservations(x, series, undefined, {}), {
  robust: true,
  strengths: [],
  extrapolate: true,
});
const asText = JSON.stringify(model, (_, value) => (value instanceof Float64Array ? [...value] : value));

test('a model restores all that its curve says, exactly', () => {
  const facts = (s) => [
    s.evaluate([-1, ...x]),
    s.standardError(0.3),
    s.noise,
    s.strength,
    s.outliers,
    s.errorEstimate,
    s.warnings,
  ];
  const [fitted, restored] = [model, checkSmoothModel(JSON.parse(asText))].map((one) =>
    createSmoothedCurve(one),
  );
  expect([fitted.outliers, fitted.warnings.length]).toEqual([[[9], [], []], 1]);
  for (const order of [0, 2])
    expect(facts(restored.derivative(order))).toEqual(facts(fitted.derivative(order)));
});

test.each([
  ['breaks', (one) => one.breaks.reverse()],
  ['lengths', (one) => one.covariance.pop()],
  ['coefficients', (one) => (one.coefficients[3] = null)],
  ['noise', (one) => (one.noise = -1)],
  ['outliers', (one) => one.outliers.push(9.5)],
  ['spike', (one) => one.spike.push(1)],
])('a fault in the %s is named', (name, damage) => {
  const data = JSON.parse(asText);
  damage(data.series[0]);
  expect(thrownBy(() => checkSmoothModel(data)).message).toContain(name);
});
