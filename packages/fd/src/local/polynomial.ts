import { maxAbs } from '@brq/core/internal';
import {
  blockEnd,
  breakError,
  type Fit,
  fitDegree,
  type Grid,
  MAX_LOCAL_DEGREE,
  type Range,
  type Verdict,
} from '@brq/interp/internal';
import { centredFilter, centredNodes, FILTER_BLOCK } from './centred.js';
import { newtonNodes, reachOf } from './nodes.js';
import { taperedNodes } from './taper.js';

export interface LocalDerivative {
  /** The spacing that suits the data. */
  readonly grid: Grid;
  readonly d: number;
  readonly values: Float64Array;
  readonly errorEstimate: number;
  /** The part of the estimate that rounding explains. */
  readonly rounding: number;
  /** About the largest of the values. */
  readonly size: number;
}

interface Survey extends Verdict {
  readonly errorEstimate: number;
  readonly size: number;
  /** The largest term near the ends, and its share of the estimate. */
  readonly outer: number;
  readonly endError: number;
}

/** How many degrees are tried. Past them the one-sided stencils amplify rounding ten thousandfold. */
const DEGREE_COUNT = 16;

/** Data count as rough if the search stops early, this many times above rounding. */
const ROUGH_LEVEL = 1e4;

const discarded = /* @__PURE__ */ new Float64Array(FILTER_BLOCK);

/** One pass that differentiates with local polynomials of degree d, into `out`, and sizes up their error. */
export function survey(
  grid: Grid,
  y: Float64Array,
  d: number,
  order: number,
  out?: Float64Array,
  ranges: readonly Range[] = [[0, y.length]],
  anyNodes: typeof newtonNodes = newtonNodes,
): Survey {
  const count = y.length;
  const edge = reachOf(d) + 1;
  const fixed = grid.step !== undefined && count > 64 ? centredFilter(grid.step, d, order) : undefined;
  const filter = fixed && fixed.scale > 1e-290 && fixed.scale < 1e290 ? fixed : undefined;
  let [inner, outer, floor, size, peak] = [0, 0, 0, 0, 0];
  let roughest: Range = [0, 0];
  for (const [start, end] of ranges) {
    for (let from = start, to; from < end; from = to) {
      const centred = from >= edge && from < count - edge;
      const limit = Math.min(end, from < edge ? edge : centred ? count - edge : count);
      to = centred && filter ? Math.min(limit, from + FILTER_BLOCK) : blockEnd(grid, from, limit);
      const target = out?.subarray(from, to) ?? discarded;
      const block =
        centred && filter
          ? centredNodes(filter, y, from, to, target)
          : anyNodes(grid, y, d, order, from, to, target);
      if (centred) inner = Math.max(inner, block.term);
      else outer = Math.max(outer, block.term);
      floor = Math.max(floor, block.rounding);
      size = Math.max(size, block.size);
      if (block.term > peak && block.term > 4 * block.rounding) [peak, roughest] = [block.term, [from, to]];
    }
  }
  const rank = d - order + 2;
  // At a kink the centred terms shrink a little more slowly than rank² grows, so a kink gets the lowest d.
  const score = Math.max((rank / 2) ** 2 * inner, (rank / 2) * outer);
  // A centred term holds only about 1 / (d + 2) of the error that noise or a kink causes.
  const endError = (1 + d / 2) * outer;
  const truncation = Math.max(2 * (d + 2) * inner, endError);
  const misplaced = (2 * order * grid.deviation) / (grid.nodes[count - 1] - grid.nodes[0]);
  return {
    score,
    floor,
    peak,
    roughest,
    size,
    outer,
    endError,
    errorEstimate: truncation + floor + misplaced * size,
  };
}

