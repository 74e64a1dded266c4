import { existsSync } from 'node:fs';
import { runOnPool, type SweepOptions } from './node/pool.js';
import { type Sweep, type SweepPoint, sweepTasks } from './node/tasks.js';

export type { SweepOptions } from './node/pool.js';
export {
  runTask,
  type Sweep,
  type SweepPoint,
  type SweepTask,
  sweepTasks,
  type TaskOptions,
} from './node/tasks.js';

/** This file is its own worker module. */
function ownUrl(): string {
  const url = import.meta.url;
  if (!url.endsWith('.cjs')) return url;
  // A CommonJS build imitates import.meta, maybe from a shared chunk at the top of the bundle.
  return ['node.cjs', 'lyapunov/node.cjs'].map((path) => new URL(path, url)).find(existsSync)?.href ?? url;
}

/**
 * Lyapunov exponents at many values of a parameter, on a pool of threads.
 *
 * @remarks
 * The points come in the order of `parameters`, and do not depend on the number of workers. One that fails
 * has `ok: false` and its error; the others are kept.
 *
 * @throws {@link BrqError} `CANCELLED` when `signal` aborts. `partial` has the finished points in their places.
 * @example
 * // model.js: export default (gamma) => renewalSystem({ … });
 * const points = await sweep({ module: './model.js', parameters: [3, 4, 4.6], options: { count: 2 } });
 */
export async function sweep<Parameter>(
  plan: Sweep<Parameter>,
  options: SweepOptions<Parameter> = {},
): Promise<SweepPoint<Parameter>[]> {
  return runOnPool(ownUrl(), sweepTasks(plan), options);
}
