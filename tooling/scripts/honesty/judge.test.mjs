import assert from 'node:assert/strict';
import { test } from 'node:test';
import { judge } from './judge.mjs';

/** @type {(outcome: { error: number, errorEstimate: number }  & Partial<import('./judge.mjs').Outcome>, tol?: number, fields?: object) => import('./judge.mjs').Judgement} */
const judged = (outcome, tol, fields) =>
  judge({ door: '', name: '', run: () => ({ scale: 1, warnings: [], ...outcome }), ...fields }, tol);
const warnings = [{ code: 'UNRESOLVED' }];

test('an error that nothing admits is silent, and NaN is such an error', () => {
  assert.equal(judged({ error: 1e-3, errorEstimate: 1e-9 }, 1e-6).verdict, 'silent');
  assert.equal(judged({ error: 1e-3, errorEstimate: 1e-9 }).verdict, 'silent');
  assert.equal(judged({ error: NaN, errorEstimate: 1e-9 }).verdict, 'silent');
});

test('a warning or an estimate that admits the error makes it loud', () => {
  assert.equal(judged({ error: 1e-3, errorEstimate: 1e-9, warnings }, 1e-6).verdict, 'loud');
  assert.equal(judged({ error: 1e-3, errorEstimate: 1e-3 }, 1e-6).verdict, 'loud');
});

test('a warning is a false alarm only on a good result', () => {
  assert.equal(judged({ error: 1e-7, errorEstimate: 1e-7, warnings }, 1e-6).falseAlarm, true);
  assert.equal(judged({ error: 0.1, errorEstimate: 0.1, warnings }).falseAlarm, false);
});

test('a warning that the problem expects is no false alarm, and excuses no error', () => {
  const expects = { warns: 'UNRESOLVED' };
  assert.equal(judged({ error: 1e-7, errorEstimate: 1e-7, warnings }, 1e-6, expects).falseAlarm, false);
  assert.equal(judged({ error: 1e-3, errorEstimate: 1e-9, warnings }, 1e-6, expects).verdict, 'silent');
});
