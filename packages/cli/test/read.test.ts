import { thrownBy } from '@brq/config/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readTable, writeCsv } from '../src/index.js';

const clean = 'x,€ y\n0,1.5\n0.5,-2\n1,1234.5\n';
const reread = (input, options?) => writeCsv(readTable(input, options));
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each([
  ['semicolons and decimal commas', 'x;€ y\n0;1,5\n0,5;-2\n1;1.234,5'],
  ['tabs and old Mac line ends', 'x\t€ y\r0\t1.5\r0.5\t-2\r1\t1,234.5\r'],
  ['aligned spaces', '  x    € y\n  0    1,5\n0,5     −2\n  1 1234,5\n'],
  ['quotes', '"x","€ y"\r\n"0","1,5"\r\n"0,5","-2"\r\n"1","1 234,5"\r\n'],
  [
    'a title, units and a footer',
    'Run 7, 2020\nRate,100\n\n x , € y \ns,[m]\n0,1.5\n0.5,-2\n1,1234.5\nTotal,9\nSource: us',
  ],
  ['a header in a comment', '# made by "hand\n# x,€ y\n0,1.5\n# checked\n0.5,-2\n1,1.2345D3'],
  ['blank rows and trailing separators', 'x,€ y,\n\n0,1.5,,\n,,\n0.5,-2\n1,1234.5,\n'],
  ['unsorted and repeated rows', 'x,€ y\n1,1234.5\n0,1.5\n0.5,-2\n0,1.5\n'],
  ['a column of text', 'x,site,€ y\n0,"a, b",1.5\n0.5,c 1 2,-2\n1,d,1234.5\n'],
  ['remarks on some rows', 'x,€ y,remark\n0,1.5\n0.5,-2,odd\n1,1234.5\n'],
  ['runs of tabs', 'x\t\t€ y\n0.00000\t1.5\n0.5\t\t-2\n1\t\t1234.5\n'],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${clean}`)],
  ['UTF-16 with a mark', utf16(`\ufeff${clean}`)],
  ['big-endian UTF-16 without one', utf16(clean).swap16()],
  ['Windows-1252', Buffer.from(clean.replace('€', '\x80'), 'latin1')],
])('a file with %s reads as the clean one', (_, input) => {
  expect(reread(input)).toBe(clean);
});

test('a file without a header keeps its first row', () => {
  expect(reread('0 1\n1 2')).toBe('column1,column2\n0,1\n1,2\n');
});

test('any doubles survive writing and reading', () => {
  const doubles = fc.array(fc.double({ noNaN: true, noDefaultInfinity: true }), { minLength: 1 });
  const property = fc.property(doubles, (given) => {
    const values = Float64Array.from(given, (value) => value + 0);
    const x = { name: 'x', values: values.map((_, i) => i) };
    const text = writeCsv({ x, y: [{ name: 'y', values }], warnings: [], notes: [] });
    expect(readTable(text).y[0].values).toEqual(values);
  });
  fc.assert(property, { seed: 1 });
});

test.each([
  ['2020-03-14 15:09', '2020-03-14T15:09:00'],
  ['2020/3/14', '2020-03-14'],
  ['20200314', '2020-03-14'],
  ['20200314T150926Z', '2020-03-14T15:09:26Z'],
  ['04.03.2020', '2020-03-04'],
  ['3/14/2020 12:09 AM', '2020-03-14T00:09:00'],
  ['14-Mar-20', '2020-03-14'],
  ['March 14th, 2020 3:09 pm', '2020-03-14T15:09:00'],
  ['Sat, 14 Mar 2020 15:09:26 GMT', '2020-03-14T15:09:26Z'],
  ['2020-03-14T00:30:00+01:00', '2020-03-13T23:30:00Z'],
  ['2020-03-14T15:09:26.123456789', '2020-03-14T15:09:26.123456789'],
  ['1958-03', '1958-03-01'],
  ['0050-01-01', '0050-01-01'],
  ['9:05:01.25', '09:05:01.250'],
])('the date %s is %s', (cell, iso) => {
  expect(reread(`t;y\n${cell};1`)).toBe(`t,y\n${iso},1\n`);
});

test.each(['date,time,y\n2020-03-14,15:09,1', 'date time y\n2020-03-14 15:09 1'])(
  'a date and a time in two columns are joined: %j',
  (text) => {
    expect(reread(text)).toContain('\n2020-03-14T15:09:00,1\n');
  },
);

test.each([
  ['t,y\n03/04/2020,1\n04/04/2020,2', '--date-order', { dateOrder: 'mdy' }, '2020-03-04,1'],
  ['t,y\n20-01-13,1\n20-01-14,2', '--date-order ymd', { dateOrder: 'ymd' }, '2020-01-13,1'],
  ['x,y\n0,"1,234"\n1,5', '--decimal', { decimal: '.' }, '0,1234'],
  ['x;y\n0;1.234\n1;5', '--decimal', { decimal: ',' }, '0,1234'],
  ['x;y\n0.5;900\n1;1.600', '--decimal', { decimal: '.' }, '1,1.6'],
])('%j is ambiguous until %s settles it', (text, flag, options, row) => {
  expect(thrownBy(() => readTable(text))).toMatchObject({
    code: 'AMBIGUOUS_TABLE',
    message: expect.stringContaining(flag),
  });
  expect(reread(text, options)).toContain(`\n${row}\n`);
});

test.each([
  ['x,y\n0,abc\n1,2\n2,3', 'line 2, column 2'],
  ['x,y\nO,1\n1,2\n2,3', 'line 2, column 1'],
  ['x,y\n0,1\n1,2\nx2,3', 'line 4, column 1'],
  ['x,y\n0,1\n#REF!,2\n2,3', 'line 3, column 1'],
  ['x,"y\nz"\n\n0,1\n1,1e999\n2,3', 'line 5, column 2'],
  ['x,y\n0,1\n1,0x10\n2,3', 'line 3, column 2'],
  ['x;y\n0;1,5\n1;2.5\n2;3,5', 'line 3, column 2'],
  ['t,y\n2021-02-28,1\n2021-02-29,2', 'line 3, column 1'],
  ['t,y\n2021-02-27T00:00Z,1\n2021-02-28T00:00,2', 'time zone'],
  ['x,y\n0,1\na,b\n2,3', 'line 3, column 1'],
  ['x,y\n0\n1,2\n2,3', 'line 2'],
  ['x,y\n0,1,5\n1,2\n2,3', 'line 2'],
  ['x,y\n0,1,5\n1,2,5', 'line 1'],
  ['x,y\n0,1\n1,2\n2', 'line 4'],
  ['x,y\n0,1\n1,2\n2,"3', 'line 4'],
  ['x,y\n0,1\n1,2\n0,3', 'lines 2 and 4'],
  ['x y\n0 1 200\n1 1 300', 'line 1'],
  ['t,y\n23:00,1\n23:30,2\n00:00,3\n00:30,4', 'line 4: the times seem to pass midnight'],
  ['PK\x03\x04', 'workbook'],
])('%j is refused, naming %s', (text, place) => {
  expect(() => readTable(Buffer.from(text))).toThrow(place);
});

test('missing cells are counted for each column', () => {
  const { y, warnings } = readTable('x,a,b\n0,,1\n1,NA,2\n2,5,3');
  expect(y.map(({ values }) => [...values])).toEqual([
    [NaN, NaN, 5],
    [1, 2, 3],
  ]);
  expect(warnings).toEqual([{ code: 'MISSING_VALUES', message: expect.stringContaining('"a" has 2') }]);
});

test('columns are chosen by name in any case, or by number, and the others may be bad', () => {
  expect(reread('a,Time (s),b,c\n1,0,oops,3\n2,1,5,4', { x: ' TIME', y: ['4,A'] })).toBe(
    'Time (s),c,a\n0,3,1\n1,4,2\n',
  );
});

test('names that look like formulas are written as text', () => {
  expect(reread('=x,+a,-b,@c\n0,-1,2,3')).toBe(`"'=x","'+a","'-b","'@c"\n0,-1,2,3\n`);
});

test.each([{ maxBytes: 5 }, { maxRows: 2 }])('the limit %o holds', (limit) => {
  expect(thrownBy(() => readTable(clean, limit)).code).toBe('LIMIT_EXCEEDED');
});

test('with group, readTable gives a table for each subject', () => {
  const tables = readTable('id,t,y\nb,1,3\na,0,1\na,1,2\nb,0,1\n', { group: 'id' });
  expect([...tables].map(([id, { y }]) => [id, ...y[0].values])).toEqual([
    ['b', 1, 3],
    ['a', 1, 2],
  ]);
});
