// First-order boundary value problems with closed forms, from the guesses that a user would make.
import { BOLTZMANN, CHARGE, DAY, ELECTRON, EPOCH, type Families, HBAR, VACUUM } from './draw.js';

const { sin, cos, exp, expm1, log, sqrt, sinh, cosh, tanh, atanh, max, PI } = Math;

export const steadySystems: Families = {
  'a catalyst pellet'({ between }) {
    const [radius, diffusivity, surface] = [between(1e-6, 1e-2), between(1e-12, 1e-5), between(1e-9, 1e3)];
    const thiele = between(0.01, 300);
    const rate = diffusivity * (thiele / radius) ** 2;
    const shape = (s) => (s === 0 ? thiele : sinh(thiele * s) / s) / sinh(thiele);
    return {
      exact: (r) => [surface * shape(r / radius)],
      problem: {
        rhs: (r, [c, flux]) => [-flux / diffusivity, -rate * c - (2 * flux) / r],
        boundary: (ya, yb) => [ya[1], yb[0] - surface],
        guess: [surface, 0],
        domain: [0, radius],
      },
    };
  },
  'a fin a little above the room'({ between, pick }) {
    const [length, excess, conductance] = [between(1e-6, 1), between(1e-2, 50), between(1e-9, 1)];
    const m = between(0.3, 30) / length;
    const size = excess / cosh(m * length);
    return {
      exact: (x) => [300 + size * cosh(m * (length - x)), conductance * m * size * sinh(m * (length - x))],
      problem: {
        rhs: (_x, [kelvin, watts]) => [-watts / conductance, -conductance * m * m * (kelvin - 300)],
        boundary: (ya, yb) => [ya[0] - 300 - excess, yb[1]],
        guess: [pick(0, 300), 0],
        domain: [0, length],
      },
    };
  },
  'an electric double layer'({ between }) {
    const [ions, permittivity, thermal] = [between(1e21, 1e27), 80 * VACUUM, (BOLTZMANN * 298) / CHARGE];
    const debye = sqrt((permittivity * thermal) / (2 * ions * CHARGE));
    const [wall, length] = [between(1e-3, 0.3), debye * between(3, 1e3)];
    const volts = (x) => 4 * thermal * atanh(tanh(wall / (4 * thermal)) * exp(-x / debye));
    return {
      exact: (x) => [volts(x), ((2 * thermal) / debye) * sinh(volts(x) / (2 * thermal))],
      problem: {
        rhs: (_x, [v, field]) => [-field, ((-2 * ions * CHARGE) / permittivity) * sinh(v / thermal)],
        boundary: (ya, yb) => [ya[0] - wall, yb[0] - volts(length)],
        guess: [0, 0],
        domain: [0, length],
      },
    };
  },
  'a rail on its bed'({ between, pick }) {
    const [stiffness, beta, load, start] = [
      between(1e3, 1e11),
      between(0.05, 3),
      between(1, 1e6),
      pick(0, 1e3),
    ];
    const [bed, end] = [4 * stiffness * beta ** 4, start + between(3, 300) / beta];
    const exact = (x) => {
      const z = beta * (x - start);
      const [c, s, w] = [exp(-z) * cos(z), exp(-z) * sin(z), (load * beta) / (2 * bed)];
      return [w * (c + s), -2 * beta * w * s, (load / (4 * beta)) * (c - s), (-load / 2) * c];
    };
    return {
      exact,
      problem: {
        rhs: (_x, [w, turn, moment, shear]) => [turn, -moment / stiffness, shear, bed * w],
        boundary: (ya, yb) => [ya[1], ya[3] + load / 2, yb[0] - exact(end)[0], yb[1] - exact(end)[1]],
        guess: [0, 0, 0, 0],
        domain: [start, end],
      },
    };
  },
  'a cable of unknown tension, in map coordinates'({ between, uniform }) {
    const [span, weight, height] = [between(100, 3000), between(1, 1e4), between(10, 3000)];
    const [a, lowest] = [span * between(0.3, 10), 1e6 + span * uniform(0.3, 0.7)];
    const z = (x) => (x - lowest) / a;
    const exact = (x) => [height + a * (cosh(z(x)) - 1), sinh(z(x)), a * (sinh(z(x)) - sinh(z(1e6)))];
    const [first, last] = [exact(1e6), exact(1e6 + span)];
    return {
      exact,
      parameters: [weight * a],
      problem: {
        rhs: (_x, [, slope], [tension]) => [
          slope,
          (weight / tension) * Math.hypot(1, slope),
          Math.hypot(1, slope),
        ],
        boundary: (ya, yb) => [ya[0] - first[0], yb[0] - last[0], ya[2], yb[2] - last[2]],
        guess: (x) => [height, (x - 1e6) / span - 0.5, x - 1e6],
        parameters: [weight * span],
        domain: [1e6, 1e6 + span],
      },
    };
  },
  'an optimal control in epoch seconds'({ between }) {
    const [horizon, start, cost] = [between(DAY, 400 * DAY), between(1e-9, 1e9), between(1e-9, 1e9)];
    const rate = between(0.1, 300) / horizon;
    const left = (t) => rate * (horizon - (t - EPOCH));
    const size = start / cosh(rate * horizon);
    return {
      exact: (t) => [size * cosh(left(t)), cost * rate * size * sinh(left(t))],
      problem: {
        rhs: (_t, [state, costate]) => [-costate / cost, -cost * rate * rate * state],
        boundary: (ya, yb) => [ya[0] - start, yb[1]],
        guess: [0, 0],
        domain: [EPOCH, EPOCH + horizon],
      },
    };
  },
  'a counterflow heat exchanger'({ between, uniform }) {
    const [length, units, ratio, gap] = [
      between(1e-3, 100),
      between(0.1, 500),
      uniform(0.2, 0.9),
      between(1e-3, 80),
    ];
    const k = (units * (1 - ratio)) / length;
    const first = (gap * (1 - ratio)) / (1 - ratio * exp(-k * length));
    const hot = (x) => 300 + gap + (first * expm1(-k * x)) / (1 - ratio);
    return {
      exact: (x) => [hot(x), hot(x) - first * exp(-k * x)],
      problem: {
        rhs: (_x, [h, c]) => [(-units / length) * (h - c), ((-ratio * units) / length) * (h - c)],
        boundary: (ya, yb) => [ya[0] - 300 - gap, yb[1] - 300],
        guess: [300, 300],
        domain: [0, length],
      },
    };
  },
  'an orbit between two fixes'({ between, uniform, pick }) {
    const [mu, radius] = pick([3.986e14, between(7e6, 4e8)], [1.327e20, between(5e10, 5e12)]);
    const [rate, start] = [sqrt(mu / radius ** 3), radius > 1e8 ? EPOCH : 0];
    const end = start + uniform(0.3, 2) / rate;
    const exact = (t) => {
      const [c, s] = [radius * cos(rate * (t - start)), radius * sin(rate * (t - start))];
      return [c, s, -rate * s, rate * c];
    };
    const [from, to] = [exact(start), exact(end)];
    const speeds = [0, 1].map((c) => (to[c] - from[c]) / (end - start));
    return {
      exact,
      problem: {
        rhs: (_t, [x, y, vx, vy]) => [
          vx,
          vy,
          (-mu * x) / Math.hypot(x, y) ** 3,
          (-mu * y) / Math.hypot(x, y) ** 3,
        ],
        boundary: (ya, yb) => [ya[0] - from[0], ya[1] - from[1], yb[0] - to[0], yb[1] - to[1]],
        guess: (t) => [...speeds.map((speed, c) => from[c] + speed * (t - start)), ...speeds],
        domain: [start, end],
      },
    };
  },
  'a level in joules, with its norm'({ between, uniform, pick }) {
    const [width, mass, n] = [between(1e-10, 1e-7), ELECTRON * between(0.05, 2000), pick(1, 2, 3, 5)];
    const [k, height] = [(n * PI) / width, sqrt(2 / width)];
    const energy = (HBAR * k) ** 2 / (2 * mass);
    const rough = height * uniform(0.6, 1.5);
    return {
      exact: (x) => [
        height * sin(k * x),
        height * k * cos(k * x),
        x / width - sin(2 * k * x) / (2 * k * width),
      ],
      parameters: [energy],
      problem: {
        rhs: (_x, [psi, slope], [e]) => [slope, ((-2 * mass * e) / HBAR ** 2) * psi, psi * psi],
        boundary: (ya, yb) => [ya[0], yb[0], ya[2], yb[2] - 1],
        guess: (x) => [rough * sin(k * x), rough * k * cos(k * x), 0],
        parameters: [energy * uniform(0.8, 1.2)],
        domain: [0, width],
      },
    };
  },
  'a dead core in a biofilm'({ between, uniform }) {
    const [depth, diffusivity, surface] = [between(1e-5, 1e-2), between(1e-10, 1e-8), between(1e-6, 10)];
    const [order, edge] = [uniform(0.3, 0.7), depth * uniform(0.1, 0.9)];
    const power = 2 / (1 - order);
    const rate = (diffusivity * surface ** (1 - order) * power * (power - 1)) / (depth - edge) ** 2;
    return {
      exact: (x) => [surface * (max(x - edge, 0) / (depth - edge)) ** power],
      problem: {
        rhs: (_x, [c, slope]) => [slope, (rate / diffusivity) * max(c, 0) ** order],
        boundary: (ya, yb) => [ya[1], yb[0] - surface],
        guess: [surface, 0],
        domain: [0, depth],
      },
    };
  },
  'a heated film on a wafer'({ between }) {
    const [film, wafer, kFilm, kWafer] = [
      between(1e-8, 1e-5),
      between(1e-4, 1e-2),
      between(0.1, 10),
      between(30, 400),
    ];
    const flux = (between(1e-3, 100) * kWafer) / wafer;
    const base = (x) => 300 + (flux * (wafer - x)) / kWafer;
    return {
      exact: (x) =>
        x < film
          ? [base(film) + (flux * (film - (x * x) / film)) / (2 * kFilm), (flux * x) / film]
          : [base(x), flux],
      problem: {
        rhs: (x, [, q]) => (x < film ? [-q / kFilm, flux / film] : [-q / kWafer, 0]),
        boundary: (ya, yb) => [ya[1], yb[0] - 300],
        guess: [300, 0],
        domain: [0, wafer],
        breakpoints: [film],
      },
    };
  },
  'a building through a periodic year'({ between }) {
    const [lag, swing, rate] = [between(600, 100 * DAY), between(0.01, 20), (2 * PI) / (365 * DAY)];
    const [gain, delay] = [1 / Math.hypot(1, rate * lag), Math.atan(rate * lag)];
    return {
      exact: (t) => [1, 2].map((n) => 285 + swing * gain ** n * cos(rate * (t - EPOCH) - n * delay)),
      problem: {
        rhs: (t, [wall, room]) => [(285 + swing * cos(rate * (t - EPOCH)) - wall) / lag, (wall - room) / lag],
        boundary: (ya, yb) => [ya[0] - yb[0], ya[1] - yb[1]],
        guess: [0, 0],
        domain: [EPOCH, EPOCH + 365 * DAY],
      },
    };
  },
  'a self-heating drum close to ignition'({ between, uniform }) {
    const [radius, k, rise, b] = [between(1e-3, 3), between(0.05, 5), between(0.1, 20), uniform(0.1, 0.95)];
    const heat = (((8 * b) / (1 + b) ** 2) * k * rise) / radius ** 2;
    const bulge = (r) => 1 + b * (r / radius) ** 2;
    return {
      exact: (r) => [
        300 + 2 * rise * log((1 + b) / bulge(r)),
        (4 * k * rise * b * r) / radius ** 2 / bulge(r),
      ],
      problem: {
        rhs: (r, [kelvin, q]) => [-q / k, heat * exp((kelvin - 300) / rise) - q / r],
        boundary: (ya, yb) => [ya[1], yb[0] - 300],
        guess: [300, 0],
        domain: [0, radius],
      },
    };
  },
  'a tubular reactor with a trace product'({ between }) {
    const [length, diffusivity, feed, share] = [
      between(1e-4, 1),
      between(1e-10, 1e-5),
      between(1e-6, 1e3),
      between(1e-12, 1),
    ];
    const [peclet, damkohler] = [between(1, 1e6), between(0.1, 20)];
    const speed = (peclet * diffusivity) / length;
    const rate = (damkohler * speed) / length;
    const root = sqrt(1 + (4 * damkohler) / peclet);
    const [fast, slow] = [(peclet * (1 + root)) / 2, (-2 * damkohler) / (1 + root)];
    const back = (-slow / fast) * exp(slow);
    const size = feed / (1 - slow / peclet + back * exp(-fast) * (1 - fast / peclet));
    const c = (x) => size * (exp((slow * x) / length) + back * exp((fast * (x - length)) / length));
    return {
      exact: (x) => [c(x), share * (feed - c(x))],
      problem: {
        rhs: (_x, [a, , da, db]) => [
          da,
          db,
          (speed * da + rate * a) / diffusivity,
          (speed * db - share * rate * a) / diffusivity,
        ],
        boundary: (ya, yb) => [
          speed * (ya[0] - feed) - diffusivity * ya[2],
          speed * ya[1] - diffusivity * ya[3],
          yb[2],
          yb[3],
        ],
        guess: [feed, 0, 0, 0],
        domain: [0, length],
      },
    };
  },
  'a channel flow of unknown pressure gradient'({ between }) {
    const [half, viscosity, mean, hartmann] = [
      between(1e-6, 0.1),
      between(1e-5, 10),
      between(1e-9, 1),
      between(0.5, 500),
    ];
    const drag = viscosity * (hartmann / half) ** 2;
    const core = mean / (1 - tanh(hartmann) / hartmann);
    return {
      exact: (y) => [core * (1 - cosh((hartmann * y) / half) / cosh(hartmann))],
      parameters: [-drag * core],
      problem: {
        rhs: (_y, [u, stress], [gradient]) => [stress / viscosity, gradient + drag * u, u],
        boundary: (ya, yb) => [ya[0], yb[0], ya[2], yb[2] - 2 * half * mean],
        guess: [0, 0, 0],
        parameters: [0],
        domain: [-half, half],
      },
    };
  },
  'a radiating wall whose conductivity varies'({ between, uniform }) {
    const [depth, k, cold, power] = [
      between(1e-6, 0.1),
      between(0.01, 400),
      between(30, 1500),
      uniform(-0.7, 3),
    ];
    const flux = 5.67e-8 * cold ** 4;
    const kelvin = (x) =>
      300 *
      ((cold / 300) ** (power + 1) + ((power + 1) * flux * (depth - x)) / (300 * k)) ** (1 / (power + 1));
    return {
      exact: (x) => [kelvin(x), flux],
      problem: {
        rhs: (_x, [t, q]) => [-q / (k * (t / 300) ** power), 0],
        boundary: (ya, yb) => [ya[1] - flux, yb[1] - 5.67e-8 * yb[0] ** 4],
        guess: [300, 0],
        domain: [0, depth],
      },
    };
  },
};
