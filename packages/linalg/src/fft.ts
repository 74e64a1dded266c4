/** Pairs (cos, sin) of πk/half, for k < half, at place 2·(half + k), for each power of two `half`. */
let roots = /* @__PURE__ */ new Float64Array(0);

function rootsFor(size: number): Float64Array {
  if (roots.length >= 2 * size) return roots;
  roots = new Float64Array(2 * size);
  for (let half = 1; half < size; half *= 2) {
    for (let k = 0; k < half; k++) {
      roots[2 * (half + k)] = Math.cos((Math.PI * k) / half);
      roots[2 * (half + k) + 1] = Math.sin((Math.PI * k) / half);
    }
  }
  return roots;
}

/** The stage of span 2, whose only root is 1. It is its own inverse, but for a factor of 2. */
function pairStage(z: Float64Array): void {
  for (let i = 0; i < z.length; i += 4) {
    const re = z[i + 2];
    const im = z[i + 3];
    z[i + 2] = z[i] - re;
    z[i + 3] = z[i + 1] - im;
    z[i] += re;
    z[i + 1] += im;
  }
}

/**
 * Transforms interleaved complex data, and leaves it in bit-reversed order, which a product does not mind.
 * Each pass does two stages, which halves the loads and stores.
 */
function forward(z: Float64Array, table: Float64Array): void {
  let span = z.length >> 2;
  for (; span >= 2; span >>= 2) {
    for (let offset = 0; offset < z.length; offset += 4 * span) {
      for (let k = 0; k < span; k += 2) {
        const a = offset + k;
        const b = a + span;
        const c = b + span;
        const d = c + span;
        const cos = table[2 * span + k];
        const sin = table[2 * span + k + 1];
        const cos2 = table[span + k];
        const sin2 = table[span + k + 1];
        const evenRe = z[a] + z[c];
        const evenIm = z[a + 1] + z[c + 1];
        const oddRe = z[b] + z[d];
        const oddIm = z[b + 1] + z[d + 1];
        const gapRe = z[a] - z[c];
        const gapIm = z[a + 1] - z[c + 1];
        const turnRe = z[b + 1] - z[d + 1];
        const turnIm = z[d] - z[b];
        const re = (gapRe - turnRe) * cos + (gapIm - turnIm) * sin;
        const im = (gapIm - turnIm) * cos - (gapRe - turnRe) * sin;
        z[a] = evenRe + oddRe;
        z[a + 1] = evenIm + oddIm;
        z[b] = (evenRe - oddRe) * cos2 + (evenIm - oddIm) * sin2;
        z[b + 1] = (evenIm - oddIm) * cos2 - (evenRe - oddRe) * sin2;
        z[c] = (gapRe + turnRe) * cos + (gapIm + turnIm) * sin;
        z[c + 1] = (gapIm + turnIm) * cos - (gapRe + turnRe) * sin;
        z[d] = re * cos2 + im * sin2;
        z[d + 1] = im * cos2 - re * sin2;
      }
    }
  }
  if (span === 1) pairStage(z);
}

/** Undoes `forward`, but for a factor of the size. */
function backward(z: Float64Array, table: Float64Array): void {
  const odd = Math.clz32(z.length) % 2 === 1;
  if (odd) pairStage(z);
  for (let span = odd ? 4 : 2; 4 * span <= z.length; span <<= 2) {
    for (let offset = 0; offset < z.length; offset += 4 * span) {
      for (let k = 0; k < span; k += 2) {
        const a = offset + k;
        const b = a + span;
        const c = b + span;
        const d = c + span;
        const cos = table[2 * span + k];
        const sin = table[2 * span + k + 1];
        const cos2 = table[span + k];
        const sin2 = table[span + k + 1];
        const lowRe = z[b] * cos2 - z[b + 1] * sin2;
        const lowIm = z[b + 1] * cos2 + z[b] * sin2;
        const highRe = z[d] * cos2 - z[d + 1] * sin2;
        const highIm = z[d + 1] * cos2 + z[d] * sin2;
        const gapRe = (z[c] + highRe) * cos - (z[c + 1] + highIm) * sin;
        const gapIm = (z[c + 1] + highIm) * cos + (z[c] + highRe) * sin;
        const turnRe = (z[c] - highRe) * cos - (z[c + 1] - highIm) * sin;
        const turnIm = (z[c + 1] - highIm) * cos + (z[c] - highRe) * sin;
        const re = z[a];
        const im = z[a + 1];
        z[a] = re + lowRe + gapRe;
        z[a + 1] = im + lowIm + gapIm;
        z[b] = re - lowRe - turnIm;
        z[b + 1] = im - lowIm + turnRe;
        z[c] = re + lowRe - gapRe;
        z[c + 1] = im + lowIm - gapIm;
        z[d] = re - lowRe + turnIm;
        z[d + 1] = im - lowIm - turnRe;
      }
    }
  }
}

