// Runs that are repeated until one is confirmed, and the check of a run on equal panels.
import { BrqError, type BrqWarning } from '@brq/core';
import {
  largeErrorWarning,
  type Marching,
  maxAbs,
  once,
  readTol,
  refine,
  roughly,
  throttle,
  withPartial,
} from '@brq/core/internal';
import { pointsFor } from '../integrator/march.js';
import type { Model } from '../problem/problem.js';
import { FLOOR_SHARE, LEAST_SHARE } from './equations.js';
import { type StartDoubt, startDoubt } from './far-start.js';
import { findFeatures } from './features.js';
import { type Run, runDifference, runOnce } from './run.js';
import { unconfirmed } from './solution.js';

/** A run, with the error of each of its derivatives. */
export interface Solved {
  readonly run: Run;
  readonly estimate: (order: number) => number;
  readonly warnings: () => readonly BrqWarning[];
}

/** Two rounds are needed, and more only where the equation magnifies errors. */
const MAX_ROUNDS = 8;
const PATIENCE = 3;
/** Each round asks this share of the error of the one before, so their difference is the coarser one's error. */
const TIGHTENING = 0.05;
/** Above this a panel's test says little of its error. */
const LOOSEST_TOL = 1e-4;
/** The longest panel of the first round, as a share of the time. One alone could pass its test by symmetry. */
const LONGEST_SHARE = 1 / 2;
/** Each round shortens the longest panel, so that two rounds do not share their points. */
const SHORTENING = 0.75;
/** The first panel that is tried, as a share of the longest. */
const FIRST_SHARE = 1 / 8;
/** Where `rhs` jumps with the state, runs place the jump apart, and for this share of the time they differ. */
const JUMP_SHARE = 1e-3;
/** After two runs `refine` allows for slow convergence, whereas the second was far stricter than the first. */
const SECOND_RUN_SHARE = 0.1;
/** The rounding of the history and of the weights, relative to the solution. */
const ROUNDING = 8 * Number.EPSILON;
/** Each of the panels that are graded towards a far start may err by what is in doubt there. */
const DOUBT_MARGIN = 4;
/** The points of an equal panel, and the tolerance of its Newton iteration, which should leave only rounding. */
const EQUAL_PANELS = { points: 8, tol: 1e-13 };
/** Such a run is checked by an adaptive one at the first of these tolerances that can be met. */
const CHECKING_TOLS = [1e-11, 1e-6];
/** An error above this share of the solution leaves not one digit, and earns a warning. */
const LARGE_ERROR = 0.1;

