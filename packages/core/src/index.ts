export type { Bulk, Curve } from './curve.js';
export { BrqError, type ErrorCode } from './errors.js';
export type { Accuracy } from './result.js';
export type { BrqWarning, WarningCode } from './warnings.js';
export { simdHasRun } from './wasm.js';
