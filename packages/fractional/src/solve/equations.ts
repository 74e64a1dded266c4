import type { BrqError } from '@brq/core';
import { catchNotFinite, checkLimit, maxAbs } from '@brq/core/internal';
import type { Extent, PanelEquations } from '../integrator/march.js';
import { Memory } from '../integrator/memory.js';
import { type PanelRule, panelRule } from '../integrator/rule.js';
import type { Model } from '../problem/problem.js';
import { Clock } from './clock.js';
import type { StartDoubt } from './far-start.js';
import { STATE_SHIFT } from './features.js';
import { PanelNewton, type Scales } from './newton.js';

/** The test of a panel magnifies the rounding of its values up to this. */
const ROUNDING = 2e-14;
/** After a break a smaller power would put the first point of a panel below the least double. */
const LEAST_RESTART_POWER = 0.02;
/** A component that starts from zero is followed in relative terms from this share of its size, and this of the largest. */
export const FLOOR_SHARE = 0.1;
export const LEAST_SHARE = 1e-6;
/** A start below this share of a component's reach is the rounding of a zero, as at the node of a wave. */
const ROUNDED_ZERO = 1e-11;
/** Such a component may stay at rounding, so its differences are taken as if it had this share of its reach. */
const NODE_SHARE = 1e-3;
/** Over the shortest panel a jump in `rhs` moves the solution by less than this share, and a blow-up by more. */
const LARGEST_JUMP = 0.3;
/** Only a blow-up doubles the solution in this share of the time so far. */
const BLOW_UP_SHARE = 1e-3;
/** Stands in for the size of a solution that has been zero so far. */
const TINY = 1e-290;

export interface EquationSettings {
  readonly points: number;
  /** The error allowed in a panel, relative to each component's largest magnitude so far. */
  readonly tol: number;
  /** The size below which a component that starts from zero is not followed in relative terms. */
  readonly floors: Float64Array;
  /** How far `rhs` can move each component, as its values near the start suggest. */
  readonly reaches: Float64Array;
  /** The user's times at which `rhs` jumps. */
  readonly breaks: readonly number[];
  readonly maxEntries: number;
  readonly doubt: StartDoubt;
}

/** The solution on one panel. */
export interface Piece {
  readonly from: number;
  readonly length: number;
  readonly rule: PanelRule;
  /** Each component at the start and at the points, one component after another. */
  readonly values: Float64Array;
}

/** The unknowns that share an order, and so a history. */
interface Group {
  readonly members: readonly number[];
  readonly memory: Memory;
  readonly past: Float64Array;
}

/** The equation integrated to y = initial + t × initialRate + I^order rhs(t, y), one panel after another. */
export class FractionalEquations implements PanelEquations, Scales {
  readonly pieces: Piece[] = [];
  /** The largest magnitude of each component so far. */
  readonly peaks: Float64Array;
  /** The largest miss of the first panel at its start. */
  startMiss: number = 0;
  /** What `rhs` threw in the last attempt. */
  thrown: BrqError | undefined;
  readonly tol: number;
  private readonly floors: Float64Array;
  private readonly clock: Clock;
  private readonly newton: PanelNewton;
  private readonly groups: Group[];
  private readonly state: Float64Array;
  private readonly rules: { plain: PanelRule; power: number };
  private largest: number;
  private trial!: Piece;
  private miss: number = 0;

  constructor(
    private readonly model: Model,
    private readonly settings: EquationSettings,
  ) {
    const { orders, initial, initialRate } = model;
    const { points } = settings;
    this.tol = Math.max(settings.tol, ROUNDING);
    this.floors = settings.floors.slice();
    this.clock = new Clock(model, settings.breaks);
    this.newton = new PanelNewton(model, this.clock, this, points, settings.maxEntries);
    this.state = initial.slice();
    this.peaks = initial.map(Math.abs);
    this.largest = maxAbs(initial);
    this.rules = {
      plain: panelRule(points),
      power: orders.reduce((least, order) => Math.min(least, order), 1),
    };
    this.groups = Array.from(new Set(orders), (order) => {
      const members = [...orders.keys()].filter((c) => orders[c] === order);
      const rates = Float64Array.from(members, (c) => initialRate[c]);
      const memory = new Memory(order, members.length, rates);
      return { members, memory, past: new Float64Array(points * members.length) };
    });
  }

  private typical(c: number): number {
    const floor = this.startsAtZero(c) ? Math.max(this.floors[c], LEAST_SHARE * this.largest) : 0;
    return Math.max(this.peaks[c], floor, TINY);
  }

