import type { BrqWarning } from '@brq/core';
import { type CurveSource, once, roughly } from '@brq/core/internal';
import { Barycentric } from '../evaluate/barycentric.js';
import { chooseDegree, LONG } from '../rational/degree.js';
import { largestOf } from '../rational/family.js';
import type { Model } from '../rational/model.js';
import { fitLocal } from '../local/fit.js';
import { CLEAN } from '../local/rival.js';
import { piecesError } from '../pieces/pieces.js';
import { followsCosines } from '../weights/chebyshev.js';
import { extentOf, spreadOf } from '../samples/extent.js';
import { gapExtremes, UNEVEN } from '../samples/spacing.js';
import { probeLebesgue } from './stability.js';
import { degreeError, errorFloor } from './estimate.js';
import { hardestWindows } from './windows.js';

/** Relative errors below this are no cause for a warning. */
const HARMLESS = 1e-11;

/** On more cells than this, the error of the values is judged in windows. */
const JUDGED_WHOLE = 32_768;

export interface Assessment extends Pick<CurveSource, 'errorEstimate' | 'warnings'> {
  /** The estimate for the values of each series. */
  estimates(): number[];
}

/** The error estimates and warnings of an interpolant. Nothing is computed until it is asked for. */
export function assess(model: Model, own: Barycentric): Assessment {
  const { family, d, degree } = model;
  const { samples } = family;
  const lebesgue = once(() => probeLebesgue(model));
  const valueError = once(() => degreeError(family, own, d, 0));
  // The rivals share the second form's rounding, and so show it. The first form's they cannot show.
  const firstFormGrowth = (): number => (model.form.startsWith('first') ? lebesgue() : 0);
  // Programs that give d rely on its estimate and warnings as they are, so only an automatic one looks for cusps.
  const total = (errors: number[], order: number): number[] =>
    errorFloor(samples, (d ?? 8) + 2, order, firstFormGrowth(), errors, degree === 'auto').map((floor, s) =>
      Math.max(floor, errors[s]),
    );
  // Judging every cell of a long record would cost ten times its values. The search for d has probed all of it.
  const isWindowed =
    degree === 'auto' &&
    family.n > JUDGED_WHOLE &&
    model.score !== undefined &&
    family.lowest === 0 &&
    model.form === 'second';
  const inWindows = (): number[] => {
    const found = hardestWindows(family).map((part) => {
      const errors = degreeError(part, new Barycentric(part.samples, part.weights(d!).values), d, 0);
      return errorFloor(part.samples, d! + 2, 0, 0, errors).map((floor, s) => Math.max(floor, errors[s]));
    });
    return samples.sizes.map((size, s) =>
      largestOf([2 * model.score! * size, ...found.map((errors) => errors[s])]),
    );
  };
  const estimates = once(() => (isWindowed ? inWindows() : total(valueError(), 0)));

  /** A lower d that is at least ten times more accurate on some series. */
  const betterDegree = (): number | undefined => {
    const hurts = (s: number): boolean => valueError()[s] > HARMLESS * samples.sizes[s];
    if (typeof degree !== 'number' || !samples.sizes.some((_, s) => hurts(s))) return undefined;
    const better = chooseDegree(family).d;
    if (better >= degree) return undefined;
    const errors = degreeError(family, new Barycentric(samples, family.weights(better).values), better, 0);
    return errors.some((error, s) => hurts(s) && 10 * error < valueError()[s]) ? better : undefined;
  };

  const warnings = once((): BrqWarning[] => {
    if (family.n === 0) return [];
    // On nearly even nodes no automatic d amplifies enough for a warning, and finding by how much takes ten full sums.
    const isTame = isWindowed && gapExtremes(model.nodes).ratio < UNEVEN;
    const found = isTame ? [] : [possiblePole(model), amplification(model, lebesgue(), betterDegree())];
    return Object.freeze(
      [...found, unresolved(model, estimates())].filter((warning) => !!warning),
    ) as BrqWarning[];
  });

  return {
    errorEstimate(order) {
      if (family.n === 0) return 0;
      const ofDegree = order === 0 ? estimates() : total(degreeError(family, own, d, order), order);
      return largestOf([...ofDegree, ...inWideCells(model, estimates, order)]);
    },
    warnings,
    estimates,
  };
}

