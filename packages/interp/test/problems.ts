import { interpolate, smooth } from '../src/index.js';
import { fieldProblems, outcome, pointsOf } from './field-records.js';
import { sampleProblems } from './sample-problems.js';

function judged(curve, record, points = pointsOf(record)) {
  return outcome(curve, curve.evaluate(points), points.map(record.f));
}

function bounded(record) {
  const values = [...pointsOf(record, 24).map(record.f), ...record.y];
  const bounds = [Math.min(...values), Math.max(...values)];
  return judged(interpolate(record.x, record.y, { bounds }), record);
}

/** The record as the angle of a shaft, which turns at most 60° from one sample to the next. */
function wrapped(record) {
  const { x, y, f } = record;
  const gain = 60 / Math.max(...y.slice(1).map((value, i) => Math.abs(value - y[i])));
  const angle = (value) => gain * (value - y[0]);
  const heading = interpolate(
    x,
    y.map((value) => angle(value) - 360 * Math.floor(angle(value) / 360)),
    { wrap: 360 },
  );
  const points = pointsOf(record);
  const exact = points.map((at) => angle(f(at)));
  const unwrapped = heading
    .evaluate(points)
    .map((value, i) => value + 360 * Math.round((exact[i] - value) / 360));
  return outcome(heading, unwrapped, exact);
}

/** The record with an outage of a third of its length. A number inside it counts as wrong. */
function interrupted(record) {
  const { x, y, range, length } = record;
  const from = x.findLast((at) => at < range[0] + length / 3);
  const to = x.find((at) => at > range[1] - length / 3);
  const isKept = (at) => at <= from || at >= to;
  const curve = interpolate(
    x.filter(isKept),
    y.filter((_, i) => isKept(x[i])),
    { maxGap: length / 3 },
  );
  const result = judged(curve, record, pointsOf(record).filter(isKept));
  return Number.isNaN(curve((from + to) / 2)) ? result : { ...result, error: Infinity };
}

/** One sample in fifty is wild, though none at an end, where nothing could tell. */
function spiked(record) {
  const { x, y, unit } = record;
  const wild = y.map((value, i) => (i % 50 === 13 && i < y.length - 5 ? value + 5 * unit : value));
  return judged(smooth(x, wild, { robust: true }), record);
}

const plain = { use: 'default' };
const noisy = { ...plain, instrument: 'noisy', fewest: 25 };

export default [
  ...sampleProblems('interpolate', interpolate),
  ...fieldProblems('interpolate', 400, (record) =>
    judged(interpolate(record.x, record.y, record.options), record),
  ),
  ...[bounded, wrapped, interrupted].flatMap((run) =>
    fieldProblems('interpolate', 40, run, { ...plain, fewest: 30 }).map((problem) => ({
      ...problem,
      name: `${problem.name}, ${run.name}`,
    })),
  ),
  ...fieldProblems('smooth', 120, (record) => judged(smooth(record.x, record.y), record), {
    ...plain,
    fewest: 25,
  }),
  ...fieldProblems('smooth', 40, spiked, noisy),
];
