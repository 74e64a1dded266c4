import type { Element } from '@brq/approx/internal';
import { BrqError } from '@brq/core';
import {
  checkChoice,
  checkInteger,
  checkLimit,
  checkSizeLimit,
  checkWorkLimit,
  firstGiven,
  MAX_ENTRIES,
  readTol,
  refuseOptions,
  withArityWarnings,
} from '@brq/core/internal';
import { collocateGlobally, storageFor } from '../fractional/cable/global.js';
import { discretise } from '../fractional/cable/modes.js';
import { cutCable } from '../fractional/cable/pieces.js';
import { type FractionalCableProblem, readCable } from '../fractional/cable/problem.js';
import { type EstimatedRun, estimateLazily, LEAST_TOL, meetTolerance } from '../fractional/confirm.js';
import { gradedRunner } from '../fractional/graded-runs.js';
import { checkStorage, type FractionalOptions, readSized } from '../fractional/options.js';
import type { Run } from '../fractional/run.js';
import { solutionOf } from '../fractional/solution.js';
import type { PdeSolution } from '../solution/solution.js';
import { gridElement } from '../space/element.js';
import { toleranceFloor } from '../space/range.js';

/** The options of {@link solveFractionalCable}. */
export interface FractionalCableOptions extends FractionalOptions {
  /**
   * `'graded'`, the default, marches on time panels that shrink towards the start. `'global'` solves on
   * one space-time grid, which suits only solutions that are smooth in time: on √t it stalls near 1e-2. Any of its
   * options selects it.
   */
  readonly method?: 'auto' | 'graded' | 'global';
  /** Runs once with this many nodes in space. For `'global'` the default is 17. */
  readonly nodes?: number;
  /** For `'global'`: the nodes in time, by default as many as in space. */
  readonly timeNodes?: number;
  /** For `'global'`: by default `'chebyshev'`. */
  readonly grid?: 'equispaced' | 'chebyshev';
  /** For `'global'`: the blending degree in space. By default the polynomial on Chebyshev nodes, else 7. */
  readonly d?: number;
  /** The same in time; by default as `d`. */
  readonly timeD?: number;
  /**
   * For `'global'`: how the initial and boundary conditions are imposed. With `'substitution'`, the default,
   * they replace the equation at their nodes. With `'additional'` the equation holds there too, so `forcing`
   * is also called at the start and at the ends, and all is met in the least-squares sense.
   */
  readonly conditions?: 'substitution' | 'additional';
  /**
   * The limit on the nodes in space. Default 210. The cable is cut where its data jump or have a kink in x, into at
   * most `maxNodes` / 16 pieces, none below a thousandth of its length.
   */
  readonly maxNodes?: number;
  /** The limit on the time panels. Default 3000. */
  readonly maxSteps?: number;
}

const GLOBAL_OPTIONS = ['timeNodes', 'grid', 'd', 'timeD', 'conditions'] as const;

/** The degree of the first run: on a whole cable, and on each of several pieces. */
const FIRST_DEGREE = 11;
const FIRST_PIECE_DEGREE = 4;
/** The modes cost the cube of the nodes, so those grow by less than doubling. */
const GROWTH = 1.5;
/** A feature that nodes can step over is narrow, which lessens its effect at least this many times. */
const FEATURE_MARGIN = 10;
/** Smooth solutions have converged by this many nodes. From then on the first `EARLY_SHARE` of the time may be left out. */
const LAYER_NODES = 60;
const EARLY_SHARE = 1e-3;
/** The tolerance in time of a run with given nodes, which leaves the error in space to be seen. */
const FIXED_NODES_TOL = 1e-9;
/** Its reference has these nodes besides `GROWTH`, and so is better even than a run on very few. */
const REFERENCE_EXTRA_NODES = 4;
/** The error of that reference is at most a third of the run's. */
const DIFFERENCE_TO_ERROR = 1.5;

/**
 * Solves the fractional cable equation u_t + mu D^reactionOrder u − D^diffusionOrder u_xx = forcing(x, t),
 * by default to a relative error of 1e-6.
 *
 * @throws {@link BrqError} `INVALID_ORDER`, or `TOLERANCE_NOT_MET` with the best solution in `partial`.
 * @example
 * const u = solveFractionalCable({
 *   reactionOrder: 0.3, diffusionOrder: 0.5, domain: [0, 1], interval: [0, 1], initial: (x) => Math.sin(Math.PI * x),
 * });
 * u(0.5, 1);
 */
