import { BrqError } from '@brq/core';
import { checkFlag, checkOptions, isArrayLike, readVector } from '@brq/core/internal';
import type { LyapunovResult } from './exponents/lyapunov-exponents.js';

/** The options of {@link kaplanYorkeDimension}. */
export interface KaplanYorkeOptions {
  /** Says that the list has every exponent of the system. A sum that never turns negative then gives their number. */
  readonly complete?: boolean;
}

/** A map can have an exponent of −∞. The lowest double gives the same dimension. */
const withoutCollapse = (exponents: unknown): unknown =>
  isArrayLike(exponents)
    ? Array.from(exponents, (value) => (value === -Infinity ? -Number.MAX_VALUE : value))
    : exponents;

/**
 * The Kaplan–Yorke dimension j + (λ₁ + … + λⱼ) / |λⱼ₊₁|, where j is the most exponents whose sum is not negative.
 *
 * @remarks
 * Given a result, it counts an exponent within its error of zero as zero. So a cycle has dimension 1, on
 * whichever side of zero its first exponent has fallen.
 *
 * @throws {@link BrqError} `INVALID_COUNT` if the sum never turns negative: more exponents are needed.
 * @example
 * kaplanYorkeDimension([0.906, 0, -14.572]); // 2.062
 */
export function kaplanYorkeDimension(
  spectrum: ArrayLike<number> | Pick<LyapunovResult, 'exponents' | 'errorEstimate'>,
  options: KaplanYorkeOptions = {},
): number {
  checkOptions(options, ['complete'], 'kaplanYorkeDimension');
  const complete = checkFlag(options.complete, 'complete');
  const result = isArrayLike(spectrum) ? undefined : spectrum;
  const exponents = readVector(withoutCollapse(result?.exponents ?? spectrum), 'exponents')
    .map((exponent, i) => {
      const error = result?.errorEstimate?.[i] ?? 0;
      return error < Infinity && Math.abs(exponent) <= 2 * error ? 0 : exponent;
    })
    .sort((a, b) => b - a);
  let sum = 0;
  for (const [j, exponent] of exponents.entries()) {
    if (sum + exponent < 0) return j - sum / exponent;
    sum += exponent;
  }
  if (complete) return exponents.length;
  const found = `the ${exponents.length} exponents sum to ${sum}, so the dimension is at least ${exponents.length}`;
  throw new BrqError(
    'INVALID_COUNT',
    `${found}; raise count, or pass complete: true if the system has no more`,
  );
}
