export { type ExtendedInterpolant, extendedInterpolate, type ExtendedOptions } from './extended.js';
export type { Interpolant } from './interpolant.js';
export { interpolantFromJSON, interpolate, type InterpolateOptions } from './interpolate.js';
export type { InterpolantJson } from './json.js';
export { interpolationMatrix, type InterpolationMatrixOptions } from './matrix.js';
export { chebyshevNodes, type ChebyshevOptions, equispaced, type NodeOptions, sample } from './nodes.js';
export type { ComplexPoint } from './poles.js';
export { degreeFromSingularity, type SingularityProblem } from './singularity.js';
export type { Stability } from './stability.js';
