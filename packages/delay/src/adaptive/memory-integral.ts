import { BrqError } from '@brq/core';
import { checkLimit, isNotFinite } from '@brq/core/internal';
import { unitGauss } from '@brq/quadrature/internal';
import type { Model } from '../model.js';
import { surveyKernel } from './kernel-survey.js';
import { indexAfter, type Kinks } from './kinks.js';
import type { Past } from './past.js';

const POINTS = 16;
/** The Legendre coefficients that show how fast a panel converges: two from the middle, and the last two. */
const WATCHED = [7, 8, 14, 15];
/** Newton's iteration and difference Jacobians come back to the same few times. */
const REMEMBERED = 8;

/** The rule's weights, then for each watched degree the weights that give that coefficient. */
function panelWeights(): Float64Array[] {
  const { nodes, weights } = unitGauss(POINTS);
  const legendre = (degree: number, x: number): number => {
    let [before, current] = [0, 1];
    for (let k = 0; k < degree; k++)
      [before, current] = [current, ((2 * k + 1) * x * current - k * before) / (k + 1)];
    return current;
  };
  return [0, ...WATCHED].map((degree) =>
    weights.map((w, g) => (2 * degree + 1) * w * legendre(degree, 2 * nodes[g] - 1)),
  );
}

/** The memory integral by adaptive Gauss quadrature, split at the kinks inside the window and at the kernel's own features. */
export class MemoryIntegral {
  private readonly nodes = unitGauss(POINTS).nodes;
  private readonly weights = panelWeights();
  private readonly y: Float64Array;
  private readonly value: Float64Array;
  private readonly samples: Float64Array;
  /** ∫ |kernel| of each component: in this call so far, and in the last one. */
  private readonly mass: Float64Array;
  private readonly lastMass: Float64Array;
  private readonly times = new Float64Array(REMEMBERED).fill(NaN);
  private readonly results: Float64Array[];
  private slot = 0;
  private calls = 0;
  /** The ages that set the kernel's peaks and jumps apart, increasing. */
  private cuts: number[] = [];
  private integrals = 0;
  private nextSurvey = 1;

  constructor(
    private readonly memory: NonNullable<Model['memory']>,
    private readonly past: Past,
    private readonly kinks: Kinks,
    stateSize: number,
    private readonly tol: number,
    private readonly maxEvaluations: number,
  ) {
    this.y = new Float64Array(stateSize);
    [this.value, this.mass, this.lastMass] = [0, 1, 2].map(() => new Float64Array(memory.size));
    this.samples = new Float64Array(POINTS * memory.size);
    this.results = Array.from(this.times, () => new Float64Array(memory.size));
  }

  /** Call it when the guess changes. */
  forget(): void {
    this.times.fill(NaN);
  }

  /** z(t), in an array that a later call overwrites. */
  at(t: number): Float64Array {
    const known = this.times.indexOf(t);
    if (known >= 0) return this.results[known];
    checkLimit(this.calls, `kernel calls by t = ${t}`, this.maxEvaluations, 'maxEvaluations');
    if (++this.integrals === this.nextSurvey) this.survey();
    const slot = (this.slot = (this.slot + 1) % REMEMBERED);
    const z = this.results[slot].fill(0);
    this.times[slot] = NaN;
    this.lastMass.set(this.mass);
    this.mass.fill(0);

    // Panels are measured by their age t − s, and begin with the newest, where most kernels are largest.
    const { passed } = this.kinks;
    const { window } = this.memory;
    let age = this.addUpTo(t, 0, Math.min(window, t - this.past.present), z);
    for (let k = indexAfter(passed, t) - 1; k >= 0 && t - passed[k].time < window; k--) {
      age = this.addUpTo(t, age, t - passed[k].time, z);
    }
    this.addUpTo(t, age, window, z);
    this.times[slot] = t;
    return z;
  }

