import { BrqError } from '@brq/core';
import { type DateOrder, splitDate, toEpoch } from './dates.js';
import { classifyNumber, type DecimalMark, isMissing } from './numbers.js';
import { quote } from './rows.js';

interface Example {
  readonly cell: string;
  readonly line: number;
}

const ORDERS = ['dmy', 'mdy', 'ymd'] as const;
const COMPACT_DATE = /^(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])(?:\d{6})?$/;

/** What the cells of a column say about how to read it. A spelling is judged by the whole column. */
export class Survey {
  filled = 0;
  numbers = 0;
  dates = 0;
  clocks = 0;
  /** Numbers such as 20200131. */
  compactDates = 0;
  /** Whether any date has a time of day, and whether any has a year of two digits. */
  timed = false;
  shortYears = false;
  firstText?: Example;
  readonly marks = { '.': 0, ',': 0 };
  private readonly doubts: { '.?'?: Example; ',?'?: Example } = {};
  private hundreds = false;
  private openDate?: Example;
  private readonly validAs = { dmy: 0, mdy: 0, ymd: 0 };
  private lastField = '';
  private lastFieldChanges = 0;
  private firstField = '';
  private firstFieldChanges = 0;

  constructor(
    readonly index: number,
    readonly name: string,
    readonly named: boolean,
  ) {}

  add(cell: string, line: number): void {
    if (isMissing(cell)) return;
    this.filled++;
    const kind = classifyNumber(cell);
    if (kind) {
      this.numbers++;
      if (kind === '.' || kind === ',') this.marks[kind]++;
      else if (kind !== 'whole') this.doubts[kind] ??= { cell, line };
      else if (COMPACT_DATE.test(cell)) this.compactDates++;
      else if (/^-?\d{3}$/.test(cell)) this.hundreds = true;
      return;
    }
    const parts = splitDate(cell);
    if (!parts) {
      this.firstText ??= { cell, line };
      return;
    }
    this.dates++;
    this.timed ||= cell.includes(':');
    this.shortYears ||= parts.fields?.every((field) => field.length < 3) ?? false;
    if (!parts.fields) this.clocks++;
    if (!parts.fields || parts.order) return;
    this.openDate ??= { cell, line };
    for (const order of ORDERS) if (!Number.isNaN(toEpoch(parts, order))) this.validAs[order]++;
    if (parts.fields[0] !== this.firstField) this.firstFieldChanges++;
    if (parts.fields[2] !== this.lastField) this.lastFieldChanges++;
    [this.firstField, , this.lastField] = parts.fields;
  }

  /** A column of numbers stays one when some cells are bad, so that they are reported. */
  get kind(): 'number' | 'date' | 'text' | 'empty' {
    if (this.filled === 0) return 'empty';
    if (this.dates > this.numbers && 2 * this.dates >= this.filled) return 'date';
    return 3 * this.numbers >= this.filled ? 'number' : 'text';
  }

  place(line: number): string {
    return `line ${line}, column ${this.index + 1}${this.named ? ` (${quote(this.name)})` : ''}`;
  }

  /** The mark that this column proves, or else the one that the other columns agree on. */
  decimalMark(all: readonly Survey[], semicolons: boolean): DecimalMark {
    if (this.marks['.'] + this.marks[','] > 0) return this.marks[','] > this.marks['.'] ? ',' : '.';
    const proven = (mark: DecimalMark): boolean => all.some((c) => c.kind === 'number' && c.marks[mark] > 0);
    const agreed = proven('.') === proven(',') ? undefined : proven('.') ? '.' : ',';
    // Semicolons come from the locales that write a thousand as 1.000.
    const mark = agreed ?? (semicolons || proven(',') || this.doubts[',?'] ? undefined : '.');
    const doubt = mark ? this.doubts[`${mark}?`] : (this.doubts[',?'] ?? this.doubts['.?']);
    // Beside 900, the mark in 1.600 may well group thousands, whatever the other columns do.
    if (!doubt || (mark && !(this.hundreds && /^-?\d\d?\D/.test(doubt.cell)))) return mark ?? '.';
    const readings = `${doubt.cell.replace(',', '.')} or ${doubt.cell.replace(/[.,]/, '')}`;
    const found = `${this.place(doubt.line)}: ${quote(doubt.cell)} may be ${readings}`;
    throw new BrqError('AMBIGUOUS_TABLE', `${found}; pass --decimal comma or --decimal point`);
  }

  /** The one order that makes dates of the most cells. */
  dateOrder(): DateOrder {
    if (!this.openDate) return 'ymd';
    const { cell, line } = this.openDate;
    // A short year may come first, unless the last field is the steadier one, as a year is.
    const yearMayLead = this.lastField.length === 2 && this.lastFieldChanges >= this.firstFieldChanges;
    const possible = ORDERS.filter((order) => order !== 'ymd' || yearMayLead);
    const most = Math.max(...possible.map((order) => this.validAs[order]));
    let best = possible.filter((order) => this.validAs[order] === most);
    // Nobody writes the month first with dots.
    if (/^\d+\./.test(cell) && best.includes('dmy')) best = best.filter((order) => order !== 'mdy');
    if (best.length === 1 || most === 0) return best[0];
    const found = `${this.place(line)}: no date shows the order of day and month in ${quote(cell)}`;
    throw new BrqError(
      'AMBIGUOUS_TABLE',
      `${found}; pass ${best.map((o) => `--date-order ${o}`).join(' or ')}`,
    );
  }
}

const fold = (name: string): string => name.normalize('NFKC').replace(/\s+/g, ' ').trim().toLowerCase();

/** The columns of a name: as written, or else in any case and spacing, or else without its unit. */
export function matchColumns(columns: readonly Survey[], name: string): Survey[] {
  const tests = [
    (own: string) => own === name.trim(),
    (own: string) => fold(own) === fold(name),
    (own: string) => fold(own.replace(/[([].*[)\]]$/, '')) === fold(name),
  ];
  return (
    tests.map((test) => columns.filter((column) => test(column.name))).find((found) => found.length > 0) ?? []
  );
}

/** The column of a name, or of a number counted from 1. */
export function findColumn(columns: readonly Survey[], wanted: string, flag: string): Survey {
  const matches = matchColumns(columns, wanted);
  if (matches.length > 1) {
    const numbers = matches.map(({ index }) => index + 1).join(' and ');
    throw new BrqError(
      'AMBIGUOUS_TABLE',
      `columns ${numbers} are named ${quote(wanted)}; give ${flag} a number`,
    );
  }
  const column = matches[0] ?? (/^\s*\d+\s*$/.test(wanted) ? columns[Number(wanted) - 1] : undefined);
  if (column) return column;
  const known = columns
    .slice(0, 30)
    .map(({ name }) => quote(name))
    .join(', ');
  const cure = `give a number from 1 to ${columns.length}, or one of ${known}`;
  throw new BrqError('INVALID_OPTION', `${flag}: there is no column ${quote(wanted)}; ${cure}`);
}
