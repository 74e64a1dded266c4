/** A row-major matrix times the `length` entries of `x` from `start`. Four rows at a time share their loads. */
export function applyMatrix(
  matrix: Float64Array,
  rows: number,
  length: number,
  x: Float64Array,
  start: number,
  out: Float64Array,
  place: number,
  stride: number,
): void {
  let row = 0;
  for (; row + 4 <= rows; row += 4, place += 4 * stride) {
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    // `| 0` spares each index a check for overflow.
    for (let j = 0, entry = row * length; j < length; j++, entry = (entry + 1) | 0) {
      const value = x[(start + j) | 0];
      const third = (entry + length + length) | 0;
      a += matrix[entry] * value;
      b += matrix[(entry + length) | 0] * value;
      c += matrix[third] * value;
      d += matrix[(third + length) | 0] * value;
    }
    out[place] = a;
    out[place + stride] = b;
    out[place + 2 * stride] = c;
    out[place + 3 * stride] = d;
  }
  for (; row < rows; row++, place += stride) {
    let sum = 0;
    for (let j = 0, entry = row * length; j < length; j++) sum += matrix[entry + j] * x[start + j];
    out[place] = sum;
  }
}
