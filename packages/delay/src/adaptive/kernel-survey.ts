import { addMultiple } from '@brq/core/internal';
import { unitGauss } from '@brq/quadrature/internal';

/** Writes the kernel at an age t − s, for one time and one state. */
export type Profile = (age: number, out: Float64Array) => void;

/** Each cell is sampled at its quarters, so the window is seen at a thousand points. */
const CELLS = 256;
/** Enough for dozens of jumps. Past it the kernel is noise. */
const MAX_SPLITS = 4000;
const BOOLE = [7, 32, 12, 32, 7].map((weight) => weight / 90);
/** The difference between Simpson's rule on a cell and on its halves. */
const ROUGHNESS = [1, -4, 6, -4, 1].map((weight) => weight / 12);

/**
 * The ages at which to split a window so that a Gauss rule of `points` points misses no peak or jump of the
 * kernel. `blind` tells that a component was zero throughout, and so showed nothing of its shape.
 */
export function surveyKernel(
  profile: Profile,
  { size, window }: { readonly size: number; readonly window: number },
  points: number,
  tol: number,
  shortest: number,
): { cuts: number[]; blind: boolean } {
  const { ages, totals, mass } = accumulate(profile, size, window, tol, shortest);
  const { nodes, weights } = unitGauss(points);
  const value = new Float64Array(size);
  const isSeenWhole = (first: number, last: number): boolean => {
    const length = ages[last] - ages[first];
    const miss = totals[last].map((total, i) => total - totals[first][i]);
    for (let g = 0; g < points; g++) {
      profile(ages[first] + length * nodes[g], value);
      addMultiple(miss, -length * weights[g], value);
    }
    return miss.every((error, i) => Math.abs(error) <= tol * mass[i]);
  };

  const cuts: number[] = [];
  const end = ages.length - 1;
  for (let first = 0; first < end - 1 && !isSeenWhole(first, end);) {
    let [good, bad] = [first + 1, end];
    while (bad - good > 1) {
      const middle = (good + bad) >>> 1;
      if (isSeenWhole(first, middle)) good = middle;
      else bad = middle;
    }
    cuts.push(ages[(first = good)]);
  }
  return { cuts, blind: mass.includes(0) };
}

/** The integral up to each of many ages, by a rule that includes the ends of its cells, so no jump slips between. */
function accumulate(
  profile: Profile,
  size: number,
  window: number,
  tol: number,
  shortest: number,
): { ages: number[]; totals: Float64Array[]; mass: Float64Array } {
  const sample = (age: number): Float64Array => {
    const value = new Float64Array(size);
    profile(Math.min(Math.max(age, shortest), window - shortest), value);
    return value;
  };
  const edges = [0];
  // Fast kernels live near age 0.
  for (let age = window / CELLS / 2; age > 16 * shortest; age /= 2) edges.splice(1, 0, age);
  for (let k = 1; k <= CELLS; k++) edges.push((window * k) / CELLS);
  const mass = new Float64Array(size);
  const cells = edges.slice(1).map((to, k) => {
    const length = to - edges[k];
    const values = BOOLE.map((_, j) => sample(edges[k] + (j * length) / 4));
    values.forEach((value, j) => addMultiple(mass, length * BOOLE[j], value.map(Math.abs)));
    return values;
  });

  const [ages, totals] = [[0], [new Float64Array(size)]];
  let splits = 0;
  const visit = (from: number, to: number, values: Float64Array[]): void => {
    const length = to - from;
    const weigh = (rule: number[], i: number): number =>
      length * rule.reduce((sum, weight, j) => sum + weight * values[j][i], 0);
    const isRough = mass.some((whole, i) => Math.abs(weigh(ROUGHNESS, i)) > (tol / 10) * whole);
    if (isRough && length > shortest && splits++ < MAX_SPLITS) {
      const [a, b, c, d] = [1, 3, 5, 7].map((eighth) => sample(from + (eighth * length) / 8));
      visit(from, from + length / 2, [values[0], a, values[1], b, values[2]]);
      visit(from + length / 2, to, [values[2], c, values[3], d, values[4]]);
      return;
    }
    ages.push(to);
    totals.push(totals[totals.length - 1].map((total, i) => total + weigh(BOOLE, i)));
  };
  cells.forEach((values, k) => visit(edges[k], edges[k + 1], values));
  return { ages, totals, mass };
}
