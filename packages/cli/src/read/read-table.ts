import { BrqError } from '@brq/core';
import { checkOptions } from '@brq/core/internal';
import type { Table } from '../table.js';
import { axisFormatter } from '../time.js';
import { planAxis } from './axis.js';
import type { CellReader } from './cells.js';
import { chooseSeries, surveyTable, withoutErrors } from './columns.js';
import { detectLayout } from './layout.js';
import { codeWarning, missingWarning } from './missing.js';
import { READ_OPTIONS, type ReadOptions, readText } from './options.js';
import { quote } from './rows.js';
import { findRuns } from './runs.js';
import { pickRows, type Repeats, type Rows, sortRows, withoutMissingX } from './sort-rows.js';
import { findColumn, findColumns, type Survey } from './survey.js';
import { readZone, toUtc } from './zone.js';

export interface PartOptions extends ReadOptions {
  /** A column whose cells name the series that each row belongs to. */
  readonly group?: string;
  /** Whether each sweep or block is a series of its own. */
  readonly split?: boolean;
  readonly keepRepeats?: boolean;
  /** Whether columns of standard errors are left out, unless `y` names them. */
  readonly skipErrors?: boolean;
}

/** One series of a table, with its cell for each label. */
export interface Part {
  readonly keys: readonly string[];
  readonly table: Table;
}

export interface Parts extends Pick<Table, 'notes' | 'warnings'> {
  /** The names of the columns that tell the parts apart. Without any there is one part. */
  readonly labels: readonly string[];
  readonly parts: readonly Part[];
}

/** Numbers the distinct cells of a column, in the order in which they come. */
function keyReader({ index }: Survey, keys: Map<string, number>): CellReader {
  return { read: (row) => keys.get(row.cell(index)) ?? keys.set(row.cell(index), keys.size).size - 1 };
}

function readRows(
  input: Uint8Array | string,
  options: PartOptions,
): { rows: Rows; groups?: { name: string; keys: string[]; members: Float64Array } } {
  const layout = detectLayout(readText(input, options), options);
  const table = surveyTable(layout, options, (done) => options.onProgress?.(done / 2));
  const { columns } = table;
  const group = options.group === undefined ? undefined : findColumn(columns, options.group, '--group');
  const axis = planAxis(table, options, group);
  if (group && axis.columns.includes(group))
    throw new BrqError(
      'INVALID_OPTION',
      `${quote(group.name)} is both x and the group; choose another with --x`,
    );
  const notes = [...table.notes, ...axis.notes];
  const chosen = options.y?.length
    ? findColumns(columns, options.y, '--y')
    : chooseSeries(
        columns.filter((column) => column !== group && !axis.columns.includes(column)),
        notes,
      );
  const series = options.skipErrors && !options.y?.length ? withoutErrors(chosen, notes) : chosen;

  const keys = new Map<string, number>();
  const readers = [axis.reader, ...series.map(table.numbersOf), ...(group ? [keyReader(group, keys)] : [])];
  const { values, lines } = table.convert(readers, (done) => options.onProgress?.((1 + done) / 2));
  const x = { name: axis.name, values: values[0], time: axis.reader.time };
  const y = series.map(({ name }, j) => ({ name, values: values[j + 1] }));
  const warnings = [
    ...table.warnings,
    ...axis.warnings,
    ...missingWarning(x.name, x.values, lines, 'those rows are dropped'),
    ...y.flatMap(({ name, values }) => missingWarning(name, values, lines, 'dropped from this column only')),
    ...(x.time ? y : [x, ...y]).flatMap(({ name, values }) => codeWarning(name, values, lines)),
  ];
  if (axis.columns.some(({ shortYears }) => shortYears) && x.time) {
    const first = x.values.findIndex((value) => !Number.isNaN(value));
    notes.push(
      `took two-digit years to lie in 1969–2068, so line ${lines[first]} is ${axisFormatter(x)(x.values[first])}`,
    );
  }
  const groups = group && { name: group.name, keys: [...keys.keys()], members: values[values.length - 1] };
  return { rows: { x, y, lines, warnings, notes }, groups };
}

