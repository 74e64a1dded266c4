// A command from its input to its results. It needs no files, so a page can run it too.
import { BrqError, type BrqWarning } from '@brq/core';
import { checkLimit, type Progress } from '@brq/core/internal';
import { accumulateTable, deriveTable, integrateTable } from './compute/calculus.js';
import type { CurveOptions } from './compute/curve.js';
import { findInTable } from './compute/find.js';
import { type PointOptions, resampleWith } from './compute/resample.js';
import { isZip } from './read/decode.js';
import { detectLayout } from './read/layout.js';
import { MAX_ROWS, readText } from './read/options.js';
import { type Part, type PartOptions, type Parts, readParts } from './read/read-table.js';
import { quote } from './read/rows.js';
import type { Outcome, Results } from './results.js';
import type { Axis, Table } from './table.js';
import { axisFormatter } from './time.js';

export type CommandName = 'resample' | 'smooth' | 'derive' | 'integrate' | 'find';

/** The flags of all commands, but for those that name files. */
export interface Settings extends PartOptions, CurveOptions, Omit<PointOptions, 'at'> {
  readonly sheet?: string;
  readonly order?: number;
  readonly cumulative?: boolean;
  readonly level?: number;
  readonly peaks?: boolean;
}

/** The library names its options, where a user of the command has flags. */
const FLAGS: readonly [RegExp, string][] = [
  [/smooth: true/g, '--smooth'],
  [/use smooth\(x, y\)/g, 'use brq smooth'],
  [/robust: true/g, '--robust'],
  [/\b(duplicates|method): '(\w+)'/g, '--$1 $2'],
  [/\b(period|bounds|wrap) = /g, '--$1 '],
  [/\bmaxGap\b/g, '--max-gap'],
  [/ask for less, or raise max[A-Z]\w+/g, 'lower --order or --d, or give fewer rows'],
];

export const inFlags = (message: string): string =>
  FLAGS.reduce((text, [pattern, flag]) => text.replace(pattern, flag), message);

/** The text of a workbook's sheet, or else the input as it is. */
export async function openInput(
  input: Uint8Array | string,
  settings: Settings,
): Promise<{ content: Uint8Array | string; notes: string[]; options: PartOptions }> {
  if (typeof input === 'string' || !isZip(input)) {
    if (settings.sheet === undefined) return { content: input, notes: [], options: settings };
    throw new BrqError(
      'INVALID_OPTION',
      'this is no .xlsx workbook, so --sheet does not apply; leave it out',
    );
  }
  const { text, notes } = await (
    await import('./read/workbook.js')
  ).readWorkbook(input, settings.sheet, settings);
  return { content: text, notes, options: { ...settings, delimiter: '\t' } };
}

/** A column without a name has an empty one. */
export async function columnNames(input: Uint8Array | string, settings: Settings): Promise<string[]> {
  const { content, options } = await openInput(input, settings);
  return [...detectLayout(readText(content, options), options).names];
}

export async function loadTable(
  input: Uint8Array | string,
  command: CommandName,
  settings: Settings,
): Promise<Parts> {
  const { content, notes, options } = await openInput(input, settings);
  const read = readParts(content, {
    ...options,
    keepRepeats: command === 'smooth' || settings.smooth,
    skipErrors: command !== 'resample',
  });
  const { time } = read.parts[0].table.x;
  if (settings.unit && !time)
    throw new BrqError('INVALID_OPTION', 'x holds plain numbers, so --unit does not apply; leave it out');
  if (time && (command === 'derive' || command === 'integrate'))
    return {
      ...read,
      notes: [
        ...notes,
        ...read.notes,
        `the unit of time is ${settings.unit === 'y' ? 'y (365.25 days)' : (settings.unit ?? 's (seconds); choose another with --unit')}`,
      ],
    };
  return { ...read, notes: [...notes, ...read.notes] };
}

/** Points on the scale of an axis. Of several series, each takes those in its own range. */
function pointsFor({ values, time }: Axis, at: Axis, isOneOfMany: boolean): Float64Array {
  const shift = (at.time?.origin ?? 0) - (time?.origin ?? 0);
  const points = at.values.map((value) => value + shift);
  return isOneOfMany
    ? points.filter((point) => point >= values[0] && point <= values[values.length - 1])
    : points;
}

