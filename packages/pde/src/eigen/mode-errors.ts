// What each piece of a mesh misses of the modes.
import { type Piece, quadraticForm } from './piece.js';
import type { SturmLiouville } from './problem.js';
import type { Mode } from './spectrum.js';

/** The errors of the pieces add up in an eigenvalue, so each is held this many times below tol, or to rounding. */
export const ENERGY_MARGIN = 10;
const ENERGY_ROUNDING = 1e-15;
/** Two rules share most of their error at a singularity, which is this many times their difference. */
export const DOUBT_TO_ERROR = 5;
/** The share of the last coefficient but one in a tail. It guards against a last one that vanishes by symmetry. */
const EARLIER_SHARE = 0.1;

/**
 * For each piece, the largest error in any mode in units of what is allowed, and its relative effect on an eigenvalue.
 * `pinning` is the largest such effect of a wide barrier, which halving the pieces hardly changes.
 */
export function pieceErrors(
  problem: SturmLiouville,
  pieces: readonly Piece[],
  modes: readonly Mode[],
  scales: readonly number[],
  tol: number,
  finalTol: number,
): { errors: Float64Array; energies: Float64Array; pinning: number } {
  const degree = pieces[0].stiffness.length - 1;
  const n = degree + 1;
  const [errors, energies] = [new Float64Array(pieces.length), new Float64Array(pieces.length)];
  let pinning = 0;
  const emphasis = emphasisOf(problem, pieces);
  modes.forEach(({ value, vector }, m) => {
    let size = 0;
    for (let k = 0; k < pieces.length; k++)
      size = Math.max(
        size,
        emphasis[k] * (Math.abs(vector[k * n] - vector[k * n + 1] / 2) + Math.abs(vector[k * n + 2])),
      );
    pieces.forEach(({ stiffness, mass, floor, doubts }, k) => {
      const tail = Math.abs(vector[k * n + degree]) + EARLIER_SHARE * Math.abs(vector[k * n + degree - 1]);
      const missed = doubts
        ? quadraticForm(doubts[0], vector, k * n, n) - value * quadraticForm(doubts[1], vector, k * n, n)
        : 0;
      // A barrier many decay lengths wide pins u near 0 at its edge, and so shrinks its own tail.
      const decayLengths = Math.sqrt((Math.max(0, floor - value) * mass[0]) / stiffness[1]);
      const locking = Math.max(1, decayLengths / degree);
      const pinned = ((locking - 1) * stiffness[1] * (decayLengths * tail) ** 2) / scales[m];
      const energy =
        pinned + (stiffness[degree] * tail * tail + DOUBT_TO_ERROR * Math.abs(missed)) / scales[m];
      pinning = Math.max(pinning, pinned);
      energies[k] = Math.max(energies[k], energy);
      errors[k] = Math.max(
        errors[k],
        (emphasis[k] * locking * tail) / (tol * size),
        energy / Math.max(Math.max(tol, finalTol) / ENERGY_MARGIN, ENERGY_ROUNDING),
      );
    });
  });
  return { errors, energies, pinning };
}

/** How much an error counts on each piece. Towards an infinite end an eigenfunction may grow while the weight dies away. */
export function emphasisOf({ domain }: SturmLiouville, pieces: readonly Piece[]): number[] {
  const isCut = !Number.isFinite(domain[1] - domain[0]);
  return pieces.map(({ mass, from, to }) => (isCut ? Math.sqrt(mass[0] / (to - from)) : 1));
}

export function kineticEnergy(pieces: readonly Piece[], { vector }: Mode): number {
  let sum = 0;
  pieces.forEach(({ stiffness }, k) => {
    for (let j = 1; j < stiffness.length; j++) sum += stiffness[j] * vector[k * stiffness.length + j] ** 2;
  });
  return sum;
}
