import { BrqError } from '@brq/core';
import { checkArray, checkInterval, describe, isConstantDelay } from '@brq/core/internal';

export function readStart(interval: unknown): number {
  return interval === undefined ? 0 : checkInterval(interval, 'interval')[0];
}

export function checkDelay(delay: unknown, name: string): number {
  if (isConstantDelay(delay)) return delay;
  const message =
    typeof delay === 'function'
      ? `${name} is a function, but the reduction cannot follow a delay that depends on time or state; give a number`
      : `${name} must be a finite number that is not negative, got ${describe(delay)}`;
  throw new BrqError('INVALID_DELAY', message);
}

export function readConstantDelays(delays: unknown = []): Float64Array {
  checkArray(delays, 'delays');
  return Float64Array.from(delays as ArrayLike<number>, (delay, k) => checkDelay(delay, `delays[${k}]`));
}

export function readAges(ages: unknown, name: string): [number, number] {
  const range = checkInterval(ages, name);
  checkDelay(range[0], `${name}[0]`);
  return range;
}
