import { BrqError } from '@brq/core';
import { maxAbs } from '@brq/core/internal';
import { Mesh, type MeshFunction } from '../collocation/mesh.js';
import type { Bvp } from './problem.js';
import { type Layout, rationalElement } from './shifts.js';
import { minimize } from './simplex.js';
import { BvpSystem } from './system.js';

/** What to optimise: the parameters in `start` if `free` names them, and as many more as asked for. */
export interface Request {
  readonly start: Layout;
  readonly free: { readonly shifts: boolean; readonly poles: boolean };
  readonly more: { readonly shifts: number | 'auto'; readonly poles: number | 'auto' };
}

type Objective = (layout: Layout) => number;

/** The most fronts, or pairs of poles, that are added unasked. */
const MOST = 4;
/** A shift works best over several widths of its front. */
const WIDENINGS = [1, 4, 12];

type Place = [position: number, width: number];

/** The peaks of the reference's slope with their half-widths, on the domain scaled to [0, 1], sharpest first. */
function findFronts({ mesh, u }: MeshFunction): Place[] {
  const x = mesh.nodes();
  const slopes = x.map(mesh.derivative(u, 1)).map(Math.abs);
  const fronts: Place[] = [];
  const least = 1e-4 * maxAbs(u);
  slopes.forEach((peak, i) => {
    if (slopes[i - 1] >= peak || slopes[i + 1] > peak) return;
    const reach = (direction: number): number => {
      let j = i;
      while (slopes[j] > peak / 2) j += direction;
      return Math.abs(x[j] - x[i]) || mesh.length;
    };
    const width = Math.min(reach(-1), reach(1));
    if (peak * width > least) fronts.push([x[i] / mesh.length, width / mesh.length]);
  });
  return fronts.sort((a, b) => a[1] - b[1]).slice(0, 12);
}

/** Moves the free parameters downhill. Widths are searched by their logarithms. */
function polish(objective: Objective, layout: Layout, free: Request['free'], budget: number): Layout {
  const shifts = free.shifts ? layout.shifts : [];
  const poles = free.poles ? layout.poles : [];
  const pairs = [
    ...shifts.map(({ position, strength }) => [position, 1 / strength]),
    ...poles.map(({ real, imaginary }) => [real, Math.abs(imaginary) || 1e-3]),
  ];
  if (pairs.length === 0) return layout;
  const unpack = (point: readonly number[]): Layout => ({
    shifts: free.shifts
      ? shifts.map((_, k) => ({ position: point[2 * k], strength: Math.exp(-point[2 * k + 1]) }))
      : layout.shifts,
    poles: free.poles
      ? poles.map((_, k) => ({
          real: point[2 * (shifts.length + k)],
          imaginary: Math.exp(point[2 * (shifts.length + k) + 1]),
        }))
      : layout.poles,
  });
  const start = pairs.flatMap(([x, width]) => [x, Math.log(width)]);
  const steps = pairs.flatMap(([, width]) => [width / 3, 0.4]);
  return unpack(minimize((point) => objective(unpack(point)), start, steps, budget * pairs.length).point);
}

/**
 * Chooses shifts and poles for `count` nodes, by their error against a piecewise solution. That has far
 * fewer local minima than the residual. The search runs on the error of interpolation, which needs no solve,
 * and ends on the error of collocation.
 */
export function optimize(bvp: Bvp, reference: MeshFunction, count: number, request: Request): Layout {
  const { length } = reference.mesh;
  const truth = (x: number): number => reference.mesh.value(reference.u, x);
  const floor = 1e-13 * maxAbs(reference.u);
  // The reference's own breaks crowd at the fronts, where a poor layout has no nodes at all.
  const stride = Math.ceil(reference.mesh.pieces / 100);
  const landmarks = reference.mesh.breaks.filter((_, k) => k % stride === 0);
  const errorOf = (layout: Layout, solve: boolean): number => {
    try {
      const mesh = new Mesh(rationalElement(count, layout), [0, length]);
      const u = mesh.nodes().map(truth);
      if (solve && !new BvpSystem(bvp, mesh).solve(u, 1e-7, 6)) return Infinity;
      const errors = Float64Array.of(...mesh.midpoints(), ...landmarks).map(
        (x) => mesh.value(u, x) - truth(x),
      );
      // The root mean square is smoother than the maximum, and still shows a front that is missed.
      const error = solve ? maxAbs(errors) : Math.hypot(...errors) / Math.sqrt(count);
      return error >= 0 ? Math.max(floor, error) : Infinity;
    } catch (error) {
      if (error instanceof BrqError) return Infinity;
      throw error;
    }
  };
  const interpolation: Objective = (layout) => errorOf(layout, false);
  const collocation: Objective = (layout) => errorOf(layout, true);
  const bestOf = (objective: Objective, layouts: Layout[]): Layout => {
    const values = layouts.map(objective);
    return layouts[values.indexOf(Math.min(...values))];
  };

  const { free, more } = request;
  // Evaluations for each shift or pole. Few nodes make them cheap.
  const budget = Math.min(240, Math.max(30, 4000 / count));
  const fronts = findFronts(reference);
  const scan = [0, 0.25, 0.5, 0.75, 1].map((x): Place => [x, 0.03]);
  const places = [...fronts.slice(0, 5), ...scan].flatMap(([x, width]) =>
    WIDENINGS.map((factor): Place => [x, factor * width]),
  );
  const widened = (base: Layout, added: Place[], factor: number = 1): Layout => ({
    ...base,
    shifts: [
      ...base.shifts,
      ...added.map(([position, width]) => ({ position, strength: 1 / (factor * width) })),
    ],
  });
  let layout = request.start;
  for (let added = 1, latest = layout; added <= (more.shifts === 'auto' ? MOST : more.shifts); added++) {
    // One shift does little while another front has none, so all the sharpest fronts are also tried together.
    const together =
      added <= fronts.length
        ? WIDENINGS.map((factor) => widened(request.start, fronts.slice(0, added), factor))
        : [];
    const trials = [...together, ...places.map((place) => widened(latest, [place]))];
    latest = polish(interpolation, bestOf(interpolation, trials), { shifts: true, poles: false }, budget);
    if (more.shifts !== 'auto' || interpolation(latest) < interpolation(layout) / 10) layout = latest;
    else if (added >= fronts.length) break;
  }
  layout = polish(collocation, layout, { shifts: free.shifts, poles: free.poles }, budget);
  for (let added = 0; added < (more.poles === 'auto' ? MOST : more.poles); added++) {
    const { shifts, poles } = layout;
    // A distant pair changes nothing, so a pair that is asked for never does harm.
    const trials = [...places, [0.5, 1e4]].map(([real, imaginary]) => ({
      shifts,
      poles: [...poles, { real, imaginary }],
    }));
    const next = polish(
      collocation,
      bestOf(collocation, [
        polish(interpolation, bestOf(interpolation, trials), { shifts: false, poles: true }, budget),
        ...trials,
      ]),
      { shifts: free.shifts, poles: true },
      budget,
    );
    if (more.poles === 'auto' && !(collocation(next) < collocation(layout) / 2)) break;
    // The error has narrow valleys in the poles, in which a simplex collapses and must be restarted.
    layout = polish(collocation, next, { shifts: free.shifts, poles: true }, budget);
  }
  return layout;
}
