import { BrqError } from '@brq/core';
import {
  type AnyCurve,
  admitPoint,
  checkInteger,
  checkSpan,
  type CurvePieces,
  describe,
  once,
  piecesOf,
} from '@brq/core/internal';
import type { SmoothedCurve } from '@brq/interp';

/** The part of a curve to work on. */
export interface CurvePart {
  /** The index of the series to use. A curve with several needs it. */
  readonly series?: number;
  /** `[from, to]`: any two points at which the curve can be called, in either order. By default its whole range. */
  readonly interval?: ArrayLike<number>;
}

export const PART_OPTIONS = ['series', 'interval'];

/** One series of a curve, over all or part of its range. */
export interface CurveSeries {
  readonly curve: AnyCurve;
  readonly range: readonly [number, number];
  readonly pieces: CurvePieces | undefined;
  at(x: number, order?: number): number;
  evaluate(points: Float64Array): Float64Array;
  /** The curve's estimate, or 0 if it has none that is finite. A solver may have to run again for it. */
  errorEstimate(): number;
  /** Only a curve that was fitted to noisy samples has one. */
  readonly standardError?: (x: number, order?: number) => number;
}

/** Checks that `given` is a curve, and that the options pick a part of it. */
export function readCurve(given: unknown, { series, interval }: CurvePart, owner: string): CurveSeries {
  const curve = given as AnyCurve;
  if (typeof given !== 'function' || !curve.range || typeof curve.evaluate !== 'function') {
    const cure =
      typeof given !== 'function'
        ? 'for samples, pass interpolate(x, y)'
        : 'at' in given
          ? 'for a solution in space and time, pass solution.at(t)'
          : 'for a function of your own, pass approximate(f, [a, b])';
    throw new BrqError(
      'INVALID_ARGUMENT',
      `${owner} takes a curve of one variable, got ${describe(given)}; ${cure}`,
    );
  }
  // Towards an infinite end, a curve has nothing to find past its last piece.
  const [a, b] = curve.range;
  const breaks = Number.isFinite(b - a) ? undefined : piecesOf(curve, 0)?.breaks;
  const whole = breaks
    ? ([a > -Infinity ? a : breaks[0], b < Infinity ? b : breaks[breaks.length - 1]] as const)
    : curve.range;
  const range = interval === undefined ? whole : readInterval(interval, curve);
  const first = curve(range[0]);
  const count = typeof first === 'number' ? 1 : first.length;
  if (series === undefined && count > 1)
    throw new BrqError(
      'INVALID_OPTION',
      `the curve has ${count} series; choose one with series: 0 to ${count - 1}`,
    );
  const index = checkInteger(series ?? 0, 'series', 0, count - 1, 'INVALID_OPTION');
  const derivatives = [curve];
  const own = (value: number | Float64Array): number => (typeof value === 'number' ? value : value[index]);
  const derivativeOf = (order: number): AnyCurve => (derivatives[order] ??= curve.derivative(order));
  return {
    curve,
    range,
    pieces: continued(piecesOf(curve, index), curve.range, range),
    at: (x, order = 0) => own(derivativeOf(order)(x)),
    standardError:
      'standardError' in curve
        ? (x, order = 0) => own((derivativeOf(order) as SmoothedCurve).standardError(x))
        : undefined,
    evaluate(points) {
      if (count > MANY_SERIES) return points.map((x) => (curve(x) as Float64Array)[index]);
      const values = curve.evaluate(points);
      return Array.isArray(values) ? values[index] : values;
    },
    errorEstimate: once(() => (curve.errorEstimate < Infinity ? curve.errorEstimate : 0)),
  };
}

function readInterval(interval: unknown, curve: AnyCurve): [number, number] {
  const [from, to] = checkSpan(interval, 'interval', true).map((end, k) => {
    try {
      return admitPoint(end, `interval[${k}]`, curve);
    } catch (outside) {
      // Only the curve knows whether it repeats or extrapolates.
      try {
        curve(end);
      } catch {
        throw outside;
      }
      return end;
    }
  });
  return from < to ? [from, to] : [to, from];
}

/** Past this many breaks, a range is no longer repeated. */
const MOST_BREAKS = 1e6;

/** Past its range a curve may repeat, so its breaks are repeated. One that extrapolates takes no harm from them. */
function continued(
  pieces: CurvePieces | undefined,
  [a, b]: readonly [number, number],
  [from, to]: readonly [number, number],
): CurvePieces | undefined {
  if (from >= a && to <= b) return pieces;
  const own = Float64Array.from([a, ...(pieces?.breaks ?? []).filter((x) => x > a && x < b)]).sort();
  const first = Math.floor((from - a) / (b - a));
  const count = own.length * (Math.ceil((to - a) / (b - a)) - first);
  if (!(count <= MOST_BREAKS)) return undefined;
  const shiftOf = (k: number): number => (first + Math.floor(k / own.length)) * (b - a);
  return { breaks: new Float64Array(count).map((_, k) => own[k % own.length] + shiftOf(k)) };
}

/** With more series than this, values in bulk would fill the memory with those that are not wanted. */
const MANY_SERIES = 32;
