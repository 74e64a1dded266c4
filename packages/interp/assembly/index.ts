// SIMD kernels for Cauchy sums. Pointers are byte offsets. An expansion is TERMS Chebyshev coefficients,
// each a pair (numerator, denominator) that fills one vector. The twins are in src/sums/plain-kernels.ts.

const TERMS: usize = 20;

/** Adds the Chebyshev moments of `count` nodes in the box (centre, 1 / inverseRadius) to `target`. */
export function addMoments(
  nodes: usize,
  charges: usize,
  weights: usize,
  count: usize,
  centre: f64,
  inverseRadius: f64,
  target: usize,
): void {
  // Four nodes at a time, so that their recurrences overlap. Nodes past the end get no charge.
  for (let i: usize = 0; i < count; i += 4) {
    const i1 = min(i + 1, count - 1) << 3;
    const i2 = min(i + 2, count - 1) << 3;
    const i3 = min(i + 3, count - 1) << 3;
    const ua = f64x2.splat(2 * (load<f64>(nodes + (i << 3)) - centre) * inverseRadius);
    const ub = f64x2.splat(2 * (load<f64>(nodes + i1) - centre) * inverseRadius);
    const uc = f64x2.splat(2 * (load<f64>(nodes + i2) - centre) * inverseRadius);
    const ud = f64x2.splat(2 * (load<f64>(nodes + i3) - centre) * inverseRadius);
    const zero = f64x2.splat(0);
    const half = f64x2.splat(0.5);
    let a = pair(charges, weights, i << 3);
    let b = i + 1 < count ? pair(charges, weights, i1) : zero;
    let c = i + 2 < count ? pair(charges, weights, i2) : zero;
    let d = i + 3 < count ? pair(charges, weights, i3) : zero;
    // T₋₁ = T₁ starts the recurrence.
    let a0 = f64x2.mul(f64x2.mul(ua, half), a);
    let b0 = f64x2.mul(f64x2.mul(ub, half), b);
    let c0 = f64x2.mul(f64x2.mul(uc, half), c);
    let d0 = f64x2.mul(f64x2.mul(ud, half), d);
    for (let at = target; at < target + (TERMS << 4); at += 32) {
      v128.store(at, f64x2.add(v128.load(at), sum4(a, b, c, d)));
      a0 = f64x2.sub(f64x2.mul(ua, a), a0);
      b0 = f64x2.sub(f64x2.mul(ub, b), b0);
      c0 = f64x2.sub(f64x2.mul(uc, c), c0);
      d0 = f64x2.sub(f64x2.mul(ud, d), d0);
      v128.store(at, f64x2.add(v128.load(at, 16), sum4(a0, b0, c0, d0)), 16);
      a = f64x2.sub(f64x2.mul(ua, a0), a);
      b = f64x2.sub(f64x2.mul(ub, b0), b);
      c = f64x2.sub(f64x2.mul(uc, c0), c);
      d = f64x2.sub(f64x2.mul(ud, d0), d);
    }
  }
}

/** target += scale × matrix × source, for a TERMS × TERMS matrix stored by rows. */
export function translate(matrix: usize, source: usize, scale: f64, target: usize): void {
  const factor = f64x2.splat(scale);
  for (let row: usize = 0; row < TERMS; row += 5) {
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let s4 = s0;
    let entry = matrix + ((row * TERMS) << 3);
    for (let from = source; from < source + (TERMS << 4); from += 16, entry += 8) {
      const value = v128.load(from);
      s0 = addProduct(s0, value, v128.load64_splat(entry));
      s1 = addProduct(s1, value, v128.load64_splat(entry, 160));
      s2 = addProduct(s2, value, v128.load64_splat(entry, 320));
      s3 = addProduct(s3, value, v128.load64_splat(entry, 480));
      s4 = addProduct(s4, value, v128.load64_splat(entry, 640));
    }
    const at = target + (row << 4);
    v128.store(at, addProduct(v128.load(at), s0, factor));
    v128.store(at, addProduct(v128.load(at, 16), s1, factor), 16);
    v128.store(at, addProduct(v128.load(at, 32), s2, factor), 32);
    v128.store(at, addProduct(v128.load(at, 48), s3, factor), 48);
    v128.store(at, addProduct(v128.load(at, 64), s4, factor), 64);
  }
}

/**
 * Both sums at `pointCount` points of one leaf: the far field from `expansion` (0 if there is none) and
 * the `count` near nodes directly. It works on four points at a time, so it may write three past the end.
 */
