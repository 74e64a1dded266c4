import { BrqError, type BrqWarning } from '@brq/core';
import {
  adaptCoefficient,
  admitPoint,
  checkChoice,
  checkInteger,
  checkSpan,
  checkNumber,
  checkOptions,
  checkPositive,
  MAX_ENTRIES,
  type Progress,
  refuseOptions,
} from '@brq/core/internal';
import type { PdeSolution } from '../../collocation/solution.js';
import { compareByScaling, type Judged, judgeLater, meetTolerance } from '../confirm.js';
import { checkStorage, type FractionalOptions, readSized } from '../options.js';
import { rowAt } from '../run.js';
import { solutionOf } from '../solution.js';
import { readSpan } from '../terms.js';
import { checkOrder } from '../weights.js';
import { cutoffWarnings } from './cutoff.js';
import { cellsThroughMass, EARLY_SHARE, gradedPopulation } from './graded.js';
import { explicitLimit, fewestCells } from './operator.js';
import { type Model, type Population, stepBirthDeath } from './stepping.js';

/** Caputo D^order u = diffusion (x u)_xx − growth (x u)_x + forcing(x, t), with u = 0 at the upper end. */
export interface BirthDeathProblem {
  /** In (0, 1]. */
  readonly order: number;
  /** Positive. */
  readonly diffusion: number;
  readonly growth?: number;
  readonly forcing?: number | ((x: number, t: number) => number);
  /** `[0, X]`, where X cuts the half-line. A lower end above 0 absorbs, as the upper one does. */
  readonly domain: ArrayLike<number>;
  readonly interval: ArrayLike<number>;
  /** A density, or `{ at }` for a unit mass at one point. */
  readonly initial?: number | ((x: number) => number) | { readonly at: number };
}

const METHODS = ['auto', 'graded', 'central', 'compact', 'central-explicit', 'compact-explicit'] as const;

/** Where refinement ends even if `maxEntries` is lifted. */
const MOST_CELLS = 2 ** 20;

export interface BirthDeathOptions extends FractionalOptions {
  /**
   * Central differences are of order 2, and compact ones of order 4. With `tol` the default is `'graded'`:
   * central, on time panels that shrink towards the start. With a fixed size it is `'central'`, implicit on equal steps.
   */
  readonly method?: (typeof METHODS)[number];
  /** Runs once with this many cells. If only `steps` is given, 100. */
  readonly cells?: number;
  /** Runs once with this many steps. If only `cells` is given, 100, or as many as an explicit method needs. */
  readonly steps?: number;
}

/** The density of a population's size, with its moments. `errorEstimate` is that of the density. */
export interface BirthDeathSolution extends PdeSolution {
  /** ∫ x u dx. */
  mean(t: number): number;
  /** ∫ x² u dx less the squared mean: for a unit mass, the variance with the extinct counted at zero. */
  variance(t: number): number;
  /** The mass that has left through the lower end: for a unit mass, the probability of extinction by time t. */
  extinction(t: number): number;
}

/**
 * The coefficients of the diffusion that approximates a linear birth–death chain, whose population is
 * counted in units of `size` individuals.
 *
 * @example
 * birthDeathCoefficients({ birth: 0.3, death: 0.1, size: 10 }); // { diffusion: 0.002, growth: 0.02 }
 */
export function birthDeathCoefficients(rates: {
  /** The rates of birth and death at x = 1, that is, of `size` individuals together. */
  readonly birth: number;
  readonly death: number;
  readonly size: number;
}): { diffusion: number; growth: number } {
  checkOptions(rates, ['birth', 'death', 'size'], 'birthDeathCoefficients');
  const [birth, death] = (['birth', 'death'] as const).map((name) =>
    rates[name] === 0 ? 0 : checkPositive(rates[name], name, 'INVALID_ARGUMENT'),
  );
  const size = checkPositive(rates.size, 'size', 'INVALID_ARGUMENT');
  return { diffusion: (birth + death) / (2 * size * size), growth: (birth - death) / size };
}

