import { equispaced } from '@brq/interp';
import { sincInterpolate } from '@brq/sinc';
import { type Figure, largestError, short } from '../figure.js';

export default function ringing(count: number): Figure {
  // #region shown
  const f = (t: number) => 1 + t + Math.cos(5 * t) / 2;
  const x = equispaced(0, 2, count);
  const r = sincInterpolate(x, x.map(f));
  const plain = sincInterpolate(x, x.map(f), { method: 'whittaker-shannon' });
  // #endregion
  const points = equispaced(0, 2, 801);
  const [ours, theirs] = [r, plain].map((curve) => curve.evaluate(points));
  const errorOf = (values: Float64Array): string =>
    short(largestError(values, points.map(f)));
  return {
    x: { label: 'x' },
    y: { label: 'y' },
    series: [
      { name: 'brq', x: points, y: ours },
      { name: 'plain sinc sum', x: points, y: theirs },
      { name: 'samples', x, y: x.map(f), mark: 'dots' },
    ],
    summary: `Errors: brq ${errorOf(ours)}, the plain sum ${errorOf(theirs)}. brq estimates its error as ${short(r.errorEstimate)}.`,
  };
}
