import { BrqError, type BrqWarning } from '@brq/core';
import { checkArray, checkOptions, describe } from '@brq/core/internal';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import { lyapunovExponents, type LyapunovStats } from '../exponents/lyapunov-exponents.js';
import { type LyapunovOptions, PLAIN_OPTIONS } from '../exponents/options.js';
import type { DynamicalSystem } from '../systems/model.js';

/** The options of `lyapunovExponents` that are plain data. */
export type TaskOptions = Omit<LyapunovOptions, 'onProgress'>;

/** A model, and the values of its parameter at which to find exponents. */
export interface Sweep<Parameter = number> {
  /** The path or URL of a module that exports a function from a parameter to a system. */
  readonly module: string | URL;
  /** The name of that export, by default `'default'`. */
  readonly name?: string;
  /** The points: numbers, or any values that JSON can hold. */
  readonly parameters: ArrayLike<Parameter>;
  /** The options of `lyapunovExponents`, for every point. */
  readonly options?: TaskOptions;
}

/** One point of a sweep. It survives JSON, so any machine that has the module can run it. */
export interface SweepTask<Parameter = number> {
  /** The URL of the model's module, which the worker must be able to load. */
  readonly module: string;
  /** The export of that module which makes the system. */
  readonly name: string;
  /** The value that the model is called with. */
  readonly parameter: Parameter;
  /** The options of `lyapunovExponents`. */
  readonly options: TaskOptions;
}

/** The outcome of a task. It has plain arrays, so that it too can travel as JSON. */
export type SweepPoint<Parameter = number> =
  | {
      readonly ok: true;
      readonly parameter: Parameter;
      readonly exponents: number[];
      /** An unknown error is Infinity, which JSON writes as null. */
      readonly errorEstimate: number[];
      readonly warnings: readonly BrqWarning[];
      readonly stats: LyapunovStats;
    }
  | {
      readonly ok: false;
      readonly parameter: Parameter;
      /** `code` is that of a `BrqError`, or whatever code another error had. */
      readonly error: { readonly code?: string; readonly message: string };
    };

export function failedPoint<Parameter>(parameter: Parameter, error: unknown): SweepPoint<Parameter> {
  const { code, message } = Object(error) as { code?: unknown; message?: unknown };
  return {
    ok: false,
    parameter,
    error: { ...(typeof code === 'string' && { code }), message: String(message ?? error) },
  };
}

function moduleUrl(module: unknown): string {
  if (module instanceof URL) return module.href;
  if (typeof module === 'string')
    return /^(file|data):/.test(module) ? module : pathToFileURL(resolve(module)).href;
  const cure = 'functions cannot be sent to a worker, so export yours from a module';
  throw new BrqError('INVALID_ARGUMENT', `module must be a path or a URL, got ${describe(module)}; ${cure}`);
}

function plainCopy<T>(value: T, name: string): T {
  try {
    const copy = JSON.parse(JSON.stringify(value)) as T;
    if (copy === value || isDeepStrictEqual(copy, structuredClone(value))) return copy;
  } catch {
    // Reported below, like any other value that JSON would change.
  }
  const cure = 'use finite numbers, strings, plain arrays and plain objects';
  throw new BrqError('INVALID_ARGUMENT', `${name} (${describe(value)}) does not survive JSON; ${cure}`);
}

/** The tasks of a sweep, for a job queue of your own. Run each with `runTask`. */
export function sweepTasks<Parameter>(sweep: Sweep<Parameter>): SweepTask<Parameter>[] {
  checkOptions(sweep, ['module', 'parameters', 'name', 'options'], 'a sweep');
  const { name = 'default', options = {}, parameters } = sweep;
  const module = moduleUrl(sweep.module);
  checkOptions(options, PLAIN_OPTIONS, 'the options of a sweep');
  checkArray(parameters, 'parameters');
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  return Array.from(parameters, (parameter, i) => ({
    module,
    name,
    parameter: plainCopy(parameter, `parameters[${i}]`),
    options: plainCopy(given, 'options'),
  }));
}

async function loadFamily({
  module,
  name,
}: SweepTask<unknown>): Promise<(parameter: unknown) => DynamicalSystem> {
  const exports: Record<string, unknown> = await import(moduleUrl(module)).catch((cause: unknown) => {
    throw new BrqError(
      'FILE_ERROR',
      `cannot load ${module}: ${String(cause)}; give a module that Node can import`,
      { cause },
    );
  });
  // Node puts the exports of a CommonJS module under `default`.
  const family = [exports[name], Object(exports.default)[name]].find((value) => typeof value === 'function');
  if (family) return family;
  const message = `${module} exports no function "${name}"; export one that takes a parameter and returns a system`;
  throw new BrqError('INVALID_ARGUMENT', message);
}

/** Runs one task in this thread. A failure is returned as a point with `ok: false`, never thrown. */
export async function runTask<Parameter>(task: SweepTask<Parameter>): Promise<SweepPoint<Parameter>> {
  try {
    checkOptions(task, ['module', 'name', 'parameter', 'options'], 'runTask');
    const system = await (await loadFamily(task))(structuredClone(task.parameter));
    const { exponents, errorEstimate, warnings, stats } = lyapunovExponents(system, task.options);
    return {
      ok: true,
      parameter: task.parameter,
      exponents: [...exponents],
      errorEstimate: [...errorEstimate],
      warnings,
      stats,
    };
  } catch (error) {
    return failedPoint(task?.parameter, error);
  }
}
