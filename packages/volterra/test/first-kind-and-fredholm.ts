// Seeded families with known answers, for `npm run honesty`.
import { seededRandom } from '@brq/config/testing';
import { equispaced, interpolate, smooth } from '@brq/interp';
import { gaussJacobi } from '@brq/quadrature';
import { solveConvolution, solveFirstKind, solveFredholm } from '../src/index.js';
import { measure } from './published.js';

const random = seededRandom(22);
const between = (low, high) => low + (high - low) * random();
/** The start, the length and the size. */
const frames = [
  [0, 1, 1],
  [0, 1e-9, 1e9],
  [-3e6, 1e7, 1e-9],
  [2000, 4, 1],
];

/** The integral of |x − s|^power f(s) between x and `end`. */
export function integralFrom(power) {
  const { nodes, weights } = gaussJacobi(40, { alpha: 0, beta: power });
  return (x, end, f) =>
    (Math.abs(end - x) / 2) ** (1 + power) *
    nodes.reduce((sum, z, g) => sum + weights[g] * f(x + ((end - x) * (1 + z)) / 2), 0);
}

export function problem(solve, name, equation, exact, tols = [1e-4, 1e-8]) {
  const run = (tol) => {
    const solution = solve(equation, { tol });
    return {
      ...measure(solution, exact),
      errorEstimate: solution.errorEstimate,
      warnings: solution.warnings,
    };
  };
  return { door: solve.name, name: `${name} on [${equation.interval}]`, tols, run };
}

export default [...frames, ...frames].flatMap(([a, span, size], index) => {
  const [wave, phase, rate] = [between(1, 15), between(0, 6), between(-2, 4)];
  const y = (x) => size * Math.cos(wave * x + phase);
  const [unit, interval] = [(t) => (t - a) / span, [a, a + span]];
  const exact = (t) => y(unit(t));
  const k = (x, s) => (1 + x * s) * Math.exp(rate * (s - x));

  const alpha = index < 4 ? 0 : between(0.1, 0.9);
  const abel = integralFrom(-alpha);
  const forcing = (t) => abel(unit(t), 0, (s) => k(unit(t), s) * y(s));
  const firstKind = { alpha, interval, forcing, kernel: (t, s) => k(unit(t), unit(s)) / span ** (1 - alpha) };
  const times = equispaced(a, a + span, 301);
  const noisy = times.map((t) => forcing(t) + 1e-5 * size * (random() - 0.5));

  const power = between(0.2, 1.6);
  const cusp = integralFrom(power);
  const plain = integralFrom(0);
  const g = (x, s, value) =>
    Math.exp(-wave * Math.abs(x - s)) * (index % 2 ? value : size * Math.sin(value / size));
  const both = (x) => [0, 1].reduce((sum, end) => sum + plain(x, end, (s) => g(x, s, y(s))), 0);
  return [
    problem(solveFirstKind, `alpha = ${alpha}`, firstKind, exact),
    problem(
      solveFirstKind,
      `samples, alpha = ${alpha}`,
      { ...firstKind, forcing: (index % 2 ? smooth : interpolate)(times, noisy) },
      exact,
      [undefined],
    ),
    problem(
      solveFredholm,
      'a kink on the diagonal',
      {
        interval,
        forcing: (t) => exact(t) + both(unit(t)),
        kernel: (t, s, value) => -g(unit(t), unit(s), value) / span,
      },
      exact,
      [1e-4, 1e-8, 1e-11],
    ),
    problem(
      solveConvolution,
      `the lag to the power ${power}`,
      {
        interval,
        forcing: (t) => exact(t) + cusp(unit(t), 0, y),
        kernel: (lag) => -((lag / span) ** power) / span,
      },
      exact,
    ),
  ];
});
