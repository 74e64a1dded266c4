import { checkAllFinite, checkArray, lowerBound, readVector, viewVector } from './arrays.js';
import { isArrayLike } from './describe.js';
import { BrqError } from './errors.js';

/** One series, or several on the same nodes. */
export type SeriesInput = ArrayLike<number> | ArrayLike<ArrayLike<number>>;

export interface Nodes {
  /** Strictly increasing. */
  readonly nodes: Float64Array;
  /** The caller's index of each node; undefined if the nodes came sorted. */
  readonly order: Uint32Array | undefined;
}

export interface Series {
  readonly series: Float64Array[];
  /** Whether the caller gave one plain series, and so expects scalars back. */
  readonly scalar: boolean;
}

export interface Samples extends Nodes, Series {}

/** A private, sorted copy of distinct finite nodes. */
export function readNodes(x: unknown, name: string = 'x'): Nodes {
  const given = readVector(x, name);
  let sorted = 1;
  while (sorted < given.length && given[sorted - 1] < given[sorted]) sorted++;
  if (sorted === given.length) return { nodes: given, order: undefined };

  const nodes = given.slice().reverse();
  if (nodes.some((node, i) => i > 0 && nodes[i - 1] > node)) nodes.sort();
  const unset = 0xffffffff;
  const order = new Uint32Array(nodes.length).fill(unset);
  for (let i = 0; i < given.length; i++) {
    const mirror = given.length - 1 - i;
    const descending = nodes[mirror] === given[i] && nodes[mirror - 1] !== given[i];
    const rank = descending ? mirror : lowerBound(nodes, given[i]);
    if (order[rank] !== unset) {
      const repeat = `${name}[${order[rank]}] and ${name}[${i}] are both ${given[i]}`;
      throw new BrqError('DUPLICATE_NODES', `${repeat}; drop one of the two samples, or average them`);
    }
    order[rank] = i;
  }
  return { nodes, order };
}

/** One or many series of `count` values, by `viewVector`: shapes and types are checked, finiteness is not. */
export function viewSeries(y: unknown, count: number, name: string = 'y', mayLack: boolean = false): Series {
  checkArray(y, name);
  if (y.length === 0) throw new BrqError('EMPTY_INPUT', `${name} is empty; give one value for each node`);
  const first = y[0];
  const scalar = !isArrayLike(first);
  if (!scalar && y.length === count && first.length !== count) {
    const found = `${name} has ${count} rows, and ${name}[0] has ${first.length} values`;
    const cure = `transpose it into series, each of ${count} values like the nodes`;
    throw new BrqError('ROWS_NOT_SERIES', `${found}; ${cure}`);
  }
  const series = (scalar ? [y] : Array.from(y)).map((values, s) => {
    const label = scalar ? name : `${name}[${s}]`;
    checkArray(values, label);
    if (values.length !== count) {
      const found = `${label} has ${values.length} values for ${count} nodes`;
      const place = `index ${Math.min(values.length, count)} has no partner`;
      throw new BrqError('LENGTH_MISMATCH', `${found}, so ${place}; give one value for each node`);
    }
    return viewVector(values, label, mayLack);
  });
  return { series, scalar };
}

/** Private copies of one or many finite series, put in the order of the sorted nodes. */
export function readSeries(y: unknown, { nodes, order }: Nodes, name: string = 'y'): Series {
  const { series, scalar } = viewSeries(y, nodes.length, name);
  const copies = series.map((values, s) => {
    checkAllFinite(values, scalar ? name : `${name}[${s}]`);
    const copy = values.slice();
    if (order) for (let i = 0; i < copy.length; i++) copy[i] = values[order[i]];
    return copy;
  });
  return { series: copies, scalar };
}

/** The checks that every function of samples makes. */
export function readSamples(x: unknown, y: unknown): Samples {
  const nodes = readNodes(x);
  return { ...nodes, ...readSeries(y, nodes) };
}

/** Values at the sorted nodes, put back in the caller's order. */
export function restoreOrder(values: Float64Array, order: Uint32Array | undefined): Float64Array {
  if (!order) return values;
  const restored = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) restored[order[i]] = values[i];
  return restored;
}
