import { endPolynomial } from './end-terms.js';

/** Polynomials in step / (x − a) and step / (x − b), without a constant term. */
export type EndTerms = readonly [Float64Array, Float64Array];

/** The term share × π / sin(π u / stride) of a denominator, where u counts steps from the first node. */
export interface Cosecant {
  readonly stride: number;
  readonly share: number;
}

/**
 * Every method is a quotient. Its numerator is Σ wⱼ yⱼ step / (x − xⱼ) plus the series' end terms. Its
 * denominator is the same for y = 1, or else a sum of cosecants. All is in unit scale.
 */
export interface Formula {
  readonly nodes: Float64Array;
  readonly step: number;
  readonly weights: Float64Array;
  readonly series: readonly Float64Array[];
  readonly top: readonly EndTerms[];
  readonly bottom: EndTerms;
  /** Empty for a quotient of two sums. */
  readonly cosecants: readonly Cosecant[];
}

export interface Grid {
  readonly nodes: Float64Array;
  readonly step: number;
  readonly series: readonly Float64Array[];
}

/** Scaled Taylor coefficients at the left and the right end. */
export type EndTaylor = readonly [ArrayLike<number>, ArrayLike<number>];

const CONSTANT: EndTaylor = [[1], [1]];

function endTerms([left, right]: EndTaylor, terms: number, cells: number): EndTerms {
  return [endPolynomial(left, terms, 1), endPolynomial(right, terms, -((-1) ** cells))];
}

/** Adds share × stride × (½, −1, 1, …, ±½) at every stride-th node. */
function addAlternating(weights: Float64Array, stride: number, share: number): Float64Array {
  const n = weights.length - 1;
  for (let j = 0, sign = 1; j <= n; j += stride, sign = -sign) {
    weights[j] += sign * share * stride * (j === 0 || j === n ? 0.5 : 1);
  }
  return weights;
}

/** The sinc sum less `terms` terms of its error, alone or over the same for y = 1. No terms give the plain sum. */
export function correctedFormula(
  grid: Grid,
  taylor: readonly EndTaylor[],
  terms: number,
  quotient: boolean,
): Formula {
  const n = grid.nodes.length - 1;
  return {
    ...grid,
    weights: addAlternating(new Float64Array(n + 1), 1, 1),
    top: taylor.map((ends) => endTerms(ends, terms, n)),
    bottom: endTerms(CONSTANT, terms, n),
    cosecants: quotient ? [] : [{ stride: 1, share: 1 }],
  };
}

/** The plain sum over a corrected sum for y = 1 on a longer grid, which keeps that sum's poles outside. */
export function barycentricFormula({ nodes, step, series }: Grid, terms: number, padding: number): Formula {
  const n = nodes.length - 1;
  const longer = Float64Array.from({ length: n + 1 + 2 * padding }, (_, i) => {
    const j = Math.max(0, Math.min(n, i - padding));
    return nodes[j] + (i - padding - j) * step;
  });
  const padded = series.map((values) => {
    const copy = new Float64Array(longer.length);
    copy.set(values, padding);
    copy[padding] /= 2;
    copy[padding + n] /= 2;
    return copy;
  });
  return correctedFormula(
    { nodes: longer, step, series: padded },
    padded.map(() => [[], []]),
    terms,
    true,
  );
}

/** Romberg extrapolation over `levels` grids, each twice as fine. It is linear, so it folds into the weights. */
export function extrapolatedFormula(grid: Grid, levels: number, quotient: boolean): Formula {
  // The Lagrange basis in step², at step = 0.
  const cosecants = Array.from({ length: levels }, (_, level) => {
    let share = 1;
    for (let other = 0; other < levels; other++) if (other !== level) share /= 1 - 4 ** (level - other);
    return { stride: 2 ** level, share };
  });
  const weights = new Float64Array(grid.nodes.length);
  for (const { stride, share } of cosecants) addAlternating(weights, stride, share);
  const none: EndTerms = [new Float64Array(0), new Float64Array(0)];
  return {
    ...grid,
    weights,
    top: grid.series.map(() => none),
    bottom: none,
    cosecants: quotient ? [] : cosecants,
  };
}
