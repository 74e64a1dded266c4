export type { GridFunction } from './api/grid-function.js';
export { type GridIntegral, integrateGrid, type IntegrateGridOptions } from './api/integrate-grid.js';
export {
  gridFromJSON,
  type GridInterpolant,
  interpolateGrid,
  type InterpolateGridOptions,
} from './api/interpolate-grid.js';
export type { GridJson } from './api/storage.js';
export type { GridMethod } from './rules/rule.js';
export type { GridValues } from './samples/read.js';
