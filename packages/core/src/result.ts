import type { BrqWarning } from './warnings.js';

/** What every result says about its own accuracy. */
export interface Accuracy {
  /** An estimate of the largest absolute error. */
  readonly errorEstimate: number;
  /** Why the result is in doubt, and what cures it. Empty for an ordinary good result. */
  readonly warnings: readonly BrqWarning[];
}

/** Runs `compute` on the first call only. */
export function once<T>(compute: () => T): () => T {
  let cached: { value: T } | undefined;
  return () => (cached ??= { value: compute() }).value;
}

/** Adds enumerable, read-only properties that are computed on first use. */
export function withLazy<Target extends object, Fields extends object>(
  target: Target,
  fields: { [Key in keyof Fields]: () => Fields[Key] },
): Target & Readonly<Fields> {
  for (const key of Object.keys(fields) as (keyof Fields)[]) {
    Object.defineProperty(target, key, { get: once(fields[key]), enumerable: true, configurable: true });
  }
  return target as Target & Readonly<Fields>;
}

/** Makes `console.log` show `title` and the values of `keys`, in place of getters and closures. */
export function withSummary<Target extends object>(
  target: Target,
  title: string,
  keys: readonly string[] = Object.keys(target),
): Target {
  type Inspect = (value: unknown, options: object) => string;
  const show = (_depth: number, options: object, inspect: Inspect): string => {
    const fields = keys.map((key) => [key, (target as Record<string, unknown>)[key]]);
    const shown = Object.fromEntries(fields.filter(([, value]) => value !== undefined));
    return `${title} ${inspect(shown, { ...options, maxArrayLength: 8 })}`;
  };
  const descriptor = { value: show, configurable: true };
  return Object.defineProperty(target, Symbol.for('nodejs.util.inspect.custom'), descriptor);
}
