import type { BrqWarning } from '@brq/core';

/** A named series. NaN marks a missing value. */
export interface Column {
  /** From the header, or `column2` and so on where there is none. */
  readonly name: string;
  /** One for each row. */
  readonly values: Float64Array;
}

/** Marks an x column as dates or times. Its values are then milliseconds after `origin`. */
export interface TimeAxis {
  /** Milliseconds since 1970, or since midnight for the style 'clock'. */
  readonly origin: number;
  /** Whether the cells had a date and a zone ('utc'), a date and no zone ('local'), or only a time. */
  readonly style: 'utc' | 'local' | 'clock';
}

/** The column of the independent variable. */
export interface Axis extends Column {
  /** Present for dates and times. Row i is then at `new Date(time.origin + values[i])`. */
  readonly time?: TimeAxis;
}

/** Columns of equal length over one axis. */
export interface Table<Y extends Column = Column> {
  /** The independent variable. `readTable` sorts the rows by it. */
  readonly x: Axis;
  /** The other columns, each as long as `x`. */
  readonly y: readonly Y[];
  /** Doubts about the table as a whole, such as missing values or rows that were merged. */
  readonly warnings: readonly BrqWarning[];
  /** What was skipped or assumed, in sentences to show to the user. */
  readonly notes: readonly string[];
}

/** How a computed column was made, and how far to trust it. */
export interface ColumnAccuracy {
  /** The column's heading in the result. */
  readonly name: string;
  /** The library's method that ran, such as `'rational'` or `'local'`. */
  readonly method?: string;
  /** The degree that the method used. */
  readonly d: number;
  /** An estimate of the largest error in the column, in its own unit. */
  readonly errorEstimate: number;
  /** Doubts about this column, each with its cure. */
  readonly warnings: readonly BrqWarning[];
}

/** A computed column. */
export interface ResultColumn extends Column, ColumnAccuracy {
  /** Of a smoothed column: the standard error of each value. */
  readonly standardError?: Float64Array;
  /** Of a smoothed column: the standard deviation of the samples' noise. */
  readonly noise?: number;
}

/** The heading under which a smoothed column's standard error is written. */
export const errorColumnName = (name: string): string => `stderr(${name})`;
