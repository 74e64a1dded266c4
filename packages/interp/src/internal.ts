/**
 * For the other brq packages only. These names may change in any release.
 * @internal
 * @packageDocumentation
 */
export {
  Barycentric,
  checkResult,
  divideSeries,
  nearestNode,
  unitSamples,
  type UnitSamples,
} from './barycentric.js';
export { chooseDegree } from './degree.js';
export { differentiationRow } from './differentiation-row.js';
export { extendSamples, type Extension } from './extension.js';
export { distances, Family, largestOf } from './family.js';
export { firstFormDenominator } from './first-form.js';
export { equalStep, requireEqualStep } from './spacing.js';
export { CauchySums, type SumBlock } from './sums/cauchy-sums.js';
export { floaterHormannWeights, integerWeights } from './weights.js';
export { basisRow } from './matrix.js';
export { unresolved } from './accuracy/assessment.js';
export { checkPoints, errorFloor, farthest, pauseError, singularityError } from './accuracy/estimate.js';
export { evaluateSome, splitByRange } from './outside.js';
export { scaled } from './scaling.js';
export {
  BLOCK,
  MAX_LOCAL_DEGREE,
  STRIDE,
  type DifferenceTable,
  differenceTable,
  blockEnd,
} from './sampling/differences.js';
export { foldOntoSamples } from './sampling/extension.js';
export {
  type Grid,
  type SampleView,
  viewSamples,
  refuseResult,
  evenToRounding,
  requireStep,
  frameOf,
  cellOf,
} from './sampling/grid.js';
export { noiseGain, overall } from './sampling/outcomes.js';
export { type Degrees, stencilStart, taperedDegrees } from './sampling/stencils.js';
export { type Range, type Verdict, type Fit, breakError, fitDegree } from './sampling/search.js';
