import { BrqError } from '@brq/core';
import {
  checkChoice,
  checkInteger,
  checkSizeLimit,
  checkWorkLimit,
  MAX_ENTRIES,
  type Progress,
  refuseOptions,
  withArityWarnings,
} from '@brq/core/internal';
import { discretiseRectangle } from '../fractional/cable2d/modes.js';
import {
  discretiseSpectrally,
  FIRST_DEGREE,
  firstDegree,
  hasSingularCorner,
  nextDegree,
} from '../fractional/cable2d/spectral.js';
import { type Cable2d, type FractionalCable2dProblem, readCable2d } from '../fractional/cable2d/problem.js';
import { type PdeSolution2d, solution2d } from '../fractional/cable2d/solution.js';
import { startWarnings, stepCable } from '../fractional/cable2d/stepping.js';
import {
  compareByScaling,
  DEFAULT_TOL,
  type EstimatedRun,
  estimateLazily,
  LEAST_TOL,
  meetTolerance,
  trySpectral,
} from '../fractional/confirm.js';
import { gradedRunner } from '../fractional/graded-runs.js';
import { checkStorage, type FractionalOptions, readSized } from '../fractional/options.js';
import type { Run } from '../fractional/run.js';
import { toleranceFloor } from '../space/range.js';

/** The options of {@link solveFractionalCable2d}. */
export interface FractionalCable2dOptions extends FractionalOptions {
  /**
   * `'spectral'` and `'graded'`, which has bilinear elements, march on time panels that shrink towards the start.
   * With `tol` the default is the first, or the second for rough data. With a fixed size it is `'standard'`, on
   * equal steps, or `'two-grid'` if `coarseCells` is given. Those two take WSGD and BDF2 steps, which keep order 2
   * only if u leaves its start with zero slope and, in the Riemann–Liouville form, from zero; otherwise they warn
   * `ORDER_REDUCED`. N such steps cost O(N log² N) for each node.
   */
  readonly method?: 'auto' | 'spectral' | 'graded' | 'standard' | 'two-grid';
  /** Runs once with this many cells along each side. If only other sizes are given, 36. */
  readonly cells?: number;
  /**
   * The cells of the two-grid method's coarse mesh, a divisor of `cells`. By default about its square root. It must
   * resolve the solution: under a source of radius 0.03 in the unit square, 16 lose nothing, 8 double the error, and
   * 4 multiply it by 20.
   */
  readonly coarseCells?: number;
  /** Runs once with this many equal steps. If only other sizes are given, 100. */
  readonly steps?: number;
  /** The limit on the cells along a side that `tol` may bring, or on the degree. Default 256. */
  readonly maxCells?: number;
  /** The limit on the time panels. Default 2000. */
  readonly maxSteps?: number;
}

const FIRST_CELLS = 8;
/** From this many cells on, the first `EARLY_SHARE` of the time may be left out of the tolerance. */
const LAYER_CELLS = 64;
const EARLY_SHARE = 0.05;
/** The rows that a run is taken to store at the least, before its panels are known. */
const LEAST_ROWS = 32;
/** A quarter of these is the least that still shows the order of convergence. */
const HALVABLE_CELLS = 16;
const HALVABLE_STEPS = 8;

/** Half the cells, or a quarter on a fine mesh. It must be refined too, or two runs would share its error. */
const refinedCoarseCells = (cells: number): number => cells / (cells < 64 ? 2 : 4);

/** The tolerance in time for given cells: a tenth of their own error, and no looser than the panels' estimate can bear. */
const timeTolFor = (cells: number): number => Math.min(1e-3, 0.1 / cells ** 2);

/** The least divisor of `cells` from its square root on: the linearisation errs by the coarse width to the fourth. */
function coarseCellsFor(cells: number): number {
  let coarse = Math.max(2, Math.ceil(Math.sqrt(cells)));
  while (cells % coarse !== 0) coarse++;
  return coarse;
}

/** The highest degree in space, at which a run takes some seconds; and the highest that is reached without a `tol`. */
const MOST_DEGREE = { asked: 81, usual: 36 };
/** Data that need more than this are left to the finite elements. */
const MOST_FIRST_DEGREE = 54;
/** From this degree on, the first `EARLY_SHARE` of the time may be left out of the tolerance. */
const LAYER_DEGREE = 36;

function solveSpectrally(
  cable: Cable2d,
  options: FractionalCable2dOptions,
  first: number,
  maxCells: number,
  maxSteps: number,
): PdeSolution2d {
  const { tol, maxEntries = MAX_ENTRIES, onProgress } = options;
  const graded = gradedRunner(maxSteps, maxEntries);
  const finish = (estimated: EstimatedRun): PdeSolution2d => solution2d(estimated, cable);
  const floor = toleranceFloor(LEAST_TOL, ...cable.domain, [cable.start, cable.end]);
  const isSingular = hasSingularCorner(cable);
  return finish(
    meetTolerance({
      span: cable,
      tol: tol ?? Math.max(DEFAULT_TOL.aim, floor),
      settleFor: tol ?? DEFAULT_TOL.least,
      floor,
      first,
      next: nextDegree,
      limit: Math.min(
        maxCells,
        tol === undefined ? Math.max(MOST_DEGREE.usual, nextDegree(first)) : MOST_DEGREE.asked,
      ),
      names: ['cells'],
      // Crowding thins the middle, where the first degree only just sees the data.
      run: (degree, tol, report) =>
        graded(discretiseSpectrally(cable, degree, isSingular && degree > first), tol, report),
      allowLayerFrom: LAYER_DEGREE,
      earlyShare: EARLY_SHARE,
      onProgress,
      partial: finish,
    }),
  );
}

