// Rows as users have them, with repeats and missing values, brought into order.
import { BrqError, type BrqWarning } from '@brq/core';
import {
  allFinite,
  checkChoice,
  readSamples,
  type Samples,
  viewSeries,
  viewVector,
} from '@brq/core/internal';

/** What to do with untidy rows. Rows that are repeated exactly are always merged. */
export interface RowOptions {
  /**
   * `'drop'` leaves out samples whose x or y is NaN or null, which by default are refused. Each series loses only
   * its own, and is NaN beyond the ones that it has.
   */
  readonly missing?: 'drop';
  /**
   * For different values at one x, which by default are refused: `'mean'` averages them, and `'step'` reads a
   * pair as a jump, at which the later value holds.
   */
  readonly duplicates?: 'mean' | 'step';
}

/** Samples in which a node may stand twice, at a jump, and one series of several may hold NaN. */
export type Table = Samples;

export function readRowOptions({ missing, duplicates }: RowOptions): RowOptions {
  if (missing !== undefined) checkChoice(missing, 'missing', ['drop']);
  if (duplicates !== undefined) checkChoice(duplicates, 'duplicates', ['mean', 'step']);
  return { missing, duplicates };
}

/** A private, sorted copy of the rows. Its `order` counts the rows that are kept. */
export function readTable(x: unknown, y: unknown, options: RowOptions): Table {
  const mayLack = options.missing !== undefined;
  const given = viewVector(x, 'x', mayLack);
  try {
    return readSamples(given, y);
  } catch (error) {
    const isUntidy =
      error instanceof BrqError && ['DUPLICATE_NODES', 'NOT_FINITE', 'NOT_A_NUMBER'].includes(error.code);
    if (!isUntidy) throw error;
  }
  const { series, scalar } = viewSeries(y, given.length, 'y', mayLack);
  const rows = presentRows(given, series, scalar, options);
  // In a descending table the row before a jump lies above it.
  if (
    given[rows[0]] > given[rows[rows.length - 1]] &&
    rows.every((row, k) => !(given[row] > given[rows[k - 1]]))
  )
    rows.reverse();
  else rows.sort((a, b) => given[a] - given[b]);

  const kept: number[] = [];
  const columns = series.map((): number[] => []);
  for (let from = 0, to; from < rows.length; from = to) {
    for (to = from + 1; to < rows.length && given[rows[to]] === given[rows[from]];) to++;
    if (to === from + 1) {
      kept.push(rows[from]);
      for (let s = 0; s < series.length; s++) columns[s].push(series[s][rows[from]]);
      continue;
    }
    const repeats = rows.slice(from, to);
    const merged = series.map((values) => mergeRepeats(repeats, values, given, options));
    const isJump = merged.some((values) => values.length > 1);
    kept.push(rows[from]);
    if (isJump) kept.push(rows[to - 1]);
    merged.forEach((values, s) => columns[s].push(values[0], ...(isJump ? values.slice(-1) : [])));
  }
  return {
    nodes: Float64Array.from(kept, (row) => given[row]),
    series: columns.map((values) => Float64Array.from(values)),
    order: ranksOf(kept, given.length),
    scalar,
  };
}

/** The rows that hold a sample of some series. */
export function presentRows(
  x: Float64Array,
  series: Float64Array[],
  scalar: boolean,
  { missing }: RowOptions,
): number[] {
  const isPresent = (values: Float64Array, row: number, s: number): boolean => {
    if (values[row] - values[row] === 0) return true;
    if (missing && Number.isNaN(values[row])) return false;
    return refuseSample(values[row], `${s < 0 ? 'x' : scalar ? 'y' : `y[${s}]`}[${row}]`);
  };
  const counts = series.map(() => 0);
  const rows: number[] = [];
  for (let row = 0; row < x.length; row++) {
    if (!isPresent(x, row, -1)) continue;
    let isKept = false;
    for (let s = 0; s < series.length; s++) {
      if (!isPresent(series[s], row, s)) continue;
      counts[s]++;
      isKept = true;
    }
    if (isKept) rows.push(row);
  }
  const empty = counts.indexOf(0);
  if (empty < 0) return rows;
  throw new BrqError(
    'EMPTY_INPUT',
    `every sample of ${scalar ? 'y' : `y[${empty}]`} is missing; give at least one`,
  );
}

/** Refuses a series with a value that is not finite. */
export function checkPresent(values: Float64Array, name: string): void {
  if (allFinite(values)) return;
  const row = values.findIndex((value) => !Number.isFinite(value));
  refuseSample(values[row], `${name}[${row}]`);
}

