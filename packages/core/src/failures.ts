import { BrqError } from './errors.js';

/** Whether an error reports NaN or Infinity, as a trial step outside a callback's domain does. */
export function isNotFinite(error: unknown): error is BrqError {
  return error instanceof BrqError && error.code === 'NOT_FINITE';
}

/** Runs `work`, and returns the error if a callback gives NaN or Infinity. */
export function catchNotFinite(work: () => void): BrqError | undefined {
  try {
    work();
    return undefined;
  } catch (error) {
    if (isNotFinite(error)) return error;
    throw error;
  }
}

/** The result of `work`, or `fallback` if a callback gives NaN or Infinity. */
export function finiteOr<T>(work: () => T, fallback: T): T {
  let result = fallback;
  catchNotFinite(() => (result = work()));
  return result;
}

/** The same failure, with what had been computed by then. */
export function withPartial({ code, message, cause }: BrqError, partial: unknown): BrqError {
  return new BrqError(code, message, { partial, cause });
}
