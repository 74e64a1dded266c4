import { DORMAND_PRINCE_8 } from './dormand-prince-8.js';
import { DORMAND_PRINCE } from './dormand-prince.js';
import { ExplicitMethod } from './explicit.js';
import type { Spectrum } from './growth.js';
import type { Linearization } from './linearization.js';
import { RadauMethod } from './radau.js';
import type { StepMethod, StepState } from './state.js';
import { SwitchingMethod } from './switching.js';
import { RK4 } from './tableaus.js';

/**
 * The Runge–Kutta methods. `'dormand-prince-8'` has order 8 and suits problems that are not stiff. `'radau'` has
 * order 9, is L-stable, and finds a band or zeros in the Jacobian. `'dormand-prince'` has order 5 and suits loose
 * tolerances and rough problems. Their dense outputs have orders 7, 5 and 4. `'rk4'` takes equal steps.
 */
export type StepperMethod = 'auto' | 'dormand-prince' | 'dormand-prince-8' | 'radau' | 'rk4';

export interface StepperSettings {
  /** By default `'auto'`. `'rk4'` has no error estimate, so drive it with `forceStep`. */
  readonly method?: StepperMethod;
  /** By default 1e-8, and at least `MIN_TOL`. */
  readonly tol?: number;
  /** One for each component. By default it follows the largest magnitudes so far. */
  readonly absoluteTol?: Float64Array;
  readonly maxStepSize?: number;
  readonly maxSteps?: number;
  /** The limit on the stiff method's matrices. If the Jacobian alone is past it, `'auto'` stays explicit. */
  readonly maxEntries?: number;
  /** The length of the whole run, if the limits of the steps do not show it. */
  readonly span?: number;
  /** The modes of a problem whose Jacobian does not tell them all. It is given those that the Jacobian does tell. */
  readonly spectrum?: (ordinary: Spectrum) => Spectrum;
}

export const MIN_TOL = 1e-14;
export const MAX_STEPS = 1_000_000;

/** Those of the dense output. */
export const DEGREES = { auto: 7, 'dormand-prince': 4, 'dormand-prince-8': 7, radau: 5, rk4: 3 };

export function createMethod(
  name: StepperMethod,
  state: StepState,
  linearization: () => Linearization,
  maxEntries: number,
): StepMethod {
  if (name === 'radau' || state.system.mass) return new RadauMethod(state, linearization());
  if (name === 'auto' && (state.system.sparsity || state.size ** 2 <= maxEntries))
    return new SwitchingMethod(state, linearization, maxEntries);
  return new ExplicitMethod(
    state,
    name === 'rk4' ? RK4 : name === 'dormand-prince' ? DORMAND_PRINCE : DORMAND_PRINCE_8,
  );
}
