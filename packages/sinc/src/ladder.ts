import { maxAbs } from '@brq/core/internal';
import { distances, largestOf, type UnitSamples } from '@brq/interp/internal';
import { taylorFromSamples } from './end-terms.js';
import { Evaluator } from './evaluator.js';
import { correctedFormula, type EndTaylor, type Formula, type Grid } from './formula.js';

/** The numbers of terms for which scans of the quotient's denominator find no real zero. */
export const SAFE_TERMS: readonly number[] = [0, 1, 3, 5];

export interface Rung {
  readonly terms: number;
  /** The samples in each one-sided difference. */
  readonly stencil: number;
}

/** Quotients of rising order, and of rising amplification of noise. */
const RUNGS: readonly Rung[] = [
  { terms: 0, stencil: 1 },
  { terms: 1, stencil: 3 },
  { terms: 1, stencil: 4 },
  ...[5, 6, 7, 9].map((stencil) => ({ terms: 3, stencil })),
  ...[11, 13, 15, 17, 19, 21, 23].map((stencil) => ({ terms: 5, stencil })),
];
const ROUNDING = 8 * Number.EPSILON;

export function oneSidedTaylor(values: Float64Array, { terms, stencil }: Rung): EndTaylor {
  const n = values.length - 1;
  return [
    taylorFromSamples(values, 0, 0, stencil, terms),
    taylorFromSamples(values, n, n + 1 - stencil, stencil, terms),
  ];
}

function quotientOn(grid: Grid, rung: Rung): Formula {
  return correctedFormula(
    grid,
    grid.series.map((values) => oneSidedTaylor(values, rung)),
    rung.terms,
    true,
  );
}

/** The quotients of one data set, among which the automatic choice is made and against which errors are judged. */
export class Ladder {
  private readonly rungs: readonly Rung[];
  private sums: Evaluator['sums'] | undefined;
  private chosen: number | undefined;

  constructor(
    private readonly units: UnitSamples,
    private readonly grid: Grid,
  ) {
    const count = grid.nodes.length;
    this.rungs = RUNGS.filter(({ stencil }) => stencil <= count);
  }

  /** The rung that the two above it change least: they gain while the ends are resolved, then amplify noise. */
  get best(): Rung {
    return this.rungs[(this.chosen ??= this.choose())];
  }

  /** The two rungs above the best. One alone may agree by chance, so near the top those below fill in. */
  get rivals(): Rung[] {
    const index = this.rungs.indexOf(this.best);
    const below = this.rungs.slice(0, index).reverse();
    return [...this.rungs.slice(index + 1), ...below].slice(0, 2);
  }

  /** The rung below the best and the third above it, if there are both. */
  get flanks(): Rung[] | undefined {
    const index = this.rungs.indexOf(this.best);
    return index > 0 && index + 3 < this.rungs.length
      ? [this.rungs[index - 1], this.rungs[index + 3]]
      : undefined;
  }

  /** A rung of about half the best one's order, if that is high. */
  get half(): Rung | undefined {
    return this.best.stencil > 6
      ? this.rungs.find(({ stencil }) => 2 * stencil >= this.best.stencil)
      : undefined;
  }

  evaluator(rung: Rung): Evaluator {
    const evaluator = new Evaluator(this.units, quotientOn(this.grid, rung), this.sums);
    this.sums = evaluator.sums;
    return evaluator;
  }

  private choose(): number {
    const { rungs, units } = this;
    const points = tellingPoints(this.grid).map((point) => point / 2 ** units.xExponent);
    const values = rungs.map((rung) => this.evaluator(rung).evaluate(points));
    const apart = (first: Float64Array[], second: Float64Array[]): number[] =>
      distances(first.length, first, second).map((distance, s) => distance / (units.sizes[s] || 1));

    let best = { index: 0, score: Infinity };
    for (let index = 0; index < rungs.length - 1 && best.score > ROUNDING; index++) {
      const above = values.slice(index + 1, index + 3);
      const score = largestOf(above.flatMap((rival) => apart(values[index], rival)));
      if (score < best.score) best = { index, score };
    }
    // A short record that still gains at its last scored rung takes the one above, which uses all it can.
    const isShort = rungs.length < RUNGS.length && best.index === rungs.length - 2 && best.score > ROUNDING;
    return best.index + (isShort ? 1 : 0);
  }
}

/**
 * Midpoints at which rungs differ most. Their numerators differ at the ends. Their denominators differ
 * further in too, which shows wherever the data are large.
 */
function tellingPoints({ nodes, series }: Grid): Float64Array {
  const n = nodes.length - 1;
  const cells = new Set<number>();
  for (let cell = 0; cell < n / 2; cell = Math.max(cell + 1, Math.floor(1.5 * cell)))
    cells.add(cell).add(n - 1 - cell);
  for (const values of series.slice(0, 64)) {
    const size = maxAbs(values);
    cells.add(
      Math.min(
        n - 1,
        values.findIndex((value) => Math.abs(value) === size),
      ),
    );
  }
  return Float64Array.from(cells, (cell) => (nodes[cell] + nodes[cell + 1]) / 2);
}
