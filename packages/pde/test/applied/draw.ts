// What the applied families share. Each family is a function of a `Draw`, and poses its problem in SI units.
import { seededRandom } from '@brq/config/testing';

export const [HBAR, ELECTRON, CHARGE, DALTON, VACUUM, BOLTZMANN] = [
  1.054571817e-34, 9.1093837015e-31, 1.602176634e-19, 1.6605390666e-27, 8.8541878128e-12, 1.380649e-23,
];
export const [EPOCH, DAY] = [1.7e9, 86400];

export function drawFrom(seed: number) {
  const random = seededRandom(seed);
  // Neighbouring seeds begin alike.
  random();
  return {
    uniform: (low: number, high: number) => low + (high - low) * random(),
    /** Uniform in the logarithm. */
    between: (low: number, high: number) => low * (high / low) ** random(),
    pick: (...choices) => choices[Math.floor(choices.length * random())],
  };
}
export type Draw = ReturnType<typeof drawFrom>;
export type Families = Record<string, (draw: Draw) => object>;

/** `count` named members of each family. */
export const members = (families: Families, count: number, seed: number) =>
  Object.entries(families).flatMap(([name, make], f) =>
    Array.from({ length: count }, (_, k) => [`${name} ${k}`, make(drawFrom(seed + 1009 * f + 101 * k))]),
  );

export const sum = (count: number, term: (k: number) => number) => {
  let total = 0;
  for (let k = count - 1; k >= 0; k--) total += term(k);
  return total;
};

/** The zero of `f` between two points, by bisection. */
export function zero(f: (x: number) => number, a: number, b: number): number {
  const sign = Math.sign(f(a));
  for (let k = 0; k < 100; k++)
    [a, b] = Math.sign(f((a + b) / 2)) === sign ? [(a + b) / 2, b] : [a, (a + b) / 2];
  return a;
}

/** The first zeros of `f` above `start`, which lie more than `step` apart. */
export function zeros(f: (x: number) => number, start: number, step: number, count: number): number[] {
  const found = [];
  for (let x = start; found.length < count; x += step)
    if (f(x) * f(x + step) < 0) found.push(zero(f, x, x + step));
  return found;
}

/** Bessel's integral, on which the midpoint rule is exact to rounding for x up to 100. */
export const besselJ = (order: number, x: number) =>
  sum(100, (k) => Math.cos(order * Math.PI * (k + 0.5) * 0.01 - x * Math.sin(Math.PI * (k + 0.5) * 0.01))) /
  100;
