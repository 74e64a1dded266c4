import type { Outline } from './outline.js';

export interface Turn {
  readonly point: number;
  readonly isMaximum: boolean;
}

/** Among thousands of wiggles that noise leaves in a smoothed curve, few reach this many standard errors. */
const SIGNIFICANT = 4;

/** Whether the change from one point to a later one is within the curve's error, or could come from its samples' noise. */
function isWiggle(outline: Outline, from: number, to: number): boolean {
  const { x, values, series } = outline;
  const change = values[to] - values[from];
  const isNegligible = outline.isNegligible(change, to) || outline.isNegligible(change, from);
  const { standardError } = series;
  if (!standardError || Math.abs(change) <= outline.rounding[to]) return isNegligible;
  // A short fall, as from a peak to an end, shows in the slope before it does in the values.
  const isSteep = [x[from], x[to]].some(
    (at) =>
      (!isNegligible || series.range.includes(at)) &&
      Math.sign(change) * series.at(at, 1) > SIGNIFICANT * standardError(at, 1),
  );
  const noise = SIGNIFICANT * Math.hypot(standardError(x[from]), standardError(x[to]));
  return !isSteep && (isNegligible || Math.abs(change) <= noise);
}

/** The local maxima and minima inside one part of an outline. A wiggle within the curve's error is none. */
export function turnsOf(outline: Outline, [first, last]: readonly [number, number]): Turn[] {
  const { x, values, links } = outline;
  const turns: Turn[] = [];
  let [direction, extreme] = [0, first];
  for (let i = first + 1; i <= last; i++) {
    // The slight mismatch of two pieces is no turn.
    if (x[i] === x[i - 1] && links[i] === 'curve') continue;
    const change = values[i] - values[extreme];
    if (direction * change > 0) extreme = i;
    else if (!isWiggle(outline, extreme, i)) {
      if (direction !== 0) turns.push({ point: extreme, isMaximum: direction > 0 });
      [direction, extreme] = [Math.sign(change), i];
    }
  }
  return turns;
}

/** The place of a point, or the middle of the plateau that it lies on. */
export function middleOfPlateau({ x, values, rounding, links }: Outline, point: number): number {
  const isLevel = (i: number): boolean => Math.abs(values[i] - values[point]) <= rounding[point];
  let [first, last] = [point, point];
  while (links[first] !== 'gap' && isLevel(first - 1)) first--;
  while (last + 1 < x.length && links[last + 1] !== 'gap' && isLevel(last + 1)) last++;
  return x[first] + (x[last] - x[first]) / 2;
}
