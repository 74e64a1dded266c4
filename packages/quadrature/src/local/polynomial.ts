import { keepLast, type Primitive } from '../primitive.js';
import { cellPolynomial, thinnedCells } from './cells.js';
import type { Grid } from '../sampling/grid.js';
import { fitDegree } from '../sampling/search.js';
import { Survey } from './survey.js';

/** Odd degrees have stencils centred on the cell. Past 15 the end cells amplify rounding a thousandfold. */
const DEGREES = [1, 3, 5, 7, 9, 11, 13, 15];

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
  const { grid, d, verdict } = fitDegree(given, n, degrees, (grid, d, ranges) => {
    return new Survey(grid, y, d, ranges, ranges ? undefined : running);
  });
  const everywhere = running !== undefined;
  const { value, magnitude } = verdict;
  let errorEstimate = verdict.errorEstimate(everywhere);
  if (d === 1 && n > 3 && grid.step === undefined) {
    const thinned = new Survey(grid, y, d, undefined, running, thinnedCells);
    errorEstimate = Math.min(errorEstimate, 2 * thinned.errorEstimate(everywhere));
  }
  if (d + 2 < n) return { grid, d, value, errorEstimate, magnitude };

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
  return { grid, d: n, value: new Survey(grid, y, n, undefined, running).value, errorEstimate, magnitude };
}

/** The antiderivative by local polynomials of degree d. `values` are its values at the nodes, if known. */
export function polynomialPrimitive(
  grid: Grid,
  y: Float64Array,
  d: number,
  values?: Float64Array,
): Primitive {
  if (!values) new Survey(grid, y, d, undefined, (values = new Float64Array(y.length)));
  const polynomialOf = keepLast((cell) => cellPolynomial(grid, y, d, cell));
  const within = (cell: number, t: number, order: number): number => {
    const coefficients = polynomialOf(cell);
    const width = grid.step ?? grid.nodes[cell + 1] - grid.nodes[cell];
    let sum = 0;
    for (let m = d; m >= Math.max(0, order - 1); m--) {
      let term = order === 0 ? coefficients[m] / (m + 1) : coefficients[m];
      for (let k = 0; k < order - 1; k++) term *= (m - k) / width;
      sum = sum * t + term;
    }
    return order === 0 ? sum * t * width : sum;
  };
  return { values, within };
}
