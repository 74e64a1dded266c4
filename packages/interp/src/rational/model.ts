import { BrqError } from '@brq/core';
import { checkInteger, checkLimit, describe, type Nodes, readSeries, type Samples } from '@brq/core/internal';
import { type Choice, chooseDegree } from './degree.js';
import { Family } from './family.js';
import { type Pole, poleCount } from '../weights/poles.js';
import { shareExponent, type Weights } from '../weights/floater-hormann.js';

/** The order is stored in checksums, so a new form goes last. */
export const FORMS = ['second', 'first', 'first-direct', 'stable'] as const;
/** The barycentric formula by which the rational curve's values are computed. */
export type Form = (typeof FORMS)[number];

/** The default of `maxWork`, the limit on nodes × d: a few seconds. */
export const MAX_WORK = 1e9;

/** The options of an interpolant, checked. */
export interface Settings {
  /** As requested; undefined with the user's own weights. */
  readonly degree: number | 'auto' | undefined;
  readonly poles: readonly Pole[];
  readonly form: Form;
  readonly extrapolate: boolean;
}

/** Everything that defines an interpolant. Arrays are in the order of increasing nodes, and never change. */
export interface Model extends Samples, Settings {
  readonly family: Family;
  readonly d: number | undefined;
  readonly weights: Weights;
  /** The score of a d that was just chosen; see `Choice`. */
  readonly score?: number;
}

export function checkDegree(
  d: unknown,
  nodeCount: number,
  lowest: number = 0,
  maxWork: number = MAX_WORK,
): number {
  const reason = lowest > 0 ? `, with ${nodeCount} nodes and ${lowest} poles,` : `, with ${nodeCount} nodes,`;
  const degree = checkInteger(d, `d${reason}`, lowest, nodeCount - 1, 'INVALID_DEGREE');
  checkLimit(degree * nodeCount, 'operations (nodes × d)', maxWork, 'maxWork');
  return degree;
}

/** Builds a model. `reuse` may supply the weights for the chosen d, to save computing them. */
export function buildModel(
  samples: Samples,
  settings: Settings,
  reuse: (d: number | undefined) => Weights | undefined = () => undefined,
): Model {
  const family = new Family(samples.nodes, samples.series, settings.poles);
  const { degree } = settings;
  const { d, weights, score }: Partial<Choice> = degree === 'auto' ? chooseDegree(family) : { d: degree };
  return { ...settings, ...samples, family, d, score, weights: weights ?? reuse(d) ?? family.weights(d!) };
}

/** The user's own weights, sorted with the nodes. */
export function readWeights({ weights, d }: { weights?: unknown; d?: unknown }, nodes: Nodes): Weights {
  if (d !== undefined)
    throw new BrqError('INVALID_OPTION', 'd and weights each fix the weights; give only one of them');
  const { series, scalar } = readSeries(weights, nodes, 'weights');
  const zero = series[0].indexOf(0);
  if (!scalar)
    throw new BrqError('INVALID_WEIGHTS', 'weights must be one array of numbers, shared by all series');
  if (zero >= 0) {
    const message = `weights[${nodes.order?.[zero] ?? zero}] is 0, which drops its node; remove that sample`;
    throw new BrqError('INVALID_WEIGHTS', message);
  }
  return shareExponent(series[0], new Int32Array(series[0].length), 0);
}

/** Whether the weights are plain Floater–Hormann ones, whose denominator the first form knows. */
export function hasFirstForm({ degree, poles }: Settings): boolean {
  return degree !== undefined && poleCount(poles) === 0;
}

export function checkSettings(settings: Settings): Settings {
  if (settings.form !== 'second' && !hasFirstForm(settings)) {
    const message = `form ${describe(settings.form)} cannot be combined with weights or poles; use 'second'`;
    throw new BrqError('INVALID_OPTION', message);
  }
  return settings;
}
