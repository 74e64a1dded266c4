import { BrqError, type BrqWarning, type Curve } from '@brq/core';
import {
  adaptCallback,
  breakpointsInside,
  checkFlag,
  checkOptions,
  checkSpan,
  checkWorkLimit,
  createCurve,
  maxAbs,
  noteArity,
  probeShape,
  readTol,
  roughly,
  withArityWarnings,
} from '@brq/core/internal';
import { ChebyshevCurve } from '../chebyshev/curve.js';
import { NEGLIGIBLE, type Resolution, resolve } from '../sampling/resolve.js';
import { ScalarSampler, VectorSampler } from '../sampling/sampler.js';

/** The options of {@link approximate}. */
export interface ApproximateOptions {
  /** The error allowed, relative to the largest magnitude of each series. By default 1e-13. */
  readonly tol?: number;
  /** Places where the function jumps, has a kink or has a narrow peak. Jumps and kinks are found without them too. */
  readonly breakpoints?: ArrayLike<number>;
  /** Allows points outside the interval, where `errorEstimate` does not hold. */
  readonly extrapolate?: boolean;
  /** The limit on calls of the function. By default 5,000,000. */
  readonly maxEvaluations?: number;
}

/** A function as pieces of polynomials. At a jump it takes the later value. */
export interface Approximation<Value extends number | Float64Array = number> extends Curve<Value> {
  /** The ends of the pieces, ascending, from one end of the interval to the other. Each jump and kink is among them. */
  readonly breaks: Float64Array;
  /** The calls of the function. */
  readonly stats: { readonly evaluations: number };
}

const DEFAULT_TOL = 1e-13;
/** A function's own rounding often exceeds the default `tol`. That is worth a warning only from here. */
const QUIET_ERROR = 1e-10;
const POINTS = 32;
/** As a share of the length. There x^0.13 is within the default `tol` of zero, and x⁻³ does not yet overflow. */
const NARROWEST = 1e-98;
/** The samples that search for narrow features. */
const SCAN = 1000;

/**
 * Replaces a function by pieces of polynomials, to near machine precision. It finds jumps, kinks and singular
 * ends by itself. The result is quick to call, and has derivatives, `roots` and `extrema`.
 *
 * @remarks
 * It stops at the function's own noise, and warns if that is above 1e-10, or ten times a `tol` that you gave.
 * An unbounded function gets `POSSIBLE_POLE` and an infinite estimate; away from the pole it is still right.
 *
 * @throws {@link BrqError} `TOLERANCE_NOT_MET` past `maxEvaluations`, with the pieces so far in `partial`.
 * @example
 * const f = approximate((x) => Math.abs(x - 0.3) * Math.exp(x), [0, 1]);
 * f.breaks; // Float64Array [0, 0.3, 1]
 */
export function approximate(
  f: (x: number) => number,
  interval: ArrayLike<number>,
  options?: ApproximateOptions,
): Approximation;
/**
 * Replaces a function with several values by pieces of polynomials, which all its series share.
 *
 * @param f - Returns an array, or fills `out`.
 * @throws {@link BrqError} `TOLERANCE_NOT_MET` past `maxEvaluations`, with the pieces so far in `partial`.
 * @example
 * approximate((t) => [Math.cos(t), Math.sin(t)], [0, 7])(0); // Float64Array [1, 0], to rounding
 */
export function approximate(
  f: (x: number, out: Float64Array) => unknown,
  interval: ArrayLike<number>,
  options?: ApproximateOptions,
): Approximation<Float64Array>;
export function approximate(
  f: unknown,
  interval: ArrayLike<number>,
  options: ApproximateOptions = {},
): Approximation | Approximation<Float64Array> {
  return withArityWarnings(() => approximateFunction(f, interval, options));
}

