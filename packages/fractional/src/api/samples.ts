import type { Accuracy, Curve } from '@brq/core';
import {
  admitPoints,
  checkLimit,
  checkOptions,
  maxAbs,
  readSamples,
  restoreOrder,
  withLazy,
  withSummary,
} from '@brq/core/internal';
import { interpolate } from '@brq/interp';
import { equalStep } from '@brq/interp/internal';
import gamma from '@stdlib/math-base-special-gamma';
import { integrateCells } from '../operators/integrate-cells.js';
import { checkOrder } from '../problem/order.js';

/** The options of {@link caputoDerivative}. */
export interface CaputoOptions {
  /** Above 0 and at most 8. */
  readonly order: number;
  /** The times at which to give the result; by default those of the samples. */
  readonly at?: ArrayLike<number>;
  /** The blending degree of the interpolant. By default the data choose it. */
  readonly d?: number | 'auto';
  /** The limit on samples × times, where the sums are direct. Default 2e7. */
  readonly maxWork?: number;
}

/** The options of {@link fractionalIntegral}. */
export interface FractionalIntegralOptions extends CaputoOptions {
  /** The order of the integral, above 0 and at most 8. Order 1 is the plain running integral. */
  readonly order: number;
  /** Asks for the rational interpolant, of this blending degree. By default `interpolate` chooses the curve. */
  readonly d?: number | 'auto';
}

/** The result of {@link fractionalIntegral}. */
export interface FractionalIntegral<Values = Float64Array> extends Accuracy {
  /** One for each time, in the order given: for several series, an array for each. */
  readonly values: Values;
  /** The blending degree of the rational interpolant of the samples, as `interpolate` reports it. */
  readonly d: number;
}

/** The result of {@link caputoDerivative}. */
export interface CaputoDerivative<Values = Float64Array> extends Accuracy {
  /** One for each time, in the order given: for several series, an array for each. */
  readonly values: Values;
  /** The blending degree of the interpolant. */
  readonly d: number;
}

/** Samples in double precision hold next to nothing of a higher derivative. */
const HIGHEST_ORDER = 8;
/** The relative rounding of the sums. */
const ROUNDING = 4 * Number.EPSILON;
/** About a second's work. */
const MAX_WORK = 2e7;

interface Request {
  readonly order: number;
  /** The times of the samples, measured from the first, so that points inside a cell keep their digits. */
  readonly nodes: Float64Array;
  readonly series: readonly Float64Array[];
  /** A fractional integral of a curve through them, in the order and the shape of the call. */
  integrate(curve: Curve<Float64Array>, order: number): Float64Array | Float64Array[];
}

function readRequest(t: unknown, y: unknown, options: CaputoOptions, door: string): Request {
  checkOptions(options, ['order', 'at', 'd', 'maxWork'], door);
  const order = checkOrder(options.order, 'order', HIGHEST_ORDER);
  const samples = readSamples(t, y);
  const start = samples.nodes[0];
  const nodes = samples.nodes.map((node) => node - start);
  const range = [start, samples.nodes[nodes.length - 1]] as const;
  const at = options.at === undefined ? undefined : admitPoints(options.at, { range });
  const times = at?.map((time) => time - start) ?? nodes;
  const step = at ? undefined : equalStep(nodes);
  if (step === undefined && !(door === 'caputoDerivative' && Number.isInteger(order)))
    checkLimit(
      nodes.length * times.length,
      'operations (samples × times)',
      options.maxWork ?? MAX_WORK,
      'maxWork',
    );
  return {
    order,
    nodes,
    series: samples.series,
    integrate({ evaluate }, order) {
      const values = order === 0 ? evaluate(times) : integrateCells(evaluate, nodes, times, step, order);
      const ordered = at ? values : values.map((series) => restoreOrder(series, samples.order));
      return samples.scalar ? ordered[0] : ordered;
    },
  };
}

