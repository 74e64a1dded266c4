import { maxDifference } from '@brq/config/testing';
import {
  type FractionalCable2dOptions,
  grunwaldWeights,
  solveBirthDeath,
  solveFractionalCable2d,
} from '@brq/pde';
import { compare, notes, peakMegabytes, quick, timed } from '../harness.js';

// u = E(−√t) e^−x for the Mittag-Leffler function E of order one half.
const relaxing = {
  order: 0.5,
  diffusion: 1,
  growth: -1,
  domain: [0, 16],
  interval: [0, 1],
  initial: (x: number) => Math.exp(-x),
};
const CELLS = 48;
const h = 16 / CELLS;
const x = new Float64Array(CELLS - 1).map((_, j) => (j + 1) * h);
const errorOf = (values: Float64Array): number =>
  maxDifference(
    values,
    x.map((at) => 0.4275835762 * Math.exp(-at)),
  );
const fast = (steps: number) =>
  timed(() => solveBirthDeath(relaxing, { cells: CELLS, steps }).evaluate(x, 1), errorOf);

/** The same implicit central scheme, with the history summed term by term. */
function directSum(steps: number): Float64Array {
  const n = x.length;
  const weights = grunwaldWeights(0.5, steps + 1);
  const [spread, drift] = [steps ** -0.5 / (h * h), -(steps ** -0.5) / (2 * h)];
  const initial = x.map(relaxing.initial);
  const changes = new Float64Array((steps + 1) * n);
  const [u, upper] = [new Float64Array(n), new Float64Array(n)];
  for (let step = 1; step <= steps; step++) {
    u.set(initial);
    for (let k = 1; k < step; k++) {
      const weight = weights[step - k];
      for (let j = 0, at = k * n; j < n; j++) u[j] -= weight * changes[at + j];
    }
    for (let j = 0; j < n; j++) {
      const lower = j > 0 ? -(spread + drift) * x[j - 1] : 0;
      const pivot = 1 + 2 * spread * x[j] - (j > 0 ? lower * upper[j - 1] : 0);
      upper[j] = (-(spread - drift) * (x[j] + h)) / pivot;
      u[j] = (u[j] - (j > 0 ? lower * u[j - 1] : 0)) / pivot;
    }
    for (let j = n - 2; j >= 0; j--) u[j] -= upper[j] * u[j + 1];
    for (let j = 0; j < n; j++) changes[step * n + j] = u[j] - initial[j];
  }
  return u;
}

const steps = quick ? 500 : 20_000;
compare({
  work: `Birth–death, ${CELLS} cells, ${steps} steps`,
  ours: fast(steps),
  peers: { 'the direct sum': timed(() => directSum(steps), errorOf) },
  rounds: 2,
});
const [short, long] = [steps / 10, steps].map((count) =>
  Math.min(fast(count)().seconds, fast(count)().seconds),
);
notes.push(`Ten times the steps, up to ${steps}, cost ${(long / short).toFixed(1)} times as much.`);

// u = t² sin 2πx sin 2πy, with both orders one half. It is kept as text, to run in a fresh process too.
const cable = `{
  reactionOrder: 0.5, diffusionOrder: 0.5, domain: [[0, 1], [0, 1]], interval: [0, 1],
  nonlinearity: (u) => u * u * u - u,
  jacobian: (u) => 3 * u * u - 1,
  forcing(x, y, t) {
    const s = Math.sin(2 * Math.PI * x) * Math.sin(2 * Math.PI * y);
    const u = t * t * s;
    return (2 * t + ((1 + 8 * Math.PI * Math.PI) * 8 * t * Math.sqrt(t)) / (3 * Math.sqrt(Math.PI))) * s + u * u * u - u;
  },
}`;
const problem = new Function(`return ${cable}`)() as Parameters<typeof solveFractionalCable2d>[0];
const onMesh = (options: FractionalCable2dOptions) =>
  timed(
    () => solveFractionalCable2d(problem, { cells: quick ? 16 : 64, steps: 100, ...options }),
    (u) =>
      maxDifference(
        u.values.at(-1)!,
        [...u.x].flatMap((a) => [...u.y].map((b) => Math.sin(2 * Math.PI * a) * Math.sin(2 * Math.PI * b))),
      ),
  );
compare({
  work: 'Nonlinear cable, 64 × 64 cells, 100 steps, two-grid',
  ours: onMesh({ coarseCells: 8 }),
  peers: { 'our standard method': onMesh({}) },
});

const peak = peakMegabytes(`
  import { solveFractionalCable2d } from '@brq/pde';
  solveFractionalCable2d(${cable}, { cells: ${quick ? 16 : 128}, steps: 200 });`);
notes.push(`The whole process peaks at ${peak} MB for 128 × 128 cells and 200 steps.`);
