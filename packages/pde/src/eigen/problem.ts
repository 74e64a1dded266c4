import { BrqError } from '@brq/core';
import {
  adaptCoefficient,
  boundaryNames,
  breakpointsInside,
  checkEnds,
  checkOptions,
  readBoundaryWeights,
} from '@brq/core/internal';
import type { BoundaryCondition } from '../space/boundary.js';

/**
 * The condition at an end: a {@link BoundaryCondition} whose number is 0. `{ value: 0 }` fixes u, `{ slope: 0 }`
 * fixes u', and `{ weights: [a, b] }` fixes a·u + b·u'.
 */
export type EigenCondition = BoundaryCondition | { readonly weights: ArrayLike<number> };

/** −(p u')' + q u = λ weight u. No coefficient is called at an end, so any may be singular there. */
export interface Eigenproblem {
  /** Positive inside the domain, and by default 1. In Schrödinger's equation it is ħ² / 2m. */
  readonly p?: number | ((x: number) => number);
  /** The potential. By default 0. */
  readonly q?: number | ((x: number) => number);
  /** Positive inside the domain. By default 1. */
  readonly weight?: number | ((x: number) => number);
  /** `[a, b]`. Either end may be infinite. */
  readonly domain: ArrayLike<number>;
  /**
   * By default `{ value: 0 }`. At an infinite end u is square integrable. Where p vanishes like the distance from
   * the end or faster, as in Bessel's and Legendre's equations, u is bounded, whatever the condition.
   */
  readonly left?: EigenCondition;
  /** As `left`. */
  readonly right?: EigenCondition;
  /** Places at which a coefficient jumps, or has a feature too narrow to be found. u and p u' are continuous. */
  readonly breakpoints?: ArrayLike<number>;
}

/** A checked problem. The coefficients take offsets from `origin`, the point nearest to 0, so they keep every digit of x. */
export interface SturmLiouville {
  readonly domain: readonly [number, number];
  readonly origin: number;
  p(offset: number): number;
  q(offset: number): number;
  weight(offset: number): number;
  /** Those of the three that vary. */
  readonly varying: readonly ((offset: number) => number)[];
  readonly breakpoints: readonly number[];
  /** The factor of u² that each end adds to the energy. It is infinite where u vanishes. */
  readonly endTerms: readonly [number, number];
  readonly work: { evaluations: number };
}

const FIELDS = ['p', 'q', 'weight', 'domain', 'left', 'right', 'breakpoints'];
/** How p behaves at an end is read this share of the length from it, or of the end's size if rounding asks for that. */
const [NEAR_END, END_ROUNDING] = [1e-9, 1e-12];
/** A power of the distance within this of 1, or of 0, counts as that. */
const POWER_SLACK = 0.01;

/** The weights of u and u' in the condition of an end. */
function readWeights(end: unknown, side: string): [number, number] {
  const names = boundaryNames(end, side, ['value', 'slope', 'weights']).join(', ');
  const { value = 0, slope = 0, weights } = end as Record<string, unknown>;
  if (value === 0 && slope === 0) {
    if (names === 'value' || names === 'slope') return names === 'value' ? [1, 0] : [0, 1];
    if (names === 'weights' || names === 'value, weights') return readBoundaryWeights(weights, side);
  }
  const forms = '{ value: 0 }, { slope: 0 } or { weights: [a, b] }';
  throw new BrqError(
    'INVALID_BOUNDARY',
    `${side} must be ${forms}, since any multiple of an eigenfunction is one too`,
  );
}

/** `p` takes the distance from the end, and `outward` is the direction of the end from the domain. */
function endTerm(
  [a, b]: readonly [number, number],
  p: (distance: number) => number,
  near: number,
  outward: number,
): number {
  const [nearer, further] = [p(near), p(2 * near)];
  const power = Math.log2(further / nearer);
  // No finite energy can pin u where 1 / p has no integral.
  if (power > 1 - POWER_SLACK) return 0;
  if (b === 0) return Infinity;
  if (a === 0 || power > POWER_SLACK) return 0;
  return (outward * (2 * nearer - further) * a) / b;
}

export function readEigenproblem(problem: Eigenproblem): SturmLiouville {
  checkOptions(problem, FIELDS, 'the problem of solveEigenproblem');
  const domain = checkEnds(problem.domain, 'domain');
  if (!(domain[0] < domain[1]))
    throw new BrqError('INVALID_INTERVAL', `domain = [a, b] needs a < b, got [${domain.join(', ')}]`);
  const origin = Math.min(Math.max(0, domain[0]), domain[1]);
  const work = { evaluations: 0 };
  const names = ['p', 'q', 'weight'] as const;
  const [p, q, weight] = names.map((name) => {
    const f = adaptCoefficient(problem[name], name, ['x'], name === 'q' ? 0 : 1);
    if (name === 'q') return (offset: number) => (work.evaluations++, f(origin + offset));
    return (offset: number): number => {
      const value = f(origin + offset);
      if (value > 0) return value;
      const underflow = value === 0 ? '. If it has underflowed, end the domain sooner' : '';
      const cure = `it must be positive inside the domain, or the eigenvalues have no lowest${underflow}`;
      throw new BrqError('INVALID_ARGUMENT', `${name} is ${value} at x = ${origin + offset}; ${cure}`);
    };
  });
  const length = Number.isFinite(domain[1] - domain[0]) ? domain[1] - domain[0] : 1;
  const [left, right] = (['left', 'right'] as const).map((side, k) => {
    const weights = readWeights(problem[side] ?? { value: 0 }, side);
    const [end, outward] = [domain[k], 2 * k - 1];
    if (!Number.isFinite(end)) return Infinity;
    const near = Math.max(NEAR_END * length, END_ROUNDING * Math.abs(end));
    return endTerm(weights, (distance) => p(end - origin - outward * distance), near, outward);
  });
  return {
    domain,
    origin,
    p,
    q,
    weight,
    varying: [p, q, weight].filter((_, k) => typeof problem[names[k]] === 'function'),
    breakpoints: breakpointsInside(problem.breakpoints, domain).map((x) => x - origin),
    endTerms: [left, right],
    work,
  };
}
