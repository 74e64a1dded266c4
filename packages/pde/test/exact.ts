import type { BoussinesqProblem, BvpProblem, ParabolicProblem, PdeSolution } from '../src/index.js';

const { abs, exp, sqrt, tanh, cosh, PI } = Math;

/** The error function, from a series with positive terms, to rounding error. */
export function erf(x: number): number {
  if (abs(x) > 6) return Math.sign(x);
  let sum = 0;
  for (let k = 0, term = x; abs(term) > 1e-18 * abs(sum); k++) {
    sum += term;
    term *= (2 * x * x) / (2 * k + 3);
  }
  return (2 / sqrt(PI)) * exp(-x * x) * sum;
}

export interface BvpCase {
  problem: BvpProblem;
  exact: (x: number) => number;
}

/** The examples of Berrut and Mittelmann: a layer and one front, or with `second` two fronts. */
export function fronts(epsilon: number, second = false): BvpCase {
  const b = second ? 0.75 : -0.5;
  const step = (x: number) => (second ? tanh(100 * (x + 0.5)) : 0);
  const exact = (x: number) => exp(1 / (x + 1.2)) + erf(sqrt(epsilon / 2) * (x - b)) + step(x);
  const forcing = (x: number) => {
    const s = x + 1.2;
    const extra = second ? (100 / cosh(100 * (x + 0.5)) ** 2) * (epsilon * (x - b) - 200 * step(x)) : 0;
    return (exp(1 / s) / s ** 2) * (1 / s ** 2 + 2 / s - epsilon * (x - b)) + extra;
  };
  const ends = { left: { value: exact(-1) }, right: { value: exact(1) } };
  return { exact, problem: { p: (x) => epsilon * (x - b), forcing, domain: [-1, 1], ...ends } };
}

/** The two solutions of u'' + exp(u) = 0 with zero ends have θ = √2 cosh(θ / 4). */
export function bratu(theta: number) {
  for (let k = 0; k < 50; k++) {
    theta -= (theta - Math.SQRT2 * cosh(theta / 4)) / (1 - (Math.SQRT2 * Math.sinh(theta / 4)) / 4);
  }
  return (x: number) => -2 * Math.log(cosh(((x - 0.5) * theta) / 2) / cosh(theta / 4));
}

export type Surface = (x: number, t: number) => number;

export function dirichlet(exact: Surface, domain: number[], interval: number[]) {
  return {
    domain,
    interval,
    initial: (x: number) => exact(x, interval[0]),
    left: { value: (t: number) => exact(domain[0], t) },
    right: { value: (t: number) => exact(domain[1], t) },
  };
}

export interface ParabolicCase {
  problem: ParabolicProblem;
  exact: Surface;
}

export function parabolic(
  exact: Surface,
  terms: Partial<ParabolicProblem>,
  domain = [0, 1],
  interval = [0, 1],
): ParabolicCase {
  return { exact, problem: { diffusion: 1, ...dirichlet(exact, domain, interval), ...terms } };
}

const runge = (x: number) => 1 / (1 + 25 * x * x);

/** The examples of Luo, Huang, Gu and Liu. */
export const luo = [
  parabolic((x, t) => 0.5 + tanh((Math.SQRT2 * x + t / 3) / 4) / 2, {
    reaction: (_x, _t, u) => u * (u - 1 / 3) * (1 - u),
  }),
  parabolic((x, t) => runge(x) * runge(t), {
    reaction(x, t, u) {
      const [a, b] = [runge(x), runge(t)];
      return u * u * u - 50 * t * a * b * b - (3750 * x * x - 50) * a * a * a * b - (a * b) ** 3;
    },
  }),
  parabolic((x, t) => exp(x + t), {}),
];

type Terms = Pick<BoussinesqProblem, 'b1' | 'b2' | 'power' | 'mixed' | 'fourth' | 'sixth'>;

