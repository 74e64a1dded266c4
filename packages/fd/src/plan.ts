import { BrqError } from '@brq/core';
import { checkInteger } from '@brq/core/internal';
import { checkMethod, type Extension, type Grid, MAX_LOCAL_DEGREE, requireStep } from '@brq/interp/internal';

/** Listed by the message that refuses any other method. */
const METHODS = ['polynomial', 'rational', 'extended', 'central', 'forward', 'backward'] as const;

/** The README has the order and the cost of each. */
export type DifferenceMethod = RuleMethod | 'local' | 'monotone' | 'linear' | 'trigonometric' | 'smooth';

/** The methods whose weights do not depend on the values. */
export type RuleMethod = (typeof METHODS)[number];

/** The choice of a derivative and its method. */
export interface DifferenceOptions {
  /** Which derivative, from 1 to 32. By default the first. */
  readonly order?: number;
  /**
   * By default `'auto'`: `'polynomial'` where one degree suits all the samples, and otherwise `'local'`. With a
   * numeric `d` it is `'rational'`, on up to 4096 samples and if that is well conditioned there, and otherwise
   * `'polynomial'`. With a `period` or a jump, only the default and the curves of `interpolate` apply.
   */
  readonly method?: DifferenceMethod | 'auto';
  /** The blending degree, or that of the local polynomials (at most 40); at least `order`. By default the data choose it. */
  readonly d?: number | 'auto';
  /** For `'central'`, `'forward'` and `'backward'`: the cells in a stencil. By default d + 2, made even if central. */
  readonly blockSize?: number;
  /** For `'extended'`: the cells at each end that the extension is made from. By default 11. */
  readonly endCells?: number;
  /** For `'extended'`: the degree of the extension. By default 7, or `order` if that is more. */
  readonly endDegree?: number;
}

/** The options that belong to a rule, and to no curve. */
export const RULE_OPTIONS = ['blockSize', 'endCells', 'endDegree'];
export const OPTION_NAMES = ['order', 'd', 'method', ...RULE_OPTIONS];

/** A method with all its parameters. */
export interface Plan extends Extension {
  readonly method: RuleMethod;
  readonly order: number;
  readonly blockSize: number;
}

/** The checked options, before the data have had their say. */
export interface Request {
  readonly method: RuleMethod;
  readonly order: number;
  readonly d: number | undefined;
  /** Whether the method was left to us. */
  readonly automatic: boolean;
  /** The plan for the given d, or else for the allowed d nearest to `suggested`. */
  plan(suggested: number): Plan;
}

/** Past this many samples, the fast sums of the global interpolant cost more than they gain. */
const LONG = 4096;

export const readOrder = ({ order = 1 }: Pick<DifferenceOptions, 'order'>): number =>
  checkInteger(order, 'order', 1, 32, 'INVALID_ORDER');

export function readRequest(options: DifferenceOptions, grid: Grid): Request {
  const n = grid.nodes.length - 1;
  const order = readOrder(options);
  const named = checkMethod(options.method, METHODS);
  const given = options.d === 'auto' ? undefined : options.d;
  const local = given === undefined || (n >= LONG && given <= MAX_LOCAL_DEGREE);
  const method = named !== 'auto' ? named : local ? 'polynomial' : 'rational';
  const sliding = method === 'central' || method === 'forward' || method === 'backward';
  const { blockSize, endCells, endDegree } = options;
  const stray =
    !sliding && blockSize !== undefined
      ? 'blockSize'
      : method !== 'extended' && (endCells ?? endDegree) !== undefined
        ? 'endCells or endDegree'
        : '';
  if (stray) {
    const owner = stray === 'blockSize' ? '"central", "forward" or "backward"' : '"extended"';
    throw new BrqError(
      'INVALID_OPTION',
      `only method ${owner} takes ${stray}; set the method, or leave the option out`,
    );
  }
  if (method === 'extended') requireStep(grid, method);
  if (blockSize !== undefined) checkInteger(blockSize, 'blockSize', order, Math.min(n, 512));
  if (endCells !== undefined) checkInteger(endCells, 'endCells', order, Math.min(n, 512));
  if (endDegree !== undefined) {
    checkInteger(
      endDegree,
      'endDegree',
      order,
      endCells ?? Math.min(n, Math.max(11, order)),
      'INVALID_DEGREE',
    );
  }
  const highest = Math.min(n, blockSize ?? (method === 'rational' ? 2048 : MAX_LOCAL_DEGREE));
  if (given !== undefined)
    checkInteger(given, `d, for a derivative of order ${order},`, order, highest, 'INVALID_DEGREE');

  const plan = (suggested: number): Plan => {
    const d = given ?? Math.max(order, Math.min(highest, suggested));
    // Data that want a low d would be amplified by a long extension too.
    const degree = endDegree ?? Math.max(order, Math.min(7, endCells ?? n, given === undefined ? d : 7));
    const cells = endCells ?? Math.min(n, endDegree === undefined ? degree + 4 : Math.max(11, order));
    const usualSize = Math.min(n, d + 2 + (method === 'central' ? d % 2 : 0));
    return { method, order, d, blockSize: blockSize ?? usualSize, endCells: cells, endDegree: degree };
  };
  return { method, order, d: given, automatic: named === 'auto', plan };
}