/** Reads a table, and takes it apart into series that are each sorted by x. */
export function readParts(input: Uint8Array | string, options: PartOptions): Parts {
  const offsetAt = options.zone === undefined ? undefined : readZone(options.zone);
  const { rows: all, groups } = readRows(input, options);
  if (offsetAt && all.x.time?.style !== 'local') {
    const found = all.x.time?.style === 'utc' ? 'the times name their own zone' : 'x holds no dates';
    throw new BrqError('INVALID_OPTION', `${found}, so --zone does not apply; leave it out`);
  }
  const bare = { ...all, notes: [], warnings: [] };
  const members = groups?.keys.map((): number[] => []);
  groups?.members.forEach((key, row) => members![key].push(row));
  const repeats: Repeats = options.duplicates ?? (options.keepRepeats ? 'keep' : undefined);
  const parts = (members ?? [undefined]).flatMap((list, g): Part[] => {
    let rows = withoutMissingX(list ? pickRows(bare, list) : bare);
    if (offsetAt) rows = { ...rows, ...toUtc(rows.x, rows.lines, offsetAt) };
    const keys = groups ? [groups.keys[g]] : [];
    if (!options.split) return [{ keys, table: sortRows(rows, repeats) }];
    return findRuns(rows.x.values, rows.lines).map(({ from, to }, k) => ({
      keys: [...keys, String(k + 1)],
      table: sortRows(
        pickRows(
          rows,
          new Uint32Array(to - from).map((_, i) => from + i),
        ),
        repeats,
      ),
    }));
  });
  const labels = [...(groups ? [groups.name] : []), ...(options.split ? ['part'] : [])];
  return { labels, parts, notes: all.notes, warnings: all.warnings };
}

/**
 * Reads a table of several subjects, sensors or runs, and gives a table for each.
 *
 * @param options - `group` is the column that tells them apart, by its name or its number from 1.
 * @returns The tables by their cell in that column, in the order in which they first come.
 * @throws {@link BrqError} As without `group`.
 * @example
 * readTable('id,t,c\na,0,1\na,1,2\nb,0,1\nb,1,3', { group: 'id' }).get('b').y[0].values; // [1, 3]
 */
export function readTable(
  input: Uint8Array | string,
  options: ReadOptions & { readonly group: string },
): Map<string, Table>;
/**
 * Reads a table of text as people save it, and sorts its rows by x. The encoding, the separator, the header, the
 * decimal mark and the spelling of dates are detected.
 *
 * @returns Dates and times come as milliseconds after `x.time.origin`, and a missing value as NaN.
 * @throws {@link BrqError} `AMBIGUOUS_TABLE` with the flag that settles it, `INVALID_TABLE` with the line
 * and column of a bad cell, or `DUPLICATE_NODES` where rows with one x disagree.
 * @example
 * readTable('t;v\n0;1,5\n1;2,5').y[0].values; // Float64Array [1.5, 2.5]
 */
export function readTable(input: Uint8Array | string, options?: ReadOptions): Table;
export function readTable(input: Uint8Array | string, options: PartOptions = {}): Table | Map<string, Table> {
  checkOptions(options, [...READ_OPTIONS, 'group', 'onProgress'], 'readTable');
  if (options.group !== undefined && typeof options.group !== 'string')
    throw new BrqError('INVALID_OPTION', "group must be a string: a column's name, or its number from 1");
  const { parts, notes, warnings } = readParts(input, options);
  const tables = parts.map(({ table }) => ({
    ...table,
    notes: [...notes, ...table.notes],
    warnings: [...warnings, ...table.warnings],
  }));
  return options.group === undefined ? tables[0] : new Map(parts.map(({ keys }, k) => [keys[0], tables[k]]));
}
