// Seeded models from the sciences, each with its solution in closed form, posed in hostile units.
import { seededRandom } from '@brq/config/testing';

const { sin, cos, exp, expm1, log, sqrt, abs, floor, max, PI } = Math;
const random = seededRandom(26);
const between = (low, high) => low + (high - low) * random();
const list = (length, f) => Array.from({ length }, (_, k) => f(k));

/** A solution in phases: `phase(t, y)` gives the `flow` from there, its `length`, and the `next` state. */
function hybrid(initial, end, phase) {
  const phases = [];
  for (let [from, y] = [0, initial]; from <= end;) {
    const { flow, length, next = (state) => state } = phase(from, y);
    phases.push({ from, flow });
    [from, y] = [from + length, length < Infinity && next(flow(length))];
  }
  const exact = (t) => {
    const { from, flow } = phases.findLast((own) => own.from <= t);
    return flow(t - from);
  };
  return { initial, end, exact, jumps: phases.slice(1).map(({ from }) => from) };
}

/** A ball's flight, and its rebound from a circle about the origin. */
const flight =
  ([x, y, u, v]) =>
  (t) => [x + u * t, y + v * t, u, v];
const mirrored = ([x, y, u, v]) => {
  const twice = (2 * (x * u + y * v)) / (x * x + y * y);
  return [x, y, u - twice * x, v - twice * y];
};

