import { maxDifference, thrownBy } from '@brq/config/testing';
import { expect, test } from 'vitest';
import { solveDelay } from '../src/index.js';
import { errorOf, published, steppedDecay } from './manufactured.js';

const tight = { tol: 1e-10 };
const lagged = { rhs: (t, y, past) => -past[0], delays: [1], history: 1, interval: [0, 5] };
const averaged = {
  rhs: (t, y, past, z) => -z,
  memory: { window: 1, kernel: (t, s, y) => y },
  history: 1,
  interval: [0, 3],
};
const expectValues = (y, times, values) =>
  expect(maxDifference(y.evaluate(times), values)).toBeLessThan(1e-8);

test('a constant history, a jump at the start, and a distributed delay give their exact values', () => {
  expectValues(solveDelay(lagged, tight), [0.5, 1.5, 3, 4, 5], [1 / 2, -3 / 8, -1 / 6, 5 / 24, 19 / 120]);
  expectValues(solveDelay({ ...lagged, history: 0, initial: 1 }, tight), [0, 1, 3], [1, 1, -1 / 2]);
  expectValues(
    solveDelay(averaged, tight),
    [1, 2, 3],
    [1 - Math.sin(1), -0.05988176629556009, -0.01966993952127219],
  );
});

test('a delay far shorter than the step takes few steps', () => {
  const y = solveDelay({ ...lagged, delays: [0.001] }, tight);
  expectValues(y, [5], [0.0067042943]);
  expect(y.stats.steps).toBeLessThan(100);
});

test.each(Object.keys(published))('the %s problem is right to 1e-8 everywhere', (name) => {
  expect(errorOf(solveDelay(published[name].problem, tight), published[name].exact)).toBeLessThan(1e-8);
});

test('steps land on the sums of unrelated delays', () => {
  const y = solveDelay(
    { ...lagged, rhs: (t, _, [a, b]) => -a - b, delays: [1, Math.SQRT2], interval: [0, 3.3] },
    tight,
  );
  for (const kink of [1, Math.SQRT2, 2, 1 + Math.SQRT2, 2 * Math.SQRT2, 3]) {
    expect(Math.min(...y.t.map((t) => Math.abs(t - kink)))).toBeLessThan(1e-15);
  }
  expectValues(y, [1.9], [1 - 2 * 1.9 + 0.9 ** 2 + (1.9 - Math.SQRT2) ** 2]);
});

test.each([(t) => +(t < -0.3), (t) => +(t <= -0.3)])(
  'a jump in the history is taken from the right side of it',
  (history) => {
    const y = solveDelay({ ...lagged, history, breakpoints: [-0.3, -7], interval: [0, 1.9] }, tight);
    expectValues(y, [0.7, 1, 1.9], [-0.7, -0.7, -0.7 + 0.245 + 0.14]);
    expect(y.stats.rejected).toBe(0);
    expectValues(
      solveDelay(
        {
          ...averaged,
          rhs: (t, y, _, z) => z - y,
          memory: { window: 1, kernel: (t, s, y) => (s < 0 ? y : 0) },
          history,
          breakpoints: [-0.3],
        },
        tight,
      ),
      [0.7],
      [1 - 1.7 * Math.exp(-0.7)],
    );
  },
);

test.each([[[0.4]], [[]]])('a jump in rhs is followed, with the breakpoints %j', (breakpoints) => {
  const y = solveDelay({ ...lagged, rhs: (t, _, past) => (t >= 0.4 ? 2 : 0) - past[0], breakpoints }, tight);
  expectValues(y, [1, 1.4], [1.2, 1.68]);
});

test('a state-dependent delay passes the jump at the start where it should', () => {
  // y' = y(y(t)) with history 1/2 and y(2) = 1: t/2, then 2 exp(t/2 − 2), then 4 − 2 ln(5 + 2 ln 2 − t).
  const y = solveDelay(
    {
      rhs: (t, _, past) => past[0],
      delays: [(t, now) => t - now],
      history: 0.5,
      initial: 1,
      interval: [2, 5.5],
    },
    tight,
  );
  expectValues(y, [3, 5, 5.5], [1.5, 2 * Math.exp(0.5), 4 - 2 * Math.log(2 * Math.LN2 - 0.5)]);
  for (const kink of [4, 4 + 2 * Math.LN2])
    expect(Math.min(...y.t.map((t) => Math.abs(t - kink)))).toBeLessThan(1e-8);
});

