// Galerkin's method on one piece. The basis on [0, 1] is 1, ξ − 1, and differences of Legendre polynomials that
// vanish at both ends. With the constant in it, a very narrow piece cancels no digits.
import { matrixProduct, transpose } from '@brq/linalg/internal';
import { unitGauss } from '@brq/quadrature/internal';
import type { SturmLiouville } from './problem.js';

/** The basis and its slopes at some points, a row for each point. */
export function basisAt(
  points: Float64Array,
  degree: number,
): { values: Float64Array; slopes: Float64Array } {
  const n = degree + 1;
  const [values, slopes] = [new Float64Array(points.length * n), new Float64Array(points.length * n)];
  points.forEach((point, i) => {
    const z = 2 * point - 1;
    values.set([1, point - 1], i * n);
    slopes[i * n + 1] = 1;
    for (let k = 2, older = 1, old = z; k < n; k++) {
      const next = ((2 * k - 1) * z * old - (k - 1) * older) / k;
      values[i * n + k] = next - older;
      slopes[i * n + k] = 2 * (2 * k - 1) * old;
      [older, old] = [old, next];
    }
  });
  return { values, slopes };
}

interface Rule {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
  readonly values: Float64Array;
  readonly slopes: Float64Array;
}

/** The points beyond the degree of the rule that is used, and of the one that checks it. */
const EXTRA_POINTS = [5, 2];
/** A piece at an end takes crowded points only above this share of its position, or they would round onto the end. */
const CROWDING_WIDTH = 1e-7;
const rules = /* @__PURE__ */ new Map<string, Rule[]>();

/** With a `crowded` side, 0 or 1, the distance from it is the square of a Gauss point, which undoes a square root there. */
function rulesFor(degree: number, crowded: number): Rule[] {
  const make = (extra: number): Rule => {
    let { nodes, weights } = unitGauss((crowded < 0 ? degree : 2 * degree) + extra);
    if (crowded >= 0) {
      const distances = nodes.map((node) => (crowded === 0 ? node : 1 - node));
      weights = weights.map((weight, i) => 2 * distances[i] * weight);
      nodes = distances.map((distance) => (crowded === 0 ? distance ** 2 : 1 - distance ** 2));
    }
    return { nodes, weights, ...basisAt(nodes, degree) };
  };
  const key = `${degree} ${crowded}`;
  if (!rules.has(key)) rules.set(key, EXTRA_POINTS.map(make));
  return rules.get(key)!;
}

/** A wall this many times the kinetic energy of a piece already keeps u out, and a higher one would drown that energy in rounding. */
const HIGHEST_WALL = 1e12;
/** It is not cut below this many times its foot, or a wide piece would hold states lower than any true one. */
const WALL_CONTRAST = 1e4;

/** The integrals of `factors` times each product of two columns of `basis`. */
function gram(basis: Float64Array, factors: Float64Array): Float64Array {
  const [count, n] = [factors.length, basis.length / factors.length];
  const weighted = transpose(basis, count, n);
  for (let j = 0, place = 0; j < n; j++) for (let i = 0; i < count; i++) weighted[place++] *= factors[i];
  return matrixProduct(weighted, basis, n, count, n);
}

/** The pivot of the first basis function that vanishes at both ends, once the later ones are eliminated. It overwrites `a`. */
function heldPivot(a: Float64Array, n: number): number {
  for (let m = n - 1; m > 2; m--)
    for (let i = 2; i < m; i++)
      for (let j = 2, factor = a[m * n + i] / a[m * n + m]; j <= i; j++)
        a[i * n + j] -= factor * a[m * n + j];
  return a[2 * n + 2];
}

/** The contrast of `f` over a signed `width` from an end. Two doublings of the distance cancel any power of it. */
function endContrast(f: (x: number) => number, end: number, width: number): number {
  const [near, middle, far] = [1, 2, 4].map((fifths) => f(end + (fifths * width) / 5));
  return Math.exp(5 * Math.abs(Math.log(far / middle) - Math.log(middle / near)));
}

