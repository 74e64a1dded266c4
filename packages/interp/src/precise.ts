/**
 * Floater–Hormann interpolation in arbitrary precision, on decimal.js.
 * @packageDocumentation
 */
import { BrqError } from '@brq/core';
import { checkArray, checkFlag, checkInteger, checkOptions, describe, withSummary } from '@brq/core/internal';
import { Decimal } from 'decimal.js';
import { checkDegree } from './rational/model.js';

export { Decimal };

/** A string is read as the number that it spells, such as '0.1' or '0x1p-60', and a number as the exact binary value that it holds. */
export type PreciseValue = string | number | bigint | Decimal;

/** The options of {@link interpolatePrecise}. */
export interface PreciseOptions {
  /** The blending degree. Default 3, or one less than the number of nodes if that is lower. */
  readonly d?: number;
  /** The significant digits of every operation. The result has about log₁₀ Λ fewer. Default 50. */
  readonly digits?: number;
  /** Allows points outside the range of x. */
  readonly extrapolate?: boolean;
  /** The limit on nodes × d × digits. Default 1e8. */
  readonly maxWork?: number;
}

/** A rational interpolant in decimal arithmetic. */
export interface PreciseInterpolant {
  /** The value at a point, in O(n) decimal operations. */
  (x: PreciseValue): Decimal;
  /** The values at many points. */
  evaluate(points: ArrayLike<PreciseValue>): Decimal[];
  /** The derivative of the given order, by default the first. */
  derivative(order?: number): (x: PreciseValue) => Decimal;
  /** The Lebesgue function Λ. */
  lebesgue(x: PreciseValue): Decimal;
  /** The blending degree that was used. */
  readonly d: number;
  /** The significant digits of the arithmetic. */
  readonly digits: number;
  /** In the order of the nodes as given. */
  readonly weights: readonly Decimal[];
}

/**
 * The interpolant of one series in arbitrary precision. It costs O(n) decimal operations a point, and
 * tells how much of an error in doubles is rounding.
 *
 * @example
 * interpolatePrecise(['0', '1', '3'], ['0', '1', '9'], { digits: 40 })('0.1').toFixed(30);
 */
export function interpolatePrecise(
  x: ArrayLike<PreciseValue>,
  y: ArrayLike<PreciseValue>,
  options: PreciseOptions = {},
): PreciseInterpolant {
  checkOptions(options, ['d', 'digits', 'extrapolate', 'maxWork'], 'interpolatePrecise');
  const digits = checkInteger(options.digits ?? 50, 'digits', 1, 10_000, 'INVALID_OPTION');
  const extrapolate = checkFlag(options.extrapolate, 'extrapolate');
  const Big = Decimal.clone({ defaults: true, precision: digits });
  const { nodes, values, order } = readPreciseSamples(Big, x, y);
  const n = nodes.length - 1;
  const d = checkDegree(options.d ?? Math.min(3, n), n + 1, 0, (options.maxWork ?? 1e8) / digits);
  const weights = pyramid(Big, nodes, d);
  const sum = (terms: Decimal[]): Decimal => terms.reduce((total, term) => total.plus(term), new Big(0));

  /** The distances from a point to the nodes, and the nearest node. */
  const locate = (value: PreciseValue): { distances: Decimal[]; j: number } => {
    const point = readDecimal(Big, value, 'x');
    if (!extrapolate && (point.lt(nodes[0]) || point.gt(nodes[n]))) {
      const place = `x = ${String(value)} is outside the range [${nodes[0]}, ${nodes[n]}]`;
      throw new BrqError('OUT_OF_RANGE', `${place}; stay inside it, or pass extrapolate: true`);
    }
    const distances = nodes.map((node) => point.minus(node));
    return { distances, j: distances.reduce((j, gap, i) => (gap.abs().lt(distances[j].abs()) ? i : j), 0) };
  };

  // The Taylor series of (r − yⱼ), with numerator and denominator multiplied by the offset from node j.
  const at = (value: PreciseValue, derivative: number): Decimal => {
    const { distances, j } = locate(value);
    let terms = weights.map((weight, i) => (i === j ? new Big(0) : weight.neg()));
    let before = [new Big(0), weights[j]];
    const bottom: Decimal[] = [];
    const series: Decimal[] = [];
    for (let m = 0; m <= derivative; m++) {
      terms = terms.map((term, i) => (i === j ? term : term.div(distances[i]).neg()));
      const sums = [sum(terms.map((term, i) => term.times(values[i].minus(values[j])))), sum(terms)];
      const [top, below] = sums.map((total, k) => total.times(distances[j]).plus(before[k]));
      bottom.push(below);
      series.push(top.minus(sum(series.map((known, k) => known.times(bottom[m - k])))).div(bottom[0]));
      before = sums;
    }
    if (derivative === 0) return values[j].plus(series[0]);
    return series.reduce((product, _, m) => product.times(m || 1), series[derivative]);
  };

  const given: Decimal[] = [];
  order.forEach((index, i) => (given[index] = weights[i]));
  const interpolant = Object.assign((value: PreciseValue) => at(value, 0), {
    evaluate(points: ArrayLike<PreciseValue>) {
      checkArray(points, 'points');
      return Array.from(points, (point) => at(point, 0));
    },
    derivative(k: number = 1) {
      checkInteger(k, 'the order of a derivative', 0, 1000, 'INVALID_ORDER');
      return (value: PreciseValue) => at(value, k);
    },
    lebesgue(value: PreciseValue) {
      const { distances, j } = locate(value);
      if (distances[j].isZero()) return new Big(1);
      const terms = weights.map((weight, i) => weight.div(distances[i]));
      return sum(terms.map((term) => term.abs())).div(sum(terms).abs());
    },
    d,
    digits,
    weights: given,
  });
  return withSummary(interpolant, 'Precise interpolant', ['d', 'digits']);
}

