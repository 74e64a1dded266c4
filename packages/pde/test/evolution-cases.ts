import { erf, luo, parabolic, type ParabolicCase, soliton, type Surface } from './exact.js';

const { abs, sin, cos, exp, sqrt, tanh, PI } = Math;

const nagumo: Surface = (x, t) => 0.5 + tanh((Math.SQRT2 * x + t / 3) / 4) / 2;
const kernel = (x: number, t: number) => exp((-x * x) / (4 * t)) / sqrt(t);
const logistic = (size: number) =>
  parabolic(
    (x, t) => size / (1 + exp(x / sqrt(6) - (5 * t) / 6)) ** 2,
    { reaction: (_x, _t, u) => u * (1 - u / size) },
    [-10, 20],
    [0, 5],
  );
const pulse = (t: number) => exp(-(((t - 0.613) / 0.003) ** 2));
const spot = (x: number) => exp(-(((x - 0.371) / 0.003) ** 2));
const insulated = { left: { slope: 0 }, right: { slope: 0 } };

export const smoothParabolics: Record<string, ParabolicCase> = {
  'the FitzHugh–Nagumo front': luo[0],
  "Runge's function": luo[1],
  'the heat equation': luo[2],
  'a front that crosses a long domain': parabolic(
    nagumo,
    { reaction: luo[0].problem.reaction },
    [-100, 30],
    [0, 300],
  ),
  'a sharp front': parabolic(
    (x, t) => nagumo(1e3 * (x - 0.7), 1e3 * t),
    {
      diffusion: 1e-3,
      reaction: (_x, _t, u) => 1e3 * u * (u - 1 / 3) * (1 - u),
    },
    [0, 1],
    [0, 0.3],
  ),
  "Fisher's wave of size 1e-9": logistic(1e-9),
  "Fisher's wave of size 1e9": logistic(1e9),
  'a stiff reaction': parabolic(
    (x, t) => 2 + sin(3 * x + t),
    {
      reaction: (x, t, u) => 1e8 * ((2 + sin(3 * x + t)) ** 3 - u ** 3) + cos(3 * x + t) + 9 * sin(3 * x + t),
    },
    [0, 2],
    [0, 10],
  ),
  'a fast transient': parabolic((x, t) => cos(PI * x) * exp(-(1e6 + PI * PI) * t) + 1, {
    reaction: (_x, _t, u) => 1e6 * (1 - u),
    ...insulated,
  }),
  'a long decay': parabolic((x, t) => x + sin(PI * x) * exp(-PI * PI * t), {}, [0, 1], [0, 1e6]),
  'thirty periods': parabolic((x, t) => exp(-x) * cos(2 * t - x), {}, [0, 5], [0, 100]),
  'far from zero': parabolic((x, t) => sin(x - 1e5) * exp(1e4 - t), {}, [1e5, 1e5 + 3], [1e4, 1e4 + 2]),
  'a narrow start': parabolic((x, t) => kernel(x - 0.317, t + 1e-6), {}, [0, 1], [0, 0.1]),
  'a drifting pulse': parabolic(
    (x, t) => kernel(x - 0.2 - t, 1e-4 * (t + 1)),
    { diffusion: 1e-4, drift: -1 },
    [0, 1],
    [0, 0.6],
  ),
  'an outflow layer': parabolic((x, t) => exp(1e4 * (x - 1)) + x - t, { diffusion: 1e-4, drift: -1 }),
  'variable coefficients': parabolic(
    (x, t) => exp(x) * cos(t),
    {
      diffusion: (x, t) => 1 + x * x + t,
      drift: (x, t) => sin(x + t),
      reaction: (x, t, u) => -exp(x) * sin(t) - (1 + x * x + t + sin(x + t)) * u,
    },
    [-1, 2],
    [0, 4],
  ),
  'Robin ends': parabolic((x, t) => exp(x + t), {
    left: { weights: [2, -1], value: exp },
    right: { weights: [1, 1], value: (t) => 2 * exp(1 + t) },
  }),
  'growth from a small start': parabolic(
    (_x, t) => 1 / (1 + 1e9 * exp(-t)),
    { reaction: (_x, _t, u) => u * (1 - u), ...insulated },
    [0, 1],
    [0, 40],
  ),
  'close to blow-up': parabolic(
    (_x, t) => 1 / (1 - t),
    { reaction: (_x, _t, u) => u * u, ...insulated },
    [0, 1],
    [0, 0.999],
  ),
  'a brief source': parabolic((x, t) => sin(PI * x) * pulse(t), {
    reaction: (x, t) => sin(PI * x) * pulse(t) * (PI * PI - (2 * (t - 0.613)) / 9e-6),
  }),
  'a narrow source': parabolic((x, t) => 1 + t * spot(x), {
    reaction: (x, t) => spot(x) * (1 - t * ((4 * (x - 0.371) ** 2) / 81e-12 - 2 / 9e-6)),
  }),
};

/** A rod at 1 whose ends are held at 0 from t = 0 on, by images. */
export const cooledRod: Surface = (x, t) => {
  if (t <= 0) return 1;
  let sum = 1;
  for (let k = 0; k < 14; k++)
    sum -= (-1) ** k * (2 - erf((k + x) / sqrt(4 * t)) - erf((k + 1 - x) / sqrt(4 * t)));
  return sum;
};
const zeroEnds = { left: { value: 0 }, right: { value: 0 } };

