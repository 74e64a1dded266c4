import { Element, Mesh, polynomialElement } from '@brq/approx/internal';
import { addMultiple, maxAbs } from '@brq/core/internal';
import { matrixProduct, transpose } from '@brq/linalg/internal';
import { meshPositions } from '../../solution/solution.js';
import { span } from '../../space/range.js';
import { assemble, findModes, lobatto } from '../lobatto.js';
import type { Discretised } from '../graded-runs.js';
import { timeAfterStart } from '../span.js';
import { middleSlope, writeSlopes } from './loads.js';
import type { Cable2d } from './problem.js';

export const FIRST_DEGREE = 16;
/** A run costs the cube of the degree, so that grows by less than doubling. */
export const nextDegree = (degree: number): number => Math.ceil(1.5 * degree);

/** The data are checked at this many points along a side, at these shares of the time. */
const CHECK_POINTS = 48;
const CHECK_TIMES = [0.13, 0.47, 0.81, 1];
/** A polynomial that misses the data by less than this share has seen their features, and refinement does the rest. */
const SEEN_SHARE = 1e-2;
/** A corner is read this share of a side inside it, and is singular if it holds the next share of the forcing. */
const [CORNER_INSET, CORNER_SHARE] = [1e-7, 1e-3];
/** Close to π/2. It narrows the gaps at the ends twentyfold, and widens those in the middle by half. */
const CROWDING_ANGLE = 1.54;

type Field = (x: number, y: number) => number;

function sampleGrid(f: Field, [xs, ys]: readonly Float64Array[]): Float64Array {
  const values = new Float64Array(xs.length * ys.length);
  for (let i = 0, at = 0; i < xs.length; i++)
    for (let j = 0; j < ys.length; j++) values[at++] = f(xs[i], ys[j]);
  return values;
}

/** Applies a matrix with `rows` rows along both sides of a square grid. */
function alongBoth(matrix: Float64Array, rows: number): (values: Float64Array) => Float64Array {
  const columns = matrix.length / rows;
  const transposed = transpose(matrix, rows, columns);
  return (values) =>
    matrixProduct(matrixProduct(matrix, values, rows, columns, columns), transposed, rows, columns, rows);
}

/** The least degree up to `most` whose nodes step over no feature of the data, if there is one. */
export function firstDegree(problem: Cable2d, most: number): number | undefined {
  const { domain, forcing, duration } = problem;
  const times = forcing ? CHECK_TIMES.map((share) => timeAfterStart(problem, share * duration)) : [];
  const fields = [
    problem.initial,
    ...times.map(
      (t): Field =>
        (x, y) =>
          forcing!(x, y, t),
    ),
  ];
  const placed = (shares: Float64Array): Float64Array[] =>
    domain.map(([a, b]) => shares.map((s) => a + (b - a) * s));
  const checks = new Float64Array(CHECK_POINTS).map((_, i) => (i + 0.5) / CHECK_POINTS);
  const truths = fields.map((f) => sampleGrid(f, placed(checks)));
  for (let degree = FIRST_DEGREE; degree <= most; degree = nextDegree(degree)) {
    const inner = lobatto(degree + 1).nodes.slice(1, -1);
    const resample = alongBoth(polynomialElement(inner).resampling(checks), CHECK_POINTS);
    const isSeen = (f: Field, k: number): boolean =>
      maxAbs(addMultiple(resample(sampleGrid(f, placed(inner))), -1, truths[k])) <=
      SEEN_SHARE * maxAbs(truths[k]);
    if (fields.every(isSeen)) return degree;
  }
  return undefined;
}