function pyramid(Big: typeof Decimal, nodes: Decimal[], d: number): Decimal[] {
  let level = nodes.slice(d).map(() => new Big(1));
  for (let width = d; width > 0; width--) {
    const shares = level.map((entry, i) => entry.div(nodes[i + width].minus(nodes[i])));
    level = [...shares, new Big(0)].map((share, i) => (i > 0 ? share.plus(shares[i - 1]) : share));
  }
  return level.map((size, i) => ((i + d) % 2 === 0 ? size : size.neg()));
}

function readPreciseSamples(
  Big: typeof Decimal,
  x: unknown,
  y: unknown,
): { nodes: Decimal[]; values: Decimal[]; order: number[] } {
  const [xs, ys] = Object.entries({ x, y }).map(([name, array]) => {
    checkArray(array, name);
    if (array.length === 0) throw new BrqError('EMPTY_INPUT', `${name} is empty; give at least one number`);
    return Array.from(array, (value, i) => readDecimal(Big, value, `${name}[${i}]`));
  });
  if (xs.length !== ys.length) {
    const message = `y has ${ys.length} values for ${xs.length} nodes; give one value for each node`;
    throw new BrqError('LENGTH_MISMATCH', message);
  }
  const order = xs.map((_, i) => i).sort((i, j) => xs[i].cmp(xs[j]));
  const repeat = order.findIndex((index, i) => i > 0 && xs[index].eq(xs[order[i - 1]]));
  if (repeat > 0) {
    const message = `x[${order[repeat - 1]}] and x[${order[repeat]}] are equal; drop one of the two samples`;
    throw new BrqError('DUPLICATE_NODES', message);
  }
  return { nodes: order.map((i) => xs[i]), values: order.map((i) => ys[i]), order };
}

function readDecimal(Big: typeof Decimal, value: unknown, name: string): Decimal {
  let decimal: Decimal;
  try {
    const text = typeof value === 'number' && Number.isFinite(value) ? exactText(value) : (value as string);
    decimal = new Big(typeof text === 'string' ? withoutBinaryExponent(Big, text) : text);
  } catch (cause) {
    const message = `${name} is ${describe(value)}, not a number; give a number, a Decimal or digits in a string`;
    throw new BrqError('NOT_A_NUMBER', message, { cause });
  }
  if (decimal.isFinite()) return decimal;
  throw new BrqError('NOT_FINITE', `${name} is ${decimal}; give a finite number, or leave it out`);
}

/** No double has more significant decimal digits than this. */
const DOUBLE_DIGITS = 767;

/** Applies the exponent of a string such as '0x1.8p-60', which decimal.js would round to 20 digits or fewer. */
function withoutBinaryExponent(Big: typeof Decimal, text: string): Decimal | string {
  const parts = /^([+-]?0[box][^p]+)p([+-]?\d+)$/i.exec(text.replace(/(\d)_(?=\d)/g, '$1'));
  if (!parts) return text;
  // A hexadecimal place takes up to four decimal ones.
  const Wide = Big.clone({ precision: Big.precision + DOUBLE_DIGITS + 4 * text.length });
  return new Wide(parts[1]).times(Wide.pow(2, parts[2]));
}

/** All the decimal digits of a double. decimal.js would take only the shortest that identify it. */
function exactText(value: number): string {
  let doublings = 0;
  for (; !Number.isInteger(value); doublings++) value *= 2;
  return `${BigInt(value) * 5n ** BigInt(doublings)}e-${doublings}`;
}
