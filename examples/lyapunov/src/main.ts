// The two leading exponents of a renewal equation against γ. Give a file name to get an SVG too.
import { sweep } from '@brq/lyapunov/node';
import { writeFileSync } from 'node:fs';
import { type Mark, svgPlot, textPlot } from './plot.js';

const file = process.argv[2];
// A quick sketch for the terminal; a picture gets more points, and nodes that are refined as needed.
const count = file ? 97 : 13;
const points = await sweep({
  module: new URL('./model.js', import.meta.url),
  parameters: Array.from({ length: count }, (_, k) => 2.6 + (2.4 * k) / (count - 1)),
  options: file ? { count: 2 } : { count: 2, nodes: 12, time: 100, transient: 50 },
});

const marks = points.flatMap((point): Mark[] =>
  point.ok
    ? point.exponents.map((value, rank) => ({
        gamma: point.parameter,
        rank,
        value,
        error: point.errorEstimate[rank],
        isDoubtful: point.warnings.length > 0,
      }))
    : [],
);

console.log('@brq/lyapunov: the road to chaos in a renewal equation');
console.log(
  'Exponents against γ (● first, ○ second, ? with a warning): rest, cycles from 3.57, chaos from 4.55',
);
console.log(textPlot(marks));
const failed = points.filter((point) => !point.ok);
if (failed.length > 0)
  console.log(`γ = ${failed.map(({ parameter }) => parameter).join(', ')}: ${failed[0].error.message}`);
if (file) writeFileSync(file, svgPlot(marks), { flag: 'wx' });