export function sumLeaf(
  nodes: usize,
  charges: usize,
  weights: usize,
  count: usize,
  centre: f64,
  inverseRadius: f64,
  expansion: usize,
  points: usize,
  pointCount: usize,
  numerators: usize,
  denominators: usize,
): void {
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  for (let p: usize = 0; p < pointCount << 3; p += 32) {
    const xa = v128.load(points + p);
    const xb = v128.load(points + p, 16);
    let topA = zero;
    let topB = zero;
    let bottomA = zero;
    let bottomB = zero;

    if (expansion !== 0) {
      // Clenshaw's recurrence, two steps a turn.
      const ua = f64x2.mul(f64x2.sub(xa, f64x2.splat(centre)), f64x2.splat(2 * inverseRadius));
      const ub = f64x2.mul(f64x2.sub(xb, f64x2.splat(centre)), f64x2.splat(2 * inverseRadius));
      let oddTopA = zero;
      let oddTopB = zero;
      let oddBottomA = zero;
      let oddBottomB = zero;
      for (let at = expansion + ((TERMS - 2) << 4); at >= expansion; at -= 32) {
        let top = v128.load64_splat(at, 16);
        let bottom = v128.load64_splat(at, 24);
        oddTopA = addProduct(f64x2.sub(top, oddTopA), ua, topA);
        oddTopB = addProduct(f64x2.sub(top, oddTopB), ub, topB);
        oddBottomA = addProduct(f64x2.sub(bottom, oddBottomA), ua, bottomA);
        oddBottomB = addProduct(f64x2.sub(bottom, oddBottomB), ub, bottomB);
        top = v128.load64_splat(at);
        bottom = v128.load64_splat(at, 8);
        topA = addProduct(f64x2.sub(top, topA), ua, oddTopA);
        topB = addProduct(f64x2.sub(top, topB), ub, oddTopB);
        bottomA = addProduct(f64x2.sub(bottom, bottomA), ua, oddBottomA);
        bottomB = addProduct(f64x2.sub(bottom, bottomB), ub, oddBottomB);
      }
      // The last step takes u once, not twice.
      const backA = f64x2.mul(ua, f64x2.splat(-0.5));
      const backB = f64x2.mul(ub, f64x2.splat(-0.5));
      topA = addProduct(topA, backA, oddTopA);
      topB = addProduct(topB, backB, oddTopB);
      bottomA = addProduct(bottomA, backA, oddBottomA);
      bottomB = addProduct(bottomB, backB, oddBottomB);
    }

    // One division serves two nodes. If the product of their distances underflows, the sums
    // are not finite, and the caller takes its guarded path.
    const pairsEnd = (count & ~1) << 3;
    for (let i: usize = 0; i < pairsEnd; i += 16) {
      const first = v128.load64_splat(nodes + i);
      const second = v128.load64_splat(nodes + i, 8);
      const a1 = f64x2.sub(xa, first);
      const a2 = f64x2.sub(xa, second);
      const b1 = f64x2.sub(xb, first);
      const b2 = f64x2.sub(xb, second);
      const inverseA = f64x2.div(one, f64x2.mul(a1, a2));
      const inverseB = f64x2.div(one, f64x2.mul(b1, b2));
      let q1 = v128.load64_splat(charges + i);
      let q2 = v128.load64_splat(charges + i, 8);
      topA = addProduct(topA, inverseA, addProduct(f64x2.mul(q1, a2), q2, a1));
      topB = addProduct(topB, inverseB, addProduct(f64x2.mul(q1, b2), q2, b1));
      q1 = v128.load64_splat(weights + i);
      q2 = v128.load64_splat(weights + i, 8);
      bottomA = addProduct(bottomA, inverseA, addProduct(f64x2.mul(q1, a2), q2, a1));
      bottomB = addProduct(bottomB, inverseB, addProduct(f64x2.mul(q1, b2), q2, b1));
    }
    if (count & 1) {
      const last = v128.load64_splat(nodes + pairsEnd);
      const inverseA = f64x2.div(one, f64x2.sub(xa, last));
      const inverseB = f64x2.div(one, f64x2.sub(xb, last));
      topA = addProduct(topA, inverseA, v128.load64_splat(charges + pairsEnd));
      topB = addProduct(topB, inverseB, v128.load64_splat(charges + pairsEnd));
      bottomA = addProduct(bottomA, inverseA, v128.load64_splat(weights + pairsEnd));
      bottomB = addProduct(bottomB, inverseB, v128.load64_splat(weights + pairsEnd));
    }

    v128.store(numerators + p, topA);
    v128.store(numerators + p, topB, 16);
    v128.store(denominators + p, bottomA);
    v128.store(denominators + p, bottomB, 16);
  }
}

function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

function sum4(a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.add(f64x2.add(a, b), f64x2.add(c, d));
}

function pair(charges: usize, weights: usize, offset: usize): v128 {
  return f64x2.replace_lane(v128.load64_splat(charges + offset), 1, load<f64>(weights + offset));
}
