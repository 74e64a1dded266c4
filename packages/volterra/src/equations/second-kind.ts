import {
  checkChoice,
  checkLimit,
  firstGiven,
  type Progress,
  refuseOptions,
  withArityWarnings,
} from '@brq/core/internal';
import { runPanels } from '../collocation/march.js';
import { adaptiveMethod } from '../collocation/method.js';
import { rationalGain, solveOnce, solveToTolerance, solveWith } from '../solve/driver.js';
import {
  checkOptionNames,
  type CollocationOptions,
  MAX_GLOBAL_STEPS,
  MAX_PANELS,
  readSettings,
  type Settings,
  type VolterraOptions,
} from '../problem/options.js';
import { singularKernel } from '../problem/kernel.js';
import {
  type Model,
  readAbel,
  readConvolution,
  readIntegroDifferential,
  readVolterra,
} from '../problem/model.js';
import type {
  AbelProblem,
  ConvolutionProblem,
  ConvolutionSystem,
  IntegroDifferentialProblem,
  IntegroDifferentialSystem,
  SystemForcing,
  SystemKernel,
  VolterraProblem,
} from '../problem/types.js';
import { forcingOf } from '../problem/data.js';
import type { Run } from '../solve/run.js';
import type { AnySolution, VolterraSolution } from '../solve/solution.js';
import { runUniform } from '../uniform/march.js';
import { readScheme, SCHEME_OPTIONS } from '../uniform/scheme.js';
import { looksUnstable } from '../uniform/watch.js';

const MARCHING_OPTIONS = ['steps', 'maxSteps', 'maxStepSize'];
const METHODS = ['auto', 'collocation', 'composite', 'global', 'lbrillm', 'lbrilrm'] as const;
/** At more equal steps than this, rounding outweighs what they gain. */
const MAX_STEPS = 2 ** 20;
/** The first run under a tolerance has several blocks, so that the start does not set its error. */
const FIRST_STEPS = 40;

/**
 * Solves y(t) = forcing(t) + ∫ₐᵗ kernel(t, s, y(s)) ds, which may be nonlinear, stiff or a system.
 *
 * @remarks
 * By default the callbacks are called only for a ≤ s ≤ t ≤ b. N steps cost O(N log N) kernel calls if the
 * kernel is smooth in t, and O(N²) otherwise. A jump is placed to within a few roundings of t, which `tol` does not cover.
 *
 * @throws {@link BrqError} `BLOW_UP` or `TOLERANCE_NOT_MET`, with the solution so far in `partial`;
 * `SINGULAR_KERNEL` for a kernel that needs {@link solveAbel}.
 * @example
 * const y = solveVolterra({ forcing: 1, kernel: (t, s, y) => (s - t) * y, interval: [0, 10] });
 * y(Math.PI); // -1, as y = cos t
 */
export function solveVolterra(problem: VolterraProblem, options?: VolterraOptions): VolterraSolution;
/**
 * Solves the system y(t) = forcing(t) + ∫ₐᵗ kernel(t, s, y(s)) ds, which may be nonlinear or stiff.
 *
 * @throws {@link BrqError} `BLOW_UP`, `NOT_FINITE` or `TOLERANCE_NOT_MET`, with the solution so far in `partial`.
 * @example
 * solveVolterra({ forcing: [1, 0], kernel: (t, s, y) => [-y[1], y[0]], interval: [0, 3] })(1); // cos 1, sin 1
 */
export function solveVolterra(
  problem: VolterraProblem<SystemForcing, SystemKernel>,
  options?: VolterraOptions,
): VolterraSolution<Float64Array>;
export function solveVolterra(problem: object, options: VolterraOptions = {}): AnySolution {
  return withArityWarnings(() => {
    checkOptionNames(options, 'solveVolterra', [...MARCHING_OPTIONS, ...SCHEME_OPTIONS]);
    return solveByAnyMethod(readVolterra(problem), options);
  });
}

