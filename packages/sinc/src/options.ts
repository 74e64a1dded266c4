/** Listed by the message that refuses any other method. */
export const METHODS = [
  'quotient',
  'corrected',
  'plain',
  'whittaker-shannon',
  'barycentric',
  'extrapolated',
  'extrapolated-quotient',
] as const;

/** The formulas of {@link sincInterpolate}. The README has the order of each. */
export type SincMethod = (typeof METHODS)[number];

/** The derivatives of order 1, 2, … at one end: one list, or one for each series. */
export type EndDerivatives = ArrayLike<number> | ArrayLike<ArrayLike<number>>;

/** The options of {@link sincInterpolate}. None is needed. */
export interface SincOptions {
  /** By default the quotient of corrected interpolants, which is accurate up to the ends. */
  readonly method?: 'auto' | SincMethod;
  /** How many terms of the error to remove; the order is 2 × terms + 2. By default the data choose. */
  readonly terms?: number;
  /**
   * Where the end derivatives come from: `'one-sided'` differences (the default); `'centred'` ones, which
   * take (stencil − 1) / 2 samples off each end of the range; or your own, up to order 2 × terms − 1, at
   * the lowest (`left`) and the highest (`right`) x.
   */
  readonly ends?: 'one-sided' | 'centred' | { readonly left: EndDerivatives; readonly right: EndDerivatives };
  /** The samples in each difference. With `terms` given, the default is 2 × terms + 5. */
  readonly stencil?: number;
  /**
   * Returns a quotient that has real poles, as it does unless `terms` is 0, 1, 3 or 5, in place of refusing
   * it. A warning then places them, and `errorEstimate` is infinite.
   */
  readonly allowPoles?: boolean;
  /** For `'barycentric'`: the nodes added to each end of the denominator. Default 20. */
  readonly padding?: number;
  /** For the extrapolated methods: the number of grids. By default as many as the cells halve into, up to 7. */
  readonly levels?: number;
  /** Allows points outside the range. The sinc sums die away there, so `interpolate` supplies those values. */
  readonly extrapolate?: boolean;
}

/** The options that each method takes, besides `method` and `extrapolate`. */
export const METHOD_OPTIONS: Readonly<Record<SincMethod, readonly (keyof SincOptions)[]>> = {
  quotient: ['terms', 'ends', 'stencil', 'allowPoles'],
  corrected: ['terms', 'ends', 'stencil'],
  plain: [],
  'whittaker-shannon': [],
  barycentric: ['terms', 'padding'],
  extrapolated: ['levels'],
  'extrapolated-quotient': ['levels'],
};
