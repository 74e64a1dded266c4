import type { BrqError } from '@brq/core';
import { newCounters, type Piecewise, type Run } from '@brq/ode/internal';

/** Presents stored pieces as a run. A failure before the first piece is thrown. */
export function piecewiseRun(
  store: Piecewise,
  size: number,
  stats: Partial<Run['stats']>,
  failure?: BrqError,
): Run {
  if (failure && store.count === 0) throw failure;
  const t = Float64Array.from({ length: store.count + 1 }, (_, k) => store.time(k));
  const y = Array.from({ length: size }, () => new Float64Array(t.length));
  const row = new Float64Array(size);
  t.forEach((time, k) => {
    store.at(time, 0, row);
    for (let c = 0; c < size; c++) y[c][k] = row[c];
  });
  return {
    t,
    y,
    stats: { method: '', ...newCounters(), ...stats },
    at: (time, order, out) => store.at(time, order, out),
    failure,
  };
}
