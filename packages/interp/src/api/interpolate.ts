import { checkChoice, checkFlag, checkOptions } from '@brq/core/internal';
import { buildCurve } from '../curve/model.js';
import { readShape, SHAPE_OPTIONS, type ShapeOptions } from '../curve/settings.js';
import { readTable } from '../samples/table.js';
import { type AnyInterpolant, createInterpolant, type Interpolant } from './interpolant.js';
import { checkDegree, checkSettings, type Form, FORMS, readWeights } from '../rational/model.js';
import { attachPoles, type ComplexPoint, poleCount, readPoles } from '../weights/poles.js';

/** The options of {@link interpolate}. None is needed. */
export interface InterpolateOptions extends ShapeOptions {
  /**
   * The blending degree, from 0 (Berrut's interpolant) to one less than the number of nodes (the
   * polynomial). The error falls like h^(d + 1), and noise grows like 2^d. By default the data choose it.
   * Like `form`, `weights` and `poles`, it asks for the rational curve.
   */
  readonly d?: number | 'auto';
  /**
   * Allows points outside the nodes' range, which `errorEstimate` does not cover. Every curve but the rational one
   * follows its tangent there.
   */
  readonly extrapolate?: boolean;
  /**
   * `'second'`, the default, is the fast one. `'first'` costs O(n) a point and `'first-direct'` O(nd);
   * `'stable'` takes, at each point, whichever of the first and second forms rounds less. Only strongly graded
   * nodes need any but the second: its rounding grows with κ + Λ, and the first's with κ + Γ (see `stability`).
   * Derivatives always use the second, and so do `weights` and `poles`.
   */
  readonly form?: Form;
  /** Your own barycentric weights, one for each node, in place of `d`. */
  readonly weights?: ArrayLike<number>;
  /** Poles for the interpolant to have. A complex one brings its conjugate. d must be at least their number. */
  readonly poles?: ArrayLike<ComplexPoint>;
  /** The limit on nodes × d. Default 1e9. */
  readonly maxWork?: number;
}

/**
 * The curve through samples: the Floater–Hormann rational one where the data show it to be no worse, and
 * otherwise a local one with a continuous slope, which invents no swings. The result's `method` says which.
 *
 * @remarks
 * Cost: O(n) to build, and O(n + m) for m points. The inputs are copied.
 *
 * @param x - The nodes, in any order. Rows that are repeated exactly are merged.
 * @param y - One value for each node, or an array of such series.
 * @throws {@link BrqError} for different values at one node, values that are not finite numbers, unequal lengths, a d
 * out of range or an unknown option.
 * @example
 * const r = interpolate([0, 1, 2], [1, 3, 7]);
 * r(0.5); // 1.75
 */
export function interpolate(
  x: ArrayLike<number>,
  y: ArrayLike<number | null>,
  options?: InterpolateOptions,
): Interpolant<number>;
/**
 * The curves through several series on the same nodes, all by one method. A call gives one value of each.
 *
 * @example
 * const r = interpolate([0, 1, 2], [[1, 3, 7], [0, 1, 2]]);
 * r(0.5); // Float64Array [1.75, 0.5]
 */
export function interpolate(
  x: ArrayLike<number>,
  y: ArrayLike<ArrayLike<number | null>>,
  options?: InterpolateOptions,
): Interpolant<Float64Array>;
export function interpolate(x: unknown, y: unknown, options: InterpolateOptions = {}): AnyInterpolant {
  checkOptions(
    options,
    ['d', 'extrapolate', 'form', 'weights', 'poles', 'maxWork', ...SHAPE_OPTIONS],
    'interpolate',
  );
  const { d = 'auto', form = 'second', weights } = options;
  const shape = readShape(options);
  const samples = readTable(x, y, shape);
  const poles = readPoles(options.poles ?? [], samples.nodes);
  const degree = d === 'auto' ? d : checkDegree(d, samples.nodes.length, poleCount(poles), options.maxWork);
  const settings = checkSettings({
    degree: weights === undefined ? degree : undefined,
    poles,
    form: checkChoice(form, 'form', FORMS),
    extrapolate: checkFlag(options.extrapolate, 'extrapolate'),
  });
  const given =
    weights === undefined ? undefined : attachPoles(readWeights(options, samples), samples.nodes, poles, 0);
  return createInterpolant(buildCurve(samples, shape, settings, () => given));
}
