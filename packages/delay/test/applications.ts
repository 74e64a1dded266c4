// Seeded models from the sciences, each with its solution in closed form, posed in hostile units.
import { seededRandom } from '@brq/config/testing';
import { steppedDecay } from './manufactured.js';

const { sin, cos, exp, log, abs, floor, max } = Math;
const random = seededRandom(26);
const between = (low, high) => low + (high - low) * random();
const list = (length, f) => Array.from({ length }, (_, k) => f(k));

/** Each takes `snap`, which rounds a time to one that the frame's clock can tell. */
const families = {
  'a line whose echo returns for ever'() {
    const [delay, echo, push] = [between(0.4, 1.5), between(-0.95, 0.95), between(0.5, 2)];
    const slope = (k) => (push * (1 - echo ** (k + 1))) / (1 - echo);
    const exact = (t) => [
      list(floor(t / delay) + 1, (k) => slope(k) * Math.min(delay, t - k * delay)).reduce((a, b) => a + b, 1),
    ];
    return {
      rhs: (_t, _y, [[past]]) => [push + echo * past],
      slopeDelays: [delay],
      history: [1],
      exact,
      end: 12,
    };
  },
  'a drill string with two reflections'() {
    const [first, second, a, b] = [
      between(0.5, 1),
      between(1.1, 2),
      between(-0.45, 0.45),
      between(-0.45, 0.45),
    ];
    const exact = (t) => [2 + sin(t), cos(2 * t)];
    const slope = (t) => [cos(t), -2 * sin(2 * t)];
    const pull = ([x, v], [late], [near], [, far]) => [v - x * late + a * near, b * far - 3 * v - x];
    return {
      rhs(t, y, past) {
        const wanted = pull(exact(t), exact(t - first), slope(t - first), slope(t - second));
        return pull(y, ...past).map((value, i) => value - wanted[i] + slope(t)[i]);
      },
      delays: [first],
      slopeDelays: [first, second],
      history: exact,
      exact,
      end: 8,
    };
  },
  'neutral logistic growth, saved at a few times'() {
    const [delay, share, wave] = [between(0.3, 1), between(0, 0.3), between(0.5, 3)];
    const exact = (t) => [1 + 0.3 * sin(wave * t)];
    const slope = (t) => 0.3 * wave * cos(wave * t);
    const growth = (t) => slope(t) / exact(t)[0] + exact(t - delay)[0] + share * slope(t - delay);
    return {
      rhs: (t, [y], [[past], [rate]]) => [y * (growth(t) - past - share * rate)],
      delays: [delay],
      slopeDelays: [delay],
      history: exact,
      exact,
      saveAt: list(6, () => between(0, 10)),
      end: 10,
    };
  },
  'injections that are cleared after a lag'(snap) {
    const [delay, rate] = [between(0.4, 1.2), between(0.2, 1)];
    const at = list(5, (k) => snap(2 * k + between(0, 1.5)));
    const after = (t) => (t < 0 ? 0 : t < delay ? 1 : steppedDecay(t - delay, delay, rate));
    return {
      rhs: (_t, _y, [[past]]) => [-rate * past],
      delays: [delay],
      history: [0],
      events: [{ at, reset: (_t, [y]) => [y + 1] }],
      exact: (t) => [at.reduce((sum, time) => sum + after(t - time), 0)],
      end: 11,
    };
  },
  'a stock that is refilled when low, and read late'() {
    const [delay, low] = [between(0.3, 4), between(0.1, 0.6)];
    const period = -log(low);
    const sold = (t) => (t > 0 ? floor(t / period) * (1 - low) + 1 - exp(-(t % period)) : t);
    return {
      rhs: (_t, [stock], [[past]]) => [-stock, past],
      delays: [delay],
      history: [1, 0],
      events: [{ when: (_t, [stock]) => stock - low, reset: (_t, [, total]) => [1, total] }],
      exact: (t) => [exp(-(t % period)), delay + sold(t - delay)],
      isNearJump: (t) => t > 0 && abs(((t / period) % 1) - 0.5) > 0.49,
      end: 10,
    };
  },
  'an outbreak that stops at a threshold'() {
    const [delay, rate] = [between(0.2, 3), between(0.3, 2)];
    const exact = (t) => [exp(rate * t)];
    return {
      rhs: (_t, _y, [[past]]) => [rate * exp(rate * delay) * past],
      delays: [delay],
      history: exact,
      events: [{ when: (_t, [y]) => y - 500, stop: true }],
      exact,
      end: 25,
    };
  },
  'delayed feedback, saved at a few times'() {
    const [delay, rate] = [between(0.3, 1.5), between(0.3, 1.6)];
    return {
      rhs: (_t, _y, [[past]]) => [-rate * past],
      delays: [delay],
      history: [1],
      exact: (t) => [steppedDecay(t, delay, rate)],
      saveAt: [0, ...list(4, () => between(0, 6))],
      end: 6,
    };
  },
};

/** The start, the unit of time, and the sizes that the unknowns take in turn. */
const frames = [
  [0, 1, [1]],
  [0, 1e-9, [1e9, 1e-9]],
  [1e6, 16, [1e-9]],
  [1.7e9, 86_400, [1e-9, 1e9]],
  [-3e8, 1e9, [1e9]],
];

function framed(make, [start, unit, sizes]) {
  const [inner, outer] = [(t) => (t - start) / unit, (t) => start + unit * t];
  const {
    rhs,
    delays = [],
    slopeDelays,
    history,
    events,
    exact,
    saveAt,
    isNearJump,
    end,
  } = make((t) => inner(outer(t)));
  const size = (i) => sizes[i % sizes.length];
  const shrunk = (y, factor = 1) => Array.from(y, (value, i) => (factor * value) / size(i));
  const grown = (y) => y.map((value, i) => value * size(i));
  const problem = {
    rhs: (t, y, past) =>
      grown(
        rhs(
          inner(t),
          shrunk(y),
          past.map((own, k) => shrunk(own, k < delays.length ? 1 : unit)),
        ),
      ).map((rate) => rate / unit),
    delays: delays.map((delay) => unit * delay),
    slopeDelays: slopeDelays?.map((delay) => unit * delay),
    history: typeof history === 'function' ? (t) => grown(history(inner(t))) : grown(history),
    events: events?.map(({ when, at, reset, stop }) => ({
      stop,
      at: at?.map(outer),
      when: when && ((t, y) => when(inner(t), shrunk(y))),
      reset: reset && ((t, y) => grown(reset(inner(t), shrunk(y)))),
    })),
    interval: [start, outer(end)],
  };
  const times = saveAt ?? list(401, (k) => (end * k) / 400).filter((t) => !isNearJump?.(t));
  return {
    problem,
    exact: (t) => grown(exact(max(0, inner(t)))),
    saveAt: saveAt?.map(outer),
    times: times.map(outer),
  };
}

export const applications = Object.fromEntries(
  Object.entries(families).flatMap(([name, make]) =>
    frames.map((frame) => [`${name}, from ${frame[0]} in units of ${frame[1]}`, framed(make, frame)]),
  ),
);
