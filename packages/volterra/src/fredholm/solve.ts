import { BrqError } from '@brq/core';
import { finiteOr, maxAbs, roughly } from '@brq/core/internal';
import { Newton } from '@brq/linalg/internal';
import type { Model } from '../problem/model.js';
import type { NystromEquations } from './nystrom.js';

/** Past this gain, the rounding of the matrix cannot tell the equation from one at an eigenvalue. */
const SINGULAR_GAIN = 1e12;
/** The roundings in a residual. */
const STALL_ROUNDINGS = 100;
/** Inverse iteration finds an eigenvalue that stands out in this many steps. */
const INVERSE_ITERATIONS = 3;
/** The pairs of t and s at which linearity is tested, and the multiples of y. */
const LINEARITY_PROBES = 24;
const MULTIPLES = [0, 0.7, -1.9, 5.3];
const LINEARITY_TOL = 1e-12;
const GOLDEN = 0.6180339887498949;

const scattered = (k: number): number => ((k + 1) * GOLDEN) % 1;

/** Whether the kernel looks affine in y, so that long differences give its slope to rounding. */
function looksLinear(model: Model, typical: Float64Array): boolean {
  const isAffineAt = (k: number): boolean => {
    const [zero, unit, ...others] = MULTIPLES.map((multiple) => {
      const out = new Float64Array(model.size);
      const state = typical.map((size, c) => multiple * size * (1 + scattered(k + c)));
      model.kernel((model.span * (k + 0.5)) / LINEARITY_PROBES, model.span * scattered(k), state, out);
      return out;
    });
    return others.every((values, m) => {
      const misses = values.map(
        (value, c) => value - zero[c] - ((unit[c] - zero[c]) * MULTIPLES[m + 2]) / MULTIPLES[1],
      );
      return maxAbs(misses) <= LINEARITY_TOL * (maxAbs(values) + maxAbs(zero));
    });
  };
  return finiteOr(() => Array.from({ length: LINEARITY_PROBES }, (_, k) => k).every(isAffineAt), false);
}

/** The most by which the factored matrix magnifies an eigenvector. Unlike a norm, it ignores the units of the components. */
function gainOf(jacobian: Newton['jacobian']): number {
  let x = new Float64Array(jacobian.size).map((_, k) => scattered(k) - 0.3);
  let gain = 1;
  for (let step = 0; step < INVERSE_ITERATIONS; step++) {
    jacobian.solve(x);
    gain = maxAbs(x);
    x = x.map((value) => value / gain);
  }
  return gain;
}

function atEigenvalue(isConsistent: boolean): BrqError {
  const found = 'the equation is at an eigenvalue: without its forcing it has a solution other than 0';
  return isConsistent
    ? new BrqError(
        'MANY_SOLUTIONS',
        `${found}, and any multiple of that may be added; scale the kernel, or add a condition`,
      )
    : new BrqError(
        'NO_SOLUTION',
        `${found}, and no solution fits this forcing; scale the kernel away from it`,
      );
}

/** Moves the unknowns to the solution, and gives the factor by which the equation magnifies errors. */
export function solveNystrom(model: Model, equations: NystromEquations, tol: number): number {
  const { values } = equations.y;
  const sizesOf = (vector: Float64Array): Float64Array => {
    const largest = new Float64Array(model.size);
    vector.forEach(
      (value, k) => (largest[k % model.size] = Math.max(largest[k % model.size], Math.abs(value))),
    );
    return largest;
  };
  const sizes = sizesOf(values);
  // A guess of zero shows no units, but what it leaves of the equation does.
  if (sizes.includes(0)) {
    const residual = values.slice();
    equations.residual(values, residual);
    sizesOf(residual).forEach((size, c) => (sizes[c] ||= size));
  }
  const typical = sizes.map((size) => size || maxAbs(sizes) || 1);
  const isLinear = looksLinear(model, typical);
  const steps = isLinear ? typical.map((size) => size / Math.sqrt(Number.EPSILON)) : typical;
  const newton = new Newton(values.length, { tol });
  const { jacobian } = newton;
  const derivative = (x: Float64Array, out: Float64Array): void => equations.jacobian(x, steps, out);
  const guess = values.slice();
  const isSolved = newton.attempt(equations.residual, values, derivative);
  if (!isSolved && !isLinear) {
    const found = `Newton's method found no solution from a guess of size ${roughly(maxAbs(guess))}`;
    throw new BrqError('NO_CONVERGENCE', `${found}; give another guess, and check that a solution exists`);
  }
  // A guess that is exact needs no matrix, but may be one solution of many.
  const isFactored = isSolved && newton.factorizations > 0;
  if (!isFactored) derivative(values, jacobian.entries);
  const isRegular = isFactored || jacobian.factor();
  const gain = isRegular ? gainOf(jacobian) : Infinity;
  if (gain < SINGULAR_GAIN || !isLinear) {
    // Near an eigenvalue the corrections stall at the rounding that the equation magnifies.
    if (!isSolved)
      new Newton(jacobian, { tol, noise: STALL_ROUNDINGS * Number.EPSILON * gain }).solve(
        equations.residual,
        values,
        derivative,
      );
    return Math.max(1, Math.min(gain, SINGULAR_GAIN));
  }
  // Off the eigenvalue by a little, only a forcing with a share of its eigenfunction is magnified.
  const forcing = new Float64Array(values.length);
  equations.residual(guess.fill(0), forcing);
  const size = maxAbs(forcing);
  const shift = 1 / Math.sqrt(SINGULAR_GAIN);
  derivative(guess, jacobian.entries);
  for (let k = 0; k < values.length; k++) jacobian.entries[k * (values.length + 1)] += shift;
  if (jacobian.factor()) jacobian.solve(forcing);
  throw atEigenvalue(maxAbs(forcing) <= size / Math.sqrt(shift));
}
