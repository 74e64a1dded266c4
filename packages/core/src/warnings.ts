import { roughly } from './describe.js';

/** Why a result may be less accurate than it looks. */
export type WarningCode =
  | 'UNEVEN_SPACING'
  | 'NOISE_AMPLIFIED'
  | 'UNRESOLVED'
  | 'POSSIBLE_POLE'
  | 'ILL_CONDITIONED'
  | 'TOLERANCE_RAISED'
  | 'UNSTABLE_METHOD'
  | 'ORDER_REDUCED'
  | 'INCOMPATIBLE_DATA'
  | 'ILL_POSED'
  | 'UNDERDETERMINED'
  | 'NOT_SETTLED'
  | 'NOT_CHAOTIC'
  | 'MISSING_ARGUMENT'
  | 'MISSING_VALUES';

/** An entry of a result's `warnings`. The library never prints one. */
export interface BrqWarning {
  /** Stable between releases, so a program may test it. */
  readonly code: WarningCode;
  /** The cause, the place and the cure, for a person to read. */
  readonly message: string;
}

/** The warning of a solution whose error may be a large part of it. */
export function largeErrorWarning(error: number, magnitude: number, cure: string): BrqWarning {
  const found = `the error may reach ${roughly(error)} in a solution of size ${roughly(magnitude)}`;
  return { code: 'UNRESOLVED', message: `${found}; ${cure}` };
}
