import type { Piece } from '@brq/approx/internal';
import { type Accuracy, BrqError, type BrqWarning } from '@brq/core';
import {
  adaptCallback,
  breakpointsInside,
  checkEnds,
  checkFunction,
  checkOptions,
  checkWorkLimit,
  noteArity,
  probeShape,
  readTol,
  roughly,
  withArityWarnings,
} from '@brq/core/internal';
import type { Integrand } from './part.js';
import { Parts, type Request } from './parts.js';

/** The options of {@link integrateFunction}. */
export interface IntegrateFunctionOptions {
  /** The error allowed, relative to the integral, or where that cancels to 1e-4 of the integral of |f|. By default 1e-8. */
  readonly tol?: number;
  /** Places where the function jumps, is singular or has a narrow peak. Only a peak that no sample sees needs one. */
  readonly breakpoints?: ArrayLike<number>;
  /** The limit on calls of the function, for each component. By default 2,000,000. */
  readonly maxEvaluations?: number;
}

/** What {@link integrateFunction} returns. */
export interface FunctionIntegral<Value extends number | Float64Array = number> extends Accuracy {
  /** A number, or an entry for each component of the function. */
  readonly value: Value;
  /** The calls of the function. */
  readonly stats: { readonly evaluations: number };
}

const OPTIONS = ['tol', 'breakpoints', 'maxEvaluations'];
/** While nothing but 0 is seen, the search is repeated this much more densely. */
const DENSITIES = [1, 32, 2048];

/**
 * The integral of a function. An end may be infinite or singular, and jumps, kinks and singular points inside
 * are found. The function is never needed at an end.
 *
 * @param interval - `[a, b]`, in either order.
 * @throws {@link BrqError} `DIVERGENT_INTEGRAL`; or `TOLERANCE_NOT_MET` past `maxEvaluations`, with the sum so far in `partial`.
 * @example
 * integrateFunction((x) => Math.exp(-x) / Math.sqrt(x), [0, Infinity]).value; // √π
 */
export function integrateFunction(
  f: (x: number) => number,
  interval: ArrayLike<number>,
  options?: IntegrateFunctionOptions,
): FunctionIntegral;
/**
 * The integrals of a function with several values. Each is refined on its own, to `tol` of its own size.
 *
 * @param f - Returns an array, or fills `out`.
 * @param interval - `[a, b]`, in either order. An end may be infinite or singular.
 * @throws {@link BrqError} `DIVERGENT_INTEGRAL`; or `TOLERANCE_NOT_MET` past `maxEvaluations`, with the sum so far in `partial`.
 * @example
 * integrateFunction((x) => [Math.exp(-x), x * x * Math.exp(-x)], [0, Infinity]).value; // [1, 2]
 */
export function integrateFunction(
  f: (x: number, out: Float64Array) => unknown,
  interval: ArrayLike<number>,
  options?: IntegrateFunctionOptions,
): FunctionIntegral<Float64Array>;
export function integrateFunction(
  f: unknown,
  interval: ArrayLike<number>,
  options: IntegrateFunctionOptions = {},
): FunctionIntegral | FunctionIntegral<Float64Array> {
  return withArityWarnings(() => integrateComponents(f, interval, options));
}

function integrateComponents(
  f: unknown,
  interval: ArrayLike<number>,
  options: IntegrateFunctionOptions,
): FunctionIntegral | FunctionIntegral<Float64Array> {
  checkFunction(f, 'f');
  checkOptions(options, OPTIONS, 'integrateFunction');
  const [a, b] = checkEnds(interval, 'interval');
  const { tol, warnings } = readTol(options.tol, 1e-15);
  const [low, high] = [Math.min(a, b), Math.max(a, b)];
  const breaks = [low, ...breakpointsInside(options.breakpoints, [a, b]), high];
  const request = {
    breaks,
    tol,
    maxEvaluations: checkWorkLimit(options.maxEvaluations ?? 2_000_000, 'maxEvaluations'),
  };
  const integrate = (g: Integrand): FunctionIntegral =>
    a === b
      ? { value: 0, errorEstimate: 0, warnings, stats: { evaluations: 0 } }
      : integrateOne(g, request, a < b ? 1 : -1, warnings);

  const inside =
    high - low < Infinity ? low + 0.382 * (high - low) : Math.max(low + 0.618, Math.min(high - 0.618, 0.382));
  const call = f as Integrand;
  if (call.length <= 1 && typeof call(inside) === 'number') return integrate(call);
  const { size, scalar } = probeShape(f, 'f', [inside], `x = ${inside}`);
  noteArity(f, 'f', ['x'], !scalar);
  if (scalar) return integrate(call);
  // Each component has its own scale and its own singular points.
  const fill = adaptCallback<(x: number, out: Float64Array) => void>(f, {
    name: 'f',
    parameters: ['x'],
    scalar,
  });
  const out = new Float64Array(size);
  const results = Array.from(out, (_, c) => integrate((x) => (fill(x, out), out[c])));
  return {
    value: Float64Array.from(results, ({ value }) => value),
    errorEstimate: results.reduce((most, { errorEstimate }) => Math.max(most, errorEstimate), 0),
    warnings: [...new Set(results.flatMap((result) => result.warnings))],
    stats: { evaluations: results.reduce((sum, { stats }) => sum + stats.evaluations, 0) },
  };
}

