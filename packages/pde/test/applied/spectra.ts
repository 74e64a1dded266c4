// Sturm–Liouville problems with known eigenvalues. `ground` is the lowest eigenfunction, up to its sign.
import { airyZeros } from '../eigen-cases.js';
import { besselJ, CHARGE, DALTON, ELECTRON, type Families, HBAR, VACUUM, zero, zeros } from './draw.js';

const { abs, sin, cos, tan, exp, expm1, log, sqrt, cosh, tanh, atan, floor, min, PI } = Math;
const [line, halfLine] = [
  [-Infinity, Infinity],
  [0, Infinity],
];
const kinetic = (mass: number) => HBAR ** 2 / (2 * mass);

export const spectra: Families = {
  'a quantum well with two masses'({ between, uniform, pick }) {
    const [half, depth, edge] = [between(2e-9, 2e-8), CHARGE * between(0.05, 1), pick(0, -4.07 * CHARGE)];
    const [inner, outer] = [kinetic(0.067 * ELECTRON), kinetic(uniform(0.07, 0.2) * ELECTRON)];
    const centre = pick(0, half, 1e-7);
    const phase = (e) => half * sqrt(e / inner) + atan(sqrt((inner * e) / (outer * (depth - e))));
    const isInside = (x) => abs(x - centre) < half;
    return {
      count: Math.max(1, floor((2 * half * sqrt(depth / inner)) / PI + 0.9)),
      exact: (k) => edge + zero((e) => phase(e) - ((k + 1) * PI) / 2, 0, depth),
      problem: {
        p: (x) => (isInside(x) ? inner : outer),
        q: (x) => edge + (isInside(x) ? 0 : depth),
        domain: pick(line, line, [-Infinity, 1e-3]),
        breakpoints: [centre - half, centre + half],
      },
    };
  },
  'an ion in metres and joules'({ between, pick }) {
    const [p, l] = [kinetic(ELECTRON * pick(1, 207, 0.067)), pick(0, 0, 1, 2, 7)];
    const pull = (between(0.08, 90) * CHARGE ** 2) / (4 * PI * VACUUM);
    const bohr = (2 * p) / pull;
    return {
      count: pick(1, 4, 15),
      exact: (k) => -pull / (2 * bohr * (k + l + 1) ** 2),
      ground: l === 0 ? (r) => 2 * bohr ** -1.5 * r * exp(-r / bohr) : undefined,
      problem: { p, q: (r) => (p * l * (l + 1)) / (r * r) - pull / r, domain: halfLine },
    };
  },
  'a molecule in a Morse well'({ between, uniform, pick }) {
    const [p, depth] = [kinetic(DALTON * between(1, 60)), CHARGE * between(1.5, 10)];
    const [a, bond] = [uniform(1.8e10, 2.6e10), uniform(1.2e-10, 2.7e-10)];
    const quantum = 2 * a * sqrt(p * depth);
    return {
      count: pick(3, 8, 14),
      exact: (k) => quantum * (k + 0.5) - (quantum * (k + 0.5)) ** 2 / (4 * depth),
      problem: { p, q: (r) => depth * expm1(-a * (r - bond)) ** 2, domain: pick(halfLine, [0, 5e-9]) },
    };
  },
  'a molecule in a Kratzer well'({ between, uniform }) {
    const [p, depth, bond] = [
      kinetic(DALTON * between(0.5, 60)),
      CHARGE * between(1, 10),
      uniform(7e-11, 3e-10),
    ];
    const strength = (depth * bond * bond) / p;
    return {
      count: 6,
      exact: (k) => (-depth * strength) / (k + 0.5 + sqrt(strength + 0.25)) ** 2,
      problem: { p, q: (r) => depth * (bond / r) * (bond / r - 2), domain: halfLine },
    };
  },
  'a particle pressed to a wall'({ between, pick }) {
    const [mass, force] = pick([DALTON, DALTON * 9.81], [0.2 * ELECTRON, CHARGE * between(1e4, 1e9)]);
    const length = Math.cbrt(kinetic(mass) / force);
    const wall = pick(0, 100 * length);
    return {
      count: 3,
      exact: (k) => force * (wall + length * airyZeros[k]),
      problem: { p: kinetic(mass), q: (x) => force * x, domain: [wall, pick(Infinity, wall + 1e4 * length)] },
    };
  },
  'an atom in a trap'({ between, pick, uniform }) {
    const [mass, omega] = [DALTON * between(1, 200), between(10, 1e8)];
    const width = sqrt(HBAR / (mass * omega));
    const [centre, floorLevel] = [width * pick(0, uniform(-30, 30)), HBAR * omega * pick(0, between(1, 1e4))];
    return {
      count: pick(1, 6, 40),
      exact: (k) => floorLevel + HBAR * omega * (k + 0.5),
      ground: (x) => exp(-(((x - centre) / width) ** 2) / 2) / sqrt(width * sqrt(PI)),
      problem: {
        p: kinetic(mass),
        q: (x) => floorLevel + (mass * (omega * (x - centre)) ** 2) / 2,
        domain: pick(line, [-1e3 * width, 1e3 * width]),
      },
    };
  },
  'a drum'({ between, pick }) {
    const [radius, tension, density, m] = [
      between(1e-6, 1),
      between(1e-2, 1e4),
      between(1e-7, 1),
      pick(0, 1, 2, 9),
    ];
    const roots = zeros((x) => besselJ(m, x), m + 1, 1, 8);
    return {
      count: 8,
      exact: (k) => (tension / density) * (roots[k] / radius) ** 2,
      problem: {
        p: (r) => tension * r,
        q: (r) => (tension * m * m) / r,
        weight: (r) => density * r,
        domain: [0, radius],
      },
    };
  },
  'a hanging riser'({ between, pick }) {
    const [length, density, top] = [between(1, 3000), between(0.1, 500), pick(0, 25)];
    const roots = zeros((x) => besselJ(0, x), 1, 1, 6);
    const foot = top - length;
    return {
      count: 6,
      exact: (k) => (9.81 * roots[k] ** 2) / (4 * length),
      problem: {
        p: (z) => density * 9.81 * (z - foot),
        weight: density,
        domain: [foot, top],
        left: { slope: 0 },
      },
    };
  },
  "an ocean's vertical modes"({ between }) {
    const [depth, scale, buoyancy] = [between(100, 6000), between(1, 1000), between(1e-4, 3e-2)];
    return {
      count: 10,
      exact: (k) => (0.25 + ((PI * (k + 1)) / log(1 + depth / scale)) ** 2) / (buoyancy * scale) ** 2,
      problem: { weight: (z) => (buoyancy / (1 - z / scale)) ** 2, domain: [-depth, 0] },
    };
  },
  'a graded waveguide'({ between, uniform }) {
    const [k0, width, s] = [
      (2 * PI) / between(4e-7, 2e-6),
      between(2e-6, 5e-5),
      floor(uniform(0, 6)) + uniform(0.2, 0.9),
    ];
    const contrast = (s * (s + 1)) / (k0 * width) ** 2;
    return {
      count: Math.ceil(s),
      exact: (k) => -2.1 * k0 * k0 - ((s - k) / width) ** 2,
      problem: { q: (x) => -k0 * k0 * (2.1 + contrast / cosh(x / width) ** 2), domain: line },
    };
  },
  'the relaxation rates of a bead in a trap'({ between, pick, uniform }) {
    const [spread, diffusivity] = [between(1e-9, 1e-5), between(1e-14, 1e-9)];
    const centre = spread * pick(0, uniform(-5, 5));
    const density = (x) => exp(-(((x - centre) / spread) ** 2) / 2);
    const walls = {
      domain: [centre - 14 * spread, centre + 14 * spread],
      left: { slope: 0 },
      right: { slope: 0 },
    };
    return {
      count: 5,
      exact: (k) => (k * diffusivity) / spread ** 2,
      problem: { p: (x) => diffusivity * density(x), weight: density, ...pick({ domain: line }, walls) },
    };
  },
  'gene frequencies under drift and mutation'({ between }) {
    const [size, a, b] = [between(1e2, 1e9), between(0.6, 8), between(0.6, 8)];
    return {
      count: 6,
      exact: (k) => (k * (k + a + b - 1)) / (4 * size),
      problem: {
        p: (x) => (x ** a * (1 - x) ** b) / (4 * size),
        weight: (x) => x ** (a - 1) * (1 - x) ** (b - 1),
        domain: [0, 1],
        left: { slope: 0 },
        right: { slope: 0 },
      },
    };
  },
  'harmonics in latitude'({ between, pick }) {
    const [radius, m] = [between(1e-9, 1e9), pick(0, 1, 3, 20)];
    return {
      count: 7,
      exact: (k) => ((k + m) * (k + m + 1)) / radius ** 2,
      problem: {
        p: cos,
        q: (x) => (m * m) / cos(x),
        weight: (x) => radius ** 2 * cos(x),
        domain: [-PI / 2, PI / 2],
      },
    };
  },
  'a well with soft walls'({ between, uniform }) {
    const [p, width, a, b] = [kinetic(ELECTRON), between(1e-10, 1e-7), uniform(1.1, 6), uniform(1.1, 6)];
    const k0 = PI / (2 * width);
    return {
      count: 5,
      exact: (k) => p * (k0 * (a + b + 2 * k)) ** 2,
      problem: {
        p,
        q: (x) => p * k0 * k0 * ((a * (a - 1)) / sin(k0 * x) ** 2 + (b * (b - 1)) / cos(k0 * x) ** 2),
        domain: [0, width],
      },
    };
  },
  'a screened charge'({ between, uniform }) {
    const [p, range, root] = [
      kinetic(DALTON / 2),
      between(1e-15, 1e-9),
      floor(uniform(1, 9)) + uniform(0.2, 0.9),
    ];
    return {
      count: floor(root),
      exact: (k) => -p * ((root * root - (k + 1) ** 2) / (2 * (k + 1) * range)) ** 2,
      problem: { p, q: (r) => (-p * (root / range) ** 2) / expm1(r / range), domain: halfLine },
    };
  },
  'a well beside a step'({ between, uniform }) {
    const [p, width, s] = [kinetic(0.067 * ELECTRON), between(1e-9, 1e-7), uniform(4, 12)];
    const [unit, tilt] = [p / width ** 2, uniform(0.1, 3)];
    return {
      count: floor(s - sqrt(tilt) + 0.8),
      exact: (k) => -unit * ((s - k) ** 2 + (tilt / (s - k)) ** 2),
      problem: {
        p,
        q: (x) => unit * (2 * tilt * tanh(x / width) - (s * (s + 1)) / cosh(x / width) ** 2),
        domain: line,
      },
    };
  },
  'a cooling ball'({ between }) {
    const [radius, k, heat, biot] = [
      between(1e-6, 1),
      between(0.1, 400),
      between(1e5, 4e6),
      between(1e-3, 1e5),
    ];
    const root = (n) => zero((z) => 1 - z / tan(z) - biot, n * PI + 1e-9, (n + 1) * PI - 1e-9);
    return {
      count: 6,
      exact: (n) => (k / heat) * (root(n) / radius) ** 2,
      problem: {
        p: (r) => k * r * r,
        weight: (r) => heat * r * r,
        domain: [0, radius],
        left: { slope: 0 },
        right: { weights: [(biot * k) / radius, k], value: 0 },
      },
    };
  },
  'a spherical quantum dot'({ between, pick }) {
    const [radius, depth] = [between(2e-9, 2e-8), CHARGE * between(0.5, 4)];
    const p = kinetic(ELECTRON * between(0.05, 1));
    const strength = radius * sqrt(depth / p);
    const root = (k) => zero((z) => z + Math.asin(z / strength) - (k + 1) * PI, 0, strength);
    return {
      count: min(8, floor(strength / PI + 0.4)),
      exact: (k) => p * (root(k) / radius) ** 2 - depth,
      problem: {
        p: (r) => p * r * r,
        q: (r) => (r < radius ? -depth * r * r : 0),
        weight: (r) => r * r,
        domain: pick(halfLine, [0, 1e-6]),
      },
    };
  },
  'a ring of charge in a magnetic field'({ between, pick }) {
    const [p, length, m] = [kinetic(0.067 * ELECTRON), between(1e-9, 1e-6), pick(0, 1, 2, between(1, 30))];
    return {
      count: 5,
      exact: (k) => (2 * p * (2 * k + m + 1)) / length ** 2,
      problem: {
        p: (r) => p * r,
        q: (r) => p * ((m * m) / r + r ** 3 / length ** 4),
        weight: (r) => r,
        domain: halfLine,
      },
    };
  },
  'the decay rates of an interest rate'({ between }) {
    const [speed, shape, mean] = [between(1e-9, 1), between(1, 25), between(1e-9, 1e9)];
    const density = (r) => (r / mean) ** (shape - 1) * exp((-shape * r) / mean);
    return {
      count: 5,
      exact: (k) => k * speed,
      problem: { p: (r) => ((speed * mean) / shape) * r * density(r), weight: density, domain: halfLine },
    };
  },
  'a box with walls of a huge height'({ between, pick }) {
    const [half, p] = [between(1e-10, 1e-8), kinetic(ELECTRON)];
    const strength = between(1e2, 1e9);
    const root = (k) => zero((z) => z + Math.asin(z / strength) - ((k + 1) * PI) / 2, 0, 20);
    return {
      count: 4,
      exact: (k) => p * (root(k) / half) ** 2,
      problem: {
        p,
        q: (x) => (abs(x) < half ? 0 : p * (strength / half) ** 2),
        domain: pick(line, [-3 * half, 3 * half]),
      },
    };
  },
  'soil on rock, with no breakpoint given'({ between, uniform, pick }) {
    const [depth, start] = [between(10, 3000), pick(0, 6.371e6)];
    const layer = depth * uniform(0.05, 0.8);
    const [soft, hard] = [between(1e7, 1e9), between(1e9, 1e11)];
    const [slow, fast] = [sqrt(soft / 1800), sqrt(hard / 2600)];
    const [t1, t2, ratio] = [layer / slow, (depth - layer) / fast, (1800 * slow) / (2600 * fast)];
    const miss = (w) => cos(w * t1) * cos(w * t2) - ratio * sin(w * t1) * sin(w * t2);
    const roots = zeros(miss, 0, min(1 / t1, 1 / t2) / 200, 6);
    return {
      count: 6,
      exact: (k) => roots[k] ** 2,
      problem: {
        p: (z) => (z - start < layer ? soft : hard),
        weight: (z) => (z - start < layer ? 1800 : 2600),
        domain: [start, start + depth],
        left: { slope: 0 },
      },
    };
  },
};
