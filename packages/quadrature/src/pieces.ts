// The integral of a piecewise curve.
import {
  type FittedPieces,
  fold,
  LIKELY_SHARE,
  pieceAt,
  pieceIntegral,
  type Pieces,
  piecesError,
  PiecewiseCurve,
  roundingStep,
  widthOf,
} from '@brq/interp/internal';
import type { Area, Running } from './outcome.js';
import { runningSum } from './primitive.js';

export function integratePieces(
  { pieces, method, degree }: FittedPieces,
  period: number | undefined,
  everywhere: boolean,
): Area {
  const { errors, values } = pieces;
  const sums = new Float64Array(values.length);
  let [size, largest] = [0, 0];
  for (let cell = 0; cell < errors.length; cell++) {
    sums[cell + 1] = pieceIntegral(pieces, cell, 1);
    const width = widthOf(pieces, cell);
    size += Math.max(
      Math.abs(sums[cell + 1]),
      width * (Math.abs(values[cell]) / 2 + Math.abs(values[cell + 1]) / 2),
    );
    largest = Math.max(largest, errors[cell] * width);
  }
  let [squares, total] = [0, 0];
  for (let cell = 0; cell < errors.length && largest > 0; cell++) {
    const share = (errors[cell] * widthOf(pieces, cell)) / largest;
    squares += share * share;
    total += share;
  }
  // What the local curve leaves is noise, or sits in a few cells. Straight lines, and cells held monotone, err
  // the same way over long stretches.
  const cells = method === 'linear' || method === 'monotone' ? total / 2 : Math.sqrt(squares);
  const rounding = 2 * Number.EPSILON * size;
  const ofShape = MEAN_SHARE * cells * largest + rounding;
  runningSum(sums);
  return {
    method: method as Area['method'],
    d: degree,
    value: sums[errors.length],
    errorEstimate: ofShape + roundingOfTable(pieces),
    likelyError: LIKELY_SHARE * ofShape,
    size,
    rounding,
    running: everywhere ? runningOfPieces(pieces, sums, period) : undefined,
  };
}

/** An error that vanishes at both ends of its cell averages at most this share of its peak. */
const MEAN_SHARE = 2 / 3;

/** On a stair of rounded values the error runs from half a step to minus that, so its area peaks at this share. */
const STAIR_SHARE = 1 / 8;

/** What no cell shows by itself: the rounding that equal values share, and that of nodes which count as even. */
function roundingOfTable({ nodes, values, step }: Pieces): number {
  let [longestStair, ofNodes] = [0, 0];
  for (let i = 1, first = 0; i < nodes.length; i++) {
    if (values[i] !== values[first]) first = i;
    else longestStair = Math.max(longestStair, nodes[i] - nodes[first]);
    if (step !== undefined)
      ofNodes = Math.max(ofNodes, Math.abs((nodes[i] - nodes[0] - i * step) * values[i]));
  }
  return ofNodes + (longestStair > 0 ? STAIR_SHARE * longestStair * roundingStep(values) : 0);
}

function runningOfPieces(pieces: Pieces, values: Float64Array, period: number | undefined): Running {
  const { nodes } = pieces;
  const n = nodes.length - 1;
  const curve = new PiecewiseCurve(pieces);
  const within = (x: number): number => {
    const end = x <= nodes[0] ? 0 : x >= nodes[n] ? n : undefined;
    // Past an end the curve is a straight line.
    if (end !== undefined) return values[end] + (x - nodes[end]) * curve.at(x / 2 + nodes[end] / 2, 0);
    const cell = curve.index.cellOf(x);
    return values[cell] + pieceIntegral(pieces, cell, (x - nodes[cell]) / (nodes[cell + 1] - nodes[cell]));
  };
  return {
    values,
    at(x, order) {
      const point = period === undefined ? x : fold(x, nodes[0], period);
      if (order > 0) return curve.at(point, order - 1);
      return within(point) + (period === undefined ? 0 : Math.round((x - point) / period) * values[n]);
    },
    extent(order) {
      let size = 0;
      for (let cell = 0; cell < n; cell++)
        size = Math.max(
          size,
          Math.abs(pieceAt(pieces, cell, 0, order - 1)),
          Math.abs(pieceAt(pieces, cell, 1, order - 1)),
        );
      return { error: piecesError(pieces, order - 1), size };
    },
  };
}
