export const sequence = (length, f = (i) => i) => Array.from({ length }, (_, i) => f(i));
export const even = (a, b, count) => sequence(count, (i) => a + ((b - a) * i) / (count - 1));

/** The values of f on a grid, as nested arrays. */
export function tabulate(axes, f) {
  const point = [];
  const from = (a) =>
    a === axes.length ? f(...point) : Array.from(axes[a], (x) => ((point[a] = x), from(a + 1)));
  return from(0);
}

/** The largest error of g on a grid of points that includes the edges and the corners. */
export function errorOf(g, f, count = 61) {
  const lines = g.range.map(([a, b]) => even(a, b, count));
  const exact = tabulate(lines, f).flat(Infinity);
  return g.onGrid(lines).reduce((worst, value, i) => Math.max(worst, Math.abs(value - exact[i])), 0);
}
