import { seededRandom } from '@brq/config/testing';
import { gaussJacobi, gaussLegendre } from '@brq/quadrature';
import {
  solveAbel,
  solveAutoconvolution,
  solveConvolution,
  solveIntegroDifferential,
  solveSecondOrder,
  solveVolterra,
} from '../src/index.js';
import { applications } from './applications.js';
import inverseProblems from './first-kind-and-fredholm.js';
import { measure, withSolutions } from './published.js';

const { abs, cos, exp, expm1, max, min, sin, sqrt } = Math;
const problems = [];

function add(solve, name, problem, exact, tols = [1e-4, 1e-7, 1e-10]) {
  const run = (tol) => {
    const solution = solve(problem, { tol });
    return {
      ...measure(solution, exact),
      errorEstimate: solution.errorEstimate,
      warnings: solution.warnings,
    };
  };
  problems.push({ door: solve.name, name, tols, run });
}

const gauss = gaussLegendre(40, { interval: [0, 1] });

/** ∫₀ˣ f, to rounding if f is smooth between the breaks. */
function integral(f, x, breaks = []) {
  const edges = [0, ...breaks.filter((at) => at > 0 && at < x).sort((p, q) => p - q), x];
  let sum = 0;
  for (let k = 1; k < edges.length; k++) {
    const length = edges[k] - edges[k - 1];
    gauss.nodes.forEach((node, g) => (sum += length * gauss.weights[g] * f(edges[k - 1] + length * node)));
  }
  return sum;
}

/** Solutions of x in [0, 1], with two derivatives and their kinks. */
const wave = (w) => ({
  y: (x) => cos(w * x + 1),
  dy: (x) => -w * sin(w * x + 1),
  ddy: (x) => -w * w * cos(w * x + 1),
});
const growth = (r) => ({ y: (x) => exp(r * x), dy: (x) => r * exp(r * x), ddy: (x) => r * r * exp(r * x) });
const fromZero = { y: (x) => x ** 3, dy: (x) => 3 * x * x, ddy: (x) => 6 * x };
const bent = (c) => ({
  y: (x) => 1 + abs(x - c) ** 3,
  dy: (x) => 3 * (x - c) * abs(x - c),
  ddy: (x) => 6 * abs(x - c),
  breaks: [c],
});

const random = seededRandom(6);
const noise = (x) => 1e-9 * sin(1e12 * x);

/** Each case maps x in [0, 1] to t = a + span·x, and scales the solution by `size`. */
const cases = [
  { name: 'a wave', ...wave(3) },
  { name: 'a fast wave', ...wave(35) },
  { name: 'growth', ...growth(8) },
  { name: 'decay', ...growth(-25) },
  { name: 'a start from zero', ...fromZero },
  { name: 'a tiny solution', ...wave(5), size: 1e-9 },
  { name: 'a huge solution', ...wave(5), size: 1e9 },
  { name: 'a short interval', ...wave(4), span: 1e-9 },
  { name: 'a long interval', ...wave(4), span: 1e9 },
  { name: 'an interval far from zero', ...wave(4), a: 2000, span: 3 },
  { name: 'a negative interval', ...growth(2), a: -7, span: 5 },
  { name: 'stiffness', ...wave(2), strength: 1e3 },
  { name: 'feedback', ...wave(6), strength: -3 },
  { name: 'a kink', ...bent(0.2 + 0.6 * random()) },
  { name: 'noise', ...wave(3), noisy: true },
  ...[1, 2].map((k) => ({
    name: `random ${k}`,
    ...wave(12 * random()),
    strength: 8 * random(),
    size: 10 ** (12 * random() - 6),
    a: 10 * random(),
  })),
];

