import { factorChecked, matrixProduct } from '@brq/linalg/internal';
import { jacobiRule } from '@brq/quadrature/internal';
import gamma from '@stdlib/math-base-special-gamma';
import type { Element } from '../../collocation/element.js';
import { Mesh } from '../../collocation/mesh.js';
import { meshPositions } from '../../collocation/solution.js';
import type { Run } from '../run.js';
import { timeAfterStart } from '../terms.js';
import type { Cable } from './problem.js';

/** The matrix from values at an element's nodes to their fractional derivative there. Row 0 is zero. */
function fractionalMatrix(time: Element, order: number, duration: number, caputo: boolean): Float64Array {
  const m = time.nodes.length;
  const rule = jacobiRule(Math.max(40, m), -order, 0);
  const integral = new Float64Array(m * m);
  const scale = duration ** -order / gamma(1 - order);
  for (let i = 1; i < m; i++) {
    const t = time.nodes[i];
    const basis = time.resampling(rule.nodes.map((z) => (t * (1 + z)) / 2));
    const weights = rule.weights.map((weight) => scale * (t / 2) ** (1 - order) * weight);
    integral.set(matrixProduct(weights, basis, 1, weights.length, m), i * m);
  }
  const matrix = matrixProduct(integral, time.nodal(1), m, m, m);
  if (!caputo) for (let i = 1; i < m; i++) matrix[i * m] += scale * time.nodes[i] ** -order;
  return matrix;
}

/** Collocation on one space-time grid, by one dense solve for the values at all times after the start. */
export function collocateGlobally(cable: Cable, space: Element, time: Element): Run {
  const { domain, duration, mu, caputo } = cable;
  const length = domain[1] - domain[0];
  const mesh = new Mesh(space, [0, length]);
  const x = meshPositions(mesh, domain);
  const [n, m] = [x.length, time.nodes.length];
  const initial = x.map((position) => cable.initial(position));
  const reaction = fractionalMatrix(time, cable.reactionOrder, duration, caputo);
  const diffusion = fractionalMatrix(time, cable.diffusionOrder, duration, caputo);
  const local = time.nodal(1).map((entry, e) => entry / duration + mu * reaction[e]);
  const [slope, curvature] = [space.nodal(1), space.nodal(2)];

  const size = (m - 1) * n;
  const matrix = new Float64Array(size * size);
  const values = new Float64Array(size);
  const row = new Float64Array(m * n);
  for (let k = 1; k < m; k++) {
    const t = timeAfterStart(cable, duration * time.nodes[k]);
    for (let i = 0; i < n; i++) {
      row.fill(0);
      const end = i === 0 ? cable.ends[0] : i === n - 1 ? cable.ends[1] : undefined;
      if (end) {
        for (let j = 0; j < n; j++) row[k * n + j] = ((end.weights[1] ?? 0) * slope[i * n + j]) / length;
        row[k * n + i] += end.weights[0];
      } else {
        for (let l = 0; l < m; l++) {
          for (let j = 0; j < n; j++)
            row[l * n + j] = (-diffusion[k * m + l] * curvature[i * n + j]) / length ** 2;
          row[l * n + i] += local[k * m + l];
        }
      }
      const at = (k - 1) * n + i;
      matrix.set(row.subarray(n), at * size);
      values[at] = initial.reduce(
        (rest, u, j) => rest - row[j] * u,
        end ? end.value(t) : cable.forcing(x[i], t),
      );
    }
  }
  factorChecked(matrix, size, 'the collocation matrix').solve(values);

  return {
    space: [mesh],
    time: new Mesh(time, [0, duration]),
    rows: [initial, ...Array.from({ length: m - 1 }, (_, k) => values.subarray(k * n, (k + 1) * n))],
    stats: { method: 'global', steps: m - 1, evaluations: (m - 1) * (n - 2) },
  };
}
