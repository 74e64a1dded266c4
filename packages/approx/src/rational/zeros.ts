import { flatEigenvalues } from '@brq/linalg/internal';

/** A complex number. */
export interface ComplexNumber {
  /** The real part, in the unit of x. */
  readonly real: number;
  /** The imaginary part, which is exactly 0 for a point on the real axis. */
  readonly imaginary: number;
}

/** On nodes in a range of about 1, rounding moves no zero from infinity to within this distance. */
const FAR = 10;
/** A sum this small beside its terms is 0. */
const VANISHING = 1e-13;
const NEWTON_STEPS = 4;

const divide = (a: ComplexNumber, b: ComplexNumber): ComplexNumber => {
  const size = Math.hypot(b.real, b.imaginary);
  const [real, imaginary] = [b.real / size, b.imaginary / size];
  return {
    real: (a.real * real + a.imaginary * imaginary) / size,
    imaginary: (a.imaginary * real - a.real * imaginary) / size,
  };
};

export const modulus = ({ real, imaginary }: ComplexNumber): number => Math.hypot(real, imaginary);

/** Σ terms[j] / (z − nodes[j]), and its derivative. */
export function cauchySum(
  nodes: Float64Array,
  terms: Float64Array,
  z: ComplexNumber,
): { value: ComplexNumber; slope: ComplexNumber } {
  const value = { real: 0, imaginary: 0 };
  const slope = { real: 0, imaginary: 0 };
  for (let j = 0; j < nodes.length; j++) {
    const gap = z.real - nodes[j];
    const square = gap * gap + z.imaginary * z.imaginary;
    const [real, imaginary] = [gap / square, -z.imaginary / square];
    value.real += terms[j] * real;
    value.imaginary += terms[j] * imaginary;
    slope.real -= terms[j] * (real * real - imaginary * imaginary);
    slope.imaginary -= 2 * terms[j] * real * imaginary;
  }
  return { value, slope };
}

/** The finite zeros of Π (z − nodes[j]) × Σ terms[j] / (z − nodes[j]), for sorted nodes, by real and then imaginary part. */
export function zerosOf(allNodes: Float64Array, allTerms: Float64Array): ComplexNumber[] {
  const nodes = allNodes.filter((_, j) => allTerms[j] !== 0);
  const terms = allTerms.filter((term) => term !== 0);
  if (terms.length === 0) return [];
  const found = Array.from(
    allNodes.filter((_, j) => allTerms[j] === 0),
    (real) => ({ real, imaginary: 0 }),
  );
  // In t = 1 / (z − nodes[pivot]) the sum is a secular equation: a diagonal matrix, changed by rank one.
  const reach = terms.map(
    (term, j) =>
      Math.abs(term) /
      (nodes.reduce((sum, z, k) => (k === j ? sum : sum + Math.abs(terms[k] / (z - nodes[j]))), 0) || 1),
  );
  const pivot = reach.indexOf(Math.max(...reach));
  const poles = nodes.filter((_, j) => j !== pivot).map((z) => 1 / (z - nodes[pivot]));
  const factors = terms.filter((_, j) => j !== pivot).map((term, j) => (term * poles[j]) / terms[pivot]);
  const n = poles.length;
  const matrix = new Float64Array(n * n).map((_, place) => factors[Math.floor(place / n)]);
  poles.forEach((pole, j) => (matrix[j * n + j] += pole));
  const { real, imaginary } = flatEigenvalues(matrix, n);
  const eigenvalues = Array.from(real, (part, k) => ({ real: part, imaginary: imaginary[k] }));
  const infinite = zerosAtInfinity(nodes, terms);
  eigenvalues
    .sort((a, b) => modulus(a) - modulus(b))
    .forEach((eigenvalue, k) => {
      // A conjugate pair stays or goes together.
      const isInfinite =
        k < infinite && modulus(eigenvalue) !== modulus(eigenvalues[infinite] ?? { real: NaN, imaginary: 0 });
      if (modulus(eigenvalue) === 0 || (isInfinite && modulus(eigenvalue) < 1 / FAR)) return;
      const offset = divide({ real: 1, imaginary: 0 }, eigenvalue);
      found.push(polish(nodes, terms, { real: nodes[pivot] + offset.real, imaginary: offset.imaginary + 0 }));
    });
  return found.sort((a, b) => a.real - b.real || a.imaginary - b.imaginary);
}

/** Each of the first moments Σ terms[j] nodes[j]ᵏ that vanishes takes one off the degree. */
function zerosAtInfinity(nodes: Float64Array, terms: Float64Array): number {
  const middle = (nodes[0] + nodes[nodes.length - 1]) / 2;
  const moment = terms.slice();
  for (let k = 0; k < nodes.length - 1; k++) {
    const size = moment.reduce((sum, term) => sum + Math.abs(term), 0);
    if (Math.abs(moment.reduce((sum, term) => sum + term)) > VANISHING * size) return k;
    moment.forEach((term, j) => (moment[j] = term * (nodes[j] - middle)));
  }
  return nodes.length - 1;
}

/** Newton's method, for as long as the steps are corrections that lessen the sum. */
function polish(nodes: Float64Array, terms: Float64Array, start: ComplexNumber): ComplexNumber {
  const nearest = nodes.reduce(
    (least, z) => Math.min(least, Math.hypot(start.real - z, start.imaginary)),
    Infinity,
  );
  let [z, sum] = [start, cauchySum(nodes, terms, start)];
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const change = divide(sum.value, sum.slope);
    const next = { real: z.real - change.real, imaginary: z.imaginary - change.imaginary };
    const atNext = cauchySum(nodes, terms, next);
    if (!(modulus(change) < 1e-2 * nearest && modulus(atNext.value) < modulus(sum.value))) break;
    [z, sum] = [next, atNext];
  }
  return z;
}
