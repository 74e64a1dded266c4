import { seededRandom } from '@brq/config/testing';
import { solveDelay } from '../src/index.js';
import { applications } from './applications.js';
import { errorOf, manufacture, published, steppedDecay } from './manufactured.js';

const { sin, cos, exp, max, min } = Math;

/** y = size × (2 + sin(rate (t − start))), with `more` saying how the equation looks back. */
function wave(more, { size = 1, rate = 1, start = 0, length = 10, damping = 1 } = {}) {
  return manufacture({
    rhs: (t, [y], past, z) => [
      rate *
        (-damping * y -
          (0.3 * past.reduce((sum, [value]) => sum + value, 0)) / (past.length || 1) -
          0.2 * (z[0] ?? 0)),
    ],
    exact: (t) => [size * (2 + sin(rate * (t - start)))],
    slope: (t) => [size * rate * cos(rate * (t - start))],
    interval: [start, start + length / rate],
    ...more,
  });
}
const fading = (window, rate) => ({ window, kernel: (t, s, [y]) => [rate * exp(rate * (s - t)) * y] });
const stepped = (delay, rate, end, size = 1) => ({
  problem: { rhs: (t, y, past) => -rate * past[0], delays: [delay], history: size, interval: [0, end] },
  exact: (t) => size * steppedDecay(t, delay, rate),
});

const random = seededRandom(20);

/** y = size × (2 + sin(t − start)), whose slope also looks back by `lag(t, y / size)`. */
function neutral(size, start, lag) {
  const [share, damping] = [1.6 * random() - 0.8, 10 ** (3 * random() - 1)];
  const exact = (t) => size * (2 + sin(t - start));
  const slope = (t) => size * cos(t - start);
  const delay = typeof lag === 'number' ? () => lag : (t, y) => lag(t - start, y / size);
  const rhs = (t, y, [past]) =>
    slope(t) - damping * (y - exact(t)) + share * (past - slope(t - delay(t, exact(t))));
  const slopeDelays = [typeof lag === 'number' ? lag : delay];
  return { problem: { rhs, slopeDelays, history: exact, interval: [start, start + 8] }, exact };
}

/** A dose into a decay that is at rest. It starts the solution for a constant history, less that history's own part. */
function dosed(size) {
  const [delay, rate, time] = [0.5 + random(), 0.3 + random(), random()];
  const events = [{ at: [time], reset: (_t, y) => y + size }];
  return {
    problem: {
      rhs: (_t, _y, [past]) => -rate * past,
      delays: [delay],
      history: 0,
      events,
      interval: [0, 12],
    },
    exact: (t) =>
      t < time ? 0 : t < time + delay ? size : size * steppedDecay(t - time - delay, delay, rate),
  };
}

const cases = {
  neutral: neutral(1, 0, 0.7),
  'neutral, tiny and late': neutral(1e-9, 1e3, 1.3),
  'neutral, huge, with a delay that varies': neutral(1e9, 0, (t) => 1 + sin(t) / 2),
  'neutral, with a delay that depends on the state': neutral(1, -3, (_t, y) => 0.5 + y / 5),
  'a tiny dose': dosed(1e-9),
  'a huge dose': dosed(1e9),
  ...published,
  'one delay': wave({ delays: [1] }),
  tiny: wave({ delays: [1], memory: fading(2, 1) }, { size: 1e-9 }),
  huge: wave({ delays: [0.3, Math.SQRT2] }, { size: 1e9 }),
  'far from zero': wave({ delays: [1], memory: fading(1.5, 1) }, { start: 1e4 }),
  'fast time': wave({ delays: [2e-9] }, { rate: 1e9 }),
  'slow time': wave({ delays: [2e9], memory: fading(1e9, 1e-9) }, { rate: 1e-9 }),
  'stiff, one delay': wave({ delays: [1] }, { damping: 1e6 }),
  'stiff, short delay': wave({ delays: [1e-4] }, { damping: 1e4 }),
  'twenty delays': wave({ delays: Array.from({ length: 20 }, (_, k) => Math.sqrt(k + 1) / 3) }),
  'a delay that vanishes': wave({ delays: [(t) => sin(t) ** 2] }),
  'a delay that depends on the state': wave({ delays: [(t, [y]) => y / 2] }),
  'a narrow kernel': wave({ memory: fading(1, 60) }),
  'a short window': wave({ memory: fading(1e-3, 1e3) }),
  'a long window': wave({ memory: fading(30, 0.1) }, { length: 60 }),
  'constant history': stepped(1, 1, 7.3),
  'constant history, growing': stepped(1, 2.5, 9, 1e-9),
  'constant history, short delay': stepped(0.01, 1, 5, 1e9),
  'a pulse of the kernel in s': {
    problem: {
      rhs: (t, y, past, z) => cos(t) + z - max(0, min(t, 1.6) - max(t - 2.5, 1.5)),
      memory: { window: 2.5, kernel: (t, s) => +(s > 1.5 && s < 1.6) },
      history: 2,
      interval: [0, 10],
    },
    exact: (t) => 2 + sin(t),
  },
  pantograph: {
    problem: {
      rhs: (t, y, past) => y / 2 + (exp(t / 2) * past[0]) / 2,
      delays: [(t) => t / 2],
      history: 1,
      interval: [0, 3],
    },
    exact: exp,
  },
};

export default Object.entries({ ...cases, ...applications }).map(
  ([name, { problem, exact, saveAt, times }]) => ({
    door: 'solveDelay',
    name,
    local: true,
    tols: [1e-4, 1e-7, 1e-10],
    run(tol) {
      const y = solveDelay(problem, { tol, saveAt });
      const scale = Math.max(...Array.from(y.t, (t) => Math.max(...[exact(t)].flat().map(Math.abs))));
      return {
        error: errorOf(
          y,
          exact,
          times?.filter((t) => t <= y.range[1]),
        ),
        scale,
        errorEstimate: y.errorEstimate,
        warnings: y.warnings,
      };
    },
  }),
);
