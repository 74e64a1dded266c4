import { BrqError } from '@brq/core';
import { DAY } from './read/dates.js';
import type { Axis } from './table.js';

/** Milliseconds in each unit of time. The year is the Julian one; only a step follows the calendar. */
export const TIME_UNITS = {
  ms: 1,
  s: 1000,
  min: 60_000,
  h: 3_600_000,
  d: DAY,
  w: 7 * DAY,
  y: 365.25 * DAY,
} as const;
export type TimeUnit = keyof typeof TIME_UNITS;

const SPELLINGS: readonly [RegExp, TimeUnit | 'mo'][] = [
  [/^(?:ms|milliseconds?)$/, 'ms'],
  [/^(?:s|secs?|seconds?)$/i, 's'],
  [/^(?:mins?|minutes?)$/i, 'min'],
  [/^(?:h|hrs?|hours?)$/i, 'h'],
  [/^(?:d|days?)$/i, 'd'],
  [/^(?:w|weeks?)$/i, 'w'],
  [/^(?:mo|months?)$/i, 'mo'],
  [/^(?:y|yrs?|years?)$/i, 'y'],
];

export const findUnit = (word: string): TimeUnit | 'mo' | undefined =>
  SPELLINGS.find(([pattern]) => pattern.test(word))?.[1];

export interface Step {
  readonly size: number;
  /** Durations are in milliseconds. Months follow the calendar. */
  readonly kind: 'number' | 'duration' | 'months';
}

/** In any unit, a longer step than this is past the calendar. */
const LONGEST_STEP = 1e15;

/** Reads a step such as 0.5, 15min or 1mo. */
export function parseStep(step: number | string, flag: string = '--step'): Step {
  const [, digits, word] = /^\s*([\d.]+(?:e[+-]?\d+)?)\s*([a-z]*)\s*$/i.exec(String(step)) ?? [];
  const size = Number(digits);
  if (size > 0 && size < (word === '' ? Infinity : LONGEST_STEP)) {
    if (word === '') return { size, kind: 'number' };
    const unit = findUnit(word);
    if (unit === 'mo' || unit === 'y') {
      const months = unit === 'y' ? 12 * size : size;
      if (Number.isInteger(months)) return { size: months, kind: 'months' };
    } else if (unit) return { size: Number((size * TIME_UNITS[unit]).toPrecision(15)), kind: 'duration' };
  }
  const cure =
    'a positive number, or for dates one with a unit (ms, s, min, h, d, w, or whole mo or y), as in 15min';
  throw new BrqError('INVALID_OPTION', `${flag} must be ${cure}; got "${step}"`);
}

/** The same day and time some months later, or that month's last day if it is too short. */
export function addMonths(epoch: number, months: number): number {
  const date = new Date(epoch);
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + months + 1, 0);
  return date.setUTCDate(Math.min(day, date.getUTCDate()));
}

/** Writes the values of an axis: numbers in round-trip digits, dates in ISO 8601 and no finer than needed. */
export function axisFormatter({ values, time }: Omit<Axis, 'name'>): (value: number) => string {
  if (!time) return String;
  const { origin, style } = time;
  const allMultiplesOf = (unit: number): boolean =>
    values.every((value) => !((origin + value) % unit) && !(value % 1));
  if (style === 'local' && allMultiplesOf(DAY))
    return (value) => new Date(origin + value).toISOString().slice(0, 10);
  const digits = allMultiplesOf(1000) ? 0 : allMultiplesOf(1) ? 3 : 9;
  let [day, date] = [NaN, ''];
  return (value) => {
    const isNegative = style === 'clock' && origin + value < 0;
    const [start, offset] = isNegative ? [-origin, -value] : [origin, value];
    const whole = Math.floor(offset / 1000) * 1000;
    const nanoseconds = Math.min(Math.round((offset - whole) * 1e6), 999_999_999);
    const fraction = digits > 0 ? `.${String(nanoseconds).padStart(9, '0').slice(0, digits)}` : '';
    const days = style === 'clock' ? 0 : Math.floor((start + whole) / DAY);
    if (days !== day && style !== 'clock')
      [day, date] = [days, new Date(days * DAY).toISOString().slice(0, 11)];
    const seconds = Math.floor((start + whole - days * DAY) / 1000);
    const clock = `${twoDigits(Math.floor(seconds / 3600))}:${twoDigits(Math.floor(seconds / 60) % 60)}:${twoDigits(seconds % 60)}`;
    return `${isNegative ? '-' : date}${clock}${fraction}${style === 'utc' ? 'Z' : ''}`;
  };
}

const twoDigits = (value: number): string => (value < 10 ? `0${value}` : String(value));
