// Runs the packages' libraries of problems with known answers, and counts how the results fare.
// Usage: npm run honesty -- [package…] [--door name]… [--seed number] [--quick]
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { workspaceFolders } from '../../config/workspace.mjs';
import { tracks } from './judge.mjs';

/** @typedef {import('./judge.mjs').Judgement & { door: string }} Run */

const LEAST_SOLVED = 0.98;
const MOST_FALSE_ALARMS = 0.02;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { quick: { type: 'boolean' }, seed: { type: 'string' }, door: { type: 'string', multiple: true } },
});

/** @type {(folder: string) => Promise<Run[]>} */
async function runLibrary(folder) {
  const task = { file: join(folder, 'test/problems.ts'), doors: values.door ?? [], quick: values.quick };
  const env = { ...process.env, BRQ_SEED: values.seed };
  const child = fork(new URL('library.mjs', import.meta.url), [JSON.stringify(task)], { env });
  const [runs] = await Promise.race([once(child, 'message'), once(child, 'close')]);
  if (!Array.isArray(runs)) throw new Error(`The problems of ${basename(folder)} did not run to their end.`);
  return runs;
}

/** @type {(runs: Run[], passes: (run: Run) => unknown) => number} */
const count = (runs, passes) => runs.filter(passes).length;

/** @type {(runs: Run[]) => Record<'right' | 'loud' | 'silent' | 'good' | 'falseAlarms', number>} */
const tally = (runs) => ({
  right: count(runs, (run) => run.verdict === 'right'),
  loud: count(runs, (run) => run.verdict === 'loud'),
  silent: count(runs, (run) => run.verdict === 'silent'),
  good: count(runs, (run) => run.good),
  falseAlarms: count(runs, (run) => run.falseAlarm),
});

/** @type {(name: string, runs: Run[]) => string} */
function row(name, runs) {
  const { right, loud, silent, good, falseAlarms } = tally(runs);
  const rated = runs.filter((run) => run.ratio !== undefined);
  const shares = [`${falseAlarms} of ${good}`, `${count(rated, tracks)} of ${rated.length}`];
  return `| ${[name, runs.length, right, loud, silent, ...shares].join(' | ')} |`;
}

/** @type {(name: string, runs: Run[]) => void} */
function demandHonesty(name, runs) {
  const { right, silent, good, falseAlarms } = tally(runs);
  const faults = [
    silent > 0 && `${silent} wrong in silence`,
    right < LEAST_SOLVED * runs.length && `only ${right} of ${runs.length} right`,
    falseAlarms > 0 &&
      falseAlarms >= MOST_FALSE_ALARMS * good &&
      `${falseAlarms} of ${good} good results warn`,
  ].filter(Boolean);
  if (faults.length === 0) return;
  console.error(`${name} fails: ${faults.join('; ')}.`);
  process.exitCode = 1;
}

const folders = workspaceFolders('packages')
  .filter((folder) => existsSync(join(folder, 'test/problems.ts')))
  .filter((folder) => positionals.length === 0 || positionals.includes(basename(folder)));
/** @type {Run[][]} */
const libraries = [];
const waiting = folders.entries();
await Promise.all(
  Array.from({ length: availableParallelism() }, async () => {
    for (const [index, folder] of waiting) libraries[index] = await runLibrary(folder);
  }),
);

const runs = libraries.flat();
if (runs.length === 0) throw new Error('No problem matches these packages and doors.');
console.log('| Front door | Runs | Right | Loud | Silent | False alarms | Estimate in range |');
console.log('|---|---|---|---|---|---|---|');
for (const door of new Set(runs.map((run) => run.door)))
  console.log(
    row(
      `\`${door}\``,
      runs.filter((run) => run.door === door),
    ),
  );
console.log(row('All', runs));
// A share of 2% needs more runs than some single doors have.
libraries.forEach((library, index) => demandHonesty(basename(folders[index]), library));
