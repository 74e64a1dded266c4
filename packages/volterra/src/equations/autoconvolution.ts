import { checkChoice, checkLimit, withArityWarnings } from '@brq/core/internal';
import { rationalGain, solveWith } from '../solve/driver.js';
import {
  checkOptionNames,
  type MarchingOptions,
  MAX_GLOBAL_STEPS,
  readSettings,
} from '../problem/options.js';
import { forcingOf } from '../problem/data.js';
import type { AnySolution, VolterraSolution } from '../solve/solution.js';
import { readBlock } from '../uniform/block.js';
import { march } from '../uniform/autoconvolution.js';
import {
  type AutoconvolutionProblem,
  type AutoconvolutionSystem,
  readAutoconvolution,
} from '../problem/autoconvolution.js';

/** The first run under a tolerance has several blocks, so that the start does not set its error. */
const FIRST_STEPS = 64;
/** N²/2 kernel calls then fit the default `maxEvaluations` under a tolerance. */
const MAX_STEPS = 8192;
/** The same at a fixed size. */
const MAX_FIXED_STEPS = 32_768;

/** The options of {@link solveAutoconvolution}. */
export interface AutoconvolutionOptions extends MarchingOptions {
  /** By default `'auto'`: the composite method, with `blockSize: 7` and `d: 6` under a tolerance. */
  readonly method?: 'auto' | 'composite' | 'global';
  /** The steps in a block and in the start, by default 5. */
  readonly blockSize?: number;
  /** The blending degree, by default 4. */
  readonly d?: number;
}

/**
 * Solves y(t) = forcing(t) + ∫ₐᵗ kernel(t, s) y(a + t − s) y(s) ds on equal steps, in N²/2 kernel calls.
 *
 * @throws {@link BrqError} `BLOW_UP`, `NOT_FINITE` or `TOLERANCE_NOT_MET`, with the solution so far in `partial`.
 * @example
 * solveAutoconvolution({ forcing: (t) => 1 - t, kernel: () => 1, interval: [0, 1] })(0.5); // 1
 */
export function solveAutoconvolution(
  problem: AutoconvolutionProblem,
  options?: AutoconvolutionOptions,
): VolterraSolution;
/**
 * Solves the system y(t) = forcing(t) + ∫ₐᵗ kernel(t, s) y(a + t − s) y(s) ds.
 *
 * @throws {@link BrqError} `BLOW_UP`, `NOT_FINITE` or `TOLERANCE_NOT_MET`, with the solution so far in `partial`.
 * @example
 * solveAutoconvolution({ forcing: [1, 0.5], kernel: () => -1, interval: [0, 1] })(1);
 */
export function solveAutoconvolution(
  problem: AutoconvolutionSystem,
  options?: AutoconvolutionOptions,
): VolterraSolution<Float64Array>;
export function solveAutoconvolution(problem: object, options: AutoconvolutionOptions = {}): AnySolution {
  return withArityWarnings(() => solve(problem, options));
}

function solve(problem: object, options: AutoconvolutionOptions): AnySolution {
  checkOptionNames(options, 'solveAutoconvolution', ['steps', 'maxSteps', 'blockSize', 'd']);
  const equation = readAutoconvolution(problem);
  const chosen = checkChoice(options.method ?? 'auto', 'method', ['auto', 'composite', 'global'] as const);
  const free = chosen === 'auto' && (options.steps ?? options.blockSize ?? options.d) === undefined;
  const plan = {
    method: chosen === 'auto' ? 'composite' : chosen,
    ...readBlock(options, free ? [7, 6] : [5, 4]),
  } as const;
  const settings = readSettings(
    options,
    equation,
    chosen === 'global' ? MAX_GLOBAL_STEPS : options.steps === undefined ? MAX_STEPS : MAX_FIXED_STEPS,
  );
  checkLimit(plan.blockSize, 'steps', settings.maxSteps, 'maxSteps');
  checkLimit(equation.size ** 3, 'entries for the kernel', settings.maxEntries, 'maxEntries');
  return solveWith(equation, settings, {
    first: Math.max(FIRST_STEPS, 2 * plan.blockSize),
    // Grids that share no nodes cannot agree by missing the same feature.
    next: (steps) => 2 * Math.round(0.8 * steps) + 1,
    names: ['steps', 'maxSteps'],
    data: [forcingOf(equation)],
    gain: rationalGain(plan.d),
    hint: 'Equal steps converge slowly if the solution has a kink, and not at all if it blows up.',
    run: (steps, report) => march(equation, plan, settings, steps, report),
    // An unstable run overflows.
    mayRecover: ({ code }) => code === 'NO_CONVERGENCE' || code === 'BLOW_UP',
  });
}
