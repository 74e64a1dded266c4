// Seeded inverse problems and Fredholm equations from the sciences, with known solutions, posed in hostile units.
import { seededRandom } from '@brq/config/testing';
import { equispaced, smooth } from '@brq/interp';
import { solveFirstKind, solveFredholm } from '../src/index.js';
import { integralFrom, problem } from './first-kind-and-fredholm.js';

const { sin, cos, exp, expm1, log, sqrt, abs, min, max, atan, PI } = Math;
const random = seededRandom(26);
const between = (low, high) => low + (high - low) * random();
const plain = integralFrom(0);
const times = (matrix, y) => matrix.map((row) => row.reduce((sum, entry, j) => sum + entry * y[j], 0));

/** The forcing of a smooth solution, by a Gauss rule. */
function manufactured(kernel, exact, alpha = 0) {
  const integral = integralFrom(-alpha);
  const forcing = (x) => exact(0).map((_, r) => integral(x, 0, (s) => times(kernel(x, s), exact(s))[r]));
  return { alpha, kernel, exact, forcing };
}

/** Each is on [0, 1], with arrays for its values. */
const firstKind = {
  'the uptake of a drug, from its level in the blood'() {
    const [uptake, loss] = [between(8, 60), between(0.5, 6)];
    return {
      kernel: (x, s) => [[exp(loss * (s - x))]],
      forcing: (x) => [(uptake * (expm1(-loss * x) - expm1(-uptake * x))) / (uptake - loss)],
      exact: (x) => [uptake * exp(-uptake * x)],
    };
  },
  'the flux of heat into a wall, from its temperature'() {
    const on = between(0.1, 0.7);
    return {
      alpha: 0.5,
      kernel: () => [[1]],
      forcing: (x) => [2 * sqrt(x) + (4 / 3) * max(0, x - on) ** 1.5],
      exact: (x) => [1 + max(0, x - on)],
    };
  },
  'a relaxation modulus, from creep'() {
    const [slow, fast, wave] = [between(1, 4), between(10, 30), between(1, 10)];
    return manufactured(
      (x, s) => [[3 - exp(slow * (s - x)) - exp(fast * (s - x))]],
      (x) => [1 + sin(wave * x)],
    );
  },
  'the force on a spring, from its motion'() {
    const [own, wave] = [between(1, 8), between(1, 6)];
    return manufactured(
      (x, s) => [[sin(own * (x - s))]],
      (x) => [cos(wave * x)],
    );
  },
  'two sensors that each hear two sources'() {
    const [a, b, wave] = [between(-0.7, 0.7), between(-0.7, 0.7), between(2, 15)];
    const kernel = (x, s) => [
      [exp(s - x), a * cos(3 * (x - s))],
      [(b * (1 + x * s)) / 2, 1 + x - s],
    ];
    return manufactured(
      kernel,
      (x) => [sin(wave * x + 1), exp(-2 * x)],
      random() < 0.5 ? 0 : between(0.1, 0.8),
    );
  },
  'three sensors whose wires are crossed'() {
    const turn = between(1, 6);
    const kernel = (x, s) => [
      [0, cos(turn * s), -sin(turn * s)],
      [x - s, sin(turn * s), cos(turn * s)],
      [2, 0, 0.5],
    ];
    return manufactured(kernel, (x) => [x * x, 1 / (1 + x), cos(5 * x)]);
  },
  'two responses that differ only after a while'() {
    const rate = between(1, 3);
    return manufactured(
      (x, s) => [
        [1, 1],
        [1, exp(rate * (s - x))],
      ],
      (x) => [cos(2 * x), 1 + x],
    );
  },
  'noisy records of two tracers'() {
    const kernel = (x, s) => [
      [exp(2 * (s - x)), 0.3],
      [-0.4, 1],
    ];
    const wave = between(2, 8);
    return { ...manufactured(kernel, (x) => [sin(wave * x), 1 + x]), noise: 10 ** between(-7, -4) };
  },
};

