import { BrqError } from '@brq/core';
import {
  checkFlag,
  checkInteger,
  checkNumber,
  checkOptions,
  checkPositive,
  describe,
} from '@brq/core/internal';
import type { Layout, Pole, Shift } from './shifts.js';

/** The options of {@link solveBvp}. Most problems need none, or only `tol`. */
export interface BvpOptions {
  /** The error allowed, relative to the solution's largest magnitude. Default 1e-8. */
  readonly tol?: number;
  /**
   * `'piecewise'` is Gauss collocation on pieces of degree up to 20, at a cost linear in the nodes. `'global'` is one
   * rational function on Chebyshev points, which converges geometrically and costs the cube of the nodes. The default,
   * `'auto'`, is the first, or the second if `nodes`, `shifts` or `poles` is given.
   */
  readonly method?: 'auto' | 'piecewise' | 'global';
  /** Runs the global method once, on this many nodes, ends included. */
  readonly nodes?: number;
  /**
   * The fronts to crowd the nodes at; or how many to find; or `'auto'` to find as many as help. The search
   * minimises the residual from many starts, and takes hundreds to thousands of solves. Above a relative error of
   * 1e-9 it runs again from the fronts that the piecewise method shows. The `shifts` of a result skip it.
   */
  readonly shifts?: readonly Shift[] | number | 'auto';
  /**
   * The poles, one of each conjugate pair; or the most pairs to find; or `'auto'`. A pair that is found is
   * kept only if it lowers `residual`.
   */
  readonly poles?: readonly Pole[] | number | 'auto';
  /** Takes the given shifts and poles as starting guesses. */
  readonly optimize?: boolean;
  /** The most nodes in the solution. By default 20,000 in pieces, and 1200 for the global method. */
  readonly maxNodes?: number;
  /** Lets the solution be evaluated outside the domain, where `errorEstimate` does not hold. */
  readonly extrapolate?: boolean;
  /** Hears the fraction done, about every hundredth. */
  readonly onProgress?: (fraction: number) => void;
}

export const BVP_OPTIONS = [
  'tol',
  'method',
  'nodes',
  'shifts',
  'poles',
  'optimize',
  'maxNodes',
  'extrapolate',
  'onProgress',
];

/** Which parameters may move. */
export interface Freedom {
  readonly shifts: boolean;
  readonly poles: boolean;
}

/** What to optimise: the parameters in `start` if `free` names them, and as many more as asked for. */
export interface Request {
  readonly start: Layout;
  readonly free: Freedom;
  readonly more: { readonly shifts: number | 'auto'; readonly poles: number | 'auto' };
}

/** Each one more makes the search far longer. */
const MOST_TO_FIND = 12;

function readList<Item>(
  given: unknown,
  name: string,
  keys: readonly string[],
  read: (item: Item, place: string) => Item,
): { items: Item[]; more: number | 'auto' } {
  if (given === undefined || given === 'auto') return { items: [], more: given ?? 0 };
  if (typeof given === 'number') return { items: [], more: checkInteger(given, name, 0, MOST_TO_FIND) };
  if (!Array.isArray(given)) {
    const forms = `an array of { ${keys.join(', ')} }, a count or "auto"`;
    throw new BrqError('INVALID_OPTION', `${name} must be ${forms}, got ${describe(given)}`);
  }
  given.forEach((item, k) => checkOptions(item, keys, `${name}[${k}]`));
  return { items: given.map((item: Item, k) => read(item, `${name}[${k}]`)), more: 0 };
}

/** The shifts and poles asked for, on the domain scaled to [0, 1]. */
export function readRequest(options: BvpOptions, [a, b]: readonly [number, number]): Request {
  const unit = (x: number, name: string): number => (checkNumber(x, name) - a) / (b - a);
  const shifts = readList<Shift>(options.shifts, 'shifts', ['position', 'strength'], (shift, place) => ({
    position: unit(shift.position, `${place}.position`),
    strength: checkPositive(shift.strength, `${place}.strength`) * (b - a),
  }));
  const poles = readList<Pole>(options.poles, 'poles', ['real', 'imaginary'], (pole, place) => {
    const real = unit(pole.real, `${place}.real`);
    const imaginary = checkNumber(pole.imaginary, `${place}.imaginary`) / (b - a);
    if (imaginary !== 0 || real < 0 || real > 1) return { real, imaginary };
    throw new BrqError(
      'POLE_IN_RANGE',
      `${place} lies in the domain, at ${pole.real}; give it an imaginary part`,
    );
  });
  const optimize = checkFlag(options.optimize, 'optimize');
  return {
    start: { shifts: shifts.items, poles: poles.items },
    free: { shifts: optimize || shifts.more !== 0, poles: optimize || poles.more !== 0 },
    more: { shifts: shifts.more, poles: poles.more },
  };
}

/** A layout in the user's coordinate. */
export function userLayout({ shifts, poles }: Layout, [a, b]: readonly [number, number]): Layout {
  return {
    shifts: shifts.map(({ position, strength }) => ({
      position: a + (b - a) * position,
      strength: strength / (b - a),
    })),
    poles: poles.map(({ real, imaginary }) => ({ real: a + (b - a) * real, imaginary: (b - a) * imaginary })),
  };
}
