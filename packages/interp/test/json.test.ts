import { readFileSync } from 'node:fs';
import { thrownBy } from '@brq/config/testing';
import { expect, test } from 'vitest';
import { equispaced, interpolantFromJSON, interpolate } from '../src/index.js';

const x = equispaced(3, -1, 400);
const points = equispaced(-1, 3, 97);

test.each([
  ['automatic d', () => interpolate(x, x.map(Math.sin))],
  [
    'many series and negative zero',
    () => interpolate(x, [x.map(Math.exp), x.map(() => -0)], { extrapolate: true }),
  ],
  ['one series in an array', () => interpolate(x, [x], { d: 2, form: 'stable' })],
  ['given weights', () => interpolate(x, x, { weights: x.map((_, i) => (-1) ** i * 1e-200) })],
  ['poles', () => interpolate(x, x, { poles: [{ real: -0, imaginary: 1 }, 4] })],
  ['an added node', () => interpolate(x, x.map(Math.cos), { d: 5 }).withNode(0.123, 1)],
])('an interpolant with %s comes back bit for bit', (_, make) => {
  const r = make();
  const copy = interpolantFromJSON(JSON.stringify(r));
  for (const key of ['d', 'nodes', 'values', 'weights', 'errorEstimate']) expect(copy[key]).toEqual(r[key]);
  expect(copy.evaluate(points)).toEqual(r.evaluate(points));
  expect(copy(0.4)).toEqual(r(0.4));
  expect(interpolantFromJSON(r.toJSON()).toJSON()).toEqual(r.toJSON());
});

// Written by the release that introduced the format. It must open for ever: never regenerate it.
const stored = readFileSync(new URL('fixtures/version-1.json', import.meta.url), 'utf8');

test('a stored version 1 file opens', () => {
  const r = interpolantFromJSON(stored);
  expect([r.d, [...r.nodes]]).toEqual([2, [7, 0, 1, 3, 4]]);
  expect(r(2)).toBeCloseTo(-9 / 22, 14);
});

test('damage to any field is found', () => {
  const json = JSON.parse(stored);
  const changes = [
    { values: [3, 1, 2, 0, 6] },
    { nodes: [7, 0, 1, 3] },
    { d: 3 },
    { extrapolate: true },
    { version: '1' },
  ];
  const damaged = [
    ...changes.map((change) => ({ ...json, ...change })),
    ...Object.keys(json).map((key) => ({ ...json, [key]: undefined })),
    ...Object.keys(json).map((key) => ({ ...json, [key]: [{}] })),
    stored.slice(0, 80),
    'null',
    undefined,
  ];
  for (const source of damaged) expect(thrownBy(() => interpolantFromJSON(source)).code).toBe('DAMAGED_DATA');
});

test('a newer file asks for an upgrade', () => {
  const error = thrownBy(() => interpolantFromJSON({ format: 'brq-interpolant', version: 2 }));
  expect([error.code, error.message]).toEqual(['UNSUPPORTED_VERSION', expect.stringContaining('upgrade')]);
});
