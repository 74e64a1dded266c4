/** Why a call failed. Codes are stable; messages may improve. */
export type ErrorCode =
  // Input
  | 'INVALID_ARGUMENT'
  | 'UNKNOWN_OPTION'
  | 'INVALID_OPTION'
  | 'NOT_AN_ARRAY'
  | 'NOT_A_NUMBER'
  | 'NOT_FINITE'
  | 'EMPTY_INPUT'
  | 'LENGTH_MISMATCH'
  | 'ROWS_NOT_SERIES'
  | 'SHAPE_MISMATCH'
  | 'DUPLICATE_NODES'
  | 'TOO_FEW_NODES'
  | 'NOT_EQUISPACED'
  | 'INVALID_COUNT'
  | 'INVALID_DEGREE'
  | 'INVALID_ORDER'
  | 'INVALID_INTERVAL'
  | 'INVALID_WEIGHTS'
  | 'INVALID_DELAY'
  | 'INVALID_BOUNDARY'
  | 'INVALID_CALLBACK_RESULT'
  | 'OUT_OF_RANGE'
  | 'LIMIT_EXCEEDED'
  // Stored data and tables
  | 'DAMAGED_DATA'
  | 'UNSUPPORTED_VERSION'
  | 'INVALID_TABLE'
  | 'AMBIGUOUS_TABLE'
  | 'FILE_ERROR'
  // Computation
  | 'OVERFLOW'
  | 'POLE_IN_RANGE'
  | 'SINGULAR_MATRIX'
  | 'SINGULAR_KERNEL'
  | 'NOT_MONOTONE'
  | 'DIVERGENT_INTEGRAL'
  | 'NO_CONVERGENCE'
  | 'NO_SOLUTION'
  | 'MANY_SOLUTIONS'
  | 'UNSTABLE_METHOD'
  | 'TOLERANCE_NOT_MET'
  | 'STEP_TOO_SMALL'
  | 'BLOW_UP'
  | 'TRAPPED_ON_JUMP'
  | 'EVENTS_ACCUMULATE'
  | 'INCONSISTENT_STATE'
  | 'HIGH_INDEX'
  | 'CANCELLED';

const brand = /* @__PURE__ */ Symbol.for('brq.error');

/**
 * What every brq function throws. The message names the cause, the place and the cure.
 *
 * @example
 * if (error instanceof BrqError && error.code === 'DUPLICATE_NODES') removeRepeats();
 */
export class BrqError<Partial = unknown> extends Error {
  /** Always `'BrqError'`. */
  override readonly name: string = 'BrqError';
  /** Stable between releases, so a program may test it. The message is not. */
  readonly code: ErrorCode;
  /** What a solver had computed when it failed. */
  declare readonly partial?: Partial;

  /** `details.partial` is what a solver had when it failed. */
  constructor(code: ErrorCode, message: string, details: { partial?: Partial; cause?: unknown } = {}) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.code = code;
    Object.defineProperty(this, brand, { value: true });
    if (details.partial !== undefined) Object.assign(this, { partial: details.partial });
  }

  /** A program may load several copies of this class: ESM and CJS, or two versions. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return typeof value === 'object' && value !== null && brand in value;
  }
}
