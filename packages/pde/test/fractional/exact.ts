import gamma from '@stdlib/math-base-special-gamma';

export { gamma };

/** The Riemann–Liouville derivative of t^power, which for power > 0 is the Caputo one too. */
export const derivativeOfPower = (power, order, t) =>
  (gamma(power + 1) / gamma(power + 1 - order)) * t ** (power - order);

/** E_order(z) by its series, for |z| up to about 2. */
export function mittagLeffler(order, z) {
  let sum = 0;
  for (let k = 0; order * k < 160; k++) sum += z ** k / gamma(order * k + 1) || 0;
  return sum;
}

/** Inverts a Laplace transform on Talbot's contour, to about 1e-11. `transform` maps [re, im] to [re, im]. */
export function inverseLaplace(transform, t) {
  const count = 24;
  const r = (2 * count) / (5 * t);
  let sum = (transform([r, 0])[0] * Math.exp(r * t)) / 2;
  for (let k = 1; k < count; k++) {
    const angle = (k * Math.PI) / count;
    const cot = 1 / Math.tan(angle);
    const s = [r * angle * cot, r * angle];
    const growth = [Math.cos(t * s[1]), Math.sin(t * s[1])].map((part) => part * Math.exp(t * s[0]));
    sum += times(times(growth, transform(s)), [1, angle + (angle * cot - 1) * cot])[0];
  }
  return (r / count) * sum;
}

export const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
export const power = ([a, b], p) =>
  [Math.cos(p * Math.atan2(b, a)), Math.sin(p * Math.atan2(b, a))].map(
    (part) => part * Math.hypot(a, b) ** p,
  );

/** The amplitude of an unforced mode of eigenvalue `rate`, whose transform is 1 / (s + mu s^a + rate s^b). */
export const decay = ({ mu = 1, reactionOrder, diffusionOrder }, rate, t) =>
  t === 0
    ? 1
    : inverseLaplace(
        (s) =>
          power(
            s.map((part, i) => part + mu * power(s, reactionOrder)[i] + rate * power(s, diffusionOrder)[i]),
            -1,
          ),
        t,
      );

/** The forcing's factor in time that makes Σ c t^p the amplitude of a mode. `terms` holds the pairs [c, p]. */
export const amplitudeForcing = ({ mu = 1, reactionOrder, diffusionOrder, derivative }, rate, terms, t) =>
  terms.reduce((sum, [c, p]) => {
    if (p === 0 && derivative === 'caputo') return sum;
    const slope = p === 0 ? 0 : p * t ** (p - 1);
    return (
      sum +
      c *
        (slope + mu * derivativeOfPower(p, reactionOrder, t) + rate * derivativeOfPower(p, diffusionOrder, t))
    );
  }, 0);

export const amplitude = (terms, t) => terms.reduce((sum, [c, p]) => sum + c * t ** p, 0);

/** Shares of an interval that crowd towards its start. */
export const shares = [0, 1e-30, 1e-12, 1e-7, 1e-4, 0.003, 0.0271, 0.113, 0.37, 0.618, 0.83, 1];

export const largest = (values) => values.reduce((worst, value) => Math.max(worst, Math.abs(value)), 0);
