import { BrqError } from '@brq/core';
import {
  checkChoice,
  checkFlag,
  checkInteger,
  checkLimit,
  checkProgress,
  checkSizeLimit,
  checkWorkLimit,
  hasFixedSize,
  MAX_ENTRIES,
} from '@brq/core/internal';
import type { Grid } from '../space/element.js';

/** The options that the solvers in time share. */
export interface EvolutionOptions {
  /** The error allowed, relative to the solution's largest magnitude. Default 1e-8, or 1e-6 for waves. */
  readonly tol?: number;
  /** The count of nodes in space, ends included. With this or `steps`, the solver runs once at that size. */
  readonly nodes?: number;
  /** The count of steps in time. */
  readonly steps?: number;
  /** The steps in each block or slab. It must divide `steps`. */
  readonly blockSize?: number;
  /** By default `'chebyshev'`, or `'equispaced'` if `d` is given. */
  readonly grid?: Grid;
  /** The blending degree in space. By default 6 on equispaced nodes, and the polynomial on Chebyshev nodes. */
  readonly d?: number;
  /** The blending degree in time. */
  readonly timeD?: number;
  /** The most nodes in space. By default 5000 for the adaptive method, and 200 when a fixed grid is refined. */
  readonly maxNodes?: number;
  /** The limit on the work of one run, in slabs of 100 nodes or hundreds of explicit steps. Default 5000, or more under a table at an end. */
  readonly maxSteps?: number;
  /** The limit on the numbers stored for a fixed grid. Default 50 million. */
  readonly maxEntries?: number;
  /** Lets the solution be evaluated outside the domain and the interval, where `errorEstimate` does not hold. */
  readonly extrapolate?: boolean;
  /** Hears the fraction done, about every hundredth. */
  readonly onProgress?: (fraction: number) => void;
}

/** The options that ask for a fixed grid. */
export const GRID_OPTIONS = ['nodes', 'steps', 'blockSize', 'grid', 'd', 'timeD'] as const;
export const EVOLUTION_OPTIONS: readonly string[] = [
  'tol',
  'method',
  ...GRID_OPTIONS,
  'maxNodes',
  'maxSteps',
  'maxEntries',
  'extrapolate',
  'onProgress',
];

export interface Limits {
  readonly maxSteps: number;
  readonly maxEntries: number;
}

export const DEFAULT_MAX_STEPS = 5000;

/** Checks the shared options, and fills in the defaults that do not depend on the method. */
export function readOptions(options: EvolutionOptions, leastNodes: number): Limits & { grid: Grid } {
  const least = { nodes: leastNodes, steps: 2, blockSize: 2 };
  for (const name of ['nodes', 'steps', 'blockSize'] as const) {
    if (options[name] !== undefined) checkInteger(options[name], name, least[name]);
  }
  for (const name of ['d', 'timeD'] as const) {
    if (options[name] !== undefined) checkInteger(options[name], name, 1, Infinity, 'INVALID_DEGREE');
  }
  const {
    nodes,
    steps,
    blockSize,
    d,
    maxNodes,
    maxSteps = DEFAULT_MAX_STEPS,
    maxEntries = MAX_ENTRIES,
  } = options;
  if (nodes !== undefined && d !== undefined) checkInteger(d, 'd', 1, nodes - 1, 'INVALID_DEGREE');
  if (maxNodes !== undefined)
    checkLimit(nodes ?? 0, 'nodes', checkSizeLimit(maxNodes, 'maxNodes', leastNodes), 'maxNodes');
  checkFlag(options.extrapolate, 'extrapolate');
  checkProgress(options.onProgress);
  hasFixedSize(options, ['nodes', 'steps']);
  if (steps !== undefined && blockSize !== undefined && steps % blockSize !== 0) {
    throw new BrqError('INVALID_OPTION', `blockSize = ${blockSize} must divide steps = ${steps}`);
  }
  const grid = options.grid ?? (d === undefined ? 'chebyshev' : 'equispaced');
  return {
    grid: checkChoice(grid, 'grid', ['equispaced', 'chebyshev']),
    maxSteps: checkWorkLimit(maxSteps, 'maxSteps'),
    maxEntries: checkWorkLimit(maxEntries, 'maxEntries'),
  };
}
