import { transpose } from '@brq/linalg/internal';
import { gaussLegendre } from '@brq/quadrature';
import type { Integral } from '../systems/model.js';
import { applyMatrix } from './apply-matrix.js';
import { samplingMatrix } from './chebyshev.js';
import { Linearisation } from './linearisation.js';

/** Where a reduction keeps the series of each unknown, and how far its differences reach. */
export interface Layout {
  readonly span: number;
  readonly nodes: number;
  /** The length of the state, and of each tangent column after it. */
  readonly size: number;
  /** Where each unknown's coefficients start, and then `size`. */
  readonly starts: Int32Array;
  /** A small change of each unknown. */
  readonly shifts: Float64Array;
  /** For the state and each column, the multiple of it that is a small change. */
  readonly steps: Float64Array;
  chooseSteps(u: Float64Array, columns: number): void;
}

/** A Gauss rule this long is exact to one and a half times the degree of the past, enough for a kernel's nonlinearity. */
export const agePoints = (nodes: number): number => Math.ceil(0.75 * nodes) + 1;

/** One integral over the past, and its derivatives along the tangent columns. */
export class Quadrature {
  private readonly ages: Float64Array;
  private readonly weights: Float64Array;
  private readonly matrices: Float64Array[];
  private readonly samples: Float64Array;
  private readonly kernel: Linearisation;
  private readonly transposed: Float64Array;
  private readonly gradient: Float64Array;

  constructor(
    private readonly integral: Integral,
    private readonly layout: Layout,
  ) {
    const { span, nodes, starts, steps } = layout;
    const points = agePoints(nodes);
    const rule = gaussLegendre(points, { interval: integral.ages });
    this.ages = rule.nodes;
    this.weights = rule.weights;
    const [short, long] = [nodes, nodes + 1].map((length) => samplingMatrix(rule.nodes, span, length));
    this.matrices = Array.from(starts.subarray(1), (end, c) => (end - starts[c] === nodes ? short : long));
    this.samples = new Float64Array(steps.length * points * this.matrices.length);
    this.kernel = new Linearisation(integral.kernel, this.samples);
    this.transposed = transpose(this.matrices[0], points, starts[1]);
    this.gradient = new Float64Array(starts[1]);
  }

  /** Writes the integral to `out` at `place`, and its derivative along each column `stride` further on. */
  apply(t: number, u: Float64Array, columns: number, out: Float64Array, place: number, stride: number): void {
    if (this.integral.scalar && this.applyScalar(t, u, columns, out, place, stride)) return;
    if (this.integral.scalar) this.layout.chooseSteps(u, columns);
    const { ages, weights, matrices, samples, kernel } = this;
    const { starts, size, steps } = this.layout;
    const { value, change } = kernel;
    const unknowns = matrices.length;
    const block = ages.length * unknowns;
    for (let j = 0; j <= columns; j++) {
      for (let c = 0; c < unknowns; c++) {
        const length = starts[c + 1] - starts[c];
        applyMatrix(
          matrices[c],
          ages.length,
          length,
          u,
          j * size + starts[c],
          samples,
          j * block + c,
          unknowns,
        );
      }
      for (let i = 0; i < value.length; i++) out[place + j * stride + i] = 0;
    }
    for (let q = 0; q < ages.length; q++) {
      kernel.evaluate(t, ages[q], q * unknowns);
      for (let i = 0; i < value.length; i++) out[place + i] += weights[q] * value[i];
      for (let j = 1; j <= columns; j++) {
        kernel.along(j * block + q * unknowns, steps[j]);
        for (let i = 0; i < value.length; i++) out[place + j * stride + i] += weights[q] * change[i];
      }
    }
  }

  /**
   * A scalar integral has one gradient, so each column costs only a dot product. False if the kernel gave
   * anything but finite numbers, which the checked path then avoids or reports.
   */
  private applyScalar(
    t: number,
    u: Float64Array,
    columns: number,
    out: Float64Array,
    place: number,
    stride: number,
  ): boolean {
    const { ages, weights, samples, gradient } = this;
    const { value, slope } = this.integral.scalar!;
    const { size, shifts } = this.layout;
    const shift = shifts[0];
    const inverse = 0.5 / shift;
    applyMatrix(this.matrices[0], ages.length, size, u, 0, samples, 0, 1);
    let sum = 0;
    let check = 0;
    for (let q = 0; q < ages.length; q++) {
      const age = ages[q];
      const x = samples[q];
      const term = value(age, x, t);
      if (typeof term !== 'number') return false;
      sum += weights[q] * term;
      if (columns === 0) continue;
      const rate = slope ? slope(age, x, t) : (value(age, x + shift, t) - value(age, x - shift, t)) * inverse;
      check += samples[q] = weights[q] * rate;
    }
    if (!Number.isFinite(sum + check)) return false;
    if (columns > 0) {
      applyMatrix(this.transposed, size, ages.length, samples, 0, gradient, 0, 1);
      applyMatrix(u, columns + 1, size, gradient, 0, out, place, stride);
    }
    out[place] = sum;
    return true;
  }
}
