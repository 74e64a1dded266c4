import { maxDifference, seededRandom } from '@brq/config/testing';
import { chebyshevNodes, equispaced } from '../src/index.js';

const grids = {
  equispaced: (count) => equispaced(0, 1, count),
  chebyshev: (count) => chebyshevNodes(0, 1, count),
  jittered: (count, random) =>
    equispaced(0, 1, count).map((t, i) => (i % (count - 1) ? t + (random() - 0.5) / count / 2 : t)),
  random: (count, random) => equispaced(0, 1, count).map((t, i) => (i % (count - 1) ? random() : t)),
  graded: (count) => equispaced(0, 1, count).map((t) => (100 ** t - 1) / 99),
};

const smooth = {
  exponential: Math.exp,
  runge: (t) => 1 / (1 + 100 * (t - 0.5) ** 2),
  wave: (t) => Math.sin(25 * t),
  front: (t) => Math.tanh(20 * (t - 0.3)),
};
const rough = {
  kink: (t) => Math.abs(t - 0.557),
  // On 60 and on 2500 even or Chebyshev nodes, this is the middle of a cell.
  'central kink': (t) => Math.abs(t - 0.5),
  'central cusp': (t) => Math.sqrt(Math.abs(t - 0.5)),
  'kink near an end': (t) => Math.abs(t - 0.019),
  jump: (t) => +(t > 0.557),
  root: Math.sqrt,
  noise: (t) => Math.sin(9 * t),
};

const placements = [
  { start: 0, length: 1, size: 1, count: 60 },
  { start: 2459000, length: 512, size: 1e9, count: 201 },
  { start: -1e-9, length: 3e-9, size: 1e-9, count: 2500 },
];

/** Problems with known answers for a front door that interpolates samples. */
export const sampleProblems = (door, interpolate, gridNames = Object.keys(grids)) =>
  Object.entries({ ...smooth, ...rough }).flatMap(([name, shape]) =>
    gridNames.flatMap((gridName) =>
      placements.map(({ start, length, size, count }, seed) => ({
        door,
        name: `${name}, ${count} ${gridName} nodes`,
        run() {
          const random = seededRandom(seed);
          const f = (x) => size * shape(Math.max(0, (x - start) / length));
          const x = grids[gridName](count, random).map((t) => start + length * t);
          const y = x.map((node) => f(node) + (name === 'noise' ? 1e-4 * size * (random() - 0.5) : 0));
          // One placement in three is a system.
          const r = interpolate(x, seed === 1 ? [y, y.map((value) => -value / 2)] : [y]);
          const points = equispaced(...r.range, 12 * count + 1);
          const error = maxDifference(r.evaluate(points)[0], points.map(f));
          return { error, scale: size, errorEstimate: r.errorEstimate, warnings: r.warnings };
        },
      })),
    ),
  );
