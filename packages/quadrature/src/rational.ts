import {
  Barycentric,
  extendSamples,
  type Extension,
  floaterHormannWeights,
  frameOf,
  type Grid,
  unitSamples,
} from '@brq/interp/internal';
import { blockEdges, CELL_POINTS, cellMatrix, cellRows, unitGrid } from './cell-weights.js';
import { unitGauss } from './jacobi.js';
import { keepLast, type Primitive, runningSum } from './primitive.js';

/** An interpolant on `nodes`, in lengths of `unit`, whose node `margin` is the first sample. */
export class Piece {
  private readonly interpolant: Barycentric;
  private readonly out = new Float64Array(1);

  constructor(
    readonly nodes: Float64Array,
    values: Float64Array,
    d: number,
    private readonly unit: number,
    private readonly margin: number = 0,
  ) {
    this.interpolant = new Barycentric(unitSamples(nodes, [values]), floaterHormannWeights(nodes, d).values);
  }

  at(cell: number, t: number, order: number): number {
    const left = this.nodes[cell + this.margin];
    const right = this.nodes[cell + this.margin + 1];
    this.interpolant.at(t === 1 ? right : left + t * (right - left), order, this.out);
    return this.out[0] / this.unit ** order;
  }

  /** `within` of the interpolant's antiderivative. */
  within(cell: number, t: number, order: number): number {
    if (order > 0) return this.at(cell, t, order - 1);
    const { nodes: points, weights } = unitGauss(CELL_POINTS);
    const mean = weights.reduce((sum, weight, g) => sum + weight * this.at(cell, t * points[g], 0), 0);
    return mean * t * (this.nodes[cell + this.margin + 1] - this.nodes[cell + this.margin]) * this.unit;
  }

  /** The antiderivative, by a Gauss rule in each cell and the fast sums. */
  primitive(): Primitive {
    const nodes = this.nodes.subarray(this.margin, this.nodes.length - this.margin);
    const { nodes: fractions, weights } = unitGauss(CELL_POINTS);
    const values = new Float64Array(nodes.length);
    const points = new Float64Array(nodes.length - 1);
    const found = new Float64Array(points.length);
    fractions.forEach((t, g) => {
      for (let i = 0; i < points.length; i++) points[i] = nodes[i] + t * (nodes[i + 1] - nodes[i]);
      this.interpolant.atMany(points, 0, [found]);
      for (let i = 0; i < points.length; i++) values[i + 1] += weights[g] * found[i];
    });
    for (let i = 1; i < nodes.length; i++) values[i] *= (nodes[i] - nodes[i - 1]) * this.unit;
    return { values: runningSum(values), within: (cell, t, order) => this.within(cell, t, order) };
  }
}

/** Direct rational integration (Güttel and Klein). Its last value is direct rational quadrature. */
export function directPrimitive(grid: Grid, y: Float64Array, d: number): Primitive {
  const { nodes, unit } = frameOf(grid);
  return new Piece(nodes, y, d, unit).primitive();
}

/** The same on Klein's extended interpolant, over the cells between the samples only. */
export function extendedPrimitive(step: number, y: Float64Array, extension: Extension): Primitive {
  const values = extendSamples(y, extension);
  return new Piece(unitGrid(values.length - 1), values, extension.d, step, extension.d).primitive();
}

/** One Richardson step from direct quadrature on all samples and on every other one. */
export function richardsonValue(step: number, y: Float64Array, d: number): number {
  const [fine, coarse] = [y, y.filter((_, i) => i % 2 === 0)].map((values, level) => {
    const piece = new Piece(unitGrid(values.length - 1), values, d, step * (level + 1));
    return piece.primitive().values[values.length - 1];
  });
  return fine + (fine - coarse) / (2 ** (d + 2) - 1);
}

/** Direct rational integration block by block. */
export function compositePrimitive(grid: Grid, y: Float64Array, d: number, blockSize: number): Primitive {
  const { nodes, unit } = frameOf(grid);
  const edges = blockEdges(y.length - 1, blockSize);
  const cut = (values: Float64Array, block: number): Float64Array =>
    values.subarray(edges[block], edges[block + 1] + 1);
  const values = new Float64Array(y.length);
  for (let block = 0; block + 1 < edges.length; block++) {
    const samples = cut(y, block);
    const rows = grid.step === undefined ? cellRows(cut(nodes, block), d) : cellMatrix(samples.length - 1, d);
    rows.forEach((row, k) => {
      let sum = 0;
      for (let j = 0; j < row.length; j++) sum += row[j] * samples[j];
      values[edges[block] + k + 1] = sum * unit;
    });
  }
  const pieceOf = keepLast((block) => new Piece(cut(nodes, block), cut(y, block), d, unit));
  const within = (cell: number, t: number, order: number): number => {
    const block = Math.min(edges.length - 2, Math.floor(cell / blockSize));
    return pieceOf(block).within(cell - edges[block], t, order);
  };
  return { values: runningSum(values), within };
}
