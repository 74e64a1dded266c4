import { BrqError } from '@brq/core';
import { checkOptions, describe, probeShape, readTimeFunction, withArityWarnings } from '@brq/core/internal';
import { createMapping, reader, ruleSignature, type Signature } from './mapping.js';
import { createSystem, type DynamicalSystem, type Integral } from './model.js';
import { readAges, readConstantDelays } from './read.js';

/** The integral of `kernel(a, x(t − a), y(t − a))` over `ages`. */
export interface AgeIntegral<X, Y> {
  /** `[a1, a2]`, with 0 ≤ a1 < a2. */
  readonly ages: ArrayLike<number>;
  /** Returns a number or an array, or fills `out`. */
  readonly kernel: (a: number, x: X, y: Y, out: Float64Array) => unknown;
  /** A row for each entry of the kernel: its derivatives by x and then y. By default differences serve. */
  readonly jacobian?: (a: number, x: X, y: Y, out: Float64Array) => unknown;
}

/** A function of the present y, of `past[k]` = y(t − delays[k]), and of the integrals z. */
export type CoupledRule<Y> = (
  t: number,
  y: Y,
  past: Y extends number ? Float64Array : Float64Array[],
  z: Float64Array,
  out: Float64Array,
) => unknown;

/** How callbacks see an unknown whose history is given as `Given`. */
export type StateOf<Given> = Given extends number ? number : Float64Array;

/** The system x(t) = renewal(t, y, past, z), y' = rhs(t, y, past, z). Each of x and y is a number or an array. */
export interface CoupledEquations<X = number, Y = number> {
  /** x and y for t ≤ 0. */
  readonly history: { readonly x: X | ((t: number) => X); readonly y: Y | ((t: number) => Y) };
  /** z lists their values one after another. */
  readonly integrals: readonly AgeIntegral<StateOf<X>, StateOf<Y>>[];
  /** Constant delays of y. */
  readonly delays?: ArrayLike<number>;
  /** Gives x(t). It may be a nonlinear function of the integrals z, and depend on t. */
  readonly renewal: CoupledRule<StateOf<Y>>;
  /** Gives y′(t). */
  readonly rhs: CoupledRule<StateOf<Y>>;
  /** A row for each equation: its derivatives by y, each of `past`, and z. By default differences serve. */
  readonly jacobians?: { readonly renewal?: CoupledRule<StateOf<Y>>; readonly rhs?: CoupledRule<StateOf<Y>> };
}

/**
 * Describes renewal equations for x together with delay equations for y. Results list x and then y.
 *
 * @example
 * coupledSystem({
 *   history: { x: 0.1, y: 0.5 },
 *   integrals: [{ ages: [3, 4], kernel: (a, births) => births }],
 *   renewal: (t, food, past, [adults]) => 2 * food * adults,
 *   rhs: (t, food, past, [adults]) => food * (1 - food - adults),
 * });
 */
export function coupledSystem<X extends number | ArrayLike<number>, Y extends number | ArrayLike<number>>(
  problem: CoupledEquations<X, Y>,
): DynamicalSystem<Float64Array> {
  return withArityWarnings(() => readSystem(problem));
}

function readSystem<X extends number | ArrayLike<number>, Y extends number | ArrayLike<number>>(
  problem: CoupledEquations<X, Y>,
): DynamicalSystem<Float64Array> {
  checkOptions(problem, ['history', 'integrals', 'renewal', 'rhs', 'delays', 'jacobians'], 'coupledSystem');
  const { jacobians = {} } = problem;
  checkOptions(problem.history, ['x', 'y'], 'history');
  checkOptions(jacobians, ['renewal', 'rhs'], 'jacobians');
  if (!Array.isArray(problem.integrals) || problem.integrals.length === 0) {
    const message = `integrals must list at least one { ages, kernel }, got ${describe(problem.integrals)}`;
    throw new BrqError('INVALID_ARGUMENT', message);
  }
  const x = readTimeFunction(problem.history.x, 'history.x', 0);
  const y = readTimeFunction(problem.history.y, 'history.y', 0);
  const delays = readConstantDelays(problem.delays);
  const initial = Float64Array.from([...x.atStart(), ...y.atStart()]);

  const integrals = problem.integrals.map((integral, k): Integral => {
    checkOptions(integral, ['ages', 'kernel', 'jacobian'], `integrals[${k}]`);
    const ages = readAges(integral.ages, `integrals[${k}].ages`);
    const input = initial.slice();
    const [pastX, pastY] = [reader(input, 0, x), reader(input, x.size, y)];
    const signature: Signature = {
      name: `integrals[${k}].kernel`,
      parameters: ['a', 'x', 'y'],
      call: (f, _t, age, out) => f(age, pastX(), pastY(), out),
    };
    const age = (ages[0] + ages[1]) / 2;
    const like = { size: x.size, scalar: x.scalar && y.scalar };
    const shape = probeShape(integral.kernel, signature.name, [age, pastX(), pastY()], `a = ${age}`, like);
    return { ages, kernel: createMapping(signature, input, shape, integral.kernel, integral.jacobian) };
  });
  const size = integrals.reduce((sum, { kernel }) => sum + kernel.outputs, 0);
  const { input, signature } = ruleSignature(y, delays.length, { size, scalar: false });
  return createSystem('coupled', {
    xSize: x.size,
    ySize: y.size,
    scalar: false,
    start: 0,
    span: Math.max(...integrals.map(({ ages }) => ages[1]), ...delays),
    delays,
    integrals,
    rules: [
      createMapping(signature('renewal'), input, x, problem.renewal, jacobians.renewal),
      createMapping(signature('rhs'), input, y, problem.rhs, jacobians.rhs),
    ],
    history: (t, out) => {
      x.at(t, out.subarray(0, x.size));
      y.at(t, out.subarray(x.size));
    },
    initial,
  }) as DynamicalSystem<Float64Array>;
}
