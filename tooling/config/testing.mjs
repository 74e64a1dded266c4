// Helpers for tests and benchmarks.

/**
 * The largest |a[i] − b[i]|. It is NaN if any entry is, so that a comparison with it fails.
 * @type {(a: ArrayLike<number>, b: ArrayLike<number>) => number}
 */
export function maxDifference(a, b) {
  if (a.length !== b.length) throw new Error(`lengths differ: ${a.length} and ${b.length}`);
  let largest = 0;
  for (let i = 0; i < a.length; i++) largest = Math.max(largest, Math.abs(a[i] - b[i]));
  return largest;
}

/**
 * Repeatable uniform numbers in (0, 1), from the Park–Miller generator.
 * `BRQ_SEED` shifts every seed, which draws problems that no method was tuned on.
 * @type {(seed: number) => () => number}
 */
export function seededRandom(seed) {
  const modulus = 2 ** 31 - 1;
  const shift = 15485863 * Number(process.env.BRQ_SEED ?? 0);
  let state = 1 + ((seed * 7919 + 104729 + shift) % (modulus - 1));
  const next = () => (state = (state * 48271) % modulus) / modulus;
  // Two draws apart, so that the second fills the low bits.
  return () => next() + (next() - 0.5) / modulus;
}

/**
 * What `action` throws. It fails if nothing is thrown.
 * @type {(action: () => unknown) => Error & { code?: string, partial?: unknown }}
 */
export function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return /** @type {Error} */ (error);
  }
  throw new Error('expected an error, but nothing was thrown');
}
