import { addMultiple, checkLimit } from '@brq/core/internal';
import { compositeWeights } from '@brq/quadrature/internal';
import { blockStartRules, type StartPoint } from '@brq/volterra/internal';
import type { Model } from '../model.js';

/** The values at the nodes of one delay interval, which begins at `start`. */
export interface Segment {
  readonly start: number;
  readonly values: Float64Array[];
}

/** The parts of the memory integral on an even grid of step `h`. Each is added to `z`. */
export class WindowSums {
  private readonly shortRules: StartPoint[][];
  private readonly weights: Float64Array;
  private readonly y: Float64Array;
  private readonly value: Float64Array;
  private weightCells = 0;
  private calls = 0;

  constructor(
    private readonly model: Model,
    private readonly h: number,
    perDelay: number,
    private readonly blockSize: number,
    private readonly d: number,
    private readonly maxEvaluations: number,
  ) {
    this.shortRules = blockStartRules(blockSize, d, 'gauss');
    this.weights = new Float64Array(perDelay + 1);
    this.y = new Float64Array(model.initial.length);
    this.value = new Float64Array(model.memory?.size ?? 0);
  }

  /** The composite rule over `cells` cells from time `from`, on its first `count` nodes. It gives the last node's weight. */
  addComposite(
    z: Float64Array,
    t: number,
    from: number,
    cells: number,
    node: (k: number) => Float64Array,
    count: number,
  ): number {
    const { h, weights } = this;
    if (cells !== this.weightCells)
      compositeWeights(cells, this.blockSize, this.d, weights.subarray(0, cells + 1));
    this.weightCells = cells;
    for (let k = 0; k < count; k++) this.addPoint(z, t, from + k * h, node(k), h * weights[k]);
    checkLimit(this.calls, `kernel calls by t = ${t}`, this.maxEvaluations, 'maxEvaluations');
    return h * weights[cells];
  }

  /** Up to a block of cells from `corner`, forwards or backwards, with y interpolated on that side alone. */
  addShort(
    z: Float64Array,
    t: number,
    corner: number,
    direction: number,
    cells: number,
    node: (k: number) => Float64Array,
  ): void {
    const { y, h } = this;
    for (const { x, weight, basis } of this.shortRules[cells]) {
      y.fill(0);
      for (let k = 0; k < basis.length; k++) addMultiple(y, basis[k], node(k));
      this.addPoint(z, t, corner + direction * x * h, y, h * weight);
    }
  }

  addPoint(z: Float64Array, t: number, s: number, y: Float64Array, weight: number): void {
    this.calls++;
    this.model.memory!.kernel(t, s, y, this.value);
    addMultiple(z, weight, this.value);
  }
}
