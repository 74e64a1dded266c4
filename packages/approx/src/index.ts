export { aaa, type AaaOptions, type RationalFit } from './api/aaa.js';
export { approximate, type ApproximateOptions, type Approximation } from './api/approximate.js';
export { type Extrema, extrema, type ExtremaOptions, type Extremum } from './api/extrema.js';
export { inverse, type InverseOptions } from './api/inverse.js';
export { roots, type RootsOptions } from './api/roots.js';
export type { ComplexNumber } from './rational/zeros.js';
