import type { Progress } from '@brq/core/internal';
import { NUMBER_BYTES, printAscii, printNumber } from '../digits/print.js';
import type { Outcome, Results } from '../results.js';
import { type Column, errorColumnName, type Table } from '../table.js';
import { axisFormatter } from '../time.js';

const CHUNK_BYTES = 1 << 20;
const [NEWLINE, COMMA] = [10, 44];
/** A date with nanoseconds and its zone is shorter. */
const DATE_BYTES = 40;

/** A leading apostrophe keeps a spreadsheet from running a text as a formula. */
function csvText(text: string): string {
  const isFormula = /^\s*[=+\-@]/.test(text) && !/^-?\d+(?:\.\d+)?$/.test(text);
  return isFormula || /[",;\t\n]|^\s|\s$/.test(text)
    ? `"${isFormula ? "'" : ''}${text.replaceAll('"', '""')}"`
    : text;
}

const written = (y: Outcome['y']): Column[] =>
  y.flatMap((column) => [
    column,
    ...(column.standardError ? [{ name: errorColumnName(column.name), values: column.standardError }] : []),
  ]);

/** Writes rows until the buffer is nearly full. */
class RowWriter {
  bytes: Uint8Array = new Uint8Array(0);
  length: number = 0;

  /** Gives the first row that did not fit. */
  write(
    prefix: Uint8Array,
    columns: readonly Float64Array[],
    format: ((x: number) => string) | undefined,
    from: number,
  ): number {
    const longest = prefix.length + DATE_BYTES + columns.length * (NUMBER_BYTES + 1);
    if (this.length === 0 && this.bytes.length < longest) this.bytes = new Uint8Array(CHUNK_BYTES + longest);
    const { bytes } = this;
    let at = this.length;
    let i = from;
    for (; i < columns[0].length && at + longest <= bytes.length; i++) {
      for (let k = 0; k < prefix.length; k++) bytes[at++] = prefix[k];
      for (let j = 0; j < columns.length; j++) {
        const value = columns[j][i];
        if (j === 0 && format) at = printAscii(format(value), bytes, at);
        else if (value === value) at = printNumber(value, bytes, at);
        bytes[at++] = COMMA;
      }
      bytes[at - 1] = NEWLINE;
    }
    this.length = at;
    return i;
  }

  take(): Uint8Array {
    const chunk = this.bytes.slice(0, this.length);
    this.length = 0;
    return chunk;
  }
}

/** The text comes in pieces, so that a long table is never in memory twice. */
export function* csvChunks(
  { labels, outcomes }: Pick<Results, 'labels' | 'outcomes'>,
  onProgress?: Progress,
): Generator<Uint8Array> {
  const encoder = new TextEncoder();
  const columnsOf = ({ x, y }: Outcome): Column[] => [...(x ? [x] : []), ...written(y)];
  yield encoder.encode(
    `${[...labels, ...columnsOf(outcomes[0]).map(({ name }) => name)].map(csvText).join(',')}\n`,
  );
  const writer = new RowWriter();
  for (const [k, outcome] of outcomes.entries()) {
    const prefix = encoder.encode(outcome.keys.map((key) => `${csvText(key)},`).join(''));
    const columns = columnsOf(outcome).map(({ values }) => values);
    const format = outcome.x?.time && axisFormatter(outcome.x);
    for (let row = 0; (row = writer.write(prefix, columns, format, row)) < columns[0].length;) {
      onProgress?.((k + row / columns[0].length) / outcomes.length);
      yield writer.take();
    }
  }
  yield writer.take();
}

/**
 * A table as CSV, with a header, round-trip digits, ISO 8601 dates and empty cells for missing values.
 * A name that a spreadsheet would run as a formula gets a leading apostrophe.
 *
 * @example
 * writeCsv(readTable('t;v\n0;1,5\n1;2,5')); // 't,v\n0,1.5\n1,2.5\n'
 */
export function writeCsv(table: Table): string {
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  const y = table.y.map(({ name, values }) => ({ name, values, d: 0, errorEstimate: 0, warnings: [] }));
  return Array.from(csvChunks({ labels: [], outcomes: [{ ...table, y, keys: [] }] }), (chunk) =>
    decoder.decode(chunk),
  ).join('');
}
