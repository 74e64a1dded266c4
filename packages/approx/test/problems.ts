// Seeded families with known answers, for `npm run honesty`.
import { maxDifference, seededRandom } from '@brq/config/testing';
import { equispaced } from '@brq/interp';
import { aaa, approximate } from '../src/index.js';
import { approximations, rationalFits } from './function-problems.js';
import { searches } from './search-problems.js';

const random = seededRandom(19);
const shapes = [
  ['a wave', (c, w) => (u) => Math.sin(u / w + c)],
  ['a peak', (c, w) => (u) => 1 / (1 + ((u - c) / w) ** 2)],
  ['a front', (c, w) => (u) => Math.tanh((u - c) / w)],
  ['a kink', (c) => (u) => Math.abs(u - c) * Math.exp(u)],
  ['a jump', (c) => (u) => Math.cos(u) + (u > c ? 1 : 0)],
  ['a singular end', (c) => (u) => u ** (0.3 + c) + 1],
];

const plain = shapes.flatMap(([shape, make]) =>
  [
    [0, 1, 1],
    [0, 1e-9, 1e9],
    [1e6, 1e3, 1e-9],
  ].flatMap(([start, length, size]) => {
    const unit = make(0.1 + 0.8 * random(), 0.02 + 0.1 * random());
    const f = (x) => size * unit((x - start) / length);
    const points = Float64Array.from({ length: 3000 }, () => start + length * random());
    const outcome = (curve) => ({
      error: maxDifference(curve.evaluate(points), points.map(f)),
      scale: Math.max(...points.map((x) => Math.abs(f(x)))),
      errorEstimate: curve.errorEstimate,
      warnings: curve.warnings,
    });
    const name = `${shape} on [${start}, ${start + length}]`;
    const x = equispaced(start, start + length, 400);
    return [
      {
        door: 'approximate',
        name,
        tols: [1e-4, 1e-8, 1e-12],
        run: (tol) => outcome(approximate(f, [start, start + length], { tol })),
      },
      { door: 'aaa', name, run: () => outcome(aaa(x, x.map(f))) },
    ];
  }),
);

export default [...plain, ...approximations, ...rationalFits, ...searches];
