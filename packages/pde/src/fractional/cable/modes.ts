import { matrixProduct, matrixVector, symmetricEigen, transpose } from '@brq/linalg/internal';
import { jacobiRule } from '@brq/quadrature/internal';
import { polynomialElement } from '../../collocation/element.js';
import { Mesh } from '../../collocation/mesh.js';
import { meshPositions } from '../../collocation/solution.js';
import type { Discretised } from '../graded-ladder.js';
import { hiddenFeatureTest } from '../survey.js';
import { timeAfterStart } from '../terms.js';
import type { Cable } from './problem.js';

/** Gauss–Lobatto nodes and weights on [0, 1]. */
function lobatto(count: number): { nodes: Float64Array; weights: Float64Array } {
  const inner = jacobiRule(count - 2, 1, 1);
  const end = 1 / (count * (count - 1));
  return {
    nodes: Float64Array.of(0, ...inner.nodes.map((z) => (1 + z) / 2), 1),
    weights: Float64Array.of(end, ...inner.weights.map((w, i) => w / (2 * (1 - inner.nodes[i] ** 2))), end),
  };
}

/** Gives a test of whether `count` nodes step over a feature of the initial values or of the forcing. */
export function stepsOverData(cable: Cable, tol: number): (count: number) => boolean {
  const [a, b] = cable.domain;
  const times = [0.01, 0.13, 0.29, 0.47, 0.64, 0.81, 1].map((share) =>
    timeAfterStart(cable, share * cable.duration),
  );
  const tests = [cable.initial, ...times.map((t) => (x: number) => cable.forcing(x, t))].map((f) =>
    hiddenFeatureTest((share) => f(a + (b - a) * share), tol),
  );
  return (count) => {
    // The ends are left out, since a forcing need not be finite where u is prescribed.
    const element = polynomialElement(lobatto(count).nodes.slice(1, -1));
    return tests.some((test) => test(element));
  };
}

/**
 * Polynomial collocation in space at Gauss–Lobatto nodes. Unlike Chebyshev nodes they make −u_xx
 * symmetric under every kind of boundary condition, so its modes are real and orthogonal.
 */
export function discretise(cable: Cable, count: number): Discretised {
  const { domain, ends } = cable;
  const length = domain[1] - domain[0];
  const { nodes, weights } = lobatto(count);
  const mesh = new Mesh(polynomialElement(nodes), [0, length]);
  const x = meshPositions(mesh, domain);
  const slope = mesh.element.nodal(1);
  const weighted = slope.map((entry, e) => (entry * weights[Math.floor(e / count)]) / length ** 2);
  const stiffness = matrixProduct(transpose(slope, count, count), weighted, count, count, count);

  // A fixed end is no unknown. At any other the condition gives the flux.
  const sides = ends.map(({ weights: [p, q = 0], value }, side) => {
    const node = side * (count - 1);
    const flux = q === 0 ? 0 : (2 * side - 1) / (q * length);
    stiffness[node * (count + 1)] += p * flux;
    return { node, p, q, flux, value: (elapsed: number) => value(timeAfterStart(cable, elapsed)) };
  });
  const first = sides[0].q === 0 ? 1 : 0;
  const n = count - first - (sides[1].q === 0 ? 1 : 0);
  const roots = weights.subarray(first, first + n).map(Math.sqrt);
  const square = (entry: (i: number, j: number) => number): Float64Array =>
    new Float64Array(n * n).map((_, e) => entry(Math.floor(e / n), e % n));
  const { values: rates, vectors } = symmetricEigen(
    square((i, j) => stiffness[(i + first) * count + j + first] / (roots[i] * roots[j])),
    n,
  );
  const fromModes = square((i, k) => vectors[i * n + k] / roots[i]);
  // Between free ends the lowest rate is far below the rounding of the others. Its energy keeps its digits.
  if (n === count) {
    const lowest = rates.indexOf(Math.min(...rates));
    const mode = roots.map((_, i) => fromModes[i * n + lowest]);
    const slopes = matrixVector(slope, mode, new Float64Array(n));
    const inside = slopes.reduce((sum, value, i) => sum + weights[i] * (value / length) ** 2, 0);
    const atEnds = sides.reduce((sum, { node, p, flux }) => sum + p * flux * mode[node] ** 2, 0);
    rates[lowest] = sides.every(({ p }) => p === 0) ? 0 : inside + atEnds;
  }
  const intoModes = square((k, i) => vectors[i * n + k] * roots[i]);
  const toNodes = (modes: Float64Array): Float64Array => matrixVector(fromModes, modes, new Float64Array(n));
  const toModes = (f: (node: number) => number): Float64Array =>
    matrixVector(
      intoModes,
      roots.map((_, i) => f(i + first)),
      new Float64Array(n),
    );

  const responses = sides.map(({ node, p, q, flux }) =>
    toModes((i) => (q === 0 ? -stiffness[i * count + node] / p : i === node ? flux : 0) / weights[i]),
  );
  const boundary = ([left, right]: number[]): Float64Array =>
    rates.map((_, k) => left * responses[0][k] + right * responses[1][k]);
  const initial = x.map((position) => cable.initial(position));
  let evaluations = 0;

  return {
    space: [mesh],
    evaluations: () => evaluations,
    row(modes, elapsed) {
      if (elapsed === 0) return initial;
      const row = new Float64Array(count);
      row.set(toNodes(modes), first);
      for (const { node, p, q, value } of sides) if (q === 0) row[node] = value(elapsed) / p;
      return row;
    },
    cable: {
      ...cable,
      rates,
      toNodes,
      initial: toModes((i) => initial[i]),
      initialBoundary: boundary(
        sides.map(({ node, p, q }) => p * initial[node] + q * mesh.nodeDerivative(initial, 0, node, 1)),
      ),
      boundary: (elapsed) => boundary(sides.map(({ value }) => value(elapsed))),
      forcing(elapsed) {
        evaluations += n;
        const t = timeAfterStart(cable, elapsed);
        return toModes((i) => cable.forcing(x[i], t));
      },
    },
  };
}
