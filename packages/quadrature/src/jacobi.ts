import { cached } from './cache.js';

/** Increasing nodes and their weights: the integral of f is about the sum of `weights[i] * f(nodes[i])`. */
export interface QuadratureRule {
  /** Ascending. */
  readonly nodes: Float64Array;
  /** The integral is the sum of `weights[i] * f(nodes[i])`. */
  readonly weights: Float64Array;
}

/** The Gauss rule for (1 − x)^alpha (1 + x)^beta on [−1, 1]. It is shared: never change it. */
export function jacobiRule(count: number, alpha: number, beta: number): QuadratureRule {
  return cached(`jacobi ${count} ${alpha} ${beta}`, 2 * count, () => {
    const evaluate = orthonormalJacobi(count, alpha, beta);
    const mass = jacobiMass(alpha + 1, beta + 1);
    const nodes = new Float64Array(count);
    const weights = new Float64Array(count);
    for (let i = 0; i < count; i++) {
      const mirror = count - 1 - i;
      if (alpha === beta && mirror < i) {
        nodes[i] = -nodes[mirror];
        weights[i] = weights[mirror];
        continue;
      }
      const guess = -Math.cos((Math.PI * (i + 0.75 + beta / 2)) / (count + (alpha + beta + 1) / 2));
      const { x, christoffel } = findRoot(evaluate, i, i > 0 ? nodes[i - 1] : -1, guess);
      nodes[i] = alpha === beta && mirror === i ? 0 : x;
      weights[i] = mass * christoffel;
    }
    return { nodes, weights };
  });
}

/** Gauss–Legendre on [0, 1]. It is shared: never change it. */
export function unitGauss(count: number): QuadratureRule {
  return cached(`unit ${count}`, 2 * count, () => {
    const { nodes, weights } = jacobiRule(count, 0, 0);
    return { nodes: nodes.map((x) => (1 + x) / 2), weights: weights.map((w) => w / 2) };
  });
}

/** Radau points on (0, 1], the right end included. */
export function radauPoints(count: number): Float64Array {
  const inner = count > 1 ? jacobiRule(count - 1, 1, 0).nodes.map((z) => (1 + z) / 2) : [];
  return Float64Array.of(...inner, 1);
}

interface Evaluation {
  readonly newtonStep: number;
  readonly rootsBelow: number;
  /** The weight, for unit mass, of the root that the Newton step points at. */
  readonly christoffel: number;
}

function orthonormalJacobi(count: number, alpha: number, beta: number): (x: number) => Evaluation {
  const sum = alpha + beta;
  const diagonal = new Float64Array(count);
  const beside = new Float64Array(count + 1);
  for (let k = 1; k <= count; k++) {
    const s = 2 * k + sum;
    // At k = 1 the general forms can be 0/0.
    diagonal[k - 1] = ((beta - alpha) / s) * (k === 1 ? 1 : sum / (s - 2));
    const ratio = k === 1 ? 1 : (k + sum) / (s - 1);
    beside[k] = (2 / s) * Math.sqrt((k * (k + alpha) * (k + beta) * ratio) / (s + 1));
  }
  return (x) => {
    let [previous, value, previousSlope, slope] = [0, 1, 0, 0];
    let [squares, squaresSlope, rootsBelow] = [0, 0, 0];
    for (let k = 0; k < count; k++) {
      squares += value * value;
      squaresSlope += 2 * value * slope;
      const shifted = x - diagonal[k];
      const next = (shifted * value - beside[k] * previous) / beside[k + 1];
      const nextSlope = (value + shifted * slope - beside[k] * previousSlope) / beside[k + 1];
      if (next < 0 === value < 0) rootsBelow++;
      previous = value;
      value = next;
      previousSlope = slope;
      slope = nextSlope;
    }
    const newtonStep = -value / slope;
    // Near an end the weight changes by count² roundings within one rounding of x, so follow the step.
    return { newtonStep, rootsBelow, christoffel: 1 / (squares + newtonStep * squaresSlope) };
  };
}

/** Newton's method, held to root number `index` by Sturm's count and bisection. */
function findRoot(
  evaluate: (x: number) => Evaluation,
  index: number,
  low: number,
  guess: number,
): { x: number; christoffel: number } {
  let high = 1;
  let x = guess > low && guess < high ? guess : (low + high) / 2;
  for (let iteration = 0; ; iteration++) {
    const { newtonStep, rootsBelow, christoffel } = evaluate(x);
    if (rootsBelow <= index) low = x;
    else high = x;
    const aimed = rootsBelow === index ? newtonStep >= 0 : rootsBelow === index + 1 && newtonStep <= 0;
    const next = x + newtonStep;
    if (aimed && Math.abs(newtonStep) <= Number.EPSILON) return { x: next, christoffel };
    if (high - low <= Number.EPSILON) return { x, christoffel };
    x = aimed && iteration < 40 && next > low && next < high ? next : (low + high) / 2;
  }
}

/** 2^(p+q−1) B(p, q), by Stirling's series after raising p and q to where it is exact to rounding. */
function jacobiMass(p: number, q: number): number {
  let factor = 1;
  for (; p < 16 || q < 16; p < q ? p++ : q++) factor *= (p + q) / (2 * Math.min(p, q));
  const tail = (z: number): number =>
    [1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12].reduce((sum, term) => sum / (z * z) + term) / z;
  const skew = (p - q) / (p + q);
  const exponent = (p - 0.5) * Math.log1p(skew) + (q - 0.5) * Math.log1p(-skew);
  return factor * Math.sqrt((2 * Math.PI) / (p + q)) * Math.exp(exponent + tail(p) + tail(q) - tail(p + q));
}
