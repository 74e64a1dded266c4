import { type Extension, extendSamples } from '../extension.js';

/** Turns weights on the extended grid into weights on the samples, of which the added values are sums. */
export function foldOntoSamples(extended: Float64Array, extension: Extension): Float64Array {
  const { d, endCells } = extension;
  const last = extended.length - 1;
  const weights = extended.slice(d, last + 1 - d);
  for (let j = 0; j <= endCells; j++) {
    const impulse = new Float64Array(endCells + 1);
    impulse[j] = 1;
    const added = extendSamples(impulse, extension);
    for (let i = 0; i < d; i++) {
      weights[j] += extended[i] * added[i];
      weights[weights.length - 1 - j] += extended[last - i] * added[i];
    }
  }
  return weights;
}
