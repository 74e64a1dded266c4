import { maxDifference, seededRandom } from '@brq/config/testing';
import {
  characteristicRoots,
  coupledSystem,
  delaySystem,
  lyapunovExponents,
  lyapunovFromSeries,
  mapSystem,
  odeSystem,
  renewalSystem,
  trajectory,
} from '../src/index.js';
import { applications } from './applications.js';
import { daphnia, quadratic, quadraticOrbit } from './models.js';

const random = seededRandom(18);
const SCALES = [1e-9, 1, 1e9];
/** The real parts of the two leading branches of Lambert's W(−1). */
const [W0, W1] = [-0.3181315052047641, -2.062277729598284];
const largest = (values) => Math.max(...Array.from(values, Math.abs));

/** Systems that rest at, or settle on, an equilibrium: name, system, exponents, and a guess of the equilibrium. */
const resting = [
  ...SCALES.flatMap((size) => [
    [
      `delayed logistic growth of size ${size}`,
      () => delaySystem({ rhs: (_t, y, past) => y * (1 - past[0] / size), delays: [1], history: 0.8 * size }),
      [W0, W0, W1],
    ],
    [
      `a delay of ${size}`,
      () => delaySystem({ rhs: (_t, _y, past) => -Math.sin(past[0]) / size, delays: [size], history: 0.3 }),
      [W0 / size, W0 / size],
    ],
    [
      `quadratic renewal of size ${size}`,
      () => renewalSystem({ kernel: (_a, x) => 1.5 * x * (1 - x / size), ages: [1, 3], history: 0.6 * size }),
      [-0.2014279031, -0.2014279031, -0.7138554325],
    ],
    [
      `a damped pendulum with rates of ${size}`,
      () =>
        odeSystem({ rhs: (_t, [x, v]) => [v, -0.2 * size * v - size ** 2 * Math.sin(x)], initial: [0.5, 0] }),
      [-0.1 * size, -0.1 * size],
    ],
  ]),
  ['extinction', () => quadratic(0.5), [-0.3371374164, -0.8170810247]],
  ['Daphnia at rest', () => daphnia(2, { x: 0.45, y: 0.5 }), [-0.05071187, -0.05071187, -0.1092973687]],
  [
    'an oscillator that starts almost at rest',
    () => odeSystem({ rhs: (_t, [x, v]) => [v, 1 - x * x - 0.4 * v], initial: [1, 1e-11] }),
    [-0.2, -0.2],
  ],
  [
    'a tiny start, with cancellation',
    () => odeSystem({ rhs: (_t, y) => 1 - Math.exp(y), initial: 1e-12 }),
    [-1],
  ],
  [
    'stiff kinetics',
    () => odeSystem({ rhs: (_t, [a, b]) => [b - 1.5 * a - a ** 3, 1e6 * (a - b)], initial: [1, 0] }),
    [-1e6 / (500000.75 + Math.sqrt(500000.75 ** 2 - 5e5)) / 2],
  ],
  [
    'a stiff delay equation',
    () =>
      delaySystem({
        rhs: (_t, y, past) => -2e4 * y + (2e4 - 0.5) * Math.exp(-0.5) * past[0],
        delays: [1],
        history: 1,
      }),
    [-0.5],
  ],
  [
    'a system of delay equations in mixed units',
    () =>
      delaySystem({
        rhs: (_t, y, past) => [-past[0][0] + 1e12 * y[1], -0.1 * Math.exp(-0.2) * past[1][1]],
        delays: [1, 2],
        history: [1e6, 1e-6],
      }),
    [-0.1, W0, W0],
  ],
  [
    'fading memory',
    () =>
      delaySystem({
        rhs: (_t, y, _past, z) => -1.3 * y + z / 2,
        memory: { window: 2, kernel: (t, s, y) => Math.exp(0.3 * (s - t)) * y },
        history: 1,
      }),
    [-0.3],
  ],
  [
    'ages from zero',
    () =>
      renewalSystem({
        kernel: (a, x) => 2 * a * Math.exp(-0.4 * a) * Math.tanh(x),
        ages: [0, 1],
        history: 0.1,
      }),
    [-0.4],
  ],
  [
    'a coupled system with a delay',
    () =>
      coupledSystem({
        history: { x: 0.1, y: [0.2] },
        delays: [1],
        integrals: [{ ages: [0.5, 1.5], kernel: (a, x) => Math.exp(-0.2 * a) * x }],
        renewal: (_t, y, _past, z) => z[0] + y[0],
        rhs: (_t, _y, past) => [-past[0][0]],
      }),
    [-0.2, W0, W0],
  ],
];

