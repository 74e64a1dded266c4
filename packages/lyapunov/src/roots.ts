import { BrqError, type BrqWarning } from '@brq/core';
import {
  checkLimit,
  checkOptions,
  MAX_ENTRIES,
  maxAbs,
  readTol,
  roughly,
  withSummary,
} from '@brq/core/internal';
import { eigenvalues } from '@brq/linalg';
import { matrixFromFlat, Newton } from '@brq/linalg/internal';
import { readInitial } from '@brq/ode/internal';
import { missedKernelWarnings } from './reduction/quadrature-error.js';
import { reducedSize, Reduction } from './reduction/reduction.js';
import { Scales } from './reduction/scales.js';
import { finerNodes, firstNodes, MAX_NODES, readCount } from './reduction/sizes.js';
import { type DynamicalSystem, type Model, flowOf } from './systems/model.js';

/** An equilibrium at zero has no size of its own, and takes this share of the guess. */
const GUESS_SHARE = 1e-3;
/** A change with t counts if it is this share of the Jacobian, far above the error of its differences. */
const AUTONOMY_TOL = 1e-6;
/** The relative steps of central differences, near the best one of ∛ε. Reductions take them in turn. */
const SHIFTS = [2e-6, 5e-6];
/** The relative error that such a difference leaves, about ε^(2/3). */
const DIFFERENCE_ERROR = 1e-11;
/** The gap between two reductions leaves out the error of the finer one. */
const SAFETY = 1.5;

/** The options of {@link characteristicRoots}. */
export interface RootOptions {
  /** The equilibrium, or a guess from which Newton's method finds it. By default the system's start. */
  readonly equilibrium?: number | ArrayLike<number>;
  /** How many roots. By default 6, or for ordinary equations all, up to 10. */
  readonly count?: number;
  /** By default they grow until two reductions agree. */
  readonly nodes?: number;
  /** The relative error allowed, by default 1e-8. */
  readonly tol?: number;
  /** By default 100. */
  readonly maxNodes?: number;
  /** The limit on the entries of the Jacobian, by default 5e7. */
  readonly maxEntries?: number;
}

/** The result of {@link characteristicRoots}. */
export interface CharacteristicRoots<Value extends number | Float64Array = number | Float64Array> {
  /** The real parts, largest first. They are the Lyapunov exponents of the equilibrium. */
  readonly real: Float64Array;
  /** The imaginary part of each root, in the order of `real`. */
  readonly imaginary: Float64Array;
  /** The equilibrium that was found, about which the system is linearised. */
  readonly equilibrium: Value;
  /** The absolute error of each root. */
  readonly errorEstimate: Float64Array;
  /** Why the result is in doubt, and what cures it. Empty for an ordinary good result. */
  readonly warnings: readonly BrqWarning[];
  /** The Chebyshev nodes of the reduction that gave these roots. */
  readonly nodes: number;
}

interface Spectrum {
  readonly real: Float64Array;
  readonly imaginary: Float64Array;
  readonly equilibrium: Float64Array;
  readonly nodes: number;
}

function spectrumAt(
  model: Model,
  guess: Float64Array,
  nodes: number,
  shift: number,
  maxEntries: number,
): Spectrum {
  checkLimit(reducedSize(model, nodes) ** 2, 'entries for the Jacobian', maxEntries, 'maxEntries');
  const reduction = new Reduction(model, nodes, 1);
  const { size, starts } = reduction;
  const [state, rates] = [new Float64Array(size), new Float64Array(size)];
  // A constant past is the first coefficient alone, and is at rest if that coefficient is.
  const residual = (values: Float64Array, out: Float64Array, t: number = model.start): void => {
    values.forEach((value, c) => (state[starts[c]] = value));
    reduction.evaluate(t, state, 0, rates);
    out.forEach((_, c) => (out[c] = rates[starts[c]]));
  };
  const equilibrium = guess.slice();
  new Newton(guess.length).solve(residual, equilibrium, undefined, GUESS_SHARE * maxAbs(guess));

  const scales = new Scales(reduction, shift, model.span || 1);
  const drift = guess.slice();
  residual(guess, drift);
  scales.track(state.map((value) => GUESS_SHARE * value));
  residual(equilibrium, drift);
  scales.update(model.start, state);
  const [jacobian, later] = [new Float64Array(size * size), new Float64Array(size * size)];
  reduction.jacobian(model.start, state, jacobian, size);

  const otherTime = model.start + Math.SQRT1_2 * (model.span || 1);
  reduction.jacobian(otherTime, state, later, size);
  residual(equilibrium, drift, otherTime);
  const allowed = AUTONOMY_TOL * maxAbs(jacobian);
  if (
    later.some((entry, i) => Math.abs(entry - jacobian[i]) > allowed) ||
    maxAbs(drift) > (allowed || Infinity) * maxAbs(scales.values)
  ) {
    const message =
      'the equations change with t, so they have no characteristic roots; use lyapunovExponents';
    throw new BrqError('INVALID_ARGUMENT', message);
  }
  return { ...eigenvalues(matrixFromFlat(jacobian, size, size)), equilibrium, nodes };
}

