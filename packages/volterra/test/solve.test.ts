import { maxDifference, thrownBy } from '@brq/config/testing';
import { Matrix } from '@brq/linalg';
import { inspect } from 'node:util';
import { describe, expect, test } from 'vitest';
import {
  solveAbel,
  solveAutoconvolution,
  solveConvolution,
  solveIntegroDifferential,
  solveSecondOrder,
  solveVolterra,
} from '../src/index.js';
import problems from './problems.js';
import {
  cosine,
  epidemic,
  logarithm,
  measure,
  runge,
  saturating,
  stiffExponential,
  withSolutions,
} from './published.js';

const { cos, exp, sin, sqrt } = Math;
const tol = 1e-10;
const circle = (t) => [cos(t), sin(t)];
const decay = { forcing: 1, kernel: (t, s, y) => -y, interval: [0, 1] };

function expectWithin(solution, exact, relative) {
  const { error, scale } = measure(solution, exact, 400);
  expect(error).toBeLessThanOrEqual(relative * scale);
  expect(solution.warnings).toEqual([]);
}

describe('under a tolerance', () => {
  test.each(Object.keys(withSolutions))(
    'the %s equation is solved with calls for a ≤ s ≤ t ≤ b only',
    (name) => {
      const { problem, exact } = withSolutions[name];
      const [a, b] = problem.interval;
      const forcing = (t) => (t >= a && t <= b ? problem.forcing(t) : undefined);
      const kernel = (t, s, y) => (a <= s && s <= t && t <= b ? problem.kernel(t, s, y) : undefined);
      expectWithin(solveVolterra({ ...problem, forcing, kernel }, { tol }), exact, tol);
    },
  );

  test('the published end values are met', () => {
    expect(maxDifference(solveVolterra(epidemic.problem, { tol })(50), epidemic.last)).toBeLessThan(tol);
    expect(Math.abs(solveVolterra(saturating.problem, { tol })(10) - saturating.last)).toBeLessThan(tol);
  });

  const hard = problems.filter(({ name }) =>
    /system|jump|kink$|kernel in|window|switch|pulse|seed|thin|far from|memory|stiffness/.test(name),
  );
  test.each(hard.map((problem) => [problem.door, problem.name, problem]))(
    '%s meets it on %s',
    (_, __, { run }) => {
      const { error, scale } = run(1e-7);
      expect(error).toBeLessThanOrEqual(1e-7 * scale);
    },
  );

  test.each(['composite', 'global', 'lbrillm', 'lbrilrm'] as const)('method %s meets it too', (method) => {
    expectWithin(solveVolterra(logarithm.problem, { method, tol: 1e-5 }), logarithm.exact, 1e-5);
  });

  test('the composite method refines past its instability', () => {
    const problem = { forcing: (t) => 1 + 100 * t, kernel: (t, s, y) => -100 * y, interval: [0, 3] };
    expect(solveVolterra(problem, { method: 'composite' }).stats.steps).toBeGreaterThan(300 / 0.5);
  });

  test('a tolerance below rounding is raised, with a warning', () => {
    expect(solveVolterra(decay, { tol: 1e-20 }).warnings).toMatchObject([{ code: 'TOLERANCE_RAISED' }]);
    const cancelling = { forcing: (t) => 1 + 1e8 * t * t, kernel: (t) => -1e8 * t, interval: [0, 1] };
    expect(solveVolterra(cancelling, { tol: 1e-12 }).warnings).toMatchObject([{ code: 'TOLERANCE_RAISED' }]);
  });

  test('growth over forty orders keeps the tolerance', () => {
    expectWithin(
      solveVolterra({ forcing: 1, kernel: (t, s, y) => y, interval: [0, 100] }, { tol }),
      exp,
      tol,
    );
  });

  test('rounding that the equation magnifies past the tolerance is refused', () => {
    const problem = { forcing: (t) => cos(t) - 10 * sin(t), kernel: (t, s, y) => 10 * y, interval: [0, 2] };
    expect(thrownBy(() => solveVolterra(problem)).code).toBe('TOLERANCE_NOT_MET');
  });

  test('a solution of zero is exact', () => {
    const solution = solveVolterra({ ...decay, forcing: 0 });
    expect([solution(0.3), solution.errorEstimate, solution.warnings]).toEqual([0, 0, []]);
  });
});

