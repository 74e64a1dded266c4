import type { BrqWarning } from '@brq/core';
import { maxAbs, roughly } from '@brq/core/internal';
import {
  applyOperator,
  chooseDegree,
  Family,
  fitDegree,
  type Grid,
  MAX_LOCAL_DEGREE,
  noiseGain,
  type Operator,
  type Outcome,
  readMethod,
  type RecordSeries,
  type SampleRecord,
  settlePlan,
  shortRecord,
} from '@brq/interp/internal';
import { DEGREE_COUNT, searchRule } from './local/ends.js';
import type { BlockError } from './local/kernels.js';
import { type Survey, survey } from './local/polynomial.js';
import { nodeDegrees, taperedNodes } from './local/taper.js';
import { polynomialAt, runMethod } from './methods.js';
import { differentiatePieces } from './pieces.js';
import {
  type DifferenceMethod,
  type DifferenceOptions,
  type Plan,
  readRequest,
  type Request,
  RULE_OPTIONS,
} from './plan.js';

/** The derivative of one series. Its `size` is about the largest of the values. */
export interface Slopes extends Outcome {
  readonly method: DifferenceMethod;
  readonly values: Float64Array;
}

const MAX_GAIN = 300;

/** Differentiates one series, at its nodes or else at `points`, which lie in its range. */
export function differentiateSeries(
  record: SampleRecord,
  series: RecordSeries,
  options: DifferenceOptions,
  order: number,
  points?: Float64Array,
): Slopes {
  const method = readMethod(options, RULE_OPTIONS);
  return applyOperator(
    differentiation(series, order, points),
    series,
    record.options,
    method !== 'rule'
      ? method
      : (given) => {
          const request = readRequest(options, given);
          return {
            hasDegree: request.d !== undefined,
            plan(grid, d) {
              const isGlobal =
                request.method === 'rational' && request.d === undefined && grid.step === undefined;
              const suggested = isGlobal
                ? Math.min(d, chooseDegree(new Family(grid.nodes, [series.values])).d)
                : d;
              return settleDifferences(
                request,
                request.plan(suggested),
                request.method === 'extended' ? given : grid,
              );
            },
          };
        },
  );
}

function differentiation(series: RecordSeries, order: number, points?: Float64Array): Operator<Slopes, Plan> {
  const y = series.values;
  const n = y.length - 1;
  const slopesOf = (
    grid: Grid,
    d: number,
    values: Float64Array,
    { errorEstimate, size, floor }: Survey,
  ): Slopes => {
    const atNodes: Slopes = { method: 'polynomial', d, values, errorEstimate, size, rounding: floor };
    return points ? moveToPoints(atNodes, grid, y, order, points) : atNodes;
  };
  return {
    order,
    search(given) {
      const values = new Float64Array(n + 1);
      const rule = searchRule(y);
      const filtered = new Map<number, BlockError>();
      const degrees = [order];
      for (let d = order + 1; d < Math.min(n, order + DEGREE_COUNT, MAX_LOCAL_DEGREE + 1); d++)
        degrees.push(d);
      const { grid, d, verdict } = fitDegree(given, n + 1, degrees, (spacing, degree, ranges, toBeat) => {
        const anyNodes = taperedNodes(nodeDegrees(spacing, y, degree, order, rule), rule);
        return survey(spacing, y, degree, order, ranges ? undefined : values, {
          ranges,
          anyNodes,
          toBeat,
          filtered,
        });
      });
      return { grid, result: slopesOf(grid, d, values, verdict), score: verdict.score, floor: verdict.floor };
    },
    polynomial(grid, d) {
      const values = new Float64Array(n + 1);
      return slopesOf(grid, d, values, survey(grid, y, d, order, values));
    },
    ofPieces: (fitted, uniform) => differentiatePieces(fitted, order, points ?? series.nodes, uniform),
    run(plan, { grid, result }) {
      const differences = runMethod(plan, plan.method === 'extended' ? series.grid! : grid, y);
      return {
        ...result,
        method: plan.method,
        d: plan.d,
        values: points ? differences.between(points) : differences.values,
      };
    },
    distance: (a, b) => maxAbs(a.values.map((value, i) => value - b.values[i])),
  };
}

/** A point in a wide gap can be worse off than any node, so two more degrees are tried at the points too. */
function moveToPoints(
  slopes: Slopes,
  grid: Grid,
  y: Float64Array,
  order: number,
  points: Float64Array,
): Slopes {
  const degrees = nodeDegrees(grid, y, slopes.d, order);
  const values = polynomialAt(grid, y, degrees, order, points);
  const wider = polynomialAt(grid, y, (i) => degrees(i) + 2, order, points);
  const change = maxAbs(wider.map((value, i) => value - values[i]));
  return { ...slopes, values, errorEstimate: Math.max(slopes.errorEstimate, 4 * change) };
}

export function settleDifferences(
  { automatic }: Request,
  plan: Plan,
  grid: Grid,
): { plan: Plan; gain: number } {
  return settlePlan(plan, grid, { automatic, maxGain: MAX_GAIN, gainOf: (own) => gainOf(own, grid) });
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

export function warningsOf(outcomes: readonly Slopes[], record: SampleRecord, order: number): BrqWarning[] {
  const warnings = shortRecord(record, 'its derivative is NaN beyond them');
  const noisy = outcomes.find(({ gain = 1 }) => gain > MAX_GAIN);
  if (noisy) {
    const found = `the weights for d = ${noisy.d} on these nodes amplify errors in the samples about ${roughly(noisy.gain!)} times more than the shortest stencil does`;
    warnings.push({ code: 'NOISE_AMPLIFIED', message: `${found}; lower d, or leave d and method out` });
  }
  if (record.series.some(({ nodes }) => nodes.length === order + 1)) {
    const found = `${order + 1} samples cannot show the error of a derivative of order ${order}`;
    return [...warnings, { code: 'UNRESOLVED', message: `${found}; sample more finely` }];
  }
  // Constant data have the derivative 0, which is no less accurate for being smaller than rounding.
  const s = outcomes.findIndex(
    ({ errorEstimate, likelyError = errorEstimate, size, rounding }) =>
      likelyError > (size > 0 ? size / 10 : 2 * rounding),
  );
  if (s < 0) return warnings;
  const { errorEstimate, size, rounding } = outcomes[s];
  const found = `the error may be ${roughly(errorEstimate)}, and the derivative of ${record.series[s].name} is only ${roughly(size)}`;
  const warning: BrqWarning =
    errorEstimate <= 100 * rounding
      ? {
          code: 'NOISE_AMPLIFIED',
          message: `${found}: rounding grows as the spacing shrinks; use fewer samples`,
        }
      : {
          code: 'UNRESOLVED',
          message: `${found}; use smooth: true if the samples are noisy, and otherwise sample more finely or split them at a kink`,
        };
  return [...warnings, warning];
}
