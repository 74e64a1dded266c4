import type { Table } from '../table.js';
import { axisFormatter } from '../time.js';
import {
  chooseSeries,
  convert,
  firstUsed,
  missingWarning,
  planAxis,
  readNumbers,
  surveyTable,
} from './columns.js';
import { detectLayout } from './layout.js';
import { type ReadOptions, readText } from './options.js';
import { quote } from './rows.js';
import { sortRows } from './sort-rows.js';
import { findColumn, matchColumns } from './survey.js';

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
