import { thrownBy } from '@brq/config/testing';
import { expect, test } from 'vitest';
import { adaptCallback, adaptCoefficient } from '../src/internal.js';

function callSystem(f) {
  const out = new Float64Array(2);
  adaptCallback(f, { name: 'rhs', parameters: ['t', 'y'], scalar: false })(3, Float64Array.of(1, 2), out);
  return [...out];
}

test('a system may return an array or fill out', () => {
  expect(callSystem((t, y) => [t, y[1]])).toEqual([3, 2]);
  expect(callSystem((t, y, out) => out.set([t, y[1]]))).toEqual([3, 2]);
});

test('a scalar problem gets its states as numbers, and other arrays whole', () => {
  const shape = { name: 'rhs', parameters: ['t', 'y', 'past', 'z'], scalar: true };
  const out = new Float64Array(1);
  adaptCallback((t, y, past, z) => t + y + past[1] + z, shape)(1, [20], [0, 300], [4000], out);
  expect(out[0]).toBe(4321);
});

test.each([
  [() => [1, NaN], 'NOT_FINITE', 'NaN at index 1'],
  [() => [1], 'INVALID_CALLBACK_RESULT', 'length 1'],
  [() => [1, '2'], 'INVALID_CALLBACK_RESULT', '"2" at index 1'],
  [(_t, _y, out) => (out[0] = 1), 'INVALID_CALLBACK_RESULT', 'out[1] unset'],
])('a bad result is named with its call: %#', (f, code, text) => {
  const error = thrownBy(() => callSystem(f));
  expect(error.code).toBe(code);
  expect(error.message).toContain('rhs(t = 3, y = [1, 2])');
  expect(error.message).toContain(text);
});

test('a coefficient is a number, a function or its fallback', () => {
  expect([2, Math.sqrt, undefined].map((p) => adaptCoefficient(p, 'p', ['x'], 0)(9))).toEqual([2, 3, 0]);
  expect(thrownBy(() => adaptCoefficient(Math.sqrt, 'p', ['x'])(-1)).message).toContain('p(x = -1)');
  expect(thrownBy(() => adaptCoefficient('2', 'p', ['x'])).code).toBe('INVALID_ARGUMENT');
});

test('a callback that reaches out without naming it is still checked for entries left unset', () => {
  const adapt = (f) => adaptCallback(f, { name: 'rhs', parameters: ['t', 'y'], scalar: false });
  const [y, out] = [Float64Array.of(1, 2), Float64Array.of(7, 7)];
  adapt((t, y, ...rest) => void rest[0].set(y))(0, y, out);
  expect([...out]).toEqual([1, 2]);
  const partly = adapt((t, y, ...rest) => void (rest[0][0] = y[0]));
  expect(() => partly(0, y, out)).toThrow(/left out\[1\] unset/);
});
