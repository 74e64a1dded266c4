// A run on a given number of equal panels.
import { BrqError } from '@brq/core';
import type { Marched, PanelEquations } from '../integrator/march.js';
import type { Progress } from '@brq/core/internal';

/** Keeps every panel that can be solved, whatever its error. */
export function marchEqually(
  equations: PanelEquations,
  duration: number,
  steps: number,
  onProgress: Progress,
): Marched {
  const length = duration / steps;
  for (let k = 0; k < steps; k++) {
    const to = k + 1 === steps ? duration : (k + 1) * length;
    const extent = { from: k * length, to, length, isStart: k === 0, isFinal: false };
    if (!(equations.attempt(extent) < Infinity)) {
      const found = `the equations of panel ${k + 1} of ${steps} could not be solved`;
      return {
        jumps: [],
        failure: new BrqError('NO_CONVERGENCE', `${found}; take more steps, or leave out steps`),
      };
    }
    equations.accept(extent);
    onProgress(to / duration);
  }
  return { jumps: [] };
}
