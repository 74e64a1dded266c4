// What the right-hand side does in time, at a frozen state. Two runs that both stepped over a pulse would agree.
import { resolve, THOROUGH_SCAN, VectorSampler } from '@brq/approx/internal';
import { finiteOr } from '@brq/core/internal';
import type { Model } from '../problem/problem.js';

/** The state is moved by this share, since a pulse may multiply a term that vanishes at the initial values. */
export const STATE_SHIFT = 0.01;
/** The scan starts this share of the time after the start, where `rhs` may be singular and the panels are graded. */
const START_SHARE = 1 / 2048;
/** The panels can follow what a piece with this many nodes holds. */
const PIECE_POINTS = 16;
/** A feature that a panel can step over is narrow, which lessens its effect about this many times. */
const NARROW_FEATURE_MARGIN = 10;
/** At a looser tolerance the foot of a peak that only one sample touches would pass. */
const LOOSEST_TOL = 1e-6;

export interface Features {
  /** The user's times at which `rhs` jumps or has a kink. */
  readonly breaks: readonly number[];
  /** Times from the start, of which a panel may step over only one. */
  readonly stops: Float64Array;
  /** The largest magnitude of each component of `rhs`. */
  readonly sizes: Float64Array;
}

export function findFeatures(model: Model, tol: number): Features {
  const { size, initial, start, end, duration, breakpoints, rhs } = model;
  const from = start + START_SHARE * duration;
  const scanAt = (state: Float64Array): Features => {
    const sampler = new VectorSampler((t, values) => rhs(t, state, values), size);
    const found = resolve(sampler, [from, ...breakpoints.filter((t) => t > from), end], {
      tol: Math.min(LOOSEST_TOL, NARROW_FEATURE_MARGIN * tol),
      points: PIECE_POINTS,
      scan: THOROUGH_SCAN.scan,
      narrowest: duration / THOROUGH_SCAN.scan,
      looksAtEnds: false,
    });
    const breaks = new Set([...breakpoints, ...found.singularities().map(({ x }) => x)]);
    return {
      breaks: [...breaks].sort((a, b) => a - b),
      stops: Float64Array.from(
        found.breaks.slice(1, -1).filter((t) => !breaks.has(t)),
        (t) => t - start,
      ),
      sizes: initial.map((_, c) => found.magnitude(c)),
    };
  };
  const smallest = initial.reduce((least, value) => Math.min(least, Math.abs(value) || least), 1);
  const shifted = initial.map((value, c) => value + (STATE_SHIFT / (1 + c / size)) * (-value || smallest));
  const none = { breaks: breakpoints, stops: new Float64Array(0), sizes: new Float64Array(size) };
  // A frozen state need not stay in the domain of `rhs`. If the solution leaves it too, the run says so.
  return finiteOr(() => scanAt(shifted), undefined) ?? finiteOr(() => scanAt(initial.slice()), none);
}
