// Splits an interval until a polynomial holds a function on every piece. A piece passes if its last Chebyshev
// coefficients are small, and if it agrees with every other sample that is known to lie in it. One that fails
// is cut at a jump, a kink or a pole if it has one, near an end if the trouble lies there, and else in half.
import type { ChebyshevPoints } from '../chebyshev/points.js';
import { locateFeature, noiseNear, probeOf } from './locate.js';
import { type End, Piece } from './piece.js';
import type { Sample, Sampler } from './sampler.js';

/** Whether a tolerance bounds the values, or their integral. */
export type Norm = 'maximum' | 'integral';

export interface SubdivisionSettings {
  readonly points: ChebyshevPoints;
  readonly norm: Norm;
  /** No piece this narrow is split. */
  readonly narrowest: number;
  /** Whether to look between the outermost nodes and a break, where a layer or a jump could hide. */
  readonly looksAtEnds: boolean;
}

/** What a piece may miss, for each component. */
export interface Allowance {
  /** In the values or in the piece's integral, by the norm. */
  error(piece: Piece, component: number): number;
  /** The size of the function, against which an error may be small enough to be noise. */
  scale(piece: Piece, component: number): number;
}

/** The samples near a break, as shares of the width. Closer still, many formulas lose all their digits. */
export const END_SHARES = [2 ** -12, 2 ** -16, 2 ** -20];
const NEAREST_SHARE = END_SHARES[2];
/** Each of those stands for this many times its distance. */
const END_REACH = 16;
/** The share of a piece that is cut off at a singular end. What is left is then smooth to 3⁻ⁿ. */
const GRADING = 1 / 4;
/** A sample contradicts a piece if they differ by this many times its estimated error. */
const CONTRADICTION = 4;
/** The error at a kink peaks between samples, so these may show only this share of what is allowed. */
const SEEN_SHARE = 1 / 2;
/** A few roundings of the values, which no piece can go below. */
const ROUNDING = 8 * Number.EPSILON;
/** Larger errors are never put down to noise. */
export const LOUDEST_NOISE = 1e-4;
/** An error up to this many times the scatter of the values is that scatter. */
const NOISE_REACH = 16;
/** The step of the look for noise, as a share of the distance to the nearer end. */
const NOISE_STEP = 1e-4;

const isBreak = (end: End): boolean => end === 'jump' || end === 'kink';

export class Subdivision {
  /** In order. The caller may take some out between sweeps. */
  pieces: Piece[] = [];
  /** For each component, the largest error that was found to be noise. */
  private readonly knownNoise: number[] = [];

  constructor(
    readonly sampler: Sampler,
    readonly settings: SubdivisionSettings,
  ) {}

  /** Appends a piece between each two breaks. `samples` are in order, and the pieces will have to agree with them. */
  cover(
    breaks: ArrayLike<number>,
    samples: readonly Sample[] = [],
    inner: End = 'given',
    outer: End = 'given',
  ): this {
    const last = breaks.length - 1;
    for (let k = 0, next = 0; k < last; k++) {
      const piece = this.sample(
        breaks[k],
        breaks[k + 1],
        k === 0 ? outer : inner,
        k + 1 === last ? outer : inner,
      );
      for (; next < samples.length && samples[next].x <= piece.to; next++)
        if (samples[next].x >= piece.from) piece.samples.push(samples[next]);
      // A sample on a break belongs to both sides.
      if (next > 0 && samples[next - 1].x === piece.to) next--;
      this.pieces.push(piece);
    }
    return this;
  }

  /** The component whose error by the coefficients is furthest past its allowance, or −1. */
  failingComponent(piece: Piece, allowance: Allowance): number {
    let [worst, excess] = [-1, 1];
    for (let c = 0; c < piece.tails.length; c++) {
      if (piece.tails[c] <= ROUNDING * piece.magnitudes[c] || piece.noisy.includes(c)) continue;
      const ratio = this.errorOf(piece, c) / allowance.error(piece, c);
      if (ratio > excess) [worst, excess] = [c, ratio];
    }
    return worst;
  }

  /** Splits each piece that fails, once, until the sampler has made `maxEvaluations`. Tells whether any failed. */
  sweep(allowance: Allowance, maxEvaluations: number, onPass?: (piece: Piece) => void): boolean {
    const next: Piece[] = [];
    let hasFailed = false;
    for (const piece of this.pieces) {
      const isSpent = this.sampler.evaluations >= maxEvaluations;
      const parts = isSpent ? undefined : this.refine(piece, allowance);
      if (parts) next.push(...parts);
      else next.push(piece);
      if (parts || isSpent) hasFailed = true;
      else onPass?.(piece);
    }
    this.pieces = next;
    return hasFailed;
  }

  /** Samples at `END_SHARES` from an end, as far as they are finite and doubles allow. */
  samplesNear(piece: Piece, side: 'left' | 'right'): Sample[] {
    const [end, reach] = side === 'left' ? [piece.from, piece.width] : [piece.to, -piece.width];
    const samples: Sample[] = [];
    for (const share of END_SHARES) {
      const x = end + share * reach;
      const sample = x === end ? undefined : this.sampler.probe(x);
      if (sample) samples.push(sample);
    }
    return samples;
  }

