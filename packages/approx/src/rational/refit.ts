// A fit that interpolates noisy samples carries their noise, amplified, to all the others. Here the numerator is set
// free, and each row is divided by the last denominator, so that what is minimised comes near to the true misses.
import { assess, cauchyColumn, type Fit, type ScaledSamples } from './greedy.js';
import { subtractColumns, UpdatedQr } from './updated-qr.js';

/** The denominator has settled after this many rounds, or will not. */
const ROUNDS = 3;
/** A round costs rows × columns², and is left out past this, about a tenth of a second. */
const MOST_WORK = 1e8;

/** Least-squares fits on the support of a given one, each better weighted than the last. */
export function refits(samples: ScaledSamples, given: Fit): Fit[] {
  const { nodes, series } = samples;
  const support = given.support.filter((_, j) => given.weights[j] !== 0);
  const [count, size] = [nodes.length, support.length];
  const [rows, columns] = [count * series.length, size * (series.length + 1)];
  if (rows < 2 * columns || rows * columns ** 2 > MOST_WORK) return [];
  const cauchy = support.map((index) => cauchyColumn(nodes, index));
  const fits: Fit[] = [];
  let weights: Float64Array = given.weights.filter((weight) => weight !== 0);
  while (fits.length < ROUNDS) {
    const denominator = new Float64Array(count);
    subtractColumns(denominator, cauchy, weights);
    const basis = cauchy.map((column, j) => {
      const scaled = column.map((entry, i) => -entry / denominator[i]);
      support.forEach((index, k) => (scaled[index] = k === j ? 1 / weights[j] : 0));
      return scaled;
    });
    // The unknowns are the weights, and for each series the weights times its shifts.
    const qr = new UpdatedQr(rows, columns);
    basis.forEach((column, j) =>
      qr.addColumn(
        new Float64Array(rows).map((_, row) => {
          const [values, i] = [series[Math.floor(row / count)], row % count];
          return (values[support[j]] - values[i]) * column[i];
        }),
      ),
    );
    for (let s = 0; s < series.length; s++)
      for (const column of basis) {
        const padded = new Float64Array(rows);
        padded.set(column, s * count);
        qr.addColumn(padded);
      }
    const solution = qr.leastCombination();
    weights = solution.slice(0, size);
    const shifts = series.map((_, s) => weights.map((weight, j) => solution[(s + 1) * size + j] / weight));
    const fit = assess(samples, cauchy, { support, weights, shifts });
    if (!(fit.error < Infinity)) break;
    fits.push(fit);
  }
  return fits;
}
