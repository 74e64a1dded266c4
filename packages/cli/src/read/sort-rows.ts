import { BrqError } from '@brq/core';
import type { Table } from '../table.js';
import { axisFormatter } from '../time.js';
import { quote } from './rows.js';

/** Sorts by x, drops rows without one, and merges rows that share an x and do not contradict each other. */
export function sortRows(table: Table, lines: Uint32Array): Table {
  const x = table.x.values;
  if (x.every((value, i) => (i === 0 ? !Number.isNaN(value) : x[i - 1] < value))) return table;

  const order = Array.from(x.keys()).filter((i) => !Number.isNaN(x[i]));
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
    x: { ...table.x, values: pick(x) },
    y: table.y.map(({ name, values }) => ({ name, values: pick(values) })),
    warnings: table.warnings,
    notes: repeats > 0 ? [...table.notes, `merged rows that repeat an earlier one: ${repeats}`] : table.notes,
  };
}
