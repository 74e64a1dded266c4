import { BrqError } from '@brq/core';
import { addMultiple, maxAbs } from '@brq/core/internal';
import { unevenWeight } from '../space/sampling.js';
import type { Pencil } from './pencil.js';

/** An eigenvalue with its vector, of unit mass. */
export interface Mode {
  readonly index: number;
  readonly value: number;
  readonly vector: Float64Array;
}

/** The search for a bound on the spectrum widens by this factor, often enough to span the range of doubles. */
const WIDENING = 8;
const MAX_WIDENINGS = 330;
/** Counts cannot part eigenvalues that are closer than this share of their size. */
const ROUNDING = 64 * Number.EPSILON;
/** Rounding mixes the vectors of eigenvalues closer than this share of their size, unless they are made orthogonal. */
const CLUSTER = 1e-4;
/** The iteration ends when a step leaves less than this of other vectors. */
const PURITY = 1e-14;
/** A step that turns the vector by less than this sine has settled. The sine is known to `TURN_ROUNDING`. */
const SETTLED = 0.1;
const TURN_ROUNDING = 1e-7;
/** A shift this near, as a share of the way to the next eigenvalue, gains enough digits a step to keep its factors. */
const NEAR_SHIFT = 1e-5;
/** More than the bisections from a whole gap down to rounding. */
const MAX_ITERATIONS = 100;

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/**
 * Finds eigenvalues by their index. Counts isolate each in a bracket, so that none is skipped, and Rayleigh
 * quotient iteration inside the bracket then gives it with its vector.
 */
export class Spectrum {
  /** Eigenvalue k lies between lower[k] and upper[k]. */
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly load: Float64Array;

  /** `unit` is a typical size for the lowest gaps. */
  constructor(
    private readonly pencil: Pencil,
    count: number,
    private readonly unit: number,
  ) {
    this.lower = new Float64Array(count + 1).fill(-Infinity);
    this.upper = new Float64Array(count + 1).fill(Infinity);
    this.load = new Float64Array(pencil.size);
  }

  /** The modes with the given increasing indices. `guesses[k]` may be near eigenvalue k. */
  find(indices: readonly number[], guesses: readonly number[], onMode: (done: number) => void): Mode[] {
    const modes: Mode[] = [];
    for (const index of indices) {
      const [before, guess, after] = [guesses[index - 1], guesses[index], guesses[index + 1]];
      if (guess !== undefined) {
        const gap = (after ?? 2 * guess - before) - guess || this.size(guess) / (index + 1);
        if (this.lower[index] === -Infinity) this.probe(guess - gap / 2);
        this.probe(guess + gap / 2);
      }
      this.isolate(index);
      modes.push(this.iterate(index, guess, modes));
      onMode(modes.length);
    }
    return modes;
  }

  private size(value: number): number {
    return Math.max(Math.abs(value), this.unit);
  }

  private probe(shift: number): void {
    const { lower, upper } = this;
    const below = this.pencil.factor(shift);
    for (let k = Math.min(below, upper.length) - 1; k >= 0 && upper[k] > shift; k--) upper[k] = shift;
    for (let k = below; k < lower.length && lower[k] < shift; k++) lower[k] = shift;
  }

  private isolate(k: number): void {
    const { lower, upper } = this;
    if (lower[k] === -Infinity && upper[k] === Infinity) this.probe(0);
    for (let tries = 0, reach = 0; !(upper[k] - lower[k] < Infinity); tries++) {
      if (tries > MAX_WIDENINGS)
        throw new BrqError('OVERFLOW', 'the eigenvalues are out of range; rescale x or the coefficients');
      const [known, direction] = lower[k] > -Infinity ? [lower[k], 1] : [upper[k], -1];
      reach = WIDENING * reach || this.size(known);
      this.probe(known + direction * reach);
    }
    const isAlone = (): boolean => (k === 0 || upper[k - 1] <= lower[k]) && upper[k] <= lower[k + 1];
    while (!isAlone() && upper[k] - lower[k] > ROUNDING * this.size(upper[k]))
      this.probe((lower[k] + upper[k]) / 2);
  }

  private iterate(index: number, guess: number | undefined, earlier: readonly Mode[]): Mode {
    const { pencil, lower, upper, load } = this;
    const middle = (): number => (lower[index] + upper[index]) / 2;
    const slack = ROUNDING * this.size(middle());
    const isInside = (value: number): boolean =>
      value >= lower[index] - slack && value <= upper[index] + slack;
    let shift = guess !== undefined && isInside(guess) ? guess : middle();
    const [low, high] = [lower[index], upper[index]];
    const vector = new Float64Array(pencil.size);
    const weighed = new Float64Array(pencil.size);
    // Loads with no symmetry, and other ones for each member of a cluster.
    pencil.pieces.forEach(({ mass }, k) => {
      for (let j = 0; j < 3; j++)
        load[k * pencil.stride + j] = Math.sqrt(mass[0]) * (unevenWeight((k + index + 1) ** 2 + j * k) - 1.4);
      load.fill(0, k * pencil.stride + 3, (k + 1) * pencil.stride);
    });
    let value = shift;
    // A bound on the share of other eigenvectors, once the iteration has settled on one.
    let impurity = 1;
    for (let step = 0, isStale = true; step < MAX_ITERATIONS && impurity > PURITY; step++) {
      // An eigenvalue of exactly 0 could be neared until the solve overflows.
      if (Math.abs(shift) < Number.EPSILON * this.unit) shift = Number.EPSILON * this.unit;
      if (isStale) this.probe(shift);
      vector.set(load);
      pencil.solve(vector);
      const growth = maxAbs(vector);
      for (let i = 0; i < vector.length; i++) vector[i] /= growth;
      for (let j = earlier.length - 1; j >= 0 && shift - earlier[j].value < CLUSTER * this.size(shift); j--) {
        pencil.weigh(vector, weighed);
        addMultiple(vector, -dot(weighed, earlier[j].vector), earlier[j].vector);
      }
      pencil.weigh(vector, weighed);
      const norm = Math.sqrt(dot(vector, weighed));
      const cosine = dot(vector, load) / norm;
      value = shift + cosine / (norm * growth);
      for (let i = 0; i < vector.length; i++) {
        vector[i] /= norm;
        load[i] = weighed[i] / norm;
      }
      if (!isInside(value)) {
        [shift, value, impurity, isStale] = [middle(), middle(), 1, true];
        continue;
      }
      const gap = Math.max(Math.min(value - low, high - value), slack);
      const gain = Math.abs(value - shift) <= slack ? NEAR_SHIFT : Math.abs(value - shift) / gap;
      const turn = step === 0 ? Infinity : Math.sqrt(Math.abs(1 - cosine * cosine));
      impurity = turn < SETTLED ? Math.min(impurity, turn + TURN_ROUNDING) * Math.min(1, gain) : 1;
      isStale = gain > NEAR_SHIFT;
      if (isStale) shift = value;
    }
    return { index, value, vector };
  }
}
