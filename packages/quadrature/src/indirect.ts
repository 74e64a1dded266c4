import { BrqError } from '@brq/core';
import { differentiationRow, floaterHormannWeights } from '@brq/interp/internal';
import { Lu } from '@brq/linalg/internal';
import type { Primitive } from './primitive.js';
import { Piece } from './rational.js';

/**
 * Indirect rational quadrature (Klein and Berrut) finds the interpolant u with u' = y at the nodes, but
 * for the node `anchor`, where u = 0 instead. It is a dense solve, in O(n³).
 */
export class IndirectSystem {
  private readonly factors: Lu;

  constructor(
    private readonly nodes: Float64Array,
    private readonly d: number,
    private readonly anchor: number,
  ) {
    const { values: weights } = floaterHormannWeights(nodes, d);
    const size = nodes.length;
    this.factors = new Lu(size);
    for (let i = 0; i < size; i++) {
      const row = this.factors.entries.subarray(i * size, (i + 1) * size);
      differentiationRow(nodes, weights, i, i === anchor ? 0 : 1, row);
    }
    if (!this.factors.factor()) {
      const message =
        'the indirect method has a singular matrix on these nodes; change d, or use method "direct"';
      throw new BrqError('SINGULAR_MATRIX', message);
    }
  }

  /** The antiderivative of `y`, given on all nodes, with `anchor` nodes left out at each end. */
  primitive(y: Float64Array, unit: number): Primitive {
    const { nodes, d, anchor } = this;
    const u = y.map((value, i) => (i === anchor ? 0 : value * unit));
    this.factors.solve(u);
    u[anchor] = 0;
    const piece = new Piece(nodes, u, d, unit, anchor);
    return {
      values: u.slice(anchor, u.length - anchor),
      within: (cell, t, order) => piece.at(cell, t, order) - (order === 0 ? u[cell + anchor] : 0),
    };
  }

  /** The weights, on all nodes, of the integral up to the last sample: a row of the inverse matrix. */
  weights(): Float64Array {
    const last = this.nodes.length - 1 - this.anchor;
    const row = this.nodes.map((_, i) => (i === last ? 1 : 0));
    this.factors.solveTransposed(row);
    row[this.anchor] = 0;
    return row;
  }
}
