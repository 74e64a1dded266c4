import { BrqError, type BrqWarning } from '@brq/core';
import {
  checkChoice,
  checkInteger,
  checkLimit,
  checkOptions,
  checkProgress,
  type Progress,
} from '@brq/core/internal';
import type { Table } from '../table.js';
import { axisFormatter } from '../time.js';
import { forEachDataRow } from './body.js';
import { type CellReader, dateReader, numberReader } from './cells.js';
import type { DateOrder } from './dates.js';
import { decode } from './decode.js';
import { detectLayout, type Layout } from './layout.js';
import type { DecimalMark } from './numbers.js';
import { countLineEnds, type Delimiter, quote } from './rows.js';
import { sortRows } from './sort-rows.js';
import { findColumn, matchColumns, Survey } from './survey.js';

/** Each option is detected when absent, and matches a flag of the command. */
export interface ReadOptions {
  /** A column's name, or its number from 1. By default the first column. */
  readonly x?: string;
  /** By default every other numeric column. */
  readonly y?: readonly string[];
  readonly xType?: 'number' | 'date';
  readonly delimiter?: Delimiter;
  readonly decimal?: DecimalMark;
  readonly dateOrder?: DateOrder;
  /** Whether the first row that is not skipped holds names. */
  readonly header?: boolean;
  /** Lines to ignore at the top. */
  readonly skip?: number;
  /** @defaultValue 200,000,000 */
  readonly maxBytes?: number;
  /** @defaultValue 5,000,000 */
  readonly maxRows?: number;
  readonly onProgress?: (fraction: number) => void;
}

export const MAX_BYTES = 200_000_000;
export const MAX_ROWS = 5_000_000;
const MAX_COLUMNS = 20_000;

const CHOICES = {
  xType: ['number', 'date'],
  delimiter: [',', ';', '\t', '|', ' '],
  decimal: ['.', ','],
  dateOrder: ['dmy', 'mdy', 'ymd'],
  header: [true, false],
};

