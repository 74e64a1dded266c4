import { checkLimit, maxAbs } from '@brq/core/internal';
import { combine, combineAll } from '../history/combine.js';
import { FarHistory } from '../history/far-history.js';
import { kernelLayer, kernelNoise } from '../problem/kernel.js';
import type { Model } from '../problem/model.js';
import { checkpoints, measureNoise, scanCount, type ScannedData } from '../problem/data.js';
import { Memory, type Panel } from './memory.js';
import { PanelEquations } from './panel-equations.js';
import { PanelRule } from './rule.js';

export interface StepperSettings {
  /** The number of collocation points in a panel, which is even. */
  readonly order: number;
  /** The error allowed in a panel, relative to the solution so far. */
  readonly tol: number;
  /** A size below which short panels do not follow the solution in relative terms, as it rises from zero. */
  readonly smallest: number;
  /** A relative disturbance of a few roundings, which shows in a comparison if the equation magnifies them. */
  readonly perturbation?: number;
  /** If given, a panel must follow the forcing, or the rate, between its nodes too. */
  readonly forcing?: ScannedData;
  readonly maxEntries: number;
}

/** The share of the tolerance that one cell of a quadrature may use. */
const QUADRATURE_SHARE = 0.02;
/** How much the tests of a panel magnify noise in its values. */
const NOISE_MARGIN = 24;
/** The share of the tolerance left to Newton's method, so that its error never shows in a panel's test. */
const NEWTON_SHARE = 1e-3;
/** About ten roundings, below which its corrections are noise. */
const NEWTON_FLOOR = 2e-15;
/** It measures its corrections against at least this share of the terms that cancel. */
const CANCELLATION_SHARE = 1e-3;
/** A panel below this share of the interval is grading into a singularity or a jump. */
export const SHORT_PANEL = 1e-3;
/** The history is told of fewer times than a panel has nodes, since panels may lengthen. */
const TARGETS_PER_PANEL = 4;
/** In a panel that holds fewer doubles t than this, the rounding of t can show in the forcing. */
const FEW_DOUBLES = 1e8;
/** An error this many times what is allowed is not the fault of the quadrature rule. */
const CLEAR_MISS = 1e3;
/** The cells of the quadrature follow the solution. If they still move after this, the panel is too long. */
const MAX_REQUADRATURES = 2;
/** Two rules may differ by the errors allowed in this many cells. */
const CELLS_ALLOWED = 10;
/** The roundings of the lags in an integral are independent, and mostly cancel. */
export const LAG_NOISE_SHARE = 1 / 8;
/** A miss within this many times the end of the series is one that the nodes know of. */
const TAIL_TO_ERROR = 100;

/** Solves one panel at a time, and judges it. */
export class PanelStepper {
  readonly memory: Memory;
  /** y at the start and at the end of each panel. */
  readonly ends: Float64Array[];
  /** The largest |y| so far, and the largest error that rounding may have put in it. */
  magnitude: number;
  noise: number = 0;
  private readonly rule: PanelRule;
  private readonly equations: PanelEquations;
  private readonly history: FarHistory;
  /** z and y′ where the last panel ended, and the largest size of each component of z. */
  private readonly endMemory: Float64Array;
  private readonly endRate: Float64Array;
  private readonly memorySizes: Float64Array;
  /** Whether the kernel has needed more than one Gauss rule in a panel. */
  private needsCells: boolean;
  private readonly forcingNoise: Float64Array;
  private trial?: { panel: Panel; noise: number };