/** The matrices of a piece, and what the choice of the mesh needs to know of it. */
export class Piece {
  /** Of ∫ p u'² + q u², and of ∫ weight u². */
  readonly energy: Float64Array;
  readonly mass: Float64Array;
  /** The diagonal of the matrix of ∫ p u'². */
  readonly stiffness: Float64Array;
  /** The pivot of that matrix for the lowest mode of the piece with both its ends held. */
  readonly heldStiffness: number;
  /** How much a coarser rule changes `energy` and `mass`. Absent if the coefficients are constant. */
  readonly doubts?: readonly [Float64Array, Float64Array];
  /** A bound below q / weight, and the range of that in units of the piece's own kinetic energy. */
  readonly floor: number;
  readonly relief: number;
  /** The largest ratio of two values of p, or of the weight. At an end, a power of the distance does not count. */
  readonly contrast: number;

  constructor(
    problem: SturmLiouville,
    readonly from: number,
    readonly to: number,
    degree: number,
  ) {
    const width = to - from;
    const integrate = ({ nodes, weights, values, slopes }: Rule) => {
      const [p, q, w] = [problem.p, problem.q, problem.weight].map((f) =>
        nodes.map((node, i) => weights[i] * f(from + width * node)),
      );
      const foot = Math.max(0, Math.min(...q.map((value, i) => value / w[i])));
      for (let i = 0; i < q.length; i++)
        q[i] = Math.min(q[i], (HIGHEST_WALL * p[i]) / width / width + WALL_CONTRAST * foot * w[i]);
      const kinetic = gram(
        slopes,
        p.map((value) => value / width),
      );
      const energy = gram(values, q).map((entry, k) => width * entry + kinetic[k]);
      const mass = gram(
        values,
        w.map((value) => value * width),
      );
      const ratios = [p, w].map((values) => Math.max(...values) / Math.min(...values));
      return { kinetic, energy, mass, ratios, potential: q.map((value, i) => value / w[i]) };
    };
    const { domain, origin, varying } = problem;
    const side = [from, to].findIndex(
      (end, k) => end === domain[k] - origin && width > CROWDING_WIDTH * Math.abs(domain[k]),
    );
    const [used, check] = rulesFor(degree, varying.length > 0 ? side : -1);
    const { kinetic, energy, mass, ratios, potential } = integrate(used);
    const end = [from, to].find((place, k) => place === domain[k] - origin);
    const beside = (f: (x: number) => number): number => endContrast(f, end!, end === from ? width : -width);
    this.contrast = Math.max(...(end === undefined ? ratios : [problem.p, problem.weight].map(beside)));
    this.energy = energy;
    this.mass = mass;
    this.stiffness = Float64Array.from({ length: degree + 1 }, (_, k) => kinetic[k * (degree + 2)]);
    this.heldStiffness = varying.includes(problem.p) ? heldPivot(kinetic, degree + 1) : this.stiffness[2];
    if (problem.varying.length > 0) {
      const coarse = integrate(check);
      this.doubts = [
        energy.map((entry, k) => entry - coarse.energy[k]),
        mass.map((entry, k) => entry - coarse.mass[k]),
      ];
    }
    const lowest = Math.min(...potential);
    const at = potential.indexOf(lowest);
    this.floor = 2 * lowest - Math.max(potential[at - 1] ?? lowest, potential[at + 1] ?? lowest);
    this.relief = ((Math.max(...potential) - lowest) * mass[0]) / this.stiffness[1];
  }
}

/** cᵀ A c, for the coefficients that begin at `start`. */
export function quadraticForm(matrix: Float64Array, c: Float64Array, start: number, n: number): number {
  let sum = 0;
  for (let i = 0; i < n; i++) {
    let row = 0;
    for (let j = 0; j < i; j++) row += matrix[i * n + j] * c[start + j];
    sum += c[start + i] * (2 * row + matrix[i * n + i] * c[start + i]);
  }
  return sum;
}
