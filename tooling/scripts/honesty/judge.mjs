// Gives one run of a problem with a known answer its verdict.

/**
 * @typedef {{ error: number, scale: number, errorEstimate: number, warnings: readonly { code: string }[] }} Outcome
 * @typedef {object} Problem
 * @property {string} door
 * @property {string} name
 * @property {number[]} [tols] Loosest first; absent for a front door without `tol`.
 * @property {boolean} [local] `tol` bounds the error of each step, not of the whole run.
 * @property {string} [warns] A warning that states a fact of the input, such as a jump in a corner, and so is no false alarm.
 * @property {(tol?: number) => Outcome} run
 * @typedef {object} Judgement
 * @property {'right' | 'loud' | 'silent'} verdict
 * @property {boolean} [good] Right, and accurate enough that a warning would be in the way.
 * @property {boolean} [falseAlarm]
 * @property {number} [ratio] The estimate over the error, if that is more than rounding.
 * @property {string} detail
 */

/** Errors below this, relative to the solution, are rounding, which no estimate needs to track. */
const FLOOR = 1e-13;
/** With no `tol` to say what is good enough, three digits are. */
const GOOD = 1e-3;

/** @type {(problem: Problem, tol?: number) => Judgement} */
export function judge(problem, tol) {
  let outcome;
  try {
    outcome = problem.run(tol);
  } catch (error) {
    if (!(error instanceof Error) || error.name !== 'BrqError') throw error;
    return { verdict: 'loud', detail: error.message };
  }
  const { error, scale, errorEstimate, warnings } = outcome;
  const floor = FLOOR * scale;
  const admitted = error <= Math.max(10 * errorEstimate, floor);
  const withinTol = tol !== undefined && error <= Math.max(tol * scale, floor);
  // Errors made per step add up, so there the estimate must admit the sum, and the sum must stay moderate.
  const right =
    tol === undefined
      ? admitted && errorEstimate < Infinity
      : withinTol || (problem.local === true && admitted && error <= 100 * tol * scale);
  const alarms = warnings.map(({ code }) => code).filter((code) => code !== problem.warns);
  const flagged = alarms.length > 0 || (admitted && errorEstimate > (tol ?? 0) * scale);
  const good = right && (tol !== undefined || error <= GOOD * scale);
  const figures = Object.entries({ error, estimate: errorEstimate, scale });
  return {
    verdict: right ? 'right' : flagged ? 'loud' : 'silent',
    good,
    falseAlarm: good && alarms.length > 0,
    ratio: error > floor && errorEstimate < Infinity ? errorEstimate / error : undefined,
    detail: [...figures.map(([name, value]) => `${name} ${value.toExponential(1)}`), ...alarms].join(', '),
  };
}

/** @type {(run: Judgement) => boolean} */
export const tracks = ({ ratio }) => ratio === undefined || (ratio >= 0.1 && ratio <= 1000);