test('a delay that reaches across the start, back, and across again is followed', () => {
  const reach = (t) => (t - 1) * (t - 2) * (t - 3) * 0.01;
  const y = solveDelay(
    {
      rhs: (t, _, past) => +(past[0] > 0.5),
      delays: [(t) => t - reach(t)],
      history: 0,
      initial: 1,
      interval: [0, 3.5],
    },
    tight,
  );
  expectValues(y, [1, 2, 3, 3.5], [1, 2, 2, 2.5]);
});

test('systems may fill out, and z may have another shape than y', () => {
  const rhs = (t, y, past, z, out) => {
    out[0] = -past[0][0];
    out[1] = -z;
  };
  const y = solveDelay(
    { rhs, delays: [1], memory: { window: 1, kernel: (t, s, u) => u[1] }, history: [1, 1], interval: [0, 3] },
    tight,
  );
  expect(maxDifference(y(3), [-1 / 6, -0.01966993952127219])).toBeLessThan(1e-8);
  const split = {
    ...averaged,
    rhs: (t, y, past, z) => z[1] - z[0],
    memory: { window: 1, kernel: (t, s, u) => [3 * u, 2 * u] },
  };
  expectValues(solveDelay(split, tight), [3], [-0.01966993952127219]);
});

test('no delay, or one of zero, is an ordinary equation', () => {
  expectValues(solveDelay({ ...lagged, delays: [0] }, tight), [2], [Math.exp(-2)]);
  expectValues(solveDelay({ ...lagged, delays: undefined, rhs: (t, y) => -y }, tight), [2], [Math.exp(-2)]);
});

test('a fixed number of steps works for any delays, with an estimate', () => {
  const y = solveDelay({ ...lagged, delays: [0.01, 0.37] }, { steps: 50 });
  const error = errorOf(y, (t) => steppedDecay(t, 0.01));
  expect(error).toBeLessThan(Math.min(1e-8, 10 * y.errorEstimate));
});

test('Mackey–Glass runs to t = 1e5 in steps proportional to the time', () => {
  const run = (end) =>
    solveDelay({
      rhs: (t, y, [old]) => (0.2 * old) / (1 + old ** 10) - 0.1 * y,
      delays: [17],
      history: 1.2,
      interval: [0, end],
    });
  const [short, long] = [run(1e4), run(1e5)];
  expect(long.stats.steps / short.stats.steps).toBeCloseTo(10, 0);
  expect(long.y.every((value) => value > 0.2 && value < 1.4)).toBe(true);
});

test.each([
  ['INVALID_DELAY', /is -1 at t = 0/, { delays: [-1] }],
  ['INVALID_DELAY', /at t = (2;|2\.0000|1\.9999)/, { delays: [(t) => 2 - t] }],
  ['INVALID_DELAY', /window/, { memory: { window: 0, kernel: () => 1 } }],
  ['LENGTH_MISMATCH', /at t = 0 history/, { history: [1, 2], initial: [1, 2, 3] }],
  [
    'INVALID_CALLBACK_RESULT',
    /history\(t = -1/,
    { rhs: (t, y, past) => past[0], history: (t) => (t < 0 ? [1] : [1, 2]) },
  ],
  ['INVALID_CALLBACK_RESULT', /rhs\(t = 0/, { rhs: () => [1, 2, 3], history: [1, 2] }],
  ['NOT_FINITE', /rhs\(t = (2|1\.9999)/, { rhs: (t) => (t > 2 ? NaN : 1) }],
  ['BLOW_UP', /t = (0\.9999|1\.0000)/, { rhs: (t, y, past) => y * y * past[0], delays: [2] }],
  [
    'TRAPPED_ON_JUMP',
    /t = (0\.5|0\.4999)/,
    { rhs: (t, y, past) => (past[0] > 0 ? 2 : -1), delays: [(t, y) => y], history: -1, initial: 1 },
  ],
  [
    'SINGULAR_KERNEL',
    /solveAbel/,
    { rhs: (t, y, _, z) => -z, memory: { window: 1, kernel: (t, s, y) => y / Math.sqrt(t - s) } },
  ],
  ['UNKNOWN_OPTION', /"delay"/, { delay: 1 }],
])('%s, matching %s', (code, message, change) => {
  expect(thrownBy(() => solveDelay({ ...lagged, ...change }))).toMatchObject({
    code,
    message: expect.stringMatching(message),
  });
});

test('a failure carries the solution up to it', () => {
  const { partial } = thrownBy(() =>
    solveDelay({ ...lagged, rhs: (t, y, past) => y * y * past[0], delays: [2] }),
  );
  expect(partial(0.5)).toBeCloseTo(2, 7);
});
