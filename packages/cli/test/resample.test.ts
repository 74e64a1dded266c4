import { thrownBy } from '@brq/config/testing';
import { expect, test } from 'vitest';
import { readTable, resampleTable, writeCsv } from '../src/index.js';

const firstColumn = (text, options) =>
  writeCsv(resampleTable(readTable(text), options))
    .trim()
    .split('\n')
    .slice(1)
    .map((row) => row.split(',')[0]);

test('a decimal step gives decimal points, and reaches the end', () => {
  expect(firstColumn('0,0\n0.3,1', { step: 0.1 })).toEqual(['0', '0.1', '0.2', '0.3']);
});

test('a step in minutes ignores daylight saving', () => {
  const times = firstColumn('2020-03-29 01:45,0\n2020-03-29 02:20,1', { step: '15min' });
  expect(times).toEqual(['2020-03-29T01:45:00', '2020-03-29T02:00:00', '2020-03-29T02:15:00']);
});

test('a step in months follows the calendar', () => {
  expect(firstColumn('2020-01-31,0\n2020-04-01,1', { step: '1mo' })).toEqual([
    '2020-01-31',
    '2020-02-29',
    '2020-03-31',
  ]);
});

test('a gap is filled, and a missing end is left empty with a warning', () => {
  const table = readTable('x,a,b\n0,,0\n1,1,1\n2,4,\n3,9,9\n4,16,16');
  const [a, b] = resampleTable(table, { at: [2, 0.5], d: 2 }).y;
  expect([...a.values]).toEqual([4, NaN]);
  expect(a.warnings).toContainEqual({
    code: 'MISSING_VALUES',
    message: expect.stringContaining('from 1 to 4'),
  });
  expect(b.values[0]).toBeCloseTo(4, 13);
  expect(b.values[1]).toBeCloseTo(0.25, 13);
});

test.each([
  [{ at: [1.5] }, 'OUT_OF_RANGE'],
  [{ count: 1e12 }, 'LIMIT_EXCEEDED'],
  [{ step: 1e-300 }, 'LIMIT_EXCEEDED'],
  [{ step: '15min' }, 'INVALID_OPTION'],
  [{ step: 0 }, 'INVALID_OPTION'],
  [{ count: 3, step: 1 }, 'INVALID_OPTION'],
])('%o is refused with %s', (options, code) => {
  expect(thrownBy(() => resampleTable(readTable('0,0\n1,1'), options)).code).toBe(code);
});