function readModel(problem: BirthDeathProblem): Model {
  const keys = ['order', 'diffusion', 'growth', 'forcing', 'domain', 'interval', 'initial'];
  checkOptions(problem, keys, 'the problem of solveBirthDeath');
  const { initial, forcing } = problem;
  const domain = checkSpan(problem.domain, 'domain');
  if (domain[0] < 0) {
    throw new BrqError(
      'INVALID_INTERVAL',
      `x is a population, so domain must start at 0 or above, got ${domain[0]}`,
    );
  }
  const isMass = typeof initial === 'object' && initial !== null;
  if (isMass) checkOptions(initial, ['at'], 'initial');
  if (isMass && !(checkNumber(initial.at, 'initial.at') > domain[0] && initial.at < domain[1])) {
    throw new BrqError(
      'OUT_OF_RANGE',
      `a mass at ${initial.at} is lost at once; put it strictly inside the domain`,
    );
  }
  return {
    ...readSpan(problem.interval),
    order: checkOrder(problem.order, 'order', true),
    diffusion: checkPositive(problem.diffusion, 'diffusion', 'INVALID_ARGUMENT'),
    growth: checkNumber(problem.growth ?? 0, 'growth'),
    domain,
    initial: isMass ? { at: initial.at } : adaptCoefficient(initial, 'initial', ['x'], 0),
    forcing: forcing === undefined ? undefined : adaptCoefficient(forcing, 'forcing', ['x', 't']),
  };
}

function withMoments(judged: Judged, model: Model): BirthDeathSolution {
  const run = judged.run as Population;
  const x = run.space[0].nodes().map((offset) => model.domain[0] + offset);
  const h = run.space[0].length / (x.length - 1);
  const elapsed = (t: number): number =>
    admitPoint(t, 't', { range: [model.start, model.end] }) - model.start;
  // The trapezoidal rule; x u is zero at both ends.
  const moment = (t: number, power: number): number =>
    rowAt(run, elapsed(t)).reduce((sum, u, j) => sum + h * u * x[j] ** power, 0);
  const warnings = (): BrqWarning[] => [...judged.warnings(), ...cutoffWarnings(run, model)];
  return Object.assign(solutionOf('Birth–death solution', { ...judged, warnings }, model.domain, model), {
    mean: (t: number) => moment(t, 1),
    variance: (t: number) => moment(t, 2) - moment(t, 1) ** 2,
    extinction: (t: number) => run.time.value(run.extinct, elapsed(t)),
  });
}

/**
 * Solves the time-fractional birth–death (Feller) diffusion, by default to a relative error of 1e-2.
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
  const sized = readSized(options, ['cells', 'steps'], [], 'solveBirthDeath');
  const model = readModel(problem);
  const requested = checkChoice(options.method ?? 'auto', 'method', METHODS);
  const method = requested === 'auto' ? (sized ? 'central' : 'graded') : requested;
  if (method === 'graded') refuseOptions(options, ['steps'], method);
  const graded = gradedPopulation(model, options.maxEntries ?? MAX_ENTRIES);
  const [compact, explicit] = [method.startsWith('compact'), method.endsWith('explicit')];
  const fewest = fewestCells(model);
  const stableSteps = (cells: number): number =>
    explicit ? Math.ceil(model.duration / (0.9 * explicitLimit(model, cells, compact))) : 1;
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
    const { tol = 1e-2, maxEntries = MAX_ENTRIES } = options;
    const least = 64 * Math.max(1, Math.ceil(fewest / 64));
    const first = method === 'graded' ? cellsThroughMass(model, least) : least;
    const stepsFor = (cells: number): number => Math.max((32 * cells) / first, stableSteps(cells));
    checkStorage(2 * first * stepsFor(2 * first), options);
    let limit = first;
    while (limit < MOST_CELLS && (2 * limit + 1) * (stepsFor(2 * limit) + 1) <= maxEntries / 4) limit *= 2;
    return withMoments(
      meetTolerance({
        span: model,
        tol,
        floor: 1e-11,
        first,
        limit: Math.max(limit, 2 * first),
        names: ['cells', 'maxEntries'],
        run: (cells, tol, report) => run(cells, stepsFor(cells), report, tol),
        patientUntil: typeof model.initial === 'function' ? Math.min(limit, 16 * first) : 0,
        earlyShare: EARLY_SHARE,
        singularStart: typeof model.initial !== 'function',
        onProgress: options.onProgress,
        partial: (judged) => withMoments(judged, model),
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
  const canHalve = cells >= 4 * Math.max(10, fewest) && steps >= 8;
  const judged = judgeLater(
    run(cells, steps, options.onProgress),
    (own) => compareByScaling(own, canHalve, scaled),
    known,
  );
  return withMoments(judged, model);
}
