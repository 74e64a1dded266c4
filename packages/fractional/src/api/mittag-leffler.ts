import { BrqError } from '@brq/core';
import { checkNumber, checkPositive } from '@brq/core/internal';
import { unitGauss } from '@brq/quadrature/internal';
import gamma from '@stdlib/math-base-special-gamma';
import { complexRoot } from '../special/complex-root.js';

/** A series is used if its largest term is at most this many times its sum. */
const MOST_CANCELLATION = 16;
/** Γ overflows past this. */
const LARGEST_GAMMA_ARGUMENT = 171;
const LARGEST_BETA = 100;
/** The first terms of the expansion in 1 / z may vanish, but after these the rest is small beside them. */
const MOST_TAKEN = 4;
/** A series that needs more terms is slower than the integral. */
const MAX_TERMS = 2000;
/** e^(−x) is far below rounding from here on, even when a power of x multiplies it. */
const DEAD_EXPONENT = 50;
/** The Gauss points on each piece of the contour. They reach rounding if no singularity is within a piece's length. */
const POINTS = 16;
/** The longest piece, over which e^s is still a low polynomial. */
const LONGEST_PIECE = 6;
/** The rays of the contour lie at one of these shares of π, whichever is further from the poles. */
const RAY_ANGLES = [1, 0.875, 0.75];
/** The exponential of a pole beyond this distance would lose a digit to the pole's rounding. */
const LARGE_POLE = 4;
/** Beyond this exponent a residue overflows or vanishes, whatever power of the pole multiplies it. */
const EXPONENT_RANGE = 1500;

/** sin πx, exact at the integers. */
function sinPi(x: number): number {
  const whole = Math.round(x);
  return (whole % 2 ? -1 : 1) * Math.sin(Math.PI * (x - whole));
}

/** 1 / Γ(whole + part). The sum is never rounded where Γ is near a pole. */
function reciprocalGamma(whole: number, part: number): number {
  const x = whole + part;
  if (x > 0.5) return x > LARGEST_GAMMA_ARGUMENT ? 0 : 1 / gamma(x);
  const [a, b] = [Math.round(whole), Math.round(part)];
  return (((a + b) % 2 ? -1 : 1) * sinPi(whole - a + (part - b)) * gamma(1 - x)) / Math.PI;
}

/** The defining series, unless it cancels or is too long. */
function powerSeries(z: number, alpha: number, beta: number): number | undefined {
  const head = Math.fround(alpha);
  let [sum, largest] = [0, 0];
  for (let k = 0; k < MAX_TERMS && alpha * k + beta < LARGEST_GAMMA_ARGUMENT; k++) {
    const x = alpha * k + beta;
    // Γ magnifies the rounding of x by x log x. The first product here is exact, and the second tiny.
    const lost = x > 2 ? head * k - x + beta + (alpha - head) * k : 0;
    const term = z ** k * reciprocalGamma(beta, alpha * k) * (1 - (lost && lost * Math.log(x - 0.5)));
    sum += term;
    largest = Math.max(largest, Math.abs(term));
    if (!(largest < Infinity)) break;
    if (x > 1 && Math.abs(term) <= (Number.EPSILON / MAX_TERMS) * largest)
      return largest <= MOST_CANCELLATION * Math.abs(sum) || z === 0 ? sum : undefined;
  }
  return undefined;
}

/** The angles, as shares of π from 0 up, at which s^alpha = z. */
function poleAngles(z: number, alpha: number): number[] {
  const angles: number[] = [];
  for (let turn = z > 0 ? 0 : 1; turn <= 2 * alpha; turn += 2) angles.push(turn / alpha);
  return angles;
}

/** The residues of e^s s^(alpha − beta) / (s^alpha − z) at the poles below the angle `ray` × π. */
function residues(z: number, alpha: number, beta: number, ray: number): number {
  const radius = Math.abs(z) ** (1 / alpha);
  return poleAngles(z, alpha).reduce((sum, angle) => {
    if (angle > ray) return sum;
    const rough = radius * sinPi(0.5 - angle) || 0;
    if (rough < -EXPONENT_RANGE) return sum;
    const isLarge = radius > LARGE_POLE && radius < 1 / Number.EPSILON ** 2 && rough < EXPONENT_RANGE;
    const [[real, realRest], [turn, turnRest]] = isLarge
      ? complexRoot(Math.abs(z), Math.round(angle * alpha), alpha)
      : [
          [rough, 0],
          [radius * sinPi(angle), 0],
        ];
    const growth = Math.exp(real / 2);
    const size =
      growth === Infinity ? growth : growth * ((radius ** (1 - beta) / alpha) * (1 + realRest)) * growth;
    if (angle === 0 || size === 0) return sum + size;
    const shift = (1 - beta) * angle + turnRest / Math.PI;
    const phase = Math.cos(turn) * sinPi(shift + 0.5) - Math.sin(turn) * sinPi(shift);
    return sum + (angle === 1 ? 1 : 2) * size * phase;
  }, 0);
}