/**
 * Solves y(t) = forcing(t) + ∫ₐᵗ kernel(t − s) nonlinearity(s, y(s)) ds, with the methods of
 * {@link solveVolterra}. The composite method, which `steps` selects, sums the history by FFT in O(N log² N).
 *
 * @throws {@link BrqError} `BLOW_UP`, `NOT_FINITE` or `TOLERANCE_NOT_MET`, with the solution so far in `partial`.
 * @example
 * solveConvolution({ forcing: 1, kernel: (lag) => Math.exp(-lag), interval: [0, 5] })(5); // 6
 */
export function solveConvolution(problem: ConvolutionProblem, options?: VolterraOptions): VolterraSolution;
/**
 * Solves the system y(t) = forcing(t) + ∫ₐᵗ kernel(t − s) nonlinearity(s, y(s)) ds, whose kernel is a matrix.
 *
 * @throws {@link BrqError} `BLOW_UP`, `NOT_FINITE` or `TOLERANCE_NOT_MET`, with the solution so far in `partial`.
 * @example
 * solveConvolution({ forcing: [1, 0], kernel: () => [[0, -1], [1, 0]], interval: [0, 3] })(1); // cos 1, sin 1
 */
export function solveConvolution(
  problem: ConvolutionSystem,
  options?: VolterraOptions,
): VolterraSolution<Float64Array>;
export function solveConvolution(problem: object, options: VolterraOptions = {}): AnySolution {
  return withArityWarnings(() => {
    checkOptionNames(options, 'solveConvolution', [...MARCHING_OPTIONS, ...SCHEME_OPTIONS]);
    return solveByAnyMethod(readConvolution(problem), options);
  }, 'for a kernel of (t, s, y) use solveVolterra');
}

/**
 * Solves y(t) = forcing(t) + ∫ₐᵗ (t − s)^(−alpha) kernel(t, s, y(s)) ds, by collocation on panels that are
 * graded into the solution's singularity at a.
 *
 * @remarks
 * The cost grows like 1 / (1 − alpha). The panels go down to 1e-250 of the interval, which past alpha = 0.95 leaves
 * the solution before that time unresolved. A jump in the forcing is placed to a few roundings of t, which may make
 * it throw: near a `tol` of 1e-10 at alpha = 0.5, and of 1e-8 at 0.7. If the forcing is itself singular at a, the
 * spacing of doubles there limits the accuracy, so start the interval at 0.
 *
 * @throws {@link BrqError} `BLOW_UP`, `NOT_FINITE` or `TOLERANCE_NOT_MET`, with the solution so far in `partial`.
 * @example
 * solveAbel({ alpha: 0.5, forcing: 1, kernel: (t, s, y) => -y, interval: [0, 1] })(1); // 0.28205918
 */
export function solveAbel(problem: AbelProblem, options?: CollocationOptions): VolterraSolution;
/**
 * Solves the system y(t) = forcing(t) + ∫ₐᵗ (t − s)^(−alpha) kernel(t, s, y(s)) ds.
 *
 * @throws {@link BrqError} `BLOW_UP`, `NOT_FINITE` or `TOLERANCE_NOT_MET`, with the solution so far in `partial`.
 * @example
 * solveAbel({ alpha: 0.5, forcing: [1, 0], kernel: (t, s, y) => [-y[1], y[0]], interval: [0, 1] })(1);
 */
export function solveAbel(
  problem: AbelProblem<SystemForcing, SystemKernel>,
  options?: CollocationOptions,
): VolterraSolution<Float64Array>;
export function solveAbel(problem: object, options: CollocationOptions = {}): AnySolution {
  return withArityWarnings(() => {
    checkOptionNames(options, 'solveAbel', MARCHING_OPTIONS);
    return solveByCollocation(readAbel(problem), options);
  });
}

/**
 * Solves y′ = rhs(t, y, z), where z(t) = ∫ₐᵗ kernel(t, s, y(s)) ds, stiff or not.
 *
 * @throws {@link BrqError} `BLOW_UP`, `NOT_FINITE` or `TOLERANCE_NOT_MET`, with the solution so far in `partial`.
 * @example
 * solveIntegroDifferential({ rhs: (t, y, z) => -z, kernel: (t, s, y) => y, initial: 1, interval: [0, 10] }); // cos t
 */