export function readText(input: Uint8Array | string, options: ReadOptions): string {
  checkOptions(
    options,
    ['x', 'y', ...Object.keys(CHOICES), 'skip', 'maxBytes', 'maxRows', 'onProgress'],
    'readTable',
  );
  for (const [name, choices] of Object.entries(CHOICES)) {
    const value = options[name as keyof typeof CHOICES];
    if (value !== undefined) checkChoice<string | boolean>(value, name, choices);
  }
  checkProgress(options.onProgress);
  checkInteger(options.skip ?? 0, 'skip', 0, Infinity, 'INVALID_OPTION');
  if (
    !Array.isArray(options.y ?? []) ||
    [options.x ?? '', ...(options.y ?? [])].some((n) => typeof n !== 'string')
  ) {
    throw new BrqError('INVALID_OPTION', 'x must be a string, and y an array of strings');
  }
  if (typeof input !== 'string' && !ArrayBuffer.isView(input)) {
    throw new BrqError('INVALID_ARGUMENT', 'give the table as a string or a Uint8Array');
  }
  checkLimit(input.length, 'bytes', options.maxBytes ?? MAX_BYTES, '--max-bytes');
  const text = decode(input);
  checkLimit(countLineEnds(text) - 1, 'rows', options.maxRows ?? MAX_ROWS, '--max-rows');
  if (/^\s*(?:\[\s*[{[]|\{\s*"|<[?!]|<html)/.test(text.slice(0, 200))) {
    throw new BrqError('INVALID_TABLE', 'this looks like JSON or markup, not a table; save it as CSV');
  }
  return text;
}

/** The first of two passes: it learns how each column is spelt, and keeps no cell. */
export function surveyTable(
  layout: Layout,
  onProgress?: Progress,
): { columns: Survey[]; rows: number; notes: string[] } {
  if (layout.names.length > MAX_COLUMNS) {
    throw new BrqError(
      'LIMIT_EXCEEDED',
      `the table has over ${MAX_COLUMNS} columns; put a sample in each row`,
    );
  }
  const columns = layout.names.map((name, j) => new Survey(j, name || `column${j + 1}`, name !== ''));
  let rows = 0;
  const footer = forEachDataRow(
    layout,
    ({ cells, line }) => {
      rows++;
      for (const column of columns) column.add(cells[column.index] ?? '', line);
    },
    onProgress,
  );
  if (rows === 0) throw new BrqError('EMPTY_INPUT', 'the table has no rows of data; give rows of numbers');
  const notes = footer
    .slice(0, 10)
    .map(({ cells, line }) => `skipped line ${line} (${quote(cells.join(' ').trim())}) as a footer`);
  if (footer.length > 10) notes.push(`skipped ${footer.length - 10} more lines of the footer`);
  return { columns, rows, notes: [...layout.notes, ...notes] };
}

function readNumbers(column: Survey, all: Survey[], layout: Layout, options: ReadOptions): CellReader {
  return numberReader(column, options.decimal ?? column.decimalMark(all, layout.delimiter === ';'));
}

export function planAxis(
  x: Survey,
  all: Survey[],
  layout: Layout,
  options: ReadOptions,
  notes: string[],
): [CellReader, Survey?] {
  if (x.kind === 'empty' || x.kind === 'text') {
    const found = x.firstText
      ? `${x.place(x.firstText.line)}: ${quote(x.firstText.cell)} is no number or date`
      : `column ${quote(x.name)} is empty`;
    throw new BrqError('INVALID_TABLE', `${found}; choose another column for x with --x`);
  }
  const compact = x.compactDates === x.numbers && x.numbers > 0;
  if ((options.xType ?? (compact || x.dates > x.numbers ? 'date' : 'number')) === 'number') {
    return [readNumbers(x, all, layout, options)];
  }
  if (compact && !options.xType)
    notes.push(`read ${quote(x.name)} as dates, YYYYMMDD; pass --x-type number if it is not`);
  const next = all[x.index + 1];
  const clock =
    x.clocks === 0 && !x.timed && next?.kind === 'date' && next.clocks === next.dates ? next : undefined;
  if (clock) notes.push(`joined the dates in ${quote(x.name)} to the times in ${quote(clock.name)}`);
  return [dateReader(x, options.dateOrder ?? x.dateOrder(), clock), clock];
}

export function convert(
  layout: Layout,
  rows: number,
  readers: CellReader[],
  onProgress?: Progress,
): { values: Float64Array[]; lines: Uint32Array } {
  const values = readers.map(() => new Float64Array(rows));
  const lines = new Uint32Array(rows);
  let i = 0;
  forEachDataRow(
    layout,
    (row) => {
      for (let j = 0; j < readers.length; j++) values[j][i] = readers[j].read(row);
      lines[i++] = row.line;
    },
    onProgress,
  );
  return { values, lines };
}

function chooseSeries(others: Survey[], notes: string[]): Survey[] {
  const ignored = others.filter(({ kind, named }) => kind !== 'number' && (kind !== 'empty' || named));
  const reasons = ignored.map(({ name, kind, firstText }) =>
    kind === 'text' && firstText
      ? `${quote(name)} (line ${firstText.line} has ${quote(firstText.cell)})`
      : `${quote(name)} (${kind})`,
  );
  const series = others.filter(({ kind }) => kind === 'number');
  if (series.length === 0) {
    const found = ignored.length > 0 ? `no numbers for y in ${reasons.join(', ')}` : 'found only one column';
    throw new BrqError(
      'INVALID_TABLE',
      `${found}; give a column of x and one of numbers, or pass --delimiter`,
    );
  }
  if (ignored.length > 0) notes.push(`left out columns that are not numeric: ${reasons.join(', ')}`);
  return series;
}

export const firstUsed = (columns: Survey[]): Survey =>
  columns.find(({ named, filled }) => named || filled > 0) ?? columns[0];

export function missingWarning(
  name: string,
  values: Float64Array,
  lines: Uint32Array,
  effect: string,
): BrqWarning[] {
  const count = values.reduce((sum, value) => sum + (Number.isNaN(value) ? 1 : 0), 0);
  if (count === 0) return [];
  const first = lines[values.findIndex(Number.isNaN)];
  const found = `${count} missing ${count === 1 ? 'value' : 'values'}, the first on line ${first}`;
  return [{ code: 'MISSING_VALUES', message: `${quote(name)} has ${found}; ${effect}` }];
}

/**
 * Reads a table as people save it, and sorts its rows by x. The encoding, the separator, the header, the
 * decimal mark and the spelling of dates are detected.
 *
 * @throws {@link BrqError} `AMBIGUOUS_TABLE` with the flag that settles it, `INVALID_TABLE` with the line
 * and column of a bad cell, or `DUPLICATE_NODES` where rows with one x disagree.
 * @example
 * readTable('t;v\n0;1,5\n1;2,5').y[0].values; // Float64Array [1.5, 2.5]
 */
export function readTable(input: Uint8Array | string, options: ReadOptions = {}): Table {
  const layout = detectLayout(readText(input, options), options);
  const { columns, rows, notes } = surveyTable(layout, (done) => options.onProgress?.(done / 2));
  const x = options.x === undefined ? firstUsed(columns) : findColumn(columns, options.x, '--x');
  const [axis, clock] = planAxis(x, columns, layout, options, notes);
  // A name may itself hold a comma, so it is tried whole before it is taken as a list.
  const wanted = options.y?.flatMap((name) =>
    matchColumns(columns, name).length > 0 ? [name] : name.split(','),
  );
  const series = wanted?.length
    ? [...new Set(wanted.map((name) => findColumn(columns, name, '--y')))]
    : chooseSeries(
        columns.filter((column) => column !== x && column !== clock),
        notes,
      );

  const readers = series.map((column) => readNumbers(column, columns, layout, options));
  const { values, lines } = convert(layout, rows, [axis, ...readers], (done) =>
    options.onProgress?.((1 + done) / 2),
  );
  const y = series.map(({ name }, j) => ({ name, values: values[j + 1] }));
  const warnings = [
    ...missingWarning(x.name, values[0], lines, 'those rows are dropped'),
    ...y.flatMap(({ name, values }) => missingWarning(name, values, lines, 'dropped from this column only')),
  ];
  if (!x.named && columns.some(({ named }) => named) && options.x === undefined) {
    notes.push('took the unnamed first column as x; pass --x if it only numbers the rows');
  }
  const table = { x: { name: x.name, values: values[0], time: axis.time }, y, warnings, notes };
  if (!axis.time && /^(?:date|datum|when)/i.test(x.name))
    notes.push(`${quote(x.name)} holds plain numbers, so it is not read as dates`);
  if (axis.time?.style === 'clock') notes.push(`read ${quote(x.name)} as hours:minutes[:seconds]`);
  if (x.shortYears) {
    const first = values[0].findIndex((value) => !Number.isNaN(value));
    const date = axisFormatter(table.x)(values[0][first]);
    notes.push(`took two-digit years to lie in 1969–2068, so line ${lines[first]} is ${date}`);
  }
  return sortRows(table, lines);
}
