import { maxDifference } from '@brq/config/testing';
import { lyapunovExponents, renewalSystem } from '@brq/lyapunov';
import { sweep } from '@brq/lyapunov/node';
import { compare, notes, peakMegabytes, python, quick, timed } from '../harness.js';

const time = quick ? 50 : 1000;
const quadratic = renewalSystem({ kernel: (_a, x) => 2 * x * (1 - x), ages: [1, 3], history: 0.2 });

const solve = (): Float64Array =>
  lyapunovExponents(quadratic, { nodes: 20, count: 3, time, transient: 0 }).exponents;
// A run is too long for the timer's repeats to get past the compiler's warm-up.
for (let k = 0; k < 3; k++) solve();

compare({
  work: `Quadratic renewal equation, 20 nodes, 3 exponents, T = ${time}`,
  ours: timed(solve, (exponents) => maxDifference(exponents.subarray(0, 2), [0, -0.4997617935])),
  peers: {
    'NumPy and solve_ivp, as published': python('lyapunov.py', 'paper', time),
    'NumPy and solve_ivp, tuned': python('lyapunov.py', 'joint', time),
  },
  rounds: 2,
});

const model = `import { renewalSystem } from '${import.meta.resolve('@brq/lyapunov')}';
export default function family(gamma) {
  return renewalSystem({ kernel: (a, x) => (gamma / 2) * x * (1 - x), ages: [1, 3], history: 0.2 });
}`;
const plan = {
  module: `data:text/javascript,${encodeURIComponent(model)}`,
  parameters: Array.from({ length: quick ? 2 : 24 }, (_, k) => 3 + k / 16),
  options: { nodes: 20, count: 2, time },
};
const seconds: number[] = [];
for (const workers of [1, 2]) {
  const start = performance.now();
  const failed = (await sweep(plan, { workers })).find((point) => !point.ok);
  if (failed) throw new Error(failed.error.message);
  seconds.push((performance.now() - start) / 1000);
}
const [one, two] = seconds;
notes.push(
  `A sweep of ${plan.parameters.length} points: ${one.toFixed(1)} s on one worker, ${two.toFixed(1)} s on two, ${(one / two).toFixed(2)}×.`,
);

const [brief, long] = [time, 10 * time].map((length) =>
  peakMegabytes(`${model}
import { lyapunovExponents } from '@brq/lyapunov';
lyapunovExponents(family(4), { nodes: 20, time: ${length} });`),
);
notes.push(`Peak memory: ${brief} MB for T = ${time}, and ${long} MB for T = ${10 * time}.`);