for (const { name, y, dy, ddy, breaks = [], a = 0, span = 1, size = 1, strength = 1, noisy } of cases) {
  const interval = [a, a + span];
  const x = (t) => (t - a) / span;
  const exact = (t) => size * y(x(t));
  const forcingFrom = (f) => (t) => size * (f(x(t)) + (noisy ? noise(x(t)) : 0));
  const peak = max(1, y(1));
  const g = (v) => v + (0.3 * v * v * v) / (peak * peak);

  const k = (p, q) => -strength * (1 + 0.5 * sin(2 * p - q));
  const kernel = (t, s, v) => (size / span) * k(x(t), x(s)) * g(v / size);
  const memory = (p) => integral((q) => k(p, q) * g(y(q)), p, [...breaks, 0.25, 0.5, 0.75]);
  add(solveVolterra, name, { forcing: forcingFrom((p) => y(p) - memory(p)), kernel, interval }, exact);

  const lagged = (lag) => -strength * exp(-2 * lag) * (1 + lag);
  add(
    solveConvolution,
    name,
    {
      forcing: forcingFrom(
        (p) => y(p) - integral((q) => lagged(p - q) * g(y(q)), p, [...breaks, 0.25, 0.5, 0.75]),
      ),
      kernel: (lag) => lagged(lag / span) / span,
      nonlinearity: (s, v) => size * g(v / size),
      interval,
    },
    exact,
  );

  const drive = forcingFrom((p) => dy(p) + strength * y(p) - memory(p));
  add(
    solveIntegroDifferential,
    name,
    { rhs: (t, v, z) => (drive(t) - strength * v + z) / span, kernel, initial: exact(a), interval },
    exact,
  );

  if (breaks.length === 0) {
    const alpha = 0.1 + 0.6 * random();
    const rule = gaussJacobi(90, { alpha: -alpha, interval: [0, 1] });
    const singular = (p) =>
      p ** (1 - alpha) *
      rule.nodes.reduce((sum, q, j) => sum + rule.weights[j] * k(p, p * q) * g(y(p * q)), 0);
    // Feedback through a singular kernel grows like exp(strength^(1 / (1 − alpha))).
    const share = strength < 0 ? 0.1 : 1;
    add(
      solveAbel,
      name,
      {
        alpha,
        forcing: forcingFrom((p) => y(p) - share * singular(p)),
        kernel: (t, s, v) => share * span ** alpha * kernel(t, s, v),
        interval,
      },
      exact,
    );
  }

  const pair = (p, q) => (-min(strength, 30) * cos(p - 2 * q)) / peak;
  add(
    solveAutoconvolution,
    name,
    {
      forcing: forcingFrom(
        (p) =>
          y(p) - integral((q) => pair(p, q) * y(p - q) * y(q), p, [...breaks, ...breaks.map((at) => p - at)]),
      ),
      kernel: (t, s) => pair(x(t), x(s)) / (size * span),
      interval,
    },
    exact,
  );

  const second = {
    a2: (t) => span * span * (1 + x(t) ** 2),
    a1: (t) => span * strength * (1 + x(t)),
    a0: -2,
    kernel: (t, s) => cos(x(t) * x(s)) / span,
    forcing: forcingFrom(
      (p) =>
        (1 + p * p) * ddy(p) +
        strength * (1 + p) * dy(p) -
        2 * y(p) +
        integral((q) => cos(p * q) * y(q), p, breaks),
    ),
    interval,
  };
  add(
    solveSecondOrder,
    `${name}, initial`,
    { ...second, left: { value: exact(a), slope: (size * dy(0)) / span } },
    exact,
  );
  add(
    solveSecondOrder,
    `${name}, two-point`,
    { ...second, left: { value: exact(a) }, right: { weights: [1, span], value: size * (y(1) + dy(1)) } },
    exact,
  );
}

for (const [name, { problem, exact }] of Object.entries(withSolutions))
  add(solveVolterra, name, problem, exact);

const circle = (t) => [cos(t), sin(t)];
const rotate = (t, s, y) => [-y[1], y[0]];
const decay = (t, s, y) => -y;
const bump = (t) => exp(-(((t - 0.613) / 0.002) ** 2));

