export type { DelayMethod, DelayOptions } from './options.js';
export type { DelayMemory, DelayProblem, ScalarDelayProblem } from './problem.js';
export { type DelaySolution, solveDelay } from './solve-delay.js';
