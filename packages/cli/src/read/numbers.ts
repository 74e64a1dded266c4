/** What stands between the whole part of a number and its fraction. */
export type DecimalMark = '.' | ',';

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const PLAIN_COMMA = /^[+-]?\d+,\d+(?:[eE][+-]?\d+)?$/;
const MISSING = /^(?:|na|n\/a|n\.a\.|#n\/a|<na>|[+-]?nan|nat|null|none|--?|[–—.])$/i;
const EITHER_MARK = /^[+\-−]?[1-9]\d{0,2}[.,]\d{3}$/;
/** A whole part in groups of three, or in the Indian groups of two and a last three. */
const GROUPED = /^[+-]?[1-9]\d{0,2}(?:([.,'’_\s])\d{3}(?:\1\d{3})*|(?:,\d\d)+,\d{3})$/;
/** A double written out in full is shorter than this. */
const LONGEST_NUMBER = 1200;

export const isMissing = (cell: string): boolean => cell.length < 5 && MISSING.test(cell);

/** The number in a cell, or NaN. Thousands separators count only where they make proper groups. */
export function parseNumber(cell: string, mark: DecimalMark): number {
  if (cell.length > LONGEST_NUMBER) return NaN;
  if (mark === '.' && PLAIN.test(cell)) return Number(cell);
  if (mark === ',' && PLAIN_COMMA.test(cell)) return Number(cell.replace(',', '.'));
  const parts = /^([+-]?[\d.,'’_\s]+)(?:[eEdD]([+-]?\d+))?$/.exec(cell.replace(/[−–]/g, '-'));
  if (!parts) return NaN;
  const [whole, fraction = '', extra] = parts[1].split(mark);
  if (extra !== undefined || !(/^[+-]?\d*$/.test(whole) || GROUPED.test(whole))) return NaN;
  const plain = `${whole.replace(/[^\d+-]/g, '')}.${fraction}e${parts[2] ?? 0}`;
  return PLAIN.test(plain) ? Number(plain) : NaN;
}

/**
 * The decimal mark that a cell proves. Numbers that prove none are 'whole', as 12 is, or in doubt, as
 * 1.234 ('.?') and 1,234 (',?') are. Undefined if the cell is no number.
 */
export function classifyNumber(cell: string): DecimalMark | '.?' | ',?' | 'whole' | undefined {
  if (cell.length > LONGEST_NUMBER) return undefined;
  if (cell.length < 9 && EITHER_MARK.test(cell)) return cell.includes('.') ? '.?' : ',?';
  if (PLAIN.test(cell)) return cell.includes('.') ? '.' : 'whole';
  if (PLAIN_COMMA.test(cell)) return ',';
  const withPoint = !Number.isNaN(parseNumber(cell, '.'));
  const withComma = !Number.isNaN(parseNumber(cell, ','));
  if (withPoint && withComma) return 'whole';
  return withPoint ? '.' : withComma ? ',' : undefined;
}
