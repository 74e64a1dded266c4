import type { Curve } from '@brq/core';
import { checkNumber, checkOptions } from '@brq/core/internal';
import { type CurvePart, PART_OPTIONS, readCurve } from '../outline/curve-series.js';
import { Outline, partsOf } from '../outline/outline.js';

/** The options of {@link roots}. */
export interface RootsOptions extends CurvePart {
  /** The value to look for. By default 0. */
  readonly level?: number;
}

/**
 * A curve that touches a level leaves it again within this share of the range. One that only creeps up to
 * it, like a decay, stays within its error of the level for longer.
 */
const TOUCH = 0.05;
/** The same at an end, where it need not turn back: if it does get to the level, and if it only comes near. */
const [END_TOUCH, NEAR_END] = [1e-2, 1e-5];

/**
 * The places where a curve takes a value, ascending. The cost is linear in the number of its pieces.
 *
 * @remarks
 * A multiple root comes once, and so does a stretch that lies on the level, by its start. A jump across the
 * level is no root, nor is a decay towards it. Nor are wiggles that stay within `errorEstimate` of it, and within
 * a millionth of the curve's spread. The error of a root is about `errorEstimate` over the slope there.
 *
 * @param curve - An interpolant, a smoothed curve, an approximation, a solver's solution, or a derivative of one.
 * @throws {@link BrqError} `INVALID_OPTION` for several series without `series`, `OUT_OF_RANGE` for an `interval` past the curve.
 * @example
 * roots(interpolate([0, 1, 2, 3], [0, 1, 4, 9]), { level: 2 }); // Float64Array [1.414…]
 */
export function roots(curve: Curve<number> | Curve<Float64Array>, options: RootsOptions = {}): Float64Array {
  checkOptions(options, ['level', ...PART_OPTIONS], 'roots');
  const level = options.level === undefined ? 0 : checkNumber(options.level, 'level');
  const outline = new Outline(readCurve(curve, options, 'roots'), level);
  const { x, values } = outline;
  const found: number[] = [];
  for (const part of partsOf(outline, ['jump', 'gap'])) {
    for (let i = part[0]; i <= part[1]; i++) {
      const first = i;
      while (i <= part[1] && outline.isNegligible(values[i] - level, i)) i++;
      // Two pieces that miss each other slightly may pass the level between them.
      const isPassed = i === first && i > part[0] && values[i] > level !== values[i - 1] > level;
      const root = i > first ? rootOfRun(outline, level, [first, i - 1], part) : isPassed ? x[i] : undefined;
      if (root !== undefined && root !== found[found.length - 1]) found.push(root);
    }
  }
  return Float64Array.from(found);
}

/** The one root, if any, of a run of points that are all on the level as far as the curve can tell. */
function rootOfRun(
  outline: Outline,
  level: number,
  [first, last]: readonly [number, number],
  part: readonly [number, number],
): number | undefined {
  const { x, values, rounding, crossings, series } = outline;
  const run = Array.from({ length: last - first + 1 }, (_, k) => first + k);
  const isOn = (i: number): boolean => values[i] === level && !crossings.has(i);
  const flat = run.find((i) => i < last && isOn(i) && isOn(i + 1) && x[i + 1] > x[i]);
  if (flat !== undefined) return x[flat];

  const before = first > part[0] ? Math.sign(values[first - 1] - level) : 0;
  const after = last < part[1] ? Math.sign(values[last + 1] - level) : 0;
  const passes = run.filter((i) => crossings.has(i));
  const lowest = (height: (i: number) => number): number =>
    run.reduce((best, i) => (height(i) < height(best) ? i : best));
  if (before * after < 0) return x[passes[passes.length >> 1] ?? lowest((i) => Math.abs(values[i] - level))];
  if (before === 0 && after === 0)
    return run.every((i) => Math.abs(values[i] - level) <= rounding[i]) ? x[first] : undefined;

  const leavesWithin = (share: number, point: number): boolean =>
    [before && first - 1, after && last + 1].every((outside, side) => {
      if ((side === 0 ? before : after) === 0) return true;
      const reach = share * series.range[1] - share * series.range[0];
      if (Math.abs(x[outside] - x[point]) <= reach) return true;
      return !outline.isNegligible(series.at(x[point] + (side === 0 ? -reach : reach)) - level, point);
    });
  if (before === after) {
    const deepest = lowest((i) => (crossings.has(i) ? Infinity : before * (values[i] - level)));
    return leavesWithin(TOUCH, deepest) ? x[deepest] : undefined;
  }
  const end = before === 0 ? first : last;
  const isExact = Math.abs(values[end] - level) <= rounding[end];
  if (!leavesWithin(isExact || passes.length > 0 ? END_TOUCH : NEAR_END, end)) return undefined;
  return x[isExact ? end : (passes[0] ?? end)];
}