/**
 * Convolves real blocks with one real filter of the same size, a power of two. It multiplies polynomials
 * modulo x^size − i, so the upper half of a product arrives as the imaginary part and nothing is padded.
 */
export class BlockConvolution {
  readonly size: number;
  private readonly spectrum: Float64Array;
  private readonly twist: Float64Array;
  private readonly untwist: Float64Array;
  private readonly upperScale: number;
  private readonly work: Float64Array;

  /** The growth exp(rate × index) of the filter is taken out before the transform, and so costs no digits. */
  constructor(filter: Float64Array, size: number, rate: number = 0) {
    this.size = size;
    this.upperScale = Math.exp(rate * size);
    const table = rootsFor(4 * size);
    const turns = table.subarray(4 * size, 6 * size);
    const tilted = (sign: number): Float64Array => {
      if (rate === 0) return turns;
      const result = new Float64Array(2 * size);
      for (let k = 0; k < 2 * size; k += 2) {
        const growth = Math.exp((sign * rate * k) / 2);
        result[k] = turns[k] * growth;
        result[k + 1] = turns[k + 1] * growth;
      }
      return result;
    };
    const twist = (this.twist = tilted(-1));
    const spectrum = (this.spectrum = new Float64Array(2 * size));
    this.untwist = tilted(1);
    this.work = new Float64Array(2 * size);
    for (let k = 0; k < 2 * filter.length; k++) spectrum[k] = (filter[k >> 1] / size) * twist[k];
    forward(this.spectrum, table);
  }

  /**
   * Reads a block at `from`, `from + stride`, …, and adds the 2·size − 1 terms of its convolution at `to`,
   * `to + stride`, …, as far as `data` reaches.
   */
  add(data: Float64Array, from: number, to: number, stride: number): void {
    const { size, spectrum, twist, untwist, upperScale, work } = this;
    const table = rootsFor(size);
    const length = work.length;
    for (let k = 0, place = from; k < length; k += 2, place += stride) {
      const value = data[place];
      work[k] = value * twist[k];
      work[k + 1] = value * twist[k + 1];
    }
    forward(work, table);
    for (let k = 0; k < length; k += 2) {
      const re = work[k];
      const im = work[k + 1];
      const cos = spectrum[k];
      const sin = spectrum[k + 1];
      work[k] = re * cos - im * sin;
      work[k + 1] = re * sin + im * cos;
    }
    backward(work, table);
    const upper = size * stride;
    const end = Math.min(data.length, to + 2 * upper - stride);
    for (let k = 0, place = to; k < length && place < end; k += 2, place += stride) {
      const re = work[k];
      const im = work[k + 1];
      const cos = untwist[k];
      const sin = untwist[k + 1];
      data[place] += re * cos + im * sin;
      if (place + upper < end) data[place + upper] += upperScale * (im * cos - re * sin);
    }
  }
}

/** All a.length + b.length − 1 terms of a convolution, each with an error of about ε‖a‖‖b‖. */
export function convolve(a: Float64Array, b: Float64Array): Float64Array {
  const size = 2 ** Math.ceil(Math.log2(Math.max(a.length, b.length)));
  const data = new Float64Array(size + a.length + b.length - 1);
  data.set(a);
  new BlockConvolution(b, size).add(data, 0, size, 1);
  return data.slice(size);
}