export function solveToTolerance(model: Model, marching: Marching, asked: number | undefined): Solved {
  const { duration, orders } = model;
  const { maxSteps, maxStepSize, maxEntries, onProgress } = marching;
  const { tol, warnings } = readTol(asked);
  const { breaks, stops, sizes } = findFeatures(model, tol);
  // If the equation is stiff, `rhs` overstates the size of the solution by far.
  const bound = maxAbs(model.initial) || Infinity;
  const utmost = sizes.map((rate, c) => rate * duration ** orders[c]);
  const guesses = utmost.map((reach) => Math.min(reach, bound));
  let floors = guesses.map((guess) => LEAST_SHARE * guess);
  const doubt = startDoubt(model);
  const excused: StartDoubt = (c, elapsed) => DOUBT_MARGIN * doubt(c, elapsed);
  const startFloor = maxAbs(orders.map((_, c) => Math.max(doubt(c, 0), doubt(c, duration))));
  const isSettled = ({ jumps }: Run, elapsed: number): boolean =>
    jumps.every((jump) => Math.abs(elapsed - jump) > JUMP_SHARE * duration);

  const { run, coarse, ...confirmed } = refine<Run>({
    tol,
    first: 0,
    limit: MAX_ROUNDS,
    next: (round) => round + 1,
    names: ['rounds of refinement'],
    patience: PATIENCE,
    hint: 'The equation may be noisy, or may magnify small errors; a shorter interval helps with the latter.',
    onProgress,
    run(round, report) {
      const local = Math.min(tol, LOOSEST_TOL) * TIGHTENING ** round;
      const longest = Math.min(LONGEST_SHARE * duration, maxStepSize) * SHORTENING ** round;
      const [points, first] = [pointsFor(local), FIRST_SHARE * longest];
      const settings = {
        tol: local,
        points,
        floors,
        reaches: guesses,
        breaks,
        stops,
        longest,
        first,
        maxSteps,
        maxEntries,
        doubt,
      };
      const run = runOnce(model, settings, report);
      floors = utmost.map((reach, c) => Math.min(reach, FLOOR_SHARE * run.peaks[c]));
      if (!run.failure) return run;
      const error = withPartial(run.failure, unconfirmed(model, run));
      // A loose run can stray into a blow-up that the equation does not have.
      if (round === 0 && error.code !== 'LIMIT_EXCEEDED') return error;
      throw error;
    },
    difference: (coarse, fine) =>
      Math.max(
        runDifference(coarse, fine, 0, (elapsed) => isSettled(fine, elapsed), excused),
        fine.startError - DOUBT_MARGIN * startFloor,
      ),
    magnitude: (run) => run.magnitude,
    partial: (run, errorEstimate) => unconfirmed(model, run, errorEstimate),
  });

  const nearJumps = run.jumps.length > 0 ? runDifference(coarse, run, 0) : 0;
  if (nearJumps > tol * run.magnitude) {
    const found = `rhs jumps at t = ${+(model.start + run.jumps[0]).toPrecision(8)}${run.jumps.length > 1 ? ' and later' : ''}`;
    const reach = `within ${roughly(JUMP_SHARE * duration)} of a jump the error may reach ${roughly(nearJumps)}`;
    warnings.push({
      code: 'UNRESOLVED',
      message: `${found}, and ${reach}; tol and errorEstimate hold elsewhere`,
    });
  }
  // Far from zero, the time of a jump is known only to the spacing of the doubles. That acts as an impulse,
  // which below order 1 is felt most just after the jump.
  const nearness = JUMP_SHARE ** (orders.reduce((least, order) => Math.min(least, order), 1) - 1);
  const rounding =
    ROUNDING + (breaks.length > 0 ? (nearness * Number.EPSILON * Math.abs(model.start)) / duration : 0);
  if (rounding > tol) {
    const message = `so far from t = 0 a jump in rhs is placed too coarsely for tol = ${tol}; start the interval at 0`;
    warnings.push({ code: 'TOLERANCE_RAISED', message });
  }
  if (startFloor > tol * run.magnitude) {
    const found = `rhs is singular at t = ${model.start}, where the doubles are too far apart to follow it`;
    const message = `${found}, so the error may reach ${roughly(startFloor)}; start the interval at 0`;
    warnings.push({ code: 'TOLERANCE_RAISED', message });
  }
  const share = confirmed.size === 1 ? SECOND_RUN_SHARE : 1;
  const errorEstimate = Math.max(share * confirmed.errorEstimate, rounding * run.magnitude, startFloor);
  const estimate = (order: number): number =>
    order === 0 ? errorEstimate : 2 * runDifference(coarse, run, order);
  return { run, estimate, warnings: () => warnings };
}

/** One run. Its error is found on first use, from an adaptive solve within the limits of `roomy`. */
export function solveOnEqualPanels(model: Model, marching: Marching, roomy: Marching): Solved {
  const { steps, maxSteps, maxEntries, onProgress } = marching;
  if (model.breakpoints.length > 0)
    throw new BrqError('INVALID_OPTION', 'equal steps cannot follow breakpoints; leave out steps');
  const unused = { breaks: [], stops: new Float64Array(0), first: 0, longest: 0, doubt: () => 0 };
  const floors = new Float64Array(model.size);
  const reaches = floors.map(() => maxAbs(model.initial));
  const run = runOnce(
    model,
    { ...EQUAL_PANELS, ...unused, floors, reaches, steps, maxSteps, maxEntries },
    throttle(onProgress),
  );
  if (run.failure) throw withPartial(run.failure, unconfirmed(model, run));
  const reference = once((): Solved | undefined => {
    for (const tol of CHECKING_TOLS) {
      try {
        return solveToTolerance(model, roomy, tol);
      } catch (error) {
        if (!(error instanceof BrqError)) throw error;
      }
    }
    return undefined;
  });
  const estimate = (order: number): number => {
    const better = reference();
    if (!better) return Infinity;
    return (
      2 * Math.max(runDifference(run, better.run, order), runDifference(better.run, run, order)) +
      better.estimate(order)
    );
  };
  const error = once(() => estimate(0));
  return {
    run,
    estimate: (order) => (order === 0 ? error() : estimate(order)),
    warnings: () =>
      error() <= LARGE_ERROR * run.magnitude
        ? []
        : [largeErrorWarning(error(), run.magnitude, 'take more steps, or leave out steps')],
  };
}