add(solveVolterra, 'a system', { forcing: [1, 0], kernel: rotate, interval: [0, 30] }, circle);
add(
  solveVolterra,
  'a thin layer',
  { forcing: (t) => 2 + 1e6 * t, kernel: (t, s, y) => -1e6 * y, interval: [0, 1] },
  (t) => 1 + exp(-1e6 * t),
);
add(
  solveVolterra,
  'growth from a seed',
  { forcing: 1e-9, kernel: (t, s, y) => y * (1 - y), interval: [0, 40] },
  (t) => 1 / (1 + (1e9 - 1) * exp(-t)),
);
add(
  solveVolterra,
  'a pulse in the forcing',
  { forcing: (t) => 1 + bump(t), kernel: () => 0, interval: [0, 1] },
  (t) => 1 + bump(t),
);
add(
  solveVolterra,
  'a jump in the forcing',
  { forcing: (t) => +(t > 5.3), kernel: decay, interval: [5, 7] },
  (t) => (t > 5.3 ? exp(5.3 - t) : 0),
);
add(
  solveVolterra,
  'a jump of the kernel in s',
  { forcing: 1, kernel: (t, s, y) => (s < 0.37 ? y : -2 * y), interval: [0, 1] },
  (t) => exp(min(t, 1.11 - 2 * t)),
);
add(
  solveVolterra,
  'a kink of the kernel in t',
  { forcing: (t) => 1 - t * abs(t - 0.41), kernel: (t, s, y) => abs(t - 0.41) * y, interval: [0, 1] },
  () => 1,
);
add(
  solveVolterra,
  'a square root',
  { forcing: (t) => sqrt(t) + (2 / 3) * t ** 1.5, kernel: decay, interval: [0, 1] },
  sqrt,
);
add(
  solveConvolution,
  'a system',
  {
    forcing: [1, 0],
    kernel: () => [
      [0, -1],
      [1, 0],
    ],
    interval: [0, 30],
  },
  circle,
);
add(
  solveConvolution,
  'a short memory',
  { forcing: 1, kernel: (lag) => 500 * exp(-1000 * lag), interval: [0, 10] },
  (t) => 1 - expm1(-500 * t),
);
add(
  solveConvolution,
  'a window',
  { forcing: (t) => cos(t) - sin(t) + sin(max(t - 0.7, 0)), kernel: (lag) => +(lag < 0.7), interval: [0, 4] },
  cos,
);
add(
  solveAbel,
  'a square root',
  {
    alpha: 0.5,
    forcing: (t) => sqrt(t) + (3 * Math.PI * t * t) / 8,
    kernel: (t, s, y) => -(y ** 3),
    interval: [0, 1],
  },
  sqrt,
);
add(
  solveAbel,
  'a system',
  { alpha: 0.5, forcing: (t) => [1 + (4 / 3) * t ** 1.5, t - 2 * sqrt(t)], kernel: rotate, interval: [0, 2] },
  (t) => [1, t],
);
add(
  solveIntegroDifferential,
  'a system',
  {
    rhs: (t, y, z) => [1 - cos(t) - y[1] - z[1], y[0] - sin(t) + z[0]],
    kernel: (t, s, y) => y,
    initial: [1, 0],
    interval: [0, 10],
  },
  circle,
);
add(
  solveIntegroDifferential,
  'a switch',
  { rhs: (t, y, z) => +(t > 0.9) - z, kernel: (t, s, y) => y, initial: 0, interval: [0, 5] },
  (t) => sin(max(t - 0.9, 0)),
);
add(
  solveAutoconvolution,
  'a system',
  { forcing: (t) => [1 - t, t - t ** 3 / 6], kernel: () => 1, interval: [0, 1] },
  (t) => [1, t],
);
add(
  solveSecondOrder,
  'a system',
  {
    a1: [
      [0, 1],
      [-1, 0],
    ],
    interval: [0, 2],
    left: { value: circle(0) },
    right: { value: circle(2) },
  },
  circle,
);
add(
  solveVolterra,
  'a pulse of the kernel in t',
  { forcing: 1, kernel: (t) => +(t > 0.17 && t < 0.203), interval: [0, 1] },
  (t) => (t > 0.17 && t < 0.203 ? 1 + t : 1),
);
add(
  solveConvolution,
  'a short window',
  { forcing: (t) => 1 - min(t, 1) / 2, kernel: (lag) => +(lag < 1) / 2, interval: [0, 1000] },
  () => 1,
);
add(
  solveIntegroDifferential,
  'a pulse times the memory',
  {
    rhs: (t, y, z) => (z * (2 * (0.613 - t) * bump(t))) / (0.002 ** 2 * max(t, 0.5)),
    kernel: () => 1,
    initial: 1,
    interval: [0, 2],
  },
  (t) => 1 + bump(t),
);

export default [...problems, ...inverseProblems, ...applications];