describe('weak singularities', () => {
  test('the linear equation has its known value', () => {
    expect(Math.abs(solveAbel({ ...decay, alpha: 0.5 }, { tol })(1) - 0.2820591761756826)).toBeLessThan(tol);
  });

  test.each([
    [0.1, 1.068628702119319, 0.376066021424642],
    [0.3, 1.298055332647558, 0.399611978115599],
    [0.9, 9.513507698668732, 0.485564464311081],
  ])('alpha = %f gives the Mittag-Leffler function', (alpha, gamma, value) => {
    const solution = solveAbel(
      { ...decay, alpha, kernel: (t, s, y) => -y / gamma },
      { tol: alpha > 0.5 ? 1e-6 : tol },
    );
    expect(Math.abs(solution(1) - value)).toBeLessThan(tol);
  });

  test('a stiff equation follows the asymptotic series of erfc', () => {
    const solution = solveAbel(
      { ...decay, alpha: 0.5, kernel: (t, s, y) => (-1000 * y) / sqrt(Math.PI) },
      { tol },
    );
    expect(Math.abs(solution(1) - (1 - 0.5e-6) / (1000 * sqrt(Math.PI)))).toBeLessThan(tol);
  });

  test.each([0, 1])('a nonlinear equation with a singular forcing is solved from a = %i', (a) => {
    const forcing = (t) => sqrt(t - a) + (3 * Math.PI * (t - a) ** 2) / 8;
    const solution = solveAbel(
      { alpha: 0.5, forcing, kernel: (t, s, y) => -(y ** 3), interval: [a, a + 1] },
      { tol },
    );
    expectWithin(solution, (t) => sqrt(t - a), tol);
    expect(Math.abs(solution(a + 2 ** -52) - 2 ** -26)).toBeLessThan(tol);
    expect(solution.t.every((t, k) => k === 0 || t > solution.t[k - 1])).toBe(true);
  });

  test('a jump in the forcing starts the same singularity later', () => {
    const solution = solveAbel(
      { ...decay, alpha: 0.5, forcing: (t) => +(t > 0.5), interval: [0, 1.5] },
      { tol: 1e-6 },
    );
    expect(solution(1.5)).toBeCloseTo(0.2820591761756826, 6);
  });

  test('a logarithmic kernel is solved as its error advises', () => {
    const forcing = (t) => 1 + t - (t > 0 ? t * Math.log(t) : 0);
    const error = thrownBy(() =>
      solveVolterra({ ...decay, forcing, kernel: (t, s, y) => Math.log(t - s) * y }),
    );
    expect(error.message).toMatch(/log.*solveAbel with alpha: 0\.5/);
    const kernel = (t, s, y) => (s < t ? sqrt(t - s) * Math.log(t - s) * y : 0);
    expectWithin(solveAbel({ ...decay, alpha: 0.5, forcing, kernel }, { tol: 1e-6 }), () => 1, 1e-6);
  });

  test('the other solvers point to solveAbel', () => {
    for (const solve of [
      () => solveVolterra({ ...decay, kernel: (t, s, y) => -y / sqrt(t - s) }),
      () => solveVolterra({ ...decay, kernel: (t, s, y) => (s < t ? -y / sqrt(t - s) : 0) }, { steps: 50 }),
      () => solveConvolution({ ...decay, kernel: (lag) => -1 / sqrt(lag) }),
    ]) {
      expect(thrownBy(solve)).toMatchObject({
        code: 'SINGULAR_KERNEL',
        message: expect.stringMatching(/0\.5.*solveAbel/),
      });
    }
  });
});

