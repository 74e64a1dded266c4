import { readFileSync } from 'node:fs';

/** Indometacin in the plasma of subject 3, in µg/mL: Kwan and others (1976), from R's `datasets::Indometh`. */
export const drug = {
  hours: [0.25, 0.5, 0.75, 1, 1.25, 2, 3, 4, 5, 6, 8],
  level: [2.72, 1.49, 1.16, 0.8, 0.8, 0.39, 0.22, 0.12, 0.11, 0.08, 0.08],
};

/** The global temperature anomaly of each year, in °C: NASA's Goddard Institute for Space Studies. */
export function warming(): { years: number[]; anomaly: number[] } {
  const file = new URL('../node_modules/vega-datasets/data/global-temp.csv', import.meta.url);
  const rows = readFileSync(file, 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').map(Number));
  return { years: rows.map(([year]) => year), anomaly: rows.map(([, value]) => value) };
}
