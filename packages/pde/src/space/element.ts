import {
  chebyshevWeights,
  Element,
  type Mapping,
  type Mesh,
  type MeshFunction,
  polynomialElement,
} from '@brq/approx/internal';
import { chebyshevNodes, equispaced } from '@brq/interp';
import { floaterHormannWeights, nearestNode } from '@brq/interp/internal';
import { matrixProduct } from '@brq/linalg/internal';
import { radauPoints, unitGauss } from '@brq/quadrature/internal';

/** The spacing of the nodes of a fixed grid. */
export type Grid = 'equispaced' | 'chebyshev';

export interface ElementSettings {
  /** The conditions at each end: half the order of the equation. By default 1. */
  readonly conditions?: number;
  /** Where the equation holds. By default at the nodes that the conditions leave. */
  readonly points?: Float64Array;
  readonly mapping?: Mapping;
}

/** An element with the points at which an equation holds. */
export class CollocationElement extends Element {
  readonly conditions: number;
  readonly points: Float64Array;
  /** Whether the points are nodes. */
  readonly onNodes: boolean;
  /** The node nearest to each point. */
  readonly anchors: Int32Array;
  private readonly sampledMatrices: Float64Array[] = [];

  constructor(
    nodes: Float64Array,
    weights: Float64Array,
    { conditions = 1, points, mapping }: ElementSettings = {},
  ) {
    super(nodes, weights, mapping);
    this.conditions = conditions;
    this.onNodes = !points;
    this.points = points ?? nodes.slice(conditions, nodes.length - conditions);
    this.anchors = Int32Array.from(this.points, (point) => nearestNode(nodes, point));
  }

  /** The matrix from the values at the nodes to a derivative at the points. It is shared: never change it. */
  sampled(order: number): Float64Array {
    const { points, conditions } = this;
    const n = this.nodes.length;
    return (this.sampledMatrices[order] ??= this.onNodes
      ? this.nodal(order).subarray(conditions * n, (n - conditions) * n)
      : matrixProduct(this.resampling(points), this.nodal(order), points.length, n, n));
  }
}

export type CollocationMesh = Mesh<CollocationElement>;
export type CollocationFunction = MeshFunction<CollocationElement>;

/** Floater–Hormann interpolation on a grid of `count` nodes. With d ≥ count − 1 it is the polynomial. */
export function gridElement(
  grid: Grid,
  count: number,
  d: number,
  settings?: ElementSettings,
): CollocationElement {
  const nodes = (grid === 'chebyshev' ? chebyshevNodes : equispaced)(0, 1, count);
  const closedForm = grid === 'chebyshev' && d >= count - 1;
  const weights = closedForm
    ? chebyshevWeights(count)
    : floaterHormannWeights(nodes, Math.min(d, count - 1)).values;
  return new CollocationElement(nodes, weights, settings);
}

/** The polynomial through 0 and `count` Radau points. */
export function radauElement(count: number): Element {
  return polynomialElement(Float64Array.of(0, ...radauPoints(count)));
}

const gaussElements = /* @__PURE__ */ new Map<string, CollocationElement>();
/** The adaptive methods stay below this degree. Higher ones come one at a time, and are too large to keep. */
const CACHED_DEGREE = 40;

/**
 * A polynomial collocated at Gauss points. Smoothly joined pieces of it inherit the energy estimate of the
 * equation, and their errors stay local (de Boor and Swartz, "Collocation at Gaussian points").
 */
export function gaussElement(degree: number, conditions: number = 1): CollocationElement {
  const key = `${degree} ${conditions}`;
  const known = gaussElements.get(key);
  if (known) return known;
  const points = unitGauss(degree + 1 - 2 * conditions).nodes;
  const nodes = Float64Array.of(0, ...points, 1);
  const element =
    conditions === 1
      ? new CollocationElement(nodes, floaterHormannWeights(nodes, degree).values)
      : gridElement('chebyshev', degree + 1, degree, { conditions, points });
  if (degree <= CACHED_DEGREE) gaussElements.set(key, element);
  return element;
}

const firstOrderElements: CollocationElement[] = [];

/** A polynomial on Chebyshev nodes, with as many Gauss points as a first-order equation needs. */
export function firstOrderElement(degree: number): CollocationElement {
  return (firstOrderElements[degree] ??= gridElement('chebyshev', degree + 1, degree, {
    points: unitGauss(degree).nodes,
  }));
}
