/** The antiderivative of one series that is zero at the lowest node. */
export interface Primitive {
  /** At the nodes. */
  readonly values: Float64Array;
  /** A fraction t of the way through a cell: for order 0 the rise since its start, else that derivative. */
  within(cell: number, t: number, order: number): number;
}

/** Remembers the last answer, since points mostly come in order. */
export function keepLast<T>(compute: (index: number) => T): (index: number) => T {
  let last: { index: number; value: T } | undefined;
  return (index) => (last?.index === index ? last : (last = { index, value: compute(index) })).value;
}

/** Turns the integrals of the cells, stored from index 1 on, into their compensated running sum. */
export function runningSum(values: Float64Array): Float64Array {
  for (let i = 1, lost = 0; i < values.length; i++) {
    const addend = values[i] - lost;
    values[i] = values[i - 1] + addend;
    lost = values[i] - values[i - 1] - addend;
  }
  return values;
}
