// What the samples show of their noise before any spline is fitted, and so the weights that the fit uses.
import { noiseProfile } from './noise-profile.js';
import { kept, type Points, pool, type Pooled } from './observations.js';
import { LEAST_NOISE } from './penalised-spline.js';
import { type Block, BlockTree } from './resolution.js';
import { roundingStep, stairLengths, systematicPart } from './rounding.js';
import { median } from './statistics.js';

/** Rounding with a smaller systematic part is as good as white noise. */
const DITHERED = 0.05;

export interface NoiseModel {
  /** The weight that each sample has, or would have if it were not excluded. */
  readonly weights: Float64Array;
  readonly pooled: Pooled;
  readonly blocks: Block[];
  /** The variance at weight 1 that the smallest blocks show. */
  readonly blockVariance: number;
  /** Turns a variance at weight 1 into that of a typical sample. */
  readonly typical: number;
  /** The step to which the samples were rounded, or 0. */
  readonly step: number;
  /** The mean square of the rounding error that does not average out. */
  readonly systematic: number;
}

/** @param active - The given weights, with 0 for each excluded sample. */
export function modelNoise({ u, y, weights }: Points, active: Float64Array): NoiseModel {
  const first = active.find((weight) => weight > 0)!;
  let [total, even] = [0, true];
  for (let i = 0; i < active.length; i++) {
    total += active[i];

    even &&= active[i] === 0 || active[i] === first;
  }
  const usualWeight = even ? first : median(kept(active, active));
  const pooled = pool({ u, y, weights: active });
  const tree = new BlockTree(pooled);
  const step = roundingStep(kept(y, active));
  const floor = usualWeight * Math.max(LEAST_NOISE ** 2, (step * step) / 12);
  const part = systematicPart(step, tree.variance / usualWeight);
  const systematic = (part * step * step) / 12;
  const modelOf = (blockTree: BlockTree): NoiseModel => {
    const blockVariance = Math.max(blockTree.variance, floor);
    const blocks = blockTree.blocks(blockVariance, systematic);
    return { weights, pooled, blocks, blockVariance, typical: 1 / usualWeight, step, systematic };
  };
  const reweigh = (variances: Float64Array): Pick<NoiseModel, 'weights' | 'pooled'> => ({
    weights: weights.map((weight, i) => weight / variances[i]),
    pooled: pool({ u, y, weights: active.map((weight, i) => weight / variances[i]) }),
  });

  const profile = even ? noiseProfile(tree, pooled, floor, u) : undefined;
  if (profile) {
    const uneven = reweigh(profile);
    const mean = profile.reduce((sum, variance, i) => sum + active[i] * variance, 0) / total;
    return { ...modelOf(new BlockTree(uneven.pooled)), ...uneven, typical: mean / usualWeight };
  }
  if (part < DITHERED) return modelOf(tree);
  const variances = stairLengths(y, active, step).map((length) => 1 + part * (length - 1));
  const shared = reweigh(variances);
  // The lighter weights hide some of the rounding error from the residuals, so it is put back.
  const hidden = variances.reduce((sum, variance, i) => sum + active[i] * (1 - 1 / variance), 0);
  const scatter = shared.pooled.scatter + (hidden * floor * pooled.count) / total;
  return { ...modelOf(tree), weights: shared.weights, pooled: { ...shared.pooled, scatter } };
}