  constructor(
    private readonly model: Model,
    private readonly settings: StepperSettings,
  ) {
    const { order, tol } = settings;
    checkLimit(
      (order * model.size) ** 2,
      'entries for the Jacobian of a panel',
      settings.maxEntries,
      'maxEntries',
    );
    const layer = kernelLayer(model);
    this.memory = new Memory(model, kernelNoise(model), model.rate ? QUADRATURE_SHARE * tol : 0, layer);
    this.rule = new PanelRule(order, model.alpha, model.rate !== undefined, this.memory.hasCusp);
    this.needsCells = layer < Infinity;
    this.equations = new PanelEquations(model, this.rule, Math.max(NEWTON_SHARE * tol, NEWTON_FLOOR));
    this.history = new FarHistory(this.memory, model.span);
    this.forcingNoise = measureNoise(model, { size: model.size, at: model.forcing });
    this.ends = [model.initial];
    this.magnitude = maxAbs(model.initial);
    this.equations.typical.set(model.initial.map(Math.abs));
    this.endMemory = new Float64Array(model.memorySize);
    this.memorySizes = new Float64Array(model.memorySize);
    this.endRate = new Float64Array(model.size);
    model.rate?.(0, model.initial, this.endMemory, this.endRate);
  }

  /**
   * Solves a panel, and returns its error as a multiple of what is allowed: Infinity if Newton's method
   * failed. Unless it is `final`, a panel that is too coarse is left unfinished.
   */
  attempt(from: number, to: number, final: boolean): number {
    const { model, rule, equations, memory } = this;
    const { tol, perturbation = 0 } = this.settings;
    const smallest = to - from < SHORT_PANEL * model.span ? this.settings.smallest : 0;
    const shift = model.rate && this.ends.length <= 2 ? perturbation : 0;
    const last = this.ends[this.ends.length - 1].map((value) => value + shift * value);
    Object.assign(equations, { from, to, points: rule.plain });
    this.setTargets(Math.max(this.magnitude, smallest));
    this.history.prepare(memory.panels.length, from, to, (to - from) / TARGETS_PER_PANEL);
    let terms = 0;
    for (let i = 0; i <= rule.order; i++) {
      const u = equations.time(rule.nodes[i]);
      equations.values.set(last, i * model.size);
      if (!model.rate) model.forcing(u, equations.forcing[i]);
      if (i > 0) this.gatherPast(i, model.rate ? 0 : perturbation);
      if (!model.rate) terms = Math.max(terms, maxAbs(equations.forcing[i]), maxAbs(equations.absSum[i]));
    }
    for (let round = 0; ; round++) {
      // Where large terms cancel, their rounding bounds what Newton's method can reach.
      const reach = Math.max(this.magnitude, (CANCELLATION_SHARE * terms * memory.noise) / Number.EPSILON);
      if (!equations.solve(reach)) return Infinity;
      const scale = Math.max(this.magnitude, maxAbs(equations.values), smallest);
      const noise = this.roundingError();
      const allowed = Math.max(
        tol * scale,
        NOISE_MARGIN * noise +
          this.timeRounding() +
          (to - from < FEW_DOUBLES * Number.EPSILON * Math.abs(model.start) ? this.forcingRounding(from) : 0),
        8 * Number.EPSILON * scale,
        Number.MIN_VALUE,
      );
      const series = combineAll(rule.toSeries, equations.values, model.size);
      const panel = { from, to, series, sensitivity: equations.sensitivity.slice() };
      this.trial = { panel, noise };
      let error = this.truncationError() / allowed;
      if (error <= 1 && !final) error = Math.max(error, this.errorBetweenNodes(allowed) / allowed);
      if (Number.isNaN(error)) return Infinity;
      // A poor quadrature rule makes a panel look rough, so a near miss is checked too, and for a kernel
      // that is known to be sharp, any miss.
      const isSharp = this.needsCells || memory.hasCusp || to - from > memory.layer;
      if (error > CLEAR_MISS && !final && !(isSharp && round === 0)) return error;
      this.setTargets(scale);
      if (this.confirmQuadrature(panel)) return error;
      if (round === MAX_REQUADRATURES) return Math.max(error, CLEAR_MISS);
    }
  }

