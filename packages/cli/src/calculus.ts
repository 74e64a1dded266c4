import { differentiate } from '@brq/fd';
import { antiderivative, integrate } from '@brq/quadrature';
import { accuracyOf, type ColumnSamples, mapColumns, shortRange, type WorkOptions } from './samples.js';
import type { ColumnAccuracy, ResultColumn, Table } from './table.js';
import { TIME_UNITS, type TimeUnit } from './time.js';

export interface CalculusOptions extends WorkOptions {
  /** The unit of time, where x holds dates. */
  readonly unit: TimeUnit;
}

export interface Integral extends ColumnAccuracy {
  readonly value: number;
}

/** Results are scaled, not the nodes: whole milliseconds are exact, and stay evenly spaced. */
const unitLength = ({ x }: Table, unit: TimeUnit): number => (x.time ? TIME_UNITS[unit] : 1);

function scaled(accuracy: ColumnAccuracy, factor: number): ColumnAccuracy {
  return { ...accuracy, errorEstimate: accuracy.errorEstimate * factor };
}

/** Puts the values of the present samples back in their rows. */
function spread(
  values: Float64Array,
  { column }: ColumnSamples,
  scale: (value: number) => number,
): Float64Array {
  let next = 0;
  return column.values.map((sample) => (Number.isNaN(sample) ? NaN : scale(values[next++])));
}

export function deriveTable(table: Table, order: number, options: CalculusOptions): Table<ResultColumn> {
  const factor = unitLength(table, options.unit) ** order;
  const power = order > 1 ? String(order) : '';
  const unit = table.x.time ? ` (per ${options.unit}${power && `^${power}`})` : '';
  const y = mapColumns(table, options, (samples) => {
    const result = differentiate(samples.x, samples.y, { order, d: options.d });
    const name = `d${power}(${samples.column.name})/d(${table.x.name})${power}${unit}`;
    return {
      ...scaled(accuracyOf(name, result), factor),
      values: spread(result.values, samples, (v) => v * factor),
    };
  });
  return { ...table, y };
}

const integralName = (table: Table, name: string, unit: TimeUnit): string =>
  `integral(${name})${table.x.time ? ` (times ${unit})` : ''}`;

export function accumulateTable(table: Table, options: CalculusOptions): Table<ResultColumn> {
  const length = unitLength(table, options.unit);
  const y = mapColumns(table, options, (samples) => {
    const result = antiderivative(samples.x, samples.y, { d: options.d });
    const short = shortRange(table, samples.x, 'its integral covers just that');
    const accuracy = accuracyOf(integralName(table, samples.column.name, options.unit), result, short);
    // The running integral goes on across a gap, so a row that lacks its sample still has a value.
    const [a, b] = result.range;
    let next = 0;
    const values = table.x.values.map((x) => {
      if (x < a || x > b) return NaN;
      return (x === samples.x[next] ? result.values[next++] : result(x)) / length;
    });
    return { ...scaled(accuracy, 1 / length), values };
  });
  return { ...table, y };
}

export function integrateTable(table: Table, options: CalculusOptions): Integral[] {
  const length = unitLength(table, options.unit);
  return mapColumns(table, options, ({ x, y, column }) => {
    const result = integrate(x, y, { d: options.d });
    const short = shortRange(table, x, 'its integral covers just that');
    const accuracy = accuracyOf(integralName(table, column.name, options.unit), result, short);
    return { ...scaled(accuracy, 1 / length), value: result.value / length };
  });
}
