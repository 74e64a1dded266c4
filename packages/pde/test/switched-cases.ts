// Parabolic problems whose coefficients and sources switch, in time or along the rod.
import { parabolic, type ParabolicCase } from './exact.js';

const { sin, exp, max, min, PI } = Math;
const zeroEnds = { left: { value: 0 }, right: { value: 0 } };
const insulated = { left: { slope: 0 }, right: { slope: 0 } };
const isOn = (t: number) => +(t > 0.504 && t < 0.524);
const timeOn = (t: number) => max(0, min(0.02, t - 0.504));

/** A bump on [0.13, 0.23] with five continuous derivatives, and the second of them. */
const hump = (x: number) => max(0, 1 - (20 * (x - 0.18)) ** 2);
const patch = (x: number) => hump(x) ** 6;
const patchCurvature = (x: number) => 400 * hump(x) ** 4 * (120 - 132 * hump(x));
const flash = (t: number) => hump(t - 0.31) ** 6;
const flashRate = (t: number) => -4800 * (t - 0.49) * hump(t - 0.31) ** 5;

/** Both quarter waves peak at the interface. */
const wavenumber = (x: number) => PI / 2 / (x < 0.4656 ? 0.4656 : 1 - 0.4656);

export const switchedParabolics: Record<string, ParabolicCase> = {
  'a burst of diffusion': parabolic((x, t) => sin(PI * x) * exp(-PI * PI * (0.02 * t + timeOn(t))), {
    diffusion: (_x, t) => 0.02 + isOn(t),
    ...zeroEnds,
  }),
  'a burst of drift': parabolic((x, t) => x + 10 * timeOn(t), {
    drift: (_x, t) => 10 * isOn(t),
    left: { slope: 1 },
    right: { slope: 1 },
  }),
  'a burst of loss on a rod that starts at zero': parabolic(
    (_x, t) => (t < 0.504 ? t : 0.02 + 0.484 * exp(-50 * timeOn(t)) + max(0, t - 0.524)),
    { reaction: (_x, t, u) => 1 - 50 * isOn(t) * u, ...insulated },
  ),
  'a source that is both local and brief': parabolic((x, t) => patch(x) * flash(t), {
    diffusion: 0.01,
    reaction: (x, t) => patch(x) * flashRate(t) - 0.01 * patchCurvature(x) * flash(t),
    ...zeroEnds,
  }),
  'two materials': parabolic((x, t) => exp(-t) * sin(wavenumber(x) * (x < 0.4656 ? x : 1 - x)), {
    diffusion: (x) => wavenumber(x) ** -2,
    ...zeroEnds,
  }),
  'a population that dies down and returns': parabolic((x, t) => sin(PI * x) * exp(120 * (t * t - t)), {
    diffusion: 0.1,
    reaction: (_x, t, u) => (120 * (2 * t - 1) + 0.1 * PI * PI) * u,
    ...zeroEnds,
  }),
};
