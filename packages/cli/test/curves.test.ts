import { seededRandom } from '@brq/config/testing';
import { expect, test } from 'vitest';
import { brq, file } from './brq.js';

const { abs, exp, LN2, PI, sin } = Math;
const random = seededRandom(24);
let count = 0;
const csv = (text) => file(`curve-${count++}.csv`, text);
const table = (header, length, row) =>
  csv(`${header}\n${Array.from({ length }, (_, i) => row(i)).join('\n')}`);
const column = ({ rows }, j) => rows.slice(1).map((row) => (row[j] === '' ? NaN : +row[j]));
const noisy = table('t,v', 400, (i) => [i / 40, sin(i / 40) + 0.2 * (random() - 0.5)]);

test('smooth gives values within a few of their standard errors', async () => {
  const result = await brq('smooth', noisy, '--count', '30');
  expect(result.rows[0]).toEqual(['t', 'v', 'stderr(v)']);
  const [t, v, error] = [0, 1, 2].map((j) => column(result, j));
  expect(t.filter((x, i) => !(abs(v[i] - sin(x)) < 4 * error[i] && error[i] < 0.2 / 12 ** 0.5))).toEqual([]);
  expect(result.err).toMatch(/v: noise 5.\de-2, error estimate .*, method smooth/);
  expect(JSON.parse((await brq('smooth', noisy, '--json')).out).y[0].standardError).toHaveLength(400);
});

test('find gives crossings and peaks, of the samples or of a smoothed curve', async () => {
  const charge = table('t,q,r', 41, (i) => [i / 4, 1 - exp(-i / 8), 7]);
  const crossing = await brq('find', charge, '--level', '0.5');
  expect(crossing.rows).toEqual([
    ['t', 'q', 'r'],
    [expect.any(String), '0.5', ''],
  ]);
  expect(column(crossing, 0)[0]).toBeCloseTo(2 * LN2, 10);
  expect(crossing.err).toMatch('r never crosses 0.5');
  const peaks = column(await brq('find', noisy, '--peaks', '--smooth', '--plot', file('peaks.svg')), 0);
  expect(peaks.map((x) => Math.round((4 * x) / PI))).toEqual([2, 10]);
});

test('each group is taken on its own, and a short one is left empty', async () => {
  const doses = csv('who,t,c\nann,0,0\n=b,0,1\nann,1,1\n=b,2,1\nann,2,2\nlone,0,5\n=b,4,1');
  const { out, err } = await brq('integrate', doses, '--group', 'who');
  expect(out).toBe('who,integral(c)\nann,2\n"\'=b",4\nlone,\n');
  expect(err).toMatch(/warning: who "lone": integral\(c\): it has fewer than 2/);
  expect((await brq('resample', doses, '--group', '1', '--at', csv('t\n1\n3'))).out).toBe(
    'who,t,c\nann,1,1\n"\'=b",1,1\n"\'=b",3,1\n',
  );
  const json = JSON.parse(
    (await brq('derive', doses, '--group', 'who', '--json', '--plot', file('groups.svg'))).out,
  );
  expect(json.groups[0]).toMatchObject({
    group: { who: 'ann' },
    x: { values: [0, 1, 2] },
    y: [{ values: [1, 1, 1] }],
  });
  expect((await brq('integrate', doses)).err).toMatch('--group');
});

const gappy = 't,v\n0,0\n1,1\n2,2\n8,8\n9,9';
const jump = 't,v\n0,0\n1,0\n1,2\n2,2';

