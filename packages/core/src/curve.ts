import { viewVector } from './arrays.js';
import { checkInteger, checkNumber } from './checks.js';
import { describe, isArrayLike } from './describe.js';
import { BrqError } from './errors.js';
import { type Accuracy, once, withLazy, withSummary } from './result.js';
import type { BrqWarning } from './warnings.js';

/** The bulk form of a value: one array for a scalar curve, one array for each series otherwise. */
export type Bulk<Value> = Value extends number ? Float64Array : Float64Array[];

/**
 * A function of one variable that knows its accuracy. `Value` is `number` for one series, and
 * `Float64Array`, with an entry for each series, for several.
 */
export interface Curve<Value extends number | Float64Array = number> extends Accuracy {
  /**
   * The value at one point; for several series, one value of each.
   *
   * @throws {@link BrqError} `OUT_OF_RANGE` outside `range`, unless made with `extrapolate: true`.
   */
  (x: number): Value;
  /** The values at many points, in any order. They are written to `out` if it is given. */
  evaluate(points: ArrayLike<number>, out?: Bulk<Value>): Bulk<Value>;
  /** The derivative of the given order, by default the first. */
  derivative(order?: number): Curve<Value>;
  /** The lowest and the highest argument. */
  readonly range: readonly [number, number];
}

export type AnyCurve = Curve<number> | Curve<Float64Array>;

/** The mathematics behind a curve. Its arguments are already checked; `order` 0 is the function itself. */
export interface CurveSource {
  readonly seriesCount: number;
  /** Writes the derivative of each series at `x` to `out`. */
  at(x: number, order: number, out: Float64Array): void;
  /** The same for many points, where that is faster than a loop. `out` never overlaps `points`. */
  atMany?(points: Float64Array, order: number, out: Float64Array[]): void;
  errorEstimate(order: number): number;
  warnings(order: number): readonly BrqWarning[];
  /** Absent if the curve is one smooth function. */
  pieces?(series: number): CurvePieces;
}

/** Where a curve is put together. Roots and extrema are found piece by piece. */
export interface CurvePieces {
  /** In either order, and perhaps with repeats. Between two, the curve is seldom more than a low polynomial. */
  readonly breaks: Float64Array;
  /** The highest degree, if every piece is exactly a polynomial. */
  readonly degree?: number;
}

/** Results pass between versions of the packages, so what this key gives must keep its meaning. */
const piecesKey = /* @__PURE__ */ Symbol.for('brq.pieces');

/** The pieces of one series of a curve, if it offers any. */
export function piecesOf(curve: AnyCurve, series: number): CurvePieces | undefined {
  return (curve as { [piecesKey]?: CurveSource['pieces'] })[piecesKey]?.(series);
}

export interface CurveSettings {
  /** Names the result in `console.log`. */
  readonly title: string;
  readonly range: readonly [number, number];
  readonly scalar: boolean;
  /** Absent if the result has no such option. */
  readonly extrapolate?: boolean;
  /** Properties such as `d` or `stats`, which derivatives carry too, and `console.log` shows. */
  readonly details?: object;
}

/** The factorial that scales a derivative overflows past this. */
const MAX_ORDER = 170;

