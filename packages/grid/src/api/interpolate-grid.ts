import { BrqError } from '@brq/core';
import { checkFlag, checkOptions, once } from '@brq/core/internal';
import { readBounds } from '@brq/interp/internal';
import type { Model } from '../evaluate/surface.js';
import { planAxis, type Search, searchAxis } from '../order/choose.js';
import { axisError } from '../order/estimate.js';
import type { GridMethod } from '../rules/rule.js';
import { flatLimits } from '../samples/limits.js';
import {
  type GridOptions,
  type GridValues,
  readMethods,
  readSamples,
  type Samples,
} from '../samples/read.js';
import { createGridFunction, type GridFunction } from './grid-function.js';
import { type GridJson, METHODS, readStored, writeStored } from './storage.js';

/** The options of {@link interpolateGrid}. */
export interface InterpolateGridOptions extends GridOptions {
  /**
   * One for all axes, or one for each. `'auto'`, the default, takes `'polynomial'` along an axis where the values
   * are smooth, and otherwise `'local'`: a cubic that invents no swings. `'monotone'` is that cubic without peaks
   * between nodes, so it stays within the corners of a cell. `'linear'` joins the samples by straight lines, and
   * `'previous'` holds each until the next.
   */
  readonly method?: GridMethod | 'auto' | ArrayLike<GridMethod | 'auto'>;
  /**
   * `[low, high]`, which the result never leaves. Either may be infinite. Where the values lie flat on their lowest or
   * highest level, as rainfall does on zero, that level is a bound anyway, unless the result may `extrapolate`.
   */
  readonly bounds?: ArrayLike<number>;
  /**
   * `'drop'` allows NaN or null among the values. The result is NaN in the cells that touch one, and the
   * cells beyond use the samples on their own side of it.
   */
  readonly missing?: 'drop';
  /** Allows points outside the box, along the tangent at its edge. `errorEstimate` does not cover them. */
  readonly extrapolate?: boolean;
}

/** The function through samples on a grid. */
export interface GridInterpolant extends GridFunction {
  /** The method along each axis. */
  readonly method: readonly GridMethod[];
  /** For each axis, the degree of its polynomials, or of those that give a cubic its slopes. */
  readonly d: readonly number[];
  /** For `JSON.stringify`. `gridFromJSON` reads it back. */
  toJSON(): GridJson;
}

function createInterpolant(model: Model, searches: () => Search[]): GridInterpolant {
  const { samples, plans } = model;
  const parts = once(() =>
    searches().map((search, a) => axisError(samples, samples.axes[a], plans[a], search)),
  );
  return Object.assign(
    createGridFunction(
      model,
      plans.map(() => 0),
      parts,
    ),
    {
      method: plans.map(({ method }) => method),
      d: plans.map(({ d }) => d),
      toJSON: () => writeStored(model),
    },
  );
}

const searchesOf = (samples: Samples): (() => Search[]) =>
  once(() => samples.axes.map((axis) => searchAxis(samples, axis)));

function checkInside({ extent }: Samples, [low, high]: readonly [number, number]): void {
  if (extent[0] >= low && extent[1] <= high) return;
  const cause = `the values run from ${extent[0]} to ${extent[1]}, outside bounds = [${low}, ${high}]`;
  throw new BrqError('OUT_OF_RANGE', `${cause}; widen the bounds, or correct the values`);
}

/**
 * The function through samples on a grid of two to six axes. Each axis gets its own method and degree from the data.
 *
 * @remarks
 * Cost: O(values) to build. A point costs the product of the stencils' widths, whatever the size of the grid.
 * The inputs are copied.
 *
 * @param axes - The nodes of each axis, even or uneven, in any order.
 * @throws {@link BrqError} `SHAPE_MISMATCH` for a transposed or ragged table, `LIMIT_EXCEEDED` past `maxEntries`.
 * @example
 * const g = interpolateGrid([[0, 1], [0, 1, 2]], [[0, 1, 2], [10, 11, 12]]);
 * g(0.5, 1.5); // 6.5
 */
export function interpolateGrid(
  axes: ArrayLike<ArrayLike<number>>,
  values: GridValues,
  options: InterpolateGridOptions = {},
): GridInterpolant {
  checkOptions(
    options,
    ['method', 'bounds', 'period', 'missing', 'extrapolate', 'maxEntries'],
    'interpolateGrid',
  );
  const extrapolate = checkFlag(options.extrapolate, 'extrapolate');
  const given = options.bounds === undefined ? undefined : readBounds(options.bounds);
  const samples = readSamples(axes, values, options);
  if (given) checkInside(samples, given);
  const methods = readMethods<GridMethod | 'auto'>(options.method, samples, ['auto', ...METHODS]);
  const searches = searchesOf(samples);
  const plans = samples.axes.map((axis, a) => planAxis(samples, axis, methods[a], () => searches()[a]));
  const swings = plans.some(
    (plan) => plan.method === 'local' || (plan.method === 'polynomial' && plan.d > 1),
  );
  const limits = swings && !extrapolate ? flatLimits(samples) : [-Infinity, Infinity];
  const bounds = [
    Math.max(limits[0], given?.[0] ?? -Infinity),
    Math.min(limits[1], given?.[1] ?? Infinity),
  ] as const;
  return createInterpolant({ samples, plans, bounds, extrapolate }, searches);
}

/**
 * Reads back what `JSON.stringify` made of an interpolant on a grid. It gives the same values.
 *
 * @param source - The text, or the data parsed from it.
 * @throws {@link BrqError} `DAMAGED_DATA`, or `UNSUPPORTED_VERSION` if a later release stored it.
 * @example
 * gridFromJSON(JSON.stringify(g))(0.5, 1.5) === g(0.5, 1.5); // true
 */
export function gridFromJSON(source: unknown): GridInterpolant {
  const model = readStored(source);
  return createInterpolant(model, searchesOf(model.samples));
}
