// Runs the packages' libraries of problems with known answers, and counts how the results fare.
// Usage: npm run honesty -- [package…] [--quick]
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { workspaceFolders } from '../config/workspace.mjs';

/**
 * @typedef {{ error: number, scale: number, errorEstimate: number, warnings: readonly unknown[] }} Outcome
 * @typedef {object} Problem
 * @property {string} door
 * @property {string} name
 * @property {boolean} smooth
 * @property {number[]} [tols] Loosest first; absent for a front door without `tol`.
 * @property {boolean} [local] `tol` bounds the error of each step, not of the whole run.
 * @property {(tol?: number) => Outcome} run
 */

/** Errors below this, relative to the solution, are rounding, which no estimate needs to track. */
const FLOOR = 1e-13;

/** @type {(problem: Problem, tol?: number) => { verdict: 'right' | 'loud' | 'silent', ratio?: number, detail: string }} */
function judge(problem, tol) {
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
      : withinTol || (problem.local && admitted && error <= 100 * tol * scale);
  const flagged = warnings.length > 0 || (admitted && errorEstimate > (tol ?? 0) * scale);
  return {
    verdict: right ? 'right' : flagged ? 'loud' : 'silent',
    ratio: error > floor && errorEstimate < Infinity ? errorEstimate / error : undefined,
    detail: `error ${error.toExponential(1)}, estimate ${errorEstimate.toExponential(1)}, scale ${scale.toExponential(1)}`,
  };
}

const quick = process.argv.includes('--quick');
const named = process.argv.slice(2).filter((arg) => arg !== '--quick');
const table = [
  '| Front door | Problems | Runs | Right | Loud | Silent | Smooth solved | Estimate ÷ error | In 0.1–1000 |',
  '|---|---|---|---|---|---|---|---|---|',
];

for (const folder of workspaceFolders('packages')) {
  const file = join(folder, 'test/problems.ts');
  if (!existsSync(file) || (named.length > 0 && !named.includes(basename(folder)))) continue;
  /** @type {Problem[]} */
  const library = (await import(pathToFileURL(file).href)).default;
  for (const door of new Set(library.map((problem) => problem.door))) {
    const problems = library.filter((problem) => problem.door === door);
    const runs = problems.flatMap((problem) =>
      (problem.tols?.slice(0, quick ? 1 : undefined) ?? [undefined]).map((tol) => {
        const result = judge(problem, tol);
        const tracks = result.ratio === undefined || (result.ratio >= 0.1 && result.ratio <= 1000);
        if (result.verdict === 'silent' || (!quick && (result.verdict === 'loud' || !tracks))) {
          console.error(
            `${result.verdict}: ${door}, ${problem.name}, tol ${tol ?? 'none'}: ${result.detail}`,
          );
        }
        return { ...result, tracks, smooth: problem.smooth };
      }),
    );
    const [right, loud, silent] = ['right', 'loud', 'silent'].map((kind) =>
      runs.filter((run) => run.verdict === kind),
    );
    const solved = right.filter((run) => run.smooth).length / runs.filter((run) => run.smooth).length;
    const ratios = runs.flatMap((run) => run.ratio ?? []);
    const spread = [Math.min(...ratios), Math.max(...ratios)]
      .map((ratio) => +ratio.toPrecision(2))
      .join(' to ');
    const tracking = `${ratios.length - runs.filter((run) => !run.tracks).length} of ${ratios.length}`;
    const counts = [problems, runs, right, loud, silent].map(({ length }) => length).join(' | ');
    table.push(
      `| \`${door}\` | ${counts} | ${Math.floor(100 * solved)}% | ${ratios.length ? spread : ''} | ${tracking} |`,
    );
    if (silent.length > 0 || solved < 0.95) process.exitCode = 1;
  }
}
console.log(table.join('\n'));
