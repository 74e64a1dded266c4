/**
 * For the other brq packages only. These names may change in any release.
 * @internal
 * @packageDocumentation
 */
export { readAbsoluteTol } from './options.js';
export { readInitial, readSystem } from './problem.js';
export { createSolution, type Run } from './solution.js';
export { evaluatePiece, Piecewise } from './stepping/piecewise.js';
export type { Counters, OdeSystem } from './stepping/state.js';
export { MAX_STEPS, MIN_TOL, Stepper, type StepperMethod, type StepperSettings } from './stepping/stepper.js';
