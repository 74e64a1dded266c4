import { BrqError } from '@brq/core';
import { adaptCoefficient, boundaryNames, readBoundaryWeights } from '@brq/core/internal';

/**
 * The condition at an end. `{ value }` fixes u, `{ slope }` fixes u', and `{ weights: [a, b], value }` fixes
 * a·u + b·u'. The slope is taken towards rising x at both ends.
 */
export type BoundaryCondition<Value = number> =
  | { readonly value: Value }
  | { readonly slope: Value }
  | { readonly weights: ArrayLike<number>; readonly value: Value };

/** Σ weights[k] · u⁽ᵏ⁾ = value(t) at one end. */
export interface Condition {
  readonly weights: readonly number[];
  value(t: number): number;
  /** Whether the value was given as a number, and so has no features to look for. */
  readonly isConstant?: boolean;
}

const ORDERS: Readonly<Record<string, number>> = { value: 0, slope: 1, curvature: 2 };

/** The condition that fixes an end's value, slope or curvature. A function in it is of `parameter`. */
export function namedCondition(end: unknown, side: string, name: string, parameter: string): Condition {
  const given = (end as Record<string, unknown>)[name];
  return {
    isConstant: typeof given === 'number',
    weights: Array.from({ length: ORDERS[name] + 1 }, (_, k) => (k === ORDERS[name] ? 1 : 0)),
    value: adaptCoefficient(given, `${side}.${name}`, [parameter]),
  };
}

/** Reads a `BoundaryCondition`. */
export function readCondition(end: unknown, side: string, parameter: string): Condition {
  const names = boundaryNames(end, side, ['value', 'slope', 'weights']).join(', ');
  if (names === 'value' || names === 'slope') return namedCondition(end, side, names, parameter);
  if (names !== 'value, weights') {
    const forms = '{ value }, { slope } or { weights: [p, q], value }';
    throw new BrqError('INVALID_BOUNDARY', `${side} must be one of ${forms}, but it has { ${names} }`);
  }
  const weights = readBoundaryWeights((end as { weights: unknown }).weights, side);
  return { ...namedCondition(end, side, 'value', parameter), weights };
}

/** The size of u that a unit in a condition's value stands for, on a domain of the given length. */
export function conditionUnit(weights: readonly number[], length: number): number {
  return 1 / weights.reduce((sum, weight, order) => sum + Math.abs(weight) / length ** order, 0);
}
