import { solveFractionalCable } from '@brq/pde';

// A bump of voltage on a dendrite. Ions that are trapped on their way give the decay a long memory.
const times = [0.01, 0.1, 1, 10, 100];
const printRow = (name: string, cells: string[]): void =>
  console.log(name.padEnd(8) + cells.map((cell) => cell.padStart(12)).join(''));

console.log('@brq/pde: with memory, the voltage in the middle of a cable fades like a power of t');
printRow('Order', [...times.map((t) => `t = ${t}`), 'error']);
for (const order of [0.1, 0.3, 0.5]) {
  const u = solveFractionalCable({
    reactionOrder: order,
    diffusionOrder: order,
    domain: [0, 1],
    interval: [0, 100],
    initial: (x) => Math.sin(Math.PI * x),
  });
  printRow(String(order), [...times.map((t) => u(0.5, t).toFixed(6)), u.errorEstimate.toExponential(0)]);
}
