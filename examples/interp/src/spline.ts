/** The usual yardstick: a not-a-knot cubic spline through equispaced samples, as a function of the index. */
export function evenSpline(y: Float64Array): (index: number) => number {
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
  return (index) => {
    const i = Math.min(n - 1, Math.floor(index));
    const [s, rest] = [index - i, i + 1 - index];
    return rest * y[i] + s * y[i + 1] - (s * rest * ((1 + rest) * bend[i] + (1 + s) * bend[i + 1])) / 6;
  };
}
