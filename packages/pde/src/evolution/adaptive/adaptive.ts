import { BrqError } from '@brq/core';
import { once, type Progress, withPartial } from '@brq/core/internal';
import { type Field, SlabField, withEarlyTimes } from '../../solution/field.js';
import type { PdeSolution } from '../../solution/solution.js';
import { position, span, toleranceFloor } from '../../space/range.js';
import type { Evolution } from '../evolution.js';
import type { FluxEquation } from '../flux/equation.js';
import { FluxSlabs } from '../flux/slabs.js';
import { confirmRuns, confirmedSolution, type Run, solutionOf } from '../runs.js';
import type { SlabSolver } from '../slab-solver.js';
import { WaveSlabs } from '../slab/wave-slabs.js';
import type { Task } from '../task.js';
import { March } from './march.js';
import type { MarchedProblem } from './problem.js';

/** The tolerance of a slab at which rounding error takes over, for each order of equation in space. */
const TIGHTEST = [0, 4e-15, 1e-12, 2e-10];
/** Above this tolerance the tails say too little of the error. */
const LOOSEST = 1e-3;
/** Each run is this many times stricter than the last, so that their difference is the error of the first. */
const TIGHTENING = 8;
/** The runs allowed: those down to the tightest tolerance and two more, within these bounds. */
const LEAST_RUNS = 3;
const MOST_RUNS = 6;
/** What each run adds to the degree at sixth order, where rounding bars a steady rise and neighbours agree too well. */
const SIXTH_ORDER_RISES = [0, 2, 4, 3, 5, 4];
/** Two runs that blow up within this share of the time have found a blow-up of the solution, and not of their errors. */
const SAME_BLOW_UP = 1e-2;
/** At a looser tolerance an overshoot may have turned a nonlinear diffusion negative, and a stricter run may get by. */
const OVERSHOOT_TOL = 1e-7;
/** The share of the problem's time scale that a march gives up after a jump in the data. */
export const TRANSIENT_SHARE = 1e-5;
/** The instants that a march gives up at the start get a march of their own, and so on for this many rounds. */
const EARLY_ROUNDS = 2;

/** A method in space, for each run. */
export interface MarchMethod {
  /** The conditions at each end. */
  readonly conditions: number;
  /** The first run aims this many times below the tolerance, so that a third is seldom needed. */
  readonly margin: number;
  /** `run` counts from 1, and `tol` is that of its slabs. */
  solver(digits: number, run: number, tol: number): SlabSolver;
}

/**
 * The degree in space is six above the digits wanted, and two more for each further condition at an end. Below 10
 * the tail is no safe estimate; the upper bounds are set by rounding. There is about one stage for each digit:
 * fewer than 5 show no tail, and more than 10 make Newton's method slow.
 */
export function waveMethod(evolution: Evolution): MarchMethod {
  const conditions = evolution.conditions.length / 2;
  return {
    conditions,
    margin: 1,
    solver(digits, run) {
      const wanted = Math.max(10, digits + 6) + 2 * (conditions - 1);
      const degree =
        conditions > 2 ? Math.min(15, wanted) + SIXTH_ORDER_RISES[run - 1] : Math.min(20, wanted) + run - 1;
      return new WaveSlabs(evolution, degree, Math.min(10, Math.max(5, digits)) + (run % 2 === 0 ? 1 : 0));
    },
  };
}

/** The same bounds hold, but the stages come in pairs. */
export function fluxMethod(equation: FluxEquation): MarchMethod {
  return {
    conditions: 1,
    margin: 5,
    solver(digits, run, tol) {
      const stages = (digits <= 7 ? 6 : digits <= 10 ? 8 : 10) + (run % 2 === 0 ? 2 : 0);
      return new FluxSlabs(equation, Math.min(18, Math.max(10, digits + 5)) + run - 1, stages, tol);
    },
  };
}

/** Marches to `horizon` at ever tighter tolerances. Each run has other degrees than the last, so they share no nodes. */
function marchTo(
  task: Task,
  problem: MarchedProblem,
  method: MarchMethod,
  horizon: number,
): ReturnType<typeof confirmRuns> {
  const { evolution, tol, transient, startDecay, options } = task;
  const { maxNodes = 5000, maxSteps } = options;
  const digits = Math.ceil(-Math.log10(tol));
  const tightest = toleranceFloor(TIGHTEST[method.conditions], evolution.domain, evolution.interval);
  const limit = Math.min(
    MOST_RUNS,
    Math.max(LEAST_RUNS, 2 + Math.ceil(Math.log(tol / tightest) / Math.log(TIGHTENING))),
  );
  let blowUpTime = NaN;
  const run = (level: number, onProgress: Progress): Run | BrqError => {
    const slabTol = Math.max(
      tightest / level,
      Math.min(tol / method.margin, LOOSEST) / TIGHTENING ** (level - 1),
    );
    const march = new March(problem, method.solver(digits, level, slabTol), {
      tol: slabTol,
      margin: method.margin,
      // Or else two runs could stop at the same iterate, and share its error.
      extraIterations: level % 2 === 0 ? 1 : 0,
      // Two runs that disagree may have trusted the equation too much.
      forgetsFast: level <= 2 && problem.hasLinearFlux,
      horizon,
      transient,
      startDecay,
      maxNodes,
      maxSteps,
    });
    const reached = (): Run => ({
      field: new SlabField(march.slabs),
      jumps: march.jumps.times,
      scales: march.sizes(),
    });
    try {
      march.run(onProgress);
    } catch (error) {
      const last = march.slabs.at(-1);
      if (!(error instanceof BrqError) || !last || error.partial !== undefined) throw error;
      const partial = solutionOf(
        task,
        'adaptive',
        reached(),
        () => Infinity,
        position(evolution.interval, last.end),
      );
      if (error.code === 'STEP_TOO_SMALL' && !problem.hasLinearFlux && slabTol > OVERSHOOT_TOL)
        return withPartial(error, partial);
      if (error.code !== 'BLOW_UP' || Math.abs(last.end - blowUpTime) <= SAME_BLOW_UP * last.end)
        throw withPartial(error, partial);
      blowUpTime = last.end;
      const found = `the runs blow up at different times, the last near t = ${partial.interval[1]}`;
      return new BrqError(
        'TOLERANCE_NOT_MET',
        `${found}, so an unstable state magnifies their errors; end the interval sooner, or measure u from that state`,
        { partial },
      );
    }
    return reached();
  };
  return confirmRuns(task, 'adaptive', { first: 1, next: (level) => level + 1, limit, names: ['runs'], run });
}

/** A field that is right from the start, since it marches through its first instants again when they are asked for. */
function completed(
  task: Task,
  problem: MarchedProblem,
  method: MarchMethod,
  field: SlabField,
  rounds: number,
): Field {
  const { transient, startDecay } = task;
  if (startDecay === undefined || transient === undefined || rounds === 0) return field;
  const early = once(() => {
    const shorter = {
      ...task,
      transient: TRANSIENT_SHARE * transient,
      options: { ...task.options, onProgress: undefined },
    };
    return completed(
      shorter,
      problem,
      method,
      marchTo(shorter, problem, method, transient).chosen.field,
      rounds - 1,
    );
  });
  return withEarlyTimes(field, transient, early);
}

export function solveAdaptively(task: Task, problem: MarchedProblem, method: MarchMethod): PdeSolution {
  const confirmed = marchTo(task, problem, method, span(task.evolution.interval));
  return confirmedSolution(
    task,
    'adaptive',
    confirmed,
    completed(task, problem, method, confirmed.chosen.field, EARLY_ROUNDS),
  );
}
