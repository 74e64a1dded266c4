import { equispaced } from '@brq/interp';
import { solveBirthDeath, solveFractionalCable, solveFractionalCable2d } from '../../src/index.js';
import { brokenCables } from './broken-data.js';
import { amplitude, amplitudeForcing, decay, derivativeOfPower, gamma, largest, shares } from './exact.js';

/** Each has orders, a size, a place in space and time, a wave number, and an amplitude Σ c t^p; none means an unforced decay. */
const cases = [
  ['t²', [0.5, 0.5], 1, [0, 1], [0, 1], 1, [[1, 2]]],
  ['√t', [0.6, 0.4], 1, [0, 1], [0, 1], 1, [[1, 0.5]]],
  ['√t, high orders', [0.8, 0.8], 1, [0, 1], [0, 1], 1, [[1, 0.5]]],
  ['t^0.3', [0.2, 0.7], 1e9, [-2, 3], [0, 2], 1, [[1, 0.3]]],
  ['t, tiny', [0.1, 0.9], 1e-9, [0, 2], [0, 0.5], 2, [[1, 1]]],
  ['t^1.5, far from zero', [0.3, 0.3], 1, [1e4, 1e4 + 3], [500, 502], 1, [[1, 1.5]]],
  [
    '1 + t²',
    [0.3, 0.4],
    5,
    [0, 1],
    [0, 1],
    1,
    [
      [1, 0],
      [1, 2],
    ],
  ],
  [
    '1 + t², Caputo',
    [0.7, 0.5],
    5,
    [0, 1],
    [0, 1],
    1,
    [
      [1, 0],
      [1, 2],
    ],
    'caputo',
  ],
  [
    'a sign change',
    [0.5, 0.2],
    1,
    [0, 4],
    [0, 3],
    2,
    [
      [1, 1],
      [-0.5, 2],
    ],
  ],
  ['a long time', [0.4, 0.6], 1, [0, 1], [0, 1e4], 1, [[1, 1.25]]],
  ['a short cable', [0.5, 0.5], 1, [0, 1e-3], [0, 1], 1, [[1, 1]]],
  ['decay', [0.3, 0.5], 1, [0, 1], [0, 1], 1],
  ['decay, low orders', [0.1, 0.1], 1e9, [0, 3], [0, 2], 1],
  ['decay, high orders', [0.8, 0.7], 1e-9, [0, 2], [0, 1], 1],
  ['decay, late start', [0.5, 0.4], 1, [5, 9], [1e3, 1e3 + 10], 2],
  ['decay, long', [0.5, 0.5], 1, [0, 10], [0, 1e3], 2],
];

const outcome = (u, errors, sizes) => ({
  error: largest(errors),
  scale: largest(sizes),
  errorEstimate: u.errorEstimate,
  warnings: u.warnings,
});

/** The times at which a solution promises its tolerance. */
function promisedTimes(u) {
  const [start, end] = u.interval;
  const since = Number(
    u.warnings.map(({ message }) => /before t = (\S+)/.exec(message)?.[1]).find(Boolean) ?? start,
  );
  return shares.map((share) => start + share * (end - start)).filter((t) => t >= since);
}

function cable(
  dimensions,
  [name, [reactionOrder, diffusionOrder], size, [a, b], interval, waves, terms, derivative],
) {
  const equation = { reactionOrder, diffusionOrder, derivative };
  const k = (waves * Math.PI) / (b - a);
  const rate = dimensions * k * k;
  const shape = (x, y) => size * Math.sin(k * (x - a)) * (dimensions === 2 ? Math.sin(k * (y - a)) : 1);
  const height = (t) => (terms ? amplitude(terms, t - interval[0]) : decay(equation, rate, t - interval[0]));
  let recent = [];
  const push = (t) =>
    recent[0] === t
      ? recent
      : (recent = [t, terms ? amplitudeForcing(equation, rate, terms, t - interval[0]) : 0, height(t)]);
  // The forced problems in two dimensions are nonlinear.
  const peak =
    size * largest(shares.map((share) => height(interval[0] + share * (interval[1] - interval[0]))));
  const nonlinearity = terms && ((u) => u * (u / peak) ** 2);
  const solve = (tol) =>
    dimensions === 1
      ? solveFractionalCable(
          {
            ...equation,
            domain: [a, b],
            interval,
            initial: (x) => shape(x) * height(interval[0]),
            forcing: (x, t) => shape(x) * push(t)[1],
          },
          { tol },
        )
      : solveFractionalCable2d(
          {
            ...equation,
            nonlinearity,
            domain: [
              [a, b],
              [a, b],
            ],
            interval,
            initial: (x, y) => shape(x, y) * height(interval[0]),
            forcing:
              terms && ((x, y, t) => shape(x, y) * push(t)[1] + nonlinearity(shape(x, y) * push(t)[2])),
          },
          { tol },
        );
  return {
    door: dimensions === 1 ? 'solveFractionalCable' : 'solveFractionalCable2d',
    name,
    tols: dimensions === 1 ? [1e-4, 1e-6, 1e-8] : [1e-2, 1e-7],
    run(tol) {
      const u = solve(tol);
      const errors = promisedTimes(u).flatMap((t) =>
        [...equispaced(a, b, 38)].map(
          (x) => (dimensions === 1 ? u(x, t) : u(x, x, t)) - shape(x, x) * height(t),
        ),
      );
      return outcome(u, errors, [peak]);
    },
  };
}