describe('with steps', () => {
  test('a smooth kernel is compressed without loss', () => {
    const solution = solveVolterra(logarithm.problem, { steps: 16_384 });
    expect(solution.stats.evaluations).toBeLessThan(16_384 ** 2 / 2 / 30);
    expect(maxDifference(solution.y, solution.t.map(logarithm.exact))).toBeLessThan(1e-13);
  });

  test.each([
    ['a kink', (lag) => Math.abs(lag - 1.3)],
    ['a narrow bump', (lag) => exp(-(((lag - 2.1) / 0.02) ** 2))],
    ['a fast wave', (lag) => cos(60 * lag)],
  ])('compression and FFT agree on a kernel with %s', (_, lagKernel) => {
    const shared = { forcing: cos, interval: [0, 4] };
    const options = { steps: 1500, method: 'composite' } as const;
    const general = solveVolterra({ ...shared, kernel: (t, s, y) => lagKernel(t - s) * sin(y) }, options);
    const fast = solveConvolution({ ...shared, kernel: lagKernel, nonlinearity: (s, y) => sin(y) }, options);
    expect(maxDifference(general.y, fast.y)).toBeLessThan(1e-12);
  });

  test('compression does not miss a brief pulse in t', () => {
    const pulse = (t) => 1 + exp(-(((t - 0.777) / 0.001) ** 2));
    const { t, y } = solveVolterra(
      { forcing: 0, kernel: pulse, interval: [0, 1] },
      { steps: 2000, method: 'composite' },
    );
    expect(
      maxDifference(
        y,
        t.map((x) => x * pulse(x)),
      ),
    ).toBeLessThan(1e-13);
  });

  test.each([
    [
      'rows',
      () => [
        [0, -1],
        [1, 0],
      ],
    ],
    [
      'a Matrix',
      () =>
        new Matrix([
          [0, -1],
          [1, 0],
        ]),
    ],
    ['out', (lag, out) => out.set([0, -1, 1, 0])],
  ])('a convolution system takes its kernel as %s', (_, kernel) => {
    expectWithin(
      solveConvolution({ forcing: [1, 0], kernel, interval: [0, 6] }, { steps: 2000 }),
      circle,
      1e-12,
    );
  });

  test.each([
    [() => -1, 1],
    [() => [-1, -2], 2],
  ])('or as a diagonal (%#)', (kernel, rate) => {
    const solution = solveConvolution({ forcing: [1, 3], kernel, interval: [0, 1] }, { steps: 500 });
    expectWithin(solution, (t) => [exp(-t), 3 * exp(-rate * t)], 1e-12);
  });

  test.each([
    [stiffExponential, 40],
    [cosine, 128],
    [runge, 200],
  ])('an unstable run changes method (%#)', ({ problem, exact }, steps) => {
    const solution = solveVolterra(problem, { steps });
    expect(solution.stats).toMatchObject({
      steps,
      method: exact === runge.exact ? 'composite' : 'collocation',
    });
    const { error } = measure(solution, exact);
    expect(error).toBeLessThan(1e-6);
    expect(error).toBeLessThan(10 * solution.errorEstimate);
  });

  test('panels are graded for a weak singularity', () => {
    expect(solveAbel({ ...decay, alpha: 0.5 }, { steps: 30 })(1)).toBeCloseTo(0.2820591761756826, 8);
  });
});