/** Each takes `snap`, which rounds a time to one that the frame's clock can tell. */
const families = {
  'tablets of varying strength'(snap) {
    const [uptake, loss] = [between(1.5, 30), between(0.05, 0.8)];
    const at = list(10, (k) => snap(2 * k + between(0.1, 1.5)));
    const doses = at.map(() => between(0.2, 2));
    const after = (t) => [exp(-uptake * t), (uptake * (exp(-loss * t) - exp(-uptake * t))) / (uptake - loss)];
    return {
      rhs: (_t, [gut, blood]) => [-uptake * gut, uptake * gut - loss * blood],
      events: [{ at, reset: (t, [gut, blood]) => [gut + doses[at.indexOf(t)], blood] }],
      exact: (t) =>
        [0, 1].map((c) => at.reduce((sum, own, k) => sum + (t >= own ? doses[k] * after(t - own)[c] : 0), 0)),
      end: 24,
    };
  },
  'a thermostat'() {
    const [power, low, high] = [between(2.2, 6), between(0.3, 1), between(1.2, 2)];
    return {
      rhs: (_t, [heat, on]) => [power * on - heat, 0],
      events: [
        { when: (_t, [heat]) => heat - high, direction: 1, reset: (_t, [heat]) => [heat, 0] },
        { when: (_t, [heat]) => heat - low, direction: -1, reset: (_t, [heat]) => [heat, 1] },
      ],
      ...hybrid([0, 1], 15, (_t, [heat, on]) => ({
        flow: (t) => [power * on + (heat - power * on) * exp(-t), on],
        length: log((heat - power * on) / ((on ? high : low) - power * on)),
        next: ([last]) => [last, 1 - on],
      })),
    };
  },
  'a fishery that is harvested at a threshold'() {
    const [level, kept] = [between(0.5, 0.95), between(0.1, 0.8)];
    return {
      rhs: (_t, [stock]) => [stock * (1 - stock), 0],
      events: [
        {
          when: (_t, [stock]) => stock - level,
          reset: (_t, [stock, sold]) => [kept * stock, sold + (1 - kept) * stock],
        },
      ],
      ...hybrid([0.05, 0], 20, (_t, [stock, sold]) => ({
        flow: (t) => [1 / (1 + (1 / stock - 1) * exp(-t)), sold],
        length: log((1 / stock - 1) / (1 / level - 1)),
        next: () => [kept * level, sold + (1 - kept) * level],
      })),
    };
  },
  'a shot with drag that stops at its apex'() {
    const speed = 10 ** between(-1, 1.5);
    const apex = Math.atan(speed);
    return {
      rhs: (_t, [, v]) => [v, -1 - v * v],
      events: [{ when: (_t, [, v]) => v, stop: true }],
      exact: (t) => [log(cos(apex - t) / cos(apex)), Math.tan(apex - t)],
      end: 100,
      stopsAt: apex,
    };
  },
  'a pendulum with dry friction, by its turning points'() {
    const friction = between(0.01, 0.04);
    return {
      rhs: (_t, [x, v, side]) => [v, friction * side - x, 0],
      events: [{ when: (_t, [, v]) => v, reset: (_t, [x, v, side]) => [x, v, -side] }],
      ...hybrid([1, 0, 1], 30, (_t, [x, , side]) => ({
        flow: (t) => [friction * side + (x - friction * side) * cos(t), (friction * side - x) * sin(t), side],
        length: PI,
        next: ([last]) => [last, 0, -side],
      })),
    };
  },
  'a billiard in a disc'() {
    const angle = between(0, 2 * PI);
    return {
      rhs: (_t, [, , u, v]) => [u, v, 0, 0],
      events: [{ when: (_t, [x, y]) => x * x + y * y - 1, direction: 1, reset: (_t, y) => mirrored(y) }],
      ...hybrid([between(0.1, 0.8), 0, cos(angle), sin(angle)], 25, (_t, state) => {
        const [x, y, u, v] = state;
        const along = x * u + y * v;
        return { flow: flight(state), length: sqrt(along ** 2 + 1 - x * x - y * y) - along, next: mirrored };
      }),
    };
  },
  'a buck converter'(snap) {
    const [duty, rate] = [between(0.05, 0.9), 10 ** between(-1, 3)];
    const breakpoints = list(60, (k) => snap((k >> 1) + (k % 2) * duty));
    const filled = (t) => (t > 0 ? -expm1(-rate * t) : 0);
    return {
      rhs: (t, [current]) => [rate * ((breakpoints.findLastIndex((own) => own <= t) % 2 ? 0 : 1) - current)],
      breakpoints,
      exact: (t) => [breakpoints.reduce((sum, own, k) => sum + (-1) ** k * filled(t - own), 0)],
      end: 30,
    };
  },
  'a reservoir fed from a table of flows'(snap) {
    const breakpoints = list(25, (k) => snap(k && k + between(-0.45, 0.45)));
    const bends = breakpoints.map((_, k) => (-1) ** k * between(0, 0.5));
    const total = (f) => (t) =>
      breakpoints.reduce((sum, own, k) => sum + (t > own ? bends[k] * f(t - own) : 0), 0);
    const [inflow, level] = [total((t) => t), total((t) => t + expm1(-t))];
    return { rhs: (t, [y]) => [inflow(t) - y], breakpoints, exact: (t) => [level(t)], end: 25 };
  },
  'a diode and a capacitor'() {
    const [knee, wave] = [between(0.03, 0.3), between(0.5, 3)];
    const exact = (t) => [1 + 0.5 * sin(wave * t), 0.3 * cos(wave * t)];
    const diode = (v) => expm1(v / knee) * exp(-0.3 / knee);
    return {
      mass: [between(0.1, 2), 0],
      rhs(t, [u, v]) {
        const [p, q] = exact(t);
        return [
          this.mass[0] * 0.5 * wave * cos(wave * t) + (v - q) - (u - p),
          diode(q) - diode(v) + (q - v) - (u - p),
        ];
      },
      initial: [1, 0],
      exact,
      end: 12,
    };
  },
  'a weak acid in equilibrium as it is diluted'() {
    const constant = 10 ** between(-6, 0);
    const exact = (t) => [
      exp(-t),
      (2 * constant * exp(-t)) / (constant + sqrt(constant ** 2 + 4 * constant * exp(-t))),
    ];
    return {
      mass: [1, 0],
      rhs: (_t, [total, ions]) => [-total, constant * (total - ions) - ions * ions],
      initial: [1, 1],
      exact,
      end: 8,
    };
  },
  'a constraint that follows a switch'(snap) {
    const [on, gain] = [snap(between(1, 4)), between(0.3, 3)];
    return {
      mass: [1, 0],
      rhs: (t, [x, z]) => [z, Math.sinh(z) - Math.sinh(gain * (+(t > on) - x))],
      breakpoints: [on],
      exact: (t) => (t > on ? [-expm1(gain * (on - t)), gain * exp(gain * (on - t))] : [0, 0]),
      jumps: [on],
      end: 8,
    };
  },
  'heat in finite elements'() {
    const [cells, mode] = [floor(between(8, 30)), 1 + floor(between(0, 3))];
    const angle = (PI * mode) / cells;
    const rate = (0.01 * cells ** 2 * 6 * (2 - 2 * cos(angle))) / (4 + 2 * cos(angle));
    return {
      mass: list(cells - 1, (i) => list(cells - 1, (j) => ([4, 1][abs(i - j)] ?? 0) / 6)),
      sparsity: { lower: 1, upper: 1 },
      rhs: (_t, u) =>
        u.map((value, i) => 0.01 * cells ** 2 * ((u[i - 1] ?? 0) - 2 * value + (u[i + 1] ?? 0))),
      exact: (t) => list(cells - 1, (i) => exp(-rate * t) * sin(angle * (i + 1))),
      end: 10,
    };
  },
  'a chain of reactors, saved at a few times'() {
    const count = floor(between(10, 40));
    const terms = (t) =>
      list(count, (k) => k).reduce((all, k) => [...all, k ? (all[k - 1] * t) / k : exp(-t)], []);
    return {
      sparsity: { lower: 1, upper: 0 },
      rhs: (_t, c) => c.map((value, i) => (c[i - 1] ?? 0) - value),
      exact: terms,
      saveAt: list(5, () => between(0, 30)),
      options: { nonNegative: true },
      end: 30,
    };
  },
  'a stiff ring of cells around a hub'() {
    const [count, coupling] = [floor(between(10, 30)), 10 ** between(1, 6)];
    const exact = (t) => list(count + 1, (i) => 2 + sin(t + i));
    const sparsity = list(count + 1, (i) =>
      i < count ? [i, (i + 1) % count, count] : list(count + 1, (j) => j),
    );
    const pull = (y) =>
      sparsity.map((read, i) => read.reduce((sum, j) => sum + y[j] / read.length, 0) - y[i] ** 2);
    return {
      sparsity,
      rhs(t, y) {
        const wanted = pull(exact(t));
        return pull(y).map((value, i) => cos(t + i) + coupling * (value - wanted[i]));
      },
      exact,
      end: 5,
    };
  },
  'a substrate that runs out'() {
    const [rate, loss] = [between(0.2, 1), between(0.2, 2)];
    const used = (t) => (t > 0 ? (-rate / loss) * expm1(-loss * t) : 0);
    return {
      rhs: (_t, [food, product]) => [food > 0 ? -rate : 0, (food > 0 ? rate : 0) - loss * product],
      exact: (t) => [max(0, 1 - rate * t), used(t) - used(t - 1 / rate)],
      options: { nonNegative: [0] },
      end: 10,
    };
  },
  'a pond that dries and fills again'() {
    const wave = between(0.7, 2);
    const dry = Math.acos(1 - 0.5 * wave) / wave;
    return {
      rhs: (t) => [-sin(wave * t)],
      exact: (t) => [
        t < dry ? 0.5 + (cos(wave * t) - 1) / wave : t < PI / wave ? 0 : (1 + cos(wave * t)) / wave,
      ],
      options: { nonNegative: true },
      end: (2.9 * PI) / wave,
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
  const model = make((t) => inner(outer(t)));
  const { events, breakpoints, mass, sparsity, saveAt, options, jumps = [], stopsAt } = model;
  const size = (i) => sizes[i % sizes.length];
  const [shrunk, grown] = [
    (y) => Array.from(y, (value, i) => value / size(i)),
    (y) => y.map((value, i) => value * size(i)),
  ];
  return {
    rhs: (t, y) => grown(model.rhs(inner(t), shrunk(y))).map((rate) => rate / unit),
    exact: (t) => grown(model.exact(inner(t))),
    initial: grown(model.initial ?? model.exact(0)),
    interval: [start, outer(model.end)],
    events: events?.map(({ when, at, reset, ...rest }) => ({
      ...rest,
      at: at?.map(outer),
      when: when && ((t, y) => when(inner(t), shrunk(y))),
      reset: reset && ((t, y) => grown(reset(inner(t), shrunk(y)))),
    })),
    breakpoints: breakpoints?.map(outer),
    mass: mass?.map((row, i) => row.map?.((entry, j) => (entry * size(i)) / size(j)) ?? row),
    sparsity,
    options: { ...options, saveAt: saveAt?.map(outer) },
    stopsAt: stopsAt && outer(stopsAt),
    isNearJump: (t, tol) => jumps.some((own) => abs(inner(t) - own) < 1e3 * tol + 1e-8),
  };
}

export const applications = Object.entries(families).flatMap(([name, make]) =>
  frames.map((frame) => ({
    name: `${name}, from ${frame[0]} in units of ${frame[1]}`,
    ...framed(make, frame),
  })),
);
