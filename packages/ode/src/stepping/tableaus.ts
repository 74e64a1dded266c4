/** Writes h times weighted sums of the slopes `k`, in which stage s starts at s × n. */
type Sums = (k: Float64Array, n: number, h: number, out: Float64Array) => void;

/**
 * An explicit Runge–Kutta method. Its weights are written out as code, since on a small system a loop over
 * a table of them costs more than `rhs` does.
 */
export interface Tableau {
  readonly name: string;
  /** The power of the step size in the error estimate. */
  readonly errorOrder: number;
  readonly nodes: readonly number[];
  /** The stage at the new state. Later ones serve only the dense output. */
  readonly end: number;
  /** The degree of the dense output: 3, 4 or 7. */
  readonly degree: number;
  /** Writes `base` plus the step to a stage. */
  stage(stage: number, k: Float64Array, n: number, h: number, base: Float64Array, out: Float64Array): void;
  readonly error?: Sums;
  /** An estimate of lower order, which tempers `error`. */
  readonly coarseError?: Sums;
  /** The terms that the dense output adds to the cubic Hermite interpolant, from entry 4 n on. */
  readonly dense?: Sums;
}

export const RK4: Tableau = {
  name: 'rk4',
  errorOrder: 4,
  nodes: [0, 0.5, 0.5, 1, 1],
  end: 4,
  degree: 3,
  stage(stage, k, n, h, base, out) {
    for (let i = 0; i < n; i++) {
      const slope =
        stage < 4
          ? k[i + (stage - 1) * n] * (stage < 3 ? 0.5 : 1)
          : k[i] / 6 + k[i + n] / 3 + k[i + 2 * n] / 3 + k[i + 3 * n] / 6;
      out[i] = base[i] + h * slope;
    }
  },
};
