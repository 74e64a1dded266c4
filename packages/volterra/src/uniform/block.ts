import { checkInteger } from '@brq/core/internal';

/** Larger blocks have weights too wild to be of use. */
const MAX_BLOCK_SIZE = 64;

/** Reads `blockSize` and `d`. If only one is given, the other moves as far as it must. */
export function readBlock(
  options: { readonly blockSize?: number; readonly d?: number },
  [usualSize, usualDegree]: readonly [number, number],
): { blockSize: number; d: number } {
  if (options.d !== undefined) checkInteger(options.d, 'd', 0, MAX_BLOCK_SIZE - 1, 'INVALID_DEGREE');
  const { blockSize = Math.max(usualSize, (options.d ?? 0) + 1) } = options;
  checkInteger(blockSize, 'blockSize', 1, MAX_BLOCK_SIZE);
  return {
    blockSize,
    d: checkInteger(options.d ?? Math.min(usualDegree, blockSize), 'd', 0, blockSize, 'INVALID_DEGREE'),
  };
}