test.each([
  ['t,v\n0,0\n1,4\n2,0', 'resample --count 5 --method linear', [0, 2, 4, 2, 0]],
  ['t,v\n0,0\n1,4\n2,1', 'integrate --cumulative --method previous', [0, 0, 4]],
  ['t,v\n0,3\n1,0\n2,0\n3,3', 'resample --count 3 --method rational --bounds 0,inf', [3, 0, 3]],
  ['t,v\n0,340\n1,350\n2,0\n3,10', 'resample --count 3 --wrap 360', [340, 355, 10]],
  ['t,v\n0,340\n1,350\n2,0\n3,10', 'derive --wrap 360', [10, 10, 10, 10]],
  ['t,v\n00:00,1\n06:00,2\n12:00,1\n18:00,0', 'integrate --period 24h --unit h', [24]],
  [gappy, 'resample --count 4 --max-gap 2', [0, NaN, NaN, 9]],
  [gappy, 'integrate --max-gap 2', [10.5]],
  [jump, 'resample --count 5 --duplicates step', [0, 0, 2, 2, 2]],
  [jump, 'integrate --cumulative --duplicates step', [0, 0, 0, 2]],
  [jump, 'derive --duplicates step', [0, 0, 0, 0]],
  [jump, 'derive --duplicates mean', [1, 1, 1]],
  ['t,v\n0,0\n1,ERR\n2,-9999.0\n3,3', 'resample --count 4 --missing ERR --missing -9999', [0, 1, 2, 3]],
])('%j with %s gives %j', async (text, line, expected) => {
  const [command, ...flags] = line.split(' ');
  const result = await brq(command, csv(text), ...flags);
  expect(column(result, result.rows[0].length - 1).map((value) => +value.toFixed(10) + 0)).toEqual(expected);
});

test.each([
  ['resample --step 1e308w', /--step must be/],
  ['find', /--level and --peaks/],
  ['resample --count 3 --bounds 2,1', /lowest and the highest/],
  ['resample --count 3 --max-gap 1h', /--max-gap takes no unit/],
  ['derive --smooth --max-gap 1', /no use for --max-gap/],
  ['integrate --zone Mars/Olympus', /no time zone/],
  ['integrate --out --json', /name of a file/],
  [`integrate --out ${file('new')}/`, /is a folder/],
])('%s is bad usage', async (line, pattern) => {
  const [command, ...flags] = line.split(' ');
  const { code, err } = await brq(command, csv(gappy), ...flags);
  expect([code, err]).toEqual([2, expect.stringMatching(pattern)]);
});

const day = (i) => new Date(Date.UTC(2020, 0, 1 + i)).toISOString().slice(0, 10);

test('--unit y counts in Julian years', async () => {
  const result = await brq(
    'derive',
    table('day,v', 9, (i) => [day(i), i]),
    '--unit',
    'y',
  );
  expect(column(result, 1)[4]).toBeCloseTo(365.25, 9);
  expect(result.err).toMatch('y (365.25 days)');
});

test('--strength overrules the data, in every command that smooths', async () => {
  const straight = ['--strength', '1e9'];
  const [a, b, c] = column(await brq('smooth', noisy, '--count', '3', ...straight), 1);
  expect(b).toBeCloseTo((a + c) / 2, 3);
  const slopes = column(await brq('derive', noisy, '--smooth', ...straight), 1);
  expect(slopes[100]).toBeCloseTo((c - a) / 9.975, 3);
  expect((await brq('find', noisy, '--peaks', '--smooth', ...straight)).rows).toHaveLength(1);
  expect((await brq('derive', noisy, ...straight)).err).toMatch('--strength is for a smoothed curve');
  expect((await brq('smooth', noisy, '--strength', '0')).code).toBe(2);
});

test('the standard errors of a smoothed table are resampled, and otherwise used only by name', async () => {
  const smoothed = csv((await brq('smooth', noisy)).out);
  const slopes = await brq('derive', smoothed);
  expect(slopes.rows[0]).toEqual(['t', 'd(v)/d(t)']);
  expect(slopes.err).toMatch('left out standard errors');
  expect((await brq('derive', smoothed, '--y', 'stderr(v)')).rows[0][1]).toBe('d(stderr(v))/d(t)');
  expect((await brq('resample', smoothed, '--count', '3')).rows[0]).toEqual(['t', 'v', 'stderr(v)']);
});

test('a time that is found has only the digits that mean something', async () => {
  const rough = table('day,v', 30, (i) => [day(30 * i), 9 * sin(i / 7) + random()]);
  for (const flags of [['--level', '4'], ['--peaks']])
    expect((await brq('find', rough, ...flags)).rows[1][0]).toMatch(/^[-\d]+(T\d\d:\d\d:\d\d)?$/);
  const exact = table('time,v', 9, (i) => [`2020-01-01T00:00:0${i}`, 3 * i]);
  expect((await brq('find', exact, '--level', '4')).rows[1][0]).toBe('2020-01-01T00:00:01.333333333');
});
