// A derivative of a piecewise curve.
import { maxAbs } from '@brq/core/internal';
import {
  cellError,
  type FittedPieces,
  LIKELY_SHARE,
  pieceAt,
  type Pieces,
  PiecewiseCurve,
  widthOf,
} from '@brq/interp/internal';
import type { Slopes } from './driver.js';

/** The curve overrules the uniform differences where they lie this many of its errors away. */
const OVERRULING = 8;
/** The cells that have a say in the error at an end. */
const END_CELLS = 3;

/**
 * The derivative at the points. Only the slope of the local curve is continuous, so for a higher order it
 * replaces the `uniform` differences just where it shows them to be wrong.
 */
export function differentiatePieces(
  { pieces, method, degree }: FittedPieces,
  order: number,
  points: Float64Array,
  uniform?: Slopes,
): Slopes {
  const curve = new PiecewiseCurve(pieces);
  const { nodes } = pieces;
  const last = nodes.length - 2;
  const fallback = order > 1 ? uniform : undefined;
  const values = new Float64Array(points.length);
  curve.atMany(points, order, values);
  let errorEstimate = 0;
  for (let i = 0; i < points.length; i++) {
    const cell = curve.index.cellOf(points[i]);
    const isEnd = cell === 0 || cell === last;
    let error = cellError(pieces, cell, order);
    if (method === 'linear' && order === 1 && !isEnd) error = Math.max(error, slopeExcess(pieces, cell));
    if (cell === 0 || points[i] !== nodes[cell] || nodes[cell - 1] === nodes[cell]) {
      if (isEnd) error = endError(pieces, cell, order);
    } else if (method !== 'linear' && (order === 1 || fallback)) {
      // A node takes its derivative from the surer of its two cells, which may yet owe its score to luck.
      const before = cellError(pieces, cell - 1, order);
      if (fallback && before < error) values[i] = pieceAt(pieces, cell - 1, 1, order);
      error = Math.sqrt(before) * Math.sqrt(error);
    }
    if (fallback && Math.abs(fallback.values[i] - values[i]) <= OVERRULING * error) {
      values[i] = fallback.values[i];
      if (!isEnd) error = Math.min(error, 2 * fallback.errorEstimate);
    }
    errorEstimate = Math.max(errorEstimate, error);
  }

  let rounding = 0;
  let size = maxAbs(values);
  for (let cell = 0; cell <= last; cell++) {
    const width = widthOf(pieces, cell);
    if (width === 0) continue;
    let level = Number.EPSILON * Math.abs(pieces.values[cell]);
    for (let k = 0; k < order; k++) level /= width;
    rounding = Math.max(rounding, level);
    if (points !== nodes) size = Math.max(size, Math.abs(pieceAt(pieces, cell, 0, order)));
  }
  const likelyError = LIKELY_SHARE * errorEstimate;
  return { method, d: degree, values, errorEstimate, likelyError, size, rounding } as Slopes;
}

/** How far a chord's slope lies outside those of its neighbours, as noise puts it in a narrow cell. */
function slopeExcess(pieces: Pieces, cell: number): number {
  const [before, own, after] = [-1, 0, 1].map((step) => pieceAt(pieces, cell + step, 0, 1));
  return Math.max(0, own - Math.max(before, after), Math.min(before, after) - own);
}

/** A singular end can hide in a narrow end cell, and show only in those that follow. */
function endError(pieces: Pieces, end: number, order: number): number {
  const cells = Array.from({ length: Math.min(END_CELLS, pieces.errors.length) }, (_, k) =>
    end === 0 ? k : end - k,
  );
  return Math.max(...cells.map((cell) => cellError(pieces, cell, order)));
}
