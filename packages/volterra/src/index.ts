export type { AutoconvolutionProblem, AutoconvolutionSystem } from './problem/autoconvolution.js';
export { type AutoconvolutionOptions, solveAutoconvolution } from './equations/autoconvolution.js';
export {
  type MethodStability,
  methodStability,
  type StabilityOptions,
} from './equations/method-stability.js';
export { type FirstKindOptions, solveFirstKind } from './equations/first-kind.js';
export { type FredholmOptions, solveFredholm } from './equations/fredholm.js';
export type { CollocationOptions, VolterraOptions } from './problem/options.js';
export type {
  AbelProblem,
  ConvolutionProblem,
  ConvolutionSystem,
  FirstKindProblem,
  FirstKindSystem,
  FredholmProblem,
  IntegroDifferentialProblem,
  IntegroDifferentialSystem,
  SystemForcing,
  SystemKernel,
  VolterraProblem,
} from './problem/types.js';
export type { EndCondition, SecondOrderProblem, SecondOrderSystem } from './problem/second-order.js';
export { type SecondOrderOptions, solveSecondOrder } from './equations/second-order.js';
export type { VolterraSolution, VolterraStats } from './solve/solution.js';
export {
  solveAbel,
  solveConvolution,
  solveIntegroDifferential,
  solveVolterra,
} from './equations/second-kind.js';
