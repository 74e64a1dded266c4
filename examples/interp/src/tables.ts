import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { equispaced } from '@brq/interp';

// The package's ES module build does not load in Node 20.
const astronomy: typeof import('astronomy-engine') = createRequire(import.meta.url)('astronomy-engine');

export interface Table {
  readonly name: string;
  readonly unit: string;
  readonly x: Float64Array;
  readonly y: Float64Array;
}

/** Smooth data: positions from Astronomy Engine (MIT licence, Don Cross). */
export function orbits(): Table[] {
  const { AstroTime, Body, GeoMoon, HelioVector, KM_PER_AU } = astronomy;
  // Terrestrial time flows evenly, unlike civil time.
  const time = (day: number) => AstroTime.FromTerrestrialTime(day);
  const quarterDays = equispaced(7305, 7670, 1461);
  const days = equispaced(7305, 8035, 731);
  return [
    {
      name: 'Moon, every 12 h',
      unit: 'km',
      x: quarterDays,
      y: quarterDays.map((day) => GeoMoon(time(day)).x * KM_PER_AU),
    },
    {
      name: 'Mercury, every 2 days',
      unit: 'km',
      x: days,
      y: days.map((day) => HelioVector(Body.Mercury, time(day)).x * KM_PER_AU),
    },
  ];
}

/** Measured and rounded data: NOAA's hourly normals for Seattle, from vega-datasets. */
export function weather(): Table[] {
  const file = new URL('../data/seattle-weather-hourly-normals.csv', import.meta.resolve('vega-datasets'));
  const rows = readFileSync(file, 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));
  const x = Float64Array.from(rows, ([date]) => Date.parse(`${date}Z`));
  const column = (index: number): Float64Array => Float64Array.from(rows, (row) => Number(row[index]));
  return [
    { name: 'Temperature, every 2 h', unit: '°C', x, y: column(2) },
    { name: 'Pressure, every 2 h', unit: 'hPa', x, y: column(1) },
    { name: 'Wind, every 2 h', unit: 'm/s', x, y: column(3) },
  ];
}
