import { maxAbs } from '@brq/core/internal';
import { breakError, type Degrees, type Fit, fitDegree, type Grid } from '@brq/interp/internal';
import { keepLast, type Primitive } from '../primitive.js';
import { cellPolynomial, newtonCells, thinnedCells } from './cells.js';
import { Survey } from './survey.js';
import { cellDegrees, cellsWith } from './taper.js';

/** Odd degrees have stencils centred on the cell. Past 15 the end cells amplify rounding a thousandfold. */
const DEGREES = [1, 3, 5, 7, 9, 11, 13, 15];

/** Data count as rough if the search stops by this degree, this many times above rounding. */
const ROUGH_DEGREE = 5;
const ROUGH_LEVEL = 1e4;

export interface LocalIntegral {
  /** The spacing that suits the data. */
  readonly grid: Grid;
  readonly d: number;
  readonly value: number;
  readonly errorEstimate: number;
  /** About the integral of |y|. */
  readonly magnitude: number;
}

/** Integrates by local polynomials of a degree chosen from the data. `running` gets the integral up to each node. */
export function integrateLocally(given: Grid, y: Float64Array, running?: Float64Array): LocalIntegral {
  const n = y.length - 1;
  const degrees = DEGREES.filter((d) => d === 1 || d < n);
  const fit = fitDegree(given, n, degrees, (grid, d, ranges) => {
    return new Survey(grid, y, d, ranges, ranges ? undefined : running, cellsWith(cellDegrees(grid, y, d)));
  });
  const { grid } = fit;
  const kinked = hasKink(fit, y);
  const d = kinked ? 1 : fit.d;
  const verdict = kinked ? new Survey(grid, y, 1, undefined, running) : fit.verdict;
  const everywhere = running !== undefined;
  const { value, magnitude } = verdict;
  let errorEstimate = verdict.errorEstimate(everywhere);
  if (d === 1 && n > 3 && grid.step === undefined) {
    const thinned = new Survey(grid, y, d, undefined, running, thinnedCells);
    errorEstimate = Math.min(errorEstimate, 2 * thinned.errorEstimate(everywhere));
  }
  const hidden = breakError(grid, y, -1, d);
  // One wide cell holds d down on smooth data too, whereas noise is shared by several.
  const shared = grid.step !== undefined || verdict.spread > 1.5;
  const rough = hidden > errorEstimate / 10 || (d <= ROUGH_DEGREE && d + 2 < n && shared);
  errorEstimate = Math.max(errorEstimate, hidden);
  const found = { grid, d, value, errorEstimate, magnitude };
  if (d > 1 && rough && verdict.score > ROUGH_LEVEL * verdict.floor) {
    const plain = trapezoidIfAsGood(found, y, running);
    if (plain) return plain;
  }
  if (d + 2 < n) return found;

  // The samples ran out before the terms stopped shrinking, so use them all unless that swings wide.
  const variation = (grid.nodes[n] - grid.nodes[0]) * (Math.max(...y) - Math.min(...y));
  if (d + 2 > n) {
    // Symmetry can make a lone term vanish, so let the degree below have a say.
    const below = d > 1 ? new Survey(grid, y, d - 2).errorEstimate(false) : variation;
    errorEstimate += below / (n === 1 ? 2 : 100);
  }
  if (!(Math.abs(new Survey(grid, y, n).value - value) <= variation / 4)) {
    return { grid, d, value, errorEstimate, magnitude };
  }
  // Four samples were judged by the trapezoidal rule, whose allowance for noise is far above the cubic's error.
  if (n === 3) errorEstimate /= 8;
  return { grid, d: n, value: new Survey(grid, y, n, undefined, running).value, errorEstimate, magnitude };
}

