import { BrqError } from '@brq/core';
import { checkInteger, checkInterval, checkLimit, checkNumber, checkOptions } from '@brq/core/internal';
import { cached } from './cache.js';
import { jacobiRule, type QuadratureRule } from './jacobi.js';

/** The options of {@link gaussLegendre} and {@link clenshawCurtis}. */
export interface RuleOptions {
  /** `[a, b]`, by default `[-1, 1]`. */
  readonly interval?: ArrayLike<number>;
  /** The limit on `count`, by default 10,000: a rule costs O(count²) the first time it is asked for. */
  readonly maxNodes?: number;
}

/** The options of {@link gaussJacobi}, whose weight is (b − x)^alpha (x − a)^beta. */
export interface JacobiOptions extends RuleOptions {
  /** The exponent at the right end, above −1 and at most 50. By default 0. */
  readonly alpha?: number;
  /** The exponent at the left end, likewise. */
  readonly beta?: number;
}

/** Past this, the polynomials of a long rule overflow near the ends. */
const MAX_EXPONENT = 50;

/**
 * The Gauss–Legendre rule, exact for polynomials of degree up to 2·count − 1.
 *
 * @example
 * const { nodes, weights } = gaussLegendre(12, { interval: [0, 1] });
 */
export function gaussLegendre(count: number, options: RuleOptions = {}): QuadratureRule {
  checkOptions(options, ['interval', 'maxNodes'], 'gaussLegendre');
  return gaussJacobi(count, options);
}

/**
 * The Gauss–Jacobi rule for the integral of (b − x)^alpha (x − a)^beta f(x) over [a, b]. The weights hold
 * the singular factor, and the rule is exact if f is a polynomial of degree up to 2·count − 1.
 *
 * @example
 * gaussJacobi(12, { beta: -0.5, interval: [0, 1] }); // for f(x) / √x
 */
export function gaussJacobi(count: number, options: JacobiOptions = {}): QuadratureRule {
  checkOptions(options, ['alpha', 'beta', 'interval', 'maxNodes'], 'gaussJacobi');
  const interval = readRequest(count, 1, options);
  const { alpha = 0, beta = 0 } = options;
  for (const [name, exponent] of Object.entries({ alpha, beta })) {
    if (checkNumber(exponent, name) > -1 && exponent <= MAX_EXPONENT) continue;
    const range = `above -1, for the integral to exist, and at most ${MAX_EXPONENT}`;
    throw new BrqError('INVALID_OPTION', `${name} must be ${range}, got ${exponent}`);
  }
  return moveRule(jacobiRule(count, alpha, beta), interval, 1 + alpha + beta);
}

/**
 * The Clenshaw–Curtis rule on Chebyshev points, both ends included. It is exact for polynomials of degree
 * below `count`.
 */
export function clenshawCurtis(count: number, options: RuleOptions = {}): QuadratureRule {
  checkOptions(options, ['interval', 'maxNodes'], 'clenshawCurtis');
  const interval = readRequest(count, 2, options);
  const rule = cached(`clenshaw-curtis ${count}`, 2 * count, () => {
    const n = count - 1;
    const nodes = Float64Array.from({ length: count }, (_, j) => Math.sin((Math.PI / 2) * ((2 * j - n) / n)));
    const cosines = Float64Array.from({ length: n }, (_, j) => Math.cos((2 * Math.PI * j) / n));
    const weights = new Float64Array(count);
    weights[0] = weights[n] = 1 / (n * n - 1 + (n % 2));
    for (let j = 1; 2 * j <= n; j++) {
      let sum = 0;
      for (let k = n >> 1; k > 0; k--)
        sum += ((2 * k === n ? 1 : 2) * cosines[(k * j) % n]) / (4 * k * k - 1);
      weights[j] = weights[n - j] = (2 * (1 - sum)) / n;
    }
    return { nodes, weights };
  });
  return moveRule(rule, interval, 1);
}

function readRequest(count: number, fewest: number, options: RuleOptions): [number, number] {
  const { interval = [-1, 1], maxNodes = 10_000 } = options;
  checkLimit(checkInteger(count, 'count', fewest), 'nodes', maxNodes, 'maxNodes');
  return checkInterval(interval, 'interval');
}

function moveRule(
  { nodes, weights }: QuadratureRule,
  [a, b]: [number, number],
  power: number,
): QuadratureRule {
  const radius = b / 2 - a / 2;
  const scale = radius ** power;
  const move = (x: number): number => (x === -1 ? a : x === 1 ? b : a / 2 + b / 2 + radius * x);
  return { nodes: nodes.map(move), weights: weights.map((weight) => scale * weight) };
}