/** Wraps a source in the checks and the call forms that all callable results share. */
export function createCurve(source: CurveSource, settings: CurveSettings, order: number = 0): AnyCurve {
  const { scalar, details = {} } = settings;
  const [a, b] = settings.range;
  const single = new Float64Array(1);

  const curve = (x: number): number | Float64Array => {
    const out = scalar ? single : new Float64Array(source.seriesCount);
    source.at(typeof x === 'number' && x >= a && x <= b ? x : admitPoint(x, 'x', settings), order, out);
    return scalar ? out[0] : out;
  };

  const evaluate = (points: ArrayLike<number>, out?: Float64Array | Float64Array[]): typeof out => {
    let xs = admitPoints(points, settings);
    const outputs = readOutputs(out, scalar, source.seriesCount, xs.length);
    if (outputs.some(({ buffer }) => buffer === xs.buffer)) xs = xs.slice();
    if (source.atMany) source.atMany(xs, order, outputs);
    else evaluateEach(source, xs, order, outputs);
    return scalar ? outputs[0] : outputs;
  };

  const derivative = (extra: number = 1): AnyCurve => {
    checkInteger(extra, 'the order of a derivative', 0, MAX_ORDER - order, 'INVALID_ORDER');
    return createCurve(source, settings, order + extra);
  };

  Object.assign(curve, details, { evaluate, derivative, range: Object.freeze([a, b]) });
  Object.defineProperty(curve, piecesKey, { value: (series: number) => source.pieces?.(series) });
  withLazy(curve, {
    errorEstimate: () => source.errorEstimate(order),
    warnings: () => source.warnings(order),
  });
  const title = order === 0 ? settings.title : `${settings.title}, derivative ${order}`;
  const shown = ['range', ...Object.keys(details), 'errorEstimate', 'warnings'];
  return withSummary(curve, title, shown) as AnyCurve;
}

/** Fills `outputs` point by point. */
export function evaluateEach(
  source: Pick<CurveSource, 'at'>,
  points: Float64Array,
  order: number,
  outputs: Float64Array[],
): void {
  const values = new Float64Array(outputs.length);
  for (let i = 0; i < points.length; i++) {
    source.at(points[i], order, values);
    for (let s = 0; s < outputs.length; s++) outputs[s][i] = values[s];
  }
}

type Domain = Pick<CurveSettings, 'range' | 'extrapolate'>;

/** Checks a point against a range. One that misses an end by rounding is moved onto it. */
export function admitPoint(value: unknown, name: string, { range: [a, b], extrapolate }: Domain): number {
  if (isArrayLike(value))
    throw new BrqError(
      'NOT_A_NUMBER',
      `${name} is ${describe(value)}, not a number; for many points use evaluate`,
    );
  const x = checkNumber(value, name);
  if (extrapolate || (x >= a && x <= b)) return x;
  // A few roundings of the ends, or the drift of a step added up a few thousand times.
  const slack = 4 * Number.EPSILON * Math.max(Math.abs(a), Math.abs(b)) + (1e-13 * b - 1e-13 * a);
  if (x >= a - slack && x <= b + slack) return x < a ? a : b;
  const cure = `stay inside it${extrapolate === false ? ', or make the result with extrapolate: true' : ''}`;
  throw new BrqError('OUT_OF_RANGE', `${name} = ${x} is outside the range [${a}, ${b}]; ${cure}`);
}

/** `admitPoint` for an array. The result may be the caller's own array: neither change nor keep it. */
export function admitPoints(points: unknown, domain: Domain, name: string = 'points'): Float64Array {
  const view = viewVector(points, name);
  const [a, b] = domain.range;
  const copy = once(() => view.slice());
  let admitted = view;
  for (let i = 0; i < view.length; i++) {
    const x = view[i];
    if ((x >= a && x <= b) || (domain.extrapolate && x - x === 0)) continue;
    admitted = copy();
    admitted[i] = admitPoint(x, `${name}[${i}]`, domain);
  }
  return admitted;
}

export function readOutputs(
  out: unknown,
  scalar: boolean,
  seriesCount: number,
  length: number,
): Float64Array[] {
  if (out === undefined) return Array.from({ length: seriesCount }, () => new Float64Array(length));
  const outputs: unknown = scalar ? [out] : out;
  const fits = (array: unknown): boolean => array instanceof Float64Array && array.length === length;
  if (Array.isArray(outputs) && new Set(outputs).size === seriesCount && outputs.length === seriesCount) {
    if (outputs.every(fits)) return outputs as Float64Array[];
  }
  const shape = scalar ? 'a Float64Array' : `an array of ${seriesCount} separate Float64Arrays, each`;
  throw new BrqError('LENGTH_MISMATCH', `out must be ${shape} of length ${length}, like the points`);
}