/**
 * The Caputo derivative of samples, from the earliest of them: that of their Floater–Hormann interpolant.
 *
 * @remarks
 * Cost: O(n log n) at all of n equispaced samples, and otherwise O(n) for each time.
 *
 * @throws {@link BrqError} `INVALID_ORDER`; `OUT_OF_RANGE` for a time in `at` outside the samples; `LIMIT_EXCEEDED` past `maxWork`.
 * @example
 * caputoDerivative([0, 0.5, 1], [0, 0.5, 1], { order: 0.9, at: [0.6] }).values[0]; // 0.99879061078454
 */
export function caputoDerivative(
  t: ArrayLike<number>,
  y: ArrayLike<number>,
  options: CaputoOptions,
): CaputoDerivative;
/** The Caputo derivatives of several series on one grid, from the earliest sample. `values` has an array for each. */
export function caputoDerivative(
  t: ArrayLike<number>,
  y: ArrayLike<ArrayLike<number>>,
  options: CaputoOptions,
): CaputoDerivative<Float64Array[]>;
export function caputoDerivative(t: unknown, y: unknown, options: CaputoOptions): CaputoDerivative<unknown> {
  const { order, nodes, series, integrate } = readRequest(t, y, options, 'caputoDerivative');
  const r = interpolate(nodes, series, { method: 'rational', d: options.d });
  const whole = Math.ceil(order);
  const [below, above] = [r.derivative(whole - 1), r.derivative(whole)];
  const rest = whole - order;
  const result = withLazy(
    { values: integrate(above, rest), d: r.d! },
    {
      // A derivative of fractional order lies between those of the whole orders beside it, and so does its error.
      errorEstimate: () => 2 * below.errorEstimate ** rest * above.errorEstimate ** (1 - rest),
      warnings: () => (whole > 1 ? above : r).warnings,
    },
  );
  return withSummary(result, 'Caputo derivative');
}

/**
 * The Riemann–Liouville integral of samples, ∫ (t − s)^(order − 1) y(s) ds / Γ(order) from the earliest of them:
 * that of the curve which `interpolate` chooses.
 *
 * @remarks
 * Cost: as for {@link caputoDerivative}.
 *
 * @throws {@link BrqError} `INVALID_ORDER`; `OUT_OF_RANGE` for a time in `at` outside the samples; `LIMIT_EXCEEDED` past `maxWork`.
 * @example
 * fractionalIntegral([0, 0.5, 1], [1, 1, 1], { order: 0.5 }).values[2]; // 1.1283791671, which is 2 / √π
 */
export function fractionalIntegral(
  t: ArrayLike<number>,
  y: ArrayLike<number>,
  options: FractionalIntegralOptions,
): FractionalIntegral;
/** The Riemann–Liouville integrals of several series on one grid, from the earliest sample. `values` has an array for each. */
export function fractionalIntegral(
  t: ArrayLike<number>,
  y: ArrayLike<ArrayLike<number>>,
  options: FractionalIntegralOptions,
): FractionalIntegral<Float64Array[]>;
export function fractionalIntegral(
  t: unknown,
  y: unknown,
  options: FractionalIntegralOptions,
): FractionalIntegral<unknown> {
  const { order, nodes, series, integrate } = readRequest(t, y, options, 'fractionalIntegral');
  const curve = interpolate(nodes, series, { d: options.d });
  const duration = nodes[nodes.length - 1];
  // The curve errs in a cell or two, or with signs that alternate, so about one cell's error reaches the integral.
  const widest = nodes.reduce((most, node, k) => Math.max(most, node - (nodes[k - 1] ?? 0)), 0);
  const kernelWeight = duration ** order / gamma(order + 1);
  const share = (widest / duration) ** Math.min(order, 1);
  const result = withLazy(
    { values: integrate(curve, order) },
    {
      d: () => curve.d!,
      errorEstimate: () =>
        kernelWeight * (share * curve.errorEstimate + ROUNDING * Math.max(...series.map(maxAbs))),
      warnings: () => curve.warnings,
    },
  );
  return withSummary(result, 'Fractional integral');
}
