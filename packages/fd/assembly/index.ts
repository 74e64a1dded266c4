// The SIMD twins of `plainFilter` and `plainSlopes` in src/local. Pointers are byte offsets.
import { fillTable } from '../../interp/assembly/differences';

/**
 * Applies two centred filters to `count` samples, at least 4. `taps` holds their weights in pairs, for
 * the distances 0 to `reach`. The first one's values go to `out`; `summary` gets the largest size of each.
 */
export function filter(
  y: usize,
  out: usize,
  count: i32,
  taps: usize,
  reach: i32,
  even: bool,
  summary: usize,
): void {
  // Each call is inlined, which takes the test of `even` out of the loops.
  if (even) inline.always(filterWith(y, out, count, taps, reach, true, summary));
  else inline.always(filterWith(y, out, count, taps, reach, false, summary));
}

function filterWith(
  y: usize,
  out: usize,
  count: i32,
  taps: usize,
  reach: i32,
  even: bool,
  summary: usize,
): void {
  let size = f64x2.splat(0);
  let term = size;
  // pmax drops NaN, so a sum keeps watch for it.
  let watch = size;
  for (const end = y + ((<usize>count) << 3); y < end; y += 32, out += 32) {
    // The last four may overlap those before them.
    if (y + 32 > end) {
      out -= y + 32 - end;
      y = end - 32;
    }
    let value0 = f64x2.splat(0);
    let value1 = value0;
    let part0 = value0;
    let part1 = value0;
    for (let offset = (<usize>reach) << 3; offset > 0; offset -= 8) {
      let pair0: v128;
      let pair1: v128;
      if (even) {
        const centre0 = v128.load(y);
        const centre1 = v128.load(y, 16);
        pair0 = f64x2.add(
          f64x2.sub(v128.load(y + offset), centre0),
          f64x2.sub(v128.load(y - offset), centre0),
        );
        pair1 = f64x2.add(
          f64x2.sub(v128.load(y + offset, 16), centre1),
          f64x2.sub(v128.load(y - offset, 16), centre1),
        );
      } else {
        pair0 = f64x2.sub(v128.load(y + offset), v128.load(y - offset));
        pair1 = f64x2.sub(v128.load(y + offset, 16), v128.load(y - offset, 16));
      }
      const weight = v128.load64_splat(taps + 2 * offset);
      const extra = v128.load64_splat(taps + 2 * offset, 8);
      value0 = f64x2.add(value0, f64x2.mul(weight, pair0));
      value1 = f64x2.add(value1, f64x2.mul(weight, pair1));
      part0 = f64x2.add(part0, f64x2.mul(extra, pair0));
      part1 = f64x2.add(part1, f64x2.mul(extra, pair1));
    }
    v128.store(out, value0);
    v128.store(out, value1, 16);
    size = f64x2.pmax(size, f64x2.pmax(f64x2.abs(value0), f64x2.abs(value1)));
    term = f64x2.pmax(term, f64x2.pmax(f64x2.abs(part0), f64x2.abs(part1)));
    watch = f64x2.add(watch, f64x2.add(part0, part1));
  }
  term = f64x2.add(term, f64x2.sub(watch, watch));
  store<f64>(summary, largerLane(size));
  store<f64>(summary, largerLane(term), 8);
}

/**
 * The centred slopes at `count` uneven nodes, at least 2. `nodes` and the first row of `table` hold them, and
 * `reach` + 1 more on each side. `summary` gets the largest slope, next term and |y| / spacing, in lengths of `unit`.
 */
export function slopes(
  nodes: usize,
  table: usize,
  stride: usize,
  count: usize,
  reach: usize,
  unit: f64,
  out: usize,
  summary: usize,
): void {
  const margin = (reach + 1) << 3;
  fillTable(nodes, table, stride, count + 2 * (reach + 1), 2 * (reach + 1), unit);
  let size = f64x2.splat(0);
  let term = size;
  let rounding = size;
  let watch = size;
  for (let at: usize = 0; at < count << 3; at += 16) {
    // The last two may overlap those before them.
    if (at + 16 > count << 3) at -= 8;
    const place = nodes + margin + at;
    const own = table + margin + at;
    const node = v128.load(place);
    const before = f64x2.sub(node, v128.load(place - 8));
    const after = f64x2.sub(v128.load(place, 8), node);
    let value = f64x2.sub(v128.load(own + stride), f64x2.mul(after, v128.load(own + 2 * stride - 8)));
    let product = f64x2.mul(f64x2.neg(after), before);
    let pair = f64x2.splat(0);
    for (let m: usize = 16, row = own + 3 * stride - 8; m <= margin; m += 8, row += 2 * stride - 8) {
      value = f64x2.add(value, pair);
      const widened = f64x2.mul(product, f64x2.sub(node, v128.load(place + m)));
      pair = f64x2.add(f64x2.mul(v128.load(row), product), f64x2.mul(v128.load(row + stride - 8), widened));
      product = f64x2.mul(widened, f64x2.sub(node, v128.load(place - m)));
    }
    v128.store(out + at, f64x2.div(value, f64x2.splat(unit)));
    size = f64x2.pmax(size, f64x2.abs(value));
    term = f64x2.pmax(term, f64x2.abs(pair));
    rounding = f64x2.pmax(rounding, f64x2.div(f64x2.abs(v128.load(own)), f64x2.pmin(before, after)));
    watch = f64x2.add(watch, f64x2.sub(pair, pair));
  }
  store<f64>(summary, largerLane(size));
  store<f64>(summary, largerLane(f64x2.add(term, watch)), 8);
  store<f64>(summary, largerLane(rounding), 16);
}

function largerLane(pair: v128): f64 {
  return max(f64x2.extract_lane(pair, 0), f64x2.extract_lane(pair, 1));
}
