import { BrqError, type BrqWarning } from '@brq/core';
import {
  checkChoice,
  checkInteger,
  checkLimit,
  MAX_ENTRIES,
  type Progress,
  refuseOptions,
  withArityWarnings,
} from '@brq/core/internal';
import { cellsThroughPointMass, EARLY_SHARE, gradedPopulation } from '../fractional/birth-death/graded.js';
import { explicitLimit, fewestCells } from '../fractional/birth-death/operator.js';
import { type BirthDeathProblem, type Model, readBirthDeath } from '../fractional/birth-death/problem.js';
import { type BirthDeathSolution, withMoments } from '../fractional/birth-death/solution.js';
import { DEGREE, firstBreaks, spectralPopulation } from '../fractional/birth-death/spectral.js';
import { type Population, stepBirthDeath } from '../fractional/birth-death/stepping.js';
import {
  compareByScaling,
  DEFAULT_TOL,
  estimateLazily,
  LEAST_TOL,
  meetTolerance,
  trySpectral,
} from '../fractional/confirm.js';
import { checkStorage, type FractionalOptions, readSized } from '../fractional/options.js';
import { toleranceFloor } from '../space/range.js';

/** The methods of {@link solveBirthDeath}. */
const METHODS = [
  'auto',
  'spectral',
  'graded',
  'central',
  'compact',
  'central-explicit',
  'compact-explicit',
] as const;

/** Where refinement ends even if `maxEntries` is lifted. */
const MOST_CELLS = 2 ** 20;
/** The first run has a multiple of these cells, and at least these steps. */
const FIRST_CELLS = 64;
const FIRST_STEPS = 32;
/** The share taken of the explicit stability limit, at which the shortest wave does not decay at all. */
const STABILITY_MARGIN = 0.9;
/** Smooth initial values have converged by this many times the first cells. What is left then is a layer. */
const LAYER_REFINEMENT = 16;
/** A run is held with its history sums and the run before it: about this many times its own numbers. */
const STORAGE_FACTOR = 4;
/** A run is compared with coarser ones if a quarter of it keeps these cells, and two steps. */
const LEAST_COMPARED_CELLS = 10;

/** The options of {@link solveBirthDeath}. */
export interface BirthDeathOptions extends FractionalOptions {
  /**
   * `'spectral'` and `'graded'`, which has central differences, march on time panels that shrink towards the start.
   * With `tol` the default is the first, or the second if that fails. With a fixed size it is `'central'`, implicit
   * on equal steps. Central differences are of order 2, and compact ones of order 4. Equal steps are Grünwald–Letnikov's,
   * of order 1. An explicit step τ must keep τ^order ≤ 2^order h² / (c × `diffusion` × X), with c = 4 for central and 6
   * for compact differences; a longer one is refused.
   */
  readonly method?: (typeof METHODS)[number];
  /** Runs once with this many cells. If only `steps` is given, 100. */
  readonly cells?: number;
  /** Runs once with this many steps. If only `cells` is given, 100, or as many as an explicit method needs. */
  readonly steps?: number;
}

/** The most cells of the spectral method, at which a run takes some seconds; and the most without a `tol`. */
const MOST_SPECTRAL_CELLS = { asked: 4096, usual: 1024 };
/** On this many times its first cells a smooth solution has converged. */
const SPECTRAL_LAYER_REFINEMENT = 4;

function solveSpectrally(model: Model, options: BirthDeathOptions): BirthDeathSolution {
  const { tol, maxEntries = MAX_ENTRIES, onProgress } = options;
  const breaks = firstBreaks(model, MOST_SPECTRAL_CELLS.asked / (2 * DEGREE));
  const first = DEGREE * (breaks.length - 1);
  const run = spectralPopulation(model, breaks, maxEntries);
  const isMass = typeof model.initial !== 'function';
  const floor = toleranceFloor(LEAST_TOL, model.domain, [model.start, model.end]);
  const estimated = meetTolerance({
    span: model,
    tol: tol ?? Math.max(DEFAULT_TOL.aim, floor),
    settleFor: tol ?? DEFAULT_TOL.least,
    floor,
    first,
    limit: Math.max(2 * first, MOST_SPECTRAL_CELLS[tol === undefined ? 'usual' : 'asked']),
    names: ['cells'],
    run: (cells, tol, report) => run(cells / first, tol, report),
    allowLayerFrom: isMass ? 0 : SPECTRAL_LAYER_REFINEMENT * first,
    earlyShare: EARLY_SHARE,
    singularStart: isMass,
    onProgress,
    partial: (estimated) => withMoments(estimated, model),
  });
  return withMoments(estimated, model);
}

/**
 * Solves the time-fractional birth–death (Feller) diffusion, by default to a relative error of 1e-7 if the
 * solution is smooth, or at most 1e-2 otherwise.
 *
 * @throws {@link BrqError} `INVALID_ORDER`; `UNSTABLE_METHOD` for an explicit step past its limit;
 * `TOLERANCE_NOT_MET` with `partial`.
 * @example
 * const u = solveBirthDeath({ order: 0.7, diffusion: 1, growth: 0.5, domain: [0, 40], interval: [0, 1], initial: { at: 1 } });
 * u.extinction(1);
 */
