import { BrqError } from '@brq/core';
import { lowerBound, maxAbs, type Progress, stepFactor, type StepLimits } from '@brq/core/internal';
import { panelRun } from '../collocation/panel-run.js';
import type { ScannedData } from '../problem/data.js';
import type { FirstKind } from '../problem/first-kind.js';
import type { Settings } from '../problem/options.js';
import { type Run, tooMuchWork } from '../solve/run.js';
import { FirstKindStepper, type Trial } from './stepper.js';

export interface FirstKindRun extends Run {
  /** Whether the solution grows without bound towards the start. */
  readonly isUnbounded: boolean;
}

export interface Round {
  readonly order: number;
  /** The error allowed in a panel: relative to the solution so far, and absolute. */
  readonly tol: number;
  readonly absoluteTol: number;
  readonly longest: number;
  readonly forcingNoise: number;
}

/** An unbounded solution is measured from this share of the interval on. */
export const EARLY_SHARE = 1e-3;
const AFTER_REJECTION: StepLimits = { least: 0.2, most: 0.6 };
const AFTER_ACCEPTANCE: StepLimits = { least: 1, most: 4 };
/** The first panel shrinks by this, since a singular start needs many decades. */
const FIRST_SHRINK = 1e-2;
/** The shortest panel: at the start as a share of the interval, and later as one of the time so far. */
const SHORTEST = { first: 1e-80, later: 1e-13 };
/** No first panel can follow a pole. One of this share is taken as it is, and then the panels double until it is forgotten. */
const POLE_PANEL = 1e-28;
const FORGETTING = 1e12;
/** How much the test of a panel magnifies the noise in its values. */
const NOISE_MARGIN = 8;
/** A panel below this share of its time lies beside a jump or a kink, where the noise says nothing of the rest. */
const SLIVER = 1e-4;
/** A solution that rises from zero is followed in relative terms from this share of its size. */
const SMALLEST_SHARE = 0.1;
/** A first panel this many times the size of the later solution shows a pole. */
const POLE_RATIO = 3;
/** A sliver this many times the size of the solution so far holds an impulse. */
const IMPULSE_RATIO = 1e3;
/** A panel is stretched by up to this to reach a knot or the end, which leaves no sliver. */
const STRETCH = 1.2;
/** A panel over this few cells of a rough curve holds all that its samples say. */
const FEWEST_CELLS = 4;
/** No more samples of the forcing than this are checked in a panel: those that are worst are among them or beside them. */
const MOST_CHECKS = 200;

function misfit(model: FirstKind, u: number): BrqError {
  const found = `no bounded solution fits the forcing at t = ${model.time(u)}, where it jumps or is noisy`;
  return new BrqError('NO_SOLUTION', `${found}; for measured data, pass smooth(t, values), or raise tol`);
}

