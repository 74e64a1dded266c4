import type { BrqWarning, Curve } from '@brq/core';
import {
  checkFlag,
  checkLimit,
  checkOptions,
  checkSizeLimit,
  createCurve,
  lowerBound,
  MAX_ENTRIES,
  maxAbs,
  once,
  readSamples,
  readTol,
  roughly,
  type SeriesInput,
  withLazy,
} from '@brq/core/internal';
import { Barycentric, farthest, unitSamples } from '@brq/interp/internal';
import { chooseFit, thinnedFits } from '../rational/choose.js';
import type { ScaledSamples, Terms } from '../rational/greedy.js';
import { showsPole, sortFit } from '../rational/spurious.js';
import { type ComplexNumber, zerosOf } from '../rational/zeros.js';

/** The options of {@link aaa}. */
export interface AaaOptions {
  /** How closely the samples are met, relative to each series' largest magnitude. By default 1e-13; for noisy samples, their noise. */
  readonly tol?: number;
  /** The limit on support points, which is the degree plus one. By default 100. */
  readonly maxTerms?: number;
  /** Allows points outside the range of x, where `errorEstimate` does not hold. */
  readonly extrapolate?: boolean;
  /** The limit on samples × series × `maxTerms`. By default 50,000,000. */
  readonly maxEntries?: number;
}

/** A rational function that was fitted to samples. `errorEstimate` leaves out the cells that hold a true pole. */
export interface RationalFit<Value extends number | Float64Array = number> extends Curve<Value> {
  /** The highest degree that its numerator and its denominator may have. */
  readonly degree: number;
  /** By real and then imaginary part. All series share them. */
  readonly poles: ComplexNumber[];
  /** By real and then imaginary part; for several series, a list for each. */
  readonly zeros: Value extends number ? ComplexNumber[] : ComplexNumber[][];
}

/** The samples are met well enough within this many times `tol`, which the removal of a pole may cost. */
const SLACK = 10;
/** An error between the samples from this share of their size is worth a warning. */
const LARGE_ERROR = 1e-2;

/**
 * A rational function of low degree through or near samples, by the AAA algorithm. It suits functions with
 * poles or sharp features in or near the range, and finds those poles. Spurious ones are removed.
 *
 * @remarks
 * A pole that no sample feels is removed. A fit with a real pole between two samples that show no sign of one is
 * passed over for the next that has none. If no fit meets `tol`, the best is refitted by least squares.
 * `errorEstimate` compares the fit with three that each go without a third of the samples.
 *
 * @throws {@link BrqError} `DUPLICATE_NODES` or `NOT_FINITE` for bad samples, `LIMIT_EXCEEDED` past `maxEntries`.
 * @example
 * const x = equispaced(-1, 1, 100);
 * aaa(x, x.map((x) => 1 / (1 + 25 * x * x))).poles; // ±0.2i
 */
export function aaa(x: ArrayLike<number>, y: ArrayLike<number>, options?: AaaOptions): RationalFit;
/**
 * Rational functions with the same poles for several series, each as long as `x`, by the AAA algorithm.
 *
 * @throws {@link BrqError} As for one series.
 * @example
 * aaa(frequency, [realPart, imaginaryPart]).poles;
 */