export function solveBirthDeath(
  problem: BirthDeathProblem,
  options: BirthDeathOptions = {},
): BirthDeathSolution {
  return withArityWarnings(() => readAndSolve(problem, options));
}

function readAndSolve(problem: BirthDeathProblem, options: BirthDeathOptions): BirthDeathSolution {
  const sized = readSized(options, ['cells', 'steps'], [], 'solveBirthDeath');
  const model = readBirthDeath(problem);
  const requested = checkChoice(options.method ?? 'auto', 'method', METHODS);
  const method = requested === 'auto' ? (sized ? 'central' : 'graded') : requested;
  if (method === 'graded') refuseOptions(options, ['steps'], method);
  if (method === 'spectral') {
    refuseOptions(options, ['cells', 'steps'], method);
    return solveSpectrally(model, options);
  }
  const spectral =
    requested === 'auto' && !sized && trySpectral(options.tol, () => solveSpectrally(model, options));
  if (spectral) return spectral;
  const graded = gradedPopulation(model, options.maxEntries ?? MAX_ENTRIES);
  const [compact, explicit] = [method.startsWith('compact'), method.endsWith('explicit')];
  const fewest = fewestCells(model);
  const stableSteps = (cells: number): number =>
    explicit ? Math.ceil(model.duration / (STABILITY_MARGIN * explicitLimit(model, cells, compact))) : 1;
  const run = (
    cells: number,
    steps: number,
    report?: Progress,
    tol: number = 1 / cells ** 2,
  ): Population | BrqError => {
    if (method === 'graded') return graded(cells, tol, report);
    checkStorage((cells + 1) * (steps + 1), options);
    return stepBirthDeath(model, { method, compact, explicit, cells, steps }, report);
  };

  if (!sized) {
    const { tol = DEFAULT_TOL.least, maxEntries = MAX_ENTRIES } = options;
    if (fewest > FIRST_CELLS)
      checkLimit(
        4 * FIRST_STEPS * fewest,
        'stored numbers, since growth outweighs diffusion so far across this domain',
        maxEntries,
        'maxEntries',
      );
    const least = FIRST_CELLS * Math.max(1, Math.ceil(fewest / FIRST_CELLS));
    const first = method === 'graded' ? cellsThroughPointMass(model, least) : least;
    const stepsFor = (cells: number): number => Math.max((FIRST_STEPS * cells) / first, stableSteps(cells));
    checkStorage(2 * first * stepsFor(2 * first), options);
    let limit = first;
    while (limit < MOST_CELLS && (2 * limit + 1) * (stepsFor(2 * limit) + 1) <= maxEntries / STORAGE_FACTOR)
      limit *= 2;
    return withMoments(
      meetTolerance({
        span: model,
        tol,
        floor: LEAST_TOL,
        first,
        limit: Math.max(limit, 2 * first),
        names: ['cells', 'maxEntries'],
        run: (cells, tol, report) => run(cells, stepsFor(cells), report, tol),
        allowLayerFrom: typeof model.initial === 'function' ? Math.min(limit, LAYER_REFINEMENT * first) : 0,
        earlyShare: EARLY_SHARE,
        singularStart: typeof model.initial !== 'function',
        onProgress: options.onProgress,
        partial: (estimated) => withMoments(estimated, model),
      }),
      model,
    );
  }

  const cells = checkInteger(options.cells ?? Math.max(100, fewest), 'cells', 5);
  const steps = checkInteger(options.steps ?? Math.max(100, stableSteps(cells)), 'steps', 1);
  const limit = explicitLimit(model, cells, compact);
  if (explicit && model.duration / steps > limit) {
    const cause = `a step of ${model.duration / steps} is past the stability limit ${+limit.toPrecision(4)} of '${method}' on ${cells} cells`;
    const cure = `take at least ${Math.ceil(model.duration / limit)} steps, or use '${method.split('-')[0]}', which is implicit`;
    throw new BrqError('UNSTABLE_METHOD', `${cause}; ${cure}`);
  }
  const drift = `on ${cells} cells growth outweighs diffusion, so the differences oscillate; take at least ${fewest} cells`;
  if (cells < fewest && method !== 'central') throw new BrqError('UNSTABLE_METHOD', drift);
  const known: BrqWarning[] = cells < fewest ? [{ code: 'UNSTABLE_METHOD', message: drift }] : [];

  const scaled = (factor: number): Population | BrqError => {
    const count = Math.round(factor * cells);
    return run(count, Math.max(Math.round(factor * steps), stableSteps(count)));
  };
  const canHalve = cells >= 4 * Math.max(LEAST_COMPARED_CELLS, fewest) && steps >= 8;
  const estimated = estimateLazily(
    run(cells, steps, options.onProgress),
    (own) => compareByScaling(own, canHalve, scaled),
    known,
  );
  return withMoments(estimated, model);
}
