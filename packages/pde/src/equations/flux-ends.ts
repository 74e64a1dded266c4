import { BrqError } from '@brq/core';
import {
  adaptCoefficient,
  adaptFunction,
  boundaryNames,
  describe,
  type Loose,
  type Shape,
} from '@brq/core/internal';
import type { EndResidual, Points } from '../evolution/flux/equation.js';

/**
 * The condition at an end. `{ value }` fixes u, `{ flux }` fixes the flux, and `{ residual }` is a function of t, u
 * and the flux there that must vanish. In a system it gets all components, and returns one number. Like a slope, the
 * flux is taken towards rising x at both ends: heat that enters is a negative flux on the left, and a positive one on
 * the right.
 */
export type FluxCondition<Value extends number | Float64Array = number> =
  | { readonly value: number | ((t: number) => number) }
  | { readonly flux: number | ((t: number) => number) }
  | { readonly residual: (t: number, u: Value, flux: Value) => number };

type Kind = 'none' | 'steady' | 'unsteady';
type Residual = (t: number, u: Float64Array, flux: Float64Array) => number;

function readCondition(
  end: unknown,
  side: string,
  c: number,
  scalar: boolean,
): { kind: Kind; residual: Residual } {
  const names = boundaryNames(end, side, ['value', 'flux', 'residual']);
  if (names.length !== 1) {
    const forms = '{ value }, { flux } or { residual }';
    throw new BrqError(
      'INVALID_BOUNDARY',
      `${side} must be one of ${forms}, but it has { ${names.join(', ')} }`,
    );
  }
  const [name] = names;
  const given = (end as Record<string, unknown>)[name];
  const kind = typeof given === 'function' ? 'unsteady' : 'steady';
  if (name === 'residual') {
    const f = adaptFunction(given, `${side}.residual`, ['t', 'u', 'flux']) as Loose;
    return { kind, residual: (t, u, flux) => (scalar ? f(t, u[0], flux[0]) : f(t, u, flux)) as number };
  }
  const wanted = adaptCoefficient(given, `${side}.${name}`, ['t']);
  return { kind, residual: (t, u, flux) => (name === 'value' ? u : flux)[c] - wanted(t) };
}

/** Reads `left` and `right`. `fluxAt` gives the flux of a component whose condition is left out. */
export function readEnds(
  problem: { readonly left?: unknown; readonly right?: unknown },
  { size, scalar }: Shape,
  domain: readonly [number, number],
  hasCentre: boolean,
  fluxAt: (points: Points, t: number, out: Float64Array) => void,
): { ends: [EndResidual, EndResidual]; endKinds: Kind[][] } {
  const [flat, own] = [new Float64Array(size), new Float64Array(size)];
  const sides = (['left', 'right'] as const).map((side, k) => {
    const given = problem[side];
    const list: unknown = scalar ? [given] : (given ?? new Array(size).fill(null));
    if (!Array.isArray(list) || list.length !== size) {
      const form = `an array of ${size} conditions, one for each component`;
      throw new BrqError('INVALID_BOUNDARY', `${side} must be ${form}, got ${describe(given)}`);
    }
    const x = Float64Array.of(domain[k]);
    return Array.from(list, (end: unknown, c): ReturnType<typeof readCondition> => {
      const name = scalar ? side : `${side}[${c}]`;
      const condition = end === undefined || end === null ? undefined : readCondition(end, name, c, scalar);
      if (hasCentre && k === 0) {
        if (!condition || (end as { flux?: unknown }).flux === 0)
          return { kind: 'steady', residual: (_t, _u, flux) => flux[c] };
        throw new BrqError(
          'INVALID_BOUNDARY',
          `the centre, x = 0, takes no condition but symmetry; leave out ${name}`,
        );
      }
      return (
        condition ?? {
          kind: 'none',
          residual: (t, u, flux) => (fluxAt({ x, u, ux: flat }, t, own), flux[c] - own[c]),
        }
      );
    });
  });
  const [left, right] = sides.map((conditions): EndResidual => (t, u, flux, out) => {
    for (let c = 0; c < size; c++) out[c] = conditions[c].residual(t, u, flux);
  });
  return { ends: [left, right], endKinds: sides.map((conditions) => conditions.map(({ kind }) => kind)) };
}
