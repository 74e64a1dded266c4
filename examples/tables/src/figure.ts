// Draws the README's picture.
import { writeFileSync } from 'node:fs';
import { roots } from '@brq/approx';
import { drawFigure, type Panel } from '@brq/example-papers/figure';
import { equispaced, interpolate, smooth } from '@brq/interp';
import { drug, warming } from './tables.js';

function drugPanel(): Panel {
  const curve = interpolate(drug.hours, drug.level);
  const x = equispaced(...curve.range, 300);
  const [crossing] = roots(curve, { level: 0.5 });
  return {
    title: 'Indometacin in plasma: short, uneven and rounded',
    x: { label: 'Hours', domain: [0, 8.2] },
    y: { label: 'µg/mL', domain: [0, 3] },
    series: [
      { name: 'Samples', x: drug.hours, y: drug.level, mark: 'dots' },
      { name: 'interpolate', x, y: curve.evaluate(x) },
      {
        name: `roots: 0.5 at ${crossing.toFixed(2)} h`,
        x: [0, crossing, crossing],
        y: [0.5, 0.5, 0],
        mark: 'dashes',
      },
    ],
  };
}

function warmingPanel(): Panel {
  const { years, anomaly } = warming();
  const trend = smooth(years, anomaly);
  const band = (errors: number): number[] =>
    years.map((year) => trend(year) + errors * trend.standardError(year));
  return {
    title: 'Global temperature: noisy',
    x: { label: 'Year' },
    y: { label: 'Anomaly, °C' },
    series: [
      { name: 'Samples', x: years, y: anomaly, mark: 'dots' },
      { name: 'smooth', x: years, y: band(0) },
      ...[-2, 2].map((errors) => ({
        name: 'Two standard errors',
        x: years,
        y: band(errors),
        mark: 'dashes' as const,
      })),
    ],
  };
}

const figure = drawFigure('Two real tables, with no options', [drugPanel(), warmingPanel()]);
writeFileSync(new URL('../../../docs/tables.svg', import.meta.url), figure);
