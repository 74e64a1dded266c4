import { chebyshevWeights } from '@brq/approx/internal';
import { BrqError } from '@brq/core';
import { chebyshevNodes } from '@brq/interp';
import { CollocationElement } from '../space/element.js';

/** A front towards which the nodes crowd. */
export interface Shift {
  /** Where it is: β. */
  readonly position: number;
  /** The reciprocal of the width over which they crowd: α. */
  readonly strength: number;
}

/** A pole of the rational solution in the complex x-plane. Its conjugate is added. */
export interface Pole {
  /** Its real part, in the units of x: where the peak or the front lies. */
  readonly real: number;
  /** Its imaginary part: about the half-width of that feature. */
  readonly imaginary: number;
}

/** The parameters of a rational element, on the domain scaled to [0, 1]. */
export interface Layout {
  readonly shifts: readonly Shift[];
  readonly poles: readonly Pole[];
}

/** How far a point of the complex plane is from [0, 1]. */
export const distanceFromDomain = (real: number, imaginary: number): number =>
  Math.hypot(Math.max(0, -real, real - 1), imaginary);

const identity = (x: number, order: number): number => (order === 0 ? x : order === 1 ? 1 : 0);

/** Σ atan(α (x − β)), or one of its first two derivatives. */
function arctangents(shifts: readonly Shift[], x: number, order: number): number {
  let sum = 0;
  for (const { position, strength } of shifts) {
    const s = strength * (x - position);
    const slope = strength / (1 + s * s);
    sum += order === 0 ? Math.atan(s) : order === 1 ? slope : -2 * s * slope * slope;
  }
  return sum;
}

/** The same sum at a complex point. On a branch cut it is the limit from the right. */
function complexArctangents(shifts: readonly Shift[], { real, imaginary }: Pole): Pole {
  const sum = { real: 0, imaginary: 0 };
  for (const { position, strength } of shifts) {
    const [x, y] = [strength * (real - position), strength * imaginary];
    sum.real += Math.atan2(2 * x, 1 - x * x - y * y) / 2;
    sum.imaginary += Math.log((x * x + (1 + y) ** 2) / (x * x + (1 - y) ** 2)) / 4;
  }
  return sum;
}

/** Every so many rounds take a bisection, since Newton's method can cycle on an arctangent. */
const BISECTION_PERIOD = 8;
const MAX_ROUNDS = 100;
/** The rounding of y, which lies in [0, 1]. */
const MAP_ROUNDING = 1e-15;

/** Solves y(x) = target for an increasing y, above `low`, by Newton's method kept inside a bracket. */
function invert(y: (x: number, order: number) => number, target: number, low: number): number {
  let x = low;
  for (let round = 0, high = 1; round < MAX_ROUNDS; round++) {
    const gap = y(x, 0) - target;
    if (gap < 0) low = x;
    else high = x;
    const next = x - gap / y(x, 1);
    if (Math.abs(gap) < MAP_ROUNDING || next === x) return next;
    x = next > low && next < high && (round + 1) % BISECTION_PERIOD > 0 ? next : (low + high) / 2;
  }
  return x;
}

/**
 * Chebyshev points moved by the Bayliss–Turkel map, with weights that give the interpolant the poles, as in
 * Berrut and Mittelmann.
 */
export function rationalElement(count: number, { shifts, poles }: Layout): CollocationElement {
  const grid = chebyshevNodes(0, 1, count);
  const start = arctangents(shifts, 0, 0);
  const range = arctangents(shifts, 1, 0) - start;
  const weights = chebyshevWeights(count);
  for (const pole of poles) {
    const image = complexArctangents(shifts, pole);
    const [real, imaginary] = shifts.length
      ? [(image.real - start) / range, image.imaginary / range]
      : [pole.real, pole.imaginary];
    // A pole at a branch point of the map goes to infinity, and has no effect.
    const size = Math.hypot(1, real, imaginary);
    if (size < Infinity)
      grid.forEach((y, j) => (weights[j] *= (Math.hypot(y - real, imaginary) / size) ** 2));
  }
  if (shifts.length === 0)
    return new CollocationElement(grid, weights, { mapping: { nodes: grid, at: identity } });
  const at = (x: number, order: number): number =>
    (arctangents(shifts, x, order) - (order === 0 ? start : 0)) / range;
  const nodes = grid.slice();
  for (let j = 1; j < count - 1; j++) nodes[j] = invert(at, grid[j], nodes[j - 1]);
  if (!nodes.every((x, j) => j === 0 || x > nodes[j - 1])) {
    throw new BrqError(
      'INVALID_OPTION',
      'the shifts crowd the nodes until they coincide; lower their strength',
    );
  }
  return new CollocationElement(nodes, weights, { mapping: { nodes: grid, at } });
}
