import { type OdeOptions, type OdeProblem, solveOde } from '@brq/ode';
import { createRequire } from 'node:module';
import { compare, type Contender, notes, python } from '../harness.js';
import { atTarget, tolerances } from '../target.js';

type Derivative = (t: number, y: ArrayLike<number>) => number[];
interface Odex {
  absoluteTolerance: number;
  relativeTolerance: number;
  solve(rhs: Derivative, start: number, initial: number[], end: number): { y: number[] };
}
// Its package ships TypeScript sources that do not pass a strict check.
const { Solver } = createRequire(import.meta.url)('odex') as { Solver: new (size: number) => Odex };

const TARGET = 1e-9;

function ours(
  problem: OdeProblem,
  exact: number[],
  settings: OdeOptions[] = tolerances.map((tol) => ({ tol })),
): Contender {
  return atTarget(TARGET, settings, (options) => solveOde(problem, options)(problem.interval[1]), exact);
}

const rhs: Derivative = (_t, y) => [1 + y[0] * y[0] * y[1] - 4 * y[0], 3 * y[0] - y[0] * y[0] * y[1]];
const brusselator = { rhs, initial: [0, 1], interval: [0, 12] };
const end = [0.393850355399095, 4.02334805849272];
const correction = (options: OdeOptions): Contender =>
  ours(
    brusselator,
    end,
    Array.from({ length: 50 }, (_, k) => ({ ...options, steps: 40 * (k + 4) })),
  );

function odex(tol: number): number[] {
  const solver = new Solver(2);
  solver.absoluteTolerance = solver.relativeTolerance = tol;
  return solver.solve(rhs, 0, [0, 1], 12).y;
}

compare({
  work: 'Brusselator to t = 12',
  ours: ours(brusselator, end),
  peers: {
    odex: atTarget(TARGET, tolerances, odex, end),
    'SciPy DOP853': python('ode.py', 'brusselator', ...end),
    'ours, rdc-explicit': correction({ method: 'rdc-explicit' }),
    'ours, rdc-implicit': correction({ method: 'rdc-implicit' }),
    'ours, rdc-explicit on Gauss nodes': correction({ method: 'rdc-explicit', grid: 'gauss' }),
  },
});

const vanDerPol: OdeProblem = {
  rhs: (_t, y) => [y[1], 1000 * (1 - y[0] * y[0]) * y[1] - y[0]],
  initial: [2, 0],
  interval: [0, 3000],
};
// From SciPy's Radau at a tolerance of 1e-13.
const relaxed = [-1.5106069367459112, 0.0011783800007272307];

compare({
  work: 'Van der Pol, μ = 1000, to t = 3000',
  ours: ours(vanDerPol, relaxed),
  peers: { 'SciPy Radau': python('ode.py', 'van-der-pol', ...relaxed) },
  rounds: 1,
});

const robertson: OdeProblem = {
  rhs: (_t, [a, b, c]) => [-0.04 * a + 1e4 * b * c, 0.04 * a - 1e4 * b * c - 3e7 * b * b, 3e7 * b * b],
  initial: [1, 0, 0],
  interval: [0, 1e5],
};
for (const [name, problem] of Object.entries({
  'Robertson to t = 1e5': robertson,
  'Van der Pol, μ = 1000': vanDerPol,
})) {
  notes.push(`${name}: ${solveOde(problem).stats.evaluations} evaluations with default options.`);
}
