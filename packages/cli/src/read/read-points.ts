import { BrqError } from '@brq/core';
import type { Axis } from '../table.js';
import { convert, firstUsed, missingWarning, planAxis, surveyTable } from './columns.js';
import { detectLayout, type Layout } from './layout.js';
import { type ReadOptions, readText } from './options.js';
import { WHOLE_LINE } from './rows.js';
import { matchColumns } from './survey.js';

/** A list of points may have one column, where "1,5" is a number and not a pair. */
function pointsLayout(text: string, axis: Axis, { decimal }: ReadOptions): Layout {
  const layout = detectLayout(text, {});
  const isPairs = layout.delimiter === ',' && layout.width === 2 && layout.names.every((name) => name === '');
  if (!isPairs || axis.time || decimal === '.' || /\d\.\d|\d, /.test(layout.text)) return layout;
  const isSingle = (line: string): boolean =>
    /^-?\d+$/.test(line) || line.toLowerCase() === axis.name.toLowerCase();
  if (decimal === ',' || layout.text.split('\n').some((line) => isSingle(line.trim()))) {
    return detectLayout(text, { delimiter: WHOLE_LINE });
  }
  const found = `line ${layout.firstLine} may hold two cells, or one with a decimal comma`;
  throw new BrqError('AMBIGUOUS_TABLE', `${found}; pass --decimal comma or --decimal point`);
}

/** The points of `--at`, in the file's order and on the scale of `axis`: its column, or else the first. */
export function readPoints(
  input: Uint8Array,
  axis: Axis,
  options: ReadOptions,
): { values: Float64Array; notes: string[] } {
  const layout = pointsLayout(readText(input, options), axis, options);
  const { columns, rows, notes } = surveyTable(layout);
  const x =
    matchColumns(
      columns.filter(({ named }) => named),
      axis.name,
    )[0] ?? firstUsed(columns);
  const [reader] = planAxis(x, columns, layout, { ...options, xType: axis.time ? 'date' : 'number' }, notes);
  const {
    values: [values],
    lines,
  } = convert(layout, rows, [reader]);
  if (axis.time && reader.time?.style !== axis.time.style) {
    throw new BrqError(
      'INVALID_TABLE',
      'write the points as the table does: both with a date and a zone, or both without',
    );
  }
  const shift = (reader.time?.origin ?? 0) - (axis.time?.origin ?? 0);
  notes.push(
    ...missingWarning(x.name, values, lines, 'those points are dropped').map(({ message }) => message),
  );
  return { values: values.filter((value) => !Number.isNaN(value)).map((value) => value + shift), notes };
}
