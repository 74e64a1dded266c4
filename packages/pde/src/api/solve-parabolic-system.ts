import { checkOptions, withArityWarnings } from '@brq/core/internal';
import { readComponents } from '../equations/components.js';
import { type ParabolicSystemProblem, readParabolicSystem } from '../equations/parabolic-system.js';
import { fluxMethod, solveAdaptively, TRANSIENT_SHARE } from '../evolution/adaptive/adaptive.js';
import { marchedProblem } from '../evolution/adaptive/problem.js';
import { findFeatures } from '../evolution/data/features.js';
import { inspectStart } from '../evolution/data/start.js';
import { tableSettings } from '../evolution/data/tables.js';
import { readOptions } from '../evolution/options.js';
import { readTolerance } from '../evolution/task.js';
import type { PdeSolution } from '../solution/solution.js';
import { span } from '../space/range.js';
import { LEAST_TOL } from './solve-parabolic.js';

/** The options of {@link solveParabolicSystem}. */
export interface ParabolicSystemOptions {
  /** The error allowed in each component, relative to its largest magnitude. Default 1e-8, or looser, with a warning, under a long table at an end. */
  readonly tol?: number;
  /** The most nodes in space. Default 5000. */
  readonly maxNodes?: number;
  /** The limit on the work of one run, in slabs of 100 nodes. Default 5000, and 100 more for each sample of a table at an end, up to 300,000. */
  readonly maxSteps?: number;
  /** Lets the solution be evaluated outside the domain and the interval, where `errorEstimate` does not hold. */
  readonly extrapolate?: boolean;
  /** Hears the fraction done, about every hundredth. */
  readonly onProgress?: (fraction: number) => void;
}

const ADVICE =
  'look for a singularity or noise in the data there, or for a front with no diffusion; for measured data a tol of 1e-4 is usually enough';

/**
 * Solves capacity · u_t = x^−m (x^m flux)_x + source, for one unknown, in a slab, a cylinder or a sphere.
 *
 * @remarks
 * It marches through slabs whose lengths and nodes follow the solution, and confirms the result with a second,
 * finer march. What leaves one piece enters the next, so totals are conserved to `tol`. For a system, give `initial` as an array.
 *
 * @throws {@link BrqError} `BLOW_UP`, `TOLERANCE_NOT_MET` or `LIMIT_EXCEEDED`, with the solution so far in `partial`.
 * @example
 * // A ball at 1, whose surface is held at 0.
 * const u = solveParabolicSystem({
 *   flux: (x, t, u, ux) => ux,
 *   geometry: 'sphere',
 *   domain: [0, 1],
 *   interval: [0, 0.1],
 *   initial: 1,
 *   right: { value: 0 },
 * });
 * u(0, 0.1); // 0.70710034…
 */
export function solveParabolicSystem(
  problem: ParabolicSystemProblem<number>,
  options?: ParabolicSystemOptions,
): PdeSolution;
/**
 * Solves capacity · u_t = x^−m (x^m flux)_x + source, for a system, in a slab, a cylinder or a sphere.
 *
 * @remarks
 * Each component is held to its own size, so their units do not matter. The cost is cubic in their number.
 *
 * @throws {@link BrqError} `BLOW_UP`, `TOLERANCE_NOT_MET` or `LIMIT_EXCEEDED`, with the solution so far in `partial`.
 * @example
 * // A substance diffuses into a slab, where it binds for good.
 * const c = solveParabolicSystem({
 *   flux: (x, t, u, ux) => [ux[0], 0],
 *   source: (x, t, [free]) => [-free, free],
 *   domain: [0, 1],
 *   interval: [0, 1],
 *   initial: [0, 0],
 *   left: [{ flux: 0 }, null],
 *   right: [{ value: 1 }, null],
 * });
 * c(0.5, 1); // the free and the bound amount
 */
export function solveParabolicSystem(
  problem: ParabolicSystemProblem,
  options?: ParabolicSystemOptions,
): PdeSolution<Float64Array>;
export function solveParabolicSystem(
  problem: ParabolicSystemProblem<number> | ParabolicSystemProblem,
  options: ParabolicSystemOptions = {},
): PdeSolution | PdeSolution<Float64Array> {
  return withArityWarnings(() => {
    const system = readParabolicSystem(problem);
    checkOptions(
      options,
      ['tol', 'maxNodes', 'maxSteps', 'extrapolate', 'onProgress'],
      'solveParabolicSystem',
    );
    const tables = tableSettings([problem.left, problem.right], system.interval, options);
    const settings = { ...options, ...readOptions(options, 4), maxSteps: tables.maxSteps };
    const { tol, warnings } = readTolerance(system, tables.tol, LEAST_TOL);
    const { components, remembers, crossingTime, hasLinearFlux } = readComponents(system);
    const features = components.map((component) => tables.withStops(findFeatures(component, tol)));
    const transient = TRANSIENT_SHARE * Math.min(span(system.interval), crossingTime);
    const decays = components.flatMap((component, c) =>
      remembers[c] ? (inspectStart(component, features[c], tol, transient).startDecay ?? []) : [],
    );
    const task = {
      title: 'Parabolic solution',
      evolution: system,
      components: system.scalar ? undefined : system.size,
      tol,
      warnings: [...tables.warnings, ...warnings],
      transient,
      startDecay: decays.length > 0 ? Math.min(...decays) : undefined,
      keepsJumps: components.some(({ diffusion }) => diffusion === undefined),
      options: settings,
    };
    const marched = marchedProblem(components, features, ADVICE, {
      breakpoints: system.breakpoints,
      hasLinearFlux,
    });
    return solveAdaptively(task, marched, fluxMethod(system));
  });
}
