import { solveOde } from '@brq/ode';

// Robertson's three reactions, whose rates span nine orders of magnitude. The solver notices the stiffness.
const amounts = solveOde({
  rhs: (_t, [a, b, c]) => [-0.04 * a + 1e4 * b * c, 0.04 * a - 1e4 * b * c - 3e7 * b * b, 3e7 * b * b],
  initial: [1, 0, 0],
  interval: [0, 1e5],
});

const row = (cells: string[]): string => cells.map((cell) => cell.padStart(13)).join('');
console.log("@brq/ode: Robertson's stiff chemical reactions");
console.log(row(['time', 'A', 'B', 'C']));
for (const t of [0.01, 1, 100, 1e4, 1e5]) {
  console.log(row([String(t), ...Array.from(amounts(t), (amount) => amount.toExponential(5))]));
}
const { method, steps, evaluations } = amounts.stats;
console.log(`${steps} steps and ${evaluations} evaluations, by ${method}`);
console.log(`Estimated error: ${amounts.errorEstimate.toExponential(1)}`);
