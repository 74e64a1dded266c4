import { BrqError } from '@brq/core';
import type { Progress } from '@brq/core/internal';
import { isValue, type Layout } from './layout.js';
import { isMissing } from './numbers.js';
import { countLineEnds, filledWidth, forEachRow, quote, type Row } from './rows.js';

const SUMMARY = /^(?:(?:grand )?totals?|sum|summe|gesamt|mean|average|avg|median|min|max|std|count)\b/i;

function isFooter(cells: readonly string[]): boolean {
  const filled = cells.filter((cell) => cell !== '');
  if (SUMMARY.test(filled[0])) return true;
  return (
    !/^[+-]?\d/.test(filled[0]) && !filled.every(isMissing) && (filled.length === 1 || !filled.some(isValue))
  );
}

/** Visits the rows of data, and gives the lines of the footer, such as a total or a source, below them. */
export function forEachDataRow(layout: Layout, visit: (row: Row) => void, onProgress?: Progress): Row[] {
  const { text, firstLine, width, names } = layout;
  const lines = countLineEnds(text) + 1;
  const accept = (row: Row): void => {
    const { cells, line, badQuotes } = row;
    if (badQuotes) {
      throw new BrqError('INVALID_TABLE', `line ${line} has an unmatched quote; close it, or remove it`);
    }
    if (cells.length < width || filledWidth(cells) > names.length) {
      const found = `line ${line} (${quote(cells.join(' '))}) should have ${cells.length < width ? width : names.length} cells, not ${cells.length}`;
      const cure =
        cells.length < width ? 'write NA for a missing value' : 'quote cells that hold the separator';
      throw new BrqError('INVALID_TABLE', `${found}; ${cure}, or start the line with # to skip it`);
    }
    visit(row);
  };
  // Rows that look like a footer wait here: if data follow, they were data too.
  let pending: Row[] = [];
  let labelled: boolean | undefined;
  forEachRow(text, layout, (row) => {
    if (row.line < firstLine) return;
    if (row.line % 4096 === 0) onProgress?.(row.line / lines);
    const first = row.cells[0];
    labelled ??= !isValue(first) && !isMissing(first);
    const isLabel =
      labelled && filledWidth(row.cells) > 1 && row.cells.some(isValue) && !/^total$/i.test(first);
    if (!/^-?\d/.test(first) && !isLabel && !row.badQuotes && !isValue(first) && isFooter(row.cells)) {
      pending.push(row);
      return;
    }
    if (pending.length > 0) {
      pending.forEach(accept);
      pending = [];
    }
    accept(row);
  });
  return pending;
}
