import { BrqError, type BrqWarning } from '@brq/core';
import { checkOptions, largeErrorWarning, withPartial, withArityWarnings } from '@brq/core/internal';
import { collocateWhole, EARLY_SHARE, type FirstKindRun, marchFirstKind } from '../first-kind/march.js';
import { forcingOf } from '../problem/data.js';
import { type FirstKind, readFirstKind } from '../problem/first-kind.js';
import { singularKernel } from '../problem/kernel.js';
import { MAX_PANELS, readSettings, type Settings, type SolverOptions } from '../problem/options.js';
import type { FirstKindProblem, FirstKindSystem } from '../problem/types.js';
import { type Doubts, type Method, solveToTolerance } from '../solve/driver.js';
import { type Run, valuesAt } from '../solve/run.js';
import { type AnySolution, unconfirmed, type VolterraSolution } from '../solve/solution.js';

/** The options of {@link solveFirstKind}. */
export interface FirstKindOptions extends SolverOptions {
  /** The limit on the panels of one run. By default 50,000. */
  readonly maxSteps?: number;
  /** The longest panel. Set it below the width of any brief pulse in the kernel. */
  readonly maxStepSize?: number;
}

const MAX_ROUNDS = 4;
/** Each round asks this share of the error of the one before, on panels that are shorter by this, with other points. */
const TIGHTENING = 0.2;
const SHORTENING = 0.75;
const ORDERS = [12, 14];
/** Above this the end of a series says little of its error. */
const LOOSEST_TOL = 1e-2;
/** One panel could pass its test by a symmetry of the equation. */
const FEWEST_PANELS = 2;
/** A solve need only reach this multiple of the error that its data cause. Panels cannot join better than the pieces of a rough curve do. */
const DATA_SHARE = { smooth: 0.3, rough: 5 };
/** A formula whose terms cancel, such as 1 − cos t, errs by a few roundings of its largest value everywhere. */
const CANCELLED_ROUNDINGS = 4;
/** The points of one polynomial over the whole interval. Rounding grows at least like their fourth power. */
const WHOLE = { first: 6, limit: 160, growth: 1.4 };
/** A solution that has grown this much from the first of those runs to the last is tending to an impulse. */
const IMPULSE_GROWTH = 50;
/** Stands in for a relative error of the data that has no bound. */
const MOST_DATA_ERROR = 1e3;
/** A curve whose error is below this share of the solution's first rise has shown that the forcing starts smoothly. */
const START_DOUBT = 1e-4;
/** Data that leave a larger relative error than this earn a warning. */
const LARGE_ERROR = 0.1;

function marchingMethod(model: FirstKind, settings: Settings, dataTol: number): Method {
  const forcing = forcingOf(model);
  let forcingNoise = 0;
  return {
    first: 1,
    limit: MAX_ROUNDS,
    next: (round) => round + 1,
    names: ['rounds of refinement'],
    hint: 'The equation magnifies noise; for measured data, pass smooth(t, values) as the forcing.',
    run(round, report) {
      const share = TIGHTENING ** round;
      return marchFirstKind(
        model,
        forcing,
        settings,
        {
          order: ORDERS[round % ORDERS.length],
          tol: Math.min(settings.tol, LOOSEST_TOL) * share,
          absoluteTol: dataTol * (model.isRough ? TIGHTENING * SHORTENING ** round : share),
          longest: Math.min(model.span / FEWEST_PANELS, settings.maxStepSize) * SHORTENING ** (round - 1),
          forcingNoise,
        },
        report,
      );
    },
    // Near its zero at the start, the forcing may be less accurate than its size suggests.
    mayRecover: ({ code }) =>
      code === 'NO_SOLUTION' &&
      forcingNoise === 0 &&
      (forcingNoise = CANCELLED_ROUNDINGS * Number.EPSILON) > 0,
  };
}

function wholeMethod(model: FirstKind, { maxEntries }: Settings): Method {
  const next = (order: number): number => 2 * Math.ceil((WHOLE.growth * order) / 2);
  let firstSize: number | undefined;
  return {
    first: WHOLE.first,
    limit: WHOLE.limit,
    next,
    names: ['points'],
    hint: 'The kernel is zero at s = t, so the solution must be smooth; else differentiate the equation until the kernel is not.',
    run(order) {
      const run = collocateWhole(model, order, maxEntries);
      if (!run)
        throw new BrqError(
          'SINGULAR_KERNEL',
          'the kernel is zero beside s = t, so the forcing does not determine y; shift the forcing by that delay',
        );
      firstSize ??= run.magnitude;
      if (next(order) > WHOLE.limit && run.magnitude > IMPULSE_GROWTH * firstSize) {
        const found =
          'the kernel is zero at s = t, and no bounded solution fits a forcing that starts so steeply or is so rough';
        throw withPartial(
          new BrqError('NO_SOLUTION', `${found}; check its slope at the start, or smooth it`),
          unconfirmed(model, run),
        );
      }
      return run;
    },
  };
}

