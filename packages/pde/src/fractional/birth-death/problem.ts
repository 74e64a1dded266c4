import { BrqError } from '@brq/core';
import { adaptCoefficient, checkNumber, checkOptions, checkPositive, checkSpan } from '@brq/core/internal';
import { checkOrder } from '@brq/fractional/internal';
import { readSpan, type Span } from '../span.js';

/** Caputo D^order u = diffusion (x u)_xx − growth (x u)_x + forcing(x, t), with u = 0 at the upper end. */
export interface BirthDeathProblem {
  /** In (0, 1]. */
  readonly order: number;
  /** Positive. */
  readonly diffusion: number;
  /** The net rate of growth for each individual. By default 0. */
  readonly growth?: number;
  /** A source of density, which may be singular at the start. By default 0. */
  readonly forcing?: number | ((x: number, t: number) => number);
  /**
   * `[0, X]`, where X cuts the half-line. Mass that gets there is lost to the moments, so choose X well past the
   * population; `UNRESOLVED` warns if a hundredth of the second moment is lost. A lower end above 0 absorbs, as the upper one does.
   */
  readonly domain: ArrayLike<number>;
  /** `[t0, t1]` in time. */
  readonly interval: ArrayLike<number>;
  /** A density, or `{ at }` for a unit mass at one point. */
  readonly initial?: number | ((x: number) => number) | { readonly at: number };
}

export interface BirthDeath {
  readonly order: number;
  readonly diffusion: number;
  readonly growth: number;
  readonly domain: readonly [number, number];
}

export interface Model extends BirthDeath, Span {
  /** A density, or the place of a unit mass. */
  readonly initial: ((x: number) => number) | { readonly at: number };
  readonly forcing: ((x: number, t: number) => number) | undefined;
}

/**
 * The coefficients of the diffusion that approximates a linear birth–death chain, whose population is
 * counted in units of `size` individuals.
 *
 * @example
 * birthDeathCoefficients({ birth: 0.3, death: 0.1, size: 10 }); // { diffusion: 0.002, growth: 0.02 }
 */
export function birthDeathCoefficients(rates: {
  /** The rates of birth and death at x = 1, that is, of `size` individuals together. */
  readonly birth: number;
  readonly death: number;
  readonly size: number;
}): { diffusion: number; growth: number } {
  checkOptions(rates, ['birth', 'death', 'size'], 'birthDeathCoefficients');
  const [birth, death] = (['birth', 'death'] as const).map((name) =>
    rates[name] === 0 ? 0 : checkPositive(rates[name], name, 'INVALID_ARGUMENT'),
  );
  const size = checkPositive(rates.size, 'size', 'INVALID_ARGUMENT');
  return { diffusion: (birth + death) / (2 * size * size), growth: (birth - death) / size };
}

export function readBirthDeath(problem: BirthDeathProblem): Model {
  const keys = ['order', 'diffusion', 'growth', 'forcing', 'domain', 'interval', 'initial'];
  checkOptions(problem, keys, 'the problem of solveBirthDeath');
  const { initial, forcing } = problem;
  const domain = checkSpan(problem.domain, 'domain');
  if (domain[0] < 0) {
    throw new BrqError(
      'INVALID_INTERVAL',
      `x is a population, so domain must start at 0 or above, got ${domain[0]}`,
    );
  }
  const isMass = typeof initial === 'object' && initial !== null;
  if (isMass) checkOptions(initial, ['at'], 'initial');
  if (isMass && !(checkNumber(initial.at, 'initial.at') > domain[0] && initial.at < domain[1])) {
    throw new BrqError(
      'OUT_OF_RANGE',
      `a mass at ${initial.at} is lost at once; put it strictly inside the domain`,
    );
  }
  return {
    ...readSpan(problem.interval),
    order: checkOrder(problem.order, 'order', 1),
    diffusion: checkPositive(problem.diffusion, 'diffusion', 'INVALID_ARGUMENT'),
    growth: checkNumber(problem.growth ?? 0, 'growth'),
    domain,
    initial: isMass ? { at: initial.at } : adaptCoefficient(initial, 'initial', ['x'], 0),
    forcing: forcing === undefined ? undefined : adaptCoefficient(forcing, 'forcing', ['x', 't']),
  };
}
