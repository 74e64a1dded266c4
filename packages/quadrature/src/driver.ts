import type { BrqWarning } from '@brq/core';
import { maxAbs, roughly } from '@brq/core/internal';
import {
  chooseDegree,
  extendSamples,
  Family,
  frameOf,
  type Grid,
  MAX_LOCAL_DEGREE,
  noiseGain,
  refuseResult,
  requireStep,
  type SampleView,
} from '@brq/interp/internal';
import { unitGrid } from './cell-weights.js';
import { IndirectSystem } from './indirect.js';
import {
  integrateLocally,
  type LocalIntegral,
  polynomialPrimitive,
  primitiveThrough,
} from './local/polynomial.js';
import { cellDegrees } from './local/taper.js';
import type { Plan, QuadratureMethod, Request } from './plan.js';
import type { Primitive } from './primitive.js';
import { compositePrimitive, directPrimitive, extendedPrimitive, richardsonValue } from './rational.js';

/** The integral of one series over the whole range. */
export interface Outcome {
  readonly method: QuadratureMethod;
  readonly d: number;
  readonly value: number;
  readonly errorEstimate: number;
  /** Present if it was asked for. */
  readonly primitive?: Primitive;
  /** The automatic local rule, against which every other method is measured. */
  readonly reference: LocalIntegral;
  /** How many times more than the trapezoidal rule a method that the caller chose amplifies noise. */
  readonly gain: number;
}

export const MAX_GAIN = 10;

/** Integrates one series; `everywhere` asks for its antiderivative, and for the largest error of that. */
export function integrateSeries(
  samples: SampleView,
  y: Float64Array,
  request: Request,
  everywhere: boolean,
): Outcome {
  const isDefault = request.method === 'polynomial' && request.d === undefined;
  const running = everywhere ? new Float64Array(y.length) : undefined;
  const reference = integrateLocally(samples, y, running);
  const { grid, d, value, errorEstimate } = reference;
  if (!Number.isFinite(value + errorEstimate)) refuseResult(samples);
  if (isDefault) {
    const primitive = running && primitiveThrough(running, grid, y, cellDegrees(grid, y, d));
    return { method: 'polynomial', d, value, errorEstimate, primitive, reference, gain: 1 };
  }

  let plan = request.plan(() => (d === 1 ? 1 : chooseDegree(new Family(grid.nodes, [y])).d));
  let gain = gainOf(plan, samples, grid);
  if (
    request.automatic &&
    gain > MAX_GAIN &&
    samples.step === undefined &&
    plan.d >= 1 &&
    plan.d <= MAX_LOCAL_DEGREE
  ) {
    plan = { ...plan, method: 'polynomial' };
    gain = gainOf(plan, samples, grid);
  }
  const primitive = primitiveOf(plan, samples, grid, y);
  const found =
    plan.method === 'richardson'
      ? richardsonValue(requireStep(samples, plan.method), y, plan.d)
      : primitive.values[y.length - 1];
  const distance = running
    ? maxAbs(running.map((own, i) => own - primitive.values[i]))
    : Math.abs(found - value);
  if (!Number.isFinite(distance)) refuseResult(samples);
  // A d that was chosen from the data has already weighed their noise.
  const weighed = request.d === undefined && distance <= 10 * errorEstimate;
  const outcome = { method: plan.method, d: plan.d, value: found, primitive, reference };
  return { ...outcome, errorEstimate: errorEstimate + distance, gain: weighed ? 1 : gain };
}

function primitiveOf(plan: Plan, samples: SampleView, grid: Grid, y: Float64Array): Primitive {
  const { method, d } = plan;
  switch (method) {
    case 'polynomial':
      return polynomialPrimitive(grid, y, d);
    case 'direct':
    case 'richardson':
      return directPrimitive(grid, y, d);
    case 'composite':
      return compositePrimitive(grid, y, d, plan.blockSize);
    case 'extended':
      return extendedPrimitive(requireStep(samples, method), y, plan);
    case 'indirect': {
      const { nodes, unit } = frameOf(grid);
      return new IndirectSystem(nodes, d, 0).primitive(y, unit);
    }
    case 'extended-indirect': {
      const system = new IndirectSystem(unitGrid(y.length - 1 + 2 * d), d, d);
      return system.primitive(extendSamples(y, plan), requireStep(samples, method));
    }
  }
}

function gainOf(plan: Plan, samples: SampleView, grid: Grid): number {
  const { nodes } = grid;
  const span = nodes[nodes.length - 1] - nodes[0];
  return noiseGain(nodes, (noise) => maxAbs(primitiveOf(plan, samples, grid, noise).values) / span);
}

export function warningsOf(outcomes: readonly Outcome[], { scalar, nodes }: SampleView): BrqWarning[] {
  const warnings: BrqWarning[] = [];
  const noisy = outcomes.find(({ gain }) => gain > MAX_GAIN);
  if (noisy) warnings.push(amplifiedNoise(noisy.d, noisy.gain));
  const s = outcomes.findIndex((outcome) => outcome.errorEstimate > outcome.reference.magnitude / 10);
  if (s >= 0 || nodes.length === 2) {
    const { errorEstimate, reference } = outcomes[Math.max(0, s)];
    const name = scalar ? 'y' : `y[${Math.max(0, s)}]`;
    const found =
      nodes.length === 2
        ? 'two samples cannot show how far they are from a straight line'
        : `the error may be ${roughly(errorEstimate)}, and the integral of |${name}| is only ${roughly(reference.magnitude)}`;
    warnings.push({ code: 'UNRESOLVED', message: `${found}; sample more finely` });
  }
  return warnings;
}

export function amplifiedNoise(d: number, gain: number): BrqWarning {
  const found = `the weights for d = ${d} on these nodes amplify errors in the samples about ${roughly(gain)} times`;
  return { code: 'NOISE_AMPLIFIED', message: `${found}; lower d, or leave d and method out` };
}