/** u = amplitude(t) × x^m (1 − x/X)², on [0, X]. */
function birthDeath(
  [
    name,
    [, order],
    size,
    [a, b],
    interval,
    m,
    terms = [
      [1, 0],
      [-0.5 / (interval[1] - interval[0]) ** order, order],
    ],
  ],
  index,
) {
  const X = b - a;
  const [diffusion, growth] = [X / 4, index % 2 ? 1 : -2];
  const powers = [
    [1, m],
    [-2, m + 1],
    [1, m + 2],
  ];
  const shape = (x) => size * amplitude(powers, x / X);
  const flow = (x) =>
    size *
    powers.reduce(
      (sum, [c, p]) => sum + c * (p + 1) * ((diffusion * p * (x / X) ** (p - 1)) / X - growth * (x / X) ** p),
      0,
    );
  const height = (t) => amplitude(terms, t - interval[0]);
  let recent = [];
  const rates = (t) =>
    recent[0] === t
      ? recent
      : (recent = [
          t,
          height(t),
          terms.reduce((sum, [c, p]) => sum + (p && c * derivativeOfPower(p, order, t - interval[0])), 0),
        ]);
  return {
    door: 'solveBirthDeath',
    name,
    tols: [1e-2, 1e-7],
    run(tol) {
      const forcing = (x, t) => rates(t)[2] * shape(x) - rates(t)[1] * flow(x);
      const u = solveBirthDeath(
        {
          order,
          diffusion,
          growth,
          forcing,
          domain: [0, X],
          interval,
          initial: (x) => shape(x) * height(interval[0]),
        },
        { tol },
      );
      const points = [...equispaced(0, X, 38)];
      const errors = promisedTimes(u).flatMap((t) => points.map((x) => u(x, t) - shape(x) * height(t)));
      return outcome(
        u,
        errors,
        shares.flatMap((share) =>
          points.map((x) => shape(x) * height(interval[0] + share * (interval[1] - interval[0]))),
        ),
      );
    },
  };
}

/** An insulated cable with mu = −1 grows like F(1) eᵗ / 0.7, for the Laplace transform F of its forcing. */
export const growingCables = [
  ['1/√t', (t) => t ** -0.5, gamma(0.5)],
  ['t^−0.9', (t) => t ** -0.9, gamma(0.1)],
  ['an early pulse', (t) => +(t > 1 && t < 2), Math.exp(-1) - Math.exp(-2)],
  ['a burst at the start', (t) => 1 + 1e7 * Math.exp(-1e7 * t), 1 + 1e7 / (1e7 + 1)],
].map(([name, forcing, transform]) => ({
  door: 'solveFractionalCable',
  name: `growth after ${name}`,
  tols: [1e-4, 1e-6, 1e-8],
  run(tol) {
    const equation = {
      reactionOrder: 0.3,
      diffusionOrder: 0.5,
      mu: -1,
      left: { slope: 0 },
      right: { slope: 0 },
    };
    const problem = { ...equation, domain: [0, 1], interval: [0, 30], forcing: (x, t) => forcing(t) };
    const u = solveFractionalCable(problem, { tol });
    const exact = (transform * Math.exp(30)) / 0.7;
    return outcome(u, [u(0.5, 30) - exact], [exact]);
  },
}));

export default [
  ...growingCables,
  ...brokenCables,
  ...cases.map((row) => cable(1, row)),
  ...cases.map((row) => cable(2, row)),
  ...cases.map(birthDeath),
];
