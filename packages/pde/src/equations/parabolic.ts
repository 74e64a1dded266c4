import { BrqError } from '@brq/core';
import { adaptCoefficient, checkOptions, checkSpan } from '@brq/core/internal';
import { DIFFUSIVE_RATE, type Evolution } from '../evolution/evolution.js';
import type { EndResidual, FluxEquation } from '../evolution/flux/equation.js';
import { type BoundaryCondition, type Condition, readCondition } from '../space/boundary.js';
import { span } from '../space/range.js';
import { slopeOf, SMALL_VALUE } from '../space/slope.js';

/** Where along the diagonal of space and time the typical diffusion is read. */
const SAMPLE_SHARES = [0.1, 0.5, 0.9];
/** Where diffusion vanishes, it is taken as this share of the typical one. */
const LEAST_DIFFUSION = 1e-40;

/** u_t = diffusion · u_xx + drift · u_x + reaction(x, t, u). */
export interface ParabolicProblem {
  /** Positive inside the domain. */
  readonly diffusion: number | ((x: number, t: number) => number);
  /** The factor of u_x, which is minus the speed of transport. By default 0. */
  readonly drift?: number | ((x: number, t: number) => number);
  /** The source of u. By default 0. */
  readonly reaction?: number | ((x: number, t: number, u: number) => number);
  /** `[a, b]` in space. */
  readonly domain: ArrayLike<number>;
  /** `[t0, t1]` in time. */
  readonly interval: ArrayLike<number>;
  /** u at t0. By default 0. */
  readonly initial?: number | ((x: number) => number);
  /** The condition at a. Its number may be a function of t. */
  readonly left: BoundaryCondition<number | ((t: number) => number)>;
  /** The same at b. */
  readonly right: BoundaryCondition<number | ((t: number) => number)>;
}

export interface Parabolic extends Evolution {
  /** The time that diffusion takes to cross the domain. */
  readonly crossingTime: number;
  /** The same equation, for the adaptive method. */
  readonly fluxForm: FluxEquation;
}

const FIELDS = ['diffusion', 'drift', 'reaction', 'domain', 'interval', 'initial', 'left', 'right'];

export function readParabolic(problem: ParabolicProblem): Parabolic {
  checkOptions(problem, FIELDS, 'the problem of solveParabolic');
  const domain = checkSpan(problem.domain, 'domain');
  const interval = checkSpan(problem.interval, 'interval');
  const given = adaptCoefficient(problem.diffusion, 'diffusion', ['x', 't']);
  const drift = adaptCoefficient(problem.drift, 'drift', ['x', 't'], 0);
  const reaction = adaptCoefficient(problem.reaction, 'reaction', ['x', 't', 'u'], 0);
  const diffusion = (x: number, t: number): number => {
    const value = given(x, t);
    if (value > 0 || (value === 0 && typeof problem.diffusion === 'function')) return value;
    const found = `diffusion is ${value} at x = ${x}, t = ${t}`;
    throw new BrqError(
      'INVALID_ARGUMENT',
      `${found}; it must be positive, or the problem has no stable solution`,
    );
  };
  const samples = SAMPLE_SHARES.map((at) =>
    diffusion(domain[0] + at * span(domain), interval[0] + at * span(interval)),
  );
  const typical = Math.max(...samples);
  const decayRate = Math.max((DIFFUSIVE_RATE * typical) / span(domain) ** 2, 1 / span(interval));
  const responseTime = (x: number, t: number, u: number): number =>
    1 / (decayRate + Math.abs(slopeOf((value) => reaction(x, t, value), u, 0)));
  const drifts = (problem.drift ?? 0) !== 0;
  const reacts = typeof problem.reaction === 'function';
  const work = { evaluations: 0 };
  const conditions = [readCondition(problem.left, 'left', 't'), readCondition(problem.right, 'right', 't')];
  const varies = typeof problem.diffusion === 'function';
  const [steadyDrift, steadyReaction] = [problem.drift, problem.reaction].map((term) =>
    typeof term === 'number' ? term : 0,
  );
  const driftVaries = typeof problem.drift === 'function';
  // Divided by a diffusion that varies, the equation has the flux u_x. The factor keeps the terms at their usual size.
  const conductivity = typical || span(domain) ** 2 / span(interval);
  const end =
    ({ weights: [p, q = 0], value }: Condition): EndResidual =>
    (t, u, flux, out) =>
      void (out[0] = p * u[0] + (q === 0 ? 0 : (q * flux[0]) / conductivity) - value(t));
  const fluxForm: FluxEquation = {
    domain,
    interval,
    size: 1,
    power: 0,
    ends: [end(conditions[0]), end(conditions[1])],
    isConstant: !varies && !driftVaries && !reacts && conditions.every(({ isConstant }) => isConstant),
    hasSource: reacts,
    work,
    terms({ x, u, ux }, t, { flux, source, capacity }) {
      work.evaluations += x.length;
      for (let i = 0; i < x.length; i++) {
        const held = (capacity[i] = varies
          ? conductivity / Math.max(diffusion(x[i], t), LEAST_DIFFUSION * conductivity)
          : 1);
        flux[i] = conductivity * ux[i];
        source[i] =
          held *
          ((driftVaries ? drift(x[i], t) : steadyDrift) * ux[i] +
            (reacts ? reaction(x[i], t, u[i]) : steadyReaction));
      }
    },
  };
  return {
    fluxForm,
    domain,
    interval,
    timeOrder: 1,
    orders: drifts ? [0, 1, 2] : [0, 2],
    mass: [1],
    conditions,
    work,
    advice: 'look for a singularity or noise in the data there',
    crossingTime: span(domain) ** 2 / typical,
    initial: adaptCoefficient(problem.initial, 'initial', ['x'], 0),
    initialRate: () => 0,
    force({ rows, x }, t, [u, ux, uxx], out) {
      work.evaluations += rows.length;
      for (let k = 0; k < rows.length; k++) {
        const i = rows[k];
        out[i] =
          diffusion(x[i], t) * uxx[i] + (drifts ? drift(x[i], t) * ux[i] : 0) + reaction(x[i], t, u[i]);
      }
    },
    linearize({ rows, x }, t, [u], scale, out) {
      work.evaluations += 2 * rows.length;
      for (const i of rows) {
        out[0][i] = reacts ? -slopeOf((value) => reaction(x[i], t, value), u[i], SMALL_VALUE * scale) : 0;
        out[1][i] = -drift(x[i], t);
        out[2][i] = -diffusion(x[i], t);
      }
    },
    diffusion: typical,
    coefficients: [
      ...(typeof problem.diffusion === 'function' ? [diffusion] : []),
      ...(typeof problem.drift === 'function' ? [drift] : []),
    ],
    source: reacts ? { value: reaction, responseTime } : undefined,
  };
}
