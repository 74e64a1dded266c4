import { adaptCoefficient, checkOptions, checkSpan } from '@brq/core/internal';
import type { CableTerms } from '../modal-equations.js';
import { type BoundaryCondition, type Condition, readCondition } from '../../space/boundary.js';
import { CABLE_KEYS, type CableEquation, readTerms } from '../terms.js';

/** u_t + mu D^reactionOrder u − D^diffusionOrder u_xx = forcing(x, t). Whatever is left out is zero. */
export interface FractionalCableProblem extends CableEquation {
  /** It may be singular at the start, where only `conditions: 'additional'` calls it. */
  readonly forcing?: number | ((x: number, t: number) => number);
  /** `[a, b]` in space. */
  readonly domain: ArrayLike<number>;
  /** u at t0. By default 0. */
  readonly initial?: number | ((x: number) => number);
  /** The condition at a, by default `{ value: 0 }`. Its number may be a function of t. */
  readonly left?: BoundaryCondition<number | ((t: number) => number)>;
  /** The same at b. */
  readonly right?: BoundaryCondition<number | ((t: number) => number)>;
}

export interface Cable extends CableTerms {
  readonly domain: readonly [number, number];
  readonly forcing: (x: number, t: number) => number;
  readonly initial: (x: number) => number;
  readonly ends: readonly Condition[];
}

export function readCable(problem: FractionalCableProblem): Cable {
  checkOptions(problem, [...CABLE_KEYS, 'left', 'right'], 'the problem of solveFractionalCable');
  const { left = { value: 0 }, right = { value: 0 } } = problem;
  return {
    ...readTerms(problem),
    domain: checkSpan(problem.domain, 'domain'),
    forcing: adaptCoefficient(problem.forcing, 'forcing', ['x', 't'], 0),
    initial: adaptCoefficient(problem.initial, 'initial', ['x'], 0),
    ends: [readCondition(left, 'left', 't'), readCondition(right, 'right', 't')],
  };
}
