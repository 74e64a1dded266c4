import { BrqError, type BrqWarning } from '@brq/core';
import { checkLimit, once, type Progress } from '@brq/core/internal';
import { errorColumnName } from '../table.js';
import { forEachDataRow } from './body.js';
import { type CellReader, numberReader } from './cells.js';
import type { Layout } from './layout.js';
import { readCodes } from './missing.js';
import type { DecimalMark } from './numbers.js';
import { MAX_BYTES, type ReadOptions } from './options.js';
import { countLineEnds, quote, type Row } from './rows.js';
import { Survey } from './survey.js';

/** A table whose columns are known, and whose cells are yet to be converted. */
export interface Surveyed {
  readonly layout: Layout;
  readonly columns: readonly Survey[];
  readonly rows: number;
  readonly notes: readonly string[];
  readonly warnings: readonly BrqWarning[];
  numbersOf(column: Survey): CellReader;
  /** The second pass. */
  convert(
    readers: readonly CellReader[],
    onProgress?: Progress,
  ): { values: Float64Array[]; lines: Uint32Array };
}

/** A message lists at most this many columns. */
const LISTED = 20;
/** A table of up to this many cells keeps its numbers from the first pass, though some columns may go unused. */
const KEPT_CELLS = 2e7;

/** The first of two passes: it learns how each column is spelt. */
export function surveyTable(layout: Layout, options: ReadOptions, onProgress?: Progress): Surveyed {
  const codes = readCodes(options.missing);
  const columns = layout.names.map((name, j) => new Survey(j, name || `column${j + 1}`, name !== '', codes));
  const warnings: BrqWarning[] = [];
  const rowInCell = new RegExp(`\\n[-+]?\\d[^\\n${layout.delimiter}]{0,40}[${layout.delimiter}] ?[-+]?\\d`);
  const mostRows = countLineEnds(layout.text) + 1;
  const lines = new Uint32Array(mostRows);
  if (mostRows * columns.length <= KEPT_CELLS)
    for (const column of columns) column.plain = new Float64Array(mostRows).fill(NaN);
  let rows = 0;
  const { footer, footerLines, repeatedHeaders } = forEachDataRow(
    layout,
    (row) => {
      for (let j = Math.min(row.count, columns.length) - 1; j >= 0; j--) columns[j].add(row, rows);
      lines[rows++] = row.line;
      if (
        row.nextLine === row.line + 1 ||
        warnings.length > 0 ||
        !row.cut().cells.some((cell) => rowInCell.test(cell))
      )
        return;
      const found = `a quoted cell runs from line ${row.line} to ${row.nextLine - 1}, and holds what look like rows`;
      warnings.push({ code: 'MISSING_VALUES', message: `${found}; if they are, remove the stray quote` });
    },
    onProgress,
  );
  if (rows === 0) throw new BrqError('EMPTY_INPUT', 'the table has no rows of data; give rows of numbers');
  const notes = [
    ...layout.notes,
    ...footer.map(({ cells, line }) => `skipped line ${line} (${quote(cells.join(' ').trim())}) as a footer`),
  ];
  if (footerLines > footer.length)
    notes.push(`skipped ${footerLines - footer.length} more lines of the footer`);
  if (repeatedHeaders > 0) notes.push(`skipped lines that repeat the header: ${repeatedHeaders}`);

  const proven = once(() =>
    (['.', ','] as const).filter((mark) =>
      columns.some((own) => own.kind === 'number' && own.marks[mark] > 0),
    ),
  );
  const isProven = (mark: DecimalMark): boolean => proven().includes(mark);
  return {
    layout,
    columns,
    rows,
    notes,
    warnings,
    numbersOf: (column) =>
      numberReader(column, options.decimal ?? column.decimalMark(isProven, layout.delimiter === ';')),
    convert(readers, report) {
      // Rows may leave cells off, so the size of the file does not bound their number.
      checkLimit(
        rows * readers.length,
        'cells',
        Math.max(MAX_BYTES, options.maxBytes ?? 0) / 2,
        '--max-bytes',
      );
      const values = readers.map(({ known }) => known?.subarray(0, rows) ?? new Float64Array(rows));
      const waiting = [...readers.keys()].filter((j) => !readers[j].known);
      let i = 0;
      const fill = (row: Row): void => {
        for (const j of waiting) values[j][i] = readers[j].read(row);
        i++;
      };
      if (waiting.length > 0) forEachDataRow(layout, fill, report);
      return { values, lines: lines.subarray(0, rows) };
    },
  };
}

export function chooseSeries(others: readonly Survey[], notes: string[]): Survey[] {
  const ignored = others.filter(({ kind, named }) => kind !== 'number' && (kind !== 'empty' || named));
  const reasons = ignored
    .slice(0, LISTED)
    .map(({ name, kind, firstText }) =>
      kind === 'text' && firstText
        ? `${quote(name)} (line ${firstText.line} has ${quote(firstText.cell)})`
        : `${quote(name)} (${kind})`,
    );
  if (ignored.length > LISTED) reasons.push(`${ignored.length - LISTED} more`);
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

/** Leaves out the standard errors that `brq smooth` writes beside its columns, which are no signal. */
export function withoutErrors(series: readonly Survey[], notes: string[]): Survey[] {
  const names = new Set(series.map(({ name }) => errorColumnName(name)));
  const errors = series.filter(({ name }) => names.has(name));
  if (errors.length > 0)
    notes.push(`left out standard errors, such as ${quote(errors[0].name)}; to use one, name it with --y`);
  return series.filter(({ name }) => !names.has(name));
}