export function aaa(
  x: ArrayLike<number>,
  y: ArrayLike<ArrayLike<number>>,
  options?: AaaOptions,
): RationalFit<Float64Array>;
export function aaa(
  x: ArrayLike<number>,
  y: SeriesInput,
  options: AaaOptions = {},
): RationalFit | RationalFit<Float64Array> {
  checkOptions(options, ['tol', 'maxTerms', 'extrapolate', 'maxEntries'], 'aaa');
  const { tol, warnings: raised } = readTol(options.tol === undefined ? 1e-13 : options.tol, 1e-14);
  const extrapolate = checkFlag(options.extrapolate, 'extrapolate');
  const { nodes, series, scalar } = readSamples(x, y);
  const maxTerms = Math.min(checkSizeLimit(options.maxTerms ?? 100, 'maxTerms', 1), nodes.length);
  checkLimit(
    nodes.length * series.length * maxTerms,
    'entries',
    options.maxEntries ?? MAX_ENTRIES,
    'maxEntries',
  );

  const range = [nodes[0], nodes[nodes.length - 1]] as const;
  // From the point of the range nearest to zero, and by a power of two, so that no node is rounded.
  const origin = Math.max(range[0], Math.min(range[1], 0));
  const unit = 2 ** Math.round(Math.log2(range[1] / 2 - range[0] / 2 || 1));
  const sizes = series.map((values) => maxAbs(values) || 1);
  const samples: ScaledSamples = {
    nodes: nodes.map((node) => (node - origin) / unit),
    series: series.map((values, s) => values.map((value) => value / sizes[s])),
  };
  const fit = chooseFit(samples, tol, maxTerms);
  const evaluatorOf = (own: Terms): Barycentric => {
    const sorted = sortFit({ nodes, series }, own, sizes);
    const largest = maxAbs(sorted.weights);
    return new Barycentric(
      unitSamples(sorted.nodes, sorted.series),
      sorted.weights.map((weight) => weight / largest),
    );
  };
  const evaluator = evaluatorOf(fit);
  const sorted = sortFit(samples, fit);
  const zerosAt = (terms: Float64Array): ComplexNumber[] =>
    zerosOf(sorted.nodes, terms).map(({ real, imaginary }) => ({
      real: origin + unit * real,
      imaginary: unit * imaginary,
    }));
  const poles = once(() => zerosAt(sorted.weights));
  const cellOf = ({ real }: ComplexNumber): number => lowerBound(nodes, real, 1, nodes.length - 1) - 1;
  const inside = once(() =>
    poles().filter(({ real, imaginary }) => imaginary === 0 && real > range[0] && real < range[1]),
  );
  const doubtful = once(() => inside().filter((pole) => !showsPole(samples, cellOf(pole))));

  const size = Math.max(...sizes);
  const rivals = once(() => thinnedFits(samples, tol, maxTerms).map(evaluatorOf));
  const errorEstimate = (order: number): number => {
    if (doubtful().length > 0) return Infinity;
    const skipped = new Set(inside().map(cellOf));
    const points = checkedPoints(nodes, skipped);
    const others = rivals().map((rival) => rival.evaluate(points, order));
    const floor = Math.max(fit.error, 4 * Number.EPSILON) * size * (fit.support.length ** 2 / unit) ** order;
    return Math.max(floor, 2 * Math.max(...farthest(evaluator.evaluate(points, order), others)));
  };
  const valueError = once(() => errorEstimate(0));
  const warnings = once((): BrqWarning[] => {
    if (doubtful().length > 0) {
      const places = doubtful()
        .slice(0, 5)
        .map(({ real }) => real)
        .join(', ');
      const message = `the fit has a pole at x = ${places}, which the samples hardly show; if the function has none, raise tol or use interpolate`;
      return [...raised, { code: 'POSSIBLE_POLE', message }];
    }
    if (fit.error > SLACK * tol) {
      const found = `the best fit without spurious poles misses the samples by ${roughly(fit.error)} of their size`;
      return [
        ...raised,
        { code: 'UNRESOLVED', message: `${found}; raise tol to their noise, or raise maxTerms` },
      ];
    }
    if (valueError() <= Math.max(LARGE_ERROR, SLACK * tol) * size) return raised;
    return [
      ...raised,
      {
        code: 'UNRESOLVED',
        message: `between the samples the error may reach ${roughly(valueError())}; take more of them`,
      },
    ];
  });

  const curve = createCurve(
    {
      seriesCount: series.length,
      at: (point, order, out) => evaluator.at(point, order, out),
      atMany: (points, order, out) => evaluator.atMany(points, order, out),
      pieces: () => ({
        breaks: Float64Array.of(
          ...sorted.support.map((index) => nodes[index]),
          ...inside().map(({ real }) => real),
        ).sort(),
      }),
      errorEstimate: (order) => (order === 0 ? valueError() : errorEstimate(order)),
      warnings,
    },
    { title: 'Rational fit', range, scalar, extrapolate, details: { degree: sorted.nodes.length - 1 } },
  );
  return withLazy(curve, {
    poles: () => [...poles()],
    zeros() {
      const lists = sorted.series.map((values) =>
        zerosAt(sorted.weights.map((weight, j) => weight * values[j])),
      );
      return scalar ? lists[0] : lists;
    },
  }) as RationalFit;
}

/** The middles of the cells, and points close to both ends, where the error of a singular function peaks. */
function checkedPoints(nodes: Float64Array, skipped: ReadonlySet<number>): Float64Array {
  const last = nodes.length - 2;
  const points: number[] = [];
  for (let cell = 0; cell <= last; cell++) {
    const shares = [0.5, ...(cell === 0 ? [1e-3, 0.05] : []), ...(cell === last ? [0.95, 0.999] : [])];
    if (!skipped.has(cell))
      for (const share of shares) points.push(nodes[cell] + share * (nodes[cell + 1] - nodes[cell]));
  }
  return Float64Array.from(points);
}
