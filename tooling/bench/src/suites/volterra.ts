import { compositeWeights } from '@brq/quadrature/internal';
import { solveConvolution, solveVolterra, type VolterraSolution } from '@brq/volterra';
import { compare, notes, peakMegabytes, quick, timed } from '../harness.js';

// y = e⁻ᵗ + ∫ e^(s − t) (y + e⁻ʸ) ds on [0, 10], whose solution is ln(t + e).
const end = 10;
const forcing = (t: number): number => Math.exp(-t);
const nonlinearity = (_: number, y: number): number => y + Math.exp(-y);
const kernel = (t: number, s: number, y: number): number => Math.exp(s - t) * nonlinearity(s, y);
const general = { forcing, kernel, interval: [0, end] };
const convolution = { forcing, kernel: forcing, nonlinearity, interval: [0, end] };
const exact = (t: number): number => Math.log(t + Math.E);

const gridError = (y: Float64Array): number =>
  y.reduce((worst, value, k) => Math.max(worst, Math.abs(value - exact((end * k) / (y.length - 1)))), 0);
const nodalError = ({ y }: VolterraSolution): number => gridError(y);

function denseError(solution: VolterraSolution): number {
  const times = Float64Array.from({ length: 1001 }, (_, k) => (end * k) / 1000);
  return solution.evaluate(times).reduce((worst, y, k) => Math.max(worst, Math.abs(y - exact(times[k]))), 0);
}

/** Solves y = known + weight·(y + e⁻ʸ) by Newton's method. */
function solveStep(known: number, weight: number, y: number): number {
  for (let change = 1; Math.abs(change) > 1e-9; y -= change) {
    const decay = Math.exp(-y);
    change = (y - known - weight * (y + decay)) / (1 - weight * (1 - decay));
  }
  return y;
}

/** The same composite rule at its fastest without an FFT: a table of the kernel, and one dot product a step. */
function directSum(steps: number): Float64Array {
  const h = end / steps;
  const table = Float64Array.from({ length: steps + 1 }, (_, lag) => h * forcing(lag * h));
  const settled = compositeWeights(steps + 28, 7, 4);
  const tails = Array.from({ length: 7 }, (_, surplus) => compositeWeights(14 + surplus, 7, 4).subarray(7));
  const y = table.map((_, k) => (k < 14 ? exact(k * h) : 0));
  const g = y.map((value) => nonlinearity(0, value));
  const weighted = g.map((value, k) => settled[k] * value);
  for (let m = 14; m <= steps; m++) {
    const tail = tails[m % 7];
    const first = m + 1 - tail.length;
    let sum = 0;
    for (let k = 0; k < first; k++) sum += table[m - k] * weighted[k];
    for (let k = first; k < m; k++) sum += tail[k - first] * table[m - k] * g[k];
    y[m] = solveStep(forcing(m * h) + sum, tail[m - first] * h, y[m - 1]);
    weighted[m] = settled[m] * (g[m] = nonlinearity(0, y[m]));
  }
  return y;
}

function trapezoidal(steps: number): Float64Array {
  const h = end / steps;
  const y = new Float64Array(steps + 1).fill(forcing(0));
  for (let m = 1; m <= steps; m++) {
    let sum = kernel(m * h, 0, y[0]) / 2;
    for (let k = 1; k < m; k++) sum += kernel(m * h, k * h, y[k]);
    y[m] = solveStep(forcing(m * h) + h * sum, h / 2, y[m - 1]);
  }
  return y;
}

const long = quick ? 4096 : 65_536;
// A single solve ends before the compiler has settled, while the direct sum runs for seconds.
for (let round = 0; round < 20; round++) solveConvolution(convolution, { steps: long });
compare({
  work: `solveConvolution, ${long} steps`,
  ours: timed(() => solveConvolution(convolution, { steps: long }), nodalError),
  peers: { 'direct sum of a tabulated kernel': timed(() => directSum(long), gridError) },
  rounds: 2,
});

const medium = quick ? 1024 : 16_384;
const { evaluations } = solveVolterra(general, { steps: medium }).stats;
notes.push(
  `solveVolterra at ${medium} steps calls the kernel ${evaluations} times, ${(medium ** 2 / 2 / evaluations).toFixed(0)}× fewer than N²/2.`,
);

const solvers = {
  solveVolterra: (steps: number) => solveVolterra(general, { steps }),
  solveConvolution: (steps: number) => solveConvolution(convolution, { steps }),
};
for (const [name, solve] of Object.entries(solvers)) {
  for (let round = 0; round < 5; round++) solve(medium);
  const [few, many] = [medium, 10 * medium].map((steps) => timed(() => solve(steps), nodalError)().seconds);
  notes.push(`${name}: ${10 * medium} steps take ${(many / few).toFixed(1)} times as long as ${medium}.`);
  const problem = name === 'solveVolterra' ? '(t, s, y) => -Math.exp(s - t) * y' : '(lag) => -Math.exp(-lag)';
  const sizes = (quick ? [1e3, 1e4] : [1e3, 1e5, 2e5, 4e5]).map((steps) => {
    const call = `${name}({ forcing: 1, kernel: ${problem}, interval: [0, 10] }, { steps: ${steps} });`;
    return `${peakMegabytes(`import { ${name} } from '${import.meta.resolve('@brq/volterra')}'; ${call}`)} MB at ${steps} steps`;
  });
  notes.push(`${name} peaks at ${sizes.join(', ')}.`);
}

// The trapezoidal rule's error is C/N², and its N²/2 calls are projected from one run.
const constant = gridError(trapezoidal(1000)) * 1000 ** 2;
for (const target of [1e-4, 1e-6, 1e-8, 1e-10, 1e-12]) {
  const confirmed = solveVolterra(general, { tol: target / exact(end) });
  let steps = 14;
  while (nodalError(solveVolterra(general, { method: 'composite', steps })) > target)
    steps = Math.ceil(1.1 * steps);
  const single = solveVolterra(general, { method: 'composite', steps }).stats.evaluations;
  notes.push(
    `Kernel calls for an error of ${target.toExponential()}: ${confirmed.stats.evaluations} with tol (confirmed; error ` +
      `${denseError(confirmed).toExponential(1)}), ${single} for one composite run, ${(constant / target / 2).toExponential(1)} projected for the trapezoidal rule.`,
  );
}
