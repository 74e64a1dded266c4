import { maxDifference } from '@brq/config/testing';
import { type Contender, timed } from './harness.js';

export const tolerances = Array.from({ length: 37 }, (_, k) => 10 ** (-4 - k / 4));

/** Times the first of `settings` from which on three in a row meet the target, so that luck picks none. */
export function atTarget<Setting>(
  target: number,
  settings: Setting[],
  solve: (setting: Setting) => ArrayLike<number>,
  exact: number[],
): Contender {
  const errorOf = (end: ArrayLike<number>): number => maxDifference(end, exact);
  const meets = (setting: Setting): boolean => errorOf(solve(setting)) <= target;
  const chosen = settings.find((_, k) => settings.slice(k, k + 3).every(meets)) ?? settings.at(-1)!;
  return timed(() => solve(chosen), errorOf);
}