function refuseSample(value: number, name: string): never {
  const cure = Number.isNaN(value) ? "leave such samples out with missing: 'drop'" : 'leave it out';
  throw new BrqError('NOT_FINITE', `${name} is ${value}; give a finite number, or ${cure}`);
}

/** The one value of rows that share an x, or the two sides of a jump. */
function mergeRepeats(
  repeats: number[],
  values: Float64Array,
  x: Float64Array,
  { duplicates, wrap }: RowOptions & { readonly wrap?: number },
): number[] {
  const rows = repeats.filter((row) => !Number.isNaN(values[row]));
  // Angles are compared, and averaged, the shorter way round.
  const valueOf = (row: number): number =>
    wrap === undefined
      ? values[row]
      : values[row] - wrap * Math.round((values[row] - values[rows[0]]) / wrap);
  const changes = rows.filter((row, k) => k === 0 || valueOf(row) !== valueOf(rows[k - 1]));
  if (changes.length <= 1) return [rows.length > 0 ? values[rows[0]] : NaN];
  if (duplicates === 'mean') return [rows.reduce((sum, row) => sum + valueOf(row) / rows.length, 0)];
  if (duplicates === 'step' && changes.length === 2) return changes.map((row) => values[row]);
  const [first, second] = changes.slice(0, 2).sort((a, b) => a - b);
  const cause = `x[${first}] and x[${second}] are both ${x[first]}, with different values`;
  const cure = duplicates
    ? `a jump has two values, not ${changes.length}, so drop the others or use duplicates: 'mean'`
    : "average them with duplicates: 'mean', or read them as a jump with duplicates: 'step'";
  throw new BrqError('DUPLICATE_NODES', `${cause}; ${cure}`);
}

/** The place of each row among those that are kept; undefined if they are in order. */
function ranksOf(rows: number[], count: number): Uint32Array | undefined {
  if (rows.every((row, k) => k === 0 || row > rows[k - 1])) return undefined;
  const before = new Uint32Array(count + 1);
  for (const row of rows) before[row + 1] = 1;
  for (let row = 0; row < count; row++) before[row + 1] += before[row];
  return Uint32Array.from(rows, (row) => before[row]);
}

export function hasJumps(nodes: Float64Array): boolean {
  for (let i = 1; i < nodes.length; i++) if (nodes[i] === nodes[i - 1]) return true;
  return false;
}

/** One series with its own nodes: without its missing values, and without the jumps of the others. */
export function ownSamples(
  nodes: Float64Array,
  values: Float64Array,
): { nodes: Float64Array; values: Float64Array } {
  if (allFinite(values) && !hasJumps(nodes)) return { nodes, values };
  const isOwn = (_: number, i: number): boolean =>
    !Number.isNaN(values[i]) && !(nodes[i] === nodes[i - 1] && values[i] === values[i - 1]);
  return { nodes: nodes.filter(isOwn), values: values.filter(isOwn) };
}

/** The rows that every series has, with the later value at a jump. It is the table itself if that is all of them. */
export function commonSamples(table: Table): Samples {
  const { nodes, series, order, scalar } = table;
  if (series.every(allFinite) && !hasJumps(nodes)) return table;
  const isCommon = (i: number): boolean =>
    nodes[i] !== nodes[i + 1] && series.every((values) => !Number.isNaN(values[i]));
  const rows = Array.from(nodes.keys()).filter(isCommon);
  const pick = (values: Float64Array): Float64Array => Float64Array.from(rows, (row) => values[row]);
  const ranks =
    order &&
    ranksOf(
      rows.map((row) => order[row]),
      nodes.length,
    );
  return { nodes: pick(nodes), series: series.map(pick), order: ranks, scalar };
}

/** Warns if missing samples leave a series with a shorter range than that of the increasing `nodes`. */
export function shortSeries(
  series: readonly { readonly nodes: Float64Array }[],
  nodes: ArrayLike<number>,
  scalar: boolean,
  effect: string,
): BrqWarning | undefined {
  const rangeOf = (own: ArrayLike<number>): string => `from x = ${own[0]} to ${own[own.length - 1]}`;
  const s = series.findIndex((own) => own.nodes[0] > nodes[0] || own.nodes.at(-1)! < nodes[nodes.length - 1]);
  if (s < 0) return undefined;
  const cause = `${scalar ? 'y' : `y[${s}]`} has values only ${rangeOf(series[s].nodes)}`;
  return { code: 'MISSING_VALUES', message: `${cause}, so ${effect}` };
}
