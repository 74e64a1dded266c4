// How the equation answers a small disturbance, read from its last linearisation.
import { catchNotFinite, maxAbs } from '@brq/core/internal';
import { flatEigenvalues, matrixProduct } from '@brq/linalg/internal';
import { span } from '../../space/range.js';
import { DIFFUSIVE_RATE } from '../evolution.js';
import type { Growth } from '../slab-solver.js';
import type { SpaceBasis } from './bases.js';
import { areaAt, type FluxEquation } from './equation.js';
import type { Level } from './level.js';
import type { Linearisation } from './linearisation.js';

/** The rounding that one component passes on to another, relative to its effect, with room for Newton's method below it. */
const PASSED_ROUNDING = 1000 * Number.EPSILON;
/** The two sides of a joint are read a little apart, so their fluxes differ by this share. */
const FLUX_ROUNDING = 1e-11;
/** The rounding of a slope at the end of a piece, as an error in u relative to it. */
const SLOPE_ROUNDING = 32 * Number.EPSILON;
/** On a resolved piece, the jump in the flux overstates the tail about this many times. */
const JUMP_EXCESS = 2;

/** Where the derivative of the terms of component c by component d is kept, for the middle of a piece. */
function middleOf(
  { components, pieces, degree }: Linearisation,
  piece: number,
  c: number,
  d: number,
): number {
  return ((d * components + c) * pieces + piece) * (degree + 1) + (degree >> 1);
}

export const diffuses = (linear: Linearisation, piece: number, c: number): boolean =>
  linear.fluxByUx[middleOf(linear, piece, c, c)] !== 0;

/** The steady source that holds a unit of component c in place on a piece, against capacity, decay and diffusion. */
function resistance(
  { domain, interval }: FluxEquation,
  { capacity }: Level,
  linear: Linearisation,
  piece: number,
  c: number,
): number {
  const at = middleOf(linear, piece, c, c);
  const diffusive = (DIFFUSIVE_RATE * Math.abs(linear.fluxByUx[at])) / span(domain) ** 2;
  return (
    Math.max(capacity[middleOf(linear, piece, c, 0)] / span(interval), diffusive) +
    Math.abs(linear.sourceByU[at])
  );
}

/**
 * Raises `errors` to the effect of the source that the nodes of each piece miss, judged by a rule with other points.
 * A jump in a source shows here at once, whereas it hardly marks the solution on a narrow piece.
 */
export function addMissedSources(
  equation: FluxEquation,
  { check }: SpaceBasis,
  level: Level,
  linear: Linearisation,
  errors: Float64Array,
): void {
  const { components, pieces, degree } = linear;
  const x = new Float64Array(pieces * degree);
  for (let k = 0, i = 0; k < pieces; k++) {
    const from = level.x[k * (degree + 1) + 1] - level.widths[k] * linear.basis.element.nodes[1];
    for (let j = 0; j < degree; j++) x[i++] = from + level.widths[k] * check.nodes[j];
  }
  const [u, ux] = [level.u, level.ux].map((values) =>
    matrixProduct(values, check.fromNodes, components * pieces, degree + 1, degree),
  );
  const { source } = linear.moved;
  if (catchNotFinite(() => equation.terms({ x, u, ux }, level.t, linear.moved))) return;
  for (let c = 0, piece = 0; c < components; c++) {
    for (let k = 0; k < pieces; k++, piece++) {
      let missed = 0;
      for (let j = 0; j < degree; j++)
        missed += check.weights[j] * areaAt(equation, x[k * degree + j]) * source[piece * degree + j];
      for (let j = 0; j <= degree; j++)
        missed -= level.weights[k * (degree + 1) + j] * level.source[piece * (degree + 1) + j];
      // A point source spreads over the piece, or as far as diffusion takes it.
      const [width, held] = [level.widths[k], resistance(equation, level, linear, k, c)];
      const spread = Math.max(
        width * held,
        Math.sqrt(held * Math.abs(linear.fluxByUx[middleOf(linear, k, c, c)])),
      );
      const effect = (width * Math.abs(missed)) / areaAt(equation, x[(k + 1) * degree - 1]) / spread;
      if (effect > errors[piece] && spread > 0) errors[piece] = effect;
    }
  }
}

/**
 * Raises `errors` to the effect of the flux that the weak form lets a piece miss at a joint, or at an end whose
 * condition reads the flux. A layer there that is thinner than the gaps between the nodes hardly marks the tail.
 */
