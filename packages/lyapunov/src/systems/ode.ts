import { checkOptions, withArityWarnings } from '@brq/core/internal';
import { readInitial } from '@brq/ode/internal';
import { createMapping, reader, type Signature } from './mapping.js';
import { createSystem, type DynamicalSystem, type Mapping, type Model } from './model.js';
import { readStart } from './read.js';

/** The system y' = rhs(t, y). */
export interface OdeEquations {
  /** Returns the derivatives, or writes them to `out`. It must neither change nor keep `y`. */
  readonly rhs: (t: number, y: Float64Array, out: Float64Array) => unknown;
  /** The state at the start, which sets the number of unknowns. */
  readonly initial: ArrayLike<number>;
  /** Returns the matrix ∂rhs[i]/∂y[j], or fills `out` row by row. By default differences serve. */
  readonly jacobian?: (t: number, y: Float64Array, out: Float64Array) => unknown;
  /** Only its start is used, by default 0. */
  readonly interval?: ArrayLike<number>;
}

/** One equation, with numbers in place of the arrays of {@link OdeEquations}. */
export interface ScalarOdeEquation {
  /** Returns y′. */
  readonly rhs: (t: number, y: number) => number;
  /** y at the start. */
  readonly initial: number;
  /** ∂rhs/∂y. By default differences serve. */
  readonly jacobian?: (t: number, y: number) => number;
  /** Only its start is used, by default 0. */
  readonly interval?: ArrayLike<number>;
}

/**
 * Describes ordinary differential equations.
 *
 * @example
 * odeSystem({ rhs: (t, [x, v]) => [v, (1 - x * x) * v - x], initial: [2, 0] });
 */
export function odeSystem(problem: ScalarOdeEquation): DynamicalSystem<number>;
/**
 * Describes the system y′ = rhs(t, y). An unknown may wind on without bound, as a phase does.
 *
 * @example
 * odeSystem({ rhs: (t, [x, v]) => [v, (1 - x * x) * v - x], initial: [2, 0] });
 */
export function odeSystem(problem: OdeEquations): DynamicalSystem<Float64Array>;
export function odeSystem(problem: OdeEquations | ScalarOdeEquation): DynamicalSystem {
  return withArityWarnings(() => readSystem(problem), 'for a delayed state use delaySystem');
}

function readSystem(problem: OdeEquations | ScalarOdeEquation): DynamicalSystem {
  checkOptions(problem, ['rhs', 'initial', 'jacobian', 'interval'], 'odeSystem');
  const { initial, scalar } = readInitial(problem.initial);
  const shape = { size: initial.length, scalar };
  const input = new Float64Array(shape.size);
  const y = reader(input, 0, shape);
  const signature: Signature = {
    name: 'rhs',
    parameters: ['t', 'y'],
    call: (f, t, _age, out) => f(t, y(), out),
  };
  const rule = createMapping(signature, input, shape, problem.rhs, problem.jacobian);
  return createSystem('ode', memorylessModel(rule, initial, scalar, readStart(problem.interval)));
}

export function memorylessModel(rule: Mapping, initial: Float64Array, scalar: boolean, start: number): Model {
  return {
    xSize: 0,
    ySize: initial.length,
    scalar,
    start,
    span: 0,
    delays: new Float64Array(0),
    integrals: [],
    rules: [rule],
    history: (_t, out) => out.set(initial),
    initial,
  };
}