  allowed(c: number, magnitude: number): number {
    const noise = this.startsAtZero(c)
      ? ROUNDING * Math.min(this.largest, this.settings.reaches[c] / STATE_SHIFT)
      : 0;
    return Math.max(this.tol * Math.max(this.typical(c), magnitude), noise);
  }

  ownSize(c: number): number {
    const least = this.startsAtZero(c) ? NODE_SHARE * this.settings.reaches[c] : 0;
    return Math.max(this.peaks[c], least) || this.typical(c);
  }

  private startsAtZero(c: number): boolean {
    return Math.abs(this.model.initial[c]) <= ROUNDED_ZERO * this.settings.reaches[c];
  }

  attempt({ from, length, isStart, isFinal }: Extent): number {
    const { newton, state, rules } = this;
    const { size: n, initial } = this.model;
    const p = this.settings.points;
    const rule = isStart
      ? panelRule(p, from > 0 ? Math.max(rules.power, LEAST_RESTART_POWER) : rules.power)
      : rules.plain;
    const panel = { rule, length };
    if (isStart) this.clock.enter(from);
    for (const { members, memory, past } of this.groups) {
      memory.before(panel, past);
      for (let i = 0, k = 0; i < p; i++)
        for (const c of members) newton.known[i * n + c] = initial[c] + past[k++];
    }
    newton.startFrom(state);
    let isSolved = false;
    this.thrown = catchNotFinite(() => (isSolved = newton.solve(panel, from)));
    this.miss = Infinity;
    if (!isSolved && (!isFinal || from === 0 || catchNotFinite(() => newton.stepExplicitly())))
      return Infinity;

    const values = new Float64Array((p + 1) * n);
    let error = (this.miss = 0);
    for (let c = 0; c < n; c++) {
      let [gap, magnitude] = [0, 0];
      values[c * (p + 1)] = state[c];
      for (let i = 0; i < p; i++) {
        const value = (values[c * (p + 1) + i + 1] = newton.values[i * n + c]);
        gap += rule.toStart[i] * (value - state[c]);
        magnitude = Math.max(magnitude, Math.abs(value));
      }
      // The polynomial through the points must join the last panel, which it may do by chance.
      const miss = Math.max(Math.abs(gap), rule.element.tail(values, c * (p + 1)));
      this.miss = Math.max(this.miss, miss);
      // A panel that is too long still shows how large a component will become.
      if (miss < magnitude) this.floors[c] = Math.max(this.floors[c], FLOOR_SHARE * magnitude);
      error = Math.max(error, miss / (this.allowed(c, magnitude) + this.settings.doubt(c, from + length)));
    }
    this.trial = { from, length, rule, values };
    if (!isSolved) return this.miss < LARGEST_JUMP * this.largest ? Number.MAX_VALUE : Infinity;
    return error < Infinity ? error : Infinity;
  }

  accept({ to }: Extent): void {
    const { trial, peaks, state, pieces } = this;
    const { values, rates } = this.newton;
    const [p, n] = [this.settings.points, state.length];
    checkLimit(
      (pieces.length + 1) * trial.values.length,
      'stored numbers',
      this.settings.maxEntries,
      'maxEntries',
    );
    if (trial.from === 0) this.startMiss = this.miss;
    for (const { members, memory } of to < this.model.duration ? this.groups : []) {
      const own = new Float64Array(p * members.length);
      for (let i = 0, k = 0; i < p; i++) for (const c of members) own[k++] = rates[i * n + c];
      memory.push(trial, own);
    }
    for (let k = 0; k < values.length; k++) peaks[k % n] = Math.max(peaks[k % n], Math.abs(values[k]));
    for (let c = 0; c < n; c++) state[c] = values[(p - 1) * n + c];
    this.largest = maxAbs(peaks);
    pieces.push(trial);
  }

  mayJump(): boolean {
    return this.miss < LARGEST_JUMP * this.largest && !this.isBlowingUp();
  }

  /** Whether the solution has doubled in a time that is next to nothing. */
  isBlowingUp(): boolean {
    const { pieces } = this;
    const since = (1 - BLOW_UP_SHARE) * (pieces.at(-1)?.from ?? 0);
    let k = pieces.length - 1;
    while (k > 0 && pieces[k].from > since) k--;
    return k > 0 && maxAbs(this.state) > Math.max(2 * maxAbs(pieces[k].values), this.largest / 2);
  }
}
