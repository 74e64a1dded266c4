// Equations in flux form with closed forms. `warns` marks those whose data jump after the start.
import { erf } from '../exact.js';
import { besselJ, DAY, EPOCH, type Families, sum, zero } from './draw.js';

const { abs, sin, cos, exp, log, sqrt, max, PI } = Math;
const erfc = (x: number) => 1 - erf(x);
const ierfc = (x: number) => exp(-x * x) / sqrt(PI) - x * erfc(x);
/** exp(x²) erfc(x), by its continued fraction where the difference would cancel. */
function scaledErfc(x: number): number {
  if (x < 2) return exp(x * x) * erfc(x);
  let fraction = x;
  for (let k = 60; k > 0; k--) fraction = x + k / 2 / fraction;
  return 1 / (sqrt(PI) * fraction);
}
const normal = (x: number) => erfc(-x / Math.SQRT2) / 2;
const sinc = (x: number) => (x === 0 ? 1 : sin(x) / x);
const fick = (diffusivity: number) => (_x, _t, _u, ux) => diffusivity * ux;
const insulated = { flux: 0 };
const warns = 'INCOMPATIBLE_DATA';

export const transients: Families = {
  'a drug leaving a microsphere'({ between }) {
    const [radius, diffusivity, load] = [between(1e-7, 1e-3), between(1e-17, 1e-9), between(1e-9, 1e3)];
    const time = radius ** 2 / diffusivity;
    const left = (s, w) =>
      s < 1e-3 || w > 0.2
        ? 2 *
          sum(
            Math.ceil(4 / w),
            (n) => (-1) ** n * sinc((n + 1) * PI * s) * exp(-(((n + 1) * PI * w) ** 2) / 4),
          )
        : 1 - (erfc((1 - s) / w) - erfc((1 + s) / w)) / s;
    return {
      exact: (r, t) => load * (t === 0 ? 1 : left(r / radius, 2 * sqrt(t / time))),
      problem: {
        flux: fick(diffusivity),
        geometry: 'sphere',
        domain: [0, radius],
        interval: [0, time * between(0.01, 10)],
        initial: load,
        right: { value: 0 },
      },
    };
  },
  'the ground through some days, in epoch seconds'({ between }) {
    const [k, heat, swing, rate] = [between(0.2, 3), between(1e6, 3e6), between(0.01, 15), (2 * PI) / DAY];
    const [skin, depth] = [sqrt((2 * k) / (heat * rate)), between(1, 30)];
    const exact = (z, t) => 285 + 0.03 * z + swing * exp(-z / skin) * cos(rate * (t - EPOCH) - z / skin);
    return {
      exact,
      problem: {
        capacity: heat,
        flux: fick(k),
        domain: [0, depth],
        interval: [EPOCH, EPOCH + DAY * between(1, 10)],
        initial: (z) => exact(z, EPOCH),
        left: { value: (t) => exact(0, t) },
        right: { value: (t) => exact(depth, t) },
      },
    };
  },
  'a wafer under a laser'({ between }) {
    const [k, heat, time, rise] = [
      between(1, 400),
      between(1e6, 4e6),
      between(1e-9, 1e-2),
      between(1e-3, 500),
    ];
    const reach = (t) => 2 * sqrt((k * t) / heat);
    const power = (rise * k) / reach(time);
    return {
      exact: (x, t) => 300 + (t === 0 ? 0 : (power / k) * reach(t) * ierfc(x / reach(t))),
      problem: {
        capacity: heat,
        flux: fick(k),
        domain: [0, reach(time) * between(7, 1e3)],
        interval: [0, time],
        initial: 300,
        left: { flux: -power },
        right: insulated,
      },
    };
  },
  'a spill in an aquifer, in map coordinates'({ between }) {
    const [length, speed, retardation, peak] = [
      between(100, 1e4),
      between(1e-8, 1e-4),
      between(1, 30),
      between(1e-9, 1),
    ];
    const [dispersion, time] = [speed * length * between(1e-4, 0.05), (0.6 * length * retardation) / speed];
    const [width, decay] = [length * between(3e-3, 0.05), between(0.01, 5) / time];
    const exact = (x, t) => {
      const age = (t - EPOCH) / retardation;
      const spread = width ** 2 + 4 * dispersion * age;
      const offset = x - 1e6 - 0.2 * length - speed * age;
      return ((peak * width) / sqrt(spread)) * exp(-(offset ** 2) / spread - decay * (t - EPOCH));
    };
    return {
      exact,
      problem: {
        capacity: retardation,
        flux: fick(dispersion),
        source: (_x, _t, c, cx) => -speed * cx - decay * retardation * c,
        domain: [1e6, 1e6 + length],
        interval: [EPOCH, EPOCH + time],
        initial: (x) => exact(x, EPOCH),
        left: { value: (t) => exact(1e6, t) },
        right: { value: (t) => exact(1e6 + length, t) },
      },
    };
  },
  "rain in Gardner's soil, by pressure head"({ between }) {
    const [alpha, saturated, dry, pores] = [between(0.5, 10), between(1e-8, 1e-4), between(1e-3, 0.1), 0.35];
    const [depth, speed] = [between(1, 10) / alpha, saturated / pores];
    const time = (between(0.1, 1) * depth) / speed;
    const wetness = (z, t) => {
      const age = t + 0.05 * time;
      return (
        dry + 0.8 * sqrt((0.05 * time) / age) * exp((-alpha * (z - speed * age) ** 2) / (4 * speed * age))
      );
    };
    const exact = (z, t) => log(wetness(z, t)) / alpha;
    return {
      exact,
      problem: {
        capacity: (_z, _t, h) => pores * alpha * exp(alpha * h),
        flux: (_z, _t, h, hz) => saturated * exp(alpha * h) * (hz - 1),
        domain: [0, depth],
        interval: [0, time],
        initial: (z) => exact(z, 0),
        left: { value: (t) => exact(0, t) },
        right: { value: (t) => exact(depth, t) },
      },
    };
  },
  'pressure round a well, in pascals'({ between }) {
    const [well, field, mobility, storage] = [
      between(0.05, 0.3),
      between(100, 1e4),
      between(1e-13, 1e-8),
      between(1e-10, 1e-8),
    ];
    const [time, drop] = [(field ** 2 * storage) / mobility / 20, between(1e2, 1e6)];
    const pulse = (r, t) => exp((-5 * (r / field) ** 2) / (t / time + 0.05)) / (20 * (t / time) + 1);
    const exact = (r, t) => 2e7 + drop * (log(r / field) + pulse(r, t));
    const slope = (r, t) => drop * (1 / r - (10 * r * pulse(r, t)) / field ** 2 / (t / time + 0.05));
    return {
      exact,
      problem: {
        capacity: storage,
        flux: fick(mobility),
        geometry: 'cylinder',
        domain: [well, field],
        interval: [0, time],
        initial: (r) => exact(r, 0),
        left: { flux: (t) => mobility * slope(well, t) },
        right: { value: (t) => exact(field, t) },
      },
    };
  },
  'cells closing a wound'({ between }) {
    const [motility, growth, crowd, widths] = [
      between(1e-14, 1e-10),
      between(1e-6, 1e-4),
      between(1e9, 1e15),
      between(20, 200),
    ];
    const width = sqrt((6 * motility) / growth);
    const exact = (x, t) => crowd / (1 + exp(x / width - 5 - (5 * growth * t) / 6)) ** 2;
    return {
      exact,
      problem: {
        flux: fick(motility),
        source: (_x, _t, n) => growth * n * (1 - n / crowd),
        domain: [0, widths * width],
        interval: [0, between(2, 15) / growth],
        initial: (x) => exact(x, 0),
        left: { value: (t) => exact(0, t) },
        right: { value: (t) => exact(widths * width, t) },
      },
    };
  },
  'hot electrons and a lattice that does not conduct'({ between }) {
    const [film, coupling, rise] = [between(2e-8, 1e-6), between(1e16, 1e18), between(0.1, 3000)];
    const [light, heavy, k] = [2e4, 2.5e6, 300];
    // The two temperatures in one cosine mode, where the electrons begin at 1 and the lattice at 0.
    const mode = (wavenumber, t) => {
      const [a, b, c] = [(k * wavenumber ** 2) / light, coupling / light, coupling / heavy];
      const fast = (a + b + c + sqrt((a + b - c) ** 2 + 4 * b * c)) / 2;
      const slow = (a * c) / fast;
      const [f, s] = [fast, slow].map((rate) => exp(-rate * t) / (fast - slow));
      return [(fast - c) * f + (c - slow) * s, c * (s - f)];
    };
    const exact = (x, t) => {
      const [mean, wave] = [mode(0, t), mode(PI / film, t)];
      return [0, 1].map((c) => 300 + rise * (mean[c] + wave[c] * cos((PI * x) / film)));
    };
    return {
      exact,
      problem: {
        capacity: [light, heavy],
        flux: (_x, _t, _u, ux) => [k * ux[0], 0],
        source: (_x, _t, [e, l]) => [coupling * (l - e), coupling * (e - l)],
        domain: [0, film],
        interval: [0, between(1e-12, 1e-9)],
        initial: (x) => [exact(x, 0)[0], 300],
        left: [insulated, insulated],
        right: [insulated, insulated],
      },
    };
  },
  'a trace product and its heat, in a fibre'({ between }) {
    const [radius, diffusivity, feed, share] = [
      between(1e-6, 1e-3),
      between(1e-11, 1e-8),
      between(1e-3, 1e3),
      between(1e-12, 1e-3),
    ];
    const [time, root, warming] = [radius ** 2 / diffusivity, 3.8317059702075125, between(1e-3, 10) / feed];
    const rate = between(1, 1e4) / time;
    const shape = memo((r) => besselJ(0, (root * r) / radius));
    const exact = (r, t) => {
      const total = feed * (1 + shape(r) * exp((-root * root * t) / time));
      const spent = -total * Math.expm1(-rate * t);
      return [total - spent, share * spent, 300 + warming * spent];
    };
    return {
      exact,
      problem: {
        capacity: [1, 1, 4e6],
        flux: (_r, _t, _u, ux) => [diffusivity * ux[0], diffusivity * ux[1], 4e6 * diffusivity * ux[2]],
        source: (_r, _t, [c]) => [-rate * c, share * rate * c, 4e6 * warming * rate * c],
        geometry: 'cylinder',
        domain: [0, radius],
        interval: [0, time],
        initial: (r) => [feed * (1 + shape(r)), 0, 300],
        right: [insulated, insulated, insulated],
      },
    };
  },
  'a space charge and its potential'({ between }) {
    const [gap, diffusivity, charge, permittivity] = [
      between(1e-8, 1e-5),
      between(1e-10, 1e-8),
      between(1e-3, 1e5),
      7e-10,
    ];
    const k = PI / gap;
    const conductivity = permittivity * diffusivity * k * k * between(0.1, 1e3);
    const rate = diffusivity * k * k + conductivity / permittivity;
    const exact = (x, t) =>
      [1, 1 / (permittivity * k * k)].map((f) => f * charge * sin(k * x) * exp(-rate * t));
    const grounded = [{ value: 0 }, { value: 0 }];
    return {
      exact,
      problem: {
        capacity: [1, 0],
        flux: (_x, _t, _u, ux) => [diffusivity * ux[0] + conductivity * ux[1], permittivity * ux[1]],
        source: (_x, _t, [rho]) => [0, rho],
        domain: [0, gap],
        interval: [0, between(1, 100) / rate],
        initial: (x) => [charge * sin(k * x), 0],
        left: grounded,
        right: grounded,
      },
    };
  },
  'a call option'({ between, uniform }) {
    const [strike, volatility, interest, years] = [
      between(1e-3, 1e5),
      uniform(0.1, 0.5),
      uniform(0, 0.08),
      between(0.02, 2),
    ];
    const exact = (s, t) => {
      if (t === 0 || s === 0) return max(s - strike, 0);
      const d = (log(s / strike) + (interest + volatility ** 2 / 2) * t) / (volatility * sqrt(t));
      return s * normal(d) - strike * exp(-interest * t) * normal(d - volatility * sqrt(t));
    };
    return {
      exact,
      problem: {
        flux: (s, _t, _v, vs) => ((volatility * s) ** 2 / 2) * vs,
        source: (s, _t, v, vs) => (interest - volatility ** 2) * s * vs - interest * v,
        domain: [0, 4.3 * strike],
        interval: [0, years],
        initial: (s) => max(s - strike, 0),
        left: { value: 0 },
        right: { value: (t) => exact(4.3 * strike, t) },
      },
    };
  },
  'a tracer round a circle of latitude'({ between }) {
    const [length, wind, background] = [between(1e7, 4e7), between(3, 40), between(1e-12, 4e-4)];
    const [k, mixing, swing] = [(2 * PI) / length, between(1e3, 1e7), between(1e-3, 0.3)];
    const wave = (n, x, t) => exp(-mixing * (n * k) ** 2 * t) * cos(n * k * (x - wind * t));
    const exact = (x, t) => background * (1 + swing * (wave(1, x, t - EPOCH) + wave(5, x, t - EPOCH)));
    return {
      exact,
      problem: {
        flux: (_x, _t, c, cx) => mixing * cx - wind * c,
        periodic: true,
        domain: [0, length],
        interval: [EPOCH, EPOCH + DAY * between(2, 20)],
        initial: (x) => exact(x, EPOCH),
      },
    };
  },
  'tissue cooled through the skin'({ between }) {
    const [depth, perfusion, rise, biot] = [
      between(1e-3, 0.05),
      between(100, 4e4),
      between(1e-3, 8),
      between(0.01, 100),
    ];
    const k = zero((z) => z * Math.tan(z) - biot, 0, PI / 2) / depth;
    const rate = (0.5 * k * k + perfusion) / 3.6e6;
    const exact = (x, t) => 310 + rise * cos(k * x) * exp(-rate * t);
    return {
      exact,
      problem: {
        capacity: 3.6e6,
        flux: fick(0.5),
        source: (_x, _t, kelvin) => perfusion * (310 - kelvin),
        domain: [0, depth],
        interval: [0, between(0.3, 1e3) / rate],
        initial: (x) => exact(x, 0),
        left: insulated,
        right: { residual: (_t, kelvin, flux) => flux + ((0.5 * biot) / depth) * (kelvin - 310) },
      },
    };
  },
  'two bodies brought into contact'({ between }) {
    const [time, gap] = [between(1e-6, 100), between(0.01, 100)];
    const [k, heat] = [
      [between(0.03, 1), between(10, 400)],
      [between(1e5, 4e6), between(2e6, 4e6)],
    ];
    const reach = (side, t) => 2 * sqrt((k[side] * t) / heat[side]);
    const contact = 300 + gap / (1 + sqrt((k[1] * heat[1]) / (k[0] * heat[0])));
    const initial = (x) => (x < 0 ? 300 + gap : 300);
    return {
      warns,
      exact: (x, t) =>
        t === 0 ? initial(x) : contact + (initial(x) - contact) * erf(abs(x) / reach(+(x >= 0), t)),
      problem: {
        capacity: (x) => heat[+(x >= 0)],
        flux: (x, _t, _u, ux) => k[+(x >= 0)] * ux,
        domain: [-7 * reach(0, time), 7 * reach(1, time)],
        interval: [0, time],
        initial,
        left: insulated,
        right: insulated,
        breakpoints: [0],
      },
    };
  },
  'a salt step in a sediment, in epoch seconds'({ between }) {
    const [diffusivity, time, base, step] = [
      between(1e-11, 1e-8),
      between(3600, 100 * DAY),
      between(1e-3, 500),
      between(1e-2, 10),
    ];
    const reach = (age) => 2 * sqrt(diffusivity * age);
    return {
      exact: (x, t) => base * (1 + (t > EPOCH ? step * erfc(x / reach(t - EPOCH)) : 0)),
      problem: {
        flux: fick(diffusivity),
        domain: [0, reach(time) * between(7, 300)],
        interval: [EPOCH, EPOCH + time],
        initial: base,
        left: { value: base * (1 + step) },
        right: insulated,
      },
    };
  },
  'steel plunged into oil'({ between }) {
    const [k, heat, time, gap, biot] = [
      between(10, 60),
      4e6,
      between(1e-2, 100),
      between(1, 900),
      between(0.01, 1.5),
    ];
    const reach = (t) => sqrt((k * t) / heat);
    const h = (biot * k) / reach(time);
    const cooled = (z, b) => exp(-z * z) * (scaledErfc(z) - scaledErfc(z + b));
    const exact = (x, t) => 300 + gap * (1 - (t === 0 ? 0 : cooled(x / (2 * reach(t)), (h * reach(t)) / k)));
    return {
      exact,
      problem: {
        capacity: heat,
        flux: fick(k),
        domain: [0, reach(time) * between(14, 1e3)],
        interval: [0, time],
        initial: 300 + gap,
        left: { residual: (_t, kelvin, flux) => flux - h * (kelvin - 300) },
        right: insulated,
      },
    };
  },
  'a current pulse at an electrode'({ between, uniform }) {
    const [diffusivity, time, bulk, drop] = [
      between(1e-14, 1e-8),
      between(1e-3, 1e4),
      between(1e-3, 3e4),
      between(1e-3, 0.9),
    ];
    const [on, off] = [time * uniform(0.05, 0.4), time * uniform(0.5, 0.9)];
    const reach = (age) => 2 * sqrt(diffusivity * age);
    const current = (drop * bulk * diffusivity) / reach(time);
    const response = (x, age) => (age > 0 ? (current / diffusivity) * reach(age) * ierfc(x / reach(age)) : 0);
    return {
      warns,
      exact: (x, t) => bulk - response(x, t - on) + response(x, t - off),
      problem: {
        flux: fick(diffusivity),
        domain: [0, reach(time) * between(7, 300)],
        interval: [0, time],
        initial: bulk,
        left: { flux: (t) => (t > on && t < off ? current : 0) },
        right: { value: bulk },
      },
    };
  },
  'a coating under a modulated lamp'({ between }) {
    const [film, kFilm, kBase, swing, heat] = [
      between(1e-8, 1e-5),
      between(0.1, 10),
      between(30, 400),
      between(1e-3, 30),
      2e6,
    ];
    // Equal effusivities reflect no wave.
    const [rate, stretch] = [(between(1e-4, 10) * kFilm) / (heat * film ** 2), kBase / kFilm];
    const skin = sqrt((2 * kFilm) / (heat * rate));
    const depth = film + skin * stretch * between(2, 200);
    const path = (x) => (x < film ? x : film + (x - film) / stretch) / skin;
    const exact = (x, t) => 300 + swing * exp(-path(x)) * cos(rate * t - path(x));
    return {
      exact,
      problem: {
        capacity: (x) => (x < film ? heat : heat / stretch),
        flux: (x, _t, _u, ux) => (x < film ? kFilm : kBase) * ux,
        domain: [0, depth],
        interval: [0, between(3, 30) / rate],
        initial: (x) => exact(x, 0),
        left: { flux: (t) => ((kFilm * swing) / skin) * (sin(rate * t) - cos(rate * t)) },
        right: { value: (t) => exact(depth, t) },
        breakpoints: [film],
      },
    };
  },
  'a groundwater mound on a dry base, with a moving kink'({ between }) {
    const [reach, height, conductivity] = [between(1, 1e3), between(0.1, 10), between(1e-6, 1e-3)];
    const age = reach ** 2 / (6 * conductivity * height);
    const exact = (x, t) => {
      const stretch = Math.cbrt(1 + t / age);
      return (height / stretch) * max(1 - (x / (reach * stretch)) ** 2, 0);
    };
    return {
      exact,
      problem: {
        flux: (_x, _t, h, hx) => conductivity * h * hx,
        domain: [0, 3 * reach],
        interval: [0, age * between(0.5, 8)],
        initial: (x) => exact(x, 0),
        left: insulated,
        right: insulated,
      },
    };
  },
};

function memo(f: (x: number) => number) {
  const known = new Map();
  return (x: number) => known.get(x) ?? known.set(x, f(x)).get(x);
}
