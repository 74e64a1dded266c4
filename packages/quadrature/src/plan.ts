import { BrqError } from '@brq/core';
import { checkInteger, checkLimit } from '@brq/core/internal';
import { checkMethod, type Extension, type Grid, MAX_LOCAL_DEGREE, requireStep } from '@brq/interp/internal';

/** Listed by the message that refuses any other method. */
const METHODS = [
  'polynomial',
  'direct',
  'composite',
  'richardson',
  'extended',
  'indirect',
  'extended-indirect',
] as const;

/** The README has the order and the cost of each. */
export type QuadratureMethod = RuleMethod | 'local' | 'monotone' | 'linear' | 'trigonometric';

/** The methods whose weights do not depend on the values. */
export type RuleMethod = (typeof METHODS)[number];

/** The choice of a method for an integral of samples. */
export interface QuadratureOptions {
  /**
   * By default `'auto'`: `'polynomial'` where one degree suits all the samples, and otherwise `'local'`. With a
   * numeric `d` it is `'direct'`, on up to 4096 samples and if that is well conditioned there, and otherwise
   * `'polynomial'`. With a `period` or a jump, only the default and the curves of `interpolate` apply.
   */
  readonly method?: QuadratureMethod | 'auto';
  /** The blending degree, or the degree of the local polynomials (at most 40). By default it is chosen from the data. */
  readonly d?: number | 'auto';
  /** For `'composite'`: the cells in a block. By default d + 3. The last block takes the remainder too. */
  readonly blockSize?: number;
  /** For the extended methods: the cells at each end that the extension is made from. By default 11. */
  readonly endCells?: number;
  /** For the extended methods: the degree of the extension. By default 7. */
  readonly endDegree?: number;
  /** The limit on the entries of the indirect methods' matrix. By default 4 million, as they cost O(n³). */
  readonly maxEntries?: number;
}

/** The options of the functions that take samples. */
export interface IntegrandOptions extends QuadratureOptions {
  /** y repeats in x with this period. The closing sample may be there or not, and the range is one period. */
  readonly period?: number;
  /** `'drop'` leaves out samples whose x or y is NaN or null. By default they are refused. */
  readonly missing?: 'drop';
  /** For different values at one x, which by default are refused: `'mean'` averages them, and `'step'` reads a pair as a jump. */
  readonly duplicates?: 'mean' | 'step';
}

/** The options that belong to a rule, and to no piecewise curve. */
export const RULE_OPTIONS = ['blockSize', 'endCells', 'endDegree'];
export const OPTION_NAMES = ['d', 'method', ...RULE_OPTIONS, 'maxEntries'];

/** A method with all its parameters. */
export interface Plan extends Extension {
  readonly method: RuleMethod;
  readonly blockSize: number;
}

/** The checked options, before the data have had their say. */
export interface Request {
  readonly method: RuleMethod;
  readonly d: number | undefined;
  /** Whether the method was left to us. */
  readonly automatic: boolean;
  /** The plan for the given d, or else for the allowed d nearest to `suggest()`. */
  plan(suggest: () => number): Plan;
}

/** Past this many samples, the fast sums of the global interpolant cost more than they gain. */
const LONG = 4096;
/** The weights cost O(nd), and on equispaced nodes they amplify rounding by 2^d. */
const MAX_DEGREE = 2048;

export function readRequest(options: QuadratureOptions, grid: Grid): Request {
  const n = grid.nodes.length - 1;
  const named = checkMethod(options.method, METHODS);
  const given = options.d === 'auto' ? undefined : options.d;
  const local = given === undefined || (n >= LONG && given >= 1 && given <= MAX_LOCAL_DEGREE);
  const method = named !== 'auto' ? named : local ? 'polynomial' : 'direct';
  const extended = method === 'extended' || method === 'extended-indirect';
  const indirect = method === 'indirect' || method === 'extended-indirect';
  refuseUnused(options, 'blockSize', method === 'composite', '"composite"');
  for (const name of ['endCells', 'endDegree'] as const)
    refuseUnused(options, name, extended, '"extended" or "extended-indirect"');
  if (extended || method === 'richardson') requireStep(grid, method);
  if (method === 'richardson' && n % 4 !== 0) {
    // The error constant depends on the parity of the cell count, so both levels need an even one.
    const need = `method "richardson" needs 4k + 1 samples, got ${n + 1}`;
    throw new BrqError('INVALID_COUNT', `${need}; resample, or use method "direct"`);
  }

  const { blockSize, endCells, endDegree, maxEntries = 4_000_000 } = options;
  if (blockSize !== undefined) checkInteger(blockSize, 'blockSize', 1, Math.min(n, 512));
  if (endCells !== undefined) checkInteger(endCells, 'endCells', 1, Math.min(n, 512));
  if (endDegree !== undefined)
    checkInteger(endDegree, 'endDegree', 1, endCells ?? Math.min(n, 11), 'INVALID_DEGREE');
  checkLimit(
    indirect ? (n + 1) ** 2 : 0,
    `entries for the matrix of method "${method}"`,
    maxEntries,
    'maxEntries',
  );
  const lowest = indirect || method === 'polynomial' ? 1 : 0;
  const caps = { polynomial: MAX_LOCAL_DEGREE, richardson: n / 2, composite: blockSize ?? MAX_LOCAL_DEGREE };
  const highest = Math.min(n, MAX_DEGREE, (caps as Record<string, number>)[method] ?? n);
  if (given !== undefined) checkInteger(given, 'd', lowest, highest, 'INVALID_DEGREE');

  const plan = (suggest: () => number): Plan => {
    const d =
      given ??
      Math.max(1, Math.min(highest, method === 'direct' || method === 'polynomial' ? n : 12, suggest()));
    // Data that want a low d would be amplified by a long extension too.
    const degree = endDegree ?? Math.min(7, endCells ?? n, given === undefined ? d : 7);
    const cells = endCells ?? Math.min(n, endDegree === undefined ? degree + 4 : 11);
    return {
      method,
      d,
      blockSize: blockSize ?? Math.min(n, d + 3),
      endCells: cells,
      endDegree: degree,
    };
  };
  return { method, d: given, automatic: named === 'auto', plan };
}

function refuseUnused(
  options: QuadratureOptions,
  name: keyof QuadratureOptions,
  used: boolean,
  owner: string,
): void {
  if (used || options[name] === undefined) return;
  throw new BrqError(
    'INVALID_OPTION',
    `${name} belongs to method ${owner}; set that method, or leave ${name} out`,
  );
}
