import { lowerBound } from '@brq/core/internal';
import { chebyshevPoints } from '../chebyshev/points.js';
import type { Piece, Singularity } from './piece.js';
import type { Sample, Sampler } from './sampler.js';
import { type Allowance, LOUDEST_NOISE, type Norm, Subdivision } from './subdivision.js';

export interface ResolveSettings {
  /** Relative to each component's largest magnitude, or to the integral of its magnitude. */
  readonly tol: number;
  /** For each component, an error that is allowed whatever `tol` says. By default the rounding of the largest one. */
  readonly absoluteTol?: ArrayLike<number>;
  /** By default the maximum. */
  readonly norm?: Norm;
  /** The nodes of a piece; by default 16. A rule with about as many sees all that a piece holds. */
  readonly points?: number;
  /** The number of evenly spread samples that the pieces must agree with. A narrower feature may be missed. */
  readonly scan?: number;
  /** Adds samples whose distances from the start halve down to this, for what lives at the youngest ages. */
  readonly shortest?: number;
  /** How many of those samples each halving takes, by default 1. */
  readonly perHalving?: number;
  /** No piece this narrow is split. By default 1e-60 of the length, or what the rounding of x allows. */
  readonly narrowest?: number;
  /** Whether to sample on the breaks and within a millionth of a piece from them. By default it does. */
  readonly looksAtEnds?: boolean;
  /** By default 50,000. */
  readonly maxEvaluations?: number;
}

/**
 * Samples that are less than a thousandth of the length apart and, down to `shortest`, less than a quarter of
 * their distance from the start. The solvers promise to find a feature that wide.
 */
export const THOROUGH_SCAN = { scan: 1040, perHalving: 4 } as const;

/** A function as pieces of polynomials. */
export class Resolution {
  /** The ends of the pieces. */
  readonly breaks: Float64Array;

  /** @param isComplete - False if the evaluations ran out. */
  constructor(
    readonly pieces: readonly Piece[],
    readonly isComplete: boolean,
  ) {
    this.breaks = new Float64Array(pieces.length + 1);
    this.breaks[0] = pieces[0].from;
    pieces.forEach((piece, k) => (this.breaks[k + 1] = piece.to));
  }

  /** The jumps, kinks and poles that were found. Each is one of `breaks`. */
  singularities(): { x: number; kind: Singularity }[] {
    return this.pieces.slice(1).flatMap((piece, k) => {
      const kind = piece.left === 'cut' ? this.pieces[k].right : piece.left;
      return kind === 'cut' || kind === 'given' ? [] : [{ x: piece.from, kind }];
    });
  }

  at(x: number, component: number = 0): number {
    const k = lowerBound(this.breaks, x, 1, this.pieces.length);
    return this.pieces[this.breaks[k] === x && k < this.pieces.length ? k : k - 1].at(x, component);
  }

  magnitude(component: number = 0): number {
    return this.pieces.reduce((largest, piece) => Math.max(largest, piece.magnitudes[component]), 0);
  }

  integral(component: number = 0): number {
    return this.pieces.reduce((sum, piece) => sum + piece.integral(component), 0);
  }

  absoluteIntegral(component: number = 0): number {
    return this.pieces.reduce((sum, piece) => sum + piece.absoluteIntegral(component), 0);
  }
}

/** Keeps the scan off round numbers, where functions have their special points, and out of step with a period. */
const GOLDEN = 0.6180339887498949;
/** The range of those shifts, in steps. It widens the largest gap by 0.62 times as much. */
const JITTER = 0.06;

