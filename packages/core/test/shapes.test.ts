import { thrownBy } from '@brq/config/testing';
import { expect, test } from 'vitest';
import { probeShape, readStartState, readTimeFunction } from '../src/internal.js';

const state = { size: 3, scalar: false };

test.each([
  ['a number', () => 1, { size: 1, scalar: true }],
  ['an array', () => [1, 2], { size: 2, scalar: false }],
  ['an assignment', (out) => (out[1] = 5), { size: 2, scalar: false }],
  ['set', (out) => out.set(new Float64Array(2000), 1), { size: 2001, scalar: false }],
  ['a view', (out) => out.subarray(2).set([1, 2]), { size: 4, scalar: false }],
  ['a filled view', (out) => void out.subarray(1, 5).fill(0), { size: 5, scalar: false }],
  ['filling all of out', (out) => out.fill(1), state],
])('the shape of a result is learnt from %s', (_name, callback, shape) => {
  expect(probeShape(callback, 'kernel', [], '', state)).toEqual(shape);
});

test('a result that shows no shape is refused', () => {
  const error = thrownBy(() => probeShape(() => {}, 'kernel', [0], 't = 0', { size: 1, scalar: true }));
  expect(error.code).toBe('INVALID_CALLBACK_RESULT');
  expect(error.message).toContain('kernel(t = 0) returned undefined');
});

test('a history need not be finite at the start if initial is given', () => {
  const history = readTimeFunction((t) => Math.sin(t) / t, 'history', 0);
  expect([...readStartState(1, history)]).toEqual([1]);
  expect(thrownBy(() => readStartState(undefined, history)).code).toBe('NOT_FINITE');
});
