import { BrqError } from '@brq/core';
import { lowerBound, maxAbs, type Progress, roughly } from '@brq/core/internal';
import { matrixVector } from '@brq/linalg/internal';
import { march, type MarchSettings, SHORTEST, START_ERROR_RATIO } from '../integrator/march.js';
import type { Model } from '../problem/problem.js';
import type { StartDoubt } from './far-start.js';
import { marchEqually } from './equal-panels.js';
import { type EquationSettings, FractionalEquations, type Piece } from './equations.js';

/** One pass over the interval, or over as much of it as could be managed. Times count from the start. */
export interface Run {
  readonly pieces: readonly Piece[];
  readonly edges: Float64Array;
  readonly peaks: Float64Array;
  readonly magnitude: number;
  /** The error in the first panel, which two runs share if neither can shorten it. */
  readonly startError: number;
  /** The times at which `rhs` jumped with the state. */
  readonly jumps: readonly number[];
  readonly failure: BrqError | undefined;
}

export type RunSettings = EquationSettings &
  Pick<MarchSettings, 'first' | 'longest' | 'stops' | 'maxSteps'> & {
    /** The number of equal panels, if they are not to adapt. */
    readonly steps?: number;
  };

/** No accuracy is promised this soon after the start. */
const EARLIEST = 1e-200;
/** Products of larger numbers overflow. */
const HUGE = 1e150;

function explain(model: Model, equations: FractionalEquations, failure: BrqError, reached: number): BrqError {
  if (failure.code === 'NO_CONVERGENCE') return equations.thrown ?? failure;
  if (failure.code !== 'STEP_TOO_SMALL') return failure;
  const [t, size] = [model.start + reached, maxAbs(equations.peaks)];
  if (equations.isBlowingUp() || size > HUGE) {
    const found = `the solution blows up near t = ${t}, where it has reached ${roughly(size)}`;
    return new BrqError('BLOW_UP', `${found}; end the interval earlier, or check the signs in rhs`);
  }
  const cure = 'check rhs for noise, or for a jump that pushes the solution back from both sides';
  const message = `no panel at t = ${t} is short enough to follow the solution; ${cure}`;
  return equations.thrown ?? new BrqError('STEP_TOO_SMALL', message);
}

export function runOnce(model: Model, settings: RunSettings, onProgress: Progress): Run {
  const { duration, start } = model;
  const { points, first, longest, stops, maxSteps } = settings;
  const equations = new FractionalEquations(model, settings);
  const breaks = Float64Array.from(new Set(settings.breaks.map((t) => t - start)));
  const { jumps, failure } = settings.steps
    ? marchEqually(equations, duration, settings.steps, onProgress)
    : march(equations, {
        duration,
        points,
        first,
        longest,
        stops,
        breaks,
        maxSteps,
        onProgress,
      });
  const { pieces, peaks } = equations;
  const last = pieces.at(-1);
  const reached = !failure ? duration : last ? last.from + last.length : 0;
  const edges = new Float64Array(pieces.length + 1).fill(reached);
  pieces.forEach(({ from }, k) => (edges[k] = from));
  // A low order may relax a stiff equation before the shortest panel ends. How it did so fades like the kernel.
  const highest = Math.min(1, maxAbs(model.orders));
  const forgets = edges[1] < EARLIEST && equations.startMiss <= START_ERROR_RATIO * maxAbs(model.initial);
  return {
    pieces,
    edges,
    peaks,
    magnitude: maxAbs(peaks),
    startError:
      START_ERROR_RATIO * equations.startMiss * (forgets ? (SHORTEST / EARLIEST) ** (1 - highest) : 1),
    jumps,
    failure: failure && explain(model, equations, failure, reached),
  };
}

/** Writes each component of a run, or of its derivative, at a time from the start. */
export function valueAt({ pieces, edges }: Run, elapsed: number, order: number, out: Float64Array): void {
  const { from, length, rule, values } = pieces[lowerBound(edges, elapsed, 1, pieces.length) - 1];
  const { element, power } = rule;
  const count = rule.size + 1;
  const s = Math.max(0, (elapsed - from) / length);
  if (order === 0) {
    const x = power === 1 ? s : s ** power;
    for (let c = 0; c < out.length; c++) out[c] = element.interpolate(values, c * count, x);
    return;
  }
  // The slope of s^power is infinite at 0, so nearer than the first point it is given as it is there.
  const place = power === 1 ? s : Math.max(s, rule.fractions[0]);
  for (let c = 0; c < out.length; c++) {
    let nodal: Float64Array = values
      .slice(c * count, (c + 1) * count)
      .map((value) => value - values[c * count]);
    for (let k = 0; k < order; k++) {
      const [kept, slopes] = [nodal, matrixVector(element.nodal(1), nodal, new Float64Array(count))];
      // With x = s^power, s^k times the k-th derivative in s is again a polynomial in x.
      nodal = power === 1 ? slopes : slopes.map((slope, j) => power * element.nodes[j] * slope - k * kept[j]);
    }
    out[c] = element.interpolate(nodal, 0, place ** power) / (power === 1 ? length : length * place) ** order;
  }
}

/** Where runs are compared in a panel: between its points, and nearest to the start, where the error peaks. */
const PROBES = [0.04, 0.37, 0.71, 1];

/** The largest difference of two runs, or of their derivatives, at the times that `includes`, beyond what is `excused`. */
export function runDifference(
  coarse: Run,
  fine: Run,
  order: number,
  includes: (elapsed: number) => boolean = () => true,
  excused: StartDoubt = () => 0,
): number {
  const [first, second] = [fine.peaks.slice(), fine.peaks.slice()];
  let largest = 0;
  for (const { from, length, rule } of fine.pieces) {
    for (const probe of PROBES) {
      const elapsed = from + length * (rule.power === 1 ? probe : probe ** (1 / rule.power));
      if (elapsed < EARLIEST || !includes(elapsed)) continue;
      valueAt(coarse, elapsed, order, first);
      valueAt(fine, elapsed, order, second);
      for (let c = 0; c < first.length; c++)
        largest = Math.max(largest, Math.abs(first[c] - second[c]) - excused(c, elapsed));
    }
  }
  return largest < Infinity ? largest : Infinity;
}
