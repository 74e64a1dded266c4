import { maxDifference, seededRandom } from '@brq/config/testing';
import { describe, expect, test } from 'vitest';
import { chebyshevNodes, equispaced, interpolate } from '../src/index.js';
import { testDefects } from './estimate-checks.js';

const rational = (x, y) => interpolate(x, y, { method: 'rational' });

describe.each([
  ['equispaced', equispaced],
  ['Chebyshev', chebyshevNodes],
])('%s nodes', (_, nodes) => {
  describe('the rational curve', () => testDefects(rational, nodes));
  // The local curve is exact on both sides of a break at a node, which its samples cannot prove.
  describe('the default curve', () => testDefects(interpolate, nodes, true));
});

test.each([
  [120, 0.8],
  [400, 0.86],
  [1000, 0.92],
])('%i Chebyshev nodes resolve a wave at %f of their limit, and say so', (count, share) => {
  const wave = (t) => Math.sin(share * count * t + 0.4);
  const [x, points] = [chebyshevNodes(-1, 1, count), equispaced(-1, 1, 5 * count)];
  const r = interpolate(x, x.map(wave));
  expect(r.warnings).toEqual([]);
  expect(r.errorEstimate).toBeLessThan(1000 * maxDifference(r.evaluate(points), points.map(wave)));
});

test('on random nodes the estimate admits a cusp in a wide cell, whichever curve is taken', () => {
  const random = seededRandom(8);
  const methods = new Set();
  for (let trial = 0; trial < 60; trial++) {
    const x = equispaced(0, 1, 60).map((t, i) => (i % 59 ? random() : t));
    const f = (t) => Math.sqrt(Math.abs(t - 0.47));
    const r = interpolate(x, x.map(f));
    methods.add(r.method);
    expect(r.errorEstimate).toBeGreaterThan(Math.abs(r(0.47)) / 10);
  }
  expect(methods).toEqual(new Set(['rational', 'local']));
});
