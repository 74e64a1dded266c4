import { BrqError } from '@brq/core';
import type { Axis, Table } from '../table.js';
import { axisFormatter } from '../time.js';
import { DAY } from './dates.js';
import { quote } from './rows.js';

/** Counts time from the earliest row, so that the order of the rows does not change any rounding. */
function fromEarliest({ name, values, time }: Axis): Axis {
  if (!time || values.length === 0) return { name, values };
  const shift = 1000 * Math.floor(values[0] / 1000);
  return {
    name,
    values: values.map((value) => value - shift),
    time: { ...time, origin: time.origin + shift },
  };
}

/** Times without dates that run in order but for a leap of over half a day have passed midnight. */
function checkMidnight(x: Float64Array, rows: readonly number[], lines: Uint32Array): void {
  const steps = rows.slice(1).map((row, i) => x[row] - x[rows[i]]);
  for (const direction of [1, -1]) {
    const against = steps.filter((step) => step * direction < 0);
    if (against.length === 0 || against.length === steps.length) continue;
    if (against.some((step) => Math.abs(step) <= DAY / 2)) continue;
    const line = lines[rows[steps.indexOf(against[0]) + 1]];
    const cure = 'add a column of dates before them, or sort the rows if they are all of one day';
    throw new BrqError('AMBIGUOUS_TABLE', `line ${line}: the times seem to pass midnight; ${cure}`);
  }
}

/** Sorts by x, drops rows without one, and merges rows that share an x and do not contradict each other. */
export function sortRows(table: Table, lines: Uint32Array): Table {
  const x = table.x.values;
  if (x.every((value, i) => (i === 0 ? !Number.isNaN(value) : x[i - 1] < value))) return table;

  const order = Array.from(x.keys()).filter((i) => !Number.isNaN(x[i]));
  if (table.x.time?.style === 'clock') checkMidnight(x, order, lines);
  order.sort((i, j) => x[i] - x[j]);
  const kept: number[] = [];
  for (const row of order) {
    const twin = kept.at(-1);
    if (twin === undefined || x[twin] !== x[row]) {
      kept.push(row);
      continue;
    }
    for (const { name, values } of table.y) {
      if (Number.isNaN(values[twin])) values[twin] = values[row];
      if (Number.isNaN(values[row]) || values[row] === values[twin]) continue;
      const found = `lines ${lines[twin]} and ${lines[row]} repeat ${quote(table.x.name)} = ${axisFormatter(table.x)(x[row])}`;
      const cure = 'drop one, average them, or choose another column with --x';
      throw new BrqError('DUPLICATE_NODES', `${found} but differ in ${quote(name)}; ${cure}`);
    }
  }
  const pick = (values: Float64Array): Float64Array => new Float64Array(kept).map((row) => values[row]);
  const repeats = order.length - kept.length;
  return {
    x: fromEarliest({ ...table.x, values: pick(x) }),
    y: table.y.map(({ name, values }) => ({ name, values: pick(values) })),
    warnings: table.warnings,
    notes: repeats > 0 ? [...table.notes, `merged rows that repeat an earlier one: ${repeats}`] : table.notes,
  };
}
