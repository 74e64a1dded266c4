import {
  adaptCallback,
  addMultiple,
  checkNumber,
  checkOptions,
  checkSpan,
  isArrayLike,
  readVector,
  type Rhs,
} from '@brq/core/internal';
import type { MatrixInput } from '@brq/linalg';
import { checkRows, factorChecked, flattenJacobian, matrixVector, readSquare } from '@brq/linalg/internal';
import type { OdeSystem } from './stepping/state.js';

/** The system y' = rhs(t, y), or more generally mass · y' = linear · y + rhs(t, y). */
export interface OdeProblem {
  /** Returns the derivatives, or writes them to `out`. It must neither change nor keep `y`. */
  readonly rhs: (t: number, y: Float64Array, out: Float64Array) => unknown;
  /** The state at `interval[0]`. */
  readonly initial: ArrayLike<number>;
  /** `[start, end]`; the end may be the smaller. */
  readonly interval: ArrayLike<number>;
  /** Returns the matrix ∂rhs[i]/∂y[j], or fills `out` row by row. By default it is taken from differences. */
  readonly jacobian?: (t: number, y: Float64Array, out: Float64Array) => unknown;
  /** A constant, regular matrix. */
  readonly mass?: MatrixInput;
  /** A constant matrix: the part that `'rdc-imex'` treats implicitly. */
  readonly linear?: MatrixInput;
}

/** One equation, with numbers in place of the arrays of {@link OdeProblem}. */
export interface ScalarOdeProblem {
  readonly rhs: (t: number, y: number) => number;
  readonly initial: number;
  readonly interval: ArrayLike<number>;
  readonly jacobian?: (t: number, y: number) => number;
  readonly mass?: number;
  readonly linear?: number;
}

/** A checked problem, solved for y'. */
export interface Model extends OdeSystem {
  readonly initial: Float64Array;
  readonly scalar: boolean;
  readonly start: number;
  readonly end: number;
  /** mass⁻¹ · linear, which `rhs` includes. */
  readonly linear?: Float64Array;
}

export function readInitial(
  value: unknown,
  name: string = 'initial',
): { initial: Float64Array; scalar: boolean } {
  const scalar = !isArrayLike(value);
  return { initial: scalar ? Float64Array.of(checkNumber(value, name)) : readVector(value, name), scalar };
}

/** Adapts a user's `rhs` and optional `jacobian`. */
function readSystem(rhs: unknown, jacobian: unknown, scalar: boolean): OdeSystem {
  const adapt = (f: unknown, name: string): Rhs => adaptCallback(f, { name, parameters: ['t', 'y'], scalar });
  return {
    rhs: adapt(rhs, 'rhs'),
    jacobian: jacobian === undefined ? undefined : adapt(flattenJacobian(jacobian), 'jacobian'),
  };
}

export function readProblem(problem: OdeProblem | ScalarOdeProblem, jacobian: unknown): Model {
  checkOptions(
    problem,
    ['rhs', 'initial', 'interval', 'jacobian', 'mass', 'linear'],
    'the problem of solveOde',
  );
  const { initial, scalar } = readInitial(problem.initial);
  const [start, end] = checkSpan(problem.interval, 'interval', true);
  let system = readSystem(problem.rhs, jacobian ?? problem.jacobian, scalar);
  const n = initial.length;
  const [mass, linear] = (['mass', 'linear'] as const).map((name) => {
    if (problem[name] === undefined) return undefined;
    if (scalar) return Float64Array.of(checkNumber(problem[name], name));
    const { rows, entries } = readSquare(problem[name], name);
    checkRows(rows, n, name);
    return entries;
  });
  if (mass) {
    const { solve } = factorChecked(mass, n, 'mass');
    if (linear) solve(linear);
    system = amend(system, (_, out) => solve(out), solve);
  }
  if (linear) {
    const product = new Float64Array(n);
    system = amend(
      system,
      (y, out) => addMultiple(out, 1, matrixVector(linear, y, product)),
      (out) => addMultiple(out, 1, linear),
    );
  }
  return { rhs: system.rhs, jacobian: system.jacobian, initial, scalar, start, end, linear };
}

function amend(
  { rhs, jacobian }: OdeSystem,
  amendRhs: (y: Float64Array, out: Float64Array) => void,
  amendJacobian: (out: Float64Array) => void,
): OdeSystem {
  return {
    rhs: (t, y, out) => {
      rhs(t, y, out);
      amendRhs(y, out);
    },
    jacobian:
      jacobian &&
      ((t, y, out) => {
        jacobian(t, y, out);
        amendJacobian(out);
      }),
  };
}
