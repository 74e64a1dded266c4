import { type Element, Mesh, type MeshFunction } from '@brq/approx/internal';
import { lowerBound, maxAbs } from '@brq/core/internal';

/** With more slabs than this, each of a degree below `HIGH_DEGREE`, two gaps of each show the error well enough. */
const FEW_SLABS = 4;
const HIGH_DEGREE = 16;

/** A component that does not diffuse keeps its jumps. Each lies in a piece below this share of the length, where no error counts. */
export const JUMP_WIDTH = 1e-11;

/** A function of space and time, both measured from the start of their ranges. */
export interface Field {
  /** The times of the grid, increasing. */
  times(): Float64Array;
  /** The mesh on which the values of the whole field are reported. */
  readonly mesh: Mesh;
  /** A derivative in time, as a function of space at one time. */
  profile(t: number, order: number): MeshFunction;
}

/** A tensor product of a mesh in space and one element in time. */
export interface Slab {
  readonly mesh: Mesh;
  /** Set if the breaks move, each at a constant speed, from `mesh` to here. */
  readonly endMesh?: Mesh;
  readonly time: Element;
  readonly start: number;
  readonly end: number;
  /** The nodal values of each time level, one level after another. */
  readonly values: Float64Array;
}

/** The mesh of a slab at a time. */
export function slabMesh({ mesh, endMesh, start, end }: Slab, t: number): Mesh {
  if (!endMesh || t <= start) return mesh;
  const share = (t - start) / (end - start);
  return share === 1
    ? endMesh
    : new Mesh(
        mesh.element,
        mesh.breaks.map((x, k) => x + share * (endMesh.breaks[k] - x)),
      );
}

/** A derivative in time along the nodes, which may move. */
function alongNodes({ time, start, end, values }: Slab, t: number, order: number): Float64Array {
  const n = values.length / (time.degree + 1);
  let shares = time.basis((t - start) / (end - start));
  if (order > 0) {
    const [basis, matrix] = [shares, time.nodal(order)];
    const scale = (end - start) ** -order;
    shares = basis.map(
      (_, j) => scale * basis.reduce((sum, b, i) => sum + b * matrix[i * basis.length + j], 0),
    );
  }
  const u = order === 0 ? values.slice(0, n) : new Float64Array(n);
  for (let level = 1; level < shares.length; level++) {
    const share = shares[level];
    for (let i = 0; i < n; i++) u[i] += share * (values[level * n + i] - values[i]);
  }
  return u;
}

/** A derivative in time at a fixed x, at the nodes of `slabMesh`. */
export function slabProfile(slab: Slab, t: number, order: number): Float64Array {
  const { mesh: first, endMesh, time, start, end } = slab;
  if (!endMesh || order === 0) return alongNodes(slab, t, order);
  if (order > 1) {
    const levels = Array.from(time.nodes, (node) => [...slabProfile(slab, start + (end - start) * node, 1)]);
    return slabProfile({ ...slab, values: Float64Array.from(levels.flat()) }, t, order - 1);
  }
  const [mesh, u, rate] = [slabMesh(slab, t), alongNodes(slab, t, 0), alongNodes(slab, t, 1)];
  const { degree, nodes } = mesh.element;
  for (let offset = 0; offset < u.length; offset += mesh.size) {
    const values = u.subarray(offset);
    for (let k = 0; k < mesh.pieces; k++) {
      const [left, right] = [
        endMesh.breaks[k] - first.breaks[k],
        endMesh.breaks[k + 1] - first.breaks[k + 1],
      ];
      for (let j = 0; j < degree; j++)
        rate[offset + k * degree + j] -=
          ((left + nodes[j] * (right - left)) / (end - start)) * mesh.nodeDerivative(values, k, j, 1);
    }
  }
  return rate;
}

/** A field that leaves the times between 0 and `until` to another, which is made on first use. */
export function withEarlyTimes(field: Field, until: number, early: () => Field): Field {
  return {
    mesh: field.mesh,
    times: () => field.times().filter((t) => t === 0 || t >= until),
    profile: (t, order) => (t > 0 && t < until ? early() : field).profile(t, order),
  };
}

/** Slabs that follow one another in time. */
export class SlabField implements Field {
  readonly mesh: Mesh;
  /** The largest magnitude at the nodes. */
  readonly magnitude: number;
  readonly ends: Float64Array;

  constructor(readonly slabs: readonly Slab[]) {
    this.ends = Float64Array.from(slabs, ({ end }) => end);
    this.mesh = slabMesh(slabs[slabs.length - 1], this.ends[slabs.length - 1]);
    this.magnitude = slabs.reduce((largest, { values }) => Math.max(largest, maxAbs(values)), 0);
  }

  times(): Float64Array {
    const levels = ({ time, start, end }: Slab): number[] =>
      Array.from(time.nodes.subarray(1), (node) => (node === 1 ? end : start + (end - start) * node));
    return Float64Array.from([0, ...this.slabs.flatMap(levels)]);
  }

  profile(t: number, order: number): MeshFunction {
    const slab = this.slabs[lowerBound(this.ends, t, 0, this.ends.length - 1)];
    return { mesh: slabMesh(slab, t), u: slabProfile(slab, t, order) };
  }

  /** Times at which to compare with another field: the start, the end of each slab, and some gaps between its levels. */
  checkTimes(): number[] {
    const later = this.slabs.flatMap(({ time, start, end }) => {
      const { nodes, degree } = time;
      const few = this.slabs.length > FEW_SLABS && degree < HIGH_DEGREE;
      const gaps = few ? [0, degree >> 1] : Array.from({ length: degree }, (_, j) => j);
      return [...gaps.map((j) => start + ((end - start) * (nodes[j] + nodes[j + 1])) / 2), end];
    });
    return [0, ...later];
  }
}
