import { BrqError } from '@brq/core';
import { checkOptions, checkSizeLimit, readTimeFunction, withArityWarnings } from '@brq/core/internal';
import { fredholmMethod } from '../fredholm/method.js';
import { type Fields, integralModel, type Model, readFrame } from '../problem/model.js';
import { MAX_PANELS, readSettings, type SolverOptions } from '../problem/options.js';
import type { FredholmProblem, SystemForcing, SystemKernel } from '../problem/types.js';
import { solveToTolerance } from '../solve/driver.js';
import type { AnySolution, VolterraSolution } from '../solve/solution.js';

/** The options of {@link solveFredholm}. */
export interface FredholmOptions extends SolverOptions {
  /** The limit on the nodes, whose cube is the cost. By default 2,500. */
  readonly maxNodes?: number;
}

const MAX_NODES = 2500;

/** Far from zero, an s close to t may round to it, where a logarithm is infinite. It is moved to a neighbouring double. */
function offDiagonal(model: Model): Model {
  const { kernel, time, start, span } = model;
  if (start === 0) return model;
  return {
    ...model,
    kernel(u, v, y, out) {
      if (u === v || time(u) !== time(v)) return kernel(u, v, y, out);
      const gap = 2 * Number.EPSILON * Math.max(Math.abs(time(u)), u);
      kernel(u, (v < u && u >= gap) || u + gap > span ? u - gap : u + gap, y, out);
    },
  };
}

function readGuess(given: unknown, model: Model): Model['forcing'] {
  if (given === undefined) return model.forcing;
  const { size, at } = readTimeFunction(given, 'guess', model.start);
  if (size === model.size) return (u, out) => at(model.time(u), out);
  const found = `guess has ${size} entries, and forcing has ${model.size}`;
  throw new BrqError('LENGTH_MISMATCH', `${found}; give one for each unknown`);
}

/**
 * Solves y(t) = forcing(t) + ∫ₐᵇ kernel(t, s, y(s)) ds, which may be nonlinear or a system. The kernel may have a
 * kink, a jump, a narrow peak or a logarithm at s = t.
 *
 * @remarks
 * Cost: O(N²) kernel calls and O(N³) work for N nodes.
 *
 * @throws {@link BrqError} `NO_SOLUTION` or `MANY_SOLUTIONS` at an eigenvalue; `NO_CONVERGENCE` if Newton's method
 * fails from `guess`; `TOLERANCE_NOT_MET`, with the best solution in `partial`.
 * @example
 * const love = solveFredholm({ forcing: 1, kernel: (t, s, y) => y / (Math.PI * (1 + (t - s) ** 2)), interval: [-1, 1] });
 * love(0); // 1.91903199
 */
export function solveFredholm(problem: FredholmProblem, options?: FredholmOptions): VolterraSolution;
/**
 * Solves the system y(t) = forcing(t) + ∫ₐᵇ kernel(t, s, y(s)) ds, at a cost of O(N³) for N nodes and unknowns.
 *
 * @throws {@link BrqError} `NO_SOLUTION` or `MANY_SOLUTIONS` at an eigenvalue; `NO_CONVERGENCE` if Newton's
 * method fails from `guess`; `TOLERANCE_NOT_MET`.
 * @example
 * solveFredholm({ forcing: [1, 0], kernel: (t, s, y) => [-y[1], y[0]], interval: [0, 1] })(0); // [0.5, 0.5]
 */
export function solveFredholm(
  problem: FredholmProblem<SystemForcing, SystemKernel>,
  options?: FredholmOptions,
): VolterraSolution<Float64Array>;
export function solveFredholm(problem: object, options: FredholmOptions = {}): AnySolution {
  return withArityWarnings(() => readAndSolve(problem, options));
}

function readAndSolve(problem: object, options: FredholmOptions): AnySolution {
  checkOptions(
    options,
    ['tol', 'maxNodes', 'maxEvaluations', 'maxEntries', 'extrapolate', 'onProgress'],
    'solveFredholm',
  );
  const frame = readFrame(problem, ['forcing', 'kernel', 'interval', 'guess'], 'solveFredholm');
  const model = offDiagonal(integralModel(problem as Fields, frame, 0));
  const guess = readGuess((problem as Fields).guess, model);
  const settings = readSettings(options, model, MAX_PANELS);
  const maxNodes = checkSizeLimit(options.maxNodes ?? MAX_NODES, 'maxNodes', 1);
  return solveToTolerance(model, settings, fredholmMethod(model, guess, settings, maxNodes));
}