/** Differentiates by local polynomials of a degree chosen from the data. */
export function differentiateLocally(given: Grid, y: Float64Array, order: number): LocalDerivative {
  const n = y.length - 1;
  const values = new Float64Array(n + 1);
  const all = Array.from({ length: DEGREE_COUNT }, (_, k) => order + k);
  const degrees = all.filter((d) => d === order || (d < n && d <= MAX_LOCAL_DEGREE));
  const fit = fitDegree(given, n + 1, degrees, (grid, d, ranges) =>
    survey(grid, y, d, order, ranges ? undefined : values, ranges, taperedNodes(grid, y, d, order)),
  );
  const { grid, d, verdict } = allowForSingularEnds(fit, y, order, values);
  const { floor: rounding, size } = verdict;
  const hidden = breakError(grid, y, order, d);
  const errorEstimate = Math.max(verdict.errorEstimate, hidden);
  const result = { grid, d, values, errorEstimate, rounding, size };
  // With no sample to spare, nothing shows the error.
  if (d === n) return { ...result, errorEstimate: errorEstimate + size };
  // On uneven nodes a low d may be due to one wide cell, and says nothing of noise.
  const noisy = d <= order + 2 && grid.step !== undefined;
  const rough = (noisy || hidden > verdict.errorEstimate) && errorEstimate > ROUGH_LEVEL * rounding;
  if (d < n - 1) return d > order && rough ? preferShortest(result, y, order) : result;

  // The samples ran out before the terms stopped shrinking, so use them all unless that swings wide.
  // Symmetry can make the lone term vanish, so the degree below has a say in the estimate.
  const below = d > order ? survey(grid, y, d - 1, order).errorEstimate : size;
  // Among many samples a degree gains less, and the search has had more chances to meet a lucky one.
  const gain = n > 8 ? 5 : 100;
  if (verdict.peak <= size) survey(grid, y, n, order, values);
  return { ...result, d: verdict.peak <= size ? n : d, errorEstimate: errorEstimate + below / gain };
}

/** On rough data, a correction to the shortest stencil that is within twice its error is as likely to harm. */
function preferShortest(found: LocalDerivative, y: Float64Array, order: number): LocalDerivative {
  const { grid, errorEstimate } = found;
  const values = new Float64Array(y.length);
  const plain = survey(grid, y, order, order, values);
  const correction = maxAbs(values.map((value, i) => value - found.values[i]));
  if (!(correction < 2 * errorEstimate)) return found;
  return { ...found, d: order, values, size: plain.size, errorEstimate: errorEstimate + correction };
}

/**
 * At an end like that of x^1.5, or with a kink in the end cell, the terms shrink only like a power of d, and
 * those not seen add up to far more than the two that are. If a high degree gained little, the estimate
 * allows for them; and at a break, or in noise, the degree is given up.
 */
function allowForSingularEnds(
  fit: Fit<Survey>,
  y: Float64Array,
  order: number,
  values: Float64Array,
): Fit<Survey> {
  const { grid, d, verdict } = fit;
  if (d < order + 3 || verdict.outer <= 2 ** d * verdict.floor) return fit;
  const endTerm = (degree: number): number => {
    const edge = reachOf(degree) + 1;
    return survey(grid, y, degree, order, undefined, [
      [0, edge],
      [y.length - edge, y.length],
    ]).outer;
  };
  const gain = endTerm(order) / verdict.outer;
  // A kink in the second cell makes the terms pass through zero at some d, which looks like convergence.
  const converging = endTerm((order + d) >> 1) > 8 * verdict.outer;
  if (converging && gain > 1.5 * d * d) return fit;
  // A peak near an end converges as slowly, but there a high degree still gains.
  const mayHarm = (): boolean =>
    breakError(grid, y, order, d) > verdict.outer || verdict.endError > survey(grid, y, order, order).peak;
  const givenUp = y.length > 10 && (converging || gain < 20) && mayHarm();
  const kept = givenUp ? survey(grid, y, order, order, values) : verdict;
  const errorEstimate = kept.errorEstimate + (givenUp ? 3 : 8) * kept.endError;
  return { grid, d: givenUp ? order : d, verdict: { ...kept, errorEstimate } };
}
