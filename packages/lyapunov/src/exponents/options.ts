import { BrqError, type BrqWarning } from '@brq/core';
import {
  checkChoice,
  checkInteger,
  checkLimit,
  checkOptions,
  checkPositive,
  checkProgress,
  checkWorkLimit,
  firstGiven,
  MAX_ENTRIES,
  readTol,
  refuseOptions,
} from '@brq/core/internal';
import { reducedSize } from '../reduction/reduction.js';
import { firstNodes, MAX_NODES, readCount } from '../reduction/sizes.js';
import type { Model } from '../systems/model.js';
import { MAX_EVALUATIONS, STEPS_PER_SPAN } from '../trajectory/trapezoidal.js';
import { BINS } from './averages.js';
import type { FrameSettings } from './frame.js';
import type { RunSettings } from './run.js';
import { ordinaryTime, USUAL_TIME } from './time-scale.js';

/** The options of `lyapunovExponents`. */
export interface LyapunovOptions {
  /** How many exponents. By default 3, or for ordinary equations all, up to 10. */
  readonly count?: number;
  /**
   * The time to average over, after the transient. By default 400 times the longest delay or age. For
   * ordinary equations it is 1000, or another power of ten if they are very fast or slow, and at most
   * 200,000 times `maxStepSize`. For a map it counts iterations: at least 20, and by default 100,000.
   */
  readonly time?: number;
  /** The time to discard first, by default a fifth of `time`. */
  readonly transient?: number;
  /** The nodes in the past, besides the present. By default they grow until two reductions agree. */
  readonly nodes?: number;
  /**
   * `'pseudospectral'` reduces the system to an ordinary one, and linearises that. `'trapezoidal'`, for a
   * renewal system only, solves it by the trapezoidal rule, linearises it along that solution, and reduces the
   * linear equation. `'auto'` is the first, unless `stepSize` is given.
   */
  readonly method?: 'auto' | 'pseudospectral' | 'trapezoidal';
  /**
   * Runs once with this step of the trapezoidal rule. By default it starts at a 120th of the greatest age,
   * and shrinks as the nodes grow.
   */
  readonly stepSize?: number;
  /** Picks the first tangent directions. By default 0. */
  readonly seed?: number;
  /**
   * How closely two runs must agree, by default 1e-2: relative to the exponent, the first exponent or 1 / the longest
   * delay, whichever is largest. It sets the nodes and the steps. The finer run is returned, and is usually far better.
   */
  readonly tol?: number;
  /** The most nodes to refine to, by default 100. */
  readonly maxNodes?: number;
  /** The longest step. Set it below the width of any brief pulse in t. */
  readonly maxStepSize?: number;
  /** The limit for each run, by default 5e6. */
  readonly maxSteps?: number;
  /** The limit on the numbers in the work arrays, by default 5e7. */
  readonly maxEntries?: number;
  /** The limit on the trapezoidal rule's calls of the kernel in each run, by default 1e9. */
  readonly maxEvaluations?: number;
  /** Hears the fraction done. */
  readonly onProgress?: (fraction: number) => void;
}

/** The default time of ordinary equations is at most this many steps of `maxStepSize`. */
const CAPPED_STEPS = 2e5;
/** The iterations of a map: the default gives chaos two digits, and fewer than the least give no batches to compare. */
const [USUAL_ITERATIONS, FEWEST_ITERATIONS] = [1e5, 20];

export const PLAIN_OPTIONS = [
  'count',
  'time',
  'transient',
  'nodes',
  'method',
  'stepSize',
  'seed',
  'tol',
  'maxNodes',
  'maxStepSize',
  'maxSteps',
  'maxEntries',
  'maxEvaluations',
];

export interface Settings extends RunSettings {
  readonly tol: number;
  readonly maxNodes: number;
  readonly warnings: readonly BrqWarning[];
}

export function checkWorkSpace(model: Model, { nodes, count, maxEntries }: FrameSettings): void {
  // The stepper and the factorisation keep some 30 copies of the state and its columns.
  const entries = 30 * reducedSize(model, nodes) * (count + 1) + 3 * model.integrals.length * nodes ** 2;
  checkLimit(entries, 'entries of work space', maxEntries, 'maxEntries');
}

/** The first step of the trapezoidal rule, if that is the method. */
function readStepSize({ span }: Model, options: LyapunovOptions): number | undefined {
  const method = checkChoice(options.method ?? 'auto', 'method', ['auto', 'pseudospectral', 'trapezoidal']);
  if (method === 'pseudospectral') refuseOptions(options, ['stepSize'], method);
  if (options.stepSize !== undefined) return checkPositive(options.stepSize, 'stepSize');
  return method === 'trapezoidal' ? span / STEPS_PER_SPAN : undefined;
}

export function readSettings(model: Model, options: LyapunovOptions): Settings {
  checkOptions(options, [...PLAIN_OPTIONS, 'onProgress'], 'lyapunovExponents');
  const {
    seed = 0,
    maxSteps = 5e6,
    maxEntries = MAX_ENTRIES,
    maxEvaluations = MAX_EVALUATIONS,
    maxNodes = MAX_NODES,
    tol: asked = 1e-2,
  } = options;
  checkProgress(options.onProgress);
  checkLimit(BINS, 'steps', maxSteps, 'maxSteps');
  const { tol, warnings } = readTol(asked, 1e-7);
  const count = readCount(model, options, 3);
  const frame = {
    count,
    nodes: firstNodes(model, options, count),
    seed: checkInteger(seed, 'seed', Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER, 'INVALID_OPTION'),
    // Most of a reduction's step error lies in fast modes that die out, so it can bear more.
    stepTol: (model.span > 0 ? 0.03 : 1e-4) * Math.min(tol, 0.03),
    maxStepSize:
      options.maxStepSize === undefined ? Infinity : checkPositive(options.maxStepSize, 'maxStepSize'),
    shift: 2e-6,
    unit: model.span || 1,
    maxEntries,
  };
  checkWorkSpace(model, frame);
  const stray = model.isMap && firstGiven(options, ['nodes', 'method', 'stepSize', 'maxStepSize']);
  if (stray) throw new BrqError('INVALID_OPTION', `a map has no use for ${stray}; leave it out`);
  const time = model.isMap
    ? checkInteger(options.time ?? USUAL_ITERATIONS, 'time', FEWEST_ITERATIONS, Infinity, 'INVALID_OPTION')
    : checkPositive(
        options.time ??
          (400 * model.span || Math.min(ordinaryTime(model, frame), CAPPED_STEPS * frame.maxStepSize)),
        'time',
      );
  const { transient = model.isMap ? Math.round(time / 5) : time / 5 } = options;
  if (model.isMap) checkInteger(transient, 'transient', 0, Infinity, 'INVALID_OPTION');
  if (transient !== 0) checkPositive(transient, 'transient');
  if (time < 1e-10 * (Math.abs(model.start) + transient)) {
    const message = `time = ${time} is lost in rounding at t = ${model.start + transient}; lengthen it, or start nearer 0`;
    throw new BrqError('INVALID_OPTION', message);
  }
  checkLimit(
    Math.ceil((time + transient) / (model.isMap ? 1 : frame.maxStepSize)),
    'steps',
    maxSteps,
    'maxSteps',
  );
  const unit = model.isMap ? 1 : model.span || time / USUAL_TIME;
  checkWorkLimit(maxEvaluations, 'maxEvaluations');
  const stepSize = readStepSize(model, options);
  return { ...frame, unit, time, transient, stepSize, tol, maxSteps, maxEvaluations, maxNodes, warnings };
}
