// A child process that runs one package's problems, and sends their judgements to its parent.
import { pathToFileURL } from 'node:url';
import { judge, tracks } from './judge.mjs';

/** @type {{ file: string, doors: string[], quick: boolean }} */
const { file, doors, quick } = JSON.parse(process.argv[2]);
/** @type {import('./judge.mjs').Problem[]} */
const library = (await import(pathToFileURL(file).href)).default;

const runs = library
  .filter(({ door }) => doors.length === 0 || doors.includes(door))
  .flatMap((problem) =>
    (problem.tols?.slice(0, quick ? 1 : undefined) ?? [undefined]).map((tol) => {
      const run = judge(problem, tol);
      if (run.verdict !== 'right' || run.falseAlarm || (!quick && !tracks(run))) {
        const label = run.falseAlarm ? 'false alarm' : run.verdict;
        console.error(`${label}: ${problem.door}, ${problem.name}, tol ${tol ?? 'none'}: ${run.detail}`);
      }
      return { ...run, door: problem.door };
    }),
  );
process.send?.(runs);
