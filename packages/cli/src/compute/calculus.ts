import type { Accuracy, BrqWarning } from '@brq/core';
import { differentiate } from '@brq/fd';
import type { Interpolant } from '@brq/interp';
import { antiderivative, gaussLegendre, integrate } from '@brq/quadrature';
import type { ColumnAccuracy, ResultColumn, Table } from '../table.js';
import { curveNear, type CurveOptions, curveThrough, inUnit, sharedOptions, valuesWithin } from './curve.js';
import { accuracyOf, type ColumnSamples, mapColumns, shortRange } from './samples.js';

/** Exact for the polynomials of a local curve. */
const GAUSS_POINTS = 8;

/** The method that `integrate` and `differentiate` are to use, or nothing if only an interpolant knows the options. */
function ownMethod({
  method,
  bounds,
  wrap,
  maxGap,
}: CurveOptions): { method?: 'local' | 'monotone' | 'linear' } | undefined {
  if ((bounds ?? wrap ?? maxGap) !== undefined) return undefined;
  if (method === undefined || method === 'auto') return {};
  return method === 'local' || method === 'monotone' || method === 'linear' ? { method } : undefined;
}

function slopesOf(
  table: Table,
  samples: ColumnSamples,
  order: number,
  options: CurveOptions,
): Accuracy & { method?: string; d?: number; values: Float64Array } {
  const x = inUnit(table.x, samples.x, options.unit);
  const own = ownMethod(options);
  if (options.smooth && !options.robust && options.strength === undefined)
    return differentiate(x, samples.y, { order, d: options.d, smooth: true });
  if (own && !options.smooth)
    return differentiate(x, samples.y, { order, ...own, ...sharedOptions(table.x, x, options) });
  const curve = (options.smooth ? curveNear : curveThrough)(table.x, samples, options);
  const slope = curve.derivative(order);
  const { method, d } = accuracyOf('', curve);
  return {
    method,
    d,
    errorEstimate: slope.errorEstimate,
    warnings: slope.warnings,
    values: slope.evaluate(x),
  };
}

export function deriveTable(table: Table, order: number, options: CurveOptions): Table<ResultColumn> {
  const power = order > 1 ? String(order) : '';
  const unit = table.x.time ? ` (per ${options.unit}${power && `^${power}`})` : '';
  const y = mapColumns(table, options, (samples) => {
    const { column } = samples;
    const result = slopesOf(table, samples, order, options);
    let next = 0;
    const values =
      samples.y === column.values
        ? result.values
        : column.values.map((sample) => (Number.isNaN(sample) ? NaN : result.values[next++]));
    return { ...accuracyOf(`d${power}(${column.name})/d(${table.x.name})${power}${unit}`, result), values };
  });
  return { ...table, y };
}

/** The running integral of a curve at increasing points, which include its nodes. Its gaps add nothing. */
function areasUnder(
  curve: Interpolant<number>,
  points: Float64Array,
): { values: Float64Array; covered: number } {
  const { nodes, weights } = gaussLegendre(GAUSS_POINTS, { interval: [0, 1] });
  const widths = points.subarray(1).map((right, i) => right - points[i]);
  const areas = new Float64Array(widths.length);
  nodes.forEach((t, k) => {
    const heights = curve.evaluate(widths.map((width, i) => Math.min(points[i + 1], points[i] + t * width)));
    heights.forEach((height, i) => (areas[i] += weights[k] * widths[i] * height));
  });
  let sum = 0;
  return {
    values: points.map((_, i) => (sum += areas[i - 1] || 0)),
    covered: widths.reduce((total, width, i) => total + (Number.isNaN(areas[i]) ? 0 : width), 0),
  };
}

/** A column's integral: with `rows` the running one at those, and else the whole. */
function integralOf(
  table: Table,
  samples: ColumnSamples,
  rows: Float64Array | undefined,
  options: CurveOptions,
): ColumnAccuracy & { values: Float64Array } {
  const name = `integral(${samples.column.name})${table.x.time ? ` (times ${options.unit})` : ''}`;
  const short =
    options.period === undefined ? shortRange(table, samples.x, 'its integral covers just that') : [];
  const x = inUnit(table.x, samples.x, options.unit);
  const own = ownMethod(options);
  const settings = { ...own, ...sharedOptions(table.x, x, options) };
  if (own && !rows) {
    const result = integrate(x, samples.y, settings);
    return { ...accuracyOf(name, result, short), values: Float64Array.of(result.value) };
  }
  if (own && rows) {
    const result = antiderivative(x, samples.y, settings);
    // The running integral goes on across a gap, so a row that lacks its sample still has a value.
    const values =
      rows.length === x.length && result.values.length === x.length
        ? result.values
        : valuesWithin(result.range, rows, (inside) => result.evaluate(inside));
    return { ...accuracyOf(name, result, short), values };
  }
  const curve = curveThrough(table.x, samples, options);
  const [a, b] = curve.range;
  const points = rows ? rows.map((row) => Math.min(b, Math.max(a, row))) : Float64Array.from([...x, b]);
  const { values, covered } = areasUnder(curve, points);
  const gaps = points[points.length - 1] - points[0] - covered;
  const skipped: BrqWarning[] =
    gaps > 1e-9 * covered
      ? [
          {
            code: 'MISSING_VALUES',
            message: `gaps over --max-gap, ${+gaps.toPrecision(6)} long in all, add nothing to its integral`,
          },
        ]
      : [];
  return {
    ...accuracyOf(name, curve, [...short, ...skipped]),
    errorEstimate: curve.errorEstimate * covered,
    values: rows ? values.map((value, i) => (rows[i] === points[i] ? value : NaN)) : values.slice(-1),
  };
}

export function accumulateTable(table: Table, options: CurveOptions): Table<ResultColumn> {
  const rows = inUnit(table.x, table.x.values, options.unit);
  return { ...table, y: mapColumns(table, options, (samples) => integralOf(table, samples, rows, options)) };
}

/** Each column holds one value. */
export function integrateTable(table: Table, options: CurveOptions): ResultColumn[] {
  return mapColumns(table, options, (samples) => integralOf(table, samples, undefined, options));
}
