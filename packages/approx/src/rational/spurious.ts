// A pole is spurious if the samples do not ask for it. One kind has a zero so near that no sample feels it (a
// Froissart doublet). The other lies between two samples that show no sign of growing without bound.
import { lowerBound } from '@brq/core/internal';
import { type Fit, fitOn, type ScaledSamples, type Terms } from './greedy.js';
import { cauchySum, type ComplexNumber, modulus, zerosOf } from './zeros.js';

/** Towards a pole each slope is at least 3 times the one before, and towards a cusp like √|x| at most 2.42 times. */
const POLE_GROWTH = 2.5;
/** On uneven nodes that 3 becomes a ratio of distances, of which the same share is asked. */
const GROWTH_SHARE = POLE_GROWTH / 3;
const MAX_REMOVALS = 5;

/** A fit with its support in order. */
export interface SortedFit {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
  readonly series: Float64Array[];
  readonly support: number[];
}

/** @param sizes - What the shifts of each series are relative to. */
export function sortFit(
  { nodes, series }: ScaledSamples,
  { support, weights, shifts }: Terms,
  sizes?: readonly number[],
): SortedFit {
  const order = support
    .map((_, j) => j)
    .filter((j) => weights[j] !== 0)
    .sort((a, b) => support[a] - support[b]);
  const pick = (values: Float64Array): Float64Array => Float64Array.from(order, (j) => values[support[j]]);
  return {
    nodes: pick(nodes),
    weights: Float64Array.from(order, (j) => weights[j]),
    series: series.map((values, s) =>
      pick(values).map((value, k) => value + (shifts?.[s][order[k]] ?? 0) * (sizes?.[s] ?? 1)),
    ),
    support: order.map((j) => support[j]),
  };
}

/** Whether the samples of some series steepen towards a cell from each side, as they do towards a pole. */
export function showsPole({ nodes, series }: ScaledSamples, cell: number): boolean {
  return series.some((values) => {
    const slope = (i: number): number => (values[i + 1] - values[i]) / (nodes[i + 1] - nodes[i]);
    // No cusp makes the samples run one way on both sides, and leap back between.
    const leapsBack = [cell - 1, cell + 1].every((i) => !(slope(i) / slope(cell) >= 0));
    const width = nodes[cell + 1] - nodes[cell];
    const sides = [
      [slope(cell - 1) / slope(cell - 2), (nodes[cell + 1] - nodes[cell - 2]) / width],
      [slope(cell + 1) / slope(cell + 2), (nodes[cell + 3] - nodes[cell]) / width],
    ].filter(([growth]) => !Number.isNaN(growth));
    const isSteep = ([growth, least]: number[]): boolean =>
      growth < Infinity && (growth > POLE_GROWTH || (leapsBack && growth > GROWTH_SHARE * least));
    return sides.length > 0 && sides.every(isSteep);
  });
}

/** The fit without the support points that are nearest to its doublets, as long as it then stays within `allowed`. */
export function withoutDoublets(samples: ScaledSamples, given: Fit, allowed: number): Fit {
  let fit = given;
  for (let round = 0; round < MAX_REMOVALS; round++) {
    const sorted = sortFit(samples, fit);
    const kept = new Set(sorted.support);
    for (const pole of zerosOf(sorted.nodes, sorted.weights)) {
      if (kept.size === 1 || !(influence(samples, sorted, pole) <= allowed)) continue;
      const distance = (index: number): number => Math.abs(samples.nodes[index] - pole.real);
      kept.delete([...kept].reduce((best, index) => (distance(index) < distance(best) ? index : best)));
    }
    if (kept.size === fit.support.length) break;
    const next = fitOn(
      samples,
      fit.support.filter((index) => kept.has(index)),
    );
    if (!(next.error <= allowed)) break;
    fit = next;
  }
  return fit;
}

/** The most that a pole adds to a sample: its residue, over its distance from the nearest one. */
function influence({ nodes }: ScaledSamples, fit: SortedFit, pole: ComplexNumber): number {
  const above = lowerBound(nodes, pole.real, 1, nodes.length - 1);
  const distance = Math.hypot(
    Math.min(Math.abs(nodes[above] - pole.real), Math.abs(nodes[above - 1] - pole.real)),
    pole.imaginary,
  );
  const slope = modulus(cauchySum(fit.nodes, fit.weights, pole).slope);
  const numerators = fit.series.map((values) =>
    modulus(
      cauchySum(
        fit.nodes,
        fit.weights.map((weight, j) => weight * values[j]),
        pole,
      ).value,
    ),
  );
  return Math.max(...numerators) / slope / distance;
}
