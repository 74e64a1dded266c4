// The local curve: each cell proposes a polynomial, and the proposals are joined. O(n).
import { maxAbs } from '@brq/core/internal';
import { unitSamples } from '../evaluate/barycentric.js';
import { type Pieces, straightPieces } from '../pieces/pieces.js';
import { BREAK_TERMS, breakInCell, isNearEnd, SHORT_SIDE } from '../samples/breaks.js';
import { spreadOf } from '../samples/extent.js';
import { JoinedCurve } from './joining.js';
import { CONVERGED_GAIN, Proposals } from './proposals.js';
import { chordsOf } from './shape.js';
import { chordError } from './thinning.js';

export type Bounds = readonly [low: number, high: number];

export interface LocalShape {
  /** Monotone in every cell. */
  readonly monotone?: boolean;
  readonly bounds?: Bounds;
}

export interface LocalFit extends Pieces {
  /** The highest degree that the samples support anywhere. */
  readonly degree: number;
}

/** The local curve through samples on strictly increasing nodes. */
export function fitLocal(nodes: Float64Array, values: Float64Array, shape: LocalShape = {}): LocalFit {
  if (nodes.length < 3) return { ...fitLinear(nodes, values), degree: 1 };
  const unit = unitSamples(nodes, [values]);
  const [[y], [factor]] = [unit.series, unit.yFactors];
  const chords = chordsOf(unit.nodes, y);
  const proposals = new Proposals(unit.nodes, y, chords, shape.monotone === true);
  const curve = new JoinedCurve(y, chords, proposals);
  const [low, high] = shape.bounds ?? [-Infinity, Infinity];
  curve.keepWithin([low / factor, high / factor], proposals.implied);
  curve.finish();
  const { starts, errors, degree } = proposals;
  allowForBreaks(unit.nodes, y, errors);
  const bends = proposals.bends.subarray(0, starts[nodes.length - 1]);
  if (factor !== 1)
    for (const array of [bends, errors]) for (let i = 0; i < array.length; i++) array[i] *= factor;
  return { nodes, values, starts, bends, errors, degree };
}

export function fitLinear(nodes: Float64Array, values: Float64Array): Pieces {
  const errors = new Float64Array(nodes.length - 1);
  for (let cell = 0; cell < errors.length; cell++) errors[cell] = chordError(nodes, values, cell);
  return straightPieces(nodes, values, errors);
}

/** A cusp errs by at most this many times what the chords around it seem to. A larger miss is noise, extrapolated. */
const DEEPEST_CUSP = 8;
/** Nor does it err by more than this share of the samples' spread. So the mere chance of one raises no warning. */
const LARGEST_CUSP = 1 / 3;
/** An end cell that beats its chord by this much lies on a formula with a pole nearby, and not on a cusp. */
const EXACT_GAIN = 1e4;
/** A cell is wide if, with both its neighbours, it is under this many times its own width. */
const WIDE = 2.3;

/** The differences show least of a break where few samples see it, at the ends, and of a cusp anywhere. */
function allowForBreaks(nodes: Float64Array, y: Float64Array, errors: Float64Array): void {
  const n = errors.length;
  const largest = LARGEST_CUSP * spreadOf(y);
  for (const from of [0, n - SHORT_SIDE, errors.indexOf(maxAbs(errors)) - SHORT_SIDE / 2]) {
    for (let cell = Math.max(0, from); cell < Math.min(n, from + SHORT_SIDE); cell++) {
      const bend = Math.max(
        ...[Math.max(0, cell - 1), cell, Math.min(n - 1, cell + 1)].map((own) => chordError(nodes, y, own)),
      );
      const isWide = nodes[cell + 2] - nodes[cell - 1] < WIDE * (nodes[cell + 1] - nodes[cell]);
      const gain = bend / errors[cell];
      const mayHideCusp = isNearEnd(nodes, cell) ? gain < EXACT_GAIN : isWide && gain < CONVERGED_GAIN ** 2;
      const error = Math.min(
        breakInCell(nodes, y, BREAK_TERMS, 0, cell, mayHideCusp),
        DEEPEST_CUSP * bend,
        largest,
      );
      errors[cell] = Math.max(errors[cell], error);
    }
  }
}