/** On rough data, a correction to the trapezoidal rule that is within twice its error is as likely to harm. */
function trapezoidIfAsGood(
  found: LocalIntegral,
  y: Float64Array,
  running?: Float64Array,
): LocalIntegral | undefined {
  const { grid, errorEstimate } = found;
  const plain = running && new Float64Array(y.length);
  const { value } = new Survey(grid, y, 1, undefined, plain);
  const correction = plain ? maxAbs(plain.map((sum, i) => sum - running[i])) : Math.abs(value - found.value);
  if (!(correction < 2 * errorEstimate)) return undefined;
  if (plain) running.set(plain);
  return { ...found, d: 1, value, errorEstimate: errorEstimate + correction };
}

/**
 * Whether the trapezoidal rule's terms sit in a few cells, where degree d shrinks them only slowly.
 * A higher degree can then score better by chance, but it rounds off a corner that straight lines keep.
 */
function hasKink({ grid, d, verdict }: Fit<Survey>, y: Float64Array): boolean {
  const n = y.length - 1;
  if (d === 1 || n < 10 || !(verdict.spread < 16)) return false;
  const terms = new Float64Array(n);
  thinnedCells(grid, y, 1, 0, n, { integrals: new Float64Array(n), terms });
  const peak = maxAbs(terms);
  const cell = terms.findIndex((term) => Math.abs(term) === peak);
  // Near an end, a kink's one-sided terms pass through zero at some d, and look smaller still.
  const slowly = (Math.min(cell, n - 1 - cell) < 3 ? 150 : 15) * d ** 1.5;
  if (peak > slowly * verdict.peak) return false;
  // The largest term of degree d may be one-sided, and far from here. A smooth peak shows itself nearby.
  if (shrinksFast(grid, y, cell, peak)) return false;
  // At a singular end, which does gain from a high degree, the terms fade; past a kink they stop at once.
  const fade = (k: number): number => Math.abs(terms[Math.abs(cell - k)] - terms[Math.abs(cell - k - 1)]);
  if ((cell === 0 || cell === n - 1) && fade(3) > fade(1) / 50) return false;
  // On smooth data a term grows as the cube of its cell's width, so a wide cell stands out too.
  const { nodes } = grid;
  let [squares, sizes, cubes] = [0, 0, 0];
  for (let i = 0; i < n; i++) {
    squares += (terms[i] / peak) ** 2;
    sizes += Math.abs(terms[i]) / peak;
    cubes += ((nodes[i + 1] - nodes[i]) / (nodes[cell + 1] - nodes[cell])) ** 3;
  }
  return squares < 5 && cubes > 2.5 * sizes;
}

/** Whether the terms of degree 7 around a cell are smaller than a kink with this trapezoidal term would leave. */
function shrinksFast(grid: Grid, y: Float64Array, cell: number, peak: number): boolean {
  const [from, to] = [Math.max(0, cell - 1), Math.min(y.length - 1, cell + 2)];
  const terms = new Float64Array(3);
  newtonCells(grid, y, 7, from, to, { integrals: new Float64Array(3), terms });
  return 60 * maxAbs(terms) < peak;
}

/** The antiderivative by local polynomials of degree d. */
export function polynomialPrimitive(grid: Grid, y: Float64Array, d: number): Primitive {
  const values = new Float64Array(y.length);
  new Survey(grid, y, d, undefined, values);
  return primitiveThrough(values, grid, y, () => d);
}

/** The same, where its values at the nodes are known. */
export function primitiveThrough(
  values: Float64Array,
  grid: Grid,
  y: Float64Array,
  degrees: Degrees,
): Primitive {
  const polynomialOf = keepLast((cell) => cellPolynomial(grid, y, degrees(cell), cell));
  const within = (cell: number, t: number, order: number): number => {
    const coefficients = polynomialOf(cell);
    const width = grid.step ?? grid.nodes[cell + 1] - grid.nodes[cell];
    let sum = 0;
    for (let m = coefficients.length - 1; m >= Math.max(0, order - 1); m--) {
      let term = order === 0 ? coefficients[m] / (m + 1) : coefficients[m];
      for (let k = 0; k < order - 1; k++) term *= (m - k) / width;
      sum = sum * t + term;
    }
    return order === 0 ? sum * t * width : sum;
  };
  return { values, within };
}