  private errorOf(piece: Piece, component: number): number {
    return this.settings.norm === 'maximum' ? piece.error(component) : piece.integralError(component);
  }

  /** Whether the last coefficients are the function's own noise, which no split would lessen. */
  private isAtNoise(piece: Piece, component: number, allowance: Allowance): boolean {
    const [tail, isRough] = [piece.tails[component], piece.isRough[component]];
    if (tail > LOUDEST_NOISE * allowance.scale(piece, component)) return false;
    const isWithinRounding = tail <= piece.conditioning(component);
    if (isWithinRounding && !piece.isCorrected) return true;
    if (!isRough) return false;
    // Far from zero the function may well be exact, so there the coefficients must level off, and not for a singular end.
    const { count } = piece.points;
    const node = piece.roughestNode(component, 0, count);
    const end = node === 0 ? piece.left : node === count - 1 ? piece.right : 'cut';
    if (isWithinRounding && end === 'cut') return true;
    const error = this.errorOf(piece, component);
    // On a narrow piece, rounding looks like a few true jumps. They matter no more than the noise that is known.
    if (error <= this.knownNoise[component]) return true;
    const { x } = piece.sampleAt(node);
    if (!this.isNoise(piece, component, x, tail)) return false;
    this.knownNoise[component] = error;
    return true;
  }

  private sample(from: number, to: number, left: End, right: End): Piece {
    const { points } = this.settings;
    return new Piece(from, to, points, this.sampler.read(from, to - from, points.nodes), left, right);
  }

  /** The parts that replace a piece, or nothing if it stays. */
  private refine(piece: Piece, allowance: Allowance): Piece[] | undefined {
    const component = this.failingComponent(piece, allowance);
    if (piece.width <= Math.max(this.settings.narrowest, piece.narrowest)) {
      piece.isStuck = component >= 0;
      return undefined;
    }
    if (component < 0) return this.refineBySamples(piece, allowance);
    if (this.isAtNoise(piece, component, allowance)) {
      piece.noisy.push(component);
      return this.refine(piece, allowance);
    }
    if (!piece.isRough[component]) return this.split(piece, component, piece.from + piece.width / 2, 'cut');

    const { nodes, count } = piece.points;
    const node = piece.roughestNode(component, 0, count);
    if (node === 0 || node === count - 1) return this.grade(piece, component, node === 0);
    const [low, high] = [nodes[Math.max(0, node - 2)], nodes[Math.min(count - 1, node + 2)]];
    const f = probeOf(this.sampler, component);
    const found = locateFeature(f, piece.from + piece.width * low, piece.from + piece.width * high);
    if (!found) return this.split(piece, component, piece.from + piece.width / 2, 'cut');
    return this.split(piece, component, found.x, found.kind === 'front' ? 'cut' : found.kind);
  }

  /** For a piece whose coefficients pass: goes by the sample that contradicts it most. */
  private refineBySamples(piece: Piece, allowance: Allowance): Piece[] | undefined {
    if (!piece.hasEndSamples && this.settings.looksAtEnds) this.addEndSamples(piece);
    for (;;) {
      const worst = this.worstSample(piece, allowance);
      if (!worst) return undefined;
      const { sample, component, miss } = worst;
      const { from, to, width } = piece;
      const drop = (): Sample[] => (piece.samples = piece.samples.filter((other) => other !== sample));
      if (sample.x > from && sample.x < to) {
        if (!this.isNoise(piece, component, sample.x, miss))
          return this.split(piece, component, sample.x, 'cut');
        drop();
        continue;
      }
      const isLeft = sample.x === from;
      const gap = width * piece.points.nodes[0];
      const f = probeOf(this.sampler, component);
      const found = isLeft ? locateFeature(f, from, from + gap) : locateFeature(f, to - gap, to);
      if (!found || found.kind === 'front') return this.grade(piece, component, isLeft);
      if (Math.abs(found.x - sample.x) > piece.narrowest)
        return this.split(piece, component, found.x, found.kind);
      // The value at the end itself belongs to the other side, unless the function runs up to it.
      const side = isLeft ? 'left' : 'right';
      if (piece[side] === 'given' && found.kind === 'kink' && piece.isRough[component])
        return this.grade(piece, component, isLeft);
      if (piece[side] === 'cut') piece[side] = found.kind;
      drop();
    }
  }

  private addEndSamples(piece: Piece): void {
    piece.hasEndSamples = true;
    for (const side of ['left', 'right'] as const) {
      if (piece[side] === 'cut') continue;
      piece.samples.push(...this.samplesNear(piece, side));
      const isBounded = isBreak(piece[side]);
      if (!isBounded && (piece[side] !== 'given' || this.settings.norm === 'integral')) continue;
      // What falls steeply from a jump or a kink may be gone before those samples. The value on it belongs to one side.
      const inset = isBounded ? Math.min(piece.narrowest / 2, NEAREST_SHARE * piece.width) : 0;
      const atEnd = this.sampler.probe(side === 'left' ? piece.from + inset : piece.to - inset);
      if (isBounded && (atEnd?.x === piece.from || atEnd?.x === piece.to)) continue;
      if (atEnd) piece.samples.push(atEnd);
    }
  }

