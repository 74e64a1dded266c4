// SIMD kernels for the cells of a block, away from the ends. Pointers are byte offsets. They work on whole
// vectors, so they may read and write seven entries past the end. src/local/kernels.ts names their twins.
import { fillTable } from '../../interp/assembly/differences';

function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** Two filters on the pairs of samples around each cell. `y` is the left sample of the first cell. */
export function evenCells(
  y: usize,
  count: usize,
  weights: usize,
  extra: usize,
  reach: usize,
  step: f64,
  integrals: usize,
  terms: usize,
): void {
  const scale = f64x2.splat(step);
  for (let at: usize = 0; at < count << 3; at += 64) {
    const zero = f64x2.splat(0);
    let mean0 = zero,
      mean1 = zero,
      mean2 = zero,
      mean3 = zero;
    let term0 = zero,
      term1 = zero,
      term2 = zero,
      term3 = zero;
    let left = y + at - (reach << 3);
    let right = y + at + (reach << 3) + 8;
    for (let m = <isize>(reach << 3); m >= 0; m -= 8, left += 8, right -= 8) {
      const weight = v128.load64_splat(weights + m);
      const more = v128.load64_splat(extra + m);
      const pair0 = f64x2.add(v128.load(left, 0), v128.load(right, 0));
      mean0 = addProduct(mean0, weight, pair0);
      term0 = addProduct(term0, more, pair0);
      const pair1 = f64x2.add(v128.load(left, 16), v128.load(right, 16));
      mean1 = addProduct(mean1, weight, pair1);
      term1 = addProduct(term1, more, pair1);
      const pair2 = f64x2.add(v128.load(left, 32), v128.load(right, 32));
      mean2 = addProduct(mean2, weight, pair2);
      term2 = addProduct(term2, more, pair2);
      const pair3 = f64x2.add(v128.load(left, 48), v128.load(right, 48));
      mean3 = addProduct(mean3, weight, pair3);
      term3 = addProduct(term3, more, pair3);
    }
    v128.store(integrals + at, f64x2.mul(mean0, scale), 0);
    v128.store(terms + at, f64x2.mul(term0, scale), 0);
    v128.store(integrals + at, f64x2.mul(mean1, scale), 16);
    v128.store(terms + at, f64x2.mul(term1, scale), 16);
    v128.store(integrals + at, f64x2.mul(mean2, scale), 32);
    v128.store(terms + at, f64x2.mul(term2, scale), 32);
    v128.store(integrals + at, f64x2.mul(mean3, scale), 48);
    v128.store(terms + at, f64x2.mul(term3, scale), 48);
  }
}

/**
 * Integrates the Newton form of degree d in each cell. `nodes` and the first row of `table` hold the samples that
 * degree d + 2 needs. `rule` has the Gauss points in groups: four points, then their four weights times t (t − 1).
 * `moments`, which is scratch, has a row for each order, as the table has.
 */
export function unevenCells(
  nodes: usize,
  table: usize,
  stride: usize,
  count: usize,
  d: usize,
  unit: f64,
  rule: usize,
  groups: usize,
  moments: usize,
  integrals: usize,
  terms: usize,
): void {
  const top = d + 2;
  const back = ((top - 1) >> 1) << 3;
  const zero = f64x2.splat(0);
  fillTable(nodes, table, stride, count + top, top, unit);

  for (let group = rule; group < rule + (groups << 6); group += 64) {
    for (let at: usize = 0; at < count << 3; at += 16) {
      const node = nodes + back + at;
      const left = v128.load(node);
      const width = f64x2.sub(v128.load(node, 8), left);
      const t0 = f64x2.mul(width, v128.load64_splat(group));
      const t1 = f64x2.mul(width, v128.load64_splat(group, 8));
      const t2 = f64x2.mul(width, v128.load64_splat(group, 16));
      const t3 = f64x2.mul(width, v128.load64_splat(group, 24));
      let p0 = f64x2.mul(f64x2.mul(v128.load64_splat(group, 32), width), width);
      let p1 = f64x2.mul(f64x2.mul(v128.load64_splat(group, 40), width), width);
      let p2 = f64x2.mul(f64x2.mul(v128.load64_splat(group, 48), width), width);
      let p3 = f64x2.mul(f64x2.mul(v128.load64_splat(group, 56), width), width);
      // Samples join the stencil on the right and on the left in turn.
      let joins = node + 16;
      let next = node - 8;
      for (let k: usize = 3, place = moments + at; k <= top; k++, place += stride) {
        const offset = f64x2.sub(left, v128.load(joins));
        p0 = f64x2.mul(p0, f64x2.add(offset, t0));
        p1 = f64x2.mul(p1, f64x2.add(offset, t1));
        p2 = f64x2.mul(p2, f64x2.add(offset, t2));
        p3 = f64x2.mul(p3, f64x2.add(offset, t3));
        const first = group === rule ? p0 : f64x2.add(v128.load(place), p0);
        v128.store(place, f64x2.add(f64x2.add(f64x2.add(first, p1), p2), p3));
        const later = joins + ((k & 1) << 4) - 8;
        joins = next;
        next = later;
      }
    }
  }

  const half = f64x2.splat(0.5);
  for (let at: usize = 0; at < count << 3; at += 16) {
    const width = f64x2.sub(v128.load(nodes + back + at, 8), v128.load(nodes + back + at));
    let entry = table + back + at;
    let mean = addProduct(f64x2.mul(half, v128.load(entry)), half, v128.load(entry, 8));
    let moment = f64x2.div(f64x2.mul(width, width), f64x2.splat(-6));
    let place = moments + at;
    entry += 2 * stride;
    for (let k: usize = 2; k <= d; k++, place += stride) {
      mean = addProduct(mean, v128.load(entry), moment);
      moment = v128.load(place);
      entry += stride - ((~k & 1) << 3);
    }
    const first = addProduct(zero, v128.load(entry), moment);
    const term = addProduct(first, v128.load(entry + stride - ((d & 1) << 3)), v128.load(place));
    const length = f64x2.mul(width, f64x2.splat(unit));
    v128.store(integrals + at, f64x2.mul(mean, length));
    v128.store(terms + at, f64x2.mul(term, length));
  }
}

function total(lanes: v128): f64 {
  return f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
}

/** Writes the sums of the integrals, of their sizes, of the terms and of their squares, and the largest term. */
export function sumCells(integrals: usize, terms: usize, count: usize, out: usize): void {
  let sum = f64x2.splat(0);
  let magnitude = sum;
  let bias = sum;
  let squares = sum;
  let peak = sum;
  store<f64>(integrals + (count << 3), 0);
  store<f64>(terms + (count << 3), 0);
  for (let at: usize = 0; at < count << 3; at += 16) {
    const integral = v128.load(integrals + at);
    const term = v128.load(terms + at);
    sum = f64x2.add(sum, integral);
    magnitude = f64x2.add(magnitude, f64x2.abs(integral));
    bias = f64x2.add(bias, term);
    squares = addProduct(squares, term, term);
    peak = f64x2.pmax(peak, f64x2.abs(term));
  }
  store<f64>(out, total(sum));
  store<f64>(out, total(magnitude), 8);
  store<f64>(out, total(bias), 16);
  store<f64>(out, total(squares), 24);
  store<f64>(out, max(f64x2.extract_lane(peak, 0), f64x2.extract_lane(peak, 1)), 32);
}
