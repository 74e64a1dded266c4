import { checkFunction } from './checks.js';

export type Progress = (fraction: number) => void;

/** Passes on a fraction each time that it has grown by a hundredth, and once at the end. */
export function throttle(onProgress: Progress | undefined): Progress {
  let due = 0.01;
  return (fraction) => {
    if (!onProgress || fraction < due) return;
    due = fraction >= 1 ? Infinity : Math.min(fraction + 0.01, 1);
    onProgress(fraction);
  };
}

/** The optional `onProgress` of a long call. */
export function checkProgress(onProgress: unknown): void {
  if (onProgress !== undefined) checkFunction(onProgress, 'onProgress');
}
