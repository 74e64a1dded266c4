import { BrqError, type BrqWarning } from '@brq/core';
import { describe, withSummary } from '@brq/core/internal';

/** A user's function of a flat vector. To call it, write its arguments to `input`. */
export interface Mapping {
  readonly input: Float64Array;
  readonly outputs: number;
  readonly value: (t: number, age: number, out: Float64Array) => void;
  /** Writes a row for each output. */
  readonly jacobian?: (t: number, age: number, out: Float64Array) => void;
  /** Whether it is allowed to jump, so that a difference must stay on one side. */
  readonly mayJump?: boolean;
}

type ScalarKernel = (age: number, value: number, t: number) => number;

/** The integral of a kernel of the whole state at t − age. */
export interface Integral {
  readonly ages: readonly [number, number];
  readonly kernel: Mapping;
  /** The same kernel without checks or buffers, if it maps a number to a number. */
  readonly scalar?: { readonly value: ScalarKernel; readonly slope?: ScalarKernel };
}

/** The general form of every system. Its state is x, from renewal equations, and then y, from differential ones. */
export interface Model {
  readonly xSize: number;
  readonly ySize: number;
  readonly scalar: boolean;
  readonly start: number;
  /** How far back the equations look: 0 for an ordinary one. */
  readonly span: number;
  readonly delays: Float64Array;
  readonly integrals: readonly Integral[];
  /** Maps y, its delayed values and the integrals to x and y'. Without it, x is the integral itself. */
  readonly rules?: readonly Mapping[];
  readonly history: (t: number, out: Float64Array) => void;
  /** The state at the start, where it may differ from the history. */
  readonly initial: Float64Array;
  /** The size of the user's own start, if this model takes over later. */
  readonly firstSize?: number;
  /** Whether the rules give the next state, and not its rate. */
  readonly isMap?: boolean;
}

/** A checked system of equations. `Value` is `number` for one unknown, and `Float64Array` otherwise. */
export interface DynamicalSystem<Value extends number | Float64Array = number | Float64Array> {
  /** Which function made it. */
  readonly kind: 'ode' | 'delay' | 'renewal' | 'coupled' | 'map';
  /** The state at the start. A coupled system lists x and then y. */
  readonly initial: Value;
}

/** Registered, as a sweep's worker and the user's module may load different copies of this package. */
const MODEL = /* @__PURE__ */ Symbol.for('brq.lyapunov.model');

export function createSystem(kind: DynamicalSystem['kind'], model: Model): DynamicalSystem {
  const system = { kind, initial: model.scalar ? model.initial[0] : model.initial.slice() };
  return Object.defineProperty(withSummary(system, 'Dynamical system'), MODEL, { value: model });
}

export function modelOf(system: unknown, owner: string): Model {
  if (typeof system === 'object' && system !== null && MODEL in system) return system[MODEL] as Model;
  const makers = 'odeSystem, delaySystem, renewalSystem, coupledSystem or mapSystem';
  throw new BrqError('INVALID_ARGUMENT', `${owner} takes the result of ${makers}, got ${describe(system)}`);
}

/** What was found amiss with a system's callbacks when it was made. */
export const warningsOf = (system: object): readonly BrqWarning[] =>
  (system as { warnings?: BrqWarning[] }).warnings ?? [];

/** For a front door that has no meaning for a map. */
export function flowOf(system: unknown, owner: string): Model {
  const model = modelOf(system, owner);
  if (!model.isMap) return model;
  throw new BrqError(
    'INVALID_ARGUMENT',
    `${owner} needs equations in continuous time; iterate a map yourself`,
  );
}
