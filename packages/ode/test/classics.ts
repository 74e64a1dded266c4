export const brusselator = {
  rhs: (_t, [u, v]) => [1 + u * u * v - 4 * u, 3 * u - u * u * v],
  initial: [0, 1],
  interval: [0, 12],
};
export const BRUSSELATOR_END = [0.393850355399095, 4.02334805849272];

export const vanDerPol = (mu, end) => ({
  rhs: (_t, [x, v]) => [v, mu * (1 - x * x) * v - x],
  initial: [2, 0],
  interval: [0, end],
});
export const VAN_DER_POL_END = [-1.97120695682917, 0.0681732324531044];

export const robertson = (end) => ({
  rhs: (_t, [a, b, c]) => [-0.04 * a + 1e4 * b * c, 0.04 * a - 1e4 * b * c - 3e7 * b * b, 3e7 * b * b],
  initial: [1, 0, 0],
  interval: [0, end],
});

export const growth = { rhs: (_t, y) => y, initial: 1, interval: [0, 1] };
