import { BrqError } from '@brq/core';
import { throttle } from '@brq/core/internal';
import type { Settings } from '../options.js';
import type { Model } from '../problem.js';

import type { Run } from '../solution.js';
import { Piecewise } from './piecewise.js';
import { pooled } from './pool.js';
import { Stepper, type StepperMethod } from './stepper.js';

/** Drives a stepper over the interval: adaptively, or in `settings.steps` equal steps. */
export function runStepper(model: Model, method: StepperMethod, settings: Settings): Run {
  const { start, end, initial } = model;
  const { steps, absoluteTol, maxStepSize, maxSteps, maxEntries } = settings;
  // With fixed steps the tolerance only ends Newton's iteration.
  const tol = steps === undefined ? settings.tol : 1e-13;
  const stepper = new Stepper(model, start, initial, {
    method,
    tol,
    absoluteTol,
    maxStepSize,
    maxSteps,
    maxEntries,
  });
  const store = new Piecewise(maxEntries);
  const report = throttle(settings.onProgress);
  let failure: BrqError | undefined;
  try {
    for (let k = 1; stepper.t !== end; k++) {
      if (steps === undefined) stepper.step(end);
      else stepper.leap(k === steps ? end : start + (k / steps) * (end - start));
      store.append(stepper.pieceStart, stepper.pieceEnd, stepper.piece);
      if (settings.onProgress) report((stepper.t - start) / (end - start));
    }
  } catch (error) {
    if (!(error instanceof BrqError)) throw error;
    failure = error;
  }

  const { count } = store;
  const t = pooled(count + 1);
  const y = Array.from(initial, () => pooled(count + 1));
  const point = initial.slice();
  for (let k = 0; k <= count; k++) {
    t[k] = count === 0 ? start : store.time(k);
    if (t[k] === stepper.t) point.set(stepper.y);
    else store.startOf(k, point);
    for (let i = 0; i < point.length; i++) y[i][k] = point[i];
  }
  const stats = { method: stepper.method, ...stepper.counters };
  return { t, y, stats, failure, at: (time, order, out) => store.at(time, order, out) };
}
