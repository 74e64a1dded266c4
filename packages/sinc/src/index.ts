export type { EndDerivatives, SincMethod, SincOptions } from './options.js';
export { type SincInterpolant, sincInterpolate } from './sinc-interpolate.js';
