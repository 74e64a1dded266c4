import { seededRandom } from '@brq/config/testing';
import {
  solveBoussinesq,
  solveBvp,
  solveBvpSystem,
  solveEigenproblem,
  solveParabolic,
  solveParabolicSystem,
} from '../src/index.js';
import { roughBvps, smoothBvps } from './bvp-cases.js';
import { bvpSystems, seededBvpSystem, systemError } from './bvp-system-cases.js';
import { eigenError, eigenproblems, seededEigenproblem } from './eigen-cases.js';
import { roughParabolics, smoothParabolics, waves } from './evolution-cases.js';
import { curveError, surfaceError } from './exact.js';
import { fluxError, fluxProblems, seededFluxProblem } from './parabolic-system-cases.js';
import { switchedParabolics } from './switched-cases.js';

const tols = [1e-4, 1e-7, 1e-10];
const random = seededRandom(2112);
const seeded = (count: number, make) =>
  Array.from({ length: count }, (_, k) => [`seeded ${k}`, make(random, k)]);

export default [
  ...Object.entries({ ...smoothBvps, ...roughBvps }).map(([name, { problem, exact }]) => ({
    door: 'solveBvp',
    name,
    tols,
    run(tol: number) {
      const u = solveBvp(problem, { tol });
      return { ...curveError(u, exact), errorEstimate: u.errorEstimate, warnings: u.warnings };
    },
  })),
  ...[...Object.entries(bvpSystems), ...seeded(30, seededBvpSystem)].map(([name, { problem, exact }]) => ({
    door: 'solveBvpSystem',
    name,
    tols,
    run(tol: number) {
      const y = solveBvpSystem(problem, { tol });
      const found = systemError(y, exact);
      // The estimate also covers slopes that have no closed form here, so it is taken to the scale of the rest.
      const largest = Math.max(
        ...y.values.map((values) => values.reduce((most, v) => Math.max(most, Math.abs(v)), 0)),
      );
      return {
        ...found,
        errorEstimate: y.errorEstimate * Math.min(1, found.scale / largest),
        warnings: y.warnings,
      };
    },
  })),
  ...[...Object.entries(eigenproblems), ...seeded(24, seededEigenproblem)].map(
    ([name, { problem, count, exact }]) => ({
      door: 'solveEigenproblem',
      name,
      tols,
      run(tol: number) {
        const found = solveEigenproblem(problem, { count, tol });
        return { ...eigenError(found, exact), errorEstimate: found.errorEstimate, warnings: found.warnings };
      },
    }),
  ),
  ...Object.entries({ ...smoothParabolics, ...roughParabolics, ...switchedParabolics }).map(
    ([name, { problem, exact }]) => ({
      door: 'solveParabolic',
      warns: name === 'ends switched later' ? 'INCOMPATIBLE_DATA' : undefined,
      name,
      tols,
      run(tol: number) {
        const u = solveParabolic(problem, { tol });
        return {
          ...surfaceError(u, exact, roughParabolics[name]?.from),
          errorEstimate: u.errorEstimate,
          warnings: u.warnings,
        };
      },
    }),
  ),
  ...[...Object.entries(fluxProblems), ...seeded(20, seededFluxProblem)].map(
    ([name, { problem, exact }]) => ({
      door: 'solveParabolicSystem',
      name,
      tols,
      run(tol: number) {
        const u = solveParabolicSystem(problem, { tol });
        return { ...fluxError(u, exact), errorEstimate: u.errorEstimate, warnings: u.warnings };
      },
    }),
  ),
  ...Object.entries(waves).map(([name, { problem, exact }]) => ({
    door: 'solveBoussinesq',
    warns: name.includes('ill-posed') ? 'ILL_POSED' : undefined,
    name,
    tols: [1e-4, 1e-6, 1e-8],
    run(tol: number) {
      const u = solveBoussinesq(problem, { tol });
      return { ...surfaceError(u, exact), errorEstimate: u.errorEstimate, warnings: u.warnings };
    },
  })),
];