/** How far each leading root is from the nearest in `other`, or its real part from that of the same rank. */
function gaps({ real, imaginary }: Spectrum, other: Spectrum, count: number): Float64Array {
  return real.slice(0, count).map((re, i) => {
    const distances = other.real.map((otherRe, j) =>
      Math.hypot(re - otherRe, imaginary[i] - other.imaginary[j]),
    );
    return Math.max(
      Math.abs(re - other.real[i]),
      distances.reduce((a, b) => Math.min(a, b)),
    );
  });
}

/**
 * The rightmost roots of the characteristic equation at an equilibrium, with no time stepping. The
 * equilibrium is stable if `real[0]` is negative.
 *
 * @throws {@link BrqError} `NO_CONVERGENCE` or `SINGULAR_MATRIX` if no equilibrium is found from the guess.
 * @example
 * const system = delaySystem({ rhs: (t, y, past) => -past[0], delays: [1], history: 1 });
 * characteristicRoots(system).real[0]; // -0.3181315052
 */
export function characteristicRoots<Value extends number | Float64Array>(
  system: DynamicalSystem<Value>,
  options: RootOptions = {},
): CharacteristicRoots<Value> {
  const model = flowOf(system, 'characteristicRoots');
  checkOptions(
    options,
    ['equilibrium', 'count', 'nodes', 'tol', 'maxNodes', 'maxEntries'],
    'characteristicRoots',
  );
  const { maxNodes = MAX_NODES, maxEntries = MAX_ENTRIES } = options;
  const { tol, warnings } = readTol(options.tol);
  const count = readCount(model, options, 6);
  const { initial: guess } = readInitial(options.equilibrium ?? model.initial, 'equilibrium');
  if (guess.length !== model.initial.length) {
    const message = `equilibrium has ${guess.length} entries; give ${model.initial.length}, one for each unknown`;
    throw new BrqError('LENGTH_MISMATCH', message);
  }
  const isFixed = options.nodes !== undefined || model.span === 0;
  let coarse = spectrumAt(model, guess, firstNodes(model, options, count), SHIFTS[1], maxEntries);
  for (let level = 0; ; level++) {
    // Another step for the differences shows their error too.
    const fine = spectrumAt(
      model,
      guess,
      coarse.nodes && finerNodes(coarse.nodes),
      SHIFTS[level % 2],
      maxEntries,
    );
    const [result, other] = isFixed ? [coarse, fine] : [fine, coarse];
    const sizes = result.real.slice(0, count).map((re, i) => Math.hypot(re, result.imaginary[i]));
    const scale = model.span > 0 ? Math.max(1 / model.span, sizes[0]) : maxAbs(sizes);
    const errors = gaps(result, other, count);
    const doubtful = errors.findIndex((error, i) => !(error <= tol * Math.max(scale, sizes[i])));
    coarse = fine;
    if (doubtful >= 0 && !isFixed && finerNodes(fine.nodes) <= maxNodes) continue;
    if (doubtful >= 0) {
      const cure =
        model.span === 0 ? 'give a jacobian' : `raise ${isFixed ? 'nodes' : 'maxNodes'} or lower count`;
      const message = `root ${doubtful} is known only to ${roughly(errors[doubtful])}; ${cure}, or raise tol`;
      warnings.push({ code: 'UNRESOLVED', message });
    }
    const missed = missedKernelWarnings(model, [other.nodes, result.nodes], tol);
    if (missed.length > 0) errors.fill(Infinity);
    warnings.push(...missed);
    const roots = {
      real: result.real.slice(0, count),
      imaginary: result.imaginary.slice(0, count),
      equilibrium: (model.scalar ? result.equilibrium[0] : result.equilibrium) as Value,
      errorEstimate: errors.map((error, i) => SAFETY * error + DIFFERENCE_ERROR * Math.max(scale, sizes[i])),
      warnings,
      nodes: result.nodes,
    };
    return withSummary(roots, 'Characteristic roots');
  }
}
