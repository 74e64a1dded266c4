import { BrqError } from '@brq/core';
import { checkInteger, checkOptions, checkProgress } from '@brq/core/internal';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { pathToFileURL } from 'node:url';
import type { Tinypool } from 'tinypool';
import { Checkpoint } from './checkpoint.js';
import { failedPoint, type SweepPoint, type SweepTask } from './tasks.js';

/** The options of {@link sweep}. */
export interface SweepOptions<Parameter = number> {
  /** The number of threads, by default one for each core. */
  readonly workers?: number;
  /** Stops the sweep, also in the middle of a point. */
  readonly signal?: AbortSignal;
  /**
   * A file to which each point is appended as it finishes. The points that it holds already are not computed
   * again, unless the options or the text of `module` have changed. A change in what that module imports is not seen.
   */
  readonly checkpoint?: string | URL;
  /** Hears the fraction done, with each point that is computed and its index. */
  readonly onProgress?: (fraction: number, point: SweepPoint<Parameter>, index: number) => void;
}

/** tinypool is an ES module, which a CommonJS build cannot require. */
async function loadTinypool(): Promise<typeof Tinypool> {
  const file = createRequire(import.meta.url).resolve('tinypool');
  return (await import(pathToFileURL(file).href)).Tinypool as typeof Tinypool;
}

/**
 * A thread inherits the flags of its process, and then refuses its file if one is `--input-type`. Flags that
 * are given to it must be ones that a thread takes, so only those that say how modules load are passed on.
 */
function workerFlags(): string[] | undefined {
  const flags = process.execArgv;
  if (!flags.some((flag) => /^--input[-_]type\b/.test(flag))) return undefined;
  return flags.flatMap((flag, k) => {
    if (/^(--(import|require|(experimental-)?loader|conditions)|-r|-C)$/.test(flag))
      return [flag, flags[k + 1]];
    return /^--((import|require|(experimental-)?loader|conditions)=|experimental-\w+-types$)/.test(flag)
      ? [flag]
      : [];
  });
}

/** Runs tasks on threads that call the export `runTask` of the module at `workerUrl`. */
export async function runOnPool<Parameter>(
  workerUrl: string,
  tasks: SweepTask<Parameter>[],
  options: SweepOptions<Parameter>,
): Promise<SweepPoint<Parameter>[]> {
  checkOptions(options, ['workers', 'signal', 'checkpoint', 'onProgress'], 'sweep');
  const { signal, onProgress } = options;
  const mostWorkers = checkInteger(options.workers ?? availableParallelism(), 'workers', 1);
  checkProgress(onProgress);
  if (signal !== undefined && !(signal instanceof AbortSignal))
    throw new BrqError('INVALID_OPTION', 'signal must be the signal of an AbortController');
  if (tasks.length === 0) return [];
  const checkpoint = options.checkpoint === undefined ? undefined : new Checkpoint(options.checkpoint, tasks);
  const points = tasks.map((_, index) => checkpoint?.find(index));
  const waiting = [...points.keys()].filter((index) => !points[index]);
  const workers = Math.min(mostWorkers, waiting.length);
  if (workers === 0) return points as SweepPoint<Parameter>[];

  const Pool = await loadTinypool();
  let next = 0;
  let done = tasks.length - waiting.length;
  let isOver = false;
  const checkSignal = (): void => {
    if (!signal?.aborted) return;
    const message = `the sweep was cancelled after ${done} of ${tasks.length} points, which are in partial`;
    throw new BrqError('CANCELLED', message, { partial: points.slice(), cause: signal.reason });
  };
  checkSignal();
  const pool = new Pool({
    filename: workerUrl,
    name: 'runTask',
    minThreads: workers,
    maxThreads: workers,
    execArgv: workerFlags(),
  });
  // A thread that dies fails its own point. One that dies while idle is only replaced.
  pool.on('error', () => {});

  const watched = new WeakSet<object>();
  const run = (task: SweepTask<Parameter>): Promise<SweepPoint<Parameter>> => {
    const outcome = pool.run(task);
    // tinypool would wait for ever on a thread that calls process.exit, unless that is passed off as a crash.
    for (const thread of pool.threads.filter((thread) => !watched.has(thread))) {
      watched.add(thread);
      thread.once('exit', () => {
        if (pool.threads.includes(thread))
          thread.emit('error', new Error('the worker exited during this point'));
      });
    }
    return outcome.catch((error: unknown) => failedPoint(task.parameter, error));
  };

  const work = async (): Promise<void> => {
    while (next < waiting.length && !signal?.aborted) {
      const index = waiting[next++];
      const point = await run(tasks[index]);
      if (isOver) return;
      points[index] = point;
      done++;
      checkpoint?.save(index, point);
      onProgress?.(done / tasks.length, point, index);
    }
  };
  let stop = (): void => {};
  const stopped = new Promise<void>((resolve) => (stop = resolve));
  signal?.addEventListener('abort', stop);
  try {
    await Promise.race([stopped, Promise.all(Array.from({ length: workers }, work))]);
    if (done < tasks.length) checkSignal();
    return points as SweepPoint<Parameter>[];
  } finally {
    isOver = true;
    signal?.removeEventListener('abort', stop);
    await pool.destroy();
  }
}