function integrateOne(
  f: Integrand,
  request: Request,
  sign: number,
  given: readonly BrqWarning[],
): FunctionIntegral {
  let sum = new Parts(f, request, DENSITIES[0]);
  let evaluations = 1 + sum.evaluations;
  for (
    let k = 1;
    k < DENSITIES.length &&
    sum.magnitude === 0 &&
    evaluations * DENSITIES[k] < request.maxEvaluations * DENSITIES[k - 1];
    k++
  ) {
    sum = new Parts(f, request, DENSITIES[k]);
    evaluations += sum.evaluations;
  }
  if (!Number.isFinite(sum.magnitude))
    throw new BrqError('OVERFLOW', 'the integral is too large for a double; rescale f or x');

  let errorEstimate = 2 * Number.EPSILON * sum.magnitude;
  let worst = { error: 0, part: sum.parts[0], at: 0, isNoise: false };
  for (const part of sum.parts) {
    const { pieces } = part.subdivision;
    errorEstimate += part.remainderError + roundingError(pieces);
    if (part.remainderError > worst.error)
      worst = { error: part.remainderError, part, at: Infinity, isNoise: false };
    for (const piece of pieces) {
      const error = piece.isUnbounded(0) ? Infinity : piece.integralError(0) + (piece.misses[0] ?? 0);
      errorEstimate += error;
      if (error > worst.error)
        worst = {
          error,
          part,
          at: piece.left === 'cut' ? piece.to : piece.from,
          isNoise: piece.noisy.length > 0,
        };
    }
  }
  const warnings = [...given];
  const result = { value: sign * sum.value + 0, errorEstimate, warnings, stats: { evaluations } };
  const isMet = errorEstimate <= 10 * Math.max(request.tol * sum.scale, 4 * Number.EPSILON * sum.magnitude);
  if (sum.magnitude === 0 && !request.breaks.every(Number.isFinite))
    warnings.push({
      code: 'UNRESOLVED',
      message: `f was 0 at all ${evaluations} points; if it has a narrow peak, put its place in breakpoints`,
    });
  if (isMet && sum.isComplete) return result;

  const found = `the error may reach ${roughly(errorEstimate)}, most of it near x = ${worst.part.place(worst.at)}`;
  if (!sum.isComplete || errorEstimate === Infinity) {
    const cure =
      'if f oscillates without end or is noisy there, raise tol or shorten the interval; else raise maxEvaluations';
    throw new BrqError('TOLERANCE_NOT_MET', `after ${evaluations} evaluations ${found}; ${cure}`, {
      partial: result,
    });
  }
  warnings.push(
    worst.isNoise
      ? {
          code: 'TOLERANCE_RAISED',
          message: `${found}, where f is noisy or oscillates too fast to follow; raise tol`,
        }
      : {
          code: 'UNRESOLVED',
          message: `${found}; raise tol, or change the variable so that f is milder there`,
        },
  );
  return result;
}

/** What the rounding of x does to an integral. It moves each jump, and in most formulas it makes noise, which averages out. */
function roundingError(pieces: readonly Piece[]): number {
  let [jumps, noise] = [0, 0];
  pieces.forEach((piece, k) => {
    const { from, width, points } = piece;
    const before = pieces[k - 1]?.to === from ? pieces[k - 1] : undefined;
    if (piece.left === 'jump' || before?.right === 'jump')
      jumps += Number.EPSILON * Math.abs(from) * Math.abs(piece.at(from, 0) - (before?.at(from, 0) ?? 0));
    if (!piece.isCorrected)
      noise = Math.hypot(noise, (piece.conditioning(0) * width) / Math.sqrt(points.count));
  });
  return jumps + noise;
}
