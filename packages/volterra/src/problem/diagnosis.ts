import { BrqError } from '@brq/core';
import { catchNotFinite, maxAbs, roughly } from '@brq/core/internal';
import type { Model } from './model.js';

/** The kernel near the initial state, or NaN. A state of zero would hide a factor of y. */
function sampleKernel(model: Model, u: number, v: number): Float64Array {
  const out = new Float64Array(model.memorySize);
  const state = model.initial.map((value) => value || 0.5);
  return catchNotFinite(() => model.kernel(u, v, state, out)) ? out.fill(NaN) : out;
}

/** An error that points to `solveAbel`, if the kernel grows without bound towards s = t. */
export function singularKernel(model: Model): BrqError | undefined {
  const { span, start } = model;
  const u = 0.618 * span;
  const closest = Math.max(1e-12 * span, 100 * Number.EPSILON * Math.abs(start));
  const [far, middle, near] = [1e4, 1e2, 1].map((gap) =>
    maxAbs(sampleKernel(model, u, Math.max(0, u - gap * closest))),
  );
  if (!(near > 1.02 * middle && middle > 1.02 * far)) return undefined;
  if (model.alpha === 0 && Math.abs(near - 2 * middle + far) < 0.01 * (near - middle)) {
    const cure = 'use solveAbel with alpha: 0.5 and the kernel times √(t − s), which is 0 at s = t';
    return new BrqError('SINGULAR_KERNEL', `the kernel grows like log(t − s) as s nears t; ${cure}`);
  }
  const alpha = model.alpha + Math.log(near / middle) / Math.log(100);
  const cure =
    alpha < 0.995
      ? `use solveAbel with the exact alpha, and leave the singular factor out of the kernel${model.rate ? ', after integrating the equation once' : ''}`
      : 'solveAbel takes exponents above −1, and for the others the integral diverges';
  return new BrqError(
    'SINGULAR_KERNEL',
    `the kernel grows about like (t − s)^(−${roughly(alpha)}) as s nears t; ${cure}`,
  );
}

/** The shortest lag around which the kernel has a peak of weight, if that is tiny beside the interval; else Infinity. */
export function kernelLayer(model: Model): number {
  const { span, start, alpha } = model;
  const u = 0.618 * span;
  const closest = 1e5 * Number.EPSILON * Math.max(span, Math.abs(start));
  let layer = Infinity;
  let [wider, middle]: (Float64Array | undefined)[] = [];
  for (let lag = span / 128; lag > closest; lag /= 2) {
    const weights = sampleKernel(model, u, u - lag).map((value) => Math.abs(value) * lag ** (1 - alpha));
    if (middle?.some((weight, c) => weight > weights[c] && weight > wider![c])) layer = 2 * lag;
    [wider, middle] = [middle ?? weights, weights];
  }
  return layer;
}

/** The kernel is searched for pulses at this many points of a line. */
const LINE_POINTS = 128;

/**
 * Whether the kernel has a pulse, a jump or a kink along s = a or along t = b. Repeated differences shrink
 * where the samples resolve it, and grow at such a feature.
 */
export function hasSharpFeature(model: Model): boolean {
  const { span, memorySize } = model;
  const cell = span / (LINE_POINTS + 1);
  const noise = 1e3 * kernelNoise(model);
  const lines = [
    (k: number) => sampleKernel(model, (k + 1.5) * cell, cell / 2),
    (k: number) => sampleKernel(model, span - cell / 2, (LINE_POINTS - k - 0.5) * cell),
  ];
  return lines.some((sample) => {
    const samples = new Float64Array(LINE_POINTS * memorySize);
    for (let k = 0; k < LINE_POINTS; k++) samples.set(sample(k), k * memorySize);
    const series = new Float64Array(LINE_POINTS);
    for (let c = 0; c < memorySize; c++) {
      for (let k = 0; k < LINE_POINTS; k++) series[k] = samples[k * memorySize + c];
      const sizes = [maxAbs(series)];
      for (let order = 1; order <= 8; order++) {
        for (let k = 0; k < LINE_POINTS - order; k++) series[k] = series[k + 1] - series[k];
        if (order % 4 === 0) sizes.push(maxAbs(series.subarray(0, LINE_POINTS - order)));
      }
      if (sizes[2] > 2 * sizes[1] && sizes[1] > noise * sizes[0]) return true;
    }
    return false;
  });
}

/** The relative noise in the kernel's values: rounding, and far from zero that of its arguments too. */
export function kernelNoise(model: Model): number {
  const { span, start, factors } = model;
  if (Math.abs(start) < 4 * span) return Number.EPSILON;
  const shift = 1e-3 * span;
  let [largest, change] = [0, 0];
  for (const [u, v] of [
    [0.31, 0.23],
    [0.67, 0.11],
    [0.93, 0.83],
  ].map((pair) => pair.map((x) => x * span))) {
    const value = sampleKernel(model, u, v);
    largest = Math.max(largest, maxAbs(value));
    // A convolution gets its lag unrounded.
    for (const [du, dv] of factors
      ? [[shift, shift]]
      : [
          [shift, 0],
          [0, shift],
        ]) {
      const shifted = sampleKernel(model, u + du, v + dv);
      largest = Math.max(largest, maxAbs(shifted));
      change = Math.max(change, maxAbs(shifted.map((x, i) => x - value[i])));
    }
  }
  return Number.EPSILON * (1 + ((0.25 * Math.abs(start) * change) / (shift * largest) || 0));
}
