import { BrqError } from '@brq/core';
import {
  adaptCallback,
  adaptCoefficient,
  breakpointsInside,
  checkChoice,
  checkFlag,
  checkFunction,
  checkOptions,
  checkSpan,
  firstGiven,
  isArrayLike,
  type Loose,
  probeShape,
  readVector,
  type Shape,
} from '@brq/core/internal';
import type { FluxEquation, Points } from '../evolution/flux/equation.js';
import { type FluxCondition, readEnds } from './flux-ends.js';

/** What a callback gives: a number for one equation. In a system it returns an array, or fills `out`. */
type Result<Value> = Value extends number ? number : unknown;
/** A term that is constant. In a system, a number stands for every component. */
type Constant<Value> = Value extends number ? number : number | ArrayLike<number>;
/** The last argument of a callback in a system: an array that it may fill. */
type Out<Value> = Value extends number ? [] : [out: Float64Array];
/** The condition at an end, or in a system one for each component. */
type Ends<Value> = Value extends number
  ? FluxCondition
  : readonly (FluxCondition<Float64Array> | null | undefined)[];

/**
 * capacity · u_t = x^−m (x^m flux)_x + source. `Value` is `number` for one equation, and `Float64Array` for a system.
 */
export interface ParabolicSystemProblem<Value extends number | Float64Array = Float64Array> {
  /** At least 0, and by default 1. Where it is 0 the equation holds at every instant, and `initial` is only a guess. */
  readonly capacity?:
    Constant<Value> | ((x: number, t: number, u: Value, ...out: Out<Value>) => Result<Value>);
  /** It rises with `ux`: for heat it is conductivity · ux. It is 0 for a component that does not diffuse. */
  readonly flux: (x: number, t: number, u: Value, ux: Value, ...out: Out<Value>) => Result<Value>;
  /** What is made per unit of volume and time. By default 0. */
  readonly source?:
    Constant<Value> | ((x: number, t: number, u: Value, ux: Value, ...out: Out<Value>) => Result<Value>);
  /** m is 0 for `'slab'`, the default, 1 for `'cylinder'` and 2 for `'sphere'`, where x is the radius. */
  readonly geometry?: 'slab' | 'cylinder' | 'sphere';
  /** `[a, b]` in space. */
  readonly domain: ArrayLike<number>;
  /** `[t0, t1]` in time. */
  readonly interval: ArrayLike<number>;
  /** u at t0. It decides whether u is a number or an array. With no ends to tell by, TypeScript needs `(x: number)` here. */
  readonly initial: Value extends number
    ? number | ((x: number) => number)
    : ArrayLike<number> | ((x: number, out: Float64Array) => unknown);
  /**
   * A condition, or in a system an array with one for each component. The centre of a cylinder or a sphere needs
   * none, and a component that does not diffuse may have `null`.
   */
  readonly left?: Ends<Value>;
  /** As `left`. */
  readonly right?: Ends<Value>;
  /** Joins the two ends, in place of `left` and `right`. */
  readonly periodic?: boolean;
  /** Places at which the material changes. Across them u and the flux are continuous. */
  readonly breakpoints?: ArrayLike<number>;
}

export interface ParabolicSystem extends FluxEquation, Shape {
  readonly breakpoints: readonly number[];
  /** Which terms are callbacks. */
  readonly varies: { readonly capacity: boolean; readonly source: boolean };
  /** For each end and component, whether its condition was left out, and whether it can depend on t. */
  readonly endKinds: readonly (readonly ('none' | 'steady' | 'unsteady')[])[];
  /** The array that it returns is reused. */
  initial(x: number): Float64Array;
}

const FIELDS = [
  'capacity',
  'flux',
  'source',
  'geometry',
  'domain',
  'interval',
  'initial',
  'left',
  'right',
  'periodic',
  'breakpoints',
];
const GEOMETRIES = ['slab', 'cylinder', 'sphere'] as const;

function readInitial(given: unknown, x: number): Shape & Pick<ParabolicSystem, 'initial'> {
  if (typeof given === 'function') {
    const { size, scalar } = probeShape(given, 'initial', [x], `x = ${x}`);
    const at = adaptCallback<Loose>(given, { name: 'initial', parameters: ['x'], scalar });
    const values = new Float64Array(size);
    return { size, scalar, initial: (place) => (at(place, values), values) };
  }
  const scalar = !isArrayLike(given);
  const values = scalar
    ? Float64Array.of(adaptCoefficient(given, 'initial', ['x'])(x))
    : readVector(given, 'initial');
  return { size: values.length, scalar, initial: () => values };
}

