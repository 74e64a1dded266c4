// Turns any curve into Chebyshev pieces. Each of its own pieces is sampled, in bulk, and the few that are
// no polynomial, as where a bound cuts in, go through the same subdivision as a user's function.
import { BrqError } from '@brq/core';
import { type ChebyshevPoints, chebyshevPoints } from '../chebyshev/points.js';
import { Piece } from '../sampling/piece.js';
import { ScalarSampler } from '../sampling/sampler.js';
import { type Allowance, Subdivision } from '../sampling/subdivision.js';
import type { CurveSeries } from './curve-series.js';

/** The first is enough for the pieces of most solvers, and the second for a cell of a rational curve. */
const [FEW, MANY] = [16, 40];
/** The equal pieces of a curve that offers none. */
const EQUAL_PIECES = 64;
/** What is asked of a piece whose coefficients still fall, and of one where they have reached the curve's rounding. */
const [TOL, LEVELLED_TOL] = [5e-14, 1e-10];
/** A bulk call costs a rational curve O(nodes), so their number is bounded, and with it the memory. */
const [LEAST_BATCH, MAX_BATCHES] = [1024, 64];
/** The calls that one piece may take. A jump or a kink takes about 300. */
const EVALUATIONS = 100_000;
/** The ends are sampled this share of the width inside, since the value at a jump belongs to one side. */
const INSET = 1e-13;
const END_ROUNDING = 4 * Number.EPSILON;

type Span = readonly [number, number];

function spansOf({ range: [a, b], pieces }: CurveSeries): Float64Array {
  const given =
    pieces?.breaks ?? new Float64Array(EQUAL_PIECES).map((_, k) => a + ((b - a) * k) / EQUAL_PIECES);
  // A break that misses an end by rounding is that end.
  const [low, high] = [a + END_ROUNDING * Math.abs(a), b - END_ROUNDING * Math.abs(b)];
  const inner = given.filter((x, k) => x > low && x < high && x !== given[k - 1]);
  const breaks = new Float64Array(inner.length + 2).fill(b).fill(a, 0, 1);
  breaks.set(inner[0] > inner[1] ? inner.reverse() : inner, 1);
  return breaks;
}

/** A piece for each span, unless the curve has no values there. */
function sampleSpans(
  series: CurveSeries,
  spans: readonly Span[],
  points: ChebyshevPoints,
  hasEnds: boolean,
): (Piece | undefined)[] {
  const { nodes, count } = points;
  const stride = count + (hasEnds ? 2 : 0);
  const xs = new Float64Array(spans.length * stride);
  spans.forEach(([from, to], k) => {
    for (let j = 0; j < count; j++) xs[k * stride + j] = from + (to - from) * nodes[j];
    if (!hasEnds) return;
    const inset = Math.min((to - from) / 2, INSET * (to - from) + 8 * Number.EPSILON * Math.max(-from, to));
    xs[k * stride + count] = from + inset;
    xs[k * stride + count + 1] = to - inset;
  });
  const all = series.evaluate(xs);
  return spans.map(([from, to], k) => {
    const values = new Array<number>(count);
    for (let j = 0; j < count; j++) if (!Number.isFinite((values[j] = all[k * stride + j]))) return undefined;
    const piece = new Piece(from, to, points, values, 'cut', 'cut');
    for (let place = k * stride + count; place < (k + 1) * stride; place++)
      if (Number.isFinite(all[place])) piece.samples.push({ x: xs[place], values: [all[place]] });
    return piece;
  });
}

/** Calls `visit` with each piece in order. Where the curve has no values, as in a gap, there is none. */
export function visitPieces(series: CurveSeries, visit: (piece: Piece, isExact: boolean) => void): void {
  const breaks = spansOf(series);
  const degree = series.pieces?.degree;
  const batch = Math.max(LEAST_BATCH, Math.ceil(breaks.length / MAX_BATCHES));
  const sampler = new ScalarSampler((x) => series.at(x), 'the curve');
  const settings = {
    points: chebyshevPoints(FEW),
    norm: 'maximum',
    narrowest: 1e-30 * (breaks[breaks.length - 1] - breaks[0]),
    looksAtEnds: false,
  } as const;
  let largest = 0;
  const scale = (piece: Piece): number => Math.max(largest, piece.magnitudes[0]);
  const allowance: Allowance = { scale, error: (piece) => LEVELLED_TOL * scale(piece) + Number.MIN_VALUE };
  const isHeld = (piece: Piece): boolean =>
    piece.tails[0] <= (piece.isRough[0] ? LEVELLED_TOL : TOL) * scale(piece);

  for (let first = 0; first < breaks.length - 1; first += batch) {
    const ends = breaks.subarray(first + 1, first + batch + 1);
    const spans = Array.from(ends, (to, k): Span => [breaks[first + k], to]);
    if (degree !== undefined) {
      for (const piece of sampleSpans(series, spans, chebyshevPoints(degree + 1), false))
        if (piece) visit(piece, true);
      continue;
    }
    const pieces = sampleSpans(series, spans, settings.points, true);
    for (const piece of pieces) if (piece && isHeld(piece)) largest = scale(piece);
    const hard = spans.flatMap((_, k) => (pieces[k] && !isHeld(pieces[k]) ? [k] : []));
    sampleSpans(
      series,
      hard.map((k) => spans[k]),
      chebyshevPoints(MANY),
      true,
    ).forEach((piece, i) => (pieces[hard[i]] = piece));
    const subdivision = new Subdivision(sampler, settings);
    for (const piece of pieces) {
      if (!piece) continue;
      subdivision.pieces = [piece];
      const limit = sampler.evaluations + EVALUATIONS;
      while (subdivision.sweep(allowance, limit)) {
        if (sampler.evaluations < limit) continue;
        const cause = `the curve is too rough to follow between x = ${piece.from} and ${piece.to}`;
        throw new BrqError(
          'TOLERANCE_NOT_MET',
          `${cause}; take a lower derivative, or a more accurate curve`,
        );
      }
      for (const part of subdivision.pieces) visit(part, false);
    }
  }
}