/** One pass with panels that adapt to a local tolerance. */
export function marchFirstKind(
  model: FirstKind,
  forcing: ScannedData,
  settings: Settings,
  round: Round,
  report: Progress,
): FirstKindRun {
  const { span, knots } = model;
  const stepper = new FirstKindStepper(model, round.order, round.forcingNoise, settings.maxEntries);
  const { memory, ends } = stepper;
  let [from, length, magnitude, late, noise, firstSize] = [0, round.longest, 0, 0, 0, 0];
  const finish = (failure?: BrqError): FirstKindRun => {
    const isUnbounded = !memory.isBounded && maxAbs(ends[0]) > POLE_RATIO * late;
    if (ends.length === 0) ends.push(new Float64Array(model.size).fill(NaN));
    const run = panelRun(model, { memory, ends, noise, magnitude: isUnbounded ? late : magnitude }, failure);
    const edges = Float64Array.from(memory.panels, ({ to }) => model.time(to));
    const isCompared = (t: number): boolean => {
      const panel = memory.panels[lowerBound(edges, t, 0, edges.length - 1)];
      return panel.to - panel.from > SLIVER * panel.to && (!isUnbounded || panel.to > EARLY_SHARE * span);
    };
    return { ...run, isUnbounded, probes: () => run.probes().filter(isCompared) };
  };
  /** The nodes may all have stepped over a pulse in the forcing. */
  const missBetween = (trial: Trial, allowed: number): number => {
    const inside = forcing.checkpoints().filter(({ x }) => x > trial.panel.from && x < trial.panel.to);
    const stride = Math.ceil(inside.length / MOST_CHECKS);
    let worst = 0;
    for (let k = 0; k < inside.length && worst <= allowed; k += stride)
      worst = Math.max(worst, stepper.missAt(trial, inside[k].x, inside[k].values));
    return worst;
  };

  while (from < span) {
    const shortest = Math.max(SHORTEST.first * span, SHORTEST.later * from);
    const isFinal = length <= shortest;
    // A panel that has to be short ends at the last knot within its reach, as the solution has a kink at each.
    const reach = from + STRETCH * Math.max(length, shortest);
    const knot = knots[lowerBound(knots, reach) - 1];
    const to = reach >= span ? span : knot > from + shortest ? knot : from + Math.max(length, shortest);
    const trial = stepper.attempt(from, to);
    let error = Infinity;
    if (trial) {
      const scale = Math.max(
        memory.isBounded ? magnitude : late,
        maxAbs(trial.values),
        SMALLEST_SHARE * model.leastSize,
      );
      const allowed = Math.max(
        round.tol * scale,
        round.absoluteTol,
        NOISE_MARGIN * trial.noise,
        Number.MIN_VALUE,
      );
      error = trial.error / allowed;
      if (error <= 1) error = Math.max(error, missBetween(trial, allowed) / allowed);
      if (
        model.isRough &&
        knots.length > 0 &&
        lowerBound(knots, to) - lowerBound(knots, from) <= FEWEST_CELLS
      )
        error = Math.min(error, 1);
    }
    const size = trial ? maxAbs(trial.values) : 0;
    firstSize ||= size;
    const isForced =
      from === 0
        ? isFinal || (to < POLE_PANEL * span && size > POLE_RATIO * firstSize)
        : !memory.isBounded && from < FORGETTING * memory.panels[0].to;
    if (trial && (error <= 1 || (isForced && error < Infinity))) {
      const isSliver = to - from < SLIVER * to;
      if (isSliver && size > IMPULSE_RATIO * Math.max(magnitude, model.leastSize))
        return finish(misfit(model, from));
      stepper.accept(trial);
      if (error > 1) memory.isBounded = false;
      if (!isSliver) magnitude = Math.max(magnitude, size);
      if (!isSliver && to > EARLY_SHARE * span) late = Math.max(late, size);
      if (!isSliver && (memory.isBounded || to > EARLY_SHARE * span))
        noise = Math.max(noise, Math.min(trial.noise, trial.error));
      const next = isForced ? to : (to - from) * stepFactor(error, round.order, AFTER_ACCEPTANCE);
      length = Math.min(round.longest, to === knot ? Math.max(length, next) : next);
      report((from = to) / span);
    } else if (isFinal) return finish(misfit(model, from));
    else
      length =
        Math.min(length, to - from) *
        (from === 0 && length < EARLY_SHARE * span
          ? FIRST_SHRINK
          : stepFactor(error, round.order, AFTER_REJECTION));
    const failure = tooMuchWork(model, settings, from, memory.panels.length);
    if (failure && from < span) return finish(failure);
  }
  return finish();
}

/** One polynomial over the whole interval. If the kernel is zero at s = t, errors would grow from panel to panel. */
export function collocateWhole(
  model: FirstKind,
  order: number,
  maxEntries: number,
): FirstKindRun | undefined {
  const stepper = new FirstKindStepper(model, order, Number.EPSILON, maxEntries);
  const trial = stepper.attempt(0, model.span);
  if (!trial) return undefined;
  stepper.accept(trial);
  const { memory, ends, rule } = stepper;
  const run = panelRun(model, { memory, ends, noise: trial.noise, magnitude: maxAbs(trial.values) });
  return { ...run, isUnbounded: false, probes: () => rule.nodes.map((x) => model.time(x * model.span)) };
}