function compute(
  table: Table,
  command: CommandName,
  settings: Settings,
  at: Float64Array | undefined,
): Omit<Outcome, 'keys'> {
  const timed = { ...settings, unit: settings.unit ?? 's' };
  if (command === 'derive') return deriveTable(table, settings.order ?? 1, timed);
  if (command === 'find') return findInTable(table, settings.level, settings);
  if (command !== 'integrate') return resampleWith(table, { ...settings, at, smooth: command === 'smooth' });
  return settings.cumulative
    ? accumulateTable(table, timed)
    : { ...table, x: undefined, y: integrateTable(table, timed) };
}

const isEnough = ({ values }: Table['y'][number]): boolean =>
  values.filter((value) => !Number.isNaN(value)).length >= 2;

/** Puts empty columns in the places of those that a series had too few values of. */
function padded(
  { keys, table }: Part,
  found: Omit<Outcome, 'keys'> | undefined,
  model: Omit<Outcome, 'keys'>,
  names: readonly string[],
): Outcome {
  const x = found?.x ?? (model.x && { ...table.x, values: new Float64Array(0) });
  const empty = new Float64Array(x?.values.length ?? 1).fill(NaN);
  const warnings: BrqWarning[] = [
    { code: 'MISSING_VALUES', message: 'it has fewer than 2 values, so its result is left empty' },
  ];
  const blank = {
    d: undefined as never,
    errorEstimate: Infinity,
    warnings,
    values: empty,
    standardError: model.y[0].standardError && empty,
  };
  let next = 0;
  const y = table.y.map((column, j) => (isEnough(column) ? found!.y[next++] : { name: names[j], ...blank }));
  return { notes: table.notes, warnings: table.warnings, ...found, keys, x, y };
}

/** The methods know nothing of dates or flags, so a place that they name needs its scale. */
function inUsersTerms(outcome: Outcome, { time }: Axis, unit: string): Outcome {
  const y = outcome.y.map((column) => ({
    ...column,
    warnings: column.warnings.map(({ code, message }) => ({ code, message: inFlags(message) })),
  }));
  const namesPlace =
    time && y.some(({ warnings }) => warnings.some(({ message }) => message.includes('x = ')));
  if (!namesPlace) return { ...outcome, y };
  const origin = axisFormatter({ values: new Float64Array(1), time })(0);
  return { ...outcome, y, notes: [...outcome.notes, `in these warnings x counts ${unit} from ${origin}`] };
}

/** @param at - The points of --at. */
export function runCommand(
  { labels, parts, notes, warnings }: Parts,
  command: CommandName,
  settings: Settings,
  at?: Axis,
  onProgress?: Progress,
): Results {
  const isGrouped = labels.length > 0;
  const { maxRows = MAX_ROWS } = settings;
  checkLimit((settings.count ?? 0) * parts.length, 'rows', maxRows, '--max-rows');
  let rows = 0;
  const found = parts.map(({ keys, table }, k) => {
    const y = isGrouped ? table.y.filter(isEnough) : table.y;
    if (y.length === 0) return undefined;
    const own = { ...settings, onProgress: (done: number) => onProgress?.((k + done) / parts.length) };
    try {
      const outcome = compute(
        { ...table, y },
        command,
        own,
        at && pointsFor(table.x, at, isGrouped && settings.period === undefined),
      );
      checkLimit((rows += outcome.x?.values.length ?? 1), 'rows or more', maxRows, '--max-rows');
      return outcome;
    } catch (error) {
      if (!(error instanceof BrqError)) throw error;
      const place = labels.map((label, j) => `${label} ${quote(keys[j])}: `).join('');
      throw new BrqError(error.code, `${place}${inFlags(error.message)}`, { cause: error });
    }
  });
  const model = found.find(Boolean);
  if (!model)
    throw new BrqError(
      'TOO_FEW_NODES',
      `no ${labels.join(' and ')} has 2 values of a column; choose another with --group`,
    );
  // A column that no series has enough of keeps its own name.
  const names = parts[0].table.y.map(({ name }, j) => {
    const k = parts.findIndex(({ table }) => !isGrouped || isEnough(table.y[j]));
    return k < 0 || !isGrouped
      ? name
      : found[k]!.y[parts[k].table.y.slice(0, j).filter(isEnough).length].name;
  });
  const unit = command === 'derive' || command === 'integrate' ? (settings.unit ?? 's') : 'ms';
  const outcomes = parts.map((part, k) =>
    inUsersTerms(
      isGrouped ? padded(part, found[k], model, names) : { ...found[k]!, keys: [] },
      part.table.x,
      unit,
    ),
  );
  return { labels, outcomes, notes, warnings };
}
