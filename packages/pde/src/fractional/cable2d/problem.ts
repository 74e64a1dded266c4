import { BrqError } from '@brq/core';
import {
  adaptCoefficient,
  adaptFunction,
  checkOptions,
  checkSpan,
  describe,
  isArrayLike,
} from '@brq/core/internal';
import type { CableTerms } from '../modal-equations.js';
import { CABLE_KEYS, type CableEquation, readTerms } from '../terms.js';

/** u_t + mu D^reactionOrder u − D^diffusionOrder Δu + nonlinearity(u) = forcing(x, y, t), with u = 0 on the boundary. */
export interface FractionalCable2dProblem extends CableEquation {
  /** A term in u alone, on the left-hand side. By default 0. */
  readonly nonlinearity?: (u: number) => number;
  /** The derivative of `nonlinearity`. By default it is taken from differences. */
  readonly jacobian?: (u: number) => number;
  /** The right-hand side, which may be singular at the start. By default 0. */
  readonly forcing?: number | ((x: number, y: number, t: number) => number);
  /** `[[a, b], [c, d]]`, the ranges of x and y. */
  readonly domain: ArrayLike<ArrayLike<number>>;
  /** u at t0. By default 0. */
  readonly initial?: number | ((x: number, y: number) => number);
}

export interface Cable2d extends CableTerms {
  readonly domain: readonly (readonly [number, number])[];
  readonly initial: (x: number, y: number) => number;
  readonly forcing: ((x: number, y: number, t: number) => number) | undefined;
  readonly nonlinearity: ((u: number) => number) | undefined;
  readonly jacobian: ((u: number) => number) | undefined;
}

export function readCable2d(problem: FractionalCable2dProblem): Cable2d {
  checkOptions(problem, [...CABLE_KEYS, 'nonlinearity', 'jacobian'], 'the problem of solveFractionalCable2d');
  const { domain, forcing, nonlinearity, jacobian } = problem;
  if (!isArrayLike(domain) || domain.length !== 2) {
    throw new BrqError('INVALID_INTERVAL', `domain must be [[a, b], [c, d]], got ${describe(domain)}`);
  }
  return {
    ...readTerms(problem),
    domain: [0, 1].map((k) => checkSpan(domain[k], `domain[${k}]`)),
    initial: adaptCoefficient(problem.initial, 'initial', ['x', 'y'], 0),
    forcing: forcing === undefined ? undefined : adaptCoefficient(forcing, 'forcing', ['x', 'y', 't']),
    nonlinearity: nonlinearity === undefined ? undefined : adaptFunction(nonlinearity, 'nonlinearity', ['u']),
    jacobian: jacobian === undefined ? undefined : adaptFunction(jacobian, 'jacobian', ['u']),
  };
}
