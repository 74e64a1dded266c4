import { roots } from '@brq/approx';
import { interpolate, smooth } from '@brq/interp';
import { integrate } from '@brq/quadrature';
import { drug, warming } from './tables.js';

const curve = interpolate(drug.hours, drug.level);
const area = integrate(drug.hours, drug.level);
console.log('Two real tables. Indometacin in plasma, from 11 samples:');
console.log(
  `  the level at 1.5 h is ${curve(1.5).toFixed(2)} µg/mL, and falls below 0.5 at ${roots(curve, { level: 0.5 })[0].toFixed(2)} h`,
);
console.log(`  the area is ${area.value.toFixed(2)} ± ${area.errorEstimate.toFixed(2)} µg h/mL`);

const { years, anomaly } = warming();
const trend = smooth(years, anomaly);
const rate = trend.derivative();
console.log(`Global temperature, ${years[0]} to ${years.at(-1)}:`);
console.log(`  single years scatter by ${trend.noise.toFixed(2)} °C about the trend`);
console.log(
  `  in 2000 that rose by ${(10 * rate(2000)).toFixed(2)} ± ${(20 * rate.standardError(2000)).toFixed(2)} °C a decade`,
);