describe('other forms of equation', () => {
  test('the memory may have fewer components than the state', () => {
    const problem = {
      rhs: (t, y, z) => [-z[0], y[0]],
      kernel: (t, s, y) => [y[0]],
      initial: [1, 0],
      interval: [0, 9],
    };
    expectWithin(solveIntegroDifferential(problem, { tol }), circle, tol);
  });

  test('a very stiff integro-differential equation takes few steps', () => {
    const rhs = (t, y, z) => -1e9 * (y - cos(t)) - z;
    const solution = solveIntegroDifferential(
      { rhs, kernel: (t, s, y) => y, initial: 1, interval: [0, 10] },
      { tol },
    );
    expectWithin(solution, cos, tol);
    expect(solution.stats.steps).toBeLessThan(40);
  });

  test('an auto-convolution system takes a tensor', () => {
    const kernel = () => [
      [
        [0, 1],
        [0, 0],
      ],
      [
        [0, 0],
        [0, 0],
      ],
    ];
    const solution = solveAutoconvolution(
      { forcing: (t) => [2 - t * t, t], kernel, interval: [0, 1] },
      { tol },
    );
    expectWithin(solution, (t) => [2, t], tol);
  });

  test.each([{}, { method: 'spectral' }, { grid: 'chebyshev' }] as const)(
    'a second-order system is solved with %o',
    (options) => {
      const problem = {
        a0: 2,
        kernel: [
          [0, -1],
          [1, 0],
        ],
        forcing: (t) => [2 * cos(t) - 1, 2 * sin(t)],
        interval: [0, 2],
      };
      const solution = solveSecondOrder({ ...problem, left: { value: [1, 0], slope: [0, 1] } }, options);
      expectWithin(solution, circle, 1e-8);
      expect(maxDifference(solution.derivative()(1), [-sin(1), cos(1)])).toBeLessThan(1e-7);
    },
  );

  test('a resonance and a missing condition are refused', () => {
    const problem = { a0: 1, interval: [0, Math.PI], left: { value: 0 } };
    expect(thrownBy(() => solveSecondOrder({ ...problem, right: { value: 1 } })).code).toBe(
      'SINGULAR_MATRIX',
    );
    expect(thrownBy(() => solveSecondOrder({ ...problem, right: { value: 0 } })).code).toBe(
      'SINGULAR_MATRIX',
    );
    expect(thrownBy(() => solveSecondOrder(problem)).code).toBe('INVALID_BOUNDARY');
  });
});

describe('a solution', () => {
  test('has derivatives, a range and a summary', () => {
    const solution = solveVolterra(decay, { tol });
    const second = solution.derivative(2);
    expect(Math.abs(second(0.4) - exp(-0.4))).toBeLessThan(Math.min(second.errorEstimate, 1e-8));
    expect(thrownBy(() => solution(1.1)).code).toBe('OUT_OF_RANGE');
    expect(solveVolterra(decay, { extrapolate: true })(1.05)).toBeCloseTo(exp(-1.05), 7);
    expect(inspect(solution)).toMatch(/^Volterra solution.*collocation.*errorEstimate/s);
  });

  test('of a system may come from callbacks that fill out', () => {
    const forcing = (t, out) => void ((out[0] = 1), (out[1] = 0));
    const kernel = (t, s, y, out) => void ((out[0] = -y[1]), (out[1] = y[0]));
    expectWithin(solveVolterra({ forcing, kernel, interval: [0, 3] }), circle, 1e-8);
  });

  test.each([{}, { steps: 300 }])('reports rising progress with %o', (options) => {
    const heard: number[] = [];
    solveVolterra(decay, { ...options, onProgress: (fraction) => heard.push(fraction) });
    expect(heard).toEqual([...heard].sort((p, q) => p - q));
    expect(heard.at(-1)).toBe(1);
  });
});

test('a boundary value that is a function is called at its end', () => {
  const y = solveSecondOrder({
    a0: 1,
    interval: [1, 2],
    left: { value: Math.sin },
    right: { slope: Math.cos },
  });
  expect(Math.abs(y(1.5) - Math.sin(1.5))).toBeLessThan(1e-8);
});

test('a forcing whose noise is a hundredth of tol is solved, and below its noise tol is raised', () => {
  const noisy = { forcing: (t) => 1 + 1e-9 * Math.sin(1e12 * t), kernel: (t, s, y) => -y, interval: [0, 1] };
  const [loose, tight] = [1e-7, 1e-11].map((tol) => solveVolterra(noisy, { tol }));
  expectWithin(loose, (t) => Math.exp(-t), 1e-7);
  expect([loose, tight].map(({ warnings }) => warnings.map(({ code }) => code))).toEqual([
    [],
    ['TOLERANCE_RAISED'],
  ]);
});