function approximateFunction(
  f: unknown,
  interval: ArrayLike<number>,
  options: ApproximateOptions,
): Approximation | Approximation<Float64Array> {
  checkOptions(options, ['tol', 'breakpoints', 'extrapolate', 'maxEvaluations'], 'approximate');
  const range = checkSpan(interval, 'interval');
  const { tol, warnings } = readTol(options.tol === undefined ? DEFAULT_TOL : options.tol, 1e-15);
  const extrapolate = checkFlag(options.extrapolate, 'extrapolate');
  const maxEvaluations = checkWorkLimit(options.maxEvaluations ?? 5_000_000, 'maxEvaluations');
  const breaks = [range[0], ...breakpointsInside(options.breakpoints, range), range[1]];
  const inside = range[0] + 0.382 * (range[1] - range[0]);
  const { size, scalar } = probeShape(f, 'f', [inside], `x = ${inside}`);
  noteArity(f, 'f', ['x'], !scalar);
  const sampler = scalar
    ? new ScalarSampler(f as (x: number) => number)
    : new VectorSampler(adaptCallback(f, { name: 'f', parameters: ['x'], scalar }), size);

  const scan = Math.min(SCAN, Math.floor(maxEvaluations / 2));
  const narrowest = NARROWEST * (range[1] - range[0]);
  const absoluteTol = new Float64Array(size);
  const resolution = resolve(sampler, breaks, {
    tol,
    absoluteTol,
    points: POINTS,
    scan,
    maxEvaluations,
    narrowest,
  });
  const quiet = options.tol === undefined ? QUIET_ERROR : 10 * tol;
  const doubts = [...warnings, ...doubtsOf(resolution, size, quiet)];
  const details = { breaks: resolution.breaks.slice(), stats: { evaluations: sampler.evaluations + 1 } };
  const settings = { title: 'Approximation', range, scalar, extrapolate, details };
  const result = createCurve(new ChebyshevCurve(resolution, size, doubts), settings) as Approximation;
  if (resolution.isComplete) return result;
  const cause = `f is not resolved after ${sampler.evaluations} evaluations, worst near x = ${worstPiece(resolution, size).x}`;
  const cure =
    'if it is noisy or oscillates without end there, raise tol or shorten the interval; else raise maxEvaluations';
  throw new BrqError('TOLERANCE_NOT_MET', `${cause}; ${cure}`, { partial: result });
}

/** The largest error for the size of its series. Noise at the rounding of the largest series does not count. */
function worstPiece(
  resolution: Resolution,
  size: number,
): { x: number; error: number; share: number; isNoise: boolean } {
  const magnitudes = new Float64Array(size).map((_, c) => resolution.magnitude(c));
  const rounding = NEGLIGIBLE * maxAbs(magnitudes);
  let [worst, error, share] = [resolution.pieces[0], 0, 0];
  for (const piece of resolution.pieces)
    magnitudes.forEach((magnitude, c) => {
      const own = piece.knownError(c) / magnitude;
      if (own > share && piece.tails[c] > (piece.noisy.includes(c) ? rounding : 0))
        [worst, error, share] = [piece, piece.knownError(c), own];
    });
  return { x: worst.left === 'cut' ? worst.to : worst.from, error, share, isNoise: !worst.isStuck };
}

function doubtsOf(resolution: Resolution, size: number, quiet: number): BrqWarning[] {
  const components = Array.from({ length: size }, (_, c) => c);
  const pole = resolution.pieces.find((piece) => components.some((c) => piece.isUnbounded(c)));
  if (pole) {
    const found = `f is unbounded at x = ${pole.left === 'cut' ? pole.to : pole.from}`;
    const message = `${found}, so near it the error is small only beside the value; leave that point out of the interval`;
    return [{ code: 'POSSIBLE_POLE', message }];
  }
  const { x, error, share, isNoise } = worstPiece(resolution, size);
  if (share <= quiet) return [];
  const found = `the error reaches ${roughly(error)} near x = ${x}`;
  return isNoise
    ? [{ code: 'TOLERANCE_RAISED', message: `${found}, which is the noise in f; raise tol` }]
    : [
        {
          code: 'UNRESOLVED',
          message: `${found}, where f is too steep for pieces to follow; raise tol, or move that point to 0`,
        },
      ];
}
