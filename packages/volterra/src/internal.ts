/**
 * For the other brq packages only. These names may change in any release.
 * @internal
 * @packageDocumentation
 */
export { readBlock } from './options.js';
export { probeShape } from './problem/shapes.js';
export { blockStartRules, type StartPoint } from './uniform/block-start.js';
export { blockGrowth, checkZeroStable, isZeroStable, realLimit } from './uniform/stability.js';
export { CompositeWindow } from './uniform/window.js';
