import { maxDifference } from '@brq/config/testing';
import { expect, test } from 'vitest';
import { backwardStencil, fornbergWeights } from '../src/internal.js';

test('the backward stencil for (4, 3) is the four-step backward difference formula', () => {
  expect(maxDifference(backwardStencil(4, 3), [1 / 4, -4 / 3, 3, -4, 25 / 12])).toBeLessThan(4e-15);
});

test('Fornberg’s weights differentiate a quartic on uneven, unsorted nodes', () => {
  const nodes = [3, 0, 7, 1, 4];
  const found = fornbergWeights(nodes, 2, 4).map((row) => row.reduce((s, w, j) => s + w * nodes[j] ** 4, 0));
  expect(maxDifference(found, [16, 32, 48, 48, 24])).toBeLessThan(7 ** 4 * Number.EPSILON);
});
