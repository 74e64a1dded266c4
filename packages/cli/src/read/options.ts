import { BrqError } from '@brq/core';
import { checkChoice, checkInteger, checkLimit, checkProgress } from '@brq/core/internal';
import type { DateOrder } from './dates.js';
import { decode } from './decode.js';
import type { DecimalMark } from './numbers.js';
import { countLineEnds, type Delimiter } from './rows.js';

/** The options of {@link readTable}. Each does what the flag of its name does, and the layout is detected without them. */
export interface ReadOptions {
  /** A column's name, or its number from 1. By default the first column. Several, as in `'year,month'`, make a date. */
  readonly x?: string;
  /** By default every other numeric column. */
  readonly y?: readonly string[];
  /** Whether 20200304 is a number or a date. */
  readonly xType?: 'number' | 'date';
  /** What separates the cells. `' '` stands for any run of spaces. */
  readonly delimiter?: Delimiter;
  /** The decimal mark, which settles a cell such as `1,234`. */
  readonly decimal?: DecimalMark;
  /** The order of day, month and year, which settles a date such as `03/04/2020`. */
  readonly dateOrder?: DateOrder;
  /** How to read a bare 01:30. */
  readonly timeFormat?: 'hh:mm' | 'mm:ss';
  /** The time zone of dates that name none, such as `'Europe/Berlin'` or `'-05:00'`. They are then turned into UTC. */
  readonly zone?: string;
  /** Codes that stand for a missing value, such as −999. */
  readonly missing?: readonly (number | string)[];
  /** For rows that share an x and differ: `'mean'` averages them, and `'step'` keeps a pair as a jump. */
  readonly duplicates?: 'mean' | 'step';
  /** Whether the first row that is not skipped holds names. */
  readonly header?: boolean;
  /** Lines to ignore at the top. */
  readonly skip?: number;
  /** The limit on the size of the input. By default 200,000,000. */
  readonly maxBytes?: number;
  /** The limit on its rows. By default 5,000,000. */
  readonly maxRows?: number;
  /** Called now and then with the share of the input that has been read, from 0 to 1. */
  readonly onProgress?: (fraction: number) => void;
}

export const MAX_BYTES = 200_000_000;

export const MAX_ROWS = 5_000_000;

const CHOICES = {
  xType: ['number', 'date'],
  delimiter: [',', ';', '\t', '|', ' '],
  decimal: ['.', ','],
  dateOrder: ['dmy', 'mdy', 'ymd'],
  timeFormat: ['hh:mm', 'mm:ss'],
  duplicates: ['mean', 'step'],
  header: [true, false],
};

export const READ_OPTIONS = [
  'x',
  'y',
  ...Object.keys(CHOICES),
  'zone',
  'missing',
  'skip',
  'maxBytes',
  'maxRows',
];

export function readText(input: Uint8Array | string, options: ReadOptions): string {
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
  if (!Array.isArray(options.missing ?? []))
    throw new BrqError('INVALID_OPTION', 'missing must be an array of codes, as in [-999]');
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
