import { BrqError } from '@brq/core';
import {
  adaptCoefficient,
  adaptFunction,
  boundaryNames,
  checkOptions,
  checkSpan,
  firstGiven,
} from '@brq/core/internal';
import { type BoundaryCondition, readCondition } from '../space/boundary.js';
import { slopeOf } from '../space/slope.js';

/** The condition at an end: a {@link BoundaryCondition}, or `{ residual }`, a function of u and u' there that must vanish. */
export type BvpCondition =
  | BoundaryCondition<number | ((x: number) => number)>
  | { readonly residual: (u: number, slope: number) => number };

/** What a linear and a nonlinear boundary value problem share. */
interface BvpBase {
  /** `[a, b]`. */
  readonly domain: ArrayLike<number>;
  /** The condition at a. */
  readonly left: BvpCondition;
  /** The condition at b. */
  readonly right: BvpCondition;
  /** Where the iteration starts. It selects among several solutions. By default a line through the end values. */
  readonly guess?: number | ((x: number) => number);
}

/** u'' + p u' + q u = forcing. Absent terms are zero. */
export interface LinearBvp extends BvpBase {
  /** The factor of u'. By default 0. */
  readonly p?: number | ((x: number) => number);
  /** The factor of u. By default 0. */
  readonly q?: number | ((x: number) => number);
  /** The right-hand side. By default 0. */
  readonly forcing?: number | ((x: number) => number);
}

/** u'' = rhs(x, u, u'). */
export interface NonlinearBvp extends BvpBase {
  /** u'' as a function of x, u and u'. */
  readonly rhs: (x: number, u: number, slope: number) => number;
}

/** An equation of second order, given by its linear terms or by `rhs`, with a condition at each end. */
export type BvpProblem = LinearBvp | NonlinearBvp;

/** A function of u and u' that is differentiated where they have the given typical sizes. */
export interface Term {
  value(x: number, u: number, slope: number): number;
  /** Writes the partial derivatives by u and by u'. */
  partials(x: number, u: number, slope: number, sizes: readonly [number, number], out: Float64Array): void;
}

/** u'' = rhs, with `ends` that vanish. Arguments are in the user's coordinate. */
export interface Bvp {
  readonly domain: readonly [number, number];
  readonly rhs: Term;
  readonly ends: readonly Term[];
  /** Whether it was stated as linear, so that its partial derivatives are exact and constant. */
  readonly linear: boolean;
  /** Whether the equation may depend on x, and so hide a narrow feature. */
  readonly variable: boolean;
  readonly work: { evaluations: number; steps: number };
  guess(x: number): number;
  /** Whether the guess is a line, which one piece holds. */
  readonly isGuessStraight: boolean;
}

function differenced(value: Term['value']): Term {
  return {
    value,
    partials(x, u, slope, sizes, out) {
      out[0] = slopeOf((at) => value(x, at, slope), u, sizes[0]);
      out[1] = slopeOf((at) => value(x, u, at), slope, sizes[1]);
    },
  };
}

function readEnd(end: unknown, side: string, x: number): { term: Term; linear: boolean; known?: number } {
  const names = boundaryNames(end, side, ['value', 'slope', 'weights', 'residual']);
  if (names.includes('residual')) {
    if (names.length > 1)
      throw new BrqError('INVALID_BOUNDARY', `${side} has a residual, so leave out its ${names[0]}`);
    const residual = adaptFunction((end as { residual: unknown }).residual, `${side}.residual`, [
      'u',
      'slope',
    ]);
    return { term: differenced((_x, u, slope) => residual(u, slope)), linear: false };
  }
  const condition = readCondition(end, side, 'x');
  const [p, q = 0] = condition.weights;
  const value = condition.value(x);
  const term: Term = {
    value: (_x, u, slope) => p * u + q * slope - value,
    partials: (_x, _u, _slope, _sizes, out) => out.set([p, q]),
  };
  return { term, linear: true, known: q === 0 ? value / p : undefined };
}

function readRhs(problem: LinearBvp & Partial<NonlinearBvp>, work: Bvp['work']): Term {
  if (problem.rhs !== undefined) {
    const other = firstGiven(problem, ['p', 'q', 'forcing']);
    if (other)
      throw new BrqError(
        'INVALID_ARGUMENT',
        `rhs is the whole equation, so leave out ${other}, or move it into rhs`,
      );
    const rhs = adaptFunction(problem.rhs, 'rhs', ['x', 'u', 'slope']);
    return differenced((x, u, slope) => (work.evaluations++, rhs(x, u, slope)));
  }
  const [p, q, forcing] = (['p', 'q', 'forcing'] as const).map((name) =>
    adaptCoefficient(problem[name], name, ['x'], 0),
  );
  return {
    value: (x, u, slope) => (work.evaluations++, forcing(x) - p(x) * slope - q(x) * u),
    partials(x, _u, _slope, _sizes, out) {
      out[0] = -q(x);
      out[1] = -p(x);
    },
  };
}

export function readBvp(given: BvpProblem): Bvp {
  checkOptions(
    given,
    ['p', 'q', 'forcing', 'rhs', 'guess', 'domain', 'left', 'right'],
    'the problem of solveBvp',
  );
  const problem: LinearBvp & Partial<NonlinearBvp> = given;
  const [a, b] = checkSpan(problem.domain, 'domain');
  const left = readEnd(problem.left, 'left', a);
  const right = readEnd(problem.right, 'right', b);
  const [first, last] = [left.known ?? right.known ?? 0, right.known ?? left.known ?? 0];
  const line = (x: number): number => first + (last - first) * ((x - a) / (b - a));
  const work = { evaluations: 0, steps: 0 };
  return {
    domain: [a, b],
    rhs: readRhs(problem, work),
    ends: [left.term, right.term],
    linear: problem.rhs === undefined && left.linear && right.linear,
    variable: [problem.p, problem.q, problem.forcing, problem.rhs].some((term) => typeof term === 'function'),
    work,
    guess: adaptCoefficient(problem.guess ?? line, 'guess', ['x']),
    isGuessStraight: typeof problem.guess !== 'function',
  };
}

/** The guess at offsets from the start of the domain. */
export function sampleGuess({ domain: [a, b], guess }: Bvp, offsets: Float64Array): Float64Array {
  return offsets.map((offset) => guess(Math.min(b, a + offset)));
}
