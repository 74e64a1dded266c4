import { extrema, roots } from '@brq/approx';
import type { Curve } from '@brq/core';
import { lowerBound } from '@brq/core/internal';
import type { ResultColumn, Table } from '../table.js';
import { curveNear, type CurveOptions, curveThrough } from './curve.js';
import { accuracyOf, mapColumns } from './samples.js';

/** Digits of a time are kept down to this share of its error, since the estimate may be far above the true one. */
const ERROR_SHARE = 1e-3;
/** Even on exact samples, a time finer than this share of their spacing is of no use. */
const SPACING_SHARE = 1e-7;

/** Rounds times, given in milliseconds, at which a curve takes a level: to the second or the millisecond, if no more is known. */
function timeRounder(curve: Curve, nodes: Float64Array, places: readonly number[]): (x: number) => number {
  const slope = curve.derivative();
  const finest = places.reduce((least, x) => {
    const i = lowerBound(nodes, x, 1, nodes.length - 1);
    const spacing = nodes[i] - nodes[i - 1];
    const error = Math.min(spacing, curve.errorEstimate / Math.abs(slope(x)) || 0);
    return Math.min(least, Math.max(ERROR_SHARE * error, SPACING_SHARE * spacing) || least);
  }, Infinity);
  const grain = [1000, 1].find((size) => size <= finest);
  return grain ? (x) => Math.round(x / grain) * grain : (x) => x;
}

/** A row for each place where a column crosses `level`, or without one for each of its peaks. Its other cells are empty. */
export function findInTable(
  table: Table,
  level: number | undefined,
  options: CurveOptions,
): Table<ResultColumn> {
  const found = mapColumns(table, options, (samples) => {
    const curve = (options.smooth ? curveNear : curveThrough)(table.x, samples, options);
    const points =
      level === undefined
        ? extrema(curve).maxima
        : Array.from(roots(curve, { level }), (x) => ({ x, value: level }));
    const places = points.map(({ x }) => x);
    const round =
      table.x.time && timeRounder(level === undefined ? curve.derivative() : curve, samples.x, places);
    return {
      accuracy: accuracyOf(samples.column.name, curve),
      points: new Map(points.map(({ x, value }) => [round ? round(x) : x, value])),
    };
  });
  const places = Float64Array.from(new Set(found.flatMap(({ points }) => [...points.keys()]))).sort();
  const lack = level === undefined ? 'has no peak between its ends' : `never crosses ${level}`;
  return {
    ...table,
    x: { ...table.x, values: places },
    y: found.map(({ accuracy, points }) => ({
      ...accuracy,
      values: places.map((x) => points.get(x) ?? NaN),
    })),
    notes: [
      ...table.notes,
      ...found.filter(({ points }) => points.size === 0).map(({ accuracy }) => `${accuracy.name} ${lack}`),
    ],
  };
}
