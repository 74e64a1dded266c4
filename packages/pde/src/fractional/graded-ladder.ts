import { BrqError } from '@brq/core';
import { maxAbs, type Progress, roughly } from '@brq/core/internal';
import { radauElement } from '../collocation/element.js';
import { Mesh } from '../collocation/mesh.js';
import type { Run } from './run.js';
import { type GradedRun, marchGraded } from './graded.js';
import type { ModalCable } from './panel-solver.js';
import { landmarksInTime } from './survey.js';
import { unseenImpulse } from './terms.js';

/** A cable equation on one grid in space. */
export interface Discretised {
  readonly cable: ModalCable;
  readonly space: readonly Mesh[];
  /** The values at all nodes, those on the boundary too. */
  row(modes: Float64Array, elapsed: number): Float64Array;
  evaluations(): number;
  /** The solution's size is taken from this time on; by default from the start. */
  readonly since?: number;
  /** The size of the user's forcing, as a rate of change of u; by default that of `cable.forcing`. */
  forcingSize?(elapsed: number): number;
}

/** Runs the graded method at a relative tolerance. Each call is stricter in time than the one before. */
export function gradedRunner(
  maxSteps: number,
  maxEntries: number,
): (grid: Discretised, tol: number, onProgress?: Progress) => Run | BrqError {
  let level = 0;
  let scale = 0;
  let dataBefore = 0;
  let landmarks: Float64Array = new Float64Array(0);
  return (grid, tol, onProgress) => {
    const { cable } = grid;
    const points = Math.max(4, Math.min(12, Math.ceil(2 - Math.log10(tol))));
    const { since = 0, forcingSize = (elapsed: number) => maxAbs(cable.toNodes(cable.forcing(elapsed))) } =
      grid;
    const magnitude = ({ modes, times }: GradedRun): number =>
      modes.reduce(
        (largest, row, k) => (times[k] >= since ? Math.max(largest, maxAbs(cable.toNodes(row))) : largest),
        0,
      );
    // A finer grid may find data that the last one stepped over, and then nothing learnt from that one holds.
    const data = Math.max(...[0.3, 0.7, 1].map((share) => forcingSize(share * cable.duration)));
    if (data > 10 * dataBefore) scale = 0;
    dataBefore = data;
    if (scale === 0) landmarks = landmarksInTime(cable);
    const limits = { landmarks, maxSteps, maxEntries };
    // The tolerance is relative to the solution's final size, which a run without error control shows.
    const pilot =
      scale > 0
        ? undefined
        : marchGraded(cable, { points, allowed: Number.MAX_VALUE, longest: 1 / 16, ...limits });
    if (pilot instanceof BrqError) return pilot;
    if (pilot) scale = magnitude(pilot);

    const strictness = 2 ** Math.min(level++, 4);
    const allowed = Math.max(tol / (4 * strictness), 1e-13) * scale || Number.MAX_VALUE;
    const run = marchGraded(cable, {
      points,
      allowed,
      longest: 1 / (4 * strictness),
      ...limits,
      onProgress,
    });
    if (run instanceof BrqError) return run;
    scale = magnitude(run);

    const unseen = unseenImpulse(cable, forcingSize);
    if (unseen > (tol * scale) / 2) {
      const cause = `the forcing is singular at t = ${cable.start}, and the times that round to that hold about ${roughly(unseen)}`;
      throw new BrqError('TOLERANCE_NOT_MET', `${cause}; start the interval at 0, or raise tol`);
    }
    return {
      space: grid.space,
      time: new Mesh(
        radauElement(points),
        run.times.filter((_, k) => k % points === 0),
      ),
      rows: run.modes.map((modes, k) => grid.row(modes, run.times[k])),
      stats: { method: 'graded', steps: (run.times.length - 1) / points, evaluations: grid.evaluations() },
      startError: Math.max(unseen, run.startError),
    };
  };
}
