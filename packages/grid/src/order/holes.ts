// Beside a hole a stencil is one-sided or short, so its error is measured with the samples that it really has.
import { createRule } from '../rules/create.js';
import type { Plan } from '../rules/rule.js';
import type { Axis } from '../samples/axis.js';
import type { Samples } from '../samples/read.js';
import { probeOf, RulePair } from './rule-pair.js';
import { measureTerms, PROBE, probingRule } from './terms.js';

/** On up to this many cells, a one-sided stencil is not much worse than a centred one. */
const FEW_CELLS = 4;

/** The samples from `low` to `high` of the row at `start`. */
export interface Run {
  readonly start: number;
  readonly low: number;
  readonly high: number;
}

/** The largest figures of the stencils that a hole cuts, for each cell. */
export interface CutStencils {
  /** What two more degrees would add, or where the samples run out, what the last one did. */
  readonly terms: Float64Array;
  /** How far the plan lies from the polynomials. */
  readonly distances: Float64Array;
  /** The most by which they multiply the deviation of noise. */
  readonly noiseGain: number;
}

/** Marks the holes and their neighbours on the other axes, since a cell is undefined if any corner is. */
function spreadHoles({ axes, values }: Samples, axis: Axis): Uint8Array {
  const isHole = new Uint8Array(values.length).map((_, i) => +Number.isNaN(values[i]));
  for (const other of axes) {
    if (other === axis) continue;
    for (let row = 0; row < values.length / other.nodes.length; row++) {
      const start = other.rowStart(row);
      const atFirst = isHole[start];
      for (let cell = other.first; cell < other.first + other.cells; cell++) {
        const next = other.offsets[cell + 1];
        isHole[start + other.offsets[cell]] |= next === 0 ? atFirst : isHole[start + next];
      }
    }
  }
  return isHole;
}

/** The stretches between holes that hold a cell. A row without holes has none. */
export function runsOf(samples: Samples, axis: Axis): Run[] {
  const { first, cells, offsets, line, nodes } = axis;
  const isHole = spreadHoles(samples, axis);
  const runs: Run[] = [];
  for (let row = 0; row < isHole.length / nodes.length; row++) {
    const start = axis.rowStart(row);
    for (let k = 0, low = 0; k <= line.length; k++) {
      if (k < line.length && !isHole[start + offsets[k]]) continue;
      if (k - low > 1 && k - low < line.length && k > first + 1 && low < first + cells)
        runs.push({ start, low, high: k - 1 });
      low = k + 1;
    }
  }
  return runs;
}

/** Measures the polynomials of degree d in the cells whose stencils are cut, and how far a `plan` lies from them. */
export function besideHoles(
  samples: Samples,
  axis: Axis,
  runs: readonly Run[],
  { d, isEven }: Omit<Plan, 'method'>,
  plan?: Plan,
): CutStencils {
  const { values } = samples;
  const { first, cells, line } = axis;
  const own = probingRule(axis, d, isEven);
  const planned = plan && new RulePair(createRule(axis, plan, 0), own, values);
  const pairs: RulePair[] = [];
  const elsewhere: Float64Array[] = [];
  const [terms, distances] = [new Float64Array(cells), new Float64Array(cells)];
  // No stencil is cut that ends this far from a cell.
  const reach = (d >> 1) + 2;
  let noiseGain = 1;
  for (const { start, low, high } of runs) {
    const isShort = high - low <= d;
    const degree = isShort ? high - low - 1 : d + 2;
    const pair = (pairs[degree] ??= new RulePair(
      own,
      probingRule(axis, degree, isEven, degree === 0),
      values,
    ));
    for (let cell = Math.max(low, first); cell < Math.min(high, first + cells); cell++) {
      const isCut = (low > 0 && cell - low <= reach) || (high < line.length - 1 && high - cell <= reach);
      if (!isCut && !isShort) continue;
      const k = cell - first;
      pair.prepare(cell, PROBE, low, high);
      // A run of a few cells shows only its last term. Longer rows show the next one, which is nearer to its error.
      const next =
        high - low <= Math.min(d, FEW_CELLS) &&
        (elsewhere[degree] ??= measureTerms(samples, axis, degree + 1, isEven).errors)[k];
      terms[k] = Math.max(terms[k], Math.min(pair.distance(start), next || Infinity));
      if (cell === low || cell === high - 1)
        noiseGain = Math.max(noiseGain, Math.hypot(...own.weights.subarray(0, own.width)));
      if (!planned) continue;
      planned.prepare(cell, probeOf(plan), low, high);
      distances[k] = Math.max(distances[k], planned.distance(start));
    }
  }
  return { terms, distances, noiseGain };
}
