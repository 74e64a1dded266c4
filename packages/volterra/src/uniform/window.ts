import { blockWeights } from '@brq/quadrature/internal';

/**
 * The composite rule over a growing number of unit cells. Its last block has `blockSize` to
 * 2·`blockSize` − 1 cells and changes at every step. The weights before that block are settled.
 */
export class CompositeWindow {
  private readonly full: Float64Array;
  /** The last block's weights, by its surplus of cells: alone, and joined to a block before it. */
  private readonly alone: Float64Array[];
  private readonly joined: Float64Array[];

  constructor(
    readonly blockSize: number,
    d: number,
  ) {
    this.alone = Array.from({ length: blockSize }, (_, surplus) => blockWeights(blockSize + surplus, d));
    const full = (this.full = this.alone[0]);
    this.joined = this.alone.map((weights) => weights.map((w, j) => (j === 0 ? w + full[blockSize] : w)));
  }

  /** The weight that node k has once it lies before the last block. */
  settled(k: number): number {
    const place = k % this.blockSize;
    return place === 0 && k > 0 ? this.full[0] + this.full[this.blockSize] : this.full[place];
  }

  /** The weights of the last nodes of a rule over at least `blockSize` cells. Never change them. */
  tail(cells: number): Float64Array {
    return (cells < 2 * this.blockSize ? this.alone : this.joined)[cells % this.blockSize];
  }
}
