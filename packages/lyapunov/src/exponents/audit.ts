import type { BrqWarning } from '@brq/core';
import { catchNotFinite, maxAbs, roughly } from '@brq/core/internal';
import type { Frame } from './frame.js';

const HALVINGS = 36;

/**
 * Spot checks that the tangent equation belongs to the system. A jump in the state or a mistaken Jacobian
 * gives wrong exponents on which all runs agree, so no comparison of runs would show it.
 */
export class Audit {
  private jumpTime: number | undefined;
  private checks: number = 0;
  private mismatches: number = 0;
  private previous: Float64Array | undefined;

  constructor(
    private readonly frame: Frame,
    private readonly unit: number,
  ) {}

  get warnings(): BrqWarning[] {
    if (this.jumpTime !== undefined) {
      const found = `the equations jump as the state changes, near t = ${roughly(this.jumpTime)}`;
      const message = `${found}, and the exponents leave out what the jumps do; smooth them, for example with tanh`;
      return [{ code: 'ILL_POSED', message }];
    }
    if (4 * this.mismatches <= this.checks) return [];
    const message = 'a jacobian differs from the differences of its function; correct it, or leave it out';
    return [{ code: 'INCOMPATIBLE_DATA', message }];
  }

  /** Checks the present state, and the line from the state of the last check. */
  check(): void {
    const { reduction, stepper } = this.frame;
    const { rules = [], integrals } = reduction.model;
    const state = stepper.y.slice(0, reduction.size);
    // These points are off the trajectory, and may be outside the domain.
    catchNotFinite(() => {
      if (this.previous && this.jumpTime === undefined && this.jumps(this.previous, state))
        this.jumpTime = stepper.t;
      if ([...rules, ...integrals.map(({ kernel }) => kernel)].some(({ jacobian }) => jacobian))
        this.compareJacobian(state);
    });
    this.previous = state;
  }

  /** The rate of each unknown, relative to its scale, per unit of time. */
  private rates(u: Float64Array, column: number = 0): Float64Array {
    const { reduction, scales, stepper } = this.frame;
    const out = new Float64Array(u.length);
    reduction.evaluate(stepper.t, u, column, out);
    return scales.values.map(
      (scale, c) => (out[column * reduction.size + reduction.starts[c]] * this.unit) / scale,
    );
  }

  /** Closes in on the least straight part of the rates along a line. Only at a jump does its bend persist. */
  private jumps(from: Float64Array, to: Float64Array): boolean {
    const at = (s: number): Float64Array => this.rates(from.map((value, i) => value + s * (to[i] - value)));
    const bend = ([a, b, c]: Float64Array[]): number => maxAbs(b.map((value, i) => a[i] - 2 * value + c[i]));
    let samples = [0, 0.5, 1].map(at);
    const least = 1e-5 * Math.max(0.1, ...samples.map(maxAbs));
    for (let k = 0, start = 0, width = 1; k < HALVINGS; k++, width /= 2) {
      const left = [samples[0], at(start + width / 4), samples[1]];
      const right = [samples[1], at(start + 0.75 * width), samples[2]];
      samples = bend(left) >= bend(right) ? left : right;
      if (samples === right) start += width / 2;
      if (bend(samples) <= least) return false;
    }
    return true;
  }

  private compareJacobian(state: Float64Array): void {
    const { y } = this.frame.stepper;
    const given = this.rates(y.subarray(0, 2 * state.length), 1);
    const [wide, narrow] = [1e-5, 1e-6].map((step) => {
      const [ahead, behind] = [step, -step].map((s) =>
        this.rates(state.map((value, i) => value + s * y[state.length + i])),
      );
      return ahead.map((value, i) => (value - behind[i]) / (2 * step));
    });
    const gap = (other: Float64Array): number => maxAbs(other.map((value, i) => value - narrow[i]));
    this.checks++;
    if (gap(given) > 10 * gap(wide) + 1e-4 * (maxAbs(narrow) + 1e-2)) this.mismatches++;
  }
}
