import Papa from 'papaparse';
import type { Progress } from '@brq/core/internal';
import type { Axis, Table } from './table.js';
import { axisFormatter } from './time.js';

const CHUNK_ROWS = 8192;

/** A leading apostrophe keeps a spreadsheet from running a name as a formula. */
export function csvHeader(names: readonly string[]): string {
  const quotes = (name: string): boolean => /[;\t]/.test(name);
  return `${Papa.unparse([[...names]], { escapeFormulae: /^\s*[=+\-@]/, quotes })}\n`;
}

/** The text comes in pieces, so that a long table is never in memory twice. */
export function* csvChunks({ x, y }: Table, onProgress?: Progress): Generator<string> {
  yield csvHeader([x.name, ...y.map(({ name }) => name)]);
  const format = axisFormatter(x);
  const rows = x.values.length;
  for (let start = 0; start < rows; start += CHUNK_ROWS) {
    let text = '';
    for (let i = start; i < Math.min(rows, start + CHUNK_ROWS); i++) {
      text += format(x.values[i]);
      for (const { values } of y) text += Number.isNaN(values[i]) ? ',' : `,${values[i]}`;
      text += '\n';
    }
    onProgress?.(start / rows);
    yield text;
  }
}

function* jsonColumn({ values, time, ...fields }: Axis): Generator<string> {
  yield `${JSON.stringify(fields).slice(0, -1)},"values":[`;
  const format = axisFormatter({ values, time });
  for (let start = 0; start < values.length; start += CHUNK_ROWS) {
    const part = Array.from(values.subarray(start, start + CHUNK_ROWS), (value) =>
      time ? format(value) : value,
    );
    yield `${start > 0 ? ',' : ''}${JSON.stringify(part).slice(1, -1)}`;
  }
  yield ']}';
}

export function* jsonChunks({ x, y, ...rest }: Table, onProgress?: Progress): Generator<string> {
  yield '{"x":';
  yield* jsonColumn(x);
  for (const [j, column] of y.entries()) {
    yield j === 0 ? ',"y":[' : ',';
    onProgress?.((j + 1) / (y.length + 1));
    yield* jsonColumn(column);
  }
  yield `],${JSON.stringify(rest).slice(1)}\n`;
}

/**
 * A table as CSV, with a header, round-trip digits, ISO 8601 dates and empty cells for missing values.
 * A name that a spreadsheet would run as a formula gets a leading apostrophe.
 */
export function writeCsv(table: Table): string {
  return [...csvChunks(table)].join('');
}
