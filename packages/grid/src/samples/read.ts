import { BrqError } from '@brq/core';
import {
  allFinite,
  checkArray,
  checkChoice,
  checkLimit,
  checkNumber,
  checkPositive,
  describe,
  isArrayLike,
  MAX_ENTRIES,
  readNodes,
} from '@brq/core/internal';
import { extentOf } from '@brq/interp/internal';
import { Axis } from './axis.js';

/** Nested arrays with `values[i][j]` at `(axes[0][i], axes[1][j])`, a flat array that runs fastest along the last axis, or a `Matrix`. */
export type GridValues = ArrayLike<number> | ArrayLike<GridValues> | { to2DArray(): number[][] };

/** What `interpolateGrid` and `integrateGrid` both take. */
export interface GridOptions {
  /** For each axis its period, or `undefined`, as in `[undefined, 360]`. The closing samples may be there or not. */
  readonly period?: ArrayLike<number | null | undefined>;
  /** The limit on the values of the grid, and of a result. By default 5e7. */
  readonly maxEntries?: number;
}

/** A checked, private copy of a grid, with increasing axes. */
export interface Samples {
  readonly axes: readonly Axis[];
  readonly values: Float64Array;
  readonly extent: readonly [low: number, high: number];
  readonly hasHoles: boolean;
  readonly maxEntries: number;
}

const [FEWEST_AXES, MOST_AXES] = [2, 6];
/** Offsets among the values are 32-bit integers. */
const MOST_VALUES = 2 ** 31 - 1;
/** The closing samples repeat the first ones within this share of the spread, as in single precision. */
const SAME = 1e-6;

export const product = (sizes: readonly number[]): number => sizes.reduce((total, size) => total * size, 1);

/** A list with one entry for each axis. */
export function perAxis(list: unknown, name: string, count: number): unknown[] {
  if (isArrayLike(list) && list.length === count) return Array.from(list);
  const message = `${name} must be an array with one entry for each of the ${count} axes, got ${describe(list)}`;
  throw new BrqError(isArrayLike(list) ? 'LENGTH_MISMATCH' : 'NOT_AN_ARRAY', message);
}

function readShape(axes: unknown): number[] {
  checkArray(axes, 'axes');
  if (axes.length < FEWEST_AXES || axes.length > MOST_AXES || typeof axes[0] === 'number') {
    const rule = `an array of ${FEWEST_AXES} to ${MOST_AXES} arrays, as in [xs, ys]`;
    throw new BrqError(
      'INVALID_ARGUMENT',
      `axes must be ${rule}, got ${describe(axes)}; for one axis use interpolate or integrate`,
    );
  }
  return Array.from(axes, (nodes, a) => {
    checkArray(nodes, `axes[${a}]`);
    if (nodes.length >= 2) return nodes.length;
    throw new BrqError(
      'TOO_FEW_NODES',
      `axes[${a}] has ${nodes.length} nodes; give at least 2, or leave that axis out`,
    );
  });
}

function wrongShape(values: ArrayLike<unknown>, shape: readonly number[], fault: string): BrqError {
  const found: number[] = [];
  for (let part: unknown = values; isArrayLike(part) && found.length <= MOST_AXES; part = part[0])
    found.push(part.length);
  const sorted = (sizes: readonly number[]): string => [...sizes].sort().join();
  const isTransposed = found.join() !== shape.join() && sorted(found) === sorted(shape);
  const cure = isTransposed
    ? `values is ${found.join(' × ')}, so its transpose would fit: transpose it, or reorder the axes`
    : `give that shape, or a flat array of ${product(shape)}`;
  return new BrqError('SHAPE_MISMATCH', `${fault}, but the axes ask for ${shape.join(' × ')}; ${cure}`);
}

/** Checks the length of every array, and tells whether the values are flat. */
function checkNesting(values: ArrayLike<unknown>, shape: readonly number[]): boolean {
  const isFlat = !isArrayLike(values[0]);
  const sizes = isFlat ? [product(shape)] : shape;
  const path: number[] = [];
  const visit = (part: unknown, depth: number): void => {
    if (
      !isArrayLike(part) ||
      part.length !== sizes[depth] ||
      (depth === sizes.length - 1 && isArrayLike(part[0]))
    ) {
      const found = !isArrayLike(part)
        ? `is ${describe(part)}`
        : part.length === sizes[depth]
          ? 'holds arrays'
          : `has ${part.length} entries`;
      throw wrongShape(values, shape, `${placeName(path.slice(0, depth))} ${found}`);
    }
    for (let i = 0; depth + 1 < sizes.length && i < part.length; i++)
      visit(part[(path[depth] = i)], depth + 1);
  };
  visit(values, 0);
  return isFlat;
}

