/** The usual yardstick: a not-a-knot cubic spline through equispaced samples, at the cells' midpoints. */
export function splineMidpoints(y: Float64Array): Float64Array {
  const n = y.length - 1;
  // bend[i] is the second derivative at node i times h². Not-a-knot ends fix it at nodes 1 and n − 1.
  const bend = y.map((_, i) => (i > 0 && i < n ? y[i - 1] - 2 * y[i] + y[i + 1] : 0));
  const upper = new Float64Array(n + 1);
  for (let i = 2; i < n - 1; i++) {
    upper[i] = 1 / (4 - upper[i - 1]);
    bend[i] = (6 * bend[i] - bend[i - 1]) * upper[i];
  }
  for (let i = n - 2; i > 1; i--) bend[i] -= upper[i] * bend[i + 1];
  bend[0] = 2 * bend[1] - bend[2];
  bend[n] = 2 * bend[n - 1] - bend[n - 2];
  return y.subarray(1).map((_, i) => (y[i] + y[i + 1]) / 2 - (bend[i] + bend[i + 1]) / 16);
}
