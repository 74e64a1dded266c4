import { BrqError } from '@brq/core';
import { finiteOr, maxAbs, roughly } from '@brq/core/internal';
import {
  createJacobian,
  type Jacobian,
  Newton,
  type SparseMatrix,
  sparseProduct,
  type Sparsity,
  type VectorFunction,
} from '@brq/linalg/internal';
import type { Constraints } from '../stepping/state.js';
import { hiddenScales } from './hidden-scales.js';

/** The share by which a guess is moved off a point where only it makes the Jacobian singular. */
const DISPLACEMENT = 0.1;
/** The increments, in units of the usual one, of two Jacobians whose inverses agree unless they are rounding. */
const INCREMENTS = [1, 37];
/** So that no increment is lost, a small unknown is first moved as if it were this share of the largest. */
const SMALLEST_SIZE = 1e-4;

/** Newton's method comes down an exponential, such as a diode's, by a factor of e an iteration. */
const MOST_ITERATIONS = 1500;

interface ConstrainedSystem {
  readonly mass: SparseMatrix;
  readonly sparsity?: Sparsity;
  /** The rows in which `mass` is zero. */
  readonly rows: readonly number[];
}

/**
 * Makes the function that moves y onto the constraints. It keeps mass · y, so only the algebraic unknowns
 * change. The Jacobian of these equations is regular just if the problem has index 1.
 */
export function consistency(
  { mass, sparsity, rows }: ConstrainedSystem,
  maxEntries: number,
): Constraints['meet'] {
  const n = mass.offsets.length - 1;
  const jacobian = createJacobian(n, sparsity, { mass, maxEntries });
  const newton = new Newton(jacobian, { maxIterations: MOST_ITERATIONS });
  const [point, slope] = [0, 1].map(() => new Float64Array(n));
  let knowsIndex = false;
  let scales: Float64Array | undefined;

  return (rhs, t, y) => {
    const level = maxAbs(y) || 1;
    const hidden = (scales ??= hiddenScales(
      (state, out) => rhs(t, state, out),
      y,
      rows,
      SMALLEST_SIZE * level,
    ));
    const sizes = y.map((value, i) => Math.max(Math.abs(value), hidden[i]) || level);
    // The unknowns are the moves, each in units of its own size.
    const residual: VectorFunction = (moves, out) => {
      for (let i = 0; i < n; i++) point[i] = sizes[i] * moves[i];
      sparseProduct(mass, point, out);
      for (let i = 0; i < n; i++) point[i] += y[i];
      rhs(t, point, slope);
      for (const row of rows) out[row] = slope[row];
    };
    const hasIndexOne = (moves: Float64Array): boolean =>
      [SMALLEST_SIZE * level, 0].some((least) =>
        finiteOr(
          () =>
            isRegular(
              jacobian,
              residual,
              moves,
              sizes.map((size) => least / size),
            ),
          false,
        ),
      );
    const displaced = (): Float64Array => y.map((_, i) => DISPLACEMENT * (2 + Math.cos(i * i)));
    const solves = (moves: Float64Array): boolean => {
      newton.reset();
      return newton.attempt(residual, moves, undefined, 1);
    };

    let moves: Float64Array = new Float64Array(n);
    const isSolved = solves(moves) || finiteOr(() => solves((moves = displaced())), false);
    if (!knowsIndex && !(isSolved && hasIndexOne(moves)) && !hasIndexOne(displaced()))
      throw highIndex(t, rows);
    knowsIndex = true;
    if (isSolved) {
      y.forEach((_, i) => (y[i] += sizes[i] * moves[i]));
      return hidden;
    }
    rhs(t, y, slope);
    const worst = rows.reduce((a, b) => (Math.abs(slope[b]) > Math.abs(slope[a]) ? b : a));
    const found = `at t = ${t} the constraint of equation ${worst} is off by ${roughly(Math.abs(slope[worst]))}, and no values of the algebraic unknowns were found that meet it`;
    throw new BrqError('INCONSISTENT_STATE', `${found}; check the other unknowns, or give a closer guess`);
  };
}

function isRegular(
  jacobian: Jacobian,
  residual: VectorFunction,
  x: Float64Array,
  smallest: Float64Array,
): boolean {
  const value = new Float64Array(x.length);
  residual(x, value);
  const [first, second] = INCREMENTS.map((increment) => {
    jacobian.update(
      residual,
      x,
      value,
      smallest.map((size) => increment * Math.max(1, size)),
    );
    const probe = x.map((_, i) => Math.cos(1 + i * i));
    if (!jacobian.factor()) return probe.fill(NaN);
    jacobian.solve(probe);
    return probe;
  });
  return 2 * maxAbs(first.map((entry, i) => entry - second[i])) < maxAbs(first);
}

function highIndex(t: number, rows: readonly number[]): BrqError {
  const names = `${rows.slice(0, 5).join(', ')}${rows.length > 5 ? ', …' : ''}`;
  const found = `at t = ${t} the constraints (equations ${names}) do not determine the algebraic unknowns, so the index is above 1`;
  return new BrqError('HIGH_INDEX', `${found}; differentiate them in time until those unknowns appear`);
}
