import { BrqError } from '@brq/core';
import { maxAbs } from '@brq/core/internal';
import { matrixVector } from '@brq/linalg/internal';
import type { Counters, OdeSystem } from '../stepping/state.js';
import { type ImplicitSolve, linearSolve, nonlinearSolve } from './euler.js';
import type { CorrectionMethod, SliceRule } from './slice-rule.js';

/**
 * Deferred correction on one slice. With f = E + I split into an explicit and an implicit part, a sweep is
 * V[j] − h I(V[j]) = V[j−1] + h (E(V[j−1]) − E(U[j−1])) − h I(U[j]) + ∫ f(U), from the old values U.
 */
export class Slice {
  /** The state at each node. */
  readonly values: Float64Array[];
  private readonly slopes: Float64Array[];
  /** I at each node: the slopes themselves, the linear part, or zero. */
  private readonly implicitParts: Float64Array[];
  /** For each step, all the terms in U. */
  private readonly corrections: Float64Array[];
  private readonly known: Float64Array;
  private readonly old: Float64Array;
  private readonly linear: Float64Array | undefined;
  private readonly solveImplicit: ImplicitSolve | undefined;

  constructor(
    private readonly system: OdeSystem & { readonly linear?: Float64Array },
    size: number,
    method: CorrectionMethod,
    readonly rule: SliceRule,
    private readonly counters: Counters,
  ) {
    const vectors = (): Float64Array[] => Array.from(rule.nodes, () => new Float64Array(size));
    this.values = vectors();
    this.slopes = vectors();
    this.corrections = vectors();
    this.implicitParts = method === 'rdc-implicit' ? this.slopes : vectors();
    this.known = new Float64Array(size);
    this.old = new Float64Array(size);
    this.linear = method === 'rdc-imex' ? system.linear : undefined;
    if (this.linear) this.solveImplicit = linearSolve(this.linear, size, counters);
    else if (method === 'rdc-implicit') this.solveImplicit = nonlinearSolve(system, size, counters);
  }

  /** Fills `values`, for nodes at `times` that span `length`. */
  solve(times: Float64Array, length: number, initial: Float64Array): void {
    this.values[0].set(initial);
    this.evaluate(times[0], 0);
    for (const correction of this.corrections) correction.fill(0);
    this.sweep(times, length, true);
    for (let count = 0; count < this.rule.sweeps; count++) {
      this.gather(length);
      if (this.sweep(times, length, false)) break;
    }
  }

  private evaluate(t: number, node: number): void {
    this.counters.evaluations++;
    this.system.rhs(t, this.values[node], this.slopes[node]);
    if (this.linear) matrixVector(this.linear, this.values[node], this.implicitParts[node]);
  }

  private gather(length: number): void {
    const { slopes, implicitParts, rule } = this;
    for (let j = 0; j < rule.cells.length; j++) {
      const row = rule.cells[j];
      for (let i = 0; i < this.known.length; i++) {
        // The weights add up to the width, so differences serve, and large weights magnify less rounding.
        const base = slopes[j][i];
        let sum = 0;
        for (let k = 0; k < row.length; k++) sum += row[k] * (slopes[k][i] - base);
        this.corrections[j][i] =
          length * (sum + rule.widths[j] * (implicitParts[j][i] - implicitParts[j + 1][i]));
      }
    }
  }

  /** Tells whether the values changed by no more than rounding. */
  private sweep(times: Float64Array, length: number, first: boolean): boolean {
    const { values, slopes, implicitParts, known, old, rule } = this;
    let settled = true;
    for (let j = 0; j < rule.widths.length; j++) {
      const h = length * rule.widths[j];
      const next = values[j + 1];
      for (let i = 0; i < known.length; i++) {
        known[i] = values[j][i] + (h * (slopes[j][i] - implicitParts[j][i]) + this.corrections[j][i]);
        old[i] = next[i];
        if (!this.solveImplicit) next[i] = known[i];
        else if (first) next[i] = values[j][i];
      }
      this.solveImplicit?.(times[j + 1], h, known, next);
      if (!(maxAbs(next) < Infinity)) {
        throw new BrqError(
          'BLOW_UP',
          `the values overflow at t = ${times[j + 1]}; take more steps, or use method: 'auto'`,
        );
      }
      for (let i = 0; settled && i < known.length; i++)
        settled = Math.abs(next[i] - old[i]) <= Number.EPSILON * Math.abs(next[i]);
      this.evaluate(times[j + 1], j + 1);
    }
    return settled;
  }
}
