import { type Accuracy, BrqError, type BrqWarning } from '@brq/core';
import { checkOptions, roughly, withSummary } from '@brq/core/internal';
import { integrateAxis, type RowMethod, type Totals } from '../integrate/axis-integral.js';
import { type GridOptions, type GridValues, readMethods, readSamples } from '../samples/read.js';

/** The options of {@link integrateGrid}. */
export interface IntegrateGridOptions extends GridOptions {
  /**
   * One for all axes, or one for each, as in `integrate`. With `'auto'`, the default, each row gets its own order.
   * `'linear'` is the trapezoidal rule, and `'local'` and `'monotone'` give the area under those curves.
   */
  readonly method?: RowMethod | ArrayLike<RowMethod>;
  /**
   * `'drop'` allows NaN or null among the values. The cells that touch one, where `interpolateGrid` is undefined,
   * add nothing. For the area of the rest, integrate a grid of ones with the same holes.
   */
  readonly missing?: 'drop';
}

/** What {@link integrateGrid} returns. */
export interface GridIntegral extends Accuracy {
  /** The integral, in the unit of the values times those of all axes. */
  readonly value: number;
}

const METHODS: readonly RowMethod[] = ['auto', 'local', 'monotone', 'linear'];
/** An error above this share of the integral of the magnitude gets a warning, as in `integrate`. */
const DOUBTFUL = 0.1;

/**
 * The integral of samples over the whole box of a grid. Each row gets its own order, as in `integrate`.
 *
 * @remarks
 * The direction of an axis does not change the sign. An axis with a period is integrated over all of it.
 *
 * @throws {@link BrqError} `SHAPE_MISMATCH` for a transposed or ragged table, `LIMIT_EXCEEDED` past `maxEntries`.
 * @example
 * integrateGrid([[0, 1, 2], [0, 1, 2]], [[0, 0, 0], [0, 1, 2], [0, 2, 4]]).value; // 4
 */
export function integrateGrid(
  axes: ArrayLike<ArrayLike<number>>,
  values: GridValues,
  options: IntegrateGridOptions = {},
): GridIntegral {
  checkOptions(options, ['method', 'period', 'missing', 'maxEntries'], 'integrateGrid');
  const samples = readSamples(axes, values, options);
  const methods = readMethods(options.method, samples, METHODS);
  const totals = samples.axes.reduceRight<Totals>(
    (inner, axis, a) => integrateAxis(inner, axis, methods[a], samples.hasHoles),
    { integrals: samples.values, sizes: samples.values },
  );
  let [value, errorEstimate, size, count] = [0, 0, 0, 0];
  for (let cell = 0; cell < totals.integrals.length; cell++) {
    if (Number.isNaN(totals.integrals[cell])) continue;
    value += totals.integrals[cell];
    errorEstimate += totals.errors![cell];
    size += totals.sizes[cell];
    count++;
  }
  if (count === 0) throw new BrqError('EMPTY_INPUT', 'every cell touches a missing value; fill some in');
  const bare = samples.axes.findIndex(({ nodes }) => nodes.length === 2);
  const found =
    bare >= 0
      ? `the two nodes of axes[${bare}] cannot show how far the values are from a straight line`
      : `the error may be ${roughly(errorEstimate)}, and the integral of |values| is only ${roughly(size)}`;
  const warnings: BrqWarning[] =
    bare >= 0 || errorEstimate > DOUBTFUL * size
      ? [{ code: 'UNRESOLVED', message: `${found}; sample more finely` }]
      : [];
  return withSummary({ value, errorEstimate, warnings }, 'Integral');
}