export function solveFractionalCable(
  problem: FractionalCableProblem,
  options: FractionalCableOptions = {},
): PdeSolution {
  return withArityWarnings(() => readAndSolve(problem, options));
}

function readAndSolve(problem: FractionalCableProblem, options: FractionalCableOptions): PdeSolution {
  const sized = readSized(
    options,
    ['nodes', ...GLOBAL_OPTIONS],
    ['maxNodes', 'maxSteps'],
    'solveFractionalCable',
  );
  const cable = readCable(problem);
  const { tol = 1e-6, maxNodes = 210, maxSteps = 3000, onProgress } = options;
  checkSizeLimit(maxNodes, 'maxNodes', 3);
  checkWorkLimit(maxSteps, 'maxSteps');
  const method = checkChoice(options.method ?? 'auto', 'method', ['auto', 'graded', 'global']);
  const stray = firstGiven(options, GLOBAL_OPTIONS);
  if (method !== 'auto') refuseOptions(options, method === 'graded' ? GLOBAL_OPTIONS : ['tol'], method);
  const finish = (estimated: EstimatedRun): PdeSolution =>
    solutionOf('Fractional cable solution', estimated, cable.domain, cable);
  const graded = gradedRunner(maxSteps, options.maxEntries ?? MAX_ENTRIES);

  if (!sized && method !== 'global') {
    const floor = toleranceFloor(LEAST_TOL, cable.domain, [cable.start, cable.end]);
    const { breaks, stepsOver } = cutCable(cable, FEATURE_MARGIN * readTol(tol, floor).tol, maxNodes);
    const pieces = breaks.length - 1;
    const perPiece = (count: number): number => (count - 1) / pieces + 1;
    const next = (count: number): number => pieces * (Math.ceil(GROWTH * perPiece(count)) - 1) + 1;
    let first = pieces * (pieces === 1 ? FIRST_DEGREE : FIRST_PIECE_DEGREE) + 1;
    while (next(next(first)) <= maxNodes && stepsOver(perPiece(first))) first = next(first);
    const estimated = meetTolerance({
      span: cable,
      tol,
      floor,
      first,
      next,
      limit: maxNodes,
      names: ['nodes', 'maxNodes'],
      run: (count, tol, report) => graded(discretise(cable, perPiece(count), breaks), tol, report),
      allowLayerFrom: LAYER_NODES,
      earlyShare: EARLY_SHARE,
      onProgress,
      partial: finish,
    });
    const { size } = estimated.run.space[0];
    if (!stepsOver(perPiece(size))) return finish(estimated);
    const found = `the data have noise or a feature in x that ${size} nodes step over`;
    const message = `${found}, which errorEstimate may leave out; lower tol or raise maxNodes`;
    return finish({
      ...estimated,
      warnings: () => [...estimated.warnings(), { code: 'UNRESOLVED', message }],
    });
  }

  const nodes = checkInteger(options.nodes ?? 17, 'nodes', 3);
  checkLimit(nodes, 'nodes', maxNodes, 'maxNodes');
  const compare = (): { reference: Run; factor: number } => {
    const reference = graded(discretise(cable, Math.ceil(GROWTH * nodes) + REFERENCE_EXTRA_NODES), LEAST_TOL);
    if (reference instanceof BrqError) throw reference;
    return { reference, factor: DIFFERENCE_TO_ERROR };
  };
  if (method !== 'global' && !stray)
    return finish(estimateLazily(graded(discretise(cable, nodes), FIXED_NODES_TOL, onProgress), compare));

  const timeNodes = checkInteger(options.timeNodes ?? nodes, 'timeNodes', 2);
  const conditions = checkChoice(options.conditions ?? 'substitution', 'conditions', [
    'substitution',
    'additional',
  ]);
  checkStorage(storageFor(conditions, nodes, timeNodes), options);
  const grid = checkChoice(options.grid ?? 'chebyshev', 'grid', ['equispaced', 'chebyshev']);
  const element = (
    count: number,
    name: string,
    d: unknown = grid === 'equispaced' ? Math.min(7, count - 1) : count - 1,
  ): Element => gridElement(grid, count, checkInteger(d, name, 1, count - 1, 'INVALID_DEGREE'));
  const timeD = options.timeD ?? (options.d === undefined ? undefined : Math.min(options.d, timeNodes - 1));
  const run = collocateGlobally(
    cable,
    element(nodes, 'd', options.d),
    element(timeNodes, 'timeD', timeD),
    conditions,
  );
  onProgress?.(1);
  return finish(estimateLazily(run, compare));
}
