import {
  checkOptions,
  checkPositive,
  probeShape,
  readBreakpoints,
  readStartState,
  readTimeFunction,
  type Shape,
  type TimeFunction,
  withArityWarnings,
} from '@brq/core/internal';
import { createMapping, reader, ruleSignature, type Signature } from './mapping.js';
import { createSystem, type DynamicalSystem, type Integral } from './model.js';
import { checkDelay, readConstantDelays, readStart } from './read.js';

/** The integral z of `kernel(t, s, y(s))` over s from t − window to t. */
export interface DelayMemory<Y, Z> {
  /** How far back the integral reaches, above 0. */
  readonly window: number;
  /** Gives a number or an array of any length, and z takes the same form. In a system it may fill `out`. */
  readonly kernel: (t: number, s: number, y: Y, out: Float64Array) => Z extends number ? Z : unknown;
  /** The matrix ∂kernel[i]/∂y[j], or a number if both are numbers. By default differences serve. */
  readonly jacobian?: (t: number, s: number, y: Y, out: Float64Array) => unknown;
}

/** The system y' = rhs(t, y, past, z), where `past[k]` is y(t − delays[k]). */
export interface DelayEquations<Z = Float64Array> {
  /** Returns the derivatives, or writes them to `out`. It must neither change nor keep its other arguments. */
  readonly rhs: (t: number, y: Float64Array, past: Float64Array[], z: Z, out: Float64Array) => unknown;
  /** Constant delays. */
  readonly delays?: ArrayLike<number>;
  /** A distributed delay, whose integral `rhs` gets as z. */
  readonly memory?: DelayMemory<Float64Array, Z>;
  /** y up to the start. */
  readonly history: ArrayLike<number> | ((t: number) => ArrayLike<number>);
  /** y at the start, by default from `history`. */
  readonly initial?: ArrayLike<number>;
  /** A row for each equation: its derivatives by y, each of `past`, and z, in that order. By default differences serve. */
  readonly jacobian?: (t: number, y: Float64Array, past: Float64Array[], z: Z, out: Float64Array) => unknown;
  /** Only its start is used, by default 0. */
  readonly interval?: ArrayLike<number>;
  /** Accepted so that one problem serves `solveDelay` too. The reduction does not track jumps. */
  readonly breakpoints?: ArrayLike<number>;
}

/** One equation, with numbers in place of the arrays of {@link DelayEquations}. */
export interface ScalarDelayEquation<Z = number> {
  /** Returns y′. `past[k]` is y(t − delays[k]). */
  readonly rhs: (t: number, y: number, past: Float64Array, z: Z) => number;
  /** Constant delays. */
  readonly delays?: ArrayLike<number>;
  /** A distributed delay, whose integral `rhs` gets as z. */
  readonly memory?: DelayMemory<number, Z>;
  /** y up to the start: a constant, or a function of t. */
  readonly history: number | ((t: number) => number);
  /** y at the start, by default from `history`. */
  readonly initial?: number;
  /**
   * Returns the derivatives of `rhs` by y, by each of `past`, and by z, in that order. By default differences
   * serve.
   */
  readonly jacobian?: (t: number, y: number, past: Float64Array, z: Z) => ArrayLike<number>;
  /** Only its start is used, by default 0. */
  readonly interval?: ArrayLike<number>;
  /** Accepted so that one problem serves `solveDelay` too. The reduction does not track jumps. */
  readonly breakpoints?: ArrayLike<number>;
}

function memoryIntegral(
  memory: DelayMemory<never, unknown>,
  y: TimeFunction,
  start: number,
): [Integral, Shape] {
  checkOptions(memory, ['window', 'kernel', 'jacobian'], 'memory');
  const window = checkPositive(checkDelay(memory.window, 'memory.window'), 'memory.window', 'INVALID_DELAY');
  const input = y.atStart();
  const state = reader(input, 0, y);
  const signature: Signature = {
    name: 'memory.kernel',
    parameters: ['t', 's', 'y'],
    call: (f, t, age, out) => f(t, t - age, state(), out),
  };
  const s = start - window / 2;
  const z = probeShape(memory.kernel, signature.name, [start, s, state()], `t = ${start}, s = ${s}`, y);
  const kernel = createMapping(signature, input, z, memory.kernel, memory.jacobian);
  type Scalar = (t: number, s: number, y: number) => number;
  const byAge = (f: unknown) => (age: number, value: number, t: number) => (f as Scalar)(t, t - age, value);
  const scalar = { value: byAge(memory.kernel), slope: memory.jacobian && byAge(memory.jacobian) };
  return [{ ages: [0, window], kernel, scalar: y.scalar && z.scalar ? scalar : undefined }, z];
}

/**
 * Describes differential equations with constant delays, a memory integral, or both.
 *
 * @throws {@link BrqError} `INVALID_DELAY` for a delay that depends on time or on the state.
 * @example
 * delaySystem({ rhs: (t, y, past) => -past[0], delays: [1], history: 1 });
 */
export function delaySystem(problem: ScalarDelayEquation): DynamicalSystem<number>;
/**
 * Describes the system y′ = rhs(t, y, past, z), where past[k] is the whole state at t − delays[k].
 *
 * @throws {@link BrqError} `INVALID_DELAY` for a delay that is negative or not constant.
 * @example
 * delaySystem({ rhs: (t, [x, v], [past]) => [v, -x - past[1]], delays: [1], history: [1, 0] });
 */
export function delaySystem(problem: DelayEquations): DynamicalSystem<Float64Array>;
/** Describes one delay equation whose `memory.kernel` gives an array, so that z is an array too. */
export function delaySystem<Z>(problem: ScalarDelayEquation<Z>): DynamicalSystem<number>;
/** Describes a system of delay equations whose `memory.kernel` gives a number, so that z is a number too. */
export function delaySystem<Z>(problem: DelayEquations<Z>): DynamicalSystem<Float64Array>;
export function delaySystem<Z>(problem: DelayEquations<Z> | ScalarDelayEquation<Z>): DynamicalSystem {
  return withArityWarnings(() => readSystem(problem));
}

function readSystem<Z>(problem: DelayEquations<Z> | ScalarDelayEquation<Z>): DynamicalSystem {
  const keys = ['rhs', 'delays', 'memory', 'history', 'initial', 'jacobian', 'interval', 'breakpoints'];
  checkOptions(problem, keys, 'delaySystem');
  const start = readStart(problem.interval);
  const delays = readConstantDelays(problem.delays);
  const y = readTimeFunction(problem.history, 'history', start);
  readBreakpoints(problem.breakpoints);
  const initial = readStartState(problem.initial, y);
  const [integral, z] =
    problem.memory === undefined
      ? [undefined, { size: 0, scalar: false }]
      : memoryIntegral(problem.memory, y, start);
  const { input, signature } = ruleSignature(y, delays.length, z);
  return createSystem('delay', {
    xSize: 0,
    ySize: y.size,
    scalar: y.scalar,
    start,
    span: Math.max(integral?.ages[1] ?? 0, ...delays),
    delays,
    integrals: integral ? [integral] : [],
    rules: [createMapping(signature('rhs'), input, y, problem.rhs, problem.jacobian)],
    history: y.at,
    initial,
  });
}