/** The height, exponent, wavenumber and frequency of the solitary wave height · sech^exponent(kx − ωt). */
function wave({ b1 = 0, b2 = 0, power = 1, mixed, fourth = 0, sixth }: Terms, k: number): number[] {
  const width = power / 2;
  if (sixth) {
    const k6 = sqrt(-fourth / ((power === 1 ? 13 : 5) * sixth)) / 2;
    const speed = sqrt(((power === 1 ? 36 / 169 : 4 / 25) * fourth ** 2) / sixth - b1);
    const height =
      power === 1 ? (-105 * fourth ** 2) / (169 * b2 * sixth) : (3 * fourth) / sqrt(-10 * b2 * sixth);
    return [height, 4 / power, k6, k6 * speed];
  }
  const curvature = (k / width) ** 2;
  const square = mixed ? -b1 / (1 + mixed * curvature) : -b1 - fourth * curvature;
  const dispersion = mixed ? mixed * square : fourth;
  return [
    (((power + 1) * (power + 2) * dispersion * curvature) / (2 * b2)) ** (1 / power),
    2 / power,
    k,
    k * sqrt(square),
  ];
}

/** A solitary wave that is at `centre` at the start, with as many data at each end as `conditions` says. */
export function soliton(
  terms: Terms,
  wavenumber: number,
  domain: number[],
  interval: number[],
  centre = 0,
  conditions?: number,
) {
  const [height, exponent, k, frequency] = wave(terms, wavenumber);
  const phase: Surface = (x, t) => k * (x - centre) - frequency * (t - interval[0]);
  const exact: Surface = (x, t) => height / cosh(phase(x, t)) ** exponent;
  const slope: Surface = (x, t) => -exponent * k * tanh(phase(x, t)) * exact(x, t);
  const curvature: Surface = (x, t) =>
    exponent * k * k * ((exponent + 1) * tanh(phase(x, t)) ** 2 - 1) * exact(x, t);
  const count = conditions ?? (terms.sixth ? 3 : terms.fourth ? 2 : 1);
  const [left, right] = domain.map((x) =>
    Object.fromEntries(
      Object.entries({ value: exact, slope, curvature })
        .slice(0, count)
        .map(([name, f]) => [name, (t: number) => f(x, t)]),
    ),
  );
  const initialRate = (x: number) => (-frequency / k) * slope(x, interval[0]);
  const problem: BoussinesqProblem = {
    ...terms,
    ...dirichlet(exact, domain, interval),
    initialRate,
    left,
    right,
  };
  return { exact, problem };
}

/** The largest error and magnitude at evenly spaced points, at the nodes and between them. */
export function curveError(
  u: ((x: number) => number) & { x: Float64Array },
  exact: (x: number) => number,
  count = 2000,
) {
  const [a, b] = [u.x[0], u.x.at(-1)!];
  const even = Array.from({ length: count + 1 }, (_, i) => a + ((b - a) * i) / count);
  const points = [...even, ...u.x, ...u.x.subarray(1).map((x, i) => (x + u.x[i]) / 2)];
  const largest = (f: (x: number) => number) => points.reduce((most, x) => Math.max(most, abs(f(x))), 0);
  return { error: largest((x) => u(x) - exact(x)), scale: largest(exact) };
}

/** The same over space and time, from the time `from` on. */
export function surfaceError(u: PdeSolution, exact: Surface, from = u.interval[0]) {
  const end = u.interval[1];
  const shares = [1e-4, 1e-3, 1e-2, ...Array.from({ length: 14 }, (_, k) => k / 13)];
  // The solution's own levels crowd where it changes fast. Within an instant of a jump it promises nothing.
  const stride = Math.ceil(u.t.length / 24);
  const gaps = u.warnings.some(({ code }) => code === 'INCOMPATIBLE_DATA')
    ? []
    : [...u.t.subarray(1)].map((t, k) => (t + u.t[k]) / 2);
  const times = [
    ...shares.map((share) => from + (end - from) * share),
    ...gaps.filter((t, k) => k % stride === 0 && t >= from),
  ];
  const all = times.map((t) => {
    return curveError(
      Object.assign((x: number) => u(x, t), { x: u.x }),
      (x) => exact(x, t),
      101,
    );
  });
  return {
    error: Math.max(...all.map(({ error }) => error)),
    scale: Math.max(...all.map(({ scale }) => scale)),
  };
}

/** The largest error on the solution's own grid, at the levels from `first` on. */
export function nodalError(u: PdeSolution, exact: Surface, first = 0): number {
  const errors = u.values.map((row, k) =>
    Math.max(...row.map((value, i) => abs(value - exact(u.x[i], u.t[k])))),
  );
  return Math.max(...errors.slice(first));
}
