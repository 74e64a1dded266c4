/** A miss counts if it is this many times the last terms of the extrapolation that made it. */
const SIGNIFICANT = 8;

/**
 * Estimates the error from a kink or a jump inside a cell of uneven nodes, where `roughness` sees only the
 * densest part of each window. The data on each side are extrapolated across the cell. If both series
 * settle, and still miss the sample beyond, something happens in between. A `derivative` of −1 means
 * the integral. O(n × terms²).
 */
export function hiddenBreaks(
  nodes: Float64Array,
  values: Float64Array,
  terms: number,
  derivative: number,
): number {
  const n = nodes.length - 1;
  const table = new Float64Array(terms + 1);

  /** The settled miss at node start + side, from Newton's series on the nodes start, start − side, …; or 0. */
  const miss = (start: number, side: number): number => {
    const target = nodes[start + side];
    const count = Math.min(terms, side > 0 ? start : n - start);
    let rest = values[start + side] - values[start];
    let [before, least, found] = [Infinity, Infinity, 0];
    table[0] = values[start];
    for (let k = 1; k <= count; k++) {
      const node = nodes[start - k * side];
      // Divided differences, times the distances to the target that their Newton terms will have.
      let term = values[start - k * side];
      for (let j = 0; j < k; j++) {
        const earlier = nodes[start - j * side];
        term = (term - table[j]) * ((target - earlier) / (node - earlier));
      }
      rest -= table[k] = term;
      const unsettled = Math.abs(term) + before;
      if (unsettled <= least) {
        least = unsettled;
        found = Math.abs(rest);
      }
      before = Math.abs(term);
    }
    return found > SIGNIFICANT * least ? found : 0;
  };

  let worst = 0;
  for (let cell = 2; cell < n - 2; cell++) {
    const forwards = miss(cell, 1);
    const backwards = forwards > 0 ? miss(cell + 1, -1) : 0;
    if (backwards === 0) continue;
    // A kink next to a node hardly moves the values, but the slope jumps as much as ever.
    let error = derivative > 0 ? (forwards + backwards) / 4 : Math.min(forwards, backwards) / 2;
    for (let k = 0; k < derivative; k++) error *= Math.PI / (nodes[cell + 1] - nodes[cell]);
    if (derivative < 0) error *= nodes[cell + 1] - nodes[cell];
    if (error > worst) worst = error;
  }
  return worst;
}
