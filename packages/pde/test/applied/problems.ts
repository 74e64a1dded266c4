// The applied families as honesty problems. Each component, parameter and eigenvalue is held to its own size.
import { solveBvp, solveBvpSystem, solveEigenproblem, solveParabolicSystem } from '../../src/index.js';
import { systemError } from '../bvp-system-cases.js';
import { eigenError } from '../eigen-cases.js';
import { curveError } from '../exact.js';
import { fluxError } from '../parabolic-system-cases.js';
import { members } from './draw.js';
import { layers } from './layers.js';
import { spectra } from './spectra.js';
import { steadySystems } from './steady-systems.js';
import { transients } from './transients.js';

const { abs, max } = Math;
const tols = [1e-4, 1e-8, 1e-10];

/** A miss in a small part of the result is taken to the scale of the largest, where the sweep can see it. */
const outcome = ({ errorEstimate, warnings }, { error, scale, relative }, tol = Infinity) => ({
  error: relative > tol ? relative * scale : error,
  scale,
  errorEstimate,
  warnings,
});

function systemOutcome(y, { exact, parameters = [] }, tol?: number) {
  const found = systemError(y, exact);
  const misses = parameters.map((p, k) => abs(y.parameters[k] / p - 1));
  // The estimate also covers components that have no closed form here, so it is taken to the scale of the rest.
  const largest = max(...y.values.map((values) => values.reduce((most, v) => max(most, abs(v)), 0)));
  const errorEstimate = y.errorEstimate * Math.min(1, found.scale / largest);
  return outcome(
    { errorEstimate, warnings: y.warnings },
    { ...found, relative: max(found.relative, ...misses) },
    tol,
  );
}

/** The error of the lowest eigenfunction, relative to its peak. */
function groundError(u, ground): number {
  // Halvings from 1 pass every width, on either side of zero.
  const points = Array.from({ length: 4000 }, (_, k) => (-1) ** k * 2 ** (-k / 80));
  const inside = points.filter((x) => x >= u.range[0] && x <= u.range[1]);
  return max(...inside.map((x) => abs(abs(u(x)) - ground(x)))) / max(...inside.map(ground));
}

/** The largest residual at many points, from the solution's own derivatives, and the size of u''. */
function trueResidual(u, { p = 0, q = 0, forcing = 0, rhs, domain: [a, b] }) {
  const [slope, curvature] = [u.derivative(), u.derivative(2)];
  const at = (f, x) => (typeof f === 'function' ? f(x) : f);
  const wanted = rhs ?? ((x, value, ux) => at(forcing, x) - at(p, x) * ux - at(q, x) * value);
  const points = Array.from({ length: 997 }, (_, k) => a + ((b - a) * (k + 0.5)) / 997);
  return {
    error: max(...points.map((x) => abs(curvature(x) - wanted(x, u(x), slope(x))))),
    scale: max(...points.map((x) => abs(curvature(x)))),
  };
}

const scalars = members(layers, 2, 31).flatMap(([name, { problem, exact, layout }], k) => {
  const solved = (options) => {
    const u = solveBvp(problem, options);
    return outcome(u, curveError(u, exact));
  };
  const residual = (options) => {
    const u = solveBvp(problem, options);
    return { ...trueResidual(u, problem), errorEstimate: u.residual, warnings: u.warnings };
  };
  return [
    { name: `${name}, global`, tols, run: (tol) => solved({ ...layout, method: 'global', tol }) },
    ...[40, 90, 200].map((nodes) => ({
      name: `${name}, ${nodes} nodes`,
      run: () => solved({ ...layout, nodes }),
    })),
    { name: `${name}, searched`, run: () => solved({ nodes: 50, shifts: 1, poles: k % 2 }) },
    { name: `${name}, residual`, run: () => residual({ ...layout, nodes: 60 }) },
    { name: `${name}, residual in pieces`, run: () => residual({ tol: 1e-5 }) },
  ].map((entry) => ({ door: 'solveBvp', ...entry }));
});

export default [
  ...scalars,
  ...members(steadySystems, 4, 32).map(([name, example]) => ({
    door: 'solveBvpSystem',
    name,
    tols,
    run: (tol: number) => systemOutcome(solveBvpSystem(example.problem, { tol }), example, tol),
  })),
  ...members(steadySystems, 1, 35).flatMap(([name, example]) =>
    [21, 200].map((nodes) => ({
      door: 'solveBvpSystem',
      name: `${name}, ${nodes} nodes`,
      run: () => systemOutcome(solveBvpSystem(example.problem, { nodes }), example),
    })),
  ),
  ...members(spectra, 3, 33).map(([name, { problem, count, exact, ground }]) => ({
    door: 'solveEigenproblem',
    name,
    tols,
    run(tol: number) {
      const solution = solveEigenproblem(problem, { count, tol });
      const found = eigenError(solution, exact);
      const miss = ground ? groundError(solution.functions[0], ground) : 0;
      return outcome(solution, { ...found, relative: max(found.relative, miss) }, tol);
    },
  })),
  ...members(transients, 2, 34).map(([name, { problem, exact, warns }]) => ({
    door: 'solveParabolicSystem',
    name,
    warns,
    tols,
    run(tol: number) {
      const u = solveParabolicSystem(problem, { tol });
      return outcome(u, fluxError(u, exact), tol);
    },
  })),
];
