// Far from t = 0, an `rhs` that is singular at the start cannot be read between the first doubles. What it does
// there acts on the solution as an impulse of unknown size.
import { finiteOr } from '@brq/core/internal';
import type { Model } from '../problem/problem.js';
import { isFar, spacingAt } from './clock.js';

/** A line through the first samples of a power of t misses its area by up to this many second differences. */
const MISSED_AREA = 5;
/** The share of an unknown by which it is moved to find its stiffness. */
const INCREMENT = 1e-6;
/** A second difference below this share of the values is their rounding. */
const ROUNDING = 64 * Number.EPSILON;

/** The error that this may leave in an unknown, at a time from the start. */
export type StartDoubt = (component: number, elapsed: number) => number;

export function startDoubt(model: Model): StartDoubt {
  const { start, initial, orders, size } = model;
  const spacing = start + spacingAt(start) - start;
  const rhsAt = (ticks: number, y: Float64Array): Float64Array => {
    const out = new Float64Array(size);
    model.rhs(start + ticks * spacing, y, out);
    return out;
  };
  const measure = (): Float64Array => {
    const [first, second, third] = [1, 2, 3].map((ticks) => rhsAt(ticks, initial));
    return first.map((value, c) => {
      const bend = Math.abs(third[c] - 2 * second[c] + value);
      if (!(bend > ROUNDING * Math.abs(value))) return 0;
      const response = spacing ** orders[c];
      const moved = initial.slice();
      moved[c] += INCREMENT * (initial[c] || response * bend);
      const stiffness = Math.abs((rhsAt(1, moved)[c] - value) / (moved[c] - initial[c])) || 0;
      return (MISSED_AREA * bend * response) / (1 + stiffness * response);
    });
  };
  const first = isFar(model) && 3 * spacing < model.duration ? finiteOr(measure, undefined) : undefined;
  return (c, elapsed) => (first?.[c] ? first[c] * Math.max(1, elapsed / spacing) ** (orders[c] - 1) : 0);
}
