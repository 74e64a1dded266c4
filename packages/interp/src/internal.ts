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
} from './evaluate/barycentric.js';
export { chooseDegree } from './rational/degree.js';
export { differentiationRow } from './weights/differentiation-row.js';
export { extendSamples, type Extension, foldOntoSamples } from './weights/extension.js';
export { distances, Family, largestOf } from './rational/family.js';
export { firstFormDenominator } from './evaluate/first-form.js';
export { equalStep, requireEqualStep } from './samples/spacing.js';
export { CauchySums, type SumBlock } from './evaluate/sums/cauchy-sums.js';
export { floaterHormannWeights, integerWeights } from './weights/floater-hormann.js';
export { basisRow } from './api/matrix.js';
export { unresolved } from './accuracy/assessment.js';
export { checkPoints, errorFloor, farthest, pauseError, singularityError } from './accuracy/estimate.js';
export { evaluateSome, splitByRange } from './evaluate/outside.js';
export { scaled } from './samples/scaling.js';
export {
  BLOCK,
  MAX_LOCAL_DEGREE,
  STRIDE,
  type DifferenceTable,
  differenceTable,
  blockEnd,
  unitAt,
} from './samples/differences.js';
export {
  type Grid,
  viewNodes,
  evenToRounding,
  requireStep,
  frameOf,
  cellOf,
  scanNodes,
} from './samples/grid.js';
export { noiseGain, overall, settlePlan } from './calculus/outcomes.js';
export { applyOperator } from './calculus/driver.js';
export type { Operator, Outcome } from './calculus/operator.js';
export {
  readRecord,
  readRecordOptions,
  RECORD_OPTIONS,
  type RecordSeries,
  type SampleRecord,
  shortRecord,
} from './calculus/record.js';
export { checkMethod, readMethod } from './calculus/methods.js';
export { PiecewiseCurve } from './pieces/curve.js';
export type { FittedPieces } from './pieces/fit.js';
export {
  cellError,
  LIKELY_SHARE,
  pieceAt,
  pieceIntegral,
  type Pieces,
  piecesError,
  widthOf,
} from './pieces/pieces.js';
export { closePeriod, fold, repeatPeriod } from './samples/period.js';
export { isNearRounding, SampleFacts } from './samples/facts.js';
export { LARGE_GAIN } from './local/rival.js';
export { monotoneSlope } from './local/shape.js';
export { CellIndex } from './pieces/locate.js';
export { readBounds } from './curve/settings.js';
export { seal, type StoredFormat, unseal } from './storage/envelope.js';
export { type Degrees, stencilStart, taperedDegrees } from './samples/stencils.js';
export { type Range, type Verdict, fitDegree, searchDegree } from './samples/search.js';
export { binomialPolynomials, endDifferences } from './samples/ends.js';
export { extentOf } from './samples/extent.js';
export { shortSeries } from './samples/table.js';
export { roundingStep } from './smoothing/rounding.js';