export function solveIntegroDifferential(
  problem: IntegroDifferentialProblem,
  options?: CollocationOptions,
): VolterraSolution;
/**
 * Solves the system y′ = rhs(t, y, z), with z(t) = ∫ₐᵗ kernel(t, s, y(s)) ds.
 *
 * @throws {@link BrqError} `BLOW_UP`, `NOT_FINITE` or `TOLERANCE_NOT_MET`, with the solution so far in `partial`.
 * @example
 * solveIntegroDifferential({ rhs: (t, y, z) => [y[1], -z[0]], kernel: (t, s, y) => [y[0]], initial: [1, 0], interval: [0, 1] });
 */
export function solveIntegroDifferential(
  problem: IntegroDifferentialSystem,
  options?: CollocationOptions,
): VolterraSolution<Float64Array>;
export function solveIntegroDifferential(problem: object, options: CollocationOptions = {}): AnySolution {
  return withArityWarnings(() => {
    checkOptionNames(options, 'solveIntegroDifferential', MARCHING_OPTIONS);
    return solveByCollocation(readIntegroDifferential(problem), options);
  });
}

function checkKernel(model: Model): void {
  const error = singularKernel(model);
  if (error) throw error;
  model.kernel(0, 0, model.initial.slice(), new Float64Array(model.memorySize));
}

function solveByCollocation(
  model: Model,
  options: Omit<CollocationOptions, 'method'> & { method?: string },
): AnySolution {
  checkChoice(options.method ?? 'auto', 'method', ['auto', 'collocation']);
  const settings = readSettings(options, model, MAX_PANELS);
  checkKernel(model);
  if (settings.steps === undefined) return solveToTolerance(model, settings, adaptiveMethod(model, settings));
  return solveWith(model, settings, {
    first: 1,
    names: ['steps'],
    run: (steps, report) => runPanels(model, settings, steps, report),
  });
}

function solveByAnyMethod(model: Model, options: VolterraOptions): AnySolution {
  const chosen = checkChoice(options.method ?? 'auto', 'method', METHODS);
  const automatic = chosen === 'auto' && !firstGiven(options, SCHEME_OPTIONS);
  if (chosen === 'collocation' || (automatic && options.steps === undefined)) {
    refuseOptions(options, SCHEME_OPTIONS, 'collocation');
    return solveByCollocation(model, options);
  }
  const scheme = readScheme(chosen === 'auto' ? 'composite' : chosen, options);
  refuseOptions(options, ['maxStepSize'], scheme.method);
  const settings = readSettings(options, model, scheme.method === 'global' ? MAX_GLOBAL_STEPS : MAX_STEPS);
  checkKernel(model);
  const run = (steps: number, report: Progress): Run =>
    runUniform(model, scheme, settings, steps, report, automatic || settings.steps === undefined);
  if (automatic) return solveSwitching(model, settings, scheme.blockSize, run);
  checkLimit(scheme.blockSize, 'steps', settings.maxSteps, 'maxSteps');
  return solveWith(model, settings, {
    first: Math.max(FIRST_STEPS, 2 * scheme.blockSize),
    next: (steps) => 2 * steps + 1,
    names: ['steps', 'maxSteps'],
    data: [forcingOf(model)],
    gain: rationalGain(scheme.d),
    hint: "If the solution is not smooth, or the equation is stiff, use method: 'auto'.",
    run,
  });
}

/** A fixed number of steps: of the composite method while that is stable, and else of collocation. */
function solveSwitching(
  model: Model,
  settings: Settings,
  fewest: number,
  composite: (steps: number, report: Progress) => Run,
): AnySolution {
  const attempt = (steps: number, report: Progress): Run => {
    const run = steps >= fewest ? composite(steps, report) : undefined;
    if (run?.failure?.code === 'LIMIT_EXCEEDED') return run;
    const trusted = run && !run.failure && !run.instability && !looksUnstable(run);
    return trusted ? run : runPanels(model, settings, steps, report);
  };
  const quiet: Progress = () => {};
  const finer = ({ method, steps }: Run): Run =>
    method === 'collocation' ? runPanels(model, settings, 2 * steps, quiet) : attempt(2 * steps, quiet);
  return solveOnce(model, settings, (report) => attempt(settings.steps!, report), finer);
}
