import { type BvpProblem, type ParabolicOptions, type PdeSolution, solveBvp, solveParabolic } from '@brq/pde';
import {
  type BvpCase,
  bratu,
  curveError,
  fronts,
  luo,
  nodalError,
  surfaceError,
} from '../../../../packages/pde/test/exact.js';
import { compare, type Contender, notes, peakMegabytes, python, quick, timed } from '../harness.js';

const TARGET = 1e-8;
const tolerances = [1e-5, 1e-6, 1e-7, 1e-8];

/** Times the loosest tolerance from which on the target is met. The time includes the confirming run. */
function atTarget<Result>(
  solve: (tol: number) => Result,
  measure: (result: Result) => { error: number; scale: number },
): Contender {
  const errorOf = (result: Result): number => {
    const { error, scale } = measure(result);
    return error / scale;
  };
  const errors = tolerances.map((tol) => errorOf(solve(tol)));
  const tol = tolerances.find((_, k) => errors.slice(k).every((error) => error <= TARGET)) ?? TARGET;
  return timed(() => solve(tol), errorOf);
}

const unit = (terms: object, right: number): BvpProblem => ({
  ...terms,
  domain: [0, 1],
  left: { value: 0 },
  right: { value: right },
});
const boundaryValue: [name: string, work: string, BvpCase][] = [
  ['waves', "u'' + 400 u = 0", { problem: unit({ q: 400 }, Math.sin(20)), exact: (x) => Math.sin(20 * x) }],
  [
    'bratu',
    "Bratu's problem",
    { problem: unit({ rhs: (_x: number, u: number) => -Math.exp(u) }, 0), exact: bratu(1) },
  ],
  ['front', 'a layer and a front', fronts(1e4)],
];
for (const [name, work, { problem, exact }] of boundaryValue) {
  compare({
    work: `solveBvp to 1e-8, ${work}`,
    ours: atTarget(
      (tol) => solveBvp(problem, { tol }),
      (u) => curveError(u, exact),
    ),
    peers: { 'SciPy solve_bvp': python('pde.py', name) },
    rounds: 2,
  });
}

const parabolic = [
  ['nagumo', 'FitzHugh–Nagumo'],
  ['runge', "Runge's function"],
  ['heat', 'heat equation'],
];
parabolic.forEach(([name, work], k) => {
  const { problem, exact } = luo[k];
  compare({
    work: `solveParabolic to 1e-8, ${work}`,
    ours: atTarget(
      (tol) => solveParabolic(problem, { tol }),
      (u) => surfaceError(u, exact),
    ),
    peers: { 'differences + SciPy BDF': python('pde.py', name) },
    rounds: name === 'runge' ? 1 : 2,
  });
});

const size = quick ? 24 : 64;
const spaceTime = (options: ParabolicOptions): Contender =>
  timed(
    () => solveParabolic(luo[1].problem, { method: 'b-c', d: 8, nodes: size + 1, steps: size, ...options }),
    (u: PdeSolution) => nodalError(u, luo[1].exact),
  );
compare({
  work: `B-C on ${size} × ${size}, Runge's function`,
  ours: spaceTime({}),
  peers: { 'our dense LU': spaceTime({ linearSolver: 'dense' }) },
  rounds: 2,
});

const megabytes = peakMegabytes(`
  import { solveParabolic } from '@brq/pde';
  const exact = (x, t) => 0.5 + Math.tanh((Math.SQRT2 * x + t / 3) / 4) / 2;
  const u = solveParabolic(
    {
      diffusion: 1,
      reaction: (x, t, u) => u * (u - 1 / 3) * (1 - u),
      domain: [0, 1],
      interval: [0, 1],
      initial: (x) => exact(x, 0),
      left: { value: (t) => exact(0, t) },
      right: { value: (t) => exact(1, t) },
    },
    { method: 'b-c', d: 6, nodes: 129, steps: 128 },
  );
  if (!(Math.abs(u(0.3, 0.7) - exact(0.3, 0.7)) < 1e-10)) throw new Error('wrong solution');`);
notes.push(`B-C on 128 × 128 peaks at ${megabytes} MB, Node itself included.`);