type Term = (points: Points, t: number, out: Float64Array) => void;

function readTerm(
  given: unknown,
  name: string,
  parameters: readonly string[],
  { size, scalar }: Shape,
): Term {
  if (typeof given !== 'function') {
    const values =
      isArrayLike(given) && !scalar
        ? readVector(given, name)
        : new Float64Array(size).fill(adaptCoefficient(given, name, parameters)(0));
    if (values.length !== size)
      throw new BrqError(
        'LENGTH_MISMATCH',
        `${name} has ${values.length} entries; give one for each of the ${size} components`,
      );
    return ({ x }, _t, out) =>
      values.forEach((value, c) => out.fill(value, c * x.length, (c + 1) * x.length));
  }
  if (scalar) {
    const f = adaptCoefficient(given, name, parameters);
    return ({ x, u, ux }, t, out) => {
      for (let i = 0; i < x.length; i++) out[i] = f(x[i], t, u[i], ux[i]);
    };
  }
  const f = adaptCallback<Loose>(given, { name, parameters, scalar });
  const [values, slopes, result] = [0, 1, 2].map(() => new Float64Array(size));
  // A callback without `ux` gets `out` in its place.
  const fourth = parameters.includes('ux') ? slopes : result;
  return ({ x, u, ux }, t, out) => {
    const count = x.length;
    for (let i = 0; i < count; i++) {
      for (let c = 0; c < size; c++) {
        values[c] = u[c * count + i];
        slopes[c] = ux[c * count + i];
      }
      f(x[i], t, values, fourth, result);
      for (let c = 0; c < size; c++) out[c * count + i] = result[c];
    }
  };
}

export function readParabolicSystem(
  problem: ParabolicSystemProblem<number> | ParabolicSystemProblem,
): ParabolicSystem {
  checkOptions(problem, FIELDS, 'the problem of solveParabolicSystem');
  const domain = checkSpan(problem.domain, 'domain');
  const interval = checkSpan(problem.interval, 'interval');
  const power = GEOMETRIES.indexOf(checkChoice(problem.geometry ?? 'slab', 'geometry', GEOMETRIES));
  if (power > 0 && domain[0] < 0)
    throw new BrqError(
      'INVALID_INTERVAL',
      `x is the radius of a ${problem.geometry}, so domain must begin at 0 or above, got ${domain[0]}`,
    );
  const isPeriodic = checkFlag(problem.periodic, 'periodic');
  const clash = isPeriodic && (firstGiven(problem, ['left', 'right']) ?? (power > 0 && 'geometry'));
  if (clash)
    throw new BrqError(
      'INVALID_BOUNDARY',
      `periodic joins the ends of a slab, so leave out either it or ${clash}`,
    );
  const start = readInitial(problem.initial, domain[0]);
  checkFunction(problem.flux, 'flux');
  const flux = readTerm(problem.flux, 'flux', ['x', 't', 'u', 'ux'], start);
  const source = readTerm(problem.source ?? 0, 'source', ['x', 't', 'u', 'ux'], start);
  const capacity = readTerm(problem.capacity ?? 1, 'capacity', ['x', 't', 'u'], start);
  const varies = {
    capacity: typeof problem.capacity === 'function',
    source: typeof problem.source === 'function',
  };
  const { ends, endKinds } = isPeriodic
    ? { ends: undefined, endKinds: [] }
    : readEnds(problem, start, domain, power > 0 && domain[0] === 0, flux);
  const work = { evaluations: 0 };
  return {
    ...start,
    domain,
    interval,
    power,
    ends,
    endKinds,
    varies,
    breakpoints: breakpointsInside(problem.breakpoints, domain).map((x) => x - domain[0]),
    isConstant: false,
    hasSource: varies.source,
    work,
    terms(points, t, out) {
      work.evaluations += points.x.length;
      flux(points, t, out.flux);
      source(points, t, out.source);
      capacity(points, t, out.capacity);
    },
  };
}
