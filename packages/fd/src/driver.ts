import type { BrqWarning } from '@brq/core';
import { maxAbs, roughly } from '@brq/core/internal';
import {
  chooseDegree,
  Family,
  type Grid,
  MAX_LOCAL_DEGREE,
  noiseGain,
  refuseResult,
  type SampleView,
} from '@brq/interp/internal';
import { differentiateLocally, type LocalDerivative } from './local/polynomial.js';
import { nodeDegrees } from './local/taper.js';
import { polynomialAt, runMethod } from './methods.js';
import type { DifferenceMethod, Plan, Request } from './plan.js';

/** The derivative of one series. */
export interface Outcome extends Omit<LocalDerivative, 'grid'> {
  readonly method: DifferenceMethod;
  /** How many times more than the shortest stencil a method that the caller chose amplifies noise. */
  readonly gain: number;
}

const MAX_GAIN = 300;

/** Differentiates one series, at the nodes or else at `points`. */
export function differentiateSeries(
  samples: SampleView,
  y: Float64Array,
  request: Request,
  points?: Float64Array,
): Outcome {
  const local = differentiateLocally(samples, y, request.order);
  if (!Number.isFinite(local.errorEstimate + local.size)) refuseResult(samples);
  const reference = points ? moveToPoints(local, y, request.order, points) : local;
  if (request.method === 'polynomial' && request.d === undefined)
    return { ...reference, method: 'polynomial', gain: 1 };

  // Any other method is measured against that one.
  const grid = request.method === 'extended' ? samples : local.grid;
  const global = request.method === 'rational' && request.d === undefined && grid.step === undefined;
  const suggested = global ? Math.min(local.d, chooseDegree(new Family(grid.nodes, [y])).d) : local.d;
  const { plan, gain } = settlePlan(request, request.plan(suggested), grid);
  const differences = runMethod(plan, grid, y);
  const values = points ? differences.between(points) : differences.values;
  const distance = maxAbs(values.map((value, i) => value - reference.values[i]));
  if (!Number.isFinite(distance)) refuseResult(samples);
  // A d that was chosen from the data has already weighed their noise.
  const weighed = request.d === undefined && distance <= 10 * reference.errorEstimate;
  const errorEstimate = reference.errorEstimate + distance;
  return { ...reference, values, errorEstimate, method: plan.method, d: plan.d, gain: weighed ? 1 : gain };
}

/** A point in a wide gap can be worse off than any node, so two more degrees are tried at the points too. */
function moveToPoints(
  local: LocalDerivative,
  y: Float64Array,
  order: number,
  points: Float64Array,
): LocalDerivative {
  const { grid, d } = local;
  const degrees = nodeDegrees(grid, y, d, order);
  const values = polynomialAt(grid, y, degrees, order, points);
  const wider = polynomialAt(grid, y, (i) => degrees(i) + 2, order, points);
  const change = maxAbs(wider.map((value, i) => value - values[i]));
  return { ...local, values, errorEstimate: Math.max(local.errorEstimate, 4 * change) };
}

/** The plan and its noise gain. If the method was left to us, local stencils replace ill-conditioned ones. */
export function settlePlan(request: Request, plan: Plan, grid: Grid): { plan: Plan; gain: number } {
  const gain = gainOf(plan, grid);
  const replaceable = request.automatic && grid.step === undefined && plan.d <= MAX_LOCAL_DEGREE;
  if (gain <= MAX_GAIN || !replaceable) return { plan, gain };
  const local: Plan = { ...plan, method: 'polynomial' };
  return { plan: local, gain: gainOf(local, grid) };
}

function gainOf(plan: Plan, grid: Grid): number {
  return noiseGain(grid.nodes, (noise) => {
    const { values } = runMethod(plan, grid, noise);
    const plain = runMethod({ ...plan, method: 'polynomial', d: plan.order }, grid, noise).values;
    // On equispaced nodes the centred response vanishes, and the one at the ends is the yardstick.
    if (grid.step !== undefined) return maxAbs(values) / maxAbs(plain);
    const { nodes } = grid;
    const gains = values.map((value, i) => {
      const [left, right] = [Math.max(0, i - 1), Math.min(nodes.length - 1, i + 1)];
      const usual = ((2 * (right - left)) / (nodes[right] - nodes[left])) ** plan.order;
      return value / Math.max(usual, Math.abs(plain[i]));
    });
    return maxAbs(gains);
  });
}

export function warningsOf(
  outcomes: readonly Outcome[],
  { scalar, nodes }: SampleView,
  order: number,
): BrqWarning[] {
  const warnings: BrqWarning[] = [];
  const noisy = outcomes.find(({ gain }) => gain > MAX_GAIN);
  if (noisy) {
    const found = `the weights for d = ${noisy.d} on these nodes amplify errors in the samples about ${roughly(noisy.gain)} times more than the shortest stencil does`;
    warnings.push({ code: 'NOISE_AMPLIFIED', message: `${found}; lower d, or leave d and method out` });
  }
  if (nodes.length === order + 1) {
    const found = `${nodes.length} samples cannot show the error of a derivative of order ${order}`;
    return [...warnings, { code: 'UNRESOLVED', message: `${found}; sample more finely` }];
  }
  // Constant data have the derivative 0, which is no less accurate for being smaller than rounding.
  const s = outcomes.findIndex(
    ({ errorEstimate, size, rounding }) => errorEstimate > (size > 0 ? size / 10 : 2 * rounding),
  );
  if (s < 0) return warnings;
  const { errorEstimate, size, rounding } = outcomes[s];
  const found = `the error may be ${roughly(errorEstimate)}, and the derivative of ${scalar ? 'y' : `y[${s}]`} is only ${roughly(size)}`;
  const warning: BrqWarning =
    errorEstimate <= 100 * rounding
      ? {
          code: 'NOISE_AMPLIFIED',
          message: `${found}: rounding grows as the spacing shrinks; use fewer samples`,
        }
      : {
          code: 'UNRESOLVED',
          message: `${found}; smooth noisy data, split them at a kink, or sample more finely`,
        };
  return [...warnings, warning];
}
