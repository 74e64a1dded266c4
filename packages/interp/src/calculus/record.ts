// The samples of an integral or a derivative, without copies if they are tidy.
import { BrqError, type BrqWarning } from '@brq/core';
import { allFinite, checkPositive, type Nodes, viewSeries, viewVector } from '@brq/core/internal';
import { checkEnough, type Grid, scanNodes } from '../samples/grid.js';
import { extentOf } from '../samples/extent.js';
import type { Series } from '../samples/period.js';
import {
  hasJumps,
  ownSamples,
  readRowOptions,
  readTable,
  type RowOptions,
  shortSeries,
} from '../samples/table.js';

/** What is known of the samples, beyond their values. */
export interface RecordOptions extends RowOptions {
  readonly period?: number;
}

export const RECORD_OPTIONS = ['period', 'missing', 'duplicates'];

export interface RecordSeries extends Series {
  /** Absent if the series has jumps or a period, which only a piecewise curve can follow. */
  readonly grid?: Grid;
  /** Names the series in a message. */
  readonly name: string;
}

/** Its arrays may be the caller's own, and its series may then hold NaN, which `applyOperator` refuses. */
export interface SampleRecord extends Nodes {
  readonly series: readonly RecordSeries[];
  readonly scalar: boolean;
  readonly options: RecordOptions;
  /** The caller's x, if its rows are not just the nodes of every series in some order. */
  readonly rows?: Float64Array;
}

export function readRecordOptions(options: RecordOptions): RecordOptions {
  const period = options.period === undefined ? undefined : checkPositive(options.period, 'period');
  const { missing, duplicates } = readRowOptions(options);
  return { missing, duplicates, period };
}

export function readRecord(
  x: unknown,
  y: unknown,
  given: RecordOptions,
  fewest: number,
  owner: string,
): SampleRecord {
  const options = readRecordOptions(given);
  const { period } = options;
  const mayLack = options.missing !== undefined;
  const rows = viewVector(x, 'x', mayLack);
  const tidy = scanNodes(rows);
  const view = tidy && viewSeries(y, rows.length, 'y', mayLack);
  const isView = view && !(options.missing && !view.series.every(allFinite));
  const { nodes, order, series, scalar } = isView
    ? { nodes: rows, order: undefined, series: view.series, scalar: view.scalar }
    : readTable(rows, y, options);
  const gridOf = (own: Float64Array): Grid | undefined =>
    scanNodes(own) ?? (hasJumps(own) ? undefined : { nodes: own, deviation: 0 });
  const shared = isView ? tidy : gridOf(nodes);
  const all = series.map((values, s): RecordSeries => {
    const own = isView ? { nodes, values } : ownSamples(nodes, values);
    checkEnough(own.nodes.length, fewest, owner);
    const grid = period !== undefined ? undefined : own.nodes === nodes ? shared : gridOf(own.nodes);
    return { nodes: own.nodes, values: own.values, grid, name: scalar ? 'y' : `y[${s}]` };
  });
  const isPlain = nodes.length === rows.length && all.every((own) => own.grid && own.nodes === nodes);
  return { nodes, order, series: all, scalar, options, rows: isPlain ? undefined : rows };
}

/** Warns if samples that are missing at an end shorten a series. */
export function shortRecord({ rows, series, scalar, options }: SampleRecord, effect: string): BrqWarning[] {
  if (!rows || options.period !== undefined) return [];
  const warning = shortSeries(series, extentOf(rows), scalar, effect);
  return warning ? [warning] : [];
}

/** The grid for a method that has one formula for the whole series. */
export function requireGrid({ grid, name }: RecordSeries, { period }: RecordOptions): Grid {
  if (grid) return grid;
  const cause = period === undefined ? `${name} has a jump` : 'period is given';
  const cure = "leave out d and method, or use method 'local', 'monotone' or 'linear'";
  throw new BrqError('INVALID_OPTION', `${cause}, which only a piecewise curve can follow; ${cure}`);
}
