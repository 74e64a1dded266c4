import { checkOptions, readTimeFunction, withArityWarnings } from '@brq/core/internal';
import { createMapping, reader, type Signature } from './mapping.js';
import { createSystem, type DynamicalSystem } from './model.js';
import { readAges } from './read.js';

/** The system x(t) = ∫ kernel(a, x(t − a)) da over `ages`. */
export interface RenewalEquations {
  /** Returns an array as long as `x`, or fills `out`. It should be smooth in `a`. */
  readonly kernel: (a: number, x: Float64Array, out: Float64Array) => unknown;
  /** `[a1, a2]`, with 0 ≤ a1 < a2. */
  readonly ages: ArrayLike<number>;
  /** x for t ≤ 0. */
  readonly history: ArrayLike<number> | ((t: number) => ArrayLike<number>);
  /** Returns the matrix ∂kernel[i]/∂x[j], or fills `out` row by row. By default differences serve. */
  readonly jacobian?: (a: number, x: Float64Array, out: Float64Array) => unknown;
}

/** One equation, with numbers in place of the arrays of {@link RenewalEquations}. */
export interface ScalarRenewalEquation {
  /** The integrand at age a, which gets x(t − a). */
  readonly kernel: (a: number, x: number) => number;
  /** `[a1, a2]`, with 0 ≤ a1 < a2. */
  readonly ages: ArrayLike<number>;
  /** x up to time 0: a constant, or a function of t. */
  readonly history: number | ((t: number) => number);
  /** ∂kernel/∂x. By default differences serve. */
  readonly jacobian?: (a: number, x: number) => number;
}

/**
 * Describes renewal equations, which give the present value as an integral over the past.
 *
 * @example
 * renewalSystem({ kernel: (a, x) => 2 * x * (1 - x), ages: [1, 3], history: 0.2 });
 */
export function renewalSystem(problem: ScalarRenewalEquation): DynamicalSystem<number>;
/**
 * Describes the system x(t) = ∫ kernel(a, x(t − a)) da over `ages`.
 *
 * @example
 * renewalSystem({ kernel: (a, [x, y]) => [y * (1 - x), x], ages: [1, 2], history: [0.2, 0.2] });
 */
export function renewalSystem(problem: RenewalEquations): DynamicalSystem<Float64Array>;
export function renewalSystem(problem: RenewalEquations | ScalarRenewalEquation): DynamicalSystem {
  return withArityWarnings(() => readSystem(problem));
}

function readSystem(problem: RenewalEquations | ScalarRenewalEquation): DynamicalSystem {
  checkOptions(problem, ['kernel', 'ages', 'history', 'jacobian'], 'renewalSystem');
  const ages = readAges(problem.ages, 'ages');
  const history = readTimeFunction(problem.history, 'history', 0);
  const input = new Float64Array(history.size);
  const x = reader(input, 0, history);
  const signature: Signature = {
    name: 'kernel',
    parameters: ['a', 'x'],
    call: (f, _t, age, out) => f(age, x(), out),
  };
  const kernel = createMapping(signature, input, history, problem.kernel, problem.jacobian);
  const { kernel: value, jacobian: slope } = problem as ScalarRenewalEquation;
  const scalar = {
    value: (a: number, x: number) => value(a, x),
    slope: slope && ((a: number, x: number) => slope(a, x)),
  };
  return createSystem('renewal', {
    xSize: history.size,
    ySize: 0,
    scalar: history.scalar,
    start: 0,
    span: ages[1],
    delays: new Float64Array(0),
    integrals: [{ ages, kernel, scalar: history.scalar ? scalar : undefined }],
    history: history.at,
    initial: history.atStart(),
  });
}
