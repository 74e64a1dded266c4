import { thrownBy } from '@brq/config/testing';
import { describe, expect, test } from 'vitest';
import { solveAbel, solveAutoconvolution, solveSecondOrder, solveVolterra } from '../src/index.js';

const { sin } = Math;
const decay = { forcing: 1, kernel: (t, s, y) => -y, interval: [0, 1] };

describe('failure', () => {
  test('a blow-up is named, with the solution so far', () => {
    const error = thrownBy(() => solveVolterra({ forcing: 1, kernel: (t, s, y) => y * y, interval: [0, 2] }));
    expect(error).toMatchObject({ code: 'BLOW_UP', message: expect.stringMatching(/t = 1,/) });
    expect(error.partial(0.9)).toBeCloseTo(10, 6);
  });

  test.each([
    [{ kernel: () => NaN }, 'NOT_FINITE', /kernel\(t = 0, s = 0, y = 1\) returned NaN/],
    [{ kernel: () => {} }, 'INVALID_CALLBACK_RESULT', /kernel\(t = .*returned undefined/],
    [{ forcing: () => {} }, 'INVALID_CALLBACK_RESULT', /forcing\(t = 0\) returned undefined/],
    [{ forcing: (t) => (t > 0.5 ? NaN : 1) }, 'NOT_FINITE', /forcing\(t = 0\.5/],
    [{ forcing: [1, 2], kernel: () => [1] }, 'INVALID_CALLBACK_RESULT', /kernel\(t = .*length 1.*2 numbers/],
    [{ kernal: 1 }, 'UNKNOWN_OPTION', /kernal/],
    [{ interval: [1, 0] }, 'INVALID_INTERVAL', /a < b/],
  ])('a bad problem is named (%#)', (change, code, message) => {
    for (const options of [{}, { steps: 50 }]) {
      expect(thrownBy(() => solveVolterra({ ...decay, ...change }, options))).toMatchObject({
        code,
        message: expect.stringMatching(message),
      });
    }
  });

  test.each([
    [{ steps: 10, tol: 1e-3 }, 'INVALID_OPTION'],
    [{ method: 'collocation', d: 3 }, 'INVALID_OPTION'],
    [{ blockSize: 3, d: 4 }, 'INVALID_DEGREE'],
    [{ method: 'composite', steps: 3 }, 'INVALID_COUNT'],
    [{ steps: 1e9 }, 'LIMIT_EXCEEDED'],
    [{ steps: 5000, maxEvaluations: 1e4 }, 'LIMIT_EXCEEDED'],
    [{ maxEvaluations: 100 }, 'TOLERANCE_NOT_MET'],
    [{ maxSteps: 2 }, 'TOLERANCE_NOT_MET'],
    [{ method: 'composite', maxSteps: 2 }, 'LIMIT_EXCEEDED'],
  ])('the options %o give %s', (options, code) => {
    expect(thrownBy(() => solveVolterra(decay, options)).code).toBe(code);
  });

  test('noise above the tolerance is refused', () => {
    const forcing = (t) => 1 + 1e-5 * sin(1e13 * t);
    expect(thrownBy(() => solveVolterra({ ...decay, forcing })).code).toBe('TOLERANCE_NOT_MET');
  });
});

test('a limit below one block is named as the limit', () => {
  const error = thrownBy(() => solveAutoconvolution({ ...decay, kernel: () => 1 }, { maxSteps: 2 }));
  expect(error).toMatchObject({ code: 'LIMIT_EXCEEDED', message: expect.stringContaining('maxSteps') });
});

test.each([1, -0.5, NaN, undefined])('alpha = %s is no order of a weak singularity', (alpha) => {
  expect(thrownBy(() => solveAbel({ ...decay, alpha })).code).toBe('INVALID_ORDER');
});

test.each([0, { weights: [1, 1] }, { weights: 1, value: 0 }, { weights: [NaN, 1], value: 0 }])(
  'the end %o is a bad boundary condition',
  (left) => {
    const problem = { a0: 1, interval: [0, 1], left, right: { value: 1 } };
    expect(thrownBy(() => solveSecondOrder(problem)).code).toBe('INVALID_BOUNDARY');
  },
);
