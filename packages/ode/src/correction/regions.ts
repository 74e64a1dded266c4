import { BrqError } from '@brq/core';
import { checkChoice, checkInteger, checkInterval, checkLimit, checkOptions } from '@brq/core/internal';
import { equispaced } from '@brq/interp';
import { matrixVector } from '@brq/linalg/internal';
import { newCounters } from '../stepping/state.js';
import { Slice } from './slice.js';
import { CORRECTION_OPTIONS, type CorrectionOptions, readBlockSize, sliceRule } from './slice-rule.js';

/** The options of {@link stabilityRegions}. */
export interface RegionOptions extends CorrectionOptions {
  /** By default `'rdc-explicit'`. */
  readonly method?: 'rdc-explicit' | 'rdc-implicit';
  /** The range of Re z, by default `[-25, 5]`. */
  readonly real?: ArrayLike<number>;
  /** The range of Im z, by default `[-15, 15]`. */
  readonly imaginary?: ArrayLike<number>;
  /** The points along each axis, by default 81. */
  readonly nodes?: number;
  /** The limit on `nodes`, by default 1000. */
  readonly maxNodes?: number;
}

/** Values on a grid of the complex plane, ready for a contour plot: row i is at `imaginary[i]`. */
export interface Regions {
  /** The real parts of the grid, one for each column. */
  readonly real: Float64Array;
  /** The imaginary parts of the grid, one for each row. */
  readonly imaginary: Float64Array;
  /** |u(1)|. The stability region is where it is at most 1. */
  readonly growth: Float64Array[];
  /** |u(1) − exp z|. The accuracy region for a target is where it lies below that. */
  readonly error: Float64Array[];
}

/**
 * The stability and accuracy regions of deferred correction: one slice of u' = z u, u(0) = 1 on [0, 1].
 *
 * @throws {@link BrqError} `LIMIT_EXCEEDED` for `nodes` past `maxNodes`.
 * @example
 * const { real, imaginary, growth } = stabilityRegions({ blockSize: 40, d: 15, real: [-40, 0] }); // stable where growth ≤ 1
 */
export function stabilityRegions(options: RegionOptions = {}): Regions {
  checkOptions(
    options,
    ['method', 'real', 'imaginary', 'nodes', 'maxNodes', ...CORRECTION_OPTIONS],
    'stabilityRegions',
  );
  const { method = 'rdc-explicit', nodes = 81, maxNodes = 1000 } = options;
  checkChoice(method, 'method', ['rdc-explicit', 'rdc-implicit']);
  checkLimit(checkInteger(nodes, 'nodes', 2), 'nodes along each axis', maxNodes, 'maxNodes');
  const real = equispaced(...checkInterval(options.real ?? [-25, 5], 'real'), nodes);
  const imaginary = equispaced(...checkInterval(options.imaginary ?? [-15, 15], 'imaginary'), nodes);
  const rule = sliceRule(method, readBlockSize(options), options);

  const endValue = (x: number, y: number): ArrayLike<number> => {
    const linear = Float64Array.of(x, -y, y, x);
    const rhs = (_t: number, u: Float64Array, out: Float64Array): void => void matrixVector(linear, u, out);
    // On a linear equation the implicit-explicit sweep is the implicit one, without Newton's iteration.
    const slice = new Slice(
      { rhs, linear },
      2,
      method === 'rdc-implicit' ? 'rdc-imex' : method,
      rule,
      newCounters(),
    );
    try {
      slice.solve(rule.nodes, 1, Float64Array.of(1, 0));
    } catch (error) {
      if (error instanceof BrqError) return [Infinity, 0];
      throw error;
    }
    return slice.values[rule.widths.length];
  };

  const [growth, error] = [0, 1].map(() => Array.from(imaginary, () => new Float64Array(nodes)));
  imaginary.forEach((y, i) =>
    real.forEach((x, j) => {
      const u = endValue(x, y);
      growth[i][j] = Math.hypot(u[0], u[1]);
      error[i][j] = Math.hypot(u[0] - Math.exp(x) * Math.cos(y), u[1] - Math.exp(x) * Math.sin(y));
    }),
  );
  return { real, imaginary, growth, error };
}
