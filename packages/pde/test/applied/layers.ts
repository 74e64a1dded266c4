// Scalar boundary value problems for the global method, each with the shifts or poles that a user would give.
import { erf } from '../exact.js';
import { EPOCH, type Families } from './draw.js';

const { sin, exp, log, cosh, tanh, PI } = Math;

const held = (exact, domain, terms, layout) => ({
  exact,
  layout,
  problem: { ...terms, domain, left: { value: exact(domain[0]) }, right: { value: exact(domain[1]) } },
});

export const layers: Families = {
  'a mixing layer between two jets'({ between, uniform, pick }) {
    const [length, base, jump] = [between(1e-6, 1), pick(0, 300), between(1e-3, 1e3)];
    const [centre, width] = [length * uniform(0.2, 0.8), length * between(3e-3, 0.1)];
    return held(
      (x) => base + jump * erf((x - centre) / width),
      [0, length],
      { p: (x) => (2 * (x - centre)) / width ** 2 },
      { shifts: [{ position: centre, strength: 0.2 / width }] },
    );
  },
  'a solute swept against a membrane'({ between }) {
    const [length, size] = [between(1e-6, 1e-2), between(1e-9, 1e9)];
    const width = length * between(1e-4, 0.1);
    return held(
      (x) => size * exp((x - length) / width),
      [0, length],
      { p: -1 / width },
      { shifts: [{ position: length, strength: 0.05 / width }] },
    );
  },
  'a resonance line in hertz'({ between, uniform }) {
    const [band, size] = [between(1e5, 1e8), between(1e-9, 1e9)];
    const [centre, width] = [EPOCH + band * uniform(0.2, 0.8), band * between(3e-3, 0.1)];
    const z = (x) => (x - centre) / width;
    return held(
      (x) => size / (1 + z(x) ** 2),
      [EPOCH, EPOCH + band],
      { forcing: (x) => (size * (6 * z(x) ** 2 - 2)) / (1 + z(x) ** 2) ** 3 / width ** 2 },
      { poles: [{ real: centre, imaginary: width }] },
    );
  },
  'a wall between magnetic domains, from its middle'({ between }) {
    const [width, size] = [between(1e-9, 1e-6), between(1e-9, 1e9)];
    return held(
      (x) => size * tanh(x / width),
      [0, width * between(3, 300)],
      { rhs: (_x, u) => (2 * u * ((u / size) ** 2 - 1)) / width ** 2, guess: size },
      { poles: [{ real: 0, imaginary: (PI * width) / 2 }] },
    );
  },
  'a standing wave in a duct'({ between, uniform }) {
    const [length, size] = [between(1e-6, 1e6), between(1e-9, 1e9)];
    const k = (PI * (Math.floor(between(1, 25)) + uniform(0.1, 0.9))) / length;
    return held((x) => 101325 + size * sin(k * x), [0, length], { q: k * k, forcing: 101325 * k * k }, {});
  },
  'a self-heating slab'({ between, uniform }) {
    const [half, rise, z] = [between(1e-6, 1), between(0.01, 30), uniform(0.2, 1.1)];
    return held(
      (x) => 300 + 2 * rise * log(cosh(z) / cosh((z * x) / half)),
      [-half, half],
      { rhs: (_x, u) => -2 * rise * (z / half / cosh(z)) ** 2 * exp((u - 300) / rise) },
      {},
    );
  },
};
