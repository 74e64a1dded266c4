import { finiteOr, isNotFinite } from '@brq/core/internal';
import { resolve, survey, uniteBreaks } from '../collocation/adapt.js';
import { conditionUnit } from '../collocation/boundary.js';
import { gaussElement } from '../collocation/element.js';
import { Mesh } from '../collocation/mesh.js';
import { type Evolution, position, span } from './evolution.js';

/** What a dense sample of the data shows before the march, which could otherwise step over a narrow feature. */
export interface Landmarks {
  /** Breaks that hold the features of the sources, and stay for the whole march. */
  readonly pinned: Float64Array;
  /** Breaks that hold the features of the initial data. */
  readonly initial: Float64Array;
  /** Times at which a slab must end. The last is the end of the interval. */
  readonly stops: Float64Array;
  /** The size of u that the initial and boundary data suggest. */
  readonly scale: number;
  /** The size of u that the sources alone may cause. */
  readonly sourceScale: number;
}

const DEGREE = 16;
const PIECES = 24;
/** Unevenly spaced, so that no symmetry hides a source from all of them. */
const FRACTIONS = [0.07, 0.37, 0.61, 0.96];

export function findLandmarks(evolution: Evolution): Landmarks {
  const { domain, interval, conditions, source } = evolution;
  const [length, duration] = [span(domain), span(interval)];
  const element = gaussElement(DEGREE);
  const inSpace = (f: (x: number) => number): ReturnType<typeof survey> =>
    survey((x) => f(position(domain, x)), element, length, PIECES);
  const inTime = (f: (t: number) => number): ReturnType<typeof survey> =>
    survey((t) => f(position(interval, t || 1e-12 * duration)), element, duration, PIECES);

  const profile = inSpace(evolution.initial);
  const rate = evolution.timeOrder === 2 ? [inSpace(evolution.initialRate)] : [];
  const ends = conditions.map(({ value }) => inTime(value));
  const scale = Math.max(
    profile.largest,
    ...ends.map(({ largest }, k) => largest * conditionUnit(conditions[k].weights, length)),
  );
  const sources = [];
  let sourceScale = 0;
  if (source) {
    const u = evolution.initial(domain[0] + 0.47 * length);
    const [first, last] = [domain[0] + 1e-7 * length, domain[1] - 1e-7 * length];
    // A blend along one variable; NaN marks which, so that no closure is made for each sample.
    const blend = (x: number, t: number): number => {
      let sum = 0;
      try {
        for (let k = 0; k < FRACTIONS.length; k++) {
          const at = x === x ? Math.min(last, Math.max(first, x)) : domain[0] + FRACTIONS[k] * length;
          sum +=
            (1 + FRACTIONS[k]) * source.value(at, t === t ? t : interval[0] + FRACTIONS[k] * duration, u);
        }
      } catch (error) {
        if (!isNotFinite(error)) throw error;
      }
      return sum / FRACTIONS.length;
    };
    sources.push(
      inSpace((x) => blend(x, NaN)),
      inTime((t) => blend(NaN, t)),
    );
    // The solution may never have this u there, so a failure says nothing.
    const memory = finiteOr(
      () => source.memory(domain[0] + 0.47 * length, interval[0] + 0.47 * duration, u),
      0,
    );
    sourceScale = memory * Math.max(...sources.map(({ largest }) => largest));
  }
  const breaksOf = (found: { breaks: Float64Array }[]): Float64Array[] => found.map(({ breaks }) => breaks);
  return {
    pinned: uniteBreaks(length, breaksOf(sources.slice(0, 1))),
    initial: uniteBreaks(length, breaksOf([profile, ...rate, ...sources.slice(0, 1)])),
    stops: uniteBreaks(duration, breaksOf([...ends, ...sources.slice(1)])).subarray(1),
    scale,
    sourceScale,
  };
}

/** Whether the initial profile has a jump. If so, gives its place. */
export function findJump(
  evolution: Evolution,
  { initial, scale }: Landmarks,
  tol: number,
): number | undefined {
  const { domain } = evolution;
  const narrowest = 1e-11 * span(domain);
  const start = new Mesh(gaussElement(DEGREE), initial);
  const { mesh, u } = resolve((x) => evolution.initial(position(domain, x)), start, tol, narrowest, 20_000);
  const allowed = Math.max(tol, 1e-7) * scale;
  const piece = mesh.tails(u).findIndex((tail, k) => tail > allowed && mesh.width(k) <= narrowest);
  return piece < 0 ? undefined : position(domain, mesh.breaks[piece]);
}