/** The sum over odd multiples k of π of (4 / k³) sin(kx) exp(−k²t), for t ≥ 1e-4. */
const fadingModes: Surface = (x, t) => {
  let sum = 0;
  for (let k = PI; k * k * t < 40; k += 2 * PI) sum += (4 / k ** 3) * sin(k * x) * exp(-k * k * t);
  return sum;
};

/** Each holds from the time `from` on. */
export const roughParabolics: Record<string, ParabolicCase & { from: number }> = {
  'a cooled rod': { ...parabolic(cooledRod, zeroEnds), from: 1e-5 },
  'a step in the profile': {
    ...parabolic(
      (x, t) => (t > 0 ? erf((x - 0.3) / sqrt(4 * t)) : Math.sign(x - 0.3)),
      {},
      [-2, 3],
      [0, 0.5],
    ),
    from: 5e-6,
  },
  'a kink in the profile': {
    ...parabolic(
      (x, t) => (t > 0 ? x * erf(x / sqrt(4 * t)) + (2 * t * kernel(x, t)) / sqrt(PI) : abs(x)),
      {},
      [-1, 2],
    ),
    from: 0,
  },
  'a sudden flux': {
    ...parabolic(
      (x, t) => (t > 0 ? (2 * t * kernel(x, t)) / sqrt(PI) - x * (1 - erf(x / sqrt(4 * t))) : 0),
      { left: { slope: -1 } },
      [0, 2],
    ),
    from: 1e-5,
  },
  'a uniform source': {
    ...parabolic((x, t) => (t > 0 ? (x * (1 - x)) / 2 - fadingModes(x, t) : 0), {
      reaction: 1,
      initial: 0,
      ...zeroEnds,
    }),
    from: 1e-4,
  },
  'ends switched later': {
    ...parabolic((x, t) => cooledRod(x, t - 0.41), {
      left: { value: (t) => (t < 0.41 ? 1 : 0) },
      right: { value: (t) => (t < 0.41 ? 1 : 0) },
    }),
    from: 0,
  },
  'a source switched off': {
    ...parabolic((_x, t) => Math.min(t, 0.437), { reaction: (_x, t) => (t < 0.437 ? 1 : 0), ...insulated }),
    from: 0,
  },
  'a source on one side': {
    ...parabolic((x) => -(Math.max(0, x - 0.3183) ** 2), { reaction: (x) => (x > 0.3183 ? 2 : 0) }),
    from: 0,
  },
};

export const improved = { b1: -1, b2: -6, mixed: -1 };
export const good = { b1: -1, b2: 6, fourth: 1 };
export const bad = { b1: -1, b2: -6, fourth: -1 };
export const badSixth = { b1: -0.1, b2: -0.1, fourth: -0.1, sixth: 0.8 };
export const goodSixth = { b1: -1, b2: 1, fourth: 1, sixth: -1 };

export const waves = {
  'equation I': soliton(improved, 0.1, [0, 1], [0, 1]),
  'equation I, power 2': soliton({ ...improved, power: 2 }, 0.1, [-4, 4], [0, 3]),
  'equation I, power 3': soliton({ ...improved, power: 3 }, 0.6, [-10, 15], [0, 5]),
  'equation I on a long domain': soliton(improved, 0.25, [-40, 160], [0, 100]),
  'equation I of size 1e-9': soliton({ ...improved, b2: -1e9 }, 0.3, [-10, 10], [0, 4]),
  'equation I of size 1e9': soliton({ ...improved, b2: -1e-9 }, 0.3, [-10, 10], [0, 4]),
  'equation I far from zero': soliton(improved, 0.3, [1e5, 1e5 + 20], [500, 505], 1e5 + 8),
  'equation II, ill-posed': soliton(bad, 0.1, [0, 1], [0, 1]),
  'equation II, ill-posed, power 2': soliton({ ...bad, power: 2 }, 0.1, [0, 1], [0, 1]),
  'equation II, ill-posed, wide': soliton(bad, 0.1, [-20, 20], [0, 2]),
  'equation II': soliton(good, 0.3, [0, 1], [0, 1]),
  'equation II, power 2': soliton({ ...good, power: 2 }, 0.4, [-8, 12], [0, 5]),
  'equation II on a long domain': soliton(good, 0.2, [-50, 150], [0, 100]),
  'equation II, leaving the domain': soliton(good, 0.25, [-5, 10], [0, 25]),
  'equation III, ill-posed': soliton(badSixth, 0, [-5, 5], [0, 1]),
  'equation III, ill-posed, power 2': soliton({ ...badSixth, power: 2 }, 0, [-5, 5], [0, 1]),
  'equation III': soliton(goodSixth, 0, [-5, 5], [0, 2]),
  'equation III, power 2': soliton({ ...goodSixth, power: 2 }, 0, [-10, 10], [0, 3]),
  'equation III on a long domain': soliton(goodSixth, 0, [-50, 100], [0, 50]),
};
