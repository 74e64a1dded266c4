import { type Accuracy, BrqError, type BrqWarning } from '@brq/core';
import {
  admitPoint,
  admitPoints,
  allFinite,
  checkArray,
  checkInteger,
  checkLimit,
  once,
  readOutputs,
  roughly,
  withLazy,
  withSummary,
} from '@brq/core/internal';
import { evaluateOnGrid } from '../evaluate/on-grid.js';
import { evaluateScattered } from '../evaluate/scattered.js';
import { type Model, Surface } from '../evaluate/surface.js';
import { type AxisError, totalError } from '../order/estimate.js';
import { perAxis, product } from '../samples/read.js';

/** A function on the box that a grid spans. */
export interface GridFunction extends Accuracy {
  /** The value at one point, with a coordinate for each axis. */
  (...point: number[]): number;
  /** The ends of each axis. */
  readonly range: readonly (readonly [number, number])[];
  /** The values at the points `(xs[i], ys[i], …)`, given as `[xs, ys, …]`. */
  evaluate(points: ArrayLike<ArrayLike<number>>, out?: Float64Array): Float64Array;
  /** The values at every combination of `[xs, ys, …]`, flat and fastest along the last axis. */
  onGrid(axes: ArrayLike<ArrayLike<number>>): Float64Array;
  /** A partial derivative, with an order for each axis: `[1, 0]` is ∂/∂x. */
  derivative(orders: ArrayLike<number>): GridFunction;
}

/** An estimate allows for a kink in every rough cell. A warning needs it to be this share of the result's spread. */
const DOUBTFUL = 0.4;
/** On fewer nodes every estimate is a fair part of the spread. */
const FEWEST_JUDGED = 8;
/** A derivative's size is taken from about this many points. */
const SIZE_POINTS = 4096;

function warningsOf(surface: Surface, parts: readonly AxisError[], estimate: number): BrqWarning[] {
  const { axes, extent } = surface.model.samples;
  let size = extent[1] - extent[0];
  if (surface.isDerivative) {
    const count = Math.ceil(SIZE_POINTS ** (1 / axes.length));
    const lines = axes.map(({ range: [a, b] }) =>
      Float64Array.from({ length: count }, (_, k) => a + ((k + 0.382) / count) * (b - a)),
    );
    size = evaluateOnGrid(surface, lines).reduce(
      (most, value) => (Math.abs(value) > most ? Math.abs(value) : most),
      0,
    );
  }
  const errors = parts.map(({ errors }) => errors.reduce((most, error) => Math.max(most, error), 0));
  const worst = errors.indexOf(Math.max(...errors));
  const isRounding = errors[worst] <= Math.sqrt(Number.EPSILON) * Math.max(-extent[0], extent[1]);
  if (
    isRounding ||
    estimate <= DOUBTFUL * size ||
    (axes[worst].nodes.length < FEWEST_JUDGED && estimate < Infinity)
  )
    return [];
  const place = axes[worst].nodes[parts[worst].errors.indexOf(errors[worst])];
  const found = `the error may reach ${roughly(estimate)}, against a ${surface.isDerivative ? 'size' : 'spread'} of ${roughly(size)}`;
  const cause = `the values are rough or noisy along axes[${worst}], most of all near ${place}`;
  return [{ code: 'UNRESOLVED', message: `${found}; ${cause}; ${cureOf(surface)}` }];
}

function cureOf({ isDerivative, model }: Surface): string {
  if (!isDerivative) return 'sample more densely there';
  if (model.plans.every(({ method }) => method === 'linear'))
    return 'if they are rounded or noisy, average the slopes of several cells, and else sample more densely there';
  return "if they are rounded, this surface is flat on every stair, so take slopes at the cells' centres with method: 'linear'; else sample more densely there";
}

export function createGridFunction(
  model: Model,
  orders: readonly number[],
  parts: () => AxisError[],
): GridFunction {
  const { axes, hasHoles, maxEntries } = model.samples;
  const surface = new Surface(model, orders);
  const domains = axes.map(({ range, period }) => ({
    range,
    extrapolate: model.extrapolate || period !== undefined,
  }));
  const checked = (values: Float64Array): Float64Array => {
    if (hasHoles || allFinite(values)) return values;
    throw new BrqError('OVERFLOW', 'a result is too large for a double; rescale the axes or the values');
  };
  const lengthsOf = (lists: unknown, name: string): number[] =>
    perAxis(lists, name, axes.length).map((list, a) => (checkArray(list, `${name}[${a}]`), list.length));
  const admitAll = (lists: ArrayLike<unknown>, name: string): Float64Array[] =>
    domains.map((domain, a) => admitPoints(lists[a], domain, `${name}[${a}]`));
  const names = axes.map((_, a) => `coordinate ${a}`);
  const [point, single] = [new Float64Array(axes.length), new Float64Array(1)];

  const call = (...given: number[]): number => {
    if (given.length !== axes.length) {
      const message = `a point has ${axes.length} coordinates, as in g(x, y), but ${given.length} were given`;
      throw new BrqError('LENGTH_MISMATCH', `${message}; for many points use evaluate or onGrid`);
    }
    for (let a = 0; a < point.length; a++) point[a] = admitPoint(given[a], names[a], domains[a]);
    single[0] = surface.at(point);
    return checked(single)[0];
  };
  const members = {
    range: axes.map(({ range }) => [range[0], range[1]] as const),
    evaluate(points: ArrayLike<ArrayLike<number>>, out?: Float64Array): Float64Array {
      const lengths = lengthsOf(points, 'points');
      if (lengths.some((length) => length !== lengths[0])) {
        const message = `the coordinates of the points have the lengths ${lengths.join(', ')}`;
        throw new BrqError(
          'LENGTH_MISMATCH',
          `${message}; make them equal, or for every combination use onGrid`,
        );
      }
      if (out === undefined) checkLimit(lengths[0], 'points', maxEntries, 'maxEntries');
      const [values] = readOutputs(out, true, 1, lengths[0]);
      const admitted = admitAll(points, 'points').map((xs) =>
        xs.buffer === values.buffer ? xs.slice() : xs,
      );
      evaluateScattered(surface, admitted, values);
      return checked(values);
    },
    onGrid(lines: ArrayLike<ArrayLike<number>>): Float64Array {
      checkLimit(product(lengthsOf(lines, 'axes')), 'points', maxEntries, 'maxEntries');
      return checked(evaluateOnGrid(surface, admitAll(lines, 'axes')));
    },
    derivative: (more: ArrayLike<number>): GridFunction =>
      createGridFunction(
        model,
        perAxis(more, 'orders', axes.length).map(
          (order, a) => orders[a] + checkInteger(order, `orders[${a}]`, 0, Infinity, 'INVALID_ORDER'),
        ),
        parts,
      ),
  };
  const errorEstimate = once(() => totalError(axes, model.plans, parts(), orders));
  const result = withLazy(Object.assign(call, members), {
    errorEstimate,
    warnings: () => warningsOf(surface, parts(), errorEstimate()),
  });
  return withSummary(result, 'Function on a grid', ['range', 'method', 'd', 'errorEstimate', 'warnings']);
}
