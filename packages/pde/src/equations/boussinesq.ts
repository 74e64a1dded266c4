import { BrqError } from '@brq/core';
import {
  adaptCoefficient,
  boundaryNames,
  checkInteger,
  checkNumber,
  checkOptions,
  checkSpan,
} from '@brq/core/internal';
import type { Evolution } from '../evolution/evolution.js';
import { type Condition, namedCondition, readCondition } from '../space/boundary.js';

/**
 * The data at one end, each a number or a function of t. An equation of second order in x takes one of `value`
 * and `slope`, one of fourth order takes two of the three, and one of sixth order takes all.
 */
export interface BoussinesqEnd {
  /** u. */
  readonly value?: number | ((t: number) => number);
  /** u_x. */
  readonly slope?: number | ((t: number) => number);
  /** u_xx. */
  readonly curvature?: number | ((t: number) => number);
  /** At second order only: `[p, q]` makes `value` that of p·u + q·u_x. */
  readonly weights?: ArrayLike<number>;
}

/** u_tt + b1 u_xx + b2 (u^power u_x)_x + mixed u_xxtt + fourth u_xxxx + sixth u_xxxxxx = 0. Absent terms are zero. */
export interface BoussinesqProblem {
  /** The factor of u_xx: minus the square of the speed of long waves. */
  readonly b1?: number;
  /** The factor of the nonlinear term. */
  readonly b2?: number;
  /** A positive integer, by default 1. */
  readonly power?: number;
  /** The factor of u_xxtt. Above 0 the equation is ill-posed. */
  readonly mixed?: number;
  /** The factor of u_xxxx. Below 0, as the highest term, it makes the equation ill-posed. */
  readonly fourth?: number;
  /** The factor of u_xxxxxx. Above 0 the equation is ill-posed. */
  readonly sixth?: number;
  /** `[a, b]` in space. */
  readonly domain: ArrayLike<number>;
  /** `[t0, t1]` in time. */
  readonly interval: ArrayLike<number>;
  /** u at t0. By default 0. */
  readonly initial?: number | ((x: number) => number);
  /** u_t at t0. By default 0. */
  readonly initialRate?: number | ((x: number) => number);
  /** The data at a. */
  readonly left: BoussinesqEnd;
  /** The data at b. */
  readonly right: BoussinesqEnd;
}

export interface Boussinesq extends Evolution {
  readonly terms: Readonly<Record<'b1' | 'b2' | 'power' | 'mixed' | 'fourth' | 'sixth', number>>;
  /** The order in x. */
  readonly order: number;
}

const TERMS = ['b1', 'b2', 'mixed', 'fourth', 'sixth'] as const;
const FIELDS = [...TERMS, 'power', 'domain', 'interval', 'initial', 'initialRate', 'left', 'right'];
const DATA = ['value', 'slope', 'curvature'];

function readEnd(end: unknown, side: string, order: number, valuesOnly: boolean): Condition[] {
  const names = boundaryNames(end, side, [...DATA, 'weights']);
  const needed = valuesOnly ? 1 : order / 2;
  const data = names.filter((name) => name !== 'weights');
  const asked = valuesOnly ? 'valuesOnly' : `an equation of order ${order} in x`;
  const expected = `${asked} takes { ${DATA.slice(0, needed).join(', ')} } at each end`;
  if (data.length < needed) {
    const missing = DATA.filter((name) => !names.includes(name)).slice(0, needed - data.length);
    const cure = `give ${missing.map((name) => `${side}.${name}`).join(' and ')}`;
    const other =
      needed > 1 ? ', or set the option valuesOnly: true, which leaves the solution undetermined' : '';
    throw new BrqError('INVALID_BOUNDARY', `${expected}; ${cure}${other}`);
  }
  if (data.length > needed || (needed > 1 ? names.includes('weights') : names.includes('curvature'))) {
    throw new BrqError(
      'INVALID_BOUNDARY',
      `${expected}, but ${side} has { ${names.join(', ')} }; leave out the rest`,
    );
  }
  return needed === 1
    ? [readCondition(end, side, 't')]
    : names.map((name) => namedCondition(end, side, name, 't'));
}

export function readBoussinesq(problem: BoussinesqProblem, valuesOnly: boolean): Boussinesq {
  checkOptions(problem, FIELDS, 'the problem of solveBoussinesq');
  const [b1, b2, mixed, fourth, sixth] = TERMS.map((name) =>
    checkNumber(problem[name] === undefined ? 0 : problem[name], name),
  );
  const power = checkInteger(problem.power ?? 1, 'power', 1, Infinity, 'INVALID_ARGUMENT');
  if (!(b1 || b2 || mixed || fourth || sixth)) {
    throw new BrqError(
      'INVALID_ARGUMENT',
      `the equation has no term in x; give at least one of ${TERMS.join(', ')}`,
    );
  }
  const order = sixth ? 6 : fourth ? 4 : 2;
  const work = { evaluations: 0 };
  return {
    terms: { b1, b2, power, mixed, fourth, sixth },
    order,
    domain: checkSpan(problem.domain, 'domain'),
    interval: checkSpan(problem.interval, 'interval'),
    timeOrder: 2,
    orders: [0, 1, 2, 4, 6].filter((k) => k <= order),
    mass: mixed ? [1, 0, mixed] : [1],
    conditions: [
      ...readEnd(problem.left, 'left', order, valuesOnly),
      ...readEnd(problem.right, 'right', order, valuesOnly),
    ],
    work,
    advice:
      'check that the initial data are smooth and agree with the boundary data, as waves keep every kink',
    initial: adaptCoefficient(problem.initial, 'initial', ['x'], 0),
    initialRate: adaptCoefficient(problem.initialRate, 'initialRate', ['x'], 0),
    force({ rows }, _t, [u, ux, uxx, , u4, , u6], out) {
      work.evaluations += rows.length;
      for (let k = 0; k < rows.length; k++) {
        const i = rows[k];
        const lower = power === 1 ? b2 : b2 * u[i] ** (power - 1);
        out[i] = -b1 * uxx[i] - lower * (u[i] * uxx[i] + power * ux[i] * ux[i]);
        if (order > 2) out[i] -= fourth * u4[i] + (order > 4 ? sixth * u6[i] : 0);
      }
    },
    linearize({ rows }, _t, [u, ux, uxx], _scale, out) {
      for (const i of rows) {
        const lower = b2 * u[i] ** (power - 1);
        const lowest = power === 1 ? 0 : b2 * (power - 1) * u[i] ** (power - 2);
        out[0][i] = power * (lower * uxx[i] + lowest * ux[i] * ux[i]);
        out[1][i] = 2 * power * lower * ux[i];
        out[2][i] = b1 + lower * u[i];
      }
      out[4]?.fill(fourth);
      out[6]?.fill(sixth);
    },
  };
}
