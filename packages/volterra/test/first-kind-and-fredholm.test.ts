import { roots } from '@brq/approx';
import { seededRandom, thrownBy } from '@brq/config/testing';
import { equispaced, interpolate, smooth } from '@brq/interp';
import { expect, test } from 'vitest';
import { solveConvolution, solveFirstKind, solveFredholm } from '../src/index.js';
import { applications } from './applications.js';
import { measure } from './published.js';

const { cos, cosh, exp, log, max, min, PI, sin, sqrt } = Math;
const interval = [0, 1];
const fading = (t, s) => exp(s - t);
const green = (t, s) => min(t, s) * (1 - max(t, s));

function expectSolved(solution, exact) {
  const { error, scale } = measure(solution, exact);
  expect(error).toBeLessThan(1e-8 * scale);
  expect(solution.warnings).toEqual([]);
}

test.each([
  ['a fading kernel', { forcing: sin, kernel: fading, interval: [0, 10] }, (t) => sin(t) + cos(t)],
  ["Abel's kernel", { forcing: (t) => t, alpha: 0.5 }, (t) => (2 * sqrt(t)) / PI],
  [
    'a jump in the solution',
    { forcing: (t) => min(t, 0.4321), kernel: fading },
    (t) => (t < 0.4321 ? 1 + t : 0.4321),
  ],
  [
    'a kernel that is zero at s = t',
    { forcing: (t) => t - sin(t), kernel: (t, s) => t - s, interval: [0, 20] },
    sin,
  ],
])('the first kind is solved with %s', (_, problem, exact) => {
  expectSolved(solveFirstKind({ interval, ...problem }), exact);
});

test('the tautochrone has a pole at the start, and says so', () => {
  const y = solveFirstKind({ forcing: PI, alpha: 0.5, interval }, { tol: 1e-5 });
  for (const t of [1e-6, 0.3]) expect(y(t) * sqrt(t)).toBeCloseTo(1, 5);
  expect(y.warnings.map(({ code }) => code)).toEqual(['INCOMPATIBLE_DATA']);
});

test('the estimate covers the noise of samples, which smoothing lessens', () => {
  const [random, t] = [seededRandom(1), equispaced(0, 5, 1001)];
  const values = t.map((time) => sin(time) + 3e-3 * (random() - 0.5));
  const [smoothed, rough] = [smooth, interpolate].map((curve) =>
    solveFirstKind({ forcing: curve(t, values), kernel: fading, interval: [0, 5] }),
  );
  for (const y of [smoothed, rough])
    expect(measure(y, (time) => sin(time) + cos(time)).error).toBeLessThan(3 * y.errorEstimate);
  expect(smoothed.warnings).toEqual([]);
  expect(rough.warnings.map(({ code }) => code)).toContain('NOISE_AMPLIFIED');
});

test.each([
  ['NO_SOLUTION', { forcing: cos }],
  ['NO_SOLUTION', { forcing: (t) => t + 1e-4 * +(t > 0.51) }],
  ['NO_SOLUTION', { kernel: (t, s) => t - s }],
  ['SINGULAR_KERNEL', { kernel: 0 }],
  ['INVALID_ORDER', { alpha: 1 }],
  ['SINGULAR_KERNEL', { forcing: (t) => [t, t], kernel: [1, 0] }],
  ['NO_SOLUTION', { forcing: (t) => [t, 1 + t] }],
])('the first kind gives %s for case %#', (code, change) => {
  expect(thrownBy(() => solveFirstKind({ forcing: (t) => t, interval, ...change })).code).toBe(code);
});

test("Love's equation has its published value", () => {
  const y = solveFredholm({
    forcing: 1,
    kernel: (t, s, y) => y / (PI * (1 + (t - s) ** 2)),
    interval: [-1, 1],
  });
  expect(y(0)).toBeCloseTo(1.91903199312695, 13);
  expect(roots(y, { level: y(0.5) })[0]).toBeCloseTo(-0.5, 10);
});

