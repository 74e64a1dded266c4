import { BrqError, type BrqWarning } from '@brq/core';
import {
  largeErrorWarning,
  once,
  type Progress,
  readTol,
  refine,
  roughly,
  throttle,
  withPartial,
} from '@brq/core/internal';
import { SlabField } from '../collocation/field.js';
import { meshDifference } from '../collocation/mesh.js';
import { createPdeSolution, type PdeSolution } from '../collocation/solution.js';
import { toleranceFloor } from '../collocation/tolerance.js';
import { type Evolution, position } from './evolution.js';
import type { Landmarks } from './landmarks.js';
import { March } from './march.js';
import type { EvolutionOptions, Limits } from './options.js';

/** A problem that is read and checked, with what every method needs to know of it. */
export interface Task {
  readonly title: string;
  readonly evolution: Evolution;
  readonly tol: number;
  readonly warnings: readonly BrqWarning[];
  /** As in `MarchSettings`. */
  readonly window?: number;
  readonly startDecay?: number;
  readonly options: EvolutionOptions & Limits;
}

/** One run, and the times at which its data jump. */
interface Run {
  readonly field: SlabField;
  readonly jumps: readonly number[];
}

export function readTolerance(evolution: Evolution, tol: number, least: number): ReturnType<typeof readTol> {
  return readTol(tol, toleranceFloor(least, evolution.domain, evolution.interval));
}

/** The largest difference between two runs, but for the instants after a jump. */
function difference(
  { window = 0 }: Task,
  coarse: Run,
  fine: Run,
  xOrder: number = 0,
  tOrder: number = 0,
): number {
  const jumps = [...coarse.jumps, ...fine.jumps];
  const last = fine.field.ends.at(-1)!;
  const settled = jumps.map((jump) => jump + window).filter((t) => t < last);
  let largest = 0;
  for (const t of [...settled, ...coarse.field.checkTimes()]) {
    if (jumps.some((jump) => t > jump - window / 1e3 && t < jump + 0.999 * window)) continue;
    const gap = meshDifference(coarse.field.profile(t, tOrder), fine.field.profile(t, tOrder), xOrder);
    largest = Math.max(largest, gap);
  }
  return largest;
}

function solutionOf(
  task: Task,
  method: string,
  { field, jumps }: Run,
  errorEstimate: (xOrder: number, tOrder: number) => number,
  end: number = task.evolution.interval[1],
): PdeSolution {
  const { title, evolution, window = 0 } = task;
  const { domain, interval, work } = evolution;
  const nodes = field.slabs.reduce((most, { mesh }) => Math.max(most, mesh.size), 0);
  const steps = field.slabs.reduce((sum, { time }) => sum + time.degree, 0);
  const plainError = once(() => errorEstimate(0, 0));
  const warnings = (): BrqWarning[] => {
    const all = [...task.warnings];
    const later = jumps.filter((jump) => jump > 0 || task.startDecay === undefined);
    if (later.length > 0) {
      const times = later.slice(0, 5).map((jump) => +position(interval, jump).toPrecision(10));
      const found = `the data jump at t = ${times.join(', ')}${later.length > 5 ? ', …' : ''}`;
      const message = `${found}; for ${roughly(window)} after a jump, neither tol nor errorEstimate holds`;
      all.push({ code: 'INCOMPATIBLE_DATA', message });
    }
    if (!(plainError() <= Math.max(1e-2, task.tol) * field.magnitude)) {
      const cure = 'take more nodes and steps, or give tol in their place';
      all.push(largeErrorWarning(plainError(), field.magnitude, cure));
    }
    return all;
  };
  return createPdeSolution(field, {
    title,
    domain,
    interval: [interval[0], end],
    stats: { method, nodes, steps, evaluations: work.evaluations },
    errorEstimate: (xOrder, tOrder) => (xOrder + tOrder === 0 ? plainError() : errorEstimate(xOrder, tOrder)),
    warnings: once(warnings),
  });
}

type Ladder = Pick<Parameters<typeof refine<Run>>[0], 'first' | 'next' | 'limit' | 'names' | 'run' | 'gain'>;

/** Climbs a ladder of runs until two agree to the tolerance. */
function confirm(task: Task, method: string, ladder: Ladder): PdeSolution {
  // Sixth derivatives round so badly that two runs share part of their error.
  const caution = task.evolution.conditions.length > 4 ? 2 : 1;
  let gap = Infinity;
  const { run, coarse, errorEstimate } = refine<Run>({
    ...ladder,
    tol: task.tol,
    patience: 3,
    onProgress: task.options.onProgress,
    difference: (a, b) => (gap = caution * difference(task, a, b)),
    magnitude: ({ field }) => field.magnitude,
    partial: (best, estimate) =>
      solutionOf(task, method, best, (x, t) => (x + t === 0 ? estimate : Infinity)),
  });
  // The difference measures the coarser run closely, but says little of the finer one.
  const measured = 2 * gap + 4 * Number.EPSILON * run.field.magnitude;
  const [chosen, error] =
    measured <= task.tol * run.field.magnitude ? [coarse, measured] : [run, errorEstimate];
  return solutionOf(task, method, chosen, (x, t) =>
    x + t === 0 ? error : 2 * difference(task, coarse, run, x, t),
  );
}