  /** Samples that agree to the piece's own accuracy can never contradict it, and are let go if it stays. */
  private worstSample(
    piece: Piece,
    allowance: Allowance,
  ): { sample: Sample; component: number; miss: number } | undefined {
    const { samples, from, to, width } = piece;
    if (samples.length === 0) return undefined;
    let worst: ReturnType<Subdivision['worstSample']>;
    let excess = 1;
    const doubtful: Sample[] = [];
    const isBound = (c: number): boolean =>
      this.settings.norm === 'maximum' && piece.isRough[c] && !piece.noisy.includes(c);
    const allowed = piece.magnitudes.map((_, c) => allowance.error(piece, c) * (isBound(c) ? SEEN_SHARE : 1));
    const agreement = piece.magnitudes.map((magnitude, c) => {
      // At a singular end the estimate is too low, and no excuse for missing a sample by more than is allowed.
      const error = Math.min(piece.error(c), isBound(c) ? allowed[c] / CONTRADICTION : Infinity);
      return CONTRADICTION * Math.max(error + ROUNDING * magnitude, piece.conditioning(c));
    });
    // The sample beside a jump or a kink stands for all that lies before the next one.
    const reach = (end: End, distance: number): number =>
      end === 'cut' ? width : Math.max(distance, isBreak(end) ? (NEAREST_SHARE * width) / END_REACH : 0);
    const constants = piece.magnitudes.map((_, c) => piece.constant(c));
    for (const sample of samples) {
      let isDoubtful = sample.x === from || sample.x === to;
      for (let c = 0; c < sample.values.length; c++) {
        if (sample.values[c] === constants[c]) continue;
        const miss = Math.abs(sample.values[c] - piece.at(sample.x, c));
        if (miss <= agreement[c]) {
          // It is no reason to split, but the estimate must own up to it.
          if (this.settings.norm === 'maximum') piece.misses[c] = Math.max(piece.misses[c] ?? 0, miss);
          continue;
        }
        isDoubtful = true;
        const distance = Math.min(reach(piece.left, sample.x - from), reach(piece.right, to - sample.x));
        const weight = this.settings.norm === 'maximum' ? 1 : Math.min(width, END_REACH * distance || width);
        const ratio = (miss * weight) / allowed[c];
        if (ratio > excess) [worst, excess] = [{ sample, component: c, miss }, ratio];
        else if (ratio <= 1) piece.misses[c] = Math.max(piece.misses[c] ?? 0, miss * weight);
      }
      if (isDoubtful) doubtful.push(sample);
    }
    if (!worst) piece.samples = doubtful;
    return worst;
  }

  private isNoise(piece: Piece, component: number, x: number, error: number): boolean {
    const [below, above] = [x - piece.from, piece.to - x];
    const step = Math.max(NOISE_STEP * Math.min(below, above), 4 * Number.EPSILON * Math.abs(x));
    return (
      error <= NOISE_REACH * noiseNear(probeOf(this.sampler, component), x, below < above ? step : -step)
    );
  }

  private grade(piece: Piece, component: number, isLeft: boolean): Piece[] {
    const x = isLeft ? piece.from + GRADING * piece.width : piece.to - GRADING * piece.width;
    const parts = this.split(piece, component, x, 'cut');
    parts[isLeft ? 0 : 1].isGraded = true;
    return parts;
  }

  private split(piece: Piece, component: number, place: number, end: End): Piece[] {
    // Each part keeps room for its nodes.
    const margin = piece.narrowest / 4;
    const x = Math.min(piece.to - margin, Math.max(piece.from + margin, place));
    const atCut = end === 'cut' ? this.sampler.probe(x) : undefined;
    const kind = end === 'cut' && !atCut ? 'pole' : end;
    const parts = [this.sample(piece.from, x, piece.left, kind), this.sample(x, piece.to, kind, piece.right)];
    const [lower, upper] = parts;
    lower.isGraded = upper.isGraded = piece.isGraded || kind === 'pole';
    for (const sample of piece.samples)
      if (sample.x !== x) (sample.x < x ? lower : upper).samples.push(sample);
    // A narrow peak that one node has seen may fall between the new ones.
    const { nodes, count } = piece.points;
    let middle = 0;
    while (middle < count && piece.from + piece.width * nodes[middle] < x) middle++;
    const keep = (part: Piece, first: number, last: number): void => {
      const sample = first < last ? piece.sampleAt(piece.roughestNode(component, first, last)) : undefined;
      const taken = sample && piece.isCorrected ? this.sampler.probe(sample.x) : sample;
      if (taken && taken.x !== x) part.samples.push(taken);
      if (atCut) part.samples.push(atCut);
    };
    keep(lower, 0, middle);
    keep(upper, middle, count);
    return parts;
  }
}
