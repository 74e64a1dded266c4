import { equispaced, interpolate } from '@brq/interp';
import { sincInterpolate } from '@brq/sinc';

const signals: [name: string, count: number, f: (t: number) => number][] = [
  ['cos t + sinh 5t', 51, (t) => Math.cos(t) + Math.sinh(5 * t)],
  ['Runge, 1/(1 + 25t²)', 101, (t) => 1 / (1 + 25 * t * t)],
  ['sine, 8 samples a period', 400, (t) => Math.sin(49.875 * Math.PI * t + 1)],
  ['pulse, 3 samples a period', 201, (t) => Math.exp(-20 * t * t) * Math.cos(209 * t)],
  ['sine with a kink', 101, (t) => Math.sin(20 * t) + Math.abs(t - 0.01) / 100],
  ['sin 5t to 6 decimals', 41, (t) => +Math.sin(5 * t).toFixed(6)],
];

const points = equispaced(-1, 1, 5003);
const printRow = (name: string, cells: string[]): void =>
  console.log(name.padEnd(28) + cells.map((cell) => cell.padStart(17)).join(''));

console.log('@brq/sinc: the largest error on [−1, 1], ends included');
printRow('Signal', ['samples', 'plain sinc sum', 'sincInterpolate', 'interpolate']);
for (const [name, count, f] of signals) {
  const t = equispaced(-1, 1, count);
  const y = t.map(f);
  const results = [
    sincInterpolate(t, y, { method: 'whittaker-shannon' }),
    sincInterpolate(t, y),
    interpolate(t, y),
  ];
  const errors = results.map((r) =>
    r.evaluate(points).reduce((worst, value, i) => Math.max(worst, Math.abs(value - f(points[i]))), 0),
  );
  printRow(name, [String(count), ...errors.map((error) => error.toExponential(0))]);
}
