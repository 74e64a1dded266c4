import {
  checkChoice,
  checkInteger,
  checkNumber,
  checkOptions,
  withLazy,
  withSummary,
} from '@brq/core/internal';
import { backwardStencil } from '@brq/fd/internal';
import { readBlock } from '../uniform/block.js';
import { isDifferentiated, usualBlock } from '../uniform/scheme.js';
import { blockGrowth, firstFailure, isZeroStable, NEUTRAL, realLimit } from '../uniform/stability.js';

/** The options of {@link methodStability}. */
export interface StabilityOptions {
  /** The method to examine, as `solveVolterra` names it. */
  readonly method: 'composite' | 'lbrillm' | 'lbrilrm';
  /** The steps in a block: by default 7, or 4 for `'lbrillm'` and `'lbrilrm'`. */
  readonly blockSize?: number;
  /** The blending degree: by default 4, or 3 for `'lbrillm'` and `'lbrilrm'`. */
  readonly d?: number;
}

/** How a method with step h behaves on y = 1 + ∫ (λ + μ(t − s)) y(s) ds. Angles are in degrees. */
export interface MethodStability {
  /** Whether errors stay bounded as the step tends to zero, without which the method does not converge. */
  readonly zeroStable: boolean;
  /** The largest h·|λ| up to which it is stable for negative λ and μ = 0. It may be Infinity. */
  readonly realLimit: number;
  /** The α of A(α)-stability: it is stable for μ = 0 and all complex λ within α of the negative axis. */
  readonly angle: number;
  /** The α of V₀(α)-stability: it is stable for all negative λ and μ with arctan(μh/λ) below α. */
  readonly convolutionAngle: number;
  /** The factor by which errors grow in a block, at ξ = λh and η = μh². The stability region is where it is at most 1. */
  growth(xi: number, eta?: number): number;
}

const DEGREE = Math.PI / 180;
/** Each angle solves thousands of eigenproblems of this size. */
const MAX_BLOCK_SIZE = 24;
/** The angle is smooth at its minimum, so these give it to far more digits than tables print. */
const LOCUS_POINTS = 20_000;
/** Near the origin the locus follows the imaginary axis, and a real part below this is rounding. */
const LOCUS_ROUNDING = 1e-13;
/** Where a ray is tested: from well-resolved steps out to the stiff limit, at about 1e4. */
const RADII = /* @__PURE__ */ Array.from({ length: 120 }, (_, k) => 0.02 * 1.12 ** k);
/** The degrees between the rays that are tried before bisection. */
const ANGLE_STRIDE = 5;

/**
 * The stability of a rational method. Each field is computed on first use.
 *
 * @example
 * methodStability({ method: 'lbrilrm', blockSize: 4, d: 3 }).angle; // 73.35
 */
export function methodStability(options: StabilityOptions): MethodStability {
  checkOptions(options, ['method', 'blockSize', 'd'], 'methodStability');
  const method = checkChoice(options.method, 'method', ['composite', 'lbrillm', 'lbrilrm'] as const);
  const { blockSize, d } = readBlock(options, usualBlock(method));
  checkInteger(blockSize, 'blockSize', 1, MAX_BLOCK_SIZE);
  const differentiated = isDifferentiated(method);
  const growth = blockGrowth(blockSize, d, differentiated);
  const zeroStable = !differentiated || isZeroStable(blockSize, d);
  const limit = (): number => (zeroStable ? realLimit(blockSize, d, differentiated) : 0);
  const stability = withLazy(
    {
      zeroStable,
      growth: (xi: number, eta: number = 0) => growth(checkNumber(xi, 'xi'), checkNumber(eta, 'eta')),
    },
    {
      realLimit: limit,
      angle: () => (limit() < Infinity ? 0 : differentiated ? locusAngle(backwardStencil(blockSize, d)) : 90),
      convolutionAngle: () => (limit() < Infinity ? 0 : wedgeAngle(growth)),
    },
  );
  return withSummary(stability, 'Method stability', ['zeroStable', 'realLimit', 'angle', 'convolutionAngle']);
}

/** How close the boundary locus of a backward difference comes to the negative axis. */
function locusAngle(stencil: Float64Array): number {
  let angle = 90;
  for (let k = 1; k <= LOCUS_POINTS; k++) {
    const phase = (j: number): number => ((j + 1 - stencil.length) * Math.PI * k) / LOCUS_POINTS;
    const re = stencil.reduce((sum, weight, j) => sum + weight * Math.cos(phase(j)), 0);
    const im = stencil.reduce((sum, weight, j) => sum + weight * Math.sin(phase(j)), 0);
    if (re < -LOCUS_ROUNDING) angle = Math.min(angle, Math.atan2(Math.abs(im), -re) / DEGREE);
  }
  return angle;
}

function wedgeAngle(growth: (xi: number, eta: number) => number): number {
  const stable = (angle: number): boolean =>
    RADII.every((r) => growth(-r * Math.cos(angle * DEGREE), -r * Math.sin(angle * DEGREE)) <= NEUTRAL);
  return Math.min(
    90,
    firstFailure(stable, 0, 90, (angle) => angle + ANGLE_STRIDE),
  );
}
