import {
  checkChoice,
  checkInteger,
  checkLimit,
  checkSizeLimit,
  hasFixedSize,
  refuseOptions,
  withArityWarnings,
} from '@brq/core/internal';
import { adaptiveMethod } from '../collocation/method.js';
import { solveToTolerance, solveWith } from '../solve/driver.js';
import { checkOptionNames, MAX_PANELS, readSettings, type SolverOptions } from '../problem/options.js';
import { forcingOf, scanned } from '../problem/data.js';
import type { AnySolution, VolterraSolution } from '../solve/solution.js';
import { rationalBasis, spectralBasis } from '../spectral/bases.js';
import { collocate } from '../spectral/second-order.js';
import { asFirstOrder, withoutSlopes } from './first-order-form.js';
import { readSecondOrder, type SecondOrderProblem, type SecondOrderSystem } from '../problem/second-order.js';

/** The options of {@link solveSecondOrder}. */
export interface SecondOrderOptions extends SolverOptions {
  /**
   * `'rational'` collocates one Floater–Hormann interpolant, and `'spectral'` one Chebyshev series. The
   * default, `'auto'`, is `'rational'` if `d` or `grid` is given. Otherwise it marches through an initial
   * value problem under a tolerance by adaptive collocation, and is `'spectral'` for the rest.
   */
  readonly method?: 'auto' | 'rational' | 'spectral';
  /** Runs once with this many nodes, in place of meeting `tol`. */
  readonly nodes?: number;
  /** The nodes of `'rational'`, by default `'equispaced'`. */
  readonly grid?: 'equispaced' | 'chebyshev';
  /** The blending degree of `'rational'`, by default 5. */
  readonly d?: number;
  /** The limit on the nodes of a run, whose cost is cubic: by default 513. */
  readonly maxNodes?: number;
}

/** A run costs O(N³), and takes about a second at this size. */
const MAX_NODES = 513;
/** Enough for eight digits of a solution with about one wave. */
const FIRST_SPECTRAL_NODES = 17;
/** A few times the usual blending degree, so that the order already shows. */
const FIRST_RATIONAL_NODES = 21;
/** A series converges so fast that this much growth gives an estimate, at a third of the cost of doubling. */
const SPECTRAL_GROWTH = 1.4;

/**
 * Solves a2 y″ + a1 y′ + a0 y + ∫ₐᵗ kernel(t, s) y(s) ds = forcing(t), with initial or two-point conditions.
 *
 * @throws {@link BrqError} `SINGULAR_MATRIX` if the conditions do not single out one solution.
 * @example
 * solveSecondOrder({ a0: 1, interval: [0, 1], left: { value: 0 }, right: { value: Math.sin(1) } }); // sin t
 */
export function solveSecondOrder(problem: SecondOrderProblem, options?: SecondOrderOptions): VolterraSolution;
/**
 * Solves the system a2 y″ + a1 y′ + a0 y + ∫ₐᵗ kernel(t, s) y(s) ds = forcing(t), whose coefficients are
 * matrices.
 *
 * @throws {@link BrqError} `INVALID_BOUNDARY` for a missing or surplus condition; `TOLERANCE_NOT_MET`, with the
 * best solution in `partial`.
 * @example
 * solveSecondOrder({ a0: [1, 4], interval: [0, 1], left: { value: [1, 1], slope: [0, 0] } })(1); // cos 1, cos 2
 */
export function solveSecondOrder(
  problem: SecondOrderSystem,
  options?: SecondOrderOptions,
): VolterraSolution<Float64Array>;
export function solveSecondOrder(problem: object, options: SecondOrderOptions = {}): AnySolution {
  return withArityWarnings(
    () => solve(problem, options),
    'for a nonlinear equation use solveIntegroDifferential',
  );
}

function solve(problem: object, options: SecondOrderOptions): AnySolution {
  checkOptionNames(options, 'solveSecondOrder', ['nodes', 'grid', 'd', 'maxNodes']);
  const equation = readSecondOrder(problem);
  const { nodes, maxNodes = MAX_NODES } = options;
  const chosen = checkChoice(options.method ?? 'auto', 'method', ['auto', 'rational', 'spectral'] as const);
  const rational = chosen === 'rational' || (chosen === 'auto' && (options.d ?? options.grid) !== undefined);
  if (!rational) refuseOptions(options, ['d', 'grid'], 'spectral');
  checkSizeLimit(maxNodes, 'maxNodes', 3);
  if (hasFixedSize(options, ['nodes']))
    checkLimit(checkInteger(nodes, 'nodes', 3), 'nodes', maxNodes, 'maxNodes');
  // The driver counts the size of any run in steps.
  const settings = readSettings({ ...options, steps: nodes }, equation, maxNodes);

  const model = chosen === 'auto' && !rational && nodes === undefined ? asFirstOrder(equation) : undefined;
  if (model) {
    const marching = { ...settings, maxSteps: MAX_PANELS };
    return solveToTolerance(equation, marching, adaptiveMethod(model, marching, withoutSlopes));
  }

  const grid = checkChoice(options.grid ?? 'equispaced', 'grid', ['equispaced', 'chebyshev'] as const);
  const highest = (nodes ?? settings.maxSteps) - 1;
  const d = checkInteger(options.d ?? Math.min(5, highest), 'd', 0, highest, 'INVALID_DEGREE');
  return solveWith(equation, settings, {
    first: rational ? Math.max(FIRST_RATIONAL_NODES, d + 1) : FIRST_SPECTRAL_NODES,
    next: (count) => (rational ? 2 * count - 1 : Math.ceil(SPECTRAL_GROWTH * count)),
    names: ['nodes', 'maxNodes'],
    data: [
      forcingOf(equation),
      ...equation.coefficients.map((coefficient) =>
        scanned(equation, {
          size: equation.size ** 2,
          at: (u, out) => coefficient(equation.time(u), 0, out),
        }),
      ),
    ],
    gain: rational ? 2 : 1,
    patience: rational ? 2 : 3,
    hint: 'One interpolant converges slowly if the solution has a kink or a thin layer.',
    run: (count) => {
      checkLimit((count * equation.size) ** 2, 'entries for the matrix', settings.maxEntries, 'maxEntries');
      checkLimit(
        equation.kernel ? count * count : 0,
        'kernel calls',
        settings.maxEvaluations,
        'maxEvaluations',
      );
      const cells = Math.max(count - 1, 2);
      return rational
        ? collocate(equation, rationalBasis(cells, d, grid), 'rational')
        : collocate(equation, spectralBasis(cells), 'spectral');
    },
  });
}
