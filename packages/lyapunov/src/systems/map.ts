import { checkOptions, withArityWarnings } from '@brq/core/internal';
import { readInitial } from '@brq/ode/internal';
import { createMapping, reader, type Signature } from './mapping.js';
import { createSystem, type DynamicalSystem } from './model.js';
import { memorylessModel } from './ode.js';

/** The iteration x → map(x). */
export interface MapEquations {
  /** Returns the next state, or writes it to `out`. It must neither change nor keep `x`. */
  readonly map: (x: Float64Array, out: Float64Array) => unknown;
  /** The first state. */
  readonly initial: ArrayLike<number>;
  /** Returns the matrix ∂map[i]/∂x[j], or fills `out` row by row. By default differences serve. */
  readonly jacobian?: (x: Float64Array, out: Float64Array) => unknown;
}

/** One unknown, with numbers in place of the arrays of {@link MapEquations}. */
export interface ScalarMapEquation {
  /** Returns the next state. */
  readonly map: (x: number) => number;
  /** The first state. */
  readonly initial: number;
  /** The derivative of `map`. By default differences serve. */
  readonly jacobian?: (x: number) => number;
}

/**
 * Describes an iterated map. Its time counts iterations. It may jump, as an angle taken modulo 2π does.
 *
 * @example
 * lyapunovExponents(mapSystem({ map: (x) => 4 * x * (1 - x), initial: 0.3 })).exponents; // ln 2
 */
export function mapSystem(problem: ScalarMapEquation): DynamicalSystem<number>;
/**
 * Describes an iterated map of several unknowns. Its time counts iterations, and it may jump.
 *
 * @example
 * mapSystem({ map: ([x, y]) => [1 - 1.4 * x * x + y, 0.3 * x], initial: [0, 0] }); // Hénon's
 */
export function mapSystem(problem: MapEquations): DynamicalSystem<Float64Array>;
export function mapSystem(problem: MapEquations | ScalarMapEquation): DynamicalSystem {
  return withArityWarnings(() => readSystem(problem), 'for a map that changes with time add a counter to x');
}

function readSystem(problem: MapEquations | ScalarMapEquation): DynamicalSystem {
  checkOptions(problem, ['map', 'initial', 'jacobian'], 'mapSystem');
  const { initial, scalar } = readInitial(problem.initial);
  const shape = { size: initial.length, scalar };
  const input = new Float64Array(shape.size);
  const x = reader(input, 0, shape);
  const signature: Signature = { name: 'map', parameters: ['x'], call: (f, _t, _age, out) => f(x(), out) };
  const rule = { ...createMapping(signature, input, shape, problem.map, problem.jacobian), mayJump: true };
  return createSystem('map', { ...memorylessModel(rule, initial, scalar, 0), isMap: true });
}