/**
 * Hankel's contour integral of e^s s^(alpha − beta) / (s^alpha − z), with the first `taken` terms of the expansion
 * in 1 / z left out. It runs round a circle and out along a ray, and by symmetry the upper half is enough.
 */
function contourIntegral(z: number, alpha: number, beta: number, taken: number): number {
  const pole = Math.abs(z) ** (1 / alpha);
  const clearance = (ray: number): number =>
    Math.min(1, ...poleAngles(z, alpha).map((angle) => Math.abs(angle - ray)));
  const ray = RAY_ANGLES.reduce((best, other) => (clearance(other) > clearance(best) ? other : best));
  const power = alpha * (taken + 1) - beta;
  // The circle passes through the saddle point of e^s s^power, unless the poles are there.
  const saddle = Math.max(-power + (pole < 1 ? alpha : 0), 1);
  const margin = 1 + 1 / Math.sqrt(saddle);
  const radius =
    pole > saddle / margin && pole < saddle * margin
      ? pole < saddle
        ? pole * margin
        : pole / margin
      : saddle;
  /** The imaginary part of the integrand times s e^(iπ twist), at s = r e^(iπ angle). */
  const integrand = (r: number, angle: number, twist: number): number => {
    const size = r ** alpha;
    // s^alpha − z, without the cancellation that a small alpha brings.
    const re = Math.expm1(alpha * Math.log(r)) + (1 - z) - 2 * size * sinPi((alpha * angle) / 2) ** 2;
    const im = size * sinPi(alpha * angle);
    const phase = r * sinPi(angle) + Math.PI * ((power + 1) * angle + twist) - Math.atan2(im, re);
    return (Math.exp(r * sinPi(0.5 - angle)) * r ** (power + 1) * Math.sin(phase)) / Math.hypot(re, im);
  };
  const { nodes, weights } = unitGauss(POINTS);
  const over = (from: number, to: number, f: (x: number) => number): number =>
    (to - from) * nodes.reduce((sum, node, g) => sum + weights[g] * f(from + (to - from) * node), 0);

  let sum = 0;
  const arcs = Math.ceil(Math.PI * (1 + Math.sqrt(radius)));
  for (let k = 0; k < arcs; k++)
    sum += over((ray * k) / arcs, (ray * (k + 1)) / arcs, (angle) => integrand(radius, angle, 0.5));
  const reach = radius + (DEAD_EXPONENT + 2 * Math.max(0, power)) / -Math.cos(Math.PI * ray);
  const share = Math.min(1, Math.PI * clearance(ray));
  for (let from = radius, to: number; from < reach; from = to) {
    to = from + Math.min(LONGEST_PIECE, share * from);
    sum += over(from, to, (r) => integrand(r, ray, 0) / r) / Math.PI;
  }
  return sum / z ** taken + (pole > radius ? residues(z, alpha, beta, ray) : 0);
}

/**
 * The Mittag-Leffler function E(z) = Σ z^k / Γ(alpha k + beta) of a real argument. With `beta` = 1,
 * E(λ t^alpha) solves D^alpha y = λ y from y = 1.
 *
 * @remarks
 * The error is under 1e-13 of the value, or close to a zero, of the values around it. A value past the largest
 * double is Infinity.
 *
 * @param z - Any finite number.
 * @param alpha - Positive.
 * @param beta - By default 1.
 * @throws {@link BrqError} `INVALID_ORDER` unless `alpha` is positive; `OUT_OF_RANGE` for `beta` beyond ±100.
 * @example
 * mittagLeffler(-1, 0.5); // 0.427583576155807, which is e × erfc(1)
 */
export function mittagLeffler(z: number, alpha: number, beta: number = 1): number {
  checkNumber(z, 'z');
  checkPositive(alpha, 'alpha', 'INVALID_ORDER');
  if (Math.abs(checkNumber(beta, 'beta')) > LARGEST_BETA)
    throw new BrqError(
      'OUT_OF_RANGE',
      `beta = ${beta} takes Γ near overflow; keep it within ±${LARGEST_BETA}`,
    );
  if (z === 0) return reciprocalGamma(beta, 0);
  const series = powerSeries(z, alpha, beta);
  if (series !== undefined) return series;
  // With whole parameters there is no branch cut, and the poles alone may be far below the contour's rounding.
  if (Number.isInteger(alpha) && Number.isInteger(beta) && beta <= alpha) return residues(z, alpha, beta, 1);
  // Far out, the first terms of the expansion in 1 / z are exact, and leave little to cancel in the integral.
  const pole = Math.abs(z) ** (1 / alpha);
  let [sum, taken] = [0, 0];
  while (taken < MOST_TAKEN && Math.abs(z) > 2 && pole > 2 * (Math.abs(beta) + alpha * (taken + 1))) {
    taken++;
    sum -= reciprocalGamma(beta, -alpha * taken) / z ** taken;
  }
  return sum + contourIntegral(z, alpha, beta, taken);
}
