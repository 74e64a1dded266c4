import { BrqError, type BrqWarning, type Curve } from '@brq/core';
import { maxAbs, piecesOf, roughly } from '@brq/core/internal';
import { matrixVector } from '@brq/linalg/internal';
import { KernelMatrix } from './kernel-matrix.js';
import { adaptMatrix, type MatrixFunction } from './matrix-function.js';
import { type Fields, type Model, readAlpha, readFrame, withForcing } from './model.js';

/** forcing = ∫ (u − v)^(−alpha) kernel(u, v, y) dv, with a kernel that is linear in y. `initial` is only a state at which to examine it. */
export interface FirstKind extends Model {
  /** The factor of y in the kernel. */
  readonly matrix: KernelMatrix;
  /** The largest magnitude of each component of the forcing. */
  readonly forcingSizes: Float64Array;
  /** A lower bound on the solution's size. */
  readonly leastSize: number;
  /** Whether the kernel is zero, or a singular matrix, all along s = t, so that the solution takes more than one derivative of the forcing. */
  readonly isDegenerate: boolean;
  /** The offsets at which the pieces of a curve meet. */
  readonly knots: Float64Array;
  /** Whether the forcing is a curve that follows noise, or has a corner at each knot. */
  readonly isRough: boolean;
  /** The error that a curve's own puts into a solution of this size. */
  dataError(magnitude: number): number;
  readonly warnings: readonly BrqWarning[];
}

/** The times at which the sizes of the forcing and the kernel are read. */
const SAMPLES = 61;
/** Beside the largest value, one this small is the rounding of a zero. */
const ROUNDED_ZERO = 1e-13;
/** A curve may miss zero at the start by this many times its estimate. */
const ESTIMATE_MARGIN = 5;
/** The pieces of these curves share no more than a slope, and an interpolant with this relative error is following noise. */
const ROUGH_METHODS: readonly unknown[] = ['previous', 'linear', 'monotone'];
const ROUGH_ERROR = 1e-3;
/** The lag, as a share of the interval, at which the slope of a kernel that is zero at s = t is read. */
const SLOPE_LAG = 1e-3;
/** A curve's error varies no faster than this many times in a cell, though at a singular end its slope has no bound. */
const STEEPEST_ERROR = 20;

const isCurve = (given: unknown): given is Curve =>
  typeof given === 'function' && 'derivative' in given && 'errorEstimate' in given;

export function readFirstKind(problem: object): FirstKind {
  const fields = problem as Fields;
  const frame = readFrame(problem, ['forcing', 'kernel', 'alpha', 'interval'], 'solveFirstKind');
  const { start, span, time, work } = frame;
  const alpha = readAlpha(fields.alpha ?? 0);
  const base = withForcing(frame, fields.forcing);
  const { size } = base;
  const given = adaptMatrix(fields.kernel ?? 1, 'kernel', ['t', 's'], base);
  const weight: MatrixFunction = (u, v, out) => (work.evaluations++, given(time(u), time(v), out));
  const curve = isCurve(fields.forcing) ? fields.forcing : undefined;

  const offsets = new Float64Array(SAMPLES).map((_, k) => (span * (k + 1)) / SAMPLES);
  const [value, forcingSizes] = [0, 1].map(() => new Float64Array(size));
  for (const u of offsets) {
    base.forcing(u, value);
    value.forEach((own, c) => (forcingSizes[c] = Math.max(forcingSizes[c], Math.abs(own))));
  }
  const matrix = new KernelMatrix(weight, size, offsets);
  const diagonal = Array.from(offsets, (u) => matrix.invertAt(u, u));
  const isDegenerate = diagonal.every(({ balancedGain }) => !(balancedGain * ROUNDED_ZERO < 1));

  const shifts = base.initial.map((atStart, c) => {
    const slack = (ROUNDED_ZERO + Number.EPSILON * Math.abs(start / span)) * forcingSizes[c];
    if (Math.abs(atStart) <= slack + ESTIMATE_MARGIN * (curve?.errorEstimate ?? 0)) return atStart;
    if (alpha > 0) return 0;
    const found = `forcing(${start})${base.scalar ? '' : `[${c}]`} is ${roughly(atStart)}, but the integral is 0 at the start, so no solution fits`;
    throw new BrqError(
      'NO_SOLUTION',
      `${found}; subtract that value, or start the interval where the forcing does`,
    );
  });

  const warnings = [...(curve?.warnings ?? [])];
  const turn = isDegenerate ? -1 : diagonal.findIndex(({ sign }, k) => sign * diagonal[k + 1]?.sign <= 0);
  if (turn >= 0) {
    const found = `kernel(t, t) ${base.scalar ? 'vanishes' : 'is singular'} near t = ${roughly(time(offsets[turn]))}`;
    warnings.push({
      code: 'ILL_POSED',
      message: `${found}, and from there on other solutions may fit; end the interval earlier`,
    });
  }
  const breaks = (curve && piecesOf(curve, 0)?.breaks) ?? new Float64Array(0);
  const knots = breaks.map((t) => t - start).sort();
  const narrowest = knots.reduce((least, u, k) => Math.min(least, u - knots[k - 1] || least), Infinity);
  const dataError = (magnitude: number): number => {
    if (!curve) return 0;
    const lag = SLOPE_LAG * span;
    const gains = offsets.map((u, k) =>
      isDegenerate ? lag * matrix.invertAt(u, u - lag).gain : diagonal[k].gain,
    );
    const order = isDegenerate ? 2 : 1;
    // The solution is a derivative of the forcing, of an order between two whole ones, and so is its error.
    const [below, stated] = [order - 1, order].map((k) => curve.derivative(k).errorEstimate);
    const above = narrowest < Infinity ? Math.min(stated, (STEEPEST_ERROR * below) / narrowest) : stated;
    const passedOn = (curve.errorEstimate * magnitude) / maxAbs(forcingSizes) || 0;
    return passedOn + below ** alpha * above ** (1 - alpha) * maxAbs(gains);
  };
  const method = curve && 'method' in curve && !('noise' in curve) ? curve.method : undefined;
  const leastSize =
    ((1 - alpha) * maxAbs(forcingSizes.map((own, c) => own / matrix.rowSums[c]))) / span ** (1 - alpha);
  const entries = new Float64Array(size * size);
  return {
    ...base,
    alpha,
    memorySize: size,
    // Unequal factors keep the terms of a row from cancelling.
    initial: matrix.units.map((unit, c) => unit / Math.sqrt(1 + c / Math.PI)),
    forcing(u, out) {
      base.forcing(u, out);
      for (let c = 0; c < size; c++) out[c] -= shifts[c];
    },
    kernel(u, v, y, out) {
      weight(u, v, entries);
      matrixVector(entries, y, out);
    },
    matrix,
    forcingSizes,
    leastSize,
    isRough:
      ROUGH_METHODS.includes(method) ||
      (method !== undefined && dataError(leastSize) > ROUGH_ERROR * leastSize),
    isDegenerate,
    knots,
    dataError,
    warnings,
  };
}