/** With Abel's kernel a smooth curve gives y(a) = 0, whatever its samples came from. So y may be off by its rise over the first cell. */
function startRise({ alpha, knots, span, time }: FirstKind, run: Run): number {
  const first = knots.find((u) => u > 0);
  if (alpha === 0 || first === undefined) return 0;
  const series = valuesAt(run, Float64Array.of(time(0), time(Math.min(first, span))));
  return Math.max(...series.map(([start, next]) => Math.abs(next - start)));
}

function doubtsOf(model: FirstKind, run: Run): Doubts {
  const inside = model.dataError(run.magnitude);
  const rise = startRise(model, run);
  const error = inside > START_DOUBT * rise ? Math.max(inside, rise) : inside;
  const warnings: BrqWarning[] = [...model.warnings];
  if (error > LARGE_ERROR * run.magnitude) {
    const cure =
      'the equation magnifies the error of the forcing, so smooth it more, or sample it more densely';
    warnings.push({ ...largeErrorWarning(error, run.magnitude, cure), code: 'NOISE_AMPLIFIED' });
  }
  if ((run as FirstKindRun).isUnbounded) {
    const found = `the solution is unbounded at t = ${model.start}, since the forcing does not rise gently enough from 0`;
    const message = `${found}; errorEstimate holds from t = ${model.time(EARLY_SHARE * model.span)} on`;
    warnings.push({ code: 'INCOMPATIBLE_DATA', message });
  }
  return { error, warnings };
}

/**
 * Solves forcing(t) = ∫ₐᵗ (t − s)^(−alpha) kernel(t, s) y(s) ds for y: it undoes a convolution, or inverts Abel's
 * transform.
 *
 * @remarks
 * The solution is about a derivative of order 1 − alpha of the forcing, so noise δ on a scale h becomes
 * δ / h^(1 − alpha). If the forcing is a curve, `errorEstimate` includes what its error does, and `tol` is raised to that.
 * With `alpha` above 0, a forcing that does not start from 0 gives a pole and a warning, and samples leave y uncertain
 * over their first cell. A kernel that is zero all along s = t needs a smooth solution, since one polynomial then covers
 * the interval.
 *
 * @throws {@link BrqError} `NO_SOLUTION` if the forcing jumps, or for `alpha` = 0 does not start from 0.
 * @example
 * solveFirstKind({ forcing: (t) => t, kernel: (t, s) => Math.exp(s - t), interval: [0, 2] })(1); // 2, as y = 1 + t
 */
export function solveFirstKind(problem: FirstKindProblem, options?: FirstKindOptions): VolterraSolution;
/**
 * Solves the system forcing(t) = ∫ₐᵗ (t − s)^(−alpha) kernel(t, s) y(s) ds, whose kernel is a matrix. If that is
 * singular all along s = t, the solution must be smooth.
 *
 * @throws {@link BrqError} `NO_SOLUTION` if the forcing jumps, or for `alpha` = 0 does not start from 0.
 * @example
 * solveFirstKind({ forcing: (t: number) => [3 * t, t], kernel: [[1, 1], [1, -1]], interval: [0, 1] })(0.5); // [2, 1]
 */
export function solveFirstKind(
  problem: FirstKindSystem,
  options?: FirstKindOptions,
): VolterraSolution<Float64Array>;
export function solveFirstKind(problem: object, options: FirstKindOptions = {}): AnySolution {
  return withArityWarnings(() => readAndSolve(problem, options));
}

function readAndSolve(problem: object, options: FirstKindOptions): AnySolution {
  const names = [
    'tol',
    'maxSteps',
    'maxStepSize',
    'maxEvaluations',
    'maxEntries',
    'extrapolate',
    'onProgress',
  ];
  checkOptions(options, names, 'solveFirstKind');
  const model = readFirstKind(problem);
  const asked = readSettings(options, model, MAX_PANELS);
  const singular = singularKernel(model);
  if (singular) throw new BrqError(singular.code, singular.message.replaceAll('solveAbel', 'solveFirstKind'));
  const dataTol =
    DATA_SHARE[model.isRough ? 'rough' : 'smooth'] *
      Math.min(model.dataError(model.leastSize), MOST_DATA_ERROR * model.leastSize) || 0;
  const method = model.isDegenerate ? wholeMethod(model, asked) : marchingMethod(model, asked, dataTol);
  return solveToTolerance(model, asked, {
    ...method,
    absoluteTol: dataTol,
    doubts: (run) => doubtsOf(model, run),
  });
}