  /** Looks the kernel over at a fixed state: again soon if that showed nothing, and otherwise ever more rarely. */
  private survey(): void {
    const { memory, past, y } = this;
    const t = past.present;
    const state = new Float64Array(y.length);
    past.at(t - 0.382 * memory.window, state);
    // A state of zero would hide a factor of y.
    if (state.includes(0)) {
      past.at(t, y);
      state.forEach((value, i) => (state[i] = value || y[i]));
    }
    const profile = (age: number, out: Float64Array): void => memory.kernel(t, t - age, state, out);
    const rounding = Number.EPSILON * Math.max(Math.abs(t), memory.window);
    const tol = Math.max(this.tol / 10, (64 * rounding) / memory.window);
    this.nextSurvey *= 2;
    try {
      const { cuts, blind } = surveyKernel(profile, memory, POINTS, tol, 4 * rounding);
      this.cuts = cuts;
      if (!blind) this.nextSurvey *= 512;
    } catch (error) {
      // The solution need not take this state at every s, so the kernel need not be defined there.
      if (!isNotFinite(error)) throw error;
    }
  }

  private addUpTo(t: number, from: number, to: number, z: Float64Array): number {
    let age = from;
    for (const cut of this.cuts) {
      if (cut >= to) break;
      if (cut <= age) continue;
      this.addPanel(t, age, cut, z);
      age = cut;
    }
    if (to > age) this.addPanel(t, age, to, z);
    return Math.max(from, to);
  }

  private addPanel(t: number, from: number, to: number, z: Float64Array): void {
    const { samples, value, weights, mass } = this;
    const { size, kernel, window } = this.memory;
    const length = to - from;
    for (let g = 0; g < POINTS; g++) {
      const s = t - (from + length * this.nodes[g]);
      this.past.at(s, this.y);
      kernel(t, s, this.y, value);
      for (let i = 0; i < size; i++) samples[i * POINTS + g] = value[i];
    }
    this.calls += POINTS;

    const rounding = Number.EPSILON * Math.max(Math.abs(t), window);
    let excess = 0;
    for (let i = 0; i < size; i++) {
      const middle = Math.abs(this.sum(1, i)) + Math.abs(this.sum(2, i));
      const tail = Math.abs(this.sum(3, i)) + Math.abs(this.sum(4, i));
      let magnitude = 0;
      for (let g = 0; g < POINTS; g++)
        magnitude += length * weights[0][g] * Math.abs(samples[i * POINTS + g]);
      value[i] = magnitude;
      const allowed = (this.tol / 10 + rounding / window) * Math.max(this.lastMass[i], mass[i] + magnitude);
      // The rule is exact to twice the degree, so its error lies at least one more such fall below the tail.
      excess = Math.max(excess, (length * tail * Math.min(1, tail / middle)) / allowed || 0);
    }
    if (excess > 1 && length > 4096 * rounding) {
      this.addPanel(t, from, from + length / 2, z);
      this.addPanel(t, from + length / 2, to, z);
      return;
    }
    // A panel this short holds a jump, which is harmless, or a singularity, which holds far more than its share.
    const share = Math.max(this.tol, (1e3 * length) / window);
    if (
      excess > 1 &&
      value.some((magnitude, i) => this.lastMass[i] > 0 && magnitude > share * this.lastMass[i])
    ) {
      const found = `memory.kernel is singular at t = ${t}, s = ${t - from}`;
      throw new BrqError(
        'SINGULAR_KERNEL',
        `${found}; make it bounded, or for a weak singularity use solveAbel`,
      );
    }
    for (let i = 0; i < size; i++) {
      z[i] += length * this.sum(0, i);
      mass[i] += value[i];
    }
  }

  private sum(row: number, component: number): number {
    const weights = this.weights[row];
    let sum = 0;
    for (let g = 0; g < POINTS; g++) sum += weights[g] * this.samples[component * POINTS + g];
    return sum;
  }
}
