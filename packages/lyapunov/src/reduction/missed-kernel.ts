import type { BrqWarning } from '@brq/core';
import { finiteOr, roughly } from '@brq/core/internal';
import { unitGauss } from '@brq/quadrature/internal';
import type { Integral, Model } from '../systems/model.js';
import { agePoints } from './quadrature.js';

/** With four points in each, a kernel is seen at a thousand ages. */
const CELLS = 256;
/** The first cell is halved this often, since fast kernels live at the youngest ages. */
const HALVINGS = 30;
/** The fine rule is trusted no further. */
const FINEST = 1e-9;

/** The integral of a kernel and of its magnitude at a fixed state, on cells given as shares of its ages. */
function integrate(
  model: Model,
  { ages, kernel }: Integral,
  edges: number[],
  points: number,
): Float64Array[] {
  const { nodes, weights } = unitGauss(points);
  const [sum, mass, value] = [0, 1, 2].map(() => new Float64Array(kernel.outputs));
  // At zero, and often at the start itself, the kernel vanishes whatever its shape.
  kernel.input.set(model.initial.map((entry) => 0.618 * entry || 1e-3));
  for (let k = 1; k < edges.length; k++) {
    const length = edges[k] - edges[k - 1];
    for (let g = 0; g < points; g++) {
      kernel.value(model.start, ages[0] + (edges[k - 1] + length * nodes[g]) * (ages[1] - ages[0]), value);
      for (let i = 0; i < value.length; i++) {
        sum[i] += length * weights[g] * value[i];
        mass[i] += length * weights[g] * Math.abs(value[i]);
      }
    }
  }
  return [sum, mass];
}

/** The largest share of a kernel that two reductions both miss, so that their comparison cannot show it. */
function missedShare(model: Model, integral: Integral, nodes: readonly [number, number]): number {
  const edges = [0];
  for (let k = HALVINGS; k > 0; k--) edges.push(2 ** -k / CELLS);
  for (let k = 1; k <= CELLS; k++) edges.push(k / CELLS);
  const [whole, mass] = integrate(model, integral, edges, 4);
  const [[first], [second]] = nodes.map((count) => integrate(model, integral, [0, 1], agePoints(count)));
  return whole.reduce((largest, total, i) => {
    const miss = Math.abs(total - second[i]);
    return miss > 10 * Math.abs(first[i] - second[i]) ? Math.max(largest, miss / mass[i]) : largest;
  }, 0);
}

/** Warns of a peak in age that falls between the quadrature points of both a run and the one that confirms it. */
export function missedKernelWarnings(
  model: Model,
  nodes: readonly [number, number],
  tol: number,
): BrqWarning[] {
  return model.integrals.flatMap((integral): BrqWarning[] => {
    const share = finiteOr(() => missedShare(model, integral, nodes), 0);
    if (share <= Math.max(tol, FINEST)) return [];
    const found = `${Math.max(...nodes)} nodes miss ${roughly(100 * share)}% of the kernel over the ages ${integral.ages.join(' to ')}`;
    const cure = 'narrow ages or window to its peak, or write the peak as a delay';
    return [{ code: 'UNRESOLVED', message: `${found}, so the error is unknown; ${cure}` }];
  });
}