/** The tolerance of a slab at which rounding error takes over, for each order of equation in space. */
const TIGHTEST = [0, 4e-15, 1e-12, 2e-10];

/** Marches at ever tighter tolerances. Each run has other degrees than the last, so they share no nodes. */
export function solveAdaptively(task: Task, landmarks: Landmarks): PdeSolution {
  const { evolution, tol, window, startDecay, options } = task;
  const { maxNodes = 5000, maxSteps } = options;
  const conditions = evolution.conditions.length / 2;
  const digits = Math.ceil(-Math.log10(tol));
  const tightest = toleranceFloor(TIGHTEST[conditions], evolution.domain, evolution.interval);
  const run = (level: number, onProgress: Progress): Run => {
    const march = new March(evolution, {
      tol: Math.max(tightest / level, Math.min(tol, 1e-3) / 8 ** (level - 1)),
      degree:
        Math.min(conditions > 2 ? 15 : 20, Math.max(10, digits + 6) + 2 * (conditions - 1)) +
        (conditions > 2 ? [0, 2, 4, 3, 5, 4][level - 1] : level - 1),
      stages: Math.min(10, Math.max(5, digits - 2 + evolution.timeOrder)) + (level % 2 === 0 ? 1 : 0),
      // Or else two runs could stop at the same iterate, and share its error.
      extraIterations: level % 2 === 0 ? 1 : 0,
      landmarks,
      window,
      startDecay,
      maxNodes,
      maxSteps,
    });
    const reached = (): Run => ({ field: new SlabField(march.slabs), jumps: march.jumps });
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
      throw withPartial(error, partial);
    }
    return reached();
  };
  return confirm(task, 'adaptive', {
    first: 1,
    next: (level) => level + 1,
    limit: Math.min(6, Math.max(3, 2 + Math.ceil(Math.log(tol / tightest) / Math.log(8)))),
    names: ['runs'],
    run,
  });
}

/** A method on a fixed grid. */
export interface GridMethod {
  readonly name: string;
  /** The nodes of the first run when it is refined, or if the user gives only steps. */
  readonly nodes: number;
  /** The steps that go with a count of nodes. */
  steps(nodes: number): number;
  /** The count of steps must be a multiple of this. */
  readonly blockSize: number;
  /** The factor from one size to the next. */
  readonly growth: number;
  run(nodes: number, steps: number, onProgress: Progress): SlabField | BrqError;
}

/** Runs a method once at the size given, or else refines it to the tolerance. */
export function solveOnGrid(task: Task, method: GridMethod, fixed: boolean = false): PdeSolution {
  const { options } = task;
  const { blockSize, growth } = method;
  const jumps = task.startDecay === undefined ? [] : [0];
  const run = (nodes: number, steps: number, onProgress: Progress): Run | BrqError => {
    const field = method.run(nodes, blockSize * Math.ceil(steps / blockSize), onProgress);
    return field instanceof BrqError ? field : { field, jumps };
  };
  const grown = (nodes: number): number => Math.ceil((nodes - 1) * growth) + 1;

  if (!fixed && (options.nodes ?? options.steps) === undefined) {
    const { maxNodes = 200 } = options;
    return confirm(task, method.name, {
      first: Math.min(method.nodes, maxNodes),
      next: grown,
      limit: maxNodes,
      names: ['nodes', 'maxNodes'],
      run: (nodes, onProgress) => run(nodes, method.steps(nodes), onProgress),
    });
  }
  const { nodes = method.nodes, steps = method.steps(nodes) } = options;
  const result = run(nodes, steps, throttle(options.onProgress));
  if (result instanceof BrqError) throw result;
  const attempt = (otherNodes: number, otherSteps: number): Run | undefined => {
    try {
      const other = run(otherNodes, otherSteps, () => {});
      return other instanceof BrqError ? undefined : other;
    } catch (error) {
      if (error instanceof BrqError) return undefined;
      throw error;
    }
  };
  // A coarser run overstates the error, but is better than nothing where a finer one is past a limit.
  const reference = once(
    () =>
      attempt(grown(nodes), steps * growth) ??
      (nodes > method.nodes ? attempt(Math.ceil(nodes / growth), Math.max(2, steps / growth)) : undefined),
  );
  return solutionOf(task, method.name, result, (xOrder, tOrder) => {
    const other = reference();
    const rounding = 4 * Number.EPSILON * result.field.magnitude;
    return other ? 2 * difference(task, result, other, xOrder, tOrder) + rounding : Infinity;
  });
}