/** About `count` evenly spread samples, after those whose distances from the start double from `shortest`. */
export function scanSamples(
  sampler: Sampler,
  from: number,
  to: number,
  count: number,
  shortest: number = Infinity,
  perHalving: number = 1,
): Sample[] {
  const step = (to - from) / Math.max(1, count);
  const samples: Sample[] = [];
  const take = (x: number): void => {
    const sample = x > from && x < to ? sampler.probe(x) : undefined;
    if (sample) samples.push(sample);
  };
  // They go on until they are as far apart as the even ones, and then the two are merged.
  const ratio = 2 ** (1 / perHalving);
  const reach = count > 0 ? Math.min(to - from, step / (ratio - 1)) : step;
  let distance = shortest;
  const takeUpTo = (limit: number): void => {
    for (; distance < limit; distance *= ratio) take(from + distance);
  };
  for (let i = 0; i < count; i++) {
    const turns = (i + 1) * GOLDEN;
    const even = (i + 0.5 + JITTER * (turns - Math.floor(turns) - 0.5)) * step;
    if (distance < reach) takeUpTo(Math.min(even, reach));
    take(from + even);
  }
  takeUpTo(reach);
  return samples;
}

/** Beside the largest component, one this small is rounding. */
export const NEGLIGIBLE = 4 * Number.EPSILON;
/** So is a number this near to underflow. */
const TINY = 1e-300;

/**
 * Holds a function by polynomials between `breaks`, which increase, with more of them wherever it needs:
 * at jumps, kinks and poles, around narrow features, and graded towards singular ends.
 *
 * @throws {@link BrqError} `NOT_FINITE` if it is NaN or infinite on more than single points.
 * @example
 * resolve(new ScalarSampler(f), [0, 1], { tol: 1e-6, scan: 400 }).breaks;
 */
export function resolve(sampler: Sampler, breaks: ArrayLike<number>, settings: ResolveSettings): Resolution {
  const { tol, norm = 'maximum', points = 16, scan = 0, looksAtEnds = true } = settings;
  const [from, to] = [breaks[0], breaks[breaks.length - 1]];
  const { narrowest = 1e-60 * (to - from) } = settings;
  const maxEvaluations = sampler.evaluations + (settings.maxEvaluations ?? 50_000);
  const samples = scanSamples(sampler, from, to, scan, settings.shortest, settings.perHalving);
  const subdivision = new Subdivision(sampler, {
    points: chebyshevPoints(points),
    norm,
    narrowest,
    looksAtEnds,
  });
  subdivision.cover(breaks, samples);

  // The scale grows with the pieces that pass, but not on the way to a pole, where it would grow without bound.
  const scales = new Array<number>(sampler.size).fill(0);
  let largest = 0;
  const raise = (values: readonly number[]): void => {
    for (let c = 0; c < values.length; c++)
      if (Math.abs(values[c]) > scales[c]) largest = Math.max(largest, (scales[c] = Math.abs(values[c])));
  };
  for (const sample of samples) if (sample.x - from > (to - from) / (4 * scan)) raise(sample.values);
  const onPass = (piece: Piece): void => {
    if (!piece.isGraded) raise(piece.magnitudes);
  };
  const scale = (piece: Piece, c: number): number => Math.max(scales[c], piece.magnitudes[c]);
  let shares: number[] = [];
  const allowance: Allowance = {
    // A component that is far below the others may be nothing but their rounding.
    scale: (piece, c) => Math.max(scale(piece, c), (NEGLIGIBLE * largest) / LOUDEST_NOISE),
    error: (piece, c) =>
      TINY +
      (norm === 'maximum'
        ? Math.max(tol * scale(piece, c), settings.absoluteTol?.[c] ?? NEGLIGIBLE * largest)
        : shares[c]),
  };
  for (;;) {
    if (norm === 'integral') {
      const { pieces } = subdivision;
      const totals = scales.map((_, c) => pieces.reduce((sum, piece) => sum + piece.absoluteIntegral(c), 0));
      const floor = NEGLIGIBLE * totals.reduce((most, total) => Math.max(most, total));
      shares = totals.map(
        (total, c) => Math.max(tol * total, settings.absoluteTol?.[c] ?? floor) / pieces.length,
      );
    }
    if (!subdivision.sweep(allowance, maxEvaluations, onPass))
      return new Resolution(subdivision.pieces, true);
    if (sampler.evaluations >= maxEvaluations) return new Resolution(subdivision.pieces, false);
  }
}