const placeName = (path: readonly number[]): string => `values${path.map((i) => `[${i}]`).join('')}`;

/** Copies the values in the order of the sorted axes. `orders` has the caller's index of each node. */
function copyValues(
  given: ArrayLike<unknown>,
  shape: readonly number[],
  isFlat: boolean,
  orders: readonly (Uint32Array | undefined)[],
  mayLack: boolean,
): Float64Array {
  const values = new Float64Array(product(shape));
  const path: number[] = [];
  const last = shape.length - 1;
  const refuse = (value: unknown, i: number, place: number): number => {
    if (mayLack && (value === null || Number.isNaN(value))) return NaN;
    const name = placeName(isFlat ? [place] : [...path, i]);
    if (!Number.isNaN(value)) return checkNumber(value, name);
    throw new BrqError('NOT_FINITE', `${name} is NaN; fill it in, or leave it out with missing: 'drop'`);
  };
  const visit = (part: ArrayLike<unknown>, from: number, to: number, depth: number): void => {
    const [size, order] = [shape[depth], orders[depth]];
    if (depth < last) {
      for (let k = 0; k < size; k++) {
        const i = (path[depth] = order ? order[k] : k);
        if (isFlat) visit(part, from * size + i, to * size + k, depth + 1);
        else visit(part[i] as ArrayLike<unknown>, 0, to * size + k, depth + 1);
      }
      return;
    }
    if (!order && part instanceof Float64Array) {
      const row = part.subarray(from * size, (from + 1) * size);
      if (allFinite(row)) return values.set(row, to * size);
    }
    for (let k = 0; k < size; k++) {
      const i = order ? order[k] : k;
      const value = part[from * size + i];
      values[to * size + k] =
        typeof value === 'number' && value - value === 0 ? value : refuse(value, i, from * size + i);
    }
  };
  visit(given, 0, 0, 0);
  return values;
}

function checkClosingSamples({ axes, values, extent: [low, high] }: Samples): void {
  const allowed = SAME * high - SAME * low + 4 * Number.EPSILON * Math.max(-low, high);
  axes.forEach((axis, a) => {
    const { nodes, cells, stride } = axis;
    if (axis.period === undefined || cells === nodes.length) return;
    for (let row = 0; row < values.length / nodes.length; row++) {
      const gap = values[axis.rowStart(row) + cells * stride] - values[axis.rowStart(row)];
      if (!(Math.abs(gap) > allowed)) continue;
      const cause = `${nodes[0]} and ${nodes[cells]} on axes[${a}] are one period apart, but values there differ by ${gap}`;
      throw new BrqError('DUPLICATE_NODES', `${cause}; check the period, or leave out the closing samples`);
    }
  });
}

export function readSamples(
  axes: unknown,
  table: unknown,
  options: GridOptions & { missing?: 'drop' },
): Samples {
  const { maxEntries = MAX_ENTRIES, missing } = options;
  const shape = readShape(axes);
  checkLimit(product(shape), 'values', maxEntries, 'maxEntries');
  if (product(shape) > MOST_VALUES)
    throw new BrqError('LIMIT_EXCEEDED', `a grid holds at most ${MOST_VALUES} values; split it`);
  const periods = options.period === undefined ? [] : perAxis(options.period, 'period', shape.length);
  const mayLack = missing !== undefined && checkChoice(missing, 'missing', ['drop']) === 'drop';
  const given: unknown = typeof Object(table).to2DArray === 'function' ? Object(table).to2DArray() : table;
  checkArray(given, 'values');
  const isFlat = checkNesting(given, shape);
  const sorted = Array.from(axes as ArrayLike<unknown>, (nodes, a) => readNodes(nodes, `axes[${a}]`));
  const values = copyValues(
    given,
    shape,
    isFlat,
    sorted.map(({ order }) => order),
    mayLack,
  );
  const extent = extentOf(values);
  if (extent[0] > extent[1]) throw new BrqError('EMPTY_INPUT', 'every value is missing; give some');
  const samples = {
    axes: sorted.map(({ nodes }, a) => {
      const period =
        (periods[a] ?? undefined) === undefined ? undefined : checkPositive(periods[a], `period[${a}]`);
      return new Axis(nodes, product(shape.slice(a + 1)), period);
    }),
    values,
    extent,
    hasHoles: mayLack && !allFinite(values),
    maxEntries,
  };
  checkClosingSamples(samples);
  return samples;
}

/** The method of each axis, from one for all or one for each. */
export function readMethods<Name extends string>(
  given: unknown = 'auto',
  { axes }: Samples,
  names: readonly Name[],
): Name[] {
  const asked = typeof given === 'string' ? axes.map(() => given) : perAxis(given, 'method', axes.length);
  return asked.map((name) => checkChoice(name, 'method', names));
}
