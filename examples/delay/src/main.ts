import { solveDelay } from '@brq/delay';

// Mackey and Glass's model of blood cells, which mature some days after they are called for.
console.log('@brq/delay: the longer blood cells take to mature, the wilder their count swings');
console.log('Delay   lowest   highest   distinct peaks   steps   error estimate');
for (const delay of [4, 10, 14, 17, 30]) {
  const cells = solveDelay({
    rhs: (_t, now, past) => (0.2 * past[0]) / (1 + past[0] ** 10) - 0.1 * now,
    delays: [delay],
    history: 1.2,
    interval: [0, 2000],
  });
  const late = cells.evaluate(Array.from({ length: 10_001 }, (_, k) => 1500 + k / 20));
  const peaks = late.filter((value, k) => value > late[k - 1] && value > late[k + 1]);
  const distinct = new Set(Array.from(peaks, (peak) => peak.toFixed(2))).size;
  const columns = [
    delay,
    Math.min(...late).toFixed(3),
    Math.max(...late).toFixed(3),
    distinct,
    cells.stats.steps,
    cells.errorEstimate.toExponential(0),
  ];
  console.log(columns.map((cell, k) => String(cell).padStart([5, 9, 10, 17, 8, 17][k])).join(''));
}
