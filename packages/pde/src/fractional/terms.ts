import { checkChoice, checkNumber } from '@brq/core/internal';
import { checkOrder } from '@brq/fractional/internal';
import type { CableTerms } from './modal-equations.js';
import { readSpan } from './span.js';

/** The part of the problem that the cable equations in one and two dimensions share. */
export interface CableEquation {
  /** The factor of the reaction term. Default 1. */
  readonly mu?: number;
  /** The order of the derivative of u itself, in (0, 1). Without it there is no reaction term. */
  readonly reactionOrder?: number;
  /** The order of the derivative of the diffusion term, in (0, 1). */
  readonly diffusionOrder: number;
  /**
   * The default, Riemann–Liouville, acts on u; Caputo acts on u less its initial values. They agree if
   * those are zero. Otherwise an unforced solution decays in the first form, and stays put in the second.
   */
  readonly derivative?: 'riemann-liouville' | 'caputo';
  /** `[t0, t1]` in time. */
  readonly interval: ArrayLike<number>;
}

export const CABLE_KEYS = [
  'mu',
  'reactionOrder',
  'diffusionOrder',
  'derivative',
  'forcing',
  'domain',
  'interval',
  'initial',
];

export function readTerms(problem: CableEquation): CableTerms {
  const {
    reactionOrder,
    mu = reactionOrder === undefined ? 0 : 1,
    derivative = 'riemann-liouville',
  } = problem;
  return {
    ...readSpan(problem.interval),
    mu: checkNumber(mu, 'mu'),
    reactionOrder: checkOrder(reactionOrder === undefined && mu === 0 ? 0.5 : reactionOrder, 'reactionOrder'),
    diffusionOrder: checkOrder(problem.diffusionOrder, 'diffusionOrder'),
    caputo: checkChoice(derivative, 'derivative', ['riemann-liouville', 'caputo']) === 'caputo',
  };
}
