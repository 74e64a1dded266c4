import type { Plan, Rule } from '../rules/rule.js';
import { PROBE } from './terms.js';

/** Where in a cell a plan is furthest off. A held value is so at the end. */
export const probeOf = ({ method }: Plan): number => (method === 'previous' ? 1 - Number.EPSILON : PROBE);

/** Two rules of one axis, compared at one point in row after row. */
export class RulePair {
  private readonly stencil: Float64Array;

  constructor(
    private readonly first: Rule,
    private readonly second: Rule,
    private readonly values: Float64Array,
  ) {
    this.stencil = new Float64Array(Math.max(first.widest, second.widest));
  }

  prepare(cell: number, t: number, low: number, high: number): void {
    this.first.prepare(cell, t, low, high);
    this.second.prepare(cell, t, low, high);
  }

  /** In the row at `start`, or a share of the way from it to the row that lies `stride` further on. */
  distance(start: number, stride: number = 0, share: number = 0): number {
    return Math.abs(
      this.apply(this.first, start, stride, share) - this.apply(this.second, start, stride, share),
    );
  }

  private apply(rule: Rule, start: number, stride: number, share: number): number {
    const { values, stencil } = this;
    for (let j = 0; j < rule.width; j++) {
      const place = start + rule.axis.offsets[rule.start + j];
      stencil[j] = values[place] + share * (values[place + stride] - values[place]);
    }
    return rule.apply(stencil);
  }
}
