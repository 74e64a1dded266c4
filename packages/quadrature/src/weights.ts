import { BrqError, type BrqWarning } from '@brq/core';
import { checkLimit, checkOptions, MAX_ENTRIES, restoreOrder, withSummary } from '@brq/core/internal';
import {
  BLOCK,
  blockEnd,
  evenToRounding,
  foldOntoSamples,
  frameOf,
  MAX_LOCAL_DEGREE,
  requireStep,
  viewNodes,
  stencilStart,
} from '@brq/interp/internal';
import { cached } from './cache.js';
import { blockEdges, blockWeights, compositeWeights, directWeights, unitGrid } from './cell-weights.js';
import { amplifiedNoise, MAX_GAIN } from './driver.js';
import { IndirectSystem } from './indirect.js';
import { newtonCells } from './local/cells.js';
import {
  OPTION_NAMES,
  type Plan,
  type QuadratureMethod,
  type QuadratureOptions,
  readRequest,
} from './plan.js';
import { directionOf } from './range.js';

/** The options of {@link quadratureWeights}. The methods whose weights depend on the values do not apply. */
export interface WeightOptions extends Omit<QuadratureOptions, 'd' | 'maxEntries'> {
  /** By default 3, which keeps the weights on equispaced nodes positive, or 8 for the extended methods. */
  readonly d?: number;
  /** The limit on count² for the global methods: by default 50 million, and 4 million for the indirect ones. */
  readonly maxEntries?: number;
}

/** The result of {@link quadratureWeights}. */
export interface QuadratureWeights {
  /** In the order of x. The integral is the sum of `weights[i] * y[i]`. */
  readonly weights: Float64Array;
  /** The sum of the weights' sizes over the length of the range: 1 if they all have one sign. */
  readonly noiseGain: number;
  /** `NOISE_AMPLIFIED`, if `noiseGain` is above 10. */
  readonly warnings: readonly BrqWarning[];
  /** The degree that was used. */
  readonly d: number;
  /** The method that was used. */
  readonly method: QuadratureMethod;
}

/**
 * The weights with which `integrate` sums the samples, for the same `d` and `method`.
 *
 * @remarks
 * Cost: O(n) for `'polynomial'` and `'composite'`, O(n³) for the indirect methods, and O(n²) for the
 * others. Weights on equispaced nodes are cached.
 *
 * @example
 * quadratureWeights([0, 1, 2]).weights; // Simpson's 1/3, 4/3, 1/3
 */
export function quadratureWeights(x: ArrayLike<number>, options: WeightOptions = {}): QuadratureWeights {
  checkOptions(options, OPTION_NAMES, 'quadratureWeights');
  const samples = viewNodes(x, 2, 'quadratureWeights');
  const n = samples.nodes.length - 1;
  const extended = options.method === 'extended' || options.method === 'extended-indirect';
  const usual = Math.min(
    extended ? 8 : 3,
    options.blockSize ?? n,
    options.method === 'richardson' ? n >> 1 : n,
  );
  const request = readRequest({ ...options, d: options.d ?? usual }, samples);
  let plan = request.plan(() => usual);
  if (plan.method !== 'polynomial' && plan.method !== 'composite') {
    const what = `basis values at each Gauss point for the weights of method "${plan.method}"`;
    checkLimit((n + 1) ** 2, what, options.maxEntries ?? MAX_ENTRIES, 'maxEntries');
  }

  const even = extended || plan.method === 'richardson' || evenToRounding(samples);
  const step = even ? (samples.step ?? requireStep(samples, plan.method)) : undefined;
  const { nodes, unit } = frameOf({ ...samples, step });
  const gainOf = (weights: Float64Array): number =>
    weights.reduce((sum, weight) => sum + Math.abs(weight), 0) / (nodes[n] - nodes[0]);
  const compute = (): Float64Array => weightsOn(nodes, even, plan);
  let weights = even ? cached(`weights ${n} ${JSON.stringify(plan)}`, n + 1, compute) : compute();
  if (
    request.automatic &&
    !even &&
    !(gainOf(weights) <= MAX_GAIN) &&
    plan.d >= 1 &&
    plan.d <= MAX_LOCAL_DEGREE
  ) {
    plan = { ...plan, method: 'polynomial' };
    weights = compute();
  }

  const noiseGain = gainOf(weights);
  const scale = directionOf(samples) * unit;
  if (!Number.isFinite(noiseGain * scale)) {
    throw new BrqError('OVERFLOW', `the weights for d = ${plan.d} are too large for a double; lower d`);
  }
  const warnings = noiseGain > MAX_GAIN ? [amplifiedNoise(plan.d, noiseGain)] : [];
  weights = restoreOrder(
    weights.map((weight) => scale * weight),
    samples.order,
  );
  return withSummary({ weights, noiseGain, warnings, d: plan.d, method: plan.method }, 'QuadratureWeights');
}

/** If `even`, the nodes are 0, …, n. */
function weightsOn(nodes: Float64Array, even: boolean, plan: Plan): Float64Array {
  const { d, blockSize } = plan;
  const n = nodes.length - 1;
  switch (plan.method) {
    case 'polynomial':
      return polynomialWeights(nodes, d);
    case 'direct':
      return even ? blockWeights(n, d) : directWeights(nodes, d);
    case 'composite':
      return even ? compositeWeights(n, blockSize, d) : unevenComposite(nodes, blockSize, d);
    case 'richardson': {
      const coarse = blockWeights(n / 2, d);
      return blockWeights(n, d).map(
        (w, j) => w + (w - (j % 2 === 0 ? 2 * coarse[j / 2] : 0)) / (2 ** (d + 2) - 1),
      );
    }
    case 'extended':
      return foldOntoSamples(directWeights(unitGrid(n + 2 * d), d, d, n + d), plan);
    case 'indirect':
      return new IndirectSystem(nodes, d, 0).weights();
    case 'extended-indirect':
      return foldOntoSamples(new IndirectSystem(unitGrid(n + 2 * d), d, d).weights(), plan);
  }
}

/** A cell's stencil holds one sample in every d + 1, so d + 1 combs of impulses find all the weights. */
function polynomialWeights(nodes: Float64Array, d: number): Float64Array {
  const n = nodes.length - 1;
  const weights = new Float64Array(n + 1);
  const grid = { nodes, deviation: 0 };
  const block = { integrals: new Float64Array(BLOCK), terms: new Float64Array(BLOCK) };
  for (let tooth = 0; tooth <= d; tooth++) {
    const comb = nodes.map((_, i) => (i % (d + 1) === tooth ? 1 : 0));
    for (let from = 0, to; from < n; from = to) {
      to = blockEnd(grid, from, n);
      newtonCells(grid, comb, d, from, to, block);
      for (let cell = from; cell < to; cell++) {
        const start = stencilStart(cell, 1, d, n);
        weights[start + ((tooth + d + 1 - (start % (d + 1))) % (d + 1))] += block.integrals[cell - from];
      }
    }
  }
  return weights;
}

function unevenComposite(nodes: Float64Array, blockSize: number, d: number): Float64Array {
  const weights = new Float64Array(nodes.length);
  const edges = blockEdges(nodes.length - 1, blockSize);
  for (let k = 0; k + 1 < edges.length; k++) {
    directWeights(nodes.subarray(edges[k], edges[k + 1] + 1), d).forEach(
      (w, j) => (weights[edges[k] + j] += w),
    );
  }
  return weights;
}
