import { maxDifference, seededRandom } from '@brq/config/testing';
import { equispaced } from '@brq/interp';
import { sincInterpolate } from '@brq/sinc';
import { boost, compare, inputFile, quick, timed } from '../harness.js';

// A pulse that vanishes at the ends, so that the peer's plain sum is accurate too.
const pulse = (t: number): number => Math.exp(-t * t) * Math.cos(40 * t);
const random = seededRandom(1);
const x = equispaced(-7, 7, 10_000);
const y = x.map(pulse);
const points = Float64Array.from({ length: quick ? 1e4 : 1e6 }, () => 14 * random() - 7);
const exact = points.map(pulse);
const files = Object.entries({ x, y, points, exact }).map(([name, values]) => inputFile(name, values));
const peers = { 'Boost.Math whittaker_shannon': boost('sinc_boost.cpp', ...files, points.length / 10) };

for (const [label, options] of [
  ['default options', {}],
  ['5 terms', { terms: 5 }],
] as const) {
  compare({
    work: `10000 samples, ${points.length} points, ${label}`,
    ours: timed(
      () => sincInterpolate(x, y, options).evaluate(points),
      (values) => maxDifference(values, exact),
    ),
    peers,
  });
}