const cycle = (speed) =>
  odeSystem({
    rhs: (_t, [x, y]) => [x * (1 - x * x - y * y) - speed * y, y * (1 - x * x - y * y) + speed * x],
    initial: [0.1 + random(), 0],
  });

/** A tent map with its top at `top`, whose exponent is the entropy of its two branches. */
const tent = (top) => (x) => (x < top ? x / top : (1 - x) / (1 - top));
const entropy = (p) => -p * Math.log(p) - (1 - p) * Math.log(1 - p);

const moving = [
  ...SCALES.flatMap((size) => {
    const [top, gap] = [0.2 + 0.25 * random(), 1.8 * random()];
    const phases = (_t, [a, b]) => [
      50 * size + size * Math.sin((b - a) / size),
      (50 + gap) * size + size * Math.sin((a - b) / size),
    ];
    return [
      [
        `a tent map of size ${size}`,
        () => mapSystem({ map: (x) => size * tent(top)(x / size), initial: 0.123 * size }),
        [entropy(top)],
      ],
      [
        `locked phases of size ${size}`,
        () => odeSystem({ rhs: phases, initial: [size, 2 * size] }),
        [0, -Math.sqrt(4 - gap ** 2)],
      ],
    ];
  }),
  ['a limit cycle', () => cycle(1), [0, -2]],
  ['a fast limit cycle', () => cycle(20), [0, -2]],
  ['the quadratic orbit', () => quadratic(4), [0, -0.4997617935]],
  ['a start far outside', () => odeSystem({ rhs: (_t, y) => y - y ** 3, initial: 1e6 }), [-2]],
  [
    'forcing, far from t = 0',
    () => odeSystem({ rhs: (t, y) => (Math.cos(t) - 0.25) * y, initial: 1, interval: [1e6, 2e6] }),
    [-0.25],
  ],
  [
    'a periodic change of variable in a delay equation',
    () =>
      delaySystem({
        rhs: (t, y, past) => Math.cos(t) * y - Math.exp(Math.sin(t) - Math.sin(t - 1)) * past[0],
        delays: [1],
        history: 1,
      }),
    [W0, W0],
  ],
  [
    'a kink in time',
    () => odeSystem({ rhs: (t, y) => -Math.abs(Math.sin(t)) * y, initial: 1 }),
    [-2 / Math.PI],
  ],
  // The estimate tends to zero like 1 / t, and so never settles.
  ['algebraic decay', () => odeSystem({ rhs: (_t, y) => -(y ** 3), initial: 1 }), [0], 'NOT_SETTLED'],
  [
    'a kernel with a jump in age',
    () => renewalSystem({ kernel: (a, x) => (a > 1 ? x / 4 : 0), ages: [0, 3], history: 1 }),
    [-0.3371374164],
  ],
  [
    'brief pulses of growth',
    () => odeSystem({ rhs: (t, y) => (t % 1 < 0.01 ? 29.9 : -0.1) * y, initial: 0 }),
    [0.2],
  ],
  [
    'a kernel far shorter than its ages',
    () =>
      renewalSystem({
        kernel: (a, x) => 1e5 * Math.exp(-1e5 * a) * x * 0.5 + x / 2,
        ages: [0, 1],
        history: 0,
      }),
    [0],
  ],
  [
    'a noisy right-hand side',
    () => odeSystem({ rhs: (_t, y) => 1 - y + 1e-11 * Math.sin(1e13 * y), initial: 3 }),
    [-1],
  ],
];

