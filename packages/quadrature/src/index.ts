export type { QuadratureRule } from './jacobi.js';
export { clenshawCurtis, gaussJacobi, gaussLegendre, type JacobiOptions, type RuleOptions } from './rules.js';
