import { BrqError } from '@brq/core';
import { checkInteger, checkLimit, maxAbs, once, type Progress, refine, throttle } from '@brq/core/internal';
import { Barycentric, floaterHormannWeights, unitSamples } from '@brq/interp/internal';
import { differences, magnitude, type Run } from '@brq/ode/internal';
import { checkZeroStable, readBlock } from '@brq/volterra/internal';
import type { Model } from '../model.js';
import type { DelayOptions, Settings } from '../options.js';
import { type Grid, Scheme } from './scheme.js';

/** The one constant delay that the rational methods need, if the problem has it and no jump off its grid. */
export function commonDelay({ delays, memory, breakpoints, start, end }: Model): number | undefined {
  const [delay, ...others] = new Set([...delays, ...(memory ? [memory.window] : [])]);
  if (typeof delay !== 'number' || delay === 0 || others.length > 0) return undefined;
  return breakpoints.some((time) => time >= start - delay && time <= end) ? undefined : delay;
}

/** A run, and how to make a more accurate one. */
export function solveRationally(
  model: Model,
  options: DelayOptions,
  settings: Settings,
  partial: (run: Run) => unknown,
): { run: Run; rerun: () => Run } {
  const { method, maxSteps } = settings;
  const delay = commonDelay(model);
  if (delay === undefined) {
    const need = `method "${method}" takes one constant delay, a window equal to it, and no breakpoints`;
    throw new BrqError('INVALID_OPTION', `${need}; leave out method, blockSize, d and stepsPerDelay`);
  }
  const { blockSize, d } = readBlock(options, [7, 4]);
  checkInteger(d, 'd', 1, blockSize, 'INVALID_DEGREE');
  checkZeroStable(blockSize, d);
  const delays = (model.end - model.start) / delay;
  const runWith = (
    perDelay: number,
    limits: Settings,
    onProgress?: Progress,
    restarts = method === 'rational',
  ): Run => {
    // A segment that has begun gets its whole first block.
    const needed = Math.ceil(delays * perDelay - 1e-9);
    const steps = needed + (restarts ? Math.max(0, blockSize - 1 - ((needed - 1) % perDelay)) : 0);
    checkLimit(Math.max(steps, perDelay), 'steps', limits.maxSteps, 'maxSteps');
    checkLimit(
      Math.max((steps + perDelay) * model.initial.length, (blockSize * model.initial.length) ** 2),
      'entries',
      limits.maxEntries,
      'maxEntries',
    );
    if (model.memory) checkLimit(steps * perDelay, 'kernel calls', limits.maxEvaluations, 'maxEvaluations');
    return runScheme(model, { delay, perDelay, steps, blockSize, d, restarts }, limits, onProgress);
  };
  // The reference restarts, so that it shows what a history that does not join smoothly has cost.
  const finer = (perDelay: number) => (): Run => {
    const roomy = { ...settings, maxSteps: Infinity, maxEntries: Infinity, maxEvaluations: Infinity };
    return runWith(2 * perDelay, roomy, undefined, true);
  };

  if (settings.steps !== undefined || options.stepsPerDelay !== undefined) {
    const perDelay = options.stepsPerDelay ?? Math.max(blockSize, Math.ceil(settings.steps! / delays - 1e-9));
    checkInteger(perDelay, 'stepsPerDelay', blockSize);
    return { run: runWith(perDelay, settings, settings.onProgress), rerun: finer(perDelay) };
  }
  const first = Math.max(16, 2 * blockSize);
  const affordable = model.memory ? Math.sqrt(settings.maxEvaluations / (2 * Math.max(1, delays))) : Infinity;
  checkLimit(Math.ceil(2 * first * delays), 'steps', maxSteps, 'maxSteps');
  const { run, size } = refine<Run>({
    tol: settings.tol,
    first,
    limit: Math.min(affordable, (maxSteps - blockSize) / Math.max(1, delays)),
    names: ['steps in a delay', model.memory ? 'maxEvaluations' : 'maxSteps'],
    run(perDelay, onProgress) {
      const attempt = runWith(perDelay, settings, onProgress);
      if (attempt.failure && attempt.failure.code !== 'NO_CONVERGENCE') throw attempt.failure;
      return attempt.failure ?? attempt;
    },
    difference: (coarse, fine) => maxAbs(differences(coarse, fine, 0)),
    magnitude,
    partial,
    gain: 4,
    patience: 3,
    onProgress: settings.onProgress,
  });
  return { run, rerun: finer(size) };
}

function runScheme(model: Model, grid: Grid, settings: Settings, onProgress?: Progress): Run {
  const scheme = new Scheme(model, grid, settings.maxEvaluations);
  let failure: BrqError | undefined;
  try {
    scheme.run(throttle(onProgress));
  } catch (error) {
    if (!(error instanceof BrqError)) throw error;
    failure = error;
  }

  const { perDelay, restarts, blockSize, d } = grid;
  const h = grid.delay / perDelay;
  const rows = [model.initial, ...scheme.segments.slice(1).flatMap(({ values }) => values.slice(1))];
  const series = Array.from(model.initial, (_, i) => Float64Array.from(rows, (row) => row[i]));
  const last = rows.length - 1;

  // One interpolant for each segment, since one across the kinks would be of low order.
  const cells = restarts ? perDelay : Math.max(1, last);
  const pieces = Array.from({ length: Math.max(1, Math.ceil(last / cells)) }, (_, k) =>
    once(() => {
      const values = series.map((all) => all.subarray(k * cells, (k + 1) * cells + 1));
      const nodes = values[0].map((_, i) => i);
      const degree = Math.min(nodes.length - 1, d + ((blockSize - d) % 2));
      return new Barycentric(unitSamples(nodes, values), floaterHormannWeights(nodes, degree).values);
    }),
  );
  const at = (t: number, order: number, out: Float64Array): void => {
    const position = (t - model.start) / h;
    const k = Math.max(0, Math.min(pieces.length - 1, Math.ceil(position / cells) - 1));
    pieces[k]().at(position - k * cells, order, out);
    for (let i = 0; i < out.length; i++) out[i] /= h ** order;
  };

  const count = Math.min(last, Math.ceil((model.end - model.start) / h - 1e-9));
  const t = new Float64Array(count + 1).map((_, m) => Math.min(model.end, model.start + m * h));
  if (!failure) t[count] = model.end;
  const final = new Float64Array(series.length);
  at(t[count], 0, final);
  const y = series.map((all, i) => all.slice(0, count + 1).fill(final[i], count));
  return {
    t,
    y,
    at,
    failure,
    stats: { method: restarts ? 'rational' : 'rational-smooth', ...scheme.counters },
  };
}
