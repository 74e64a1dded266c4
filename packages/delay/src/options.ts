import type { BrqWarning } from '@brq/core';
import {
  checkChoice,
  checkOptions,
  checkWorkLimit,
  firstGiven,
  hasFixedSize,
  type Marching,
  readMarching,
  readTol,
  refuseOptions,
} from '@brq/core/internal';
import { MAX_STEPS, MIN_TOL, readAbsoluteTol, readNonNegative, readSaveAt } from '@brq/ode/internal';
import type { Model } from './model.js';

/** The values of `method`. */
const METHODS = [
  'auto',
  'dormand-prince',
  'dormand-prince-8',
  'radau',
  'rational',
  'rational-smooth',
] as const;
/**
 * The name of a method. The first four adapt their steps, as in `solveOde`, and make one adaptive Gauss
 * quadrature of any window for each call of `rhs`. The rational ones use backward rational differences and
 * composite rational quadrature. They suit stiff problems with d ≤ 4, refuse a pair (`blockSize`, d) that is not
 * zero-stable, and may call `rhs` up to `blockSize` steps past the end.
 */
export type DelayMethod = (typeof METHODS)[number];

/** The options of {@link solveDelay}. */
export interface DelayOptions {
  /**
   * The error allowed in a step, relative to each component's current size, by default 1e-8. For the rational
   * methods it bounds the whole run.
   */
  readonly tol?: number;
  /** The absolute error allowed besides, for all components or for each. By default it scales with the solution. */
  readonly absoluteTol?: number | ArrayLike<number>;
  /**
   * By default adaptive steps that move between `'dormand-prince-8'` and `'radau'` as stiffness comes and
   * goes. The rational methods take equal steps, and one constant delay, which the window must equal.
   * `'rational'` restarts at each of its multiples; `'rational-smooth'` does not, and so needs a history
   * that joins the solution smoothly, without which its order is 1.
   */
  readonly method?: DelayMethod;
  /** Runs once with about this many steps, in place of meeting `tol`: by `'rational'` if that applies. */
  readonly steps?: number;
  /** The same, as the exact number of steps of a rational method in one delay. */
  readonly stepsPerDelay?: number;
  /** The cells in a difference and in a block of quadrature, for the rational methods. By default 7. */
  readonly blockSize?: number;
  /** Their blending degree, by default 4. The order is d, or d + 1 if `blockSize` − d is odd. */
  readonly d?: number;
  /** Keeps only these times, as the solution's `t` and `y`, and nothing between them. */
  readonly saveAt?: ArrayLike<number>;
  /** Keeps all components, or those with the listed indices, from falling below zero. */
  readonly nonNegative?: boolean | ArrayLike<number>;
  /** The longest step, by default a tenth of the interval. Set it below the width of any brief pulse. */
  readonly maxStepSize?: number;
  /** By default 1,000,000. */
  readonly maxSteps?: number;
  /** The limit on the calls of the memory kernel, by default 2e8. */
  readonly maxEvaluations?: number;
  /** The limit on the numbers in the stored solution and in a matrix, by default 5e7. */
  readonly maxEntries?: number;
  /** Lets the solution be evaluated outside the interval. */
  readonly extrapolate?: boolean;
  /** Hears the fraction done, about every hundredth. */
  readonly onProgress?: (fraction: number) => void;
}

export interface Settings extends Marching {
  readonly method: DelayMethod;
  readonly tol: number;
  readonly absoluteTol?: Float64Array;
  readonly saveAt?: Float64Array;
  readonly nonNegative?: readonly number[];
  readonly maxEvaluations: number;
  readonly warnings: readonly BrqWarning[];
}

const RATIONAL_OPTIONS = ['stepsPerDelay', 'blockSize', 'd'] as const;
const ADAPTIVE_OPTIONS = ['absoluteTol', 'maxStepSize', 'nonNegative'] as const;
/** Some tens of seconds of work. */
const MAX_EVALUATIONS = 2e8;
/** A solution at rest would otherwise cross the interval in one step, past whatever wakes it. */
const FEWEST_STEPS = 10;
/** The rounding of a quadrature or of a rational difference, which add hundreds of terms. */
const MIN_SUM_TOL = 1e-13;

export function readSettings(options: DelayOptions, model: Model, suitsRational: boolean): Settings {
  const limits = ['maxSteps', 'maxEvaluations', 'maxEntries'];
  const known = [
    'tol',
    'method',
    'steps',
    'saveAt',
    ...ADAPTIVE_OPTIONS,
    ...RATIONAL_OPTIONS,
    ...limits,
    'extrapolate',
    'onProgress',
  ];
  checkOptions(options, known, 'solveDelay');
  const { steps, maxEvaluations = MAX_EVALUATIONS } = options;
  const requested = checkChoice(options.method ?? 'auto', 'method', METHODS);
  const impliesRational =
    firstGiven(options, RATIONAL_OPTIONS) !== undefined ||
    (steps !== undefined && suitsRational && !options.nonNegative);
  const method = requested === 'auto' && impliesRational ? 'rational' : requested;
  const isRational = method.startsWith('rational');
  refuseOptions(options, isRational ? ADAPTIVE_OPTIONS : RATIONAL_OPTIONS, method);
  hasFixedSize(options, ['stepsPerDelay'], ['steps', 'tol']);
  const [size, span] = [model.initial.length, model.end - model.start];
  const marching = readMarching(
    options,
    { size, span },
    { maxSteps: MAX_STEPS, maxStepSize: span / FEWEST_STEPS },
  );
  return {
    method,
    ...marching,
    saveAt: readSaveAt(options.saveAt, model, marching.maxEntries),
    nonNegative: readNonNegative(options.nonNegative, model.initial),
    ...readTol(options.tol, isRational || model.memory ? MIN_SUM_TOL : MIN_TOL),
    absoluteTol: readAbsoluteTol(options.absoluteTol, size),
    maxEvaluations: checkWorkLimit(maxEvaluations, 'maxEvaluations'),
  };
}
