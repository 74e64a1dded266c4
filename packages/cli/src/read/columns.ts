import { BrqError, type BrqWarning } from '@brq/core';
import type { Progress } from '@brq/core/internal';
import { forEachDataRow } from './body.js';
import { type CellReader, dateReader, numberReader } from './cells.js';
import type { Layout } from './layout.js';
import type { ReadOptions } from './options.js';
import { quote } from './rows.js';
import { Survey } from './survey.js';

const MAX_COLUMNS = 20_000;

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

export function readNumbers(column: Survey, all: Survey[], layout: Layout, options: ReadOptions): CellReader {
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

export function chooseSeries(others: Survey[], notes: string[]): Survey[] {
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
