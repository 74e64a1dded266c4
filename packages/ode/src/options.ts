import { BrqError, type BrqWarning } from '@brq/core';
import {
  checkChoice,
  checkOptions,
  firstGiven,
  type Marching,
  readMarching,
  readTol,
} from '@brq/core/internal';
import {
  CORRECTION_OPTIONS,
  type CorrectionMethod,
  type CorrectionOptions,
} from './correction/slice-rule.js';
import { readNonNegative } from './marching/non-negative.js';
import { readSaveAt } from './marching/saved.js';
import { type Model, readInitial } from './problem/model.js';
import type { OdeProblem, ScalarOdeProblem } from './problem/problem.js';
import { MAX_STEPS, MIN_TOL, type StepperMethod } from './stepping/methods.js';

/**
 * The name of a method. `'rk4'` and `'rdc-…'` double their equal steps until the whole run meets `tol`, and take
 * no events.
 */
export type OdeMethod = StepperMethod | CorrectionMethod;

/** The options of {@link solveOde}. */
export interface OdeOptions<
  Problem extends OdeProblem | ScalarOdeProblem = OdeProblem,
> extends CorrectionOptions {
  /**
   * The error allowed in a step, relative to each component's current size: by default 1e-8, and at least 1e-14.
   * For `'rk4'` and `'rdc-…'` it bounds the whole run, relative to the largest magnitude, and is at least 1e-13.
   */
  readonly tol?: number;
  /** The absolute error allowed besides, for all components or for each. By default 1e-4 · `tol` of a component's peak so far. */
  readonly absoluteTol?: number | ArrayLike<number>;
  /** By default `'auto'`, which moves between `'dormand-prince-8'` and `'radau'` as stiffness comes and goes. */
  readonly method?: OdeMethod;
  /** Runs once with this many steps, in place of meeting `tol`. `'auto'` is then explicit, unless `mass` is singular. */
  readonly steps?: number;
  /** As in the problem, which it overrides. */
  readonly jacobian?: Problem['jacobian'];
  /** Keeps only these times, as the solution's `t` and `y`, and nothing between them. */
  readonly saveAt?: ArrayLike<number>;
  /** Keeps all components, or those with the listed indices, from falling below zero. `rhs` never sees them negative. */
  readonly nonNegative?: boolean | ArrayLike<number>;
  /** The longest step, by default a tenth of the interval. Set it below the width of any brief pulse in `rhs`. */
  readonly maxStepSize?: number;
  /** By default 1,000,000. */
  readonly maxSteps?: number;
  /** The limit on the numbers in the stored solution and in a Jacobian's matrices, by default 5e7. */
  readonly maxEntries?: number;
  /** Lets the solution be evaluated outside the interval. */
  readonly extrapolate?: boolean;
  /** Hears the fraction done, about every hundredth of a run. */
  readonly onProgress?: (fraction: number) => void;
}

export interface Settings extends CorrectionOptions, Marching {
  readonly method: OdeMethod;
  readonly tol: number;
  readonly absoluteTol?: Float64Array;
  readonly saveAt?: Float64Array;
  readonly nonNegative?: readonly number[];
  readonly warnings: readonly BrqWarning[];
}

type AnyOptions = OdeOptions<OdeProblem | ScalarOdeProblem>;

/** A tolerance on the whole run must leave room for the rounding of all its steps. */
const MIN_GLOBAL_TOL = 1e-13;

const METHODS: readonly OdeMethod[] = [
  'auto',
  'dormand-prince',
  'dormand-prince-8',
  'radau',
  'rk4',
  'rdc-explicit',
  'rdc-implicit',
  'rdc-imex',
];

export const isCorrection = (method: OdeMethod): method is CorrectionMethod => method.startsWith('rdc-');

/** An optional absolute tolerance, as one entry for each component. */
export function readAbsoluteTol(value: unknown, size: number): Float64Array | undefined {
  if (value === undefined) return undefined;
  const { initial: values, scalar } = readInitial(value, 'absoluteTol');
  if (values.some((entry) => entry < 0))
    throw new BrqError('INVALID_OPTION', 'absoluteTol must not be negative');
  if (scalar) return new Float64Array(size).fill(values[0]);
  if (values.length === size) return values;
  throw new BrqError(
    'LENGTH_MISMATCH',
    `absoluteTol has ${values.length} entries; give one number, or ${size} like initial`,
  );
}

export function checkOptionNames(options: AnyOptions): void {
  const known = [
    'tol',
    'absoluteTol',
    'method',
    'steps',
    'jacobian',
    'saveAt',
    'nonNegative',
    'maxStepSize',
    'maxSteps',
    'maxEntries',
  ];
  checkOptions(options, [...known, 'extrapolate', 'onProgress', ...CORRECTION_OPTIONS], 'solveOde');
}

export function readSettings(options: AnyOptions, model: Model): Settings {
  const [size, span] = [model.initial.length, Math.abs(model.end - model.start)];
  const { blockSize, d, sweeps, grid } = options;
  const method = checkChoice(options.method ?? 'auto', 'method', METHODS);
  const stray = firstGiven(options, CORRECTION_OPTIONS);
  if (stray && !isCorrection(method)) {
    throw new BrqError(
      'INVALID_OPTION',
      `${stray} belongs to deferred correction; add method: 'rdc-explicit', or leave it out`,
    );
  }
  const marching = readMarching(options, { size, span }, { maxSteps: MAX_STEPS, maxStepSize: span / 10 });
  const { tol, warnings } = readTol(
    options.tol,
    isCorrection(method) || method === 'rk4' ? MIN_GLOBAL_TOL : MIN_TOL,
  );
  const absoluteTol = readAbsoluteTol(options.absoluteTol, size);
  const saveAt = readSaveAt(options.saveAt, model, marching.maxEntries);
  const nonNegative = readNonNegative(options.nonNegative, model.initial);
  const settings = Object.assign(marching, {
    tol,
    warnings,
    absoluteTol,
    saveAt,
    nonNegative,
    method,
    blockSize,
    d,
    sweeps,
    grid,
  });
  checkMethod(model, settings);
  return settings;
}

export const hasEqualSteps = ({ steps, method }: Settings): boolean =>
  steps !== undefined || method === 'rk4' || isCorrection(method);

/** Whether a method can take mass · y' as it stands. */
export const takesMass = (method: OdeMethod = 'auto'): boolean => method === 'auto' || method === 'radau';

function checkMethod({ mass, events, breakpoints }: Model, settings: Settings): void {
  if (mass && !takesMass(settings.method)) {
    const found = `mass is singular, so method "${settings.method}" cannot solve for y'`;
    throw new BrqError('SINGULAR_MATRIX', `${found}; leave out method`);
  }
  const need = events.length
    ? 'events'
    : breakpoints.length
      ? 'breakpoints'
      : settings.nonNegative && 'nonNegative';
  if (need && hasEqualSteps(settings))
    throw new BrqError('INVALID_OPTION', `equal steps cannot follow ${need}; leave out steps and method`);
}
