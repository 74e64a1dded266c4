export type { AutoconvolutionProblem, AutoconvolutionSystem } from './autoconvolution/problem.js';
export { type AutoconvolutionOptions, solveAutoconvolution } from './autoconvolution/solve.js';
export { type MethodStability, methodStability, type StabilityOptions } from './method-stability.js';
export type { CollocationOptions, VolterraOptions } from './options.js';
export type {
  AbelProblem,
  ConvolutionProblem,
  ConvolutionSystem,
  IntegroDifferentialProblem,
  IntegroDifferentialSystem,
  SystemForcing,
  SystemKernel,
  VolterraProblem,
} from './problem/types.js';
export type { EndCondition, SecondOrderProblem, SecondOrderSystem } from './second-order/problem.js';
export { type SecondOrderOptions, solveSecondOrder } from './second-order/solve.js';
export type { VolterraSolution, VolterraStats } from './solution.js';
export { solveAbel, solveConvolution, solveIntegroDifferential, solveVolterra } from './solve.js';
