/**
 * For the other brq packages only. These names may change in any release.
 * @internal
 * @packageDocumentation
 */
export { matrixFromRows } from './dense.js';
