export { type Derivative, differentiate, type DifferentiateOptions } from './differentiate.js';
export { differentiationMatrix, type MatrixOptions, stencil, type StencilOptions } from './matrix.js';
export type { DifferenceMethod, DifferenceOptions } from './plan.js';
