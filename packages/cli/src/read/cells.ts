import { BrqError } from '@brq/core';
import type { TimeAxis } from '../table.js';
import { type DateOrder, splitDate, toEpoch } from './dates.js';
import { type DecimalMark, isMissing, parseNumber } from './numbers.js';
import { quote, type Row } from './rows.js';
import type { Survey } from './survey.js';

/** Turns one column of each row into a number, NaN where it is missing. */
export interface CellReader {
  read(row: Row): number;
  /** For dates, once the first has been read. */
  time?: TimeAxis;
}

function badCell(column: Survey, line: number, cell: string, fault: string): BrqError {
  const message = `${column.place(line)}: ${quote(cell)} ${fault}; correct it, or write NA to leave it out`;
  return new BrqError('INVALID_TABLE', message);
}

export function numberReader(column: Survey, mark: DecimalMark): CellReader {
  const read = ({ cells, line }: Row): number => {
    const cell = cells[column.index] ?? '';
    const value = parseNumber(cell, mark);
    if (Number.isFinite(value) || isMissing(cell)) return value;
    const otherMark = Number.isFinite(parseNumber(cell, mark === '.' ? ',' : '.'));
    const fault = `is not a number with a decimal ${mark === '.' ? 'point' : 'comma'} (see --decimal)`;
    throw badCell(column, line, cell, otherMark ? fault : 'is not a finite number');
  };
  return { read };
}

/** Reads dates, each joined to the time of day in the column `clock` if there is one. */
export function dateReader(column: Survey, order: DateOrder, clock: Survey | undefined): CellReader {
  const reader: CellReader = {
    read({ cells, line }) {
      const date = cells[column.index] ?? '';
      if (isMissing(date) || (clock && isMissing(cells[clock.index] ?? ''))) return NaN;
      const cell = clock ? `${date} ${cells[clock.index]}` : date;
      const parts = splitDate(cell);
      const epoch = parts ? toEpoch(parts, order) : NaN;
      if (!parts || Number.isNaN(epoch)) throw badCell(column, line, cell, 'is not a valid date or time');
      const style = !parts.fields ? 'clock' : parts.zoned ? 'utc' : 'local';
      reader.time ??= { origin: epoch, style };
      if (style !== reader.time.style) {
        const part = style === 'clock' || reader.time.style === 'clock' ? 'a date' : 'a time zone';
        throw badCell(column, line, cell, `and the first row differ: only one of them has ${part}`);
      }
      return epoch - reader.time.origin + parts.fraction;
    },
  };
  return reader;
}
