import { checkInteger, checkPositive } from './checks.js';
import { checkLimit, MAX_ENTRIES } from './limits.js';
import { checkFlag, hasFixedSize } from './options.js';
import { checkProgress, type Progress } from './progress.js';

/** What every solver that steps through time is told, besides its method and its tolerances. */
export interface Marching {
  readonly steps?: number;
  readonly maxStepSize: number;
  readonly maxSteps: number;
  readonly maxEntries: number;
  readonly extrapolate: boolean;
  readonly onProgress?: Progress;
}

/** Reads those options for `size` components over a time `span`, and refuses a run that must pass a limit. */
export function readMarching(
  options: Partial<Marching>,
  { size, span }: { readonly size: number; readonly span: number },
  usual: Pick<Marching, 'maxSteps' | 'maxStepSize'>,
): Marching {
  const { steps, onProgress, maxEntries = MAX_ENTRIES } = options;
  const { maxSteps = usual.maxSteps, maxStepSize = usual.maxStepSize } = options;
  const isFixed = hasFixedSize(options, ['steps'], ['tol', 'absoluteTol', 'maxStepSize']);
  if (maxStepSize !== Infinity) checkPositive(maxStepSize, 'maxStepSize');
  checkProgress(onProgress);
  const fewest = isFixed
    ? checkInteger(steps, 'steps', 1)
    : Math.max(1, Math.floor(span / (options.maxStepSize ?? span)));
  checkLimit(fewest, 'steps', maxSteps, 'maxSteps');
  checkLimit((fewest + 1) * size, 'entries for the solution', maxEntries, 'maxEntries');
  const extrapolate = checkFlag(options.extrapolate, 'extrapolate');
  return { steps, maxStepSize, maxSteps, maxEntries, extrapolate, onProgress };
}