/** On uneven nodes the rational curve's error is taken as no less than this share of the local curve's estimate. */
const WIDE_CELL_SHARE = 1 / 3;

/**
 * Curves of all degrees bridge a wide cell alike, so their distances miss a kink or a front in it, and the choice of
 * d favours one that looks good by luck. The local curve allows for that, unless the samples are clean.
 */
function inWideCells(
  { nodes, series, degree, poles }: Model,
  estimates: () => number[],
  order: number,
): number[] {
  if (
    degree !== 'auto' ||
    poles.length > 0 ||
    nodes.length > LONG ||
    gapExtremes(nodes).ratio < UNEVEN ||
    followsCosines(nodes)
  )
    return [];
  return series
    .filter((values, s) => estimates()[s] > CLEAN * spreadOf(values))
    .map((values) => WIDE_CELL_SHARE * piecesError(fitLocal(nodes, values), order));
}

function possiblePole({ nodes, weights: { values } }: Model): BrqWarning | undefined {
  const cell = values.findIndex((weight, i) => Math.sign(weight) === Math.sign(values[i + 1]));
  if (cell < 0) return undefined;
  const cause = `the weights at x = ${nodes[cell]} and x = ${nodes[cell + 1]} have the same sign`;
  return {
    code: 'POSSIBLE_POLE',
    message: `${cause}, so a pole lies between them; make the signs alternate`,
  };
}

function amplification(model: Model, lebesgue: number, better: number | undefined): BrqWarning | undefined {
  const { nodes, d, degree } = model;
  const { narrowest, widest, ratio } = gapExtremes(nodes);
  const equispacedBound = 2 ** (Math.min(d ?? 0, 20) - 1) * (2 + Math.log(nodes.length));
  const uneven = ratio > 2 && lebesgue > 4 * equispacedBound;
  // An automatic d has already weighed the amplification against what it saw in the data.
  const excessive = lebesgue > (degree === 'auto' ? 1e10 : uneven ? 1e3 * equispacedBound : 1e8);
  if (better === undefined && !excessive) return undefined;

  const subject = d === undefined ? 'these weights amplify' : `d = ${d} amplifies`;
  const effect = `${subject} noise and rounding in the data by ${roughly(lebesgue)} or more`;
  const lower = better === undefined ? 'lower d' : `leave d automatic (it is then ${better})`;
  if (!uneven) return { code: 'NOISE_AMPLIFIED', message: `${effect}; ${lower}` };
  const gap = (cell: number): string => `${roughly(nodes[cell + 1] - nodes[cell])} at x = ${nodes[cell]}`;
  const cause = `the spacing of the nodes varies from ${gap(narrowest)} to ${gap(widest)}`;
  const cure = `${lower}, or interpolate evenly spaced parts apart`;
  return { code: 'UNEVEN_SPACING', message: `${cause}, so ${effect}; ${cure}` };
}

/** Warns if an estimate is a fair part of its series' spread. On a handful of nodes every estimate is. */
export function unresolved(
  { series, scalar }: Pick<Model, 'series' | 'scalar'>,
  estimates: number[],
  likelyShare: number = 1,
): BrqWarning | undefined {
  const s = series.findIndex((values, k) => {
    const [low, high] = extentOf(values);
    return (
      values.length >= 8 &&
      likelyShare * estimates[k] > Math.max(high / 5 - low / 5, HARMLESS * Math.abs(high))
    );
  });
  if (s < 0) return undefined;
  const effect = `the error may reach ${roughly(estimates[s])}, over a fifth of the spread of ${scalar ? 'y' : `y[${s}]`}`;
  const cure = "sample more densely, use smooth(x, y) on noisy data, or mark a jump with duplicates: 'step'";
  return { code: 'UNRESOLVED', message: `${effect}; ${cure}` };
}