const fredholm = {
  'light between two plates'() {
    const [gap, albedo] = [10 ** between(-2, 0), between(0.3, 0.95)];
    const seen = (d) => d / (2 * sqrt(gap ** 2 + d * d));
    return {
      kernel: (x, s, [y]) => [(albedo * gap ** 2 * y) / (2 * (gap ** 2 + (x - s) ** 2) ** 1.5)],
      forcing: (x) => [
        1 +
          x -
          albedo *
            ((1 + x) * (seen(x) + seen(1 - x)) +
              (gap ** 2 / 2) * (1 / Math.hypot(gap, x) - 1 / Math.hypot(gap, 1 - x))),
      ],
      exact: (x) => [1 + x],
    };
  },
  "a string that is driven, by its Green's function"() {
    const wave = PI * (Math.floor(between(0, 6)) + between(0.1, 0.9));
    return {
      kernel: (x, s, [y]) => [wave ** 2 * min(x, s) * (1 - max(x, s)) * y],
      forcing: (x) => [x],
      exact: (x) => [sin(wave * x) / sin(wave)],
    };
  },
  'a slab that heats itself, after Bratu'() {
    const c = between(0.3, 1.1);
    return {
      kernel: (x, s, [y]) => [((8 * c * c) / Math.cosh(c) ** 2) * min(x, s) * (1 - max(x, s)) * exp(y)],
      forcing: () => [0],
      exact: (x) => [2 * log(Math.cosh(c) / Math.cosh(c * (2 * x - 1)))],
    };
  },
  'a charged strip'() {
    const strength = between(0.1, 2);
    const area = (d) => (d > 0 ? d * log(d) - d : 0);
    return {
      kernel: (x, s, [y]) => [strength * log(abs(x - s)) * y],
      forcing: (x) => [1 - strength * (area(x) + area(1 - x))],
      exact: () => [1],
    };
  },
  'two populations of neurons'() {
    const [reach, wave] = [between(1, 6), between(1, 9)];
    const exact = (x) => [sin(wave * x), 0.5 + cos(3 * x)];
    const kernel = (x, s, [a, b]) =>
      [Math.tanh(a) - atan(b), 0.7 * Math.tanh(a)].map((rate) => rate * exp(-((reach * (x - s)) ** 2)));
    const forcing = (x) => exact(x).map((value, c) => value - plain(0, 1, (s) => kernel(x, s, exact(s))[c]));
    return { kernel, forcing, exact };
  },
  'a source that covers part of a rod'() {
    const [edge, share] = [between(0.2, 0.8), between(-3, 0.8)];
    return {
      kernel: (_x, _s, [y]) => [share * y],
      forcing: (x) => [+(x < edge)],
      exact: (x) => [+(x < edge) + (share * edge) / (1 - share)],
    };
  },
};

/** The start, the length, and the sizes that the unknowns take in turn. */
const frames = [
  [0, 1, [1]],
  [0, 1e-9, [1e9, 1e-9]],
  [1e6, 1e3, [1e-9]],
  [1.7e9, 3e7, [1e-9, 1e9]],
];

function framed(solve, name, make, [start, span, sizes]) {
  const { alpha, kernel, forcing, exact, noise } = make();
  const unit = (t) => (t - start) / span;
  // Measured series share one estimate of their error, and so their units.
  const size = (c) => sizes[noise ? 0 : c % sizes.length];
  const isScalar = exact(0).length === 1;
  const grown = (y) => (isScalar ? y[0] * size(0) : y.map((value, c) => value * size(c)));
  const equation = { interval: [start, start + span], forcing: (t) => grown(forcing(unit(t))) };
  if (solve === solveFredholm) {
    const shrunk = (y) => (isScalar ? [y / size(0)] : Array.from(y, (value, c) => value / size(c)));
    equation.kernel = (t, s, y) => grown(kernel(unit(t), unit(s), shrunk(y)).map((value) => value / span));
  } else {
    equation.alpha = alpha;
    equation.kernel = (t, s) => {
      const matrix = kernel(unit(t), unit(s)).map((row, r) =>
        row.map((entry, c) => (entry * size(r)) / size(c) / span ** (1 - (alpha ?? 0))),
      );
      return isScalar ? matrix[0][0] : matrix;
    };
  }
  if (noise) {
    const t = equispaced(start, start + span, 201);
    const rows = Array.from(t, equation.forcing);
    equation.forcing = smooth(
      t,
      rows[0].map((_, c) => rows.map((row) => row[c] + noise * size(c) * between(-1, 1))),
    );
  }
  return problem(solve, name, equation, (t) => grown(exact(unit(t))), noise ? [undefined] : undefined);
}

export const applications = [
  [solveFirstKind, firstKind],
  [solveFredholm, fredholm],
].flatMap(([solve, families]) =>
  Object.entries(families).flatMap(([name, make]) => frames.map((frame) => framed(solve, name, make, frame))),
);
