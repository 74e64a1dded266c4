// Where an equation's functions of t have features that a method's own nodes could step over.
import { resolve, type Sample, THOROUGH_SCAN, VectorSampler } from '@brq/approx/internal';
import { finiteOr, once } from '@brq/core/internal';
import type { Frame, Model } from './model.js';

/** A function of the offset u = t − a that an equation is given. */
export interface Data {
  readonly size: number;
  at(u: number, out: Float64Array): void;
}

/** Such a function, with its `checkpoints` in the whole interval. */
export interface ScannedData extends Data {
  checkpoints(): readonly Sample[];
}

/** A formula may lose this many roundings, and an interpolant through its values magnifies them. */
const DATA_ROUNDINGS = 1e4;
/** The calls of a search, as a multiple of its scan. The samples that the pieces do not yet hold then stand for themselves. */
const BUDGET = 1.5;
/** Over this share of the interval the high differences of any function that can be resolved are only its noise. */
const NOISE_SPACING = 1e-11;
const [NOISE_SAMPLES, NOISE_ORDER] = [10, 4];
const NOISE_PLACES = [0.23, 0.59, 0.83];

/** The relative noise in the data, which are called at rounded times. */
export const dataNoise = ({ start, span }: Frame): number =>
  DATA_ROUNDINGS * Number.EPSILON * (1 + Math.abs(start) / span);

/** How many samples the search for a pulse takes in a stretch of this length. */
export const scanCount = ({ span }: Frame, length: number): number =>
  Math.floor((THOROUGH_SCAN.scan * length) / span);

/**
 * Samples in [from, to], in order, such that an interpolant which agrees with them misses no feature of the
 * data. There are none if one polynomial holds it.
 */
export function checkpoints(
  frame: Frame,
  data: Data,
  from: number,
  to: number,
  absoluteTol?: Float64Array,
): Sample[] {
  const scan = scanCount(frame, to - from);
  const { pieces, isComplete } = resolve(new VectorSampler(data.at, data.size), [from, to], {
    tol: absoluteTol ? 0 : dataNoise(frame),
    absoluteTol: absoluteTol ?? new Float64Array(data.size),
    scan,
    looksAtEnds: false,
    narrowest: frame.span / THOROUGH_SCAN.scan,
    maxEvaluations: BUDGET * scan,
  });
  if (pieces.length === 1 && isComplete) return [];
  return pieces
    .flatMap((piece) => [...Array.from(piece.points.nodes, (_, j) => piece.sampleAt(j)), ...piece.samples])
    .sort((p, q) => p.x - q.x);
}

/** The search runs once, on first use. Data that are not finite are reported by the run that meets them. */
export function scanned(frame: Frame, data: Data): ScannedData {
  return { ...data, checkpoints: once(() => finiteOr(() => checkpoints(frame, data, 0, frame.span), [])) };
}

export const forcingOf = (frame: Frame & Pick<Model, 'forcing'>): ScannedData =>
  scanned(frame, { size: frame.size, at: frame.forcing });

/** The noise in each component of the data, where it far exceeds rounding: the least fourth difference at a few places. */
export function measureNoise({ span }: Frame, { size, at }: Data): Float64Array {
  const value = new Float64Array(size);
  const noiseAt = (place: number): Float64Array => {
    // Equal gaps could fall in step with the noise. A cubic does not, and still vanishes in the differences.
    const samples = Array.from(
      { length: NOISE_SAMPLES },
      (_, k) => (
        at((place + k * (k + Math.SQRT2) * (k + Math.PI) * NOISE_SPACING) * span, value),
        value.slice()
      ),
    );
    return value.map((own, c) => {
      let series = samples.map((sample) => sample[c]);
      for (let level = 0; level < NOISE_ORDER; level++)
        series = series.slice(1).map((next, k) => (next - series[k]) / 2);
      const noise = Math.max(...series.map(Math.abs));
      return noise > DATA_ROUNDINGS * Number.EPSILON * Math.abs(own) ? noise : 0;
    });
  };
  const least = (a: Float64Array, b: Float64Array): Float64Array =>
    a.map((noise, c) => Math.min(noise, b[c]));
  return finiteOr(() => NOISE_PLACES.map(noiseAt).reduce(least), new Float64Array(size));
}
