/**
 * For the other brq packages only. These names may change in any release.
 * @internal
 * @packageDocumentation
 */
export { readBlock } from './uniform/block.js';
export { blockStartRules, type StartPoint } from './uniform/block-start.js';
export { checkZeroStable } from './uniform/stability.js';
