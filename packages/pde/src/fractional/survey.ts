// Dense looks at the data, since two coarse runs that both step over a narrow feature would agree.
import { maxAbs } from '@brq/core/internal';
import { survey, uniteBreaks } from '../collocation/adapt.js';
import { type Element, gaussElement } from '../collocation/element.js';
import type { ModalCable } from './panel-solver.js';

/** The panels are graded in this first share of the time, where a forcing may be singular. */
const START_SHARE = 1 / 256;

/** Times that cut the interval into pieces, each short enough to show what the data do in it. */
export function landmarksInTime(cable: ModalCable): Float64Array {
  const from = START_SHARE * cable.duration;
  const length = cable.duration - from;
  // Uneven weights keep a shape with a symmetry from cancelling.
  const blend = (modes: Float64Array): number =>
    cable.toNodes(modes).reduce((sum, value, i) => sum + value * (2 + Math.sin(i * i)), 0);
  const sets = [cable.forcing, cable.boundary].flatMap((source) =>
    source ? [survey((time) => blend(source(from + time)), gaussElement(10), length, 20).breaks] : [],
  );
  return uniteBreaks(length, sets)
    .subarray(1, -1)
    .map((time) => from + time);
}

/** A first panel that does not step over a burst of forcing at the start. */
export function firstPanel({ duration }: ModalCable, sizeAt: (elapsed: number) => number): number {
  const usual = sizeAt(1e-4 * duration);
  let length = duration;
  for (let elapsed = 1e-5 * duration; elapsed > 1e-13 * duration; elapsed /= 30)
    if (sizeAt(elapsed) > 10 * usual) length = elapsed;
  return length;
}

/** The number of points at which a function of x is probed. */
const PROBES = 400;

/** Gives a test of whether a polynomial in x looks far better from its own nodes than it is between them. */
export function hiddenFeatureTest(f: (share: number) => number, tol: number): (element: Element) => boolean {
  const probes = new Float64Array(PROBES).map((_, i) => (i + 0.5) / PROBES);
  const truth = probes.map((share) => f(share));
  return (element) => {
    const values = element.nodes.map((share) => f(share));
    const missed = maxAbs(probes.map((share, i) => element.interpolate(values, 0, share) - truth[i]));
    return missed > 300 * element.tail(values, 0) + tol * maxAbs(truth);
  };
}