const spectrumProblem =
  (door, solve) =>
  ([name, system, exact, warns]) => ({
    door,
    name,
    warns,
    run() {
      const { values, errorEstimate, warnings } = solve(system(), { count: exact.length });
      // The references have ten digits.
      const error = Math.max(0, maxDifference(values, exact) - 1e-10 * largest(exact));
      return { error, scale: largest(exact) || 1, errorEstimate: largest(errorEstimate), warnings };
    },
  });

/** Systems with known solutions: name, system, solution, and options. */
const solved = SCALES.flatMap((size) => {
  const orbit = (t) => size * quadraticOrbit(4)(t);
  const renewal = () =>
    renewalSystem({ kernel: (_a, x) => 2 * x * (1 - x / size), ages: [1, 3], history: orbit });
  const wave = (t) => size * Math.sin(t);
  const decay = (t) => size * Math.exp(-t);
  return [
    [`an orbit of size ${size}`, renewal, orbit, { time: 30 }],
    [`the trapezoidal rule at size ${size}`, renewal, orbit, { time: 30, steps: 777 }],
    [
      `a wave of size ${size}, far from t = 0`,
      () =>
        delaySystem({
          rhs: (_t, _y, past) => -past[0],
          delays: [Math.PI / 2],
          history: wave,
          interval: [1e4, 2e4],
        }),
      wave,
      { time: 20 },
    ],
    [
      `stiff tracking at size ${size}`,
      () => odeSystem({ rhs: (t, y) => 1e5 * (wave(t) - y) + size * Math.cos(t), initial: 0 }),
      wave,
      { time: 10 },
    ],
    [
      `ages from zero at size ${size}`,
      () => renewalSystem({ kernel: (a, x) => Math.exp(-a) * x, ages: [0, 1], history: decay }),
      decay,
      { time: 5, method: 'trapezoidal' },
    ],
    [
      `kinks of size ${size}`,
      () => delaySystem({ rhs: (_t, _y, past) => -past[0], delays: [1], history: size }),
      (t) => size * (1 - t + Math.max(0, t - 1) ** 2 / 2 - Math.max(0, t - 2) ** 3 / 6),
      { time: 3 },
    ],
  ];
});

const seriesProblems = SCALES.flatMap((size) =>
  [2000, 20_000].map((length) => {
    const top = 0.2 + 0.25 * random();
    return {
      door: 'lyapunovFromSeries',
      name: `${length} samples of a tent map, seen through a curve of size ${size}`,
      run() {
        let x = 0.123;
        const y = Array.from({ length }, () => size * Math.exp((x = tent(top)(x))));
        const { exponent, errorEstimate, warnings } = lyapunovFromSeries(y, { step: 1 / size });
        return { error: Math.abs(exponent - size * entropy(top)), scale: size, errorEstimate, warnings };
      },
    };
  }),
);

export default [
  ...applications,
  ...seriesProblems,
  ...[...resting, ...moving].map(
    spectrumProblem('lyapunovExponents', (system, options) => {
      const result = lyapunovExponents(system, options);
      return { ...result, values: result.exponents };
    }),
  ),
  ...resting.map(
    spectrumProblem('characteristicRoots', (system, options) => {
      const roots = characteristicRoots(system, options);
      return { ...roots, values: roots.real };
    }),
  ),
  ...solved.map(([name, system, exact, options]) => ({
    door: 'trajectory',
    name,
    run() {
      const solution = trajectory(system(), options);
      const times = Array.from({ length: 1000 }, (_, k) => solution.range[0] + (options.time * k) / 999);
      const values = times.map(exact);
      const { errorEstimate, warnings } = solution;
      return {
        error: maxDifference(solution.evaluate(times), values),
        scale: largest(values),
        errorEstimate,
        warnings,
      };
    },
  })),
];
