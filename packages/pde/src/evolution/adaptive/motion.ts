// A front that crosses a fixed mesh takes a slab for each of its widths. To a mesh that moves with it, it stands still.
import type { CollocationMesh } from '../../space/element.js';
import type { State } from '../evolution.js';

export interface Motion {
  /** The speed of each break. */
  readonly velocities: Float64Array;
  /** The longest slab over which no piece changes its width too much. */
  readonly longest: number;
}

/** A piece on which u varies by less than this many times the error allowed is flat, and may stretch freely. */
const FLAT = 30;
/** A run of pieces travels if a shift explains all but this share of the square of its rate. */
const UNEXPLAINED = 0.1;
/** The share by which a piece may stretch or shrink in a slab. Newton's method has the Jacobian of one width only. */
const MOST_STRAIN = 0.3;
/** Motion pays only if a slab can take a front this many times the width of its steepest piece. */
const LEAST_TRAVEL = 1;
/** A corner on a wider share of the domain than this crosses a fixed mesh in few slabs. */
const CORNER_WIDTH = 1e-2;

/**
 * The piece that bends most, with its speed, if a shift explains how the slope changes. So moves the rounded corner
 * at a front where diffusion nearly vanishes, although the profile behind it changes its shape.
 */
function findCorner(
  mesh: CollocationMesh,
  { u, rate }: State,
  sizes: Float64Array,
): { piece: number; speed: number } | undefined {
  const isNarrow = (k: number): boolean => mesh.width(k) < CORNER_WIDTH * mesh.length;
  if (!mesh.breaks.some((_, k) => isNarrow(k))) return undefined;
  // The integrals of u_xx², u_xx u_xt and u_xt².
  let [bends, mixed, rates, most, piece] = [0, 0, 0, 0, 0];
  for (let k = 0; k < mesh.pieces; k++) {
    const before = bends;
    sizes.forEach((size, c) => {
      const [values, changes, weight] = [mesh.component(u, c), mesh.component(rate, c), mesh.width(k)];
      for (let j = 1; j < mesh.element.degree; j += 2) {
        const bend = mesh.nodeDerivative(values, k, j, 2) / size;
        const change = mesh.nodeDerivative(changes, k, j, 1) / size;
        bends += weight * bend * bend;
        mixed += weight * bend * change;
        rates += weight * change * change;
      }
    });
    if (bends - before > most) [most, piece] = [bends - before, k];
  }
  return isNarrow(piece) && mixed * mixed > (1 - UNEXPLAINED) * bends * rates
    ? { piece, speed: -mixed / bends }
    : undefined;
}

/**
 * The motion that follows each travelling front, if there is one. `sizes` holds the size of
 * each component, and `scales` that to which it is held on each piece. Breaks in `fixedBreaks` stay.
 */
export function followFronts(
  mesh: CollocationMesh,
  { u, rate }: State,
  sizes: Float64Array,
  scales: Float64Array,
  tol: number,
  fixedBreaks: Float64Array,
): Motion | undefined {
  const { pieces, breaks } = mesh;
  const { degree } = mesh.element;
  const components = Array.from({ length: u.length / mesh.size }, (_, c) => mesh.component(u, c));
  const velocities = new Float64Array(pieces + 1).fill(NaN);
  // The integrals of u_x², u_x u_t and u_t² over the present run.
  let [first, slopes, mixed, rates, steepest, steepWidth] = [0, 0, 0, 0, 0, 0];
  let crossingTime = Infinity;
  const closeRun = (end: number): void => {
    const travels = mixed * mixed > (1 - UNEXPLAINED) * slopes * rates;
    if (end > first) velocities.fill(travels ? -mixed / slopes : 0, first, end + 1);
    if (travels) crossingTime = Math.min(crossingTime, Math.abs((steepWidth * slopes) / mixed));
    [first, slopes, mixed, rates, steepest] = [end + 1, 0, 0, 0, 0];
  };
  for (let k = 0; k < pieces; k++) {
    let isFlat = true;
    const width = mesh.width(k);
    for (let c = 0; c < components.length; c++) {
      const [scale, flat] = [sizes[c], (FLAT * tol * scales[c * pieces + k]) / sizes[c]];
      let square = 0;
      for (let j = 1; j < degree; j += 2) {
        const slope = mesh.nodeDerivative(components[c], k, j, 1) / scale;
        if (!(Math.abs(slope) * width > flat)) continue;
        const change = rate[c * mesh.size + k * degree + j] / scale;
        isFlat = false;
        square += width * slope * slope;
        mixed += width * slope * change;
        rates += width * change * change;
      }
      slopes += square;
      if (square > steepest) [steepest, steepWidth] = [square, width];
    }
    if (isFlat) closeRun(k);
  }
  closeRun(pieces);
  if (crossingTime === Infinity) {
    const corner = findCorner(mesh, { u, rate }, sizes);
    if (!corner) return undefined;
    velocities.fill(NaN).fill(corner.speed, corner.piece, corner.piece + 2);
    crossingTime = mesh.width(corner.piece) / Math.abs(corner.speed);
  }

  for (let k = 0; k <= pieces; k++) if (fixedBreaks.includes(breaks[k])) velocities[k] = 0;
  let strainRate = 0;
  for (let from = 0, to = 1; to <= pieces; to++) {
    if (Number.isNaN(velocities[to])) continue;
    const gradient = (velocities[to] - velocities[from]) / (breaks[to] - breaks[from]);
    for (let k = from + 1; k < to; k++)
      velocities[k] = velocities[from] + gradient * (breaks[k] - breaks[from]);
    strainRate = Math.max(strainRate, Math.abs(gradient));
    from = to;
  }
  const longest = MOST_STRAIN / strainRate;
  return strainRate > 0 && longest > LEAST_TRAVEL * crossingTime ? { velocities, longest } : undefined;
}
