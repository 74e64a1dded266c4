import { BrqError } from '@brq/core';
import { splitDate } from './dates.js';
import { classifyNumber, isMissing } from './numbers.js';
import { type Dialect, filledWidth, forEachRow, quote, type Row, WHOLE_LINE } from './rows.js';

/** Where the data are in a text, and what their columns are called. */
export interface Layout extends Dialect {
  /** The text with its comments blanked, so that line numbers hold. */
  readonly text: string;
  readonly firstLine: number;
  /** The least number of cells in a row. */
  readonly width: number;
  /** One for each column that may hold data; empty for a column without a name. */
  readonly names: readonly string[];
  readonly notes: readonly string[];
}

export interface LayoutOptions {
  readonly delimiter?: Dialect['delimiter'];
  readonly header?: boolean;
  readonly skip?: number;
}

/** A spreadsheet's #N/A, #REF! or ##### is a cell, not a comment. */
const COMMENT = /^[ \t]*(?:#(?!N\/A|[A-Z/0]+[!?]|#{3,}[,;\t]+[-\d])|%|\/\/).*/gm;
const UNIT =
  /^(?:|[-1%]|[([].*[)\]]|.*[/°^²³].*|[numµμkMGhcd]?(?:s|m|g|V|A|W|Wh|J|N|Pa|Hz|K|[lL]|bar|mol)|deg ?[CF]?|[CFhd]|sec|min|seconds|days?|rad|ppm|rpm|dB|UTC|units?)$/;
const HEAD_ROWS = 400;

export const isValue = (cell: string): boolean => Boolean(classifyNumber(cell) ?? splitDate(cell));

function headRows(text: string, dialect: Dialect): Row[] {
  const rows: Row[] = [];
  forEachRow(text, dialect, (row) => rows.push(row));
  return rows;
}

/** The rows with values that share the commonest width. */
function typicalRows(rows: readonly Row[]): Row[] {
  const byWidth = new Map<number, Row[]>();
  let best: Row[] = [];
  for (const row of rows) {
    if (!row.cells.some(isValue)) continue;
    const group = byWidth.get(row.cells.length) ?? [];
    byWidth.set(row.cells.length, group);
    if (group.push(row) >= best.length) best = group;
  }
  return best;
}

/** Commas and spaces also occur inside cells, so they need better evidence than the others. */
const WEIGHTS = [
  ['\t', 3],
  [';', 3],
  ['|', 3],
  [',', 1],
  [' ', 0.8],
] as const;

function detectDelimiter(head: string): Dialect['delimiter'] {
  let best: Dialect['delimiter'] = WHOLE_LINE;
  let highest =
    0.5 *
    typicalRows(headRows(head, { delimiter: WHOLE_LINE })).filter(({ cells }) => !cells[0].includes(','))
      .length;
  for (const [delimiter, weight] of WEIGHTS) {
    let score = 0;
    for (const { cells } of typicalRows(headRows(head, { delimiter }))) {
      if (cells.length < 2 || /\d[,;]$/.test(cells[0])) continue;
      score += (weight * cells.filter(isValue).length) / cells.filter((cell) => !isMissing(cell)).length;
    }
    if (score > highest) [best, highest] = [delimiter, score];
  }
  return best === '\t' && isAlignedByTabs(head) ? ' ' : best;
}

/** Whether runs of tabs line the columns up, and do not stand for empty cells. */
function isAlignedByTabs(head: string): boolean {
  const rows = headRows(head, { delimiter: '\t' }).map(({ cells }) => cells);
  const full = rows.filter((cells) => cells.some(isValue) || cells.filter(Boolean).length > 1);
  const counts = new Set(full.map((cells) => cells.filter(Boolean).length));
  return (
    counts.size === 1 &&
    new Set(full.map((cells) => cells.length)).size > 1 &&
    new Set(full.map(filledWidth)).size > 1
  );
}

/** The index of the first row of data. A damaged row counts as data, to be reported and not skipped. */
function findData(rows: readonly Row[], typical: readonly Row[], width: number): number {
  const mostlyValues = (j: number): boolean => {
    const filled = typical.map(({ cells }) => cells[j]).filter((cell) => !isMissing(cell));
    // The later half is clear of any preamble.
    const later = filled.slice(filled.length >> 1);
    return later.length > 0 && 2 * later.filter(isValue).length >= later.length;
  };
  const columns = typical[0].cells.map((_, j) => j).filter(mostlyValues);
  const cellsOf = ({ cells }: Row): string[] => columns.map((j) => cells[j] ?? '');
  const isClean = (row: Row): boolean =>
    row.cells.length >= width &&
    cellsOf(row).some(isValue) &&
    cellsOf(row).every((c) => isValue(c) || isMissing(c));
  const isHeader = ({ cells }: Row): boolean => filledWidth(cells) >= width && !cells.some(isValue);
  const isData = (i: number): boolean => {
    const cells = cellsOf(rows[i]);
    if (cells.every(isMissing))
      return rows[i].cells.length >= width && (filledWidth(rows[i].cells) > 1 || cells[0] !== '');
    if (isValue(cells[0]) || (/^[+-]?\d\S*$/.test(cells[0]) && cells.some(isValue))) return true;
    const underHeader = i > 0 && rows[i - 1].line === rows[i].line - 1 && isHeader(rows[i - 1]);
    return underHeader && cells.some(isValue);
  };
  let start = rows.findIndex(isClean);
  if (start < 0) return rows.indexOf(typical[0]);
  while (start > 0 && isData(start - 1)) start--;
  return start;
}

/** A header written as the last comment above the data, as NumPy and gnuplot users do. */
function commentedHeader(source: string, line: number, dialect: Dialect): string[] | undefined {
  const above =
    source
      .split('\n', line - 1)
      .reverse()
      .find((content) => content.trim() !== '') ?? '';
  const content = /^\s*(?:[#%]+|\/\/)(.*)/.exec(above)?.[1];
  const cells = content ? headRows(content, dialect)[0]?.cells : undefined;
  return cells && filledWidth(cells) === dialect.width && !cells.some(isValue) ? cells : undefined;
}

function findHeader(above: readonly Row[], dialect: Dialect, width: number): [Row?, Row?] {
  const isFull = (row?: Row): boolean => row !== undefined && filledWidth(row.cells) === width;
  const [last, previous] = [above.at(-1), above.at(-2)];
  if (!last) return [];
  const isUnits = isFull(previous) && last.cells.every((cell) => UNIT.test(cell));
  if (isUnits && previous?.line === last.line - 1) return [previous, last];
  if (last.cells.every((cell) => /^[-=:_ ]*$/.test(cell)))
    return findHeader(above.slice(0, -1), dialect, width);
  // Aligned text reads a date and its time as one cell, which may have two names.
  if (dialect.delimiter === ' ' && last.cells.length === width + 1 && /^time/i.test(last.cells[1])) {
    return [{ ...last, cells: [last.cells.slice(0, 2).join(' '), ...last.cells.slice(2)] }];
  }
  // One name short is row names, or a space inside numbers: it is refused, not skipped as a title.
  const isShort =
    last.cells.length === width - 1 && width > 2 && !last.cells.some(isValue) && !isFull(previous);
  if (isFull(last) || isShort || (dialect.delimiter !== ' ' && filledWidth(last.cells) > 1)) return [last];
  return isFull(previous) ? [previous] : [];
}

export function detectLayout(input: string, options: LayoutOptions): Layout {
  const skipped = input.split('\n', options.skip ?? 0);
  const source =
    '\n'.repeat(skipped.length) + input.slice(skipped.reduce((sum, line) => sum + line.length + 1, 0));
  const text = source.replace(COMMENT, '');
  const headLines = text.slice(0, Math.max(0, text.search(/\S/))).split('\n').length + HEAD_ROWS;
  const head = text.split('\n', headLines).join('\n');
  const delimiter = options.delimiter ?? detectDelimiter(head);

  const typical = typicalRows(headRows(head, { delimiter }));
  if (typical.length === 0) {
    if (head.trim() === '') throw new BrqError('EMPTY_INPUT', 'the table is empty; give rows of numbers');
    const cure = 'give rows of numbers, or pass --delimiter, or --skip for a long preamble';
    throw new BrqError('INVALID_TABLE', `found no numbers or dates in the first ${HEAD_ROWS} lines; ${cure}`);
  }
  const width = Math.max(...typical.map(({ cells }) => filledWidth(cells)));
  const dialect = { delimiter, width };
  const rows = headRows(head, dialect);
  const found = findData(rows, typicalRows(rows), width);
  const start = options.header === undefined ? found : options.header ? 1 : 0;
  const above = rows.slice(0, start);
  const firstLine = rows[start]?.line ?? Infinity;

  const [header, units] = options.header ? above : findHeader(above, dialect, width);
  if (header && header.cells.length < width) {
    const found = `line ${header.line} has ${header.cells.length} names for rows of ${width} cells`;
    const cure = `name every column, quote cells that hold the separator, or pass --skip ${header.line}`;
    throw new BrqError('INVALID_TABLE', `${found}; ${cure}`);
  }
  const given =
    header?.cells ?? (options.header === false ? undefined : commentedHeader(source, firstLine, dialect));
  const least = Math.max(width, filledWidth(given ?? []));
  const most = Math.max(least, Math.min(typical[0].cells.length, given?.length ?? Infinity));
  const names = Array.from({ length: most }, (_, j) =>
    (given?.[j] ?? '').replace(/[\s\p{Cc}]+/gu, ' ').trim(),
  );

  const notes: string[] = [];
  const titles = above.filter((row) => row.line !== header?.line && row !== units);
  if (titles.length > 0) {
    const more = titles.length > 1 ? ` and ${titles.length - 1} more` : '';
    notes.push(
      `skipped line ${titles[0].line} (${quote(titles[0].cells.join(' ').trim())})${more} above the data`,
    );
  }
  if (units) notes.push(`skipped line ${units.line} as a row of units`);
  if (header && !options.header && header.cells.some(isValue)) {
    notes.push(
      `took line ${header.line} as the header, though it has numbers; pass --no-header if it is data`,
    );
  }
  // Remarks to the right of the last value are often left off, separator and all.
  const data = rows.slice(start).map(({ cells }) => cells);
  let needed = least;
  const isRemark = (j: number): boolean =>
    data.some((cells) => !isMissing(cells[j] ?? '')) && !data.some((cells) => isValue(cells[j] ?? ''));
  while (delimiter !== ' ' && needed > 2 && isRemark(needed - 1)) needed--;
  return { text, delimiter, firstLine, width: needed, names, notes };
}
