import { addMultiple, checkLimit, maxAbs } from '@brq/core/internal';
import { Lu } from '@brq/linalg/internal';
import { Memory, type Panel } from '../collocation/memory.js';
import { PanelRule } from '../collocation/rule.js';
import { LAG_NOISE_SHARE } from '../collocation/stepper.js';
import { combineAll } from '../history/combine.js';
import { FarHistory } from '../history/far-history.js';
import type { FirstKind } from '../problem/first-kind.js';
import { kernelLayer, kernelNoise } from '../problem/kernel.js';

/** A panel that has been solved. */
export interface Trial {
  readonly panel: Panel;
  /** y at the left end, by extrapolation, and at the points, one state after another. */
  readonly values: Float64Array;
  /** The end of its series, and its misfit with the last panel. */
  readonly error: number;
  /** What rounding does to it. A solve differentiates, so that grows as the panel shrinks. */
  readonly noise: number;
}

/** The history is told of fewer times than a panel has nodes, since panels may lengthen. */
const TARGETS_PER_PANEL = 4;

/** Collocation at Radau points, on one panel after another. The equations are linear. */
export class FirstKindStepper {
  readonly memory: Memory;
  readonly rule: PanelRule;
  /** y at the start and at the end of each panel. */
  readonly ends: Float64Array[] = [];
  private readonly history: FarHistory;
  private readonly lu: Lu;

  /** @param forcingNoise - The error of the forcing beyond one rounding, as a share of its largest value. */
  constructor(
    private readonly model: FirstKind,
    order: number,
    private readonly forcingNoise: number,
    maxEntries: number,
  ) {
    checkLimit((order * model.size) ** 2, 'entries for the matrix', maxEntries, 'maxEntries');
    // An error in an integral is magnified like one in the forcing, so the quadrature works down to rounding.
    this.memory = new Memory(model, kernelNoise(model), Number.EPSILON, kernelLayer(model));
    this.rule = new PanelRule(order, model.alpha, false, this.memory.hasCusp);
    this.history = new FarHistory(this.memory, model.span);
    this.lu = new Lu(order * model.size);
  }

  /** Nothing if the equations are singular. */
  attempt(from: number, to: number): Trial | undefined {
    const { model, rule, memory, history, lu } = this;
    const { order } = rule;
    const length = to - from;
    const extent = length ** (1 - model.alpha);
    const { size: n, matrix, forcingSizes } = model;
    const [values, noises] = [new Float64Array((order + 1) * n), new Float64Array(order * n)];
    const [sum, absSum, forcing, sensitivity] = [0, 1, 2, 3].map(() => new Float64Array(n));
    const unit = { from, to, series: model.initial, sensitivity };
    const entries = new Float64Array(n * n);
    model.forcing(to, forcing);
    forcing.forEach((value, c) => (memory.absolute[c] = (Number.EPSILON / 4) * Math.abs(value)));
    history.prepare(memory.panels.length, from, to, length / TARGETS_PER_PANEL);
    lu.entries.fill(0);
    for (let i = 1; i <= order; i++) {
      const node = rule.nodes[i];
      const u = i === order ? to : from + node * length;
      const cuts = [0];
      memory.integrate(unit, u, 0, node, sum, absSum, cuts);
      for (const { x, weight, basis } of cuts.length === 2 ? rule.plain[i] : rule.points(i, cuts)) {
        matrix.at(u, Math.min(from + x * length, u), entries);
        for (let r = 0; r < n; r++) {
          const row = ((i - 1) * n + r) * order * n;
          for (let c = 0; c < n; c++) {
            const factor = (extent * weight * entries[r * n + c]) / matrix.rowSizes[r];
            for (let j = 0; j < order; j++) lu.entries[row + j * n + c] += factor * basis[j + 1];
          }
        }
      }
      history.add(u, sum.fill(0), absSum.fill(0));
      model.forcing(u, forcing);
      const rounding = Number.EPSILON + LAG_NOISE_SHARE * memory.layerNoise(u);
      for (let r = 0; r < n; r++) {
        values[i * n + r] = (forcing[r] - sum[r]) / matrix.rowSizes[r];
        const terms =
          rounding * Math.abs(forcing[r]) + memory.noise * absSum[r] + this.forcingNoise * forcingSizes[r];
        noises[(i - 1) * n + r] = ((-1) ** i * terms) / matrix.rowSizes[r];
      }
    }
    if (!lu.factor()) return undefined;
    lu.solve(values.subarray(n));
    const noise = this.passOn(noises);
    const series = combineAll(rule.toSeries, values, n);
    let error = 0;
    for (let c = 0; c < n; c++) {
      for (let k = 0; k * n < series.length; k++) values[c] += (k % 2 ? -1 : 1) * series[k * n + c];
      const misfit = Math.abs(values[c] - (this.ends.at(-1)?.[c] ?? values[c]));
      error = Math.max(
        error,
        misfit,
        Math.abs(series[(order - 1) * n + c]) + Math.abs(series[(order - 2) * n + c]),
      );
    }
    // The nodes' times are rounded, which moves the integral by y times that.
    const timeNoise = (Number.EPSILON * to * order ** 2 * maxAbs(values)) / length;
    return {
      panel: { from, to, series, sensitivity: this.termSizes(to, values) },
      values,
      error,
      noise: noise + timeNoise,
    };
  }

  accept({ panel, values }: Trial): void {
    const { size } = this.model;
    if (this.ends.length === 0) this.ends.push(values.slice(0, size));
    this.memory.panels.push(panel);
    this.ends.push(values.slice(-size));
  }

  /** By how much the solution on a panel misses the equation at a time between its nodes, in the units of y. */
  missAt({ panel }: Trial, u: number, forcing: ArrayLike<number>): number {
    const [sum, absSum, weight, sensitivity] = [0, 1, 2, 3].map(() => new Float64Array(this.model.size));
    const part = (u - panel.from) / (panel.to - panel.from);
    this.history.add(u, sum, absSum);
    this.memory.integrate(panel, u, 0, part, sum, absSum);
    const unit = { from: panel.from, to: panel.to, series: this.model.initial, sensitivity };
    this.memory.integrate(unit, panel.to, 0, 1, absSum, weight);
    return maxAbs(sum.map((value, r) => (value - forcing[r]) / weight[r]));
  }

  /** The largest effect on y of these errors in the equations. Those of different equations are not left to cancel. */
  private passOn(noises: Float64Array): number {
    const { size } = this.model;
    const effect = new Float64Array(noises.length);
    for (let r = 0; r < size; r++) {
      const own = noises.map((noise, k) => (k % size === r ? noise : 0));
      this.lu.solve(own);
      addMultiple(effect, 1, own.map(Math.abs));
    }
    return maxAbs(effect);
  }

  /** The size of the terms in each row of the kernel, whose rounding remains where they cancel. One term alone cannot. */
  private termSizes(u: number, values: Float64Array): Float64Array {
    const { size, matrix } = this.model;
    const [sizes, entries] = [new Float64Array(size), new Float64Array(size * size)];
    if (size === 1) return sizes;
    matrix.at(u, u, entries);
    entries.forEach(
      (entry, k) =>
        (sizes[Math.floor(k / size)] += Math.abs(entry * values[values.length - size + (k % size)])),
    );
    return sizes;
  }
}