/**
 * Solves the nonlinear fractional cable equation on a rectangle. By default the relative error is 1e-7 if the
 * solution is smooth, and at most 1e-2 otherwise.
 *
 * @throws {@link BrqError} `INVALID_ORDER`, `NO_CONVERGENCE`, or `TOLERANCE_NOT_MET` with `partial`.
 * @example
 * const u = solveFractionalCable2d({
 *   reactionOrder: 0.3, diffusionOrder: 0.5, domain: [[0, 1], [0, 2]], interval: [0, 1], forcing: 1,
 * });
 * u(0.5, 1, 1); // 0.11001446…
 */
export function solveFractionalCable2d(
  problem: FractionalCable2dProblem,
  options: FractionalCable2dOptions = {},
): PdeSolution2d {
  return withArityWarnings(() => readAndSolve(problem, options));
}

function readAndSolve(problem: FractionalCable2dProblem, options: FractionalCable2dOptions): PdeSolution2d {
  const sized = readSized(
    options,
    ['cells', 'coarseCells', 'steps'],
    ['maxCells', 'maxSteps'],
    'solveFractionalCable2d',
  );
  const cable = readCable2d(problem);
  const { maxCells = 256, maxSteps = 2000, maxEntries = MAX_ENTRIES, onProgress } = options;
  const requested = checkChoice(options.method ?? 'auto', 'method', [
    'auto',
    'spectral',
    'graded',
    'standard',
    'two-grid',
  ]);
  const implied = options.coarseCells !== undefined ? 'two-grid' : sized ? 'standard' : 'graded';
  const method = requested === 'auto' ? implied : requested;
  if (method !== 'two-grid')
    refuseOptions(options, method === 'graded' ? ['steps', 'coarseCells'] : ['coarseCells'], method);
  checkWorkLimit(maxSteps, 'maxSteps');

  if (method === 'spectral') refuseOptions(options, ['cells', 'steps'], method);
  if (!sized) checkSizeLimit(maxCells, 'maxCells', 2 * FIRST_CELLS);
  if (method === 'spectral') return solveSpectrally(cable, options, FIRST_DEGREE, maxCells, maxSteps);
  if (requested === 'auto' && !sized) {
    const solution = trySpectral(options.tol, () => {
      const first = firstDegree(cable, Math.min(maxCells, MOST_FIRST_DEGREE));
      return first ? solveSpectrally(cable, options, first, maxCells, maxSteps) : undefined;
    });
    if (solution) return solution;
  }

  const graded = gradedRunner(maxSteps, maxEntries);
  const run = (
    cells: number,
    steps: number,
    tol: number,
    report?: Progress,
    coarseCells?: number,
  ): Run | BrqError => {
    checkStorage(
      (cells + 1) ** 2 * (method === 'graded' ? LEAST_ROWS : Math.max(LEAST_ROWS, steps + 1)),
      options,
    );
    if (method === 'graded') return graded(discretiseRectangle(cable, cells), tol, report);
    const coarse = method === 'two-grid' ? (coarseCells ?? coarseCellsFor(cells)) : undefined;
    return stepCable(cable, { cells, steps, coarseCells: coarse }, report);
  };
  const known = method === 'graded' ? [] : startWarnings(cable);
  const finish = (estimated: EstimatedRun): PdeSolution2d =>
    solution2d({ ...estimated, warnings: () => [...known, ...estimated.warnings()] }, cable);

  if (!sized) {
    const { tol = DEFAULT_TOL.least } = options;
    return finish(
      meetTolerance({
        span: cable,
        tol,
        floor: LEAST_TOL,
        first: FIRST_CELLS,
        limit: maxCells,
        names: ['cells', 'maxCells'],
        run: (cells, tol, report) => run(cells, 2 * cells, tol, report, refinedCoarseCells(cells)),
        allowLayerFrom: LAYER_CELLS,
        earlyShare: EARLY_SHARE,
        gain: 2,
        onProgress,
        partial: finish,
      }),
    );
  }

  const cells = checkInteger(options.cells ?? 36, 'cells', 2);
  const steps = checkInteger(options.steps ?? 100, 'steps', 1);
  const { coarseCells } = options;
  if (coarseCells !== undefined && cells % checkInteger(coarseCells, 'coarseCells', 2, cells) !== 0) {
    throw new BrqError(
      'INVALID_COUNT',
      `coarseCells = ${coarseCells} must divide cells = ${cells}; try ${coarseCellsFor(cells)}`,
    );
  }
  const tol = timeTolFor(cells);
  const scaled = (factor: number): Run | BrqError => {
    const count = Math.round(factor * cells);
    const coarse = Math.max(2, Math.round(factor * (coarseCells ?? coarseCellsFor(cells))));
    return run(count, Math.round(factor * steps), tol, undefined, Math.min(count, coarse));
  };
  const canHalve = cells >= HALVABLE_CELLS && steps >= HALVABLE_STEPS;
  return finish(
    estimateLazily(run(cells, steps, tol, onProgress, coarseCells), (own) =>
      compareByScaling(own, canHalve, scaled),
    ),
  );
}