const bratu = (theta) => (t) => -2 * log(cosh(((t - 0.5) * theta) / 2) / cosh(theta / 4));
const nearby = PI * (1 + 1e-6);
test.each([
  [
    'layers at the ends',
    { kernel: (t, s, y) => -1e4 * green(t, s) * y },
    (t) => cosh(100 * (t - 0.5)) / cosh(50),
  ],
  [
    'an eigenvalue nearby',
    { kernel: (t, s, y) => nearby ** 2 * green(t, s) * y },
    (t) => cos(nearby * (t - 0.5)) / cos(nearby / 2),
  ],
  ['a jump on the diagonal', { kernel: (t, s, y) => (s < t ? y : 0) }, exp],
  [
    'a jump in the forcing',
    { forcing: (t) => +(t > 0.3) - 0.35, kernel: (t, s, y) => y / 2 },
    (t) => +(t > 0.3),
  ],
  [
    "Bratu's lower branch",
    { forcing: 0, kernel: (t, s, y) => green(t, s) * exp(y) },
    bratu(1.5171645990507543),
  ],
  [
    "Bratu's upper branch",
    { forcing: 0, kernel: (t, s, y) => green(t, s) * exp(y), guess: (t) => 16 * t * (1 - t) },
    bratu(10.938702772122106),
  ],
  [
    'a nonlinear system',
    { forcing: (t) => [t - 0.5, 1 - t / 2], kernel: (t, s, y) => [s * y[1] ** 2, t * y[0]] },
    (t) => [t, 1],
  ],
])('a Fredholm equation is solved with %s', (_, problem, exact) => {
  expectSolved(solveFredholm({ forcing: 1, interval, ...problem }), exact);
});

test.each([
  ['NO_SOLUTION', { kernel: (t, s, y) => PI * PI * green(t, s) * y }, {}],
  ['MANY_SOLUTIONS', { kernel: (t, s, y) => 4 * PI * PI * green(t, s) * y }, {}],
  ['MANY_SOLUTIONS', { forcing: 0, kernel: (t, s, y) => 3 * t * s * y }, {}],
  ['NO_CONVERGENCE', { forcing: 0, kernel: (t, s, y) => 4 * green(t, s) * exp(y) }, {}],
  ['LENGTH_MISMATCH', { guess: [1, 2] }, {}],
  ['TOLERANCE_NOT_MET', { forcing: (t) => sin(300 * t) }, { maxNodes: 100 }],
])('a Fredholm equation gives %s for case %#', (code, change, options) => {
  const problem = { forcing: 1, kernel: (t, s, y) => y / 2, interval, ...change };
  expect(thrownBy(() => solveFredholm(problem, options)).code).toBe(code);
});

test('the kernel √lag gives the series of the Mittag-Leffler function, in under a million calls', () => {
  const y = solveConvolution({ forcing: 1, kernel: sqrt, interval: [0, 5] }, { maxEvaluations: 1e6 });
  // Two terms at a time: Γ(1.5 k + 1) gains three whole factors.
  const series = (t) => {
    const z = (sqrt(PI) / 2) * t ** 1.5;
    const terms = [1, z / (0.75 * sqrt(PI))];
    for (let k = 2; k < 60; k++)
      terms.push((terms[k - 2] * z * z) / (1.5 * k * (1.5 * k - 1) * (1.5 * k - 2)));
    return terms.reduce((sum, term) => sum + term);
  };
  expectSolved(y, series);
});

test.each(applications.filter(({ name }) => /sensors|differ only/.test(name)))(
  'a system of the first kind: $name',
  ({ run }) => {
    const { error, scale, warnings } = run(1e-6);
    expect(error).toBeLessThan(1e-6 * scale);
    expect(warnings).toEqual([]);
  },
);

test('far from zero, a kernel is not called at an s that only rounds to t', () => {
  const kernel = (t, s, y) => (-y * Math.log(Math.abs(t - s))) / 5;
  const [near, far] = [0, 1.7e9].map((a) =>
    solveFredholm({ forcing: 1, kernel, interval: [a, a + 1] }, { tol: 1e-4 })(a + 0.5),
  );
  expect(Math.abs(far - near)).toBeLessThan(2e-4 * near);
});
