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

/** Transforms interleaved complex data, and leaves it in bit-reversed order, which a product does not mind. */
function forward(z: Float64Array, table: Float64Array): void {
  for (let span = z.length >> 1; span >= 2; span >>= 1) {
    for (let start = 0; start < z.length; start += 2 * span) {
      for (let i = start, j = start + span, r = span; r < 2 * span; i += 2, j += 2, r += 2) {
        const re = z[i] - z[j];
        const im = z[i + 1] - z[j + 1];
        z[i] += z[j];
        z[i + 1] += z[j + 1];
        z[j] = re * table[r] + im * table[r + 1];
        z[j + 1] = im * table[r] - re * table[r + 1];
      }
    }
  }
}

/** Undoes `forward`, but for a factor of the size. */
function backward(z: Float64Array, table: Float64Array): void {
  for (let span = 2; span < z.length; span <<= 1) {
    for (let start = 0; start < z.length; start += 2 * span) {
      for (let i = start, j = start + span, r = span; r < 2 * span; i += 2, j += 2, r += 2) {
        const re = z[j] * table[r] - z[j + 1] * table[r + 1];
        const im = z[j + 1] * table[r] + z[j] * table[r + 1];
        z[j] = z[i] - re;
        z[j + 1] = z[i + 1] - im;
        z[i] += re;
        z[i + 1] += im;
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
    [this.spectrum, this.twist, this.untwist, this.work] = [0, 1, 2, 3].map(() => new Float64Array(2 * size));
    for (let k = 0; k < size; k++) {
      const angle = (Math.PI * k) / (2 * size);
      const growth = Math.exp(rate * k);
      for (let part = 0; part < 2; part++) {
        const unit = part === 0 ? Math.cos(angle) : Math.sin(angle);
        this.twist[2 * k + part] = unit / growth;
        this.untwist[2 * k + part] = unit * growth;
        if (k < filter.length) this.spectrum[2 * k + part] = (filter[k] / size) * (unit / growth);
      }
    }
    forward(this.spectrum, rootsFor(size));
  }

  /**
   * Reads a block at `from`, `from + stride`, …, and adds the 2·size − 1 terms of its convolution at `to`,
   * `to + stride`, …, as far as `data` reaches.
   */
  add(data: Float64Array, from: number, to: number, stride: number): void {
    const { size, spectrum, twist, untwist, upperScale, work } = this;
    const table = rootsFor(size);
    for (let k = 0, place = from; k < 2 * size; k += 2, place += stride) {
      work[k] = data[place] * twist[k];
      work[k + 1] = data[place] * twist[k + 1];
    }
    forward(work, table);
    for (let k = 0; k < 2 * size; k += 2) {
      const re = work[k] * spectrum[k] - work[k + 1] * spectrum[k + 1];
      work[k + 1] = work[k] * spectrum[k + 1] + work[k + 1] * spectrum[k];
      work[k] = re;
    }
    backward(work, table);
    let place = to;
    for (let k = 0; k < 2 * size && place < data.length; k += 2, place += stride) {
      data[place] += work[k] * untwist[k] + work[k + 1] * untwist[k + 1];
    }
    for (let k = 0; k < 2 * size - 2 && place < data.length; k += 2, place += stride) {
      data[place] += upperScale * (work[k + 1] * untwist[k] - work[k] * untwist[k + 1]);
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
