// Worker threads import this file as it is, so it is plain JavaScript.
import { renewalSystem } from '@brq/lyapunov';

/**
 * Births now, from the parents aged 1 to 3, who breed less when they were born into a crowd.
 * @param {number} gamma
 */
export default function quadratic(gamma) {
  return renewalSystem({ kernel: (_age, x) => (gamma / 2) * x * (1 - x), ages: [1, 3], history: 0.2 });
}
