import { BrqError } from '@brq/core';
import { lu, solveNonlinear } from '@brq/linalg';

console.log('@brq/linalg and @brq/core: a position from three distances, and a system with no answer');

const beacons = [
  { x: 0, y: 0, distance: 5 },
  { x: 15, y: 9, distance: 13 },
  { x: -3, y: 12, distance: 10 },
];
// The third unknown is an offset that all the distances share, as a wrong clock would cause.
const [x, y, offset] = solveNonlinear(
  ([x, y, offset]) =>
    beacons.map((beacon) => Math.hypot(x - beacon.x, y - beacon.y) + offset - beacon.distance),
  [1, 1, 0],
);
console.log(
  `At (${x.toFixed(9)}, ${y.toFixed(9)}), with an offset of ${offset.toExponential(0)}; the truth is (3, 4) and 0`,
);

try {
  lu([
    [1, 2],
    [2, 4],
  ]).solve([1, 1]);
} catch (error) {
  if (!(error instanceof BrqError)) throw error;
  console.log(`${error.code}: ${error.message}`);
}