export function addFluxJumps(
  { domain, interval, power }: FluxEquation,
  { t, u, flux, capacity, widths, ends }: Level,
  { components, pieces, degree, fluxByUx, endMass, isRing }: Linearisation,
  errors: Float64Array,
): void {
  const count = pieces * (degree + 1);
  for (let c = 0; c < components; c++) {
    for (let k = 0; k < pieces; k++) {
      for (let side = 0; side < 2; side++) {
        const own = c * count + k * (degree + 1) + side * degree;
        const next = (k + 2 * side - 1 + pieces) % pieces;
        const isEnd = !isRing && k === side * (pieces - 1);
        const isCentre = side === 0 && power > 0 && domain[0] === 0;
        if (isEnd && (isCentre || endMass[side][c * components + c] === 0)) continue;
        const other = isEnd
          ? ends[side].flux[c]
          : flux[c * count + next * (degree + 1) + (1 - side) * degree];
        const share = isEnd ? 1 : widths[k] / (widths[k] + widths[next]);
        const jump = share * (Math.abs(other - flux[own]) - FLUX_ROUNDING * Math.abs(other));
        // The layer is as wide as diffusion has made it, or as the first gap.
        const conductivity = Math.abs(fluxByUx[c * components * count + own]);
        const spread = Math.sqrt((conductivity * (t - interval[0])) / capacity[own]);
        const effect = (jump * Math.min(spread, widths[k] / degree ** 2)) / conductivity / JUMP_EXCESS;
        const piece = c * pieces + k;
        if (effect > errors[piece] + SLOPE_ROUNDING * Math.abs(u[own])) errors[piece] = effect;
      }
    }
  }
}

export function growthOf({ capacity }: Level, linear: Linearisation): Growth {
  const { components, pieces, degree, sourceByU, fluxByUx } = linear;
  const [rates, steepness] = [new Float64Array(components * pieces), new Float64Array(components * pieces)];
  for (let c = 0, piece = 0; c < components; c++) {
    for (let k = 0; k < pieces; k++, piece++) {
      const at = middleOf(linear, k, c, c);
      let least = Infinity;
      for (let i = at - (degree >> 1) + 1; i < at + (degree >> 1); i++) least = Math.min(least, sourceByU[i]);
      const held = capacity[middleOf(linear, k, c, 0)];
      rates[piece] = held > 0 ? least / held : 0;
      steepness[piece] = Math.sqrt(Math.abs(least / fluxByUx[at])) || 0;
    }
  }
  return { rates, steepness };
}

/** The least, over the domain, of the rate at which the sources make a disturbance grow, less the most that the flux takes away. */
export function instabilityOf(
  { domain }: FluxEquation,
  { capacity, x }: Level,
  linear: Linearisation,
  least: number,
): number {
  const { components: n, sourceByU, sourceByUx, fluxByU, fluxByUx } = linear;
  const matrix = new Float64Array(n * n);
  let lowest = Infinity;
  for (let i = 1; i < x.length - 1 && lowest > least; i += INSTABILITY_STRIDE) {
    for (let c = 0; c < n; c++) {
      const held = capacity[c * x.length + i];
      for (let d = 0; d < n; d++) {
        const at = (d * n + c) * x.length + i;
        const drift = sourceByUx[at] + fluxByU[at];
        const loss =
          c === d ? fluxByUx[at] * (Math.PI / span(domain)) ** 2 + (drift ** 2 / (4 * fluxByUx[at]) || 0) : 0;
        matrix[c * n + d] = held > 0 ? (sourceByU[at] - loss) / held : 0;
      }
    }
    if (!(maxAbs(matrix) < Infinity && n * maxAbs(matrix) > least)) return 0;
    lowest = Math.min(lowest, n === 1 ? matrix[0] : flatEigenvalues(matrix, n).real[0]);
  }
  return lowest > least ? lowest : 0;
}

/** Only the least rate over the domain is wanted, and every few nodes show that. */
const INSTABILITY_STRIDE = 3;

/** Sets `noise` to the size at which the rounding that each component gets from the others is within `tol`. */
export function passedRounding(
  equation: FluxEquation,
  level: Level,
  linear: Linearisation,
  sizes: Float64Array,
  tol: number,
  noise: Float64Array,
): void {
  const { components, pieces, sourceByU, sourceByUx, fluxByU, fluxByUx } = linear;
  const length = span(equation.domain);
  noise.fill(0);
  for (let c = 0; c < components; c++) {
    for (let k = 0; k < pieces; k++) {
      let drive = 0;
      for (let d = 0; d < components; d++) {
        const at = middleOf(linear, k, c, d);
        const bySlope = Math.abs(sourceByUx[at]) + Math.abs(fluxByU[at]) + Math.abs(fluxByUx[at]) / length;
        if (d !== c) drive += sizes[d] * (Math.abs(sourceByU[at]) + bySlope / length);
      }
      const induced = Math.min(maxAbs(sizes), drive / resistance(equation, level, linear, k, c) || 0);
      noise[c] = Math.max(noise[c], Math.min(1, PASSED_ROUNDING / tol) * induced);
    }
  }
}
