import { maxAbs } from '@brq/core/internal';
import { scanNodes } from '@brq/interp/internal';
import { createRule, isLimited } from '../rules/create.js';
import type { Plan } from '../rules/rule.js';
import type { Axis } from '../samples/axis.js';
import type { Samples } from '../samples/read.js';
import type { Search } from './choose.js';
import { besideHoles, runsOf } from './holes.js';
import { probeOf, RulePair } from './rule-pair.js';
import { measureTerms, probingRule } from './terms.js';

/** The terms after the next two add less than those, if the samples are resolved. */
const SMOOTH_SAFETY = 2;
/** A kink in the middle of a cell errs by about this many times what the next terms show. */
const ROUGH_SAFETY = 4;
/** That holds up to this degree. Past it the terms of a kink fall, though its error does not. */
const ROUGH_DEGREE = 5;

/** What one axis adds to the error. */
export interface AxisError {
  /** For each cell. */
  readonly errors: Float64Array;
  readonly noiseGain: number;
  /** Whether holes can make any cell the end of a row. */
  readonly endsInside: boolean;
}

/** For each cell, the furthest that a plan lies from the polynomials of the search. */
function distances({ axes, values }: Samples, axis: Axis, plan: Plan, { d, isEven }: Search): Float64Array {
  const pair = new RulePair(createRule(axis, plan, 0), probingRule(axis, d, isEven), values);
  const others = isLimited(plan) ? axes.filter((other) => other !== axis) : [];
  return new Float64Array(axis.cells).map((_, cell) => {
    pair.prepare(axis.first + cell, probeOf(plan), 0, axis.line.length - 1);
    const [left, right] = axis.offsets.subarray(axis.first + cell);
    let largest = 0;
    for (let row = 0; row < values.length / axis.nodes.length; row++) {
      const start = axis.rowStart(row);
      largest = Math.max(largest, pair.distance(start) || 0);
      // A limiter cuts most off a peak in the middle of the cell, which may lie between two rows.
      const rise = values[start + right] - values[start + left];
      for (const { stride, nodes } of others) {
        const next = values[start + stride + right] - values[start + stride + left];
        if (rise * Math.sign(next) < 0 && (Math.floor(start / stride) + 1) % nodes.length > 0)
          largest = Math.max(largest, pair.distance(start, stride, rise / (rise - next)) || 0);
      }
    }
    return largest;
  });
}

/** What it costs to take nodes as even that miss their places, as rounded times do: that miss times the slope. */
function unevenness({ values }: Samples, axis: Axis, { d, isEven }: Plan): number {
  const { line, offsets, first, cells, nodes } = axis;
  const { step, deviation = 0 } = (isEven && d > 1 && scanNodes(line)) || {};
  if (step === undefined || deviation <= Number.EPSILON * line.length * step) return 0;
  let steepest = 0;
  for (let row = 0; row < values.length / nodes.length; row++) {
    const start = axis.rowStart(row);
    for (let k = first; k < first + cells; k++) {
      const rise = Math.abs(values[start + offsets[k + 1]] - values[start + offsets[k]]);
      if (rise > steepest) steepest = rise;
    }
  }
  return (deviation / step) * steepest;
}

export function axisError(samples: Samples, axis: Axis, plan: Plan, search: Search): AxisError {
  const isSearched = plan.method === 'polynomial';
  const { isEven } = search;
  const d = isSearched ? search.d : Math.min(search.d, ROUGH_DEGREE);
  const terms = d === search.d ? search.terms : measureTerms(samples, axis, d, isEven);
  const apart = isSearched ? undefined : distances(samples, axis, plan, search);
  const cut = samples.hasHoles
    ? besideHoles(samples, axis, runsOf(samples, axis), search, isSearched ? undefined : plan)
    : undefined;
  // The search favours a degree whose terms cancel by chance, which the next terms give away.
  const next = d + 3 < axis.line.length ? measureTerms(samples, axis, d + 2, isEven) : terms;
  const share = next.score < Infinity ? terms.noiseGain / next.noiseGain : 0;
  const safety = isSearched ? SMOOTH_SAFETY : ROUGH_SAFETY;
  const floor = terms.score < Infinity || cut ? terms.floor + unevenness(samples, axis, plan) : Infinity;
  const errors = terms.errors.map((term, cell) => {
    const own = Math.max(safety * term, share * next.errors[cell] || 0) + (apart?.[cell] ?? 0);
    return floor + Math.max(own, cut ? ROUGH_SAFETY * cut.terms[cell] + cut.distances[cell] : 0);
  });
  const { cell, peak } = search.terms;
  if (peak > 0) errors[cell] = Math.max(errors[cell], search.roughest.breakError(0, isSearched ? d : 0) || 0);
  return {
    errors,
    noiseGain: isSearched ? Math.max(terms.noiseGain, cut?.noiseGain ?? 1) : 1,
    endsInside: samples.hasHoles,
  };
}

/** By how much a derivative multiplies an error that is like half a wave across a cell, or steeper at an end. */
function steepness(axis: Axis, cell: number, { d }: Plan, endsInside: boolean): number {
  const isEnd = endsInside || (axis.period === undefined && (cell === 0 || cell === axis.cells - 1));
  const width = axis.line[axis.first + cell + 1] - axis.line[axis.first + cell];
  return (isEnd ? Math.max(2 * Math.PI, d) : Math.PI) / width;
}

/** The largest error of a partial derivative. */
export function totalError(
  axes: readonly Axis[],
  plans: readonly Plan[],
  parts: readonly AxisError[],
  orders: readonly number[],
): number {
  return parts.reduce((total, { errors, endsInside }, a) => {
    let error = maxAbs(
      errors.map((own, cell) => own * steepness(axes[a], cell, plans[a], endsInside) ** orders[a]),
    );
    axes.forEach(({ range, cells }, b) => {
      // The other axes amplify the part of it that is noise, which is seldom all of it. A limiter comes after them,
      // and among holes, where the order matters, so does an earlier axis.
      const gain = isLimited(plans[a]) || (endsInside && b > a) ? 1 : Math.sqrt(parts[b].noiseGain);
      if (b !== a) error *= gain * ((Math.PI * cells) / (range[1] - range[0])) ** orders[b];
    });
    return total + error;
  }, 0);
}
