// The Mittag-Leffler function from its series, in decimal arithmetic. The parameters are multiples of 1 / PARTS, so
// that every Γ follows from a few by recurrence.
import Decimal from 'decimal.js';

const PARTS = 32;
/** The largest |z|^(1 / alpha) for negative z. The series then cancels 70 digits, for a value as small as e^−80. */
const FARTHEST = 80;
const Big = Decimal.clone({ precision: 100 });
const reciprocals = new Map();

/** 1 / Γ(m / PARTS). */
function reciprocalGamma(m) {
  if (!reciprocals.has(m)) {
    const x = new Big(m).div(PARTS);
    const value =
      m <= 0
        ? reciprocalGamma(m + PARTS).times(x)
        : m > PARTS
          ? reciprocalGamma(m - PARTS).div(x.minus(1))
          : fromIntegral(x);
    reciprocals.set(m, value);
  }
  return reciprocals.get(m);
}

/** Euler's integral, cut off where its tail is below the precision, is a series of positive terms. */
function fromIntegral(x) {
  const cut = 240;
  let [sum, term] = [new Big(0), new Big(1).div(x)];
  for (let k = 1; k < 3 * cut; k++) [sum, term] = [sum.plus(term), term.times(cut).div(x.plus(k))];
  return Big.exp(cut).div(sum.times(Big.pow(cut, x)));
}

/** The value, and its size a little to either side, which stands in for it close to a zero. */
function series(z, alpha, beta) {
  const [exact, radius] = [new Big(z.toPrecision(100)), Math.abs(z) ** (1 / alpha)];
  let [sum, slope, power] = [new Big(0), new Big(0), new Big(1)];
  for (let k = 0; ; k++, power = power.times(exact)) {
    const term = power.times(reciprocalGamma(PARTS * (alpha * k + beta)));
    [sum, slope] = [sum.plus(term), slope.plus(term.times(k))];
    if (alpha * k + beta > radius + 2 && term.abs().lt(sum.abs().times(1e-20))) break;
  }
  return { value: +sum, scale: Math.max(Math.abs(sum), (0.1 * Math.abs(slope)) / Math.max(1, radius)) };
}

export function mittagLefflerCases(random, count) {
  const between = (low, high) => Math.round(PARTS * (low + (high - low) * random())) / PARTS;
  return Array.from({ length: count }, (_, k) => {
    const alpha = [between(0.15, 1), between(0.9, 1.1), between(1, 2), between(2, 4)][k % 4];
    const beta = [1, alpha, 2, between(0, 3), between(-3, 12)][k % 5];
    const sign = k % 3 ? -1 : 1;
    const farthest = sign > 0 || alpha > 2.5 ? 300 : FARTHEST;
    const z = sign * (farthest * 500 ** -(random() ** 2)) ** alpha;
    return { z, alpha, beta, reference: () => series(z, alpha, beta) };
  });
}
