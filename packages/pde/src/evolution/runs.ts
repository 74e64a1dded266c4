import { meshDifference } from '@brq/approx/internal';
import type { BrqWarning } from '@brq/core';
import { largeErrorWarning, once, refine, roughly } from '@brq/core/internal';
import { type Field, JUMP_WIDTH, type SlabField } from '../solution/field.js';
import { createPdeSolution, type PdeSolution } from '../solution/solution.js';
import { position } from '../space/range.js';
import type { Task } from './task.js';

/** Two runs place a jump a little differently, so they are not compared from this share of the transient before it. */
const BEFORE_JUMP = 1e-3;
/** They are compared again from this share on, so that rounding cannot leave out the end of the transient. */
const AFTER_JUMP = 0.999;
/** A result with a larger relative error than this gets a warning, unless tol allows it. */
const LARGE_ERROR = 1e-2;
const LISTED_JUMPS = 5;
/** The runs without progress after which refinement gives up. A front can take two to become resolved. */
const PATIENCE = 3;
/** If the finer run at least halves the error, that of the coarser is at most this many times their difference. */
const DIFFERENCE_TO_ERROR = 2;

/** The error of a run, from its difference to a finer one, and the rounding of its evaluation. */
export const errorFromDifference = (difference: number, { field }: Run): number =>
  DIFFERENCE_TO_ERROR * difference + 4 * Number.EPSILON * field.magnitude;

/** One run, and the times at which its data jump. */
export interface Run {
  readonly field: SlabField;
  readonly jumps: readonly number[];
  /** The size to which each component is held. */
  readonly scales?: Float64Array;
}

/** The largest difference between two runs, but for the instants after a jump. */
export function runDifference(
  { transient = 0, keepsJumps }: Task,
  coarse: Run,
  fine: Run,
  xOrder: number = 0,
  tOrder: number = 0,
  scales?: Float64Array,
): number {
  const jumps = [...coarse.jumps, ...fine.jumps];
  const last = fine.field.ends.at(-1)!;
  const settled = jumps.map((jump) => jump + transient).filter((t) => t < last);
  const narrowest = keepsJumps ? JUMP_WIDTH * fine.field.mesh.length : 0;
  let largest = 0;
  for (const t of [...settled, ...coarse.field.checkTimes()]) {
    if (jumps.some((jump) => t > jump - BEFORE_JUMP * transient && t < jump + AFTER_JUMP * transient))
      continue;
    const gap = meshDifference(
      coarse.field.profile(t, tOrder),
      fine.field.profile(t, tOrder),
      xOrder,
      scales,
      narrowest,
    );
    largest = Math.max(largest, gap);
  }
  return largest;
}

export function solutionOf(
  task: Task,
  method: string,
  { field, jumps }: Run,
  errorEstimate: (xOrder: number, tOrder: number) => number,
  end: number = task.evolution.interval[1],
  shown: Field = field,
): PdeSolution {
  const { title, evolution, transient = 0 } = task;
  const { domain, interval, work } = evolution;
  const nodes = field.slabs.reduce((most, { mesh }) => Math.max(most, mesh.size), 0);
  const steps = field.slabs.reduce((sum, { time }) => sum + time.degree, 0);
  const plainError = once(() => errorEstimate(0, 0));
  const warnings = (): BrqWarning[] => {
    const all = [...task.warnings];
    const later = jumps.filter((jump) => jump > 0 || task.startDecay === undefined);
    if (later.length > 0) {
      const times = later.slice(0, LISTED_JUMPS).map((jump) => +position(interval, jump).toPrecision(10));
      const found = `the data jump at t = ${times.join(', ')}${later.length > LISTED_JUMPS ? ', …' : ''}`;
      const message = `${found}; for ${roughly(transient)} after a jump, neither tol nor errorEstimate holds`;
      all.push({ code: 'INCOMPATIBLE_DATA', message });
    }
    if (!(plainError() <= Math.max(LARGE_ERROR, task.tol) * field.magnitude)) {
      const cure = 'take more nodes and steps, or give tol in their place';
      all.push(largeErrorWarning(plainError(), field.magnitude, cure));
    }
    return all;
  };
  return createPdeSolution(shown, {
    title,
    components: task.components,
    extrapolate: task.options.extrapolate ?? false,
    domain,
    interval: [interval[0], end],
    stats: { method, nodes, steps, evaluations: work.evaluations },
    errorEstimate: (xOrder, tOrder) => (xOrder + tOrder === 0 ? plainError() : errorEstimate(xOrder, tOrder)),
    warnings: once(warnings),
  });
}

type RunSequence = Pick<
  Parameters<typeof refine<Run>>[0],
  'first' | 'next' | 'limit' | 'names' | 'run' | 'gain'
>;

/** Two runs that agree, and the one of them to show, with its error. */
interface Confirmed {
  readonly coarse: Run;
  readonly fine: Run;
  readonly chosen: Run;
  readonly error: number;
}

/** Makes ever finer runs until two agree to the tolerance, in each component by its own size. */
export function confirmRuns(task: Task, method: string, sequence: RunSequence): Confirmed {
  const { caution = 1 } = task;
  let gap = Infinity;
  const { run, coarse, errorEstimate } = refine<Run>({
    ...sequence,
    tol: task.tol,
    patience: PATIENCE,
    onProgress: task.options.onProgress,
    difference: (a, b) =>
      (gap =
        caution *
        runDifference(
          task,
          a,
          b,
          0,
          0,
          b.scales?.map((scale) => scale / b.field.magnitude),
        )),
    magnitude: ({ field }) => field.magnitude,
    partial: (best, estimate) =>
      solutionOf(task, method, best, (x, t) => (x + t === 0 ? estimate : Infinity)),
  });
  // The difference measures the coarser run closely, but says little of the finer one.
  const measured = errorFromDifference(gap, run);
  const isCoarseEnough = measured <= task.tol * run.field.magnitude;
  return {
    coarse,
    fine: run,
    // The runs were not compared after a jump of either.
    chosen: {
      ...(isCoarseEnough ? coarse : run),
      jumps: (coarse.jumps.length > run.jumps.length ? coarse : run).jumps,
    },
    error: isCoarseEnough ? measured : errorEstimate,
  };
}

export function confirmedSolution(
  task: Task,
  method: string,
  { coarse, fine, chosen, error }: Confirmed,
  shown?: Field,
): PdeSolution {
  const measure = (x: number, t: number): number =>
    DIFFERENCE_TO_ERROR * runDifference(task, coarse, fine, x, t);
  // In a system `error` is that of the worst component, as if it were as large as the largest.
  const plain = (): number =>
    task.components ? Math.min(error, measure(0, 0) + errorFromDifference(0, fine)) : error;
  return solutionOf(
    task,
    method,
    chosen,
    (x, t) => (x + t === 0 ? plain() : measure(x, t)),
    undefined,
    shown,
  );
}
