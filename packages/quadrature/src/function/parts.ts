// Divides an integral into parts, and refines them together until the sum meets the tolerance.
import { type Allowance, type Piece, type Sample, scanSamples } from '@brq/approx/internal';
import { logarithmicPart } from './logarithmic.js';
import { type Integrand, Part } from './part.js';

export interface Request {
  /** Ascending. The first and the last may be infinite. */
  readonly breaks: readonly number[];
  readonly tol: number;
  readonly maxEvaluations: number;
}

/** Where the integral cancels to less than this share of that of |f|, the tolerance is relative to that share. */
const CANCELLATION = 1e-4;
/** Towards an end, the differences of a smooth f fall by 16 from one sample to the next, and those of dᵖ by 16ᵖ. */
const SINGULAR_FALL = 12;
/** A finite stretch leads up to an infinite one. It is 1 long, or far from 0 this share of the distance. */
const LEAD = 1e-6;
/** The samples of a finite stretch, for each unit of density above the usual. */
const SCAN = 32;
/** That search also halves its distance from a point this often, to 1e-30 of the stretch. */
const HALVINGS = 100;

export class Parts {
  readonly parts: Part[] = [];
  value: number = 0;
  /** The integral of |f|. */
  magnitude: number = 0;
  isComplete: boolean = false;

  /** @param density - Above 1, it searches that much harder for anything that is not 0. */
  constructor(
    f: Integrand,
    private readonly request: Request,
    density: number,
  ) {
    const { breaks, tol } = request;
    const [isOpenBelow, isOpenAbove] = [breaks[0] === -Infinity, breaks[breaks.length - 1] === Infinity];
    const finite = isOpenBelow || isOpenAbove ? finiteStretch(breaks) : breaks;
    const [from, to] = [finite[0], finite[finite.length - 1]];
    const part = new Part(f, to - from);
    const samples = density > 1 ? scanSamples(part.sampler, from, to, SCAN * density) : [];
    // A narrow peak is most likely to lie on a breakpoint or at zero, or else near one of those or an end.
    const zero = from < 0 && to > 0 ? [0] : [];
    const anchors = density > 1 ? new Set([...zero, ...finite.slice(0, 2), ...finite.slice(-2)]) : [];
    const near = [...anchors].flatMap((anchor) => pointsTowards(anchor, from, to));
    for (const x of [...breaks.slice(1, -1), ...zero, ...near]) {
      const sample = part.sampler.probe(x);
      if (sample) samples.push(sample);
    }
    if (samples.length > 1) samples.sort((a, b) => a.x - b.x);
    part.subdivision.cover(finite, samples);
    this.parts.push(part);
    for (const direction of [-1, 1] as const) {
      if (!(direction < 0 ? isOpenBelow : isOpenAbove)) continue;
      const [end, inner] = direction < 0 ? [from, finite[1]] : [to, finite[finite.length - 2]];
      const length = Math.abs(end - inner);
      this.parts.push(
        logarithmicPart(part, { origin: inner, direction, length, isOutward: true }, tol, [], density),
      );
    }
    this.refine();
  }

  get evaluations(): number {
    let sum = 0;
    for (const { sampler } of this.parts) sum += sampler.evaluations;
    return sum;
  }

  /** What the tolerance is relative to. */
  get scale(): number {
    return Math.max(Math.abs(this.value), CANCELLATION * this.magnitude);
  }

  private refine(): void {
    const { parts, request } = this;
    let share = 0;
    const allowance: Allowance = {
      error: () => share,
      scale: (piece) => Math.max(piece.magnitudes[0], this.magnitude / piece.width),
    };
    for (;;) {
      const count = this.sum();
      if (this.isComplete || this.evaluations >= request.maxEvaluations) return;
      share = (request.tol * this.scale) / count + Number.MIN_VALUE;
      let hasFailed = false;
      for (let k = parts.length - 1; k >= 0; k--) {
        const { subdivision, sampler } = parts[k];
        if (this.splitOffSingularEnds(parts[k], allowance)) hasFailed = true;
        if (subdivision.sweep(allowance, sampler.evaluations + request.maxEvaluations - this.evaluations))
          hasFailed = true;
      }
      if (!hasFailed) return void (this.isComplete = true);
    }
  }

  /** Adds up the parts, and counts their pieces. */
  private sum(): number {
    let count = 0;
    let value = 0;
    let magnitude = 0;
    for (const { subdivision, remainder } of this.parts) {
      value += remainder;
      magnitude += Math.abs(remainder);
      count += subdivision.pieces.length;
      for (const piece of subdivision.pieces) {
        value += piece.integral(0);
        magnitude += piece.absoluteIntegral(0);
      }
    }
    this.value = value;
    this.magnitude = magnitude;
    return count;
  }

  /** Replaces each piece that fails at a singular end by a part in the logarithm of the distance. Tells whether there was one. */
  private splitOffSingularEnds(part: Part, allowance: Allowance): boolean {
    const { subdivision } = part;
    const before = this.parts.length;
    const isKept = (piece: Piece): boolean => {
      if (!piece.isRough[0] || subdivision.failingComponent(piece, allowance) < 0) return true;
      const sides = (['left', 'right'] as const).filter(
        (side) => piece[side] !== 'cut' && isSingular(piece, subdivision.samplesNear(piece, side)),
      );
      for (const side of sides) {
        const [origin, direction] = side === 'left' ? ([piece.from, 1] as const) : ([piece.to, -1] as const);
        const ray = { origin, direction, length: piece.width / sides.length, isOutward: false };
        this.parts.push(logarithmicPart(part, ray, this.request.tol, piece.samples, 1));
      }
      return sides.length === 0;
    };
    subdivision.pieces = subdivision.pieces.filter(isKept);
    return this.parts.length > before;
  }
}

/** Whether three samples ever closer to an end follow a power below the first, on a scale that explains the piece's error. */
function isSingular(piece: Piece, samples: readonly Sample[]): boolean {
  if (samples.length < 3) return false;
  const [far, middle, near] = samples.map(({ values }) => values[0]);
  const fall = (far - middle) / (middle - near);
  return fall > 0 && fall < SINGULAR_FALL && Math.abs(far - middle) > piece.tails[0] / 10;
}

/** Points of (from, to) on both sides of `anchor`, each half as far from it as the last. */
function pointsTowards(anchor: number, from: number, to: number): number[] {
  const distances = Array.from({ length: HALVINGS }, (_, k) => (to - from) * 2 ** -(k + 1));
  return distances.flatMap((d) => [anchor - d, anchor + d]).filter((x) => x > from && x < to && x !== anchor);
}

/** The finite breaks, with 0 if an infinite range passes it, and a lead towards each infinite end. */
function finiteStretch(breaks: readonly number[]): number[] {
  const finite = breaks.filter(Number.isFinite);
  const lead = (from: number): number => Math.max(1, LEAD * Math.abs(from));
  if (breaks[0] === -Infinity && !(finite[0] <= 0)) finite.unshift(0);
  if (breaks[breaks.length - 1] === Infinity && finite[finite.length - 1] < 0) finite.push(0);
  const [first, last] = [finite[0], finite[finite.length - 1]];
  if (breaks[0] === -Infinity) finite.unshift(first - lead(first));
  if (breaks[breaks.length - 1] === Infinity) finite.push(last + lead(last));
  return finite;
}
