import { BrqError, type ErrorCode } from '@brq/core';
import { checkLimit, firstGiven } from '@brq/core/internal';
import { CommanderError } from 'commander';
import { type CommandName, inFlags, loadTable, openInput, runCommand } from '../job.js';
import { readPoints } from '../read/read-points.js';
import type { Parts } from '../read/read-table.js';
import { readZone } from '../read/zone.js';
import type { Results } from '../results.js';
import type { Axis } from '../table.js';
import { parseStep } from '../time.js';
import { csvChunks } from '../write/csv.js';
import { jsonChunks } from '../write/json.js';
import { MAX_PLOTTED_COLUMNS, plotSvg } from '../write/plot.js';
import { reportLines } from '../write/report.js';
import { checkOutputs, isStandardOutput, readInput, writeAtomically, writeStream } from './files.js';
import { type Job, parseJob, type Streams } from './program.js';
import { type ProgressBar, progressBar } from './progress.js';

const [BAD_DATA, BAD_USAGE] = [1, 2];
const USAGE_CODES: readonly ErrorCode[] = [
  'INVALID_OPTION',
  'INVALID_COUNT',
  'INVALID_DEGREE',
  'INVALID_ORDER',
];

/** A size that the user asked for is bad usage, where the size of a file is bad data. */
function asUsage<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof BrqError) || error.code !== 'LIMIT_EXCEEDED') throw error;
    throw new BrqError('INVALID_OPTION', error.message, { cause: error });
  }
}

/** Everything that can be refused without reading the table. */
function checkJob({ command, file, flags }: Job): void {
  const { count, step, at, out, plot } = flags;
  const refuse = (message: string): never => {
    throw new BrqError('INVALID_OPTION', message);
  };
  const points = [count, step, at].filter((given) => given !== undefined).length;
  if (command === 'resample' && points !== 1)
    refuse('resample needs exactly one of --count, --step and --at, as in --count 100');
  if (points > 1) refuse('give at most one of --count, --step and --at');
  if (command === 'find' && (flags.level === undefined) === !flags.peaks)
    refuse('find needs exactly one of --level and --peaks, as in --level 0.5');
  if (command === 'integrate' && flags.wrap !== undefined)
    refuse('an angle has no integral; leave out --wrap');
  const smoothing = firstGiven(flags, ['robust', 'strength']);
  if (smoothing && command !== 'smooth' && !flags.smooth)
    refuse(`--${smoothing} is for a smoothed curve; add --smooth`);
  const shaping = firstGiven(flags, ['method', 'd', 'bounds', 'wrap', 'period', 'maxGap']);
  if (flags.smooth && shaping && flags.d !== 'auto')
    refuse(
      `a smoothed curve has no use for ${inFlags(shaping).replace(/^(?!--)/, '--')}; leave one of them out`,
    );
  if ((flags.smooth || command === 'smooth') && flags.duplicates === 'step')
    refuse('a smoothed curve has no jumps; leave out --duplicates');
  if (flags.zone !== undefined) readZone(flags.zone);
  if (file === '-' && at === '-') refuse('only one of the table and --at can come from standard input');
  if (out === '') refuse('--out is empty; give the name of a file');
  if (plot !== undefined && !/\.svg$/i.test(plot)) refuse('--plot draws SVG; give a name that ends in .svg');
  if (step !== undefined) parseStep(step);
  asUsage(() => checkLimit(count ?? 0, 'rows', flags.maxRows, '--max-rows'));
  checkOutputs(at === undefined ? [file] : [file, at], {
    '--out': out === '-' ? undefined : out,
    '--plot': plot,
  });
}

/** Reads a file, and puts its name before any complaint. */
async function load<T>(path: string, maxBytes: number, parse: (bytes: Uint8Array) => Promise<T>): Promise<T> {
  try {
    return await parse(await readInput(path, maxBytes));
  } catch (error) {
    if (!(error instanceof BrqError)) throw error;
    throw new BrqError(error.code, `${path === '-' ? 'standard input' : path}: ${error.message}`, {
      cause: error,
    });
  }
}

async function loadJob({ command, file, flags }: Job, bar: ProgressBar): Promise<[Parts, Axis?]> {
  const onProgress = bar.stage('reading', 0, 0.45);
  const table = await load(file, flags.maxBytes, (bytes) =>
    loadTable(bytes, command, { ...flags, onProgress }),
  );
  const notes = [...table.notes];
  const { x, y } = table.parts[0].table;
  if (flags.plot && y.length * table.parts.length > MAX_PLOTTED_COLUMNS)
    notes.push(`the plot shows the first ${MAX_PLOTTED_COLUMNS} columns; choose others with --y`);
  if (flags.at === undefined) return [{ ...table, notes }];
  const at = await load(flags.at, flags.maxBytes, async (bytes) =>
    readPoints((await openInput(bytes, { ...flags, sheet: undefined })).content, x, flags),
  );
  return [{ ...table, notes: [...notes, ...at.notes.map((note) => `--at: ${note}`)] }, at.points];
}

function plotOf({ labels, parts }: Parts, { outcomes }: Results, command: CommandName): string {
  const series = parts.slice(0, MAX_PLOTTED_COLUMNS).map(({ keys, table }, k) => ({
    title: labels.map((label, j) => `${label} ${keys[j]}: `).join(''),
    samples: table,
    result: { x: outcomes[k].x!, y: outcomes[k].y },
  }));
  return plotSvg(
    series,
    command === 'find' ? 'marks' : command === 'derive' || command === 'integrate' ? 'apart' : 'curve',
  );
}

async function runJob(job: Job, { stdout, stderr }: Streams, bar: ProgressBar): Promise<void> {
  checkJob(job);
  const { command, flags } = job;
  const out = flags.out === undefined || isStandardOutput(flags.out) ? undefined : flags.out;
  const [table, at] = await loadJob(job, bar);
  const onProgress = bar.stage('computing', 0.45, 0.75);
  onProgress(0);
  const results = asUsage(() => runCommand(table, command, flags, at, onProgress));
  if (flags.plot) {
    const drawn = results.outcomes[0].x
      ? results
      : runCommand(table, command, { ...flags, cumulative: true });
    await writeAtomically(flags.plot, [plotOf(table, drawn, command)]);
  }
  // Rows that scroll past on the terminal are their own progress, and a bar would cut into them.
  const chunks = (flags.json ? jsonChunks : csvChunks)(
    results,
    out || !stdout.isTTY ? bar.stage('writing', 0.75, 1) : undefined,
  );
  bar.clear();
  await (out ? writeAtomically(out, chunks) : writeStream(stdout, chunks));
  bar.clear();
  await writeStream(stderr, [`${reportLines(results).join('\n')}\n`]);
}

/** Runs the command, and gives its exit code. */
export async function run(args: readonly string[], streams: Streams): Promise<number> {
  const bar = progressBar(streams.stderr);
  try {
    await runJob(parseJob(args, streams), streams, bar);
    return 0;
  } catch (error) {
    bar.clear();
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_USAGE;
    if (!(error instanceof BrqError)) throw error;
    streams.stderr.write(`error: ${error.message} [${error.code}]\n`);
    return USAGE_CODES.includes(error.code) ? BAD_USAGE : BAD_DATA;
  }
}
