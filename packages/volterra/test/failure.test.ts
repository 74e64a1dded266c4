import { thrownBy } from '@brq/config/testing';
import { describe, expect, test } from 'vitest';
import { solveVolterra } from '../src/index.js';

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
  ])('the options %o give %s', (options, code) => {
    expect(thrownBy(() => solveVolterra(decay, options)).code).toBe(code);
  });

  test('noise above the tolerance is refused', () => {
    const forcing = (t) => 1 + 1e-5 * sin(1e13 * t);
    expect(thrownBy(() => solveVolterra({ ...decay, forcing })).code).toBe('TOLERANCE_NOT_MET');
  });
});
