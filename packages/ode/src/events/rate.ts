import { addMultiple } from '@brq/core/internal';
import type { EventFunction } from './events.js';

/** A state at a time, and its slope. */
export interface Tangent {
  readonly t: number;
  readonly y: Float64Array;
  readonly slope: Float64Array;
}

/** The rate of `when` along a tangent, by a central difference over `reach` on either side. */
export function rateAlong(when: EventFunction, { t, y, slope }: Tangent, reach: number): number {
  const [ahead, behind] = [t + reach, t - reach].map((time) =>
    when(time, addMultiple(y.slice(), time - t, slope)),
  );
  return (ahead - behind) / (t + reach - (t - reach));
}
