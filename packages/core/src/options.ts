import { checkPositive } from './checks.js';
import { describe, isArrayLike } from './describe.js';
import { BrqError } from './errors.js';
import type { BrqWarning } from './warnings.js';

/** Refuses anything but an object with the `known` keys: a misspelt option would be ignored in silence. */
export function checkOptions(options: unknown, known: readonly string[], owner: string): void {
  if (typeof options !== 'object' || options === null || isArrayLike(options)) {
    const shape = `an object such as { ${known.slice(0, 3).join(', ')} }`;
    throw new BrqError('INVALID_OPTION', `${owner} takes ${shape}, got ${describe(options)}`);
  }
  for (const key of Object.keys(options)) {
    if (known.includes(key)) continue;
    throw new BrqError('UNKNOWN_OPTION', `${owner} has no option "${key}"; it takes ${known.join(', ')}`);
  }
}

/** The first of `names` that has a value in `options`. */
export function firstGiven(options: object, names: readonly string[]): string | undefined {
  return names.find((name) => (options as Record<string, unknown>)[name] !== undefined);
}

/** Whether one of `sizes` fixes the size of the run. It then refuses the `controls` that would choose it. */
export function hasFixedSize(
  options: object,
  sizes: readonly string[],
  controls: readonly string[] = ['tol'],
): boolean {
  const [size, control] = [firstGiven(options, sizes), firstGiven(options, controls)];
  if (!size || !control) return size !== undefined;
  throw new BrqError(
    'INVALID_OPTION',
    `${size} fixes the size of the run; leave out either it or ${control}`,
  );
}

/** Refuses options that the chosen method would ignore. */
export function refuseOptions(options: object, names: readonly string[], method: string): void {
  const stray = firstGiven(options, names);
  if (!stray) return;
  throw new BrqError('INVALID_OPTION', `method "${method}" has no use for ${stray}; leave one of them out`);
}

export function checkChoice<T extends string | boolean | number>(
  value: unknown,
  name: string,
  choices: readonly T[],
): T {
  if (choices.includes(value as T)) return value as T;
  const message = `${name} must be one of ${choices.map(describe).join(', ')}, got ${describe(value)}`;
  throw new BrqError('INVALID_OPTION', message);
}

/** An optional boolean, false when absent. */
export function checkFlag(value: unknown, name: string): boolean {
  return value !== undefined && checkChoice(value, name, [true, false]);
}

/** A relative tolerance, raised to the rounding floor with a warning if it lies below. */
export function readTol(tol: number = 1e-8, floor: number = 1e-13): { tol: number; warnings: BrqWarning[] } {
  if (checkPositive(tol, 'tol') >= 1) {
    throw new BrqError('INVALID_OPTION', `tol is relative, and must be below 1, got ${tol}`);
  }
  if (tol >= floor) return { tol, warnings: [] };
  const message = `tol = ${tol} is below what rounding allows, so ${floor} was used`;
  return { tol: floor, warnings: [{ code: 'TOLERANCE_RAISED', message }] };
}
