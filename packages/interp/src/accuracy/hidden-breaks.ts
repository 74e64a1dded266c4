/** A miss counts if it is this many times the last terms of the extrapolation that made it. */
const SIGNIFICANT = 8;
/** A side of a cell with fewer cells than this may be too short for its series to settle. */
const SHORT_SIDE = 4;

/**
 * Estimates the error from a kink or a jump inside a cell, which `roughness` misses near the ends and in
 * the wide cells of uneven nodes. The data on each side are extrapolated across the cell. If both series
 * settle, and still miss the sample beyond, something happens in between. Next to an end the inner
 * series decides alone. O(n × terms²).
 *
 * @param derivative - The order of the derivative whose error is wanted, or −1 for the integral.
 */
export function hiddenBreaks(
  nodes: Float64Array,
  values: Float64Array,
  terms: number,
  derivative: number,
  endsOnly: boolean = false,
): number {
  const n = nodes.length - 1;
  const table = new Float64Array(terms + 1);

  /** The settled miss at node start + side, from Newton's series on the nodes start, start − side, …; or 0. */
  const miss = (start: number, side: number): number => {
    const target = nodes[start + side];
    const count = Math.min(terms, side > 0 ? start : n - start);
    let rest = values[start + side] - values[start];
    let before = Infinity;
    let least = Infinity;
    let closest = Infinity;
    let found = 0;
    table[0] = values[start];
    for (let k = 1; k <= count; k++) {
      const node = nodes[start - k * side];
      // Divided differences, times the distances to the target that their Newton terms will have.
      let term = values[start - k * side];
      for (let j = 0; j < k; j++) {
        const earlier = nodes[start - j * side];
        term = (term - table[j]) * ((target - earlier) / (node - earlier));
      }
      // A series that has already come closer, and then drifts off, shows no break.
      closest = Math.min(closest, Math.max(Math.abs(rest), Math.abs(rest - term)));
      rest -= table[k] = term;
      const unsettled = Math.abs(term) + before;
      if (unsettled > SIGNIFICANT * least) break;
      if (unsettled <= least) {
        least = unsettled;
        found = Math.min(closest, Math.abs(rest));
      }
      before = Math.abs(term);
    }
    return found > SIGNIFICANT * least ? found : 0;
  };

  let worst = 0;
  for (let cell = 0; cell < n; cell++) {
    if (endsOnly && cell === SHORT_SIDE) cell = Math.max(cell, n - SHORT_SIDE);
    let forwards = miss(cell, 1);
    let backwards = forwards > 0 || cell < SHORT_SIDE ? miss(cell + 1, -1) : 0;
    if (cell < SHORT_SIDE) forwards ||= backwards;
    if (cell >= n - SHORT_SIDE) backwards ||= forwards;
    if (forwards === 0 || backwards === 0) continue;
    // A kink next to a node hardly moves the values, but the slope jumps as much as ever.
    let error = derivative > 0 ? (forwards + backwards) / 4 : Math.min(forwards, backwards) / 2;
    for (let k = 0; k < derivative; k++) error *= Math.PI / (nodes[cell + 1] - nodes[cell]);
    if (derivative < 0) error *= nodes[cell + 1] - nodes[cell];
    if (error > worst) worst = error;
  }
  return worst;
}
