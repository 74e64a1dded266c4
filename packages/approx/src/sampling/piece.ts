import { type ChebyshevPoints, coefficientOf, interpolateAt, undoRounding } from '../chebyshev/points.js';
import { truncateSeries } from '../chebyshev/series.js';
import type { Sample } from './sampler.js';

/** Where a function is not smooth. A kink is any break in a derivative, and at a pole it is unbounded. */
export type Singularity = 'jump' | 'kink' | 'pole';

/** What lies at an end of a piece: a cut through a smooth stretch, a break that the caller gave, or one that was found. */
export type End = 'cut' | 'given' | Singularity;

/** The last coefficients, which measure the error. Several, since symmetry or chance can make one vanish. */
const TAIL = 4;
/** Coefficients that fall by less than this over the last quarter of the degrees do not fall geometrically. */
const SLOW_DECAY = 0.05;
/** From this many widths away from zero, the rounding of the nodes would cost more than two digits. */
const FAR = 256;
/** Below this many roundings of x, the outermost nodes would fall on the ends. */
const FEWEST_ROUNDINGS = 4096;

/** A polynomial through a function's values at Chebyshev points, and what they say of its error. */
export class Piece {
  readonly width: number;
  /** For each component, the largest magnitude. */
  readonly magnitudes: number[] = [];
  /** For each component, the size of the last coefficients. */
  readonly tails: number[] = [];
  /** For each component, whether the coefficients fall only like a power: at a singularity, in noise, or unresolved. */
  readonly isRough: boolean[] = [];
  /** Samples in the piece that it has yet to be checked against. */
  samples: Sample[] = [];
  /** Whether samples were taken between the outermost nodes and the ends. */
  hasEndSamples: boolean = false;
  /** The components whose error is the function's own noise. */
  readonly noisy: number[] = [];
  /** For each component, the most by which it misses a sample, in the norm. In an integral, only a miss beyond its own error counts. */
  readonly misses: number[] = [];
  /** Whether it fails, and is too narrow to split. */
  isStuck: boolean = false;
  /** Whether it lies on the way to a singularity, so that its size may say nothing of the rest. */
  isGraded: boolean = false;

  /** @param values - As `Sampler.read` gives them. The piece keeps the array. */
  constructor(
    readonly from: number,
    readonly to: number,
    readonly points: ChebyshevPoints,
    readonly values: number[],
    public left: End,
    public right: End,
  ) {
    const { count } = points;
    const width = (this.width = to - from);
    if (this.isCorrected) undoRounding(points, from, width, values);
    for (let start = 0; start < values.length; start += count) {
      let magnitude = 0;
      for (let j = 0; j < count; j++) magnitude = Math.max(magnitude, Math.abs(values[start + j]));
      let tail = 0;
      for (let k = Math.max(1, count - TAIL); k < count; k++)
        tail += Math.abs(coefficientOf(points, values, start, k));
      const middle = count - TAIL - (count >> 2);
      const earlier =
        middle > 0
          ? Math.abs(coefficientOf(points, values, start, middle)) +
            Math.abs(coefficientOf(points, values, start, middle + 1))
          : 0;
      this.magnitudes.push(magnitude);
      this.tails.push(tail);
      this.isRough.push(tail > SLOW_DECAY * earlier && tail > TAIL * Number.EPSILON * magnitude);
    }
  }

  /** Whether `values` are corrected for the rounding of the nodes, and so are not as they were taken. */
  get isCorrected(): boolean {
    return Math.abs(this.from) > FAR * this.width;
  }

  /** The least width into which a piece around here can be split. */
  get narrowest(): number {
    return FEWEST_ROUNDINGS * Number.EPSILON * Math.max(Math.abs(this.from), Math.abs(this.to));
  }

  /** The one value that a component has at all nodes, or NaN. */
  constant(component: number): number {
    const { count } = this.points;
    const first = this.values[component * count];
    for (let j = 1; j < count; j++) if (this.values[component * count + j] !== first) return NaN;
    return first;
  }

  at(x: number, component: number): number {
    const { nodes, barycentric, count } = this.points;
    return interpolateAt(nodes, barycentric, this.values, component * count, (x - this.from) / this.width);
  }

