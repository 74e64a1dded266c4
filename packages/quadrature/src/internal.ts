/**
 * For the other brq packages only. These names may change in any release.
 * @internal
 * @packageDocumentation
 */
export {
  basisIntegrator,
  blockWeights,
  cellMatrix,
  compositeWeights,
  runningMatrix,
} from './cell-weights.js';
export { jacobiRule, radauPoints, unitGauss } from './jacobi.js';
