import { Command, InvalidArgumentError, Option } from 'commander';
import { version } from '../../package.json';
import type { CommandName, Settings } from '../job.js';
import { MAX_BYTES, MAX_ROWS } from '../read/options.js';
import { findUnit, TIME_UNITS } from '../time.js';
import type { Output } from './progress.js';

export interface Streams {
  readonly stdout: Output;
  readonly stderr: Output;
}

export interface Flags extends Settings {
  readonly maxBytes: number;
  readonly maxRows: number;
  readonly at?: string;
  readonly json?: boolean;
  readonly out?: string;
  readonly plot?: string;
}

export interface Job {
  readonly command: CommandName;
  readonly file: string;
  readonly flags: Flags;
}

function finite(text: string): number {
  if (text.trim() !== '' && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('Give a number, such as 0.5.');
}

function positive(text: string): number {
  if (finite(text) > 0) return Number(text);
  throw new InvalidArgumentError('Give a number above 0.');
}

function bounds(text: string): number[] {
  const ends = text
    .split(/[,:]/)
    .map((end, k) =>
      /^\s*(?:[+-]?inf(?:inity)?)?\s*$/i.test(end) ? (k ? Infinity : -Infinity) : Number(end),
    );
  if (ends.length === 2 && ends[0] <= ends[1]) return ends;
  throw new InvalidArgumentError('Give the lowest and the highest value, as in 0,100 or 0,inf.');
}

/** A flag that lacks its value would swallow the next flag, and make a file of that name. */
function fileName(text: string): string {
  if (text === '-' || !text.startsWith('-')) return text;
  throw new InvalidArgumentError(`Give the name of a file; if that is its name, write ./${text}.`);
}

const integerFrom =
  (least: number) =>
  (text: string): number => {
    const value = /^\d+(?:\.\d+)?(?:e\+?\d+)?$/i.test(text) ? Number(text) : NaN;
    if (Number.isInteger(value) && value >= least) return value;
    throw new InvalidArgumentError(`Give a whole number of at least ${least}.`);
  };

/** Takes a name, or the character that it stands for. */
const oneOf =
  (choices: Readonly<Record<string, string>>) =>
  (text: string): string => {
    const found = Object.entries(choices).find((pair) => pair.includes(text === '\\t' ? '\t' : text));
    if (found) return found[1];
    throw new InvalidArgumentError(`Give one of ${Object.keys(choices).join(', ')}.`);
  };

function timeUnit(text: string): string {
  const unit = findUnit(text);
  if (unit && unit in TIME_UNITS) return unit;
  throw new InvalidArgumentError(`Give one of ${Object.keys(TIME_UNITS).join(', ')}.`);
}

const EXAMPLES = {
  resample: [
    'data.csv --count 100 --plot data.svg',
    'log.csv --x time --y temp,rh --step 15min',
    'data.csv --at points.csv --out new.csv',
  ],
  smooth: ['noisy.csv --plot noisy.svg', 'log.xlsx --sheet March --robust --step 1h'],
  find: ['charge.csv --level 0.5', 'spectrum.csv --peaks --smooth'],
  derive: ['track.csv --y height --order 2', '- --json < data.csv'],
  integrate: ['power.csv --unit h', 'speed.csv --cumulative', 'doses.csv --group subject'],
};

function epilogue(commands: readonly Job['command'][]): string {
  const lines = commands.flatMap((name) => EXAMPLES[name].map((example) => `  brq ${name} ${example}`));
  return `\nExamples:\n${lines.join('\n')}\n\nExit codes: 0 success, 1 bad data or a file error, 2 bad usage.`;
}

function addCurveOptions(command: Command): void {
  const methods = ['auto', 'rational', 'local', 'monotone', 'linear', 'previous', 'trigonometric'];
  command
    .optionsGroup('The curve (chosen from the data unless given):')
    .addOption(new Option('--method <name>', 'the kind of curve').choices(methods))
    .option('--d <degree>', 'use the rational curve of this blending degree', (text) =>
      text === 'auto' ? text : integerFrom(0)(text),
    )
    .option('--bounds <low,high>', 'limits that the curve never leaves, as in 0,inf', bounds)
    .option('--wrap <period>', 'y is an angle of this period, such as 360', finite)
    .option('--period <length>', 'y repeats in x with this period, such as 360 or 24h')
    .option('--max-gap <length>', 'leave cells empty between samples further apart than this');
}

function addSharedOptions(command: Command): void {
  const delimiters = { comma: ',', semicolon: ';', tab: '\t', pipe: '|', space: ' ' };
  command
    .option(
      '--x <column>',
      'the column of x, by name or number from 1, or the parts of a date, as in year,month (default: the first)',
    )
    .option(
      '--y <columns>',
      'the columns of y, with commas between (default: every other numeric one)',
      (names, earlier: string[] = []) => [...earlier, names],
    )
    .option('--group <column>', 'take each subject, sensor or run in this column on its own')
    .option('--split', 'take each sweep or block, in which x runs one way, on its own')
    .option(
      '--missing <code>',
      'a code for a missing value, such as -999; may be repeated',
      (code, earlier: string[] = []) => [...earlier, code],
    )
    .addOption(
      new Option(
        '--duplicates <rule>',
        'for rows that share an x: average them, or read a pair as a jump',
      ).choices(['mean', 'step']),
    )
    .option(
      '--zone <name>',
      'the time zone of the dates, such as Europe/Berlin or -05:00; the result is in UTC',
    )
    .option('--sheet <name>', 'the sheet of a workbook, by name or number from 1');
  if (command.name() !== 'smooth') addCurveOptions(command);
  command
    .optionsGroup('Output:')
    .option('--json', 'write JSON, not CSV')
    .option('-o, --out <file>', 'write to a file, not to standard output', fileName)
    .option('--plot <file.svg>', 'draw the samples and the result', fileName)
    .optionsGroup('Reading (detected unless given):')
    .option('--delimiter <name>', 'comma, semicolon, tab, pipe or space', oneOf(delimiters))
    .option('--decimal <mark>', 'point or comma', oneOf({ point: '.', comma: ',' }))
    .addOption(new Option('--date-order <order>', 'how to read 03/04/20').choices(['dmy', 'mdy', 'ymd']))
    .addOption(new Option('--x-type <type>', 'how to read 20200304').choices(['number', 'date']))
    .addOption(new Option('--time-format <format>', 'how to read 01:30').choices(['hh:mm', 'mm:ss']))
    .option('--header', 'the first row holds names')
    .option('--no-header', 'the first row holds data')
    .option('--skip <lines>', 'ignore lines at the top', integerFrom(0))
    .optionsGroup('Limits:')
    .option('--max-bytes <n>', 'the largest input', integerFrom(1), MAX_BYTES)
    .option('--max-rows <n>', 'the most rows, in or out', integerFrom(1), MAX_ROWS);
}

/** Parses the arguments. Help and bad usage are printed, and thrown as a `CommanderError`. */
export function parseJob(args: readonly string[], { stdout, stderr }: Streams): Job {
  let job: Job | undefined;
  const program = new Command('brq')
    .description('Resample, smooth, differentiate, integrate and search tables, with an error estimate.')
    .version(version)
    .exitOverride()
    .showHelpAfterError('Add --help for the options and examples.')
    .configureOutput({ writeOut: (text) => stdout.write(text), writeErr: (text) => stderr.write(text) })
    .addHelpText(
      'after',
      `${epilogue(['resample', 'smooth', 'derive', 'integrate', 'find'])}\nFor a command's options: brq resample --help`,
    );
  const add = (command: Job['command'], description: string): Command =>
    program
      .command(command)
      .description(description)
      .argument('<file>', 'the table, as text or .xlsx, or - for standard input')
      .addHelpText('after', epilogue([command]))
      .action((file: string, flags: Flags) => {
        job = { command, file, flags };
      });
  const unit = [
    '--unit <unit>',
    'the unit of time for dates: ms, s, min, h, d, w, or y of 365.25 days (default: s)',
    timeUnit,
  ] as const;

  const withPoints = (command: Command): Command =>
    command
      .option('--count <n>', 'equally spaced points, both ends included', integerFrom(2))
      .option('--step <h>', 'the spacing: a number, or for dates 30s, 15min, 6h, 1d, 1mo…')
      .option('--at <file>', "the points in a file's column named as x, or in its first", fileName);
  const smoothed = ['--smooth', 'use a smoothed curve, for noisy or rounded samples'] as const;
  const robust = ['--robust', 'let the smoothed curve ignore outliers'] as const;
  const strength = [
    '--strength <rows>',
    'about how many rows each smoothed value averages; for correlated noise (default: from the data)',
    positive,
  ] as const;

  withPoints(add('resample', 'interpolate onto new points, given by --count, --step or --at'));
  withPoints(add('smooth', 'remove noise, and give the standard error; at the rows, or at new points'))
    .option(...robust)
    .option(...strength);
  add('derive', 'differentiate at the samples')
    .option('--order <k>', 'the order of the derivative (default: 1)', integerFrom(1))
    .option(...smoothed)
    .option(...robust)
    .option(...strength)
    .option(...unit);
  add('integrate', 'integrate over the range of x')
    .option('--cumulative', 'write the running integral at every row')
    .option(...unit);
  add('find', 'find where a column crosses a level, or its peaks')
    .option('--level <value>', 'the level to cross', finite)
    .option('--peaks', 'the local maxima, with their heights')
    .option(...smoothed)
    .option(...robust)
    .option(...strength);
  program.commands.forEach(addSharedOptions);
  program.parse(args, { from: 'user' });
  return job!;
}