  /** What one rounding of x does to the values. Most functions make such a rounding themselves, as in sin(1000 x). */
  conditioning(component: number): number {
    const { values } = this;
    const { count } = this.points;
    let variation = 0;
    for (let j = component * count + 1; j < (component + 1) * count; j++)
      variation += Math.abs(values[j] - values[j - 1]);
    return (Number.EPSILON * Math.max(Math.abs(this.from), Math.abs(this.to)) * variation) / this.width;
  }

  /** An estimate of the largest error. Coefficients that fall like a power leave a long sum beyond the last. */
  error(component: number): number {
    if (!this.isRough[component]) return this.tails[component];
    // At a singular end, aliasing hides most of the last coefficients as well.
    return this.tails[component] * this.points.count * (this.isStuck ? 2 : 1 / TAIL);
  }

  /** `error`, or the largest miss of a sample if that is more. For the maximum norm. */
  knownError(component: number): number {
    return Math.max(this.error(component), this.misses[component] ?? 0);
  }

  /** An estimate of the error of `integral`, in which those terms nearly cancel. */
  integralError(component: number): number {
    return (this.tails[component] * this.width) / (this.isRough[component] ? 1 : TAIL);
  }

  integral(component: number): number {
    const { quadrature, count } = this.points;
    const { values } = this;
    let sum = 0;
    for (let j = 0, start = component * count; j < count; j++) sum += quadrature[j] * values[start + j];
    return sum * this.width;
  }

  /** The integral of the magnitude, roughly. */
  absoluteIntegral(component: number): number {
    const { quadrature, count } = this.points;
    const { values } = this;
    let sum = 0;
    for (let j = 0, start = component * count; j < count; j++)
      sum += quadrature[j] * Math.abs(values[start + j]);
    return sum * this.width;
  }

  /** The Chebyshev series, less the last terms that are only rounding. */
  series(component: number): number[] {
    const { points, values } = this;
    const start = component * points.count;
    // Beside a pole the polynomial swings through values that the function never takes.
    if (this.isUnbounded(component)) return [values[start + (points.count >> 1)]];
    const series = new Array<number>(points.count);
    for (let k = 0; k < points.count; k++) series[k] = coefficientOf(points, values, start, k);
    const rounding = 2 * Number.EPSILON * this.magnitudes[component];
    return truncateSeries(
      series,
      this.noisy.includes(component) ? Math.max(rounding, this.tails[component]) : rounding,
    );
  }

  /** Whether it ends at a pole: it can get no narrower, and the values still climb towards an end without slowing. */
  isUnbounded(component: number): boolean {
    if (!this.isStuck || !this.isRough[component]) return false;
    const { count } = this.points;
    const climbs = (first: number, step: number): boolean => {
      // The distances of these three nodes from the end are as 1 : 9 : 81.
      const [near, middle, far] = [0, 1, 4].map((j) =>
        Math.abs(this.values[component * count + first + j * step]),
      );
      return near > middle && middle > far && near - middle > 0.9 * (middle - far);
    };
    return climbs(0, 1) || climbs(count - 1, -1);
  }

  /** The node in [first, last) that stands out most from its neighbours, by a fourth difference. */
  roughestNode(component: number, first: number, last: number): number {
    const { count } = this.points;
    const { values } = this;
    const start = component * count;
    // As a function of the angle, the values are even about both ends.
    const at = (j: number): number => values[start + (j < 0 ? -1 - j : j >= count ? 2 * count - 1 - j : j)];
    let best = first;
    let largest = -1;
    for (let j = first; j < last; j++) {
      const size = Math.abs(at(j - 2) + at(j + 2) - 4 * (at(j - 1) + at(j + 1)) + 6 * values[start + j]);
      if (size > largest) {
        best = j;
        largest = size;
      }
    }
    return best;
  }

  sampleAt(node: number): Sample {
    const { count, nodes } = this.points;
    const values = this.tails.map((_, c) => this.values[c * count + node]);
    return { x: this.from + this.width * nodes[node], values };
  }
}
