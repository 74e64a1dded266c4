/**
 * For the other brq packages only. These names may change in any release.
 * @internal
 * @packageDocumentation
 */
export { fornbergWeights } from './fornberg.js';
export { backwardStencil, rationalStencil } from './unit-stencils.js';
