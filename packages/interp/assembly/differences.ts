// The SIMD twin of `differenceTable` in src/samples/differences.ts, compiled into the kernels of quadrature and fd.

/** Puts `count` nodes in lengths of `unit`, and fills the rows 1 to `top` of their divided differences. */
export function fillTable(
  nodes: usize,
  table: usize,
  stride: usize,
  count: usize,
  top: usize,
  unit: f64,
): void {
  for (let at = nodes; at < nodes + (count << 3); at += 16)
    v128.store(at, f64x2.div(v128.load(at), f64x2.splat(unit)));
  for (let k: usize = 1; k <= top; k++, table += stride) {
    const ahead = nodes + (k << 3);
    const above = table + stride;
    for (let at: usize = 0; at < (count - k) << 3; at += 16) {
      const rise = f64x2.sub(v128.load(table + at, 8), v128.load(table + at));
      v128.store(above + at, f64x2.div(rise, f64x2.sub(v128.load(ahead + at), v128.load(nodes + at))));
    }
  }
}
