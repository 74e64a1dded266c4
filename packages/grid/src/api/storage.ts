// The stored form of an interpolant on a grid. It holds each axis's plan, so that a later release, which may
// choose otherwise, gives the same values.
import { checkChoice, checkFlag, checkInteger, MAX_ENTRIES } from '@brq/core/internal';
import { readBounds, seal, type StoredFormat, unseal } from '@brq/interp/internal';
import type { Model } from '../evaluate/surface.js';
import { MAX_DEGREE } from '../order/choose.js';
import type { GridMethod } from '../rules/rule.js';
import { perAxis, readSamples } from '../samples/read.js';

export const METHODS: readonly GridMethod[] = ['polynomial', 'local', 'monotone', 'linear', 'previous'];

const GRID: StoredFormat<'brq-grid'> = { format: 'brq-grid', version: 1, sealedFrom: 1, owner: '@brq/grid' };

/** A stored interpolant on a grid. Its other fields belong to the format. */
export interface GridJson {
  /** Tells it from other JSON. */
  readonly format: 'brq-grid';
  /** That of the format, which later releases still open. */
  readonly version: number;
  /** Shows a changed digit, which would otherwise pass for data. */
  readonly checksum: string;
}

/** JSON has null for NaN and for the infinities. */
const finiteOrNull = (value: number | undefined): number | null =>
  Number.isFinite(value) ? value! + 0 : null;

export function writeStored({
  samples: { axes, values, maxEntries },
  plans,
  bounds,
  extrapolate,
}: Model): GridJson {
  const fields = {
    axes: axes.map(({ nodes }) => Array.from(nodes)),
    values: Array.from(values, finiteOrNull),
    period: axes.map(({ period }) => finiteOrNull(period)),
    plans: plans.map(({ method, d, isEven }) => ({ method, d, isEven })),
    bounds: bounds.map(finiteOrNull),
    extrapolate,
    maxEntries: maxEntries === MAX_ENTRIES ? undefined : finiteOrNull(maxEntries),
  };
  return seal(fields, GRID);
}

export function readStored(source: unknown): Model {
  return unseal(source, GRID, (json) => {
    const { axes, values, period, plans, bounds, extrapolate, maxEntries } = json as unknown as Record<
      string,
      never
    >;
    const samples = readSamples(axes, values, {
      period,
      missing: 'drop',
      maxEntries: maxEntries === null ? Infinity : maxEntries,
    });
    const [low, high] = perAxis(bounds, 'bounds', 2);
    return {
      samples,
      plans: perAxis(plans, 'plans', samples.axes.length).map((plan) => ({
        method: checkChoice(Object(plan).method, 'method', METHODS),
        d: checkInteger(Object(plan).d, 'd', 0, MAX_DEGREE),
        isEven: checkFlag(Object(plan).isEven, 'isEven'),
      })),
      bounds: readBounds([low ?? -Infinity, high ?? Infinity]),
      extrapolate: checkFlag(extrapolate, 'extrapolate'),
    };
  });
}
