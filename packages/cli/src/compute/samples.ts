import { type Accuracy, BrqError, type BrqWarning } from '@brq/core';
import { allFinite } from '@brq/core/internal';
import { quote } from '../read/rows.js';
import type { Column, ColumnAccuracy, Table } from '../table.js';
import { axisFormatter } from '../time.js';

/** The settings that every operation on a table takes. */
export interface WorkOptions {
  /** The blending degree of a rational curve. By default each column's data choose their curve. */
  readonly d?: number | 'auto';
  /** Called after each column with the share of the work that is done, from 0 to 1. */
  readonly onProgress?: (fraction: number) => void;
}

/** A column without its missing cells. */
export interface ColumnSamples {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly column: Column;
}

export function checkEnoughSamples(count: number, name: string): void {
  if (count >= 2) return;
  const cure = 'give at least 2, or choose other columns with --x and --y';
  throw new BrqError(
    'TOO_FEW_NODES',
    `${quote(name)} has ${count === 1 ? 'only one value' : 'no values'}; ${cure}`,
  );
}

/** Works on each column by itself: columns differ in their gaps, their noise and so their best d. */
export function mapColumns<T>(
  table: Table,
  { onProgress }: WorkOptions,
  work: (samples: ColumnSamples) => T,
): T[] {
  return table.y.map((column, j) => {
    const isPresent = (_: number, i: number): boolean => !Number.isNaN(column.values[i]);
    const isWhole = allFinite(column.values);
    const present = (values: Float64Array): Float64Array => (isWhole ? values : values.filter(isPresent));
    const y = present(column.values);
    checkEnoughSamples(y.length, column.name);
    const result = work({ x: present(table.x.values), y, column });
    onProgress?.((j + 1) / table.y.length);
    return result;
  });
}

export function accuracyOf(
  name: string,
  { method = 'smooth', d, errorEstimate, warnings }: Accuracy & { method?: string; d?: number },
  more: BrqWarning[] = [],
): ColumnAccuracy {
  return { name, method, d: d!, errorEstimate, warnings: [...warnings, ...more] };
}

/** Warns if missing cells at an end leave a column with a shorter range than the table's. */
export function shortRange({ x: axis }: Table, x: Float64Array, effect: string): BrqWarning[] {
  const [a, b] = [x[0], x[x.length - 1]];
  if (a === axis.values[0] && b === axis.values.at(-1)) return [];
  const format = axisFormatter(axis);
  return [
    { code: 'MISSING_VALUES', message: `it has values only from ${format(a)} to ${format(b)}, so ${effect}` },
  ];
}
