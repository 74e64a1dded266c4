import { evaluateEach } from '@brq/core/internal';
import { CauchySums, checkResult, scaled, type SumBlock, type UnitSamples } from '@brq/interp/internal';
import type { Formula } from './formula.js';
import { derivativeNearNode } from './near-node.js';

/** Evaluates a formula inside its range, in the caller's units. */
export class Evaluator {
  readonly seriesCount: number;
  private readonly xFactor: number;
  /** One point's sums, then the point, as a block of one. */
  private readonly single = new Float64Array(3);
  private readonly singleParts = [0, 1, 2].map((k) => this.single.subarray(k, k + 1));

  /** `sums` may be shared between formulas with the same nodes, weights and series. */
  constructor(
    private readonly units: UnitSamples,
    private readonly formula: Formula,
    readonly sums: CauchySums = new CauchySums(formula.nodes, formula.weights, formula.series),
  ) {
    this.seriesCount = formula.series.length;
    this.xFactor = 2 ** units.xExponent;
  }

  at(x: number, order: number, out: Float64Array): void {
    const { single, singleParts, formula } = this;
    const point = (single[2] = x * this.xFactor);
    for (let s = 0; s < this.seriesCount; s++) {
      single[0] = NaN;
      if (order === 0) {
        this.sums.at(point, s, single);
        divide(formula, s, 1, singleParts[2], singleParts[0], singleParts[1]);
      }
      out[s] = Number.isFinite(single[0])
        ? single[0] * this.units.yFactors[s]
        : this.guarded(point, order, s);
    }
  }

  atMany(points: Float64Array, order: number, out: Float64Array[]): void {
    if (order > 0) return evaluateEach(this, points, order, out);
    this.sums.forEachBlock(scaled(points, this.units.xExponent), (block) =>
      this.finish(block, out[block.series]),
    );
  }

  evaluate(points: Float64Array, order: number = 0): Float64Array[] {
    const out = this.formula.series.map(() => new Float64Array(points.length));
    this.atMany(points, order, out);
    return out;
  }

  private finish(
    { series, count, points, indices, numerators, denominators }: SumBlock,
    out: Float64Array,
  ): void {
    divide(this.formula, series, count, points, numerators, denominators);
    const factor = this.units.yFactors[series];
    for (let i = 0; i < count; i++) out[indices[i]] = numerators[i] * factor;
    for (let i = 0; i < count; i++) {
      if (0 * (numerators[i] * factor) !== 0) out[indices[i]] = this.guarded(points[i], 0, series);
    }
  }

  private guarded(point: number, order: number, s: number): number {
    let value = derivativeNearNode(this.formula, this.sums, point, order, s);
    for (let m = 0; m < order; m++) value *= this.xFactor / this.formula.step;
    return checkResult(value * this.units.yFactors[s], point / this.xFactor);
  }
}

/** Completes the Cauchy sums to the formula's values, which replace `tops`. A sum that overflowed gives NaN. */
function divide(
  formula: Formula,
  s: number,
  count: number,
  points: Float64Array,
  tops: Float64Array,
  bottoms: Float64Array,
): void {
  const { nodes, step, cosecants } = formula;
  const a = nodes[0];
  const b = nodes[nodes.length - 1];
  const topLeft = formula.top[s][0];
  const topRight = formula.top[s][1];
  const bottomLeft = formula.bottom[0];
  const bottomRight = formula.bottom[1];
  for (let i = 0; i < count; i++) {
    const v = step / (points[i] - a);
    const w = step / (points[i] - b);
    const v2 = v * v;
    const w2 = w * w;
    let left = 0;
    let right = 0;
    let leftOfOne = 0;
    let rightOfOne = 0;
    // Two powers a turn; the terms of y = 1 have only the even ones.
    for (let p = topLeft.length - 1; p > 0; p -= 2) {
      left = left * v2 + (topLeft[p] * v2 + topLeft[p - 1] * v);
      right = right * w2 + (topRight[p] * w2 + topRight[p - 1] * w);
      leftOfOne = (leftOfOne + bottomLeft[p]) * v2;
      rightOfOne = (rightOfOne + bottomRight[p]) * w2;
    }
    const bottom =
      cosecants.length > 0 ? cosecantSum(formula, points[i]) : step * bottoms[i] + leftOfOne + rightOfOne;
    tops[i] = (step * tops[i] + left + right) / bottom + 0 * bottom;
  }
}

function cosecantSum({ nodes, step, cosecants }: Formula, x: number): number {
  let sum = 0;
  for (const { stride, share } of cosecants) {
    // The sine of the offset from the nearest zero keeps its digits; that of the whole angle would not.
    const zero = Math.round((x - nodes[0]) / step / stride);
    const sine = Math.sin((Math.PI * (x - nodes[zero * stride])) / step / stride);
    sum += ((zero % 2 === 0 ? share : -share) * Math.PI) / sine;
  }
  return sum;
}
