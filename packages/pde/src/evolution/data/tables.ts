// Boundary data that are a table of measurements. Each sample is a kink, which a march must stop at and resolve.
import type { BrqWarning, Curve } from '@brq/core';
import { piecesOf, roughly } from '@brq/core/internal';
import { span } from '../../space/range.js';
import { uniteBreaks } from '../../space/sampling.js';
import { DEFAULT_MAX_STEPS } from '../options.js';
import type { DataFeatures } from './features.js';

const DEFAULT_TOL = 1e-8;
/** The interpolants that are continuous, but not smooth at their samples. */
const KINKED = ['local', 'monotone', 'linear'];
/** At the default tolerance a sample takes some fifty slabs, so this many take a few seconds. */
const FEW_SAMPLES = 64;
/** A longer table is solved this many times more accurately than it is known itself, and to this at least. */
const TABLE_MARGIN = 100;
const LOOSEST_TOL = 1e-4;
/** The work allowed for each sample, in the units of `maxSteps`, and in all, which is a few minutes and gigabytes. */
const STEPS_PER_SAMPLE = 100;
const MOST_STEPS = 300_000;

/** What the tables at the ends change in a march. */
export interface TableSettings {
  readonly tol: number;
  readonly maxSteps: number;
  readonly warnings: BrqWarning[];
  /** Adds the samples to the times at which a slab must end. */
  withStops(features: DataFeatures): DataFeatures;
}

/** @param ends - The problem's `left` and `right`, already checked. */
export function tableSettings(
  ends: readonly unknown[],
  interval: readonly [number, number],
  given: { readonly tol?: number; readonly maxSteps?: number },
): TableSettings {
  const tables = ends
    .flat()
    .flatMap((end) => Object.values(end ?? {}) as (Curve & { method?: string })[])
    .filter((value) => typeof value === 'function' && KINKED.includes(value.method ?? ''));
  const samples = tables.map((table) =>
    (piecesOf(table, 0)?.breaks ?? new Float64Array(0)).filter((t) => t > interval[0] && t < interval[1]),
  );
  const offsets = samples.map((times) => times.map((t) => t - interval[0]));
  const count = uniteBreaks(span(interval), offsets).length - 2;

  let { tol = DEFAULT_TOL } = given;
  const warnings: BrqWarning[] = [];
  if (given.tol === undefined && count > FEW_SAMPLES) {
    const precision = Math.max(...tables.map((table, k) => relativeError(table, samples[k])));
    tol = Math.max(DEFAULT_TOL, Math.min(LOOSEST_TOL, precision / TABLE_MARGIN));
    const found = `the ${count} samples at the ends are known to about ${roughly(precision)} of their size, so tol is ${roughly(tol)}`;
    if (tol > DEFAULT_TOL)
      warnings.push({ code: 'TOLERANCE_RAISED', message: `${found}; give tol to choose another` });
  }
  return {
    tol,
    warnings,
    maxSteps: given.maxSteps ?? Math.min(MOST_STEPS, DEFAULT_MAX_STEPS + STEPS_PER_SAMPLE * count),
    withStops: (features) =>
      count === 0
        ? features
        : { ...features, stops: uniteBreaks(span(interval), [features.stops, ...offsets]).subarray(1) },
  };
}

const relativeError = (table: Curve, times: Float64Array): number =>
  table.errorEstimate / times.reduce((most, t) => Math.max(most, Math.abs(table(t))), 0) || 0;