  /** Keeps the panel that was solved last. */
  accept(): void {
    const { model, rule, equations } = this;
    const { values, typical } = equations;
    const { panel, noise } = this.trial!;
    this.memory.panels.push(panel);
    this.ends.push(values.slice(-model.size));
    this.noise = Math.max(this.noise, noise);
    values.forEach(
      (value, k) => (typical[k % model.size] = Math.max(typical[k % model.size], Math.abs(value))),
    );
    this.magnitude = maxAbs(typical);
    for (let c = 0; c < model.memorySize; c++) {
      this.endMemory[c] = equations.past[rule.order][c] + equations.local[rule.order][c];
      this.memorySizes[c] = Math.max(this.memorySizes[c], Math.abs(this.endMemory[c]));
    }
    for (let c = 0; c < model.size; c++)
      this.endRate[c] = this.slope(rule.order, c) / (panel.to - panel.from);
  }

  private gatherPast(i: number, perturbation: number): void {
    const { rule, equations, memory } = this;
    const { from, to, past, absSum, typical } = equations;
    const u = equations.time(rule.nodes[i]);
    memory.timeRounding = rule.nodes[i] * (to - from) - (u - from);
    this.history.add(u, past[i].fill(0), absSum[i].fill(0), memory.timeRounding);
    memory.timeRounding = 0;
    if (perturbation !== 0) typical.forEach((size, c) => (past[i][c] += perturbation * size));
  }

  private setTargets(scale: number): void {
    const { absolute } = this.memory;
    const share = Math.max(QUADRATURE_SHARE * this.settings.tol, Number.EPSILON / 4);
    for (let c = 0; c < absolute.length; c++)
      absolute[c] = share * (this.model.rate ? this.memorySizes[c] : scale);
  }

  /** The slope at node i, times the panel's length. */
  private slope(i: number, c: number): number {
    const { values } = this.equations;
    const { size } = this.model;
    return this.rule.slopes[i].reduce(
      (sum, weight, j) => sum + weight * (values[j * size + c] - values[c]),
      0,
    );
  }

  private tailOf(values: Float64Array, c: number): number {
    const [low, high] = this.rule.tail.map((row) => Math.abs(combine(row, values, this.model.size, c)));
    return low + high;
  }

  /** The end of the series, and the misfit at the left end, which shows a kink before the first node. */
  private truncationError(): number {
    const { model, rule, equations } = this;
    const { values, from, to } = equations;
    let error = 0;
    for (let c = 0; c < model.size; c++) {
      const misfit = model.rate
        ? rule.nodes[1] * (this.slope(0, c) - (to - from) * this.endRate[c])
        : (rule.order / 2) * combine(rule.tail[1], values, model.size, c);
      error = Math.max(error, this.tailOf(values, c), Math.abs(misfit));
    }
    return error;
  }

  /** How far the forcing, or the rate, strays between the nodes beyond what its values there admit. */
  private errorBetweenNodes(allowed: number): number {
    const { model, rule, equations } = this;
    const { from, to } = equations;
    const { size, rate } = model;
    if (scanCount(model, to - from) < rule.order) return 0;
    let samples = rate
      ? []
      : (this.settings.forcing?.checkpoints() ?? []).filter(({ x }) => x > from && x < to);
    if (!rate && samples.length === 0) return 0;
    // A rate is frozen in mid-panel: at the left end, y or z may still be zero, and hide a pulse that multiplies it.
    const middle = rule.order / 2;
    const y = equations.values.slice(middle * size, (middle + 1) * size);
    const z = equations.past[middle].map((past, c) => past + equations.local[middle][c]);
    const known = new Float64Array(equations.values.length);
    equations.forcing.forEach((values, i) => {
      rate?.(equations.time(rule.nodes[i]), y, z, values);
      known.set(values, i * size);
    });
    const admitted = y.map(
      (_, c) => TAIL_TO_ERROR * (this.tailOf(known, c) + Number.EPSILON * maxAbs(known)),
    );
    if (rate) {
      const absoluteTol = admitted.map((error) => error + allowed / (to - from));
      samples = checkpoints(model, { size, at: (u, out) => rate(u, y, z, out) }, from, to, absoluteTol);
    }
    const row = new Float64Array(rule.order + 1);
    let worst = 0;
    for (const { x, values } of samples) {
      rule.fullBasis((x - from) / (to - from), row);
      for (let c = 0; c < size; c++)
        worst = Math.max(worst, Math.abs(values[c] - combine(row, known, size, c)) - admitted[c]);
    }
    return rate ? worst * (to - from) : worst;
  }

