// The method and the degree of one axis, by the search that integrals and derivatives of a series use.
import { maxAbs } from '@brq/core/internal';
import {
  fitDegree,
  type Grid,
  isNearRounding,
  LARGE_GAIN,
  SampleFacts,
  scanNodes,
  searchDegree,
} from '@brq/interp/internal';
import type { GridMethod, Plan } from '../rules/rule.js';
import type { Axis } from '../samples/axis.js';
import type { Samples } from '../samples/read.js';
import { besideHoles, runsOf } from './holes.js';
import { measureTerms, type Terms } from './terms.js';

/** Beyond it, rounding in the corners outweighs what a degree gains. */
export const MAX_DEGREE = 19;
const CUBIC = 3;
/** Polynomials must gain this many times what they would seem to gain on a kink. */
const KINK_MARGIN = 2;
/** The degree behind the slopes of a cubic. A higher one would gain nothing over the cubic's own error. */
const MAX_SLOPE_DEGREE = 6;
/** About this many stretches between holes have a say in the degree. */
const SEARCHED_RUNS = 64;

/** The polynomials that suit an axis best. */
export interface Search {
  readonly d: number;
  readonly isEven: boolean;
  readonly terms: Terms;
  /** Of the samples around the largest term. A kink or a step there shows less in the terms the higher the degree. */
  readonly roughest: SampleFacts;
}

/** The samples of a row that reach a cell without a hole between, as far as any stencil could. */
function factsAround({ values }: Samples, axis: Axis, { row, cell }: Terms): SampleFacts {
  const valueAt = (k: number): number => values[axis.rowStart(row) + axis.offsets[k]];
  let [from, to] = [axis.first + cell, axis.first + cell + 1];
  for (let k = 0; k < 2 * MAX_DEGREE; k++) {
    if (Number.isFinite(valueAt(from - 1))) from--;
    if (Number.isFinite(valueAt(to + 1))) to++;
  }
  const nodes = axis.line.subarray(from, to + 1);
  return new SampleFacts(
    { nodes, deviation: 0 },
    nodes.map((_, k) => valueAt(from + k)),
  );
}

/** The best of `degrees` once the one-sided stencils beside holes count too, which amplify noise as those at an end do. */
function degreeAmongHoles(
  samples: Samples,
  axis: Axis,
  degrees: readonly number[],
  isEven: boolean,
  { roughest }: Terms,
): number {
  const top = degrees[degrees.length - 1];
  const all = runsOf(samples, axis).filter(({ low, high }) => high - low > CUBIC + 2);
  const runs = all.filter((_, k) => k % Math.ceil(all.length / SEARCHED_RUNS) === 0);
  if (runs.length === 0) return top;
  return searchDegree(degrees, (d) => {
    const { score, floor } = measureTerms(samples, axis, d, isEven, [roughest]);
    const long = runs.filter(({ low, high }) => high - low > d);
    const cut = maxAbs(besideHoles(samples, axis, long.length > 0 ? long : runs, { d, isEven }).terms);
    return { score: Math.max(score, cut), floor };
  }).d;
}

export function searchAxis(samples: Samples, axis: Axis): Search {
  const { line, cells, nodes } = axis;
  // One sample must be left over to judge by.
  const top = Math.max(1, Math.min(MAX_DEGREE, line.length - 2));
  // An even degree is lopsided around a cell, and is tried only where the samples run out.
  const degrees = Array.from({ length: top }, (_, k) => k + 1).filter((d) => d % 2 === 1 || d === top);
  const count = (samples.values.length / nodes.length) * cells;
  const spacing: Grid = scanNodes(line) ?? { nodes: line, deviation: 0 };
  const fit = fitDegree(spacing, count, degrees, ({ step }, degree, ranges) =>
    measureTerms(samples, axis, degree, step !== undefined, ranges),
  );
  const isEven = fit.grid.step !== undefined;
  const d =
    samples.hasHoles && fit.d > CUBIC
      ? degreeAmongHoles(
          samples,
          axis,
          degrees.filter((degree) => degree <= fit.d),
          isEven,
          fit.verdict,
        )
      : fit.d;
  const terms = d === fit.d ? fit.verdict : measureTerms(samples, axis, d, isEven);
  return { d, isEven, terms, roughest: factsAround(samples, axis, terms) };
}

/** Whether the polynomials reach rounding, or leave a cubic far behind, which noise does not allow. */
function isSmooth(samples: Samples, axis: Axis, { d, isEven, terms, roughest }: Search): boolean {
  if (isNearRounding(terms.score, terms.floor / terms.noiseGain ** samples.axes.length)) return true;
  // A short axis has too few samples to leave a cubic behind, so there a straight line is the measure.
  const rival = d === axis.line.length - 2 && d <= CUBIC + 2 ? 1 : CUBIC;
  const error = Math.max(terms.score, roughest.breakError(0, 0));
  // The terms of a kink fall too, like 1/d², though its error does not.
  const gain = Math.max(LARGE_GAIN, KINK_MARGIN * ((d + 1) / (CUBIC + 1)) ** 2);
  return d > rival && gain * error < measureTerms(samples, axis, rival, isEven).score;
}

export function planAxis(
  samples: Samples,
  axis: Axis,
  asked: GridMethod | 'auto',
  searched: () => Search,
): Plan {
  if (asked === 'linear' || asked === 'previous')
    return { method: asked, d: asked === 'linear' ? 1 : 0, isEven: true };
  const search = searched();
  const { d, isEven, terms } = search;
  const method = asked !== 'auto' ? asked : isSmooth(samples, axis, search) ? 'polynomial' : 'local';
  const last = axis.line.length - 1;
  // A search that ran out of samples while its terms still fell takes them all.
  const degree = d === last - 1 && terms.score > terms.floor ? Math.min(last, MAX_DEGREE) : d;
  if (method === 'polynomial') return { method, d: degree, isEven };
  return { method, d: Math.min(last, MAX_SLOPE_DEGREE, 2 * Math.ceil(degree / 2)), isEven };
}
