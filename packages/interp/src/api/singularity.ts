import { checkInteger, checkInterval, checkOptions } from '@brq/core/internal';
import { type ComplexPoint, readPole } from '../weights/poles.js';

/** What {@link degreeFromSingularity} needs to know of a function and its samples. */
export interface SingularityProblem {
  /** The function's singularity nearest to the interval. */
  readonly singularity: ComplexPoint;
  /** The range of the equispaced nodes. */
  readonly interval: readonly [number, number];
  /** The number of equispaced nodes. */
  readonly count: number;
}

/** From here the rounding term alone exceeds 1. */
const MAX_DEGREE = 52;

/**
 * The d that balances convergence against rounding for an analytic function on equispaced nodes, by the
 * rule of Güttel and Klein.
 *
 * @remarks
 * It assumes data that are exact to rounding, and gives too high a d for a singularity above the middle
 * of the interval. `d: 'auto'` needs neither assumption.
 *
 * @example
 * degreeFromSingularity({ singularity: -2, interval: [-1, 1], count: 41 }); // 16
 */
export function degreeFromSingularity(problem: SingularityProblem): number {
  checkOptions(problem, ['singularity', 'interval', 'count'], 'degreeFromSingularity');
  const [a, b] = checkInterval(problem.interval, 'interval');
  const { real, imaginary } = readPole(problem.singularity, 'singularity', a, b);
  const n = checkInteger(problem.count, 'count', 2) - 1;
  let best = { d: 1, error: Infinity };
  for (let d = 1; d <= Math.min(n, MAX_DEGREE); d++) {
    const rate = convergenceRate((real - a) / (b - a), imaginary / (b - a), d / n);
    const error = rate ** n + Number.EPSILON * 2 ** d * (1 + Math.log(n) / 2);
    if (error < best.error) best = { d, error };
  }
  return best.d;
}

/** The factor by which the error falls with each node, for d = share × n and the interval [0, 1]. */
export function convergenceRate(real: number, imaginary: number, share: number): number {
  // The window of d cells nearest to the singularity decides; it must stay inside at both ends.
  const start = Math.max(0, Math.min(1 - share, real - share / 2));
  const [x, y] = [(2 * (real - start)) / share - 1, (2 * imaginary) / share];
  const size = Math.hypot(x, y);
  // Far away the two terms below cancel, and the rate tends to (2 / (e |z|))^share.
  if (size > 1e6) return (2 / (Math.E * size)) ** share;
  const realZLogZ = (u: number, v: number): number => u * Math.log(Math.hypot(u, v)) - v * Math.atan2(v, u);
  return 2 ** share * Math.exp((share / 2) * (realZLogZ(-1 - x, -y) - realZLogZ(1 - x, -y)));
}