  /** What the rounding of the equation's terms does to y. Stiffness damps it, so it goes through the Jacobian. */
  private roundingError(): number {
    const { model, rule, equations, memory } = this;
    if (model.rate) return (Number.EPSILON + memory.noise) * maxAbs(equations.values);
    const extent = (equations.to - equations.from) ** (1 - model.alpha);
    const errors = new Float64Array(rule.order * model.size).map((_, k) => {
      const [i, c] = [1 + Math.floor(k / model.size), k % model.size];
      const integral =
        equations.absSum[i][c] + Math.abs(equations.local[i][c]) + extent * equations.sensitivity[c];
      const lagNoise = LAG_NOISE_SHARE * memory.layerNoise(equations.to) * Math.abs(equations.local[i][c]);
      return (
        (-1) ** i *
        (Number.EPSILON * Math.abs(equations.forcing[i][c]) +
          this.forcingNoise[c] +
          memory.noise * integral +
          lagNoise)
      );
    });
    equations.newton.jacobian.solve(errors);
    return maxAbs(errors);
  }

  /** What the rounding of the nodes' times does to y. It lets a panel of a few roundings hold a jump. */
  private timeRounding(): number {
    const { values, from, to } = this.equations;
    const change = maxAbs(values.map((value, k) => value - values[k % this.model.size]));
    return (8 * Number.EPSILON * to * change) / (to - from);
  }

  /** Away from zero, the forcing is a broken line between doubles t, whose corners are not worth resolving. */
  forcingRounding(from: number): number {
    const { model } = this;
    const spacing = Number.EPSILON * Math.abs(model.start);
    const middle = Math.max(from, spacing);
    if (model.rate || middle + spacing > model.span) return 0;
    const [before, at, after] = [-1, 0, 1].map((k) => {
      const value = new Float64Array(model.size);
      model.forcing(middle + k * spacing, value);
      return value;
    });
    return maxAbs(at.map((value, c) => before[c] - 2 * value + after[c]));
  }

  /** Checks the panel's Gauss rules against adaptive quadrature, and takes its cells where they differ. */
  private confirmQuadrature(panel: Panel): boolean {
    const { rule, equations, memory } = this;
    const [sum, absSum] = [0, 1].map(() => new Float64Array(memory.width));
    const points = equations.points.slice();
    let [confirmed, isSplit] = [true, false];
    for (let i = 1; i <= rule.order; i++) {
      const cuts = [0];
      memory.integrate(
        panel,
        equations.time(rule.nodes[i]),
        0,
        rule.nodes[i],
        sum.fill(0),
        absSum.fill(0),
        cuts,
      );
      // The Gauss rule is of higher degree than one that has just resolved the whole integrand.
      if (cuts.length === 2) continue;
      isSplit = true;
      const local = equations.integrate(i);
      const allowed = (c: number): number =>
        CELLS_ALLOWED * memory.allowed(c, absSum[c]) + memory.layerNoise(panel.to) * Math.abs(sum[c]);
      if (local.every((value, c) => Math.abs(value - sum[c]) <= allowed(c))) continue;
      points[i] = rule.points(i, cuts);
      confirmed = false;
    }
    equations.points = points;
    this.needsCells = !confirmed || (this.needsCells && isSplit);
    return confirmed;
  }
}
