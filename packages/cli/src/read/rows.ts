import Papa from 'papaparse';

/** A separator of cells. A space stands for any run of blanks, as in aligned columns. */
export type Delimiter = ',' | ';' | '\t' | '|' | ' ';

/** Separates nothing, for a file of one column. */
export const WHOLE_LINE = '\x1f';

export interface Dialect {
  readonly delimiter: Delimiter | typeof WHOLE_LINE;
  /** The expected number of cells, which tells a space inside a cell from one between cells. */
  readonly width?: number;
}

export interface Row {
  readonly cells: string[];
  readonly line: number;
  readonly badQuotes: boolean;
}

/** Quoted text, a date with its time, or a word with its unit in brackets. */
const WORD =
  /"[^"]*"|(?:(?:\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4}|\d\d? [A-Z][a-z]{2,8} \d{4}|[A-Z][a-z]{2,8} \d\d?,? \d{4})(?: \d\d?:[^ \t]+(?: [AP]M\b)?(?: UTC\b)?)?(?![^ \t]))|[^ \t]+(?: [([][^)\]]*[)\]])?/g;

function tidy(cell: string): string {
  const text = cell.trim();
  return text.endsWith('"') ? text.replace(/^=?"(.*)"$/, '$1').trim() : text;
}

function splitAligned(line: string, width: number | undefined): string[] {
  const words = line.match(WORD) ?? [];
  if (width === undefined || words.length === width) return words;
  const byGaps = line.trim().split(/[ \t]{2,}|\t/);
  return byGaps.length === width ? byGaps : words;
}

/** Visits each row that is not blank, with trimmed cells. No row is kept, so memory stays small. */
export function forEachRow(text: string, { delimiter, width }: Dialect, visit: (row: Row) => void): void {
  let line = 1;
  const emit = (raw: string[], badQuotes: boolean): void => {
    const cells = raw.map(tidy);
    if (cells.some((cell) => cell !== '')) visit({ cells, line, badQuotes });
  };
  if (delimiter === ' ') {
    for (const content of text.split('\n')) {
      emit(splitAligned(content, width), false);
      line++;
    }
    return;
  }
  const quoted = text.includes('"');
  Papa.parse<string[]>(text, {
    delimiter,
    newline: '\n',
    step: ({ data, errors }) => {
      emit(data, errors.length > 0);
      line++;
      if (quoted) for (const cell of data) if (cell.includes('\n')) line += cell.split('\n').length - 1;
    },
  });
}

/** The number of cells without those that trailing separators add. */
export function filledWidth(cells: readonly string[]): number {
  let width = cells.length;
  while (width > 0 && cells[width - 1] === '') width--;
  return width;
}

/** Shows a cell in a message: short, and with nothing that a terminal would obey. */
export function quote(cell: string): string {
  return `"${(cell.length > 40 ? `${cell.slice(0, 40)}…` : cell).replace(/\p{Cc}/gu, ' ')}"`;
}

export function countLineEnds(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}
