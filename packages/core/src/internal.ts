/**
 * For the other brq packages only. These names may change in any release.
 * @internal
 * @packageDocumentation
 */
export * from './arrays.js';
export * from './callbacks.js';
export * from './checks.js';
export * from './curve.js';
export * from './describe.js';
export * from './refinement.js';
export * from './result.js';
export * from './samples.js';
export * from './wasm.js';
