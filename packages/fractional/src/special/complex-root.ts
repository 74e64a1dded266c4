// The exponential of a pole magnifies its rounding by its size, so a large one is found in fixed point.

const BITS = 128n;
const ONE = 1n << BITS;
/** π is the sum of these to 32 digits. */
const PI_PARTS = [Math.PI, 1.2246467991473532e-16];
/** An exponent is halved until it is below 2 to the minus this, where Taylor's series is short. */
const HALVINGS = 8;

type Complex = readonly [real: bigint, imaginary: bigint];
/** A number as the sum of a double and what it leaves. */
export type Split = readonly [high: number, low: number];

const fixed = (x: number): bigint =>
  Number.isInteger(x) ? BigInt(x) << BITS : BigInt(Math.round(x * Number(ONE)));
const divide = (a: bigint, b: bigint): bigint => (a << BITS) / b;
const multiply = ([a, b]: Complex, [c, d]: Complex): Complex => [
  (a * c - b * d) / ONE,
  (a * d + b * c) / ONE,
];

function split(x: bigint): Split {
  const high = Number(x) / Number(ONE);
  return [high, Number.isFinite(high) ? Number(x - fixed(high)) / Number(ONE) : 0];
}

function exp([real, imaginary]: Complex): Complex {
  const size = Math.hypot(Number(real), Number(imaginary)) / Number(ONE);
  const halvings = BigInt(HALVINGS + Math.ceil(Math.log2(1 + size)));
  const small: Complex = [real >> halvings, imaginary >> halvings];
  let sum: Complex = [ONE, 0n];
  for (let k = 1n, term = sum; term[0] !== 0n || term[1] !== 0n; k++) {
    const [a, b] = multiply(term, small);
    term = [a / k, b / k];
    sum = [sum[0] + term[0], sum[1] + term[1]];
  }
  for (let k = 0n; k < halvings; k++) sum = multiply(sum, sum);
  return sum;
}

/** The real and imaginary parts of (size × e^(iπ turn))^(1 / degree), to about 30 digits. `size` is at least 1. */
export function complexRoot(size: number, turn: number, degree: number): Split[] {
  const guess = fixed(Math.log(size));
  // One step of Newton's method doubles the digits of the logarithm.
  const log = guess + divide(fixed(size), exp([guess, 0n])[0]) - ONE;
  const angle = BigInt(turn) * (fixed(PI_PARTS[0]) + fixed(PI_PARTS[1]));
  return exp([divide(log, fixed(degree)), divide(angle, fixed(degree))]).map(split);
}
