import {
  checkChoice,
  checkFunction,
  checkInteger,
  checkInterval,
  checkLimit,
  checkNumber,
  checkOptions,
  MAX_ENTRIES,
  readVector,
} from '@brq/core/internal';

/** The options of {@link equispaced}. */
export interface NodeOptions {
  /** The most nodes to make. Default 50 million. */
  readonly maxEntries?: number;
}

/** The options of {@link chebyshevNodes}. */
export interface ChebyshevOptions extends NodeOptions {
  /**
   * `'second'` (the default) has both ends. `'first'` misses them. `'extended'` is the first kind
   * stretched to reach them.
   */
  readonly kind?: 'first' | 'second' | 'extended';
}

function allocate(
  a: number,
  b: number,
  count: number,
  { maxEntries = MAX_ENTRIES }: NodeOptions,
): Float64Array {
  checkInterval([checkNumber(a, 'a'), checkNumber(b, 'b')], 'the interval', true);
  checkLimit(checkInteger(count, 'count', 2), 'nodes', maxEntries, 'maxEntries');
  return new Float64Array(count);
}

/**
 * `count` equally spaced points from `a` to `b`, both included exactly.
 *
 * @example
 * equispaced(0, 1, 5); // Float64Array [0, 0.25, 0.5, 0.75, 1]
 */
export function equispaced(a: number, b: number, count: number, options: NodeOptions = {}): Float64Array {
  checkOptions(options, ['maxEntries'], 'equispaced');
  const nodes = allocate(a, b, count, options);
  const n = count - 1;
  // Multiplying before dividing gives 0.3, not 0.30000000000000004; the shrink keeps that product finite.
  const shrink = Number.isFinite((b - a) * n) ? 1 : 2 ** -64;
  const span = b * shrink - a * shrink;
  for (let i = 0; i < n; i++) nodes[i] = (a * shrink + (span * i) / n) / shrink;
  nodes[0] = a;
  nodes[n] = b;
  return nodes;
}

/**
 * `count` Chebyshev points from `a` to `b`. They crowd towards the ends, which makes the polynomial
 * through them well conditioned.
 *
 * @example
 * chebyshevNodes(-1, 1, 3); // Float64Array [-1, 0, 1]
 */
export function chebyshevNodes(
  a: number,
  b: number,
  count: number,
  options: ChebyshevOptions = {},
): Float64Array {
  checkOptions(options, ['kind', 'maxEntries'], 'chebyshevNodes');
  const kind = checkChoice(options.kind ?? 'second', 'kind', ['first', 'second', 'extended']);
  const nodes = allocate(a, b, count, options);
  const n = count - 1;
  // Sines of angles centred on zero make mirrored points round alike.
  const unit = (i: number): number =>
    Math.sin(((Math.PI / 2) * (2 * i - n)) / (kind === 'second' ? n : count));
  const radius = (b / 2 - a / 2) / (kind === 'extended' ? unit(n) : 1);
  for (let i = 0; i <= n; i++) nodes[i] = a / 2 + b / 2 + radius * unit(i);
  if (kind !== 'first') [nodes[0], nodes[n]] = [a, b];
  return nodes;
}

/**
 * The values of `f` at the nodes `x`.
 *
 * @throws {@link BrqError} `NOT_FINITE` or `NOT_A_NUMBER`, naming the node at which `f` failed.
 * @example
 * const x = equispaced(0, 1, 21);
 * interpolate(x, sample(Math.exp, x));
 */
export function sample(f: (x: number) => number, x: ArrayLike<number>): Float64Array {
  checkFunction(f, 'f');
  return readVector(x, 'x').map((node, i) => {
    const value = f(node);
    return Number.isFinite(value) ? value : checkNumber(value, `f(x[${i}]) = f(${node})`);
  });
}