/** Whether the equation cannot hold in a corner, where u and Δu vanish. The solution then goes like r² log r there. */
export function hasSingularCorner(problem: Cable2d): boolean {
  const { domain, forcing, nonlinearity, duration } = problem;
  const rest = nonlinearity?.(0) ?? 0;
  const grids = [[CORNER_INSET, 1 - CORNER_INSET], CHECK_TIMES.slice(0, -1)].map((shares) =>
    domain.map(([a, b]) => Float64Array.from(shares, (s) => a + (b - a) * s)),
  );
  return CHECK_TIMES.some((share) => {
    const t = timeAfterStart(problem, share * duration);
    const [corners, inside] = grids.map((grid) =>
      sampleGrid((x, y) => (forcing?.(x, y, t) ?? 0) - rest, grid),
    );
    return maxAbs(corners) > CORNER_SHARE * maxAbs(inside);
  });
}

/** The Gauss–Lobatto rule and its polynomial, with the nodes crowded towards the ends by a sine if that is asked for. */
function sideRule(degree: number, isCrowded: boolean): { element: Element; weights: Float64Array } {
  const { nodes, weights } = lobatto(degree + 1);
  const plain = polynomialElement(nodes);
  if (!isCrowded) return { element: plain, weights };
  const reach = Math.sin(CROWDING_ANGLE);
  const at = (x: number, order: number): number => {
    const sine = reach * (2 * x - 1);
    if (order === 0) return 0.5 + Math.asin(sine) / (2 * CROWDING_ANGLE);
    const slope = reach / CROWDING_ANGLE / Math.sqrt(1 - sine * sine);
    return order === 1 ? slope : (2 * reach * sine * slope) / (1 - sine * sine);
  };
  const places = nodes.map((y) => 0.5 + Math.sin(CROWDING_ANGLE * (2 * y - 1)) / (2 * reach));
  return {
    element: new Element(places, plain.weights, { nodes: places.map((x) => at(x, 0)), at }),
    weights: weights.map((weight, i) => weight / at(places[i], 1)),
  };
}

/** Collocation on a grid of Gauss–Lobatto nodes. The modes of one side diagonalise Δ on the rectangle. */
export function discretiseSpectrally(problem: Cable2d, degree: number, isCrowded: boolean): Discretised {
  const { domain, forcing, nonlinearity } = problem;
  const n = degree - 1;
  const rule = sideRule(degree, isCrowded);
  const { element } = rule;
  const { weights, stiffness } = assemble(new Mesh(element, [0, 1]), rule.weights);
  const side = findModes(weights, stiffness, 1, n);
  const [toNodes, toModes] = [alongBoth(side.fromModes, n), alongBoth(side.intoModes, n)];
  const [width, height] = domain.map(span);
  const space = [width, height].map((length) => new Mesh(element, [0, length]));
  const nodes = space.map((mesh, k) => meshPositions(mesh, domain[k]).subarray(1, -1));
  let evaluations = 0;
  const apply = (u: Float64Array): Float64Array => {
    const values = new Float64Array(u.length);
    for (let k = 0; k < u.length; k++) values[k] = nonlinearity!(u[k]);
    evaluations += u.length;
    return values;
  };
  return {
    method: 'spectral',
    space,
    evaluations: () => evaluations,
    row(modes) {
      const [inner, row] = [toNodes(modes), new Float64Array((n + 2) ** 2)];
      for (let i = 0; i < n; i++) row.set(inner.subarray(i * n, (i + 1) * n), (i + 1) * (n + 2) + 1);
      return row;
    },
    cable: {
      ...problem,
      toNodes,
      rates: new Float64Array(n * n).map(
        (_, k) => side.rates[Math.floor(k / n)] / width ** 2 + side.rates[k % n] / height ** 2,
      ),
      initial: toModes(sampleGrid(problem.initial, nodes)),
      forcing(elapsed) {
        if (!forcing) return new Float64Array(n * n);
        const t = timeAfterStart(problem, elapsed);
        evaluations += n * n;
        return toModes(sampleGrid((x, y) => forcing(x, y, t), nodes));
      },
      ...(nonlinearity && {
        nonlinear: (modes: Float64Array) => toModes(apply(toNodes(modes))),
        typicalSlope(modes: Float64Array) {
          const u = toNodes(modes);
          return middleSlope(writeSlopes(problem, u, apply(u), u.slice()));
        },
      }),
    },
  };
}
