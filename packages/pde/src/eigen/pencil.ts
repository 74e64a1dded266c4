import type { Piece } from './piece.js';

/**
 * The matrices energy − shift · mass on a chain of pieces, factored as L D Lᵀ from left to right in O(pieces).
 * By Sylvester's law the negative pivots count the eigenvalues below the shift.
 *
 * A vector holds for each piece u at its right end, the rise of u across it, and the weights of its other basis
 * functions. What the pieces to the left contribute is a single number, the factor of u² at the joint.
 */
export class Pencil {
  readonly size: number;
  /** The coefficients of a piece. */
  readonly stride: number;
  private readonly factors: Float64Array;
  /** For each piece, the reciprocal of the pivot of its rise, and the share of that pivot that came from the left. */
  private readonly inverses: Float64Array;
  private readonly shares: Float64Array;
  private readonly carried: Float64Array;
  private lastInverse: number = 0;

  constructor(
    readonly pieces: readonly Piece[],
    private readonly endTerms: readonly [number, number],
  ) {
    this.stride = pieces[0].stiffness.length;
    this.size = pieces.length * this.stride;
    this.factors = new Float64Array(this.size * this.stride);
    [this.inverses, this.shares, this.carried] = [0, 1, 2].map(() => new Float64Array(pieces.length));
  }

  /** Gives the number of eigenvalues below `shift`. */
  factor(shift: number): number {
    const { pieces, stride: n, factors: a } = this;
    let below = 0;
    let left = this.endTerms[0];
    for (let k = 0, base = 0; k < pieces.length; k++, base += n * n) {
      const { energy, mass, stiffness } = pieces[k];
      for (let i = 0; i < n; i++)
        for (let place = i * n; place <= i * n + i; place++)
          a[base + place] = energy[place] - shift * mass[place];
      for (let m = n - 1; m > 1; m--) {
        const top = base + m * n;
        const inverse = (a[top + m] = 1 / (a[top + m] || Number.EPSILON * stiffness[m]));
        if (inverse < 0) below++;
        for (let i = 0, row = base; i < m; i++, row += n) {
          const factor = a[top + i] * inverse;
          for (let j = 0; j <= i; j++) a[row + j] -= factor * a[top + j];
        }
      }
      const mixed = a[base + n];
      const own = a[base + n + 1];
      const inverse = (this.inverses[k] = 1 / (own + left || Number.EPSILON * stiffness[1]));
      const share = (this.shares[k] = left === Infinity ? 1 : left * inverse);
      if (inverse < 0) below++;
      left = a[base] + share * (own + 2 * mixed) - inverse * mixed * mixed;
    }
    // An exact eigenvalue gets a pivot at the level of rounding.
    const tiny = Number.EPSILON ** 2 * pieces[pieces.length - 1].stiffness[1];
    this.lastInverse = 1 / (left + this.endTerms[1] || tiny);
    return this.lastInverse < 0 ? below + 1 : below;
  }

  /** The share of its stiffness that the shift has left to a piece whose ends are held. It is 0 at half a wave. */
  firmness(piece: number): number {
    const { stride: n, factors } = this;
    for (let m = 3; m < n; m++) if (factors[(piece * n + m) * n + m] < 0) return 0;
    return 1 / (factors[(piece * n + 2) * n + 2] * this.pieces[piece].heldStiffness);
  }

  /** Replaces the loads `x` with the solution. */
  solve(x: Float64Array): void {
    const { pieces, stride: n, factors: a, inverses, shares, carried } = this;
    let load = 0;
    for (let k = 0, at = 0; k < pieces.length; k++, at += n) {
      for (let m = n - 1; m > 1; m--) {
        const top = (at + m) * n;
        const value = x[at + m] * a[top + m];
        for (let j = 0; j < m; j++) x[at + j] -= a[top + j] * value;
      }
      const mixed = a[at * n + n];
      carried[k] = load;
      load =
        x[at] +
        inverses[k] * load * (a[at * n + n + 1] + mixed) -
        (inverses[k] * mixed - shares[k]) * x[at + 1];
    }
    let right = load * this.lastInverse;
    for (let k = pieces.length - 1, at = k * n; k >= 0; k--, at -= n) {
      const mixed = a[at * n + n];
      const rest = x[at + 1] - carried[k];
      x[at] = right;
      x[at + 1] = inverses[k] * rest - (inverses[k] * mixed - shares[k]) * right;
      right = inverses[k] * ((a[at * n + n + 1] + mixed) * right - rest);
      for (let m = 2; m < n; m++) {
        const top = (at + m) * n;
        let sum = x[at + m];
        for (let j = 0; j < m; j++) sum -= a[top + j] * x[at + j];
        x[at + m] = sum * a[top + m];
      }
    }
  }

  /** Writes mass · x. */
  weigh(x: Float64Array, out: Float64Array): void {
    const { pieces, stride: n } = this;
    for (let k = 0, at = 0; k < pieces.length; k++, at += n) {
      const { mass } = pieces[k];
      for (let i = 0, place = 0; i < n; i++) {
        let sum = 0;
        for (let j = at; j < at + n; j++) sum += mass[place++] * x[j];
        out[at + i] = sum;
      }
    }
  }
}
