// An epidemic in which infectiousness depends on the age of an infection (Kermack and McKendrick).
// If F(t) is the force of infection summed up to day t, the share of people ever infected is 1 − exp(−F), and
//   F(t) = R0 · (seed · G(t) + ∫ g(t − s) (1 − exp(−F(s))) ds),
// where g is the density of the time from one infection to the next, and G is its integral.
import { solveConvolution } from '@brq/volterra';

const reproductionNumber = 2.5;
const seed = 1e-5;
const stage = 5 / 3; // A gamma distribution of three stages, with a mean of five days.

const density = (age: number): number => ((age / stage) ** 2 * Math.exp(-age / stage)) / (2 * stage);
const passed = (age: number): number =>
  1 - Math.exp(-age / stage) * (1 + age / stage + (age / stage) ** 2 / 2);
const everInfected = (force: number): number => -Math.expm1(-force);

const force = solveConvolution({
  forcing: (t) => reproductionNumber * seed * passed(t),
  kernel: (age) => reproductionNumber * density(age),
  nonlinearity: (_, summedForce) => everInfected(summedForce),
  interval: [0, 150],
});
const dailyForce = force.derivative();

console.log('@brq/volterra: an epidemic whose infectiousness depends on the age of an infection');
console.log('day   new cases per 100,000   ever infected');
for (const day of [20, 30, 40, 50, 60, 70, 80, 150]) {
  const cases = 1e5 * dailyForce(day) * Math.exp(-force(day));
  const share = `${(100 * everInfected(force(day))).toFixed(2)}%`;
  console.log(String(day).padStart(3), cases.toFixed(1).padStart(23), share.padStart(15));
}

let finalSize = 1;
for (let k = 0; k < 100; k++) finalSize = everInfected(reproductionNumber * (seed + finalSize));
console.log(`The final-size relation gives ${(100 * finalSize).toFixed(2)}%.`);
console.log(
  `${force.stats.steps} steps, with an estimated error of ${force.errorEstimate.toExponential(1)} in F.`,
);
