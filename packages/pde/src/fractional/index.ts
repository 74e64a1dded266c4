export {
  birthDeathCoefficients,
  type BirthDeathOptions,
  type BirthDeathProblem,
  type BirthDeathSolution,
  solveBirthDeath,
} from './birth-death/solve.js';
export type { FractionalCableProblem } from './cable/model.js';
export { type FractionalCableOptions, solveFractionalCable } from './cable/solve.js';
export type { PdeSolution2d } from './cable2d/solution.js';
export {
  type FractionalCable2dOptions,
  type FractionalCable2dProblem,
  solveFractionalCable2d,
} from './cable2d/solve.js';
export { type CaputoDerivative, caputoDerivative, type CaputoOptions } from './caputo-derivative.js';
export { grunwaldWeights, wsgdWeights } from './weights.js';
