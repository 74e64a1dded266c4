import { pooled } from './pool.js';
import type { StepMethod, StepState } from './state.js';
import type { Tableau } from './tableaus.js';

/** The weights of a row that are not zero, and where their stages start. */
interface Row {
  readonly weights: Float64Array;
  readonly starts: Int32Array;
}

interface Rows {
  readonly size: number;
  readonly stages: Row[];
  readonly errors: Row[];
  readonly dense: Row[];
}

const recentRows = /* @__PURE__ */ new Map<Tableau, Rows>();

/** A tableau's rows for a system of the given size. The last are kept, for runs of many short solves. */
function rowsOf(tableau: Tableau, size: number): Rows {
  const known = recentRows.get(tableau);
  if (known?.size === size) return known;
  const compress = (row: readonly number[]): Row => {
    const used = [...row.keys()].filter((stage) => row[stage] !== 0);
    return {
      weights: Float64Array.from(used, (stage) => row[stage]),
      starts: Int32Array.from(used, (stage) => stage * size),
    };
  };
  const errors = [tableau.error, tableau.coarseError].flatMap((row) => (row ? [compress(row)] : []));
  const rows = { size, stages: tableau.stages.map(compress), errors, dense: tableau.dense.map(compress) };
  recentRows.set(tableau, rows);
  return rows;
}

/** Any explicit Runge–Kutta method whose last stage is the first of the next step. */
export class ExplicitMethod implements StepMethod {
  readonly name: string;
  readonly errorOrder: number;
  stiffness: number = 0;
  private readonly slopes: Float64Array;
  private readonly stageSlopes: Float64Array[];
  private readonly stages: Row[];
  private readonly errors: Row[];
  private readonly dense: Row[];
  private readonly point: Float64Array;
  private readonly sum: Float64Array;
  private readonly increment: Float64Array;

  constructor(
    private readonly state: StepState,
    private readonly tableau: Tableau,
  ) {
    const n = state.size;
    this.name = tableau.name;
    this.errorOrder = tableau.errorOrder;
    this.slopes = pooled(tableau.nodes.length * n);
    this.stageSlopes = tableau.nodes.map((_, stage) => this.slopes.subarray(stage * n, stage * n + n));
    ({ stages: this.stages, errors: this.errors, dense: this.dense } = rowsOf(tableau, n));
    this.point = new Float64Array(n);
    this.sum = new Float64Array(n);
    this.increment = new Float64Array(n);
  }

  attempt(end: number): number {
    const { state, tableau, slopes, sum, increment } = this;
    const { size: n, y, next, nextSlope } = state;
    const h = end - state.t;
    for (let i = 0; i < n; i++) slopes[i] = state.slope[i];
    for (let stage = 1; stage < tableau.end; stage++) this.runStage(stage, end);
    this.combine(this.stages[tableau.end], h, increment);
    for (let i = 0; i < n; i++) next[i] = y[i] + increment[i];
    state.evaluate(end, next, nextSlope);
    for (let i = 0; i < n; i++) slopes[tableau.end * n + i] = nextSlope[i];
    state.weigh(h);
    let error = this.estimate(h);
    if (!(error <= 1) && !state.forced) return error;

    // The last two stages share a time, so their differences sample the Jacobian.
    for (let i = 0; i < n; i++) sum[i] = next[i] - this.point[i];
    const distance = state.norm(sum);
    for (let i = 0; i < n; i++) sum[i] = nextSlope[i] - slopes[(tableau.end - 1) * n + i];
    this.stiffness = distance > 0 ? (Math.abs(h) * state.norm(sum)) / distance : 0;

    for (let stage = tableau.end + 1; stage < tableau.nodes.length; stage++) this.runStage(stage, end);
    this.fitPiece(h);
    if (!tableau.coarseError || state.forced) return error;
    // The tempered estimate says nothing of the dense output, and overlooks kinks. The defect shows both.
    for (let k = 0; k < 2; k++) {
      state.defect(h, k === 0 ? 0.17 : 0.72, sum);
      error = Math.max(error, (Math.abs(h) * state.norm(sum)) / 2);
    }
    return error;
  }

  accept(growth: number): number {
    return growth;
  }

  restart(): void {
    this.stiffness = 0;
  }

  private combine({ weights, starts }: Row, h: number, out: Float64Array, offset: number = 0): void {
    const { slopes } = this;
    // The hottest loop. Two components at a time share the loads of each weight.
    for (let i = 0, n = this.state.size; i < n; i += 2) {
      const k = i + 1 < n ? i + 1 : i;
      let first = 0;
      let second = 0;
      for (let j = 0; j < starts.length; j++) {
        const weight = weights[j];
        const start = starts[j];
        first += weight * slopes[start + i];
        second += weight * slopes[start + k];
      }
      out[offset + i] = h * first;
      out[offset + k] = h * second;
    }
  }

  private runStage(stage: number, end: number): void {
    const { state, point } = this;
    const node = this.tableau.nodes[stage];
    const { y, size: n } = state;
    const h = end - state.t;
    this.combine(this.stages[stage], h, point);
    for (let i = 0; i < n; i++) point[i] += y[i];
    state.evaluate(node === 1 ? end : state.t + node * h, point, this.stageSlopes[stage]);
  }

  private estimate(h: number): number {
    const { state, errors, sum } = this;
    if (errors.length === 0) return 0;
    this.combine(errors[0], h, sum);
    const fine = state.norm(sum);
    if (errors.length === 1 || fine === 0) return fine;
    this.combine(errors[1], h, sum);
    const ratio = state.norm(sum) / fine;
    return fine / Math.sqrt(1 + 0.01 * ratio * ratio);
  }

  private fitPiece(h: number): void {
    const { size: n, piece, y, slope, nextSlope } = this.state;
    const degree = 3 + this.dense.length;
    for (let k = 4; k <= degree; k++) this.combine(this.dense[k - 4], h, piece, k * n);
    for (let i = 0; i < n; i++) {
      const change = this.increment[i];
      piece[i] = y[i];
      piece[n + i] = change;
      piece[2 * n + i] = h * slope[i] - change;
      piece[3 * n + i] = 2 * change - h * (slope[i] + nextSlope[i]);
      // Multiplies out p₀ + θ(p₁ + (1 − θ)(p₂ + θ(p₃ + …))), from the inside.
      for (let k = degree - 1; k > 0; k--) {
        if (k % 2 === 0) continue;
        let lower = -piece[k * n + i];
        for (let j = k; j <= degree; j++) {
          const upper = j < degree ? piece[(j + 1) * n + i] : 0;
          piece[j * n + i] = upper - lower;
          lower = upper;
        }
      }
    }
  }
}
