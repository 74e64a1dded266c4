import { Mesh, splitMesh } from '@brq/approx/internal';
import { addMultiple, catchNotFinite, finiteOr, maxAbs, once } from '@brq/core/internal';
import { flatEigenvalues } from '@brq/linalg/internal';
import { type CollocationFunction, type CollocationMesh, firstOrderElement } from '../../space/element.js';
import { position } from '../../space/range.js';
import { unevenWeight } from '../../space/sampling.js';
import { DIFFERENCE_STEP } from '../../space/slope.js';
import { GUESS_TOL } from '../adaptive/adaptive.js';
import { continueInParameter, FINE_PIECES, FIRST_SHARE } from '../adaptive/continuation.js';
import type { MeshSolver, Start } from '../adaptive/piecewise.js';
import { FirstOrderEquations } from './equations.js';
import { systemSolver } from './mesh-solver.js';
import type { FirstOrderBvp } from './problem.js';
import { magnitudes } from './scales.js';

/** The first mesh has at least this many pieces, and follows the guess for at most so many halvings. */
const FIRST_PIECES = 2;
const GUESS_HALVINGS = 6;
/** A few pieces see the layers of solutions that grow or decay by up to this many factors of e over the domain. */
const EASY_EXPONENT = 300;
/** Each try at least halves the logarithm of the excess. */
const EASING_TRIES = 6;
/** Where the stiffness is read: uneven, and away from a singular end. */
const STIFFNESS_SHARES = [0.11, 0.47, 0.93];
/** A guess at which the Jacobian is singular is moved by this share of its size. */
const DISTURBANCE = 0.1;
/** A short step moves no component by more than this share of its size. So many of them can change it 10,000-fold. */
const PATH_STEP = 0.2;
const MAX_PATH_STEPS = 50;

function sampleGuess(bvp: FirstOrderBvp, mesh: CollocationMesh): CollocationFunction {
  const u = new Float64Array(bvp.stateSize * mesh.size);
  const state = new Float64Array(bvp.stateSize);
  mesh.nodes().forEach((offset, i) => {
    bvp.guess(position(bvp.domain, offset), state);
    for (let c = 0; c < state.length; c++) u[c * mesh.size + i] = state[c];
  });
  return { mesh, u };
}

function fitGuess(bvp: FirstOrderBvp, degree: number, pieces: number, maxNodes: number): CollocationFunction {
  const given = new Mesh(firstOrderElement(degree), bvp.guessBreaks);
  let guess = sampleGuess(
    bvp,
    splitMesh(given, (k) => Math.ceil((pieces * given.width(k)) / given.length)),
  );
  for (let round = 0; round < GUESS_HALVINGS; round++) {
    const tails = guess.mesh.tails(guess.u, magnitudes(guess));
    const mesh = splitMesh(guess.mesh, (k) => (tails[k] > GUESS_TOL ? 2 : 1));
    if (mesh === guess.mesh || mesh.size > maxNodes) break;
    guess = sampleGuess(bvp, mesh);
  }
  return guess;
}

/** The factors of e by which solutions near the guess grow or decay over the domain, at the fastest rate. */
function growthExponent(bvp: FirstOrderBvp, { mesh, u }: CollocationFunction): number {
  const { size, state } = bvp;
  const [force, moved, matrix] = [
    new Float64Array(size),
    new Float64Array(size),
    new Float64Array(size * size),
  ];
  const usual = maxAbs(u) || 1;
  const rateAt = (share: number): number => {
    const x = position(bvp.domain, share * mesh.length);
    mesh.values(u, share * mesh.length, state);
    bvp.rhs(x, force);
    for (let j = 0; j < size; j++) {
      const [value, step] = [state[j], DIFFERENCE_STEP * (Math.abs(state[j]) || usual)];
      state[j] += step;
      bvp.rhs(x, moved);
      state[j] = value;
      for (let c = 0; c < size; c++) matrix[c * size + j] = (moved[c] - force[c]) / step;
    }
    return maxAbs(matrix) < Infinity ? maxAbs(flatEigenvalues(matrix, size).real) : 0;
  };
  return mesh.length * Math.max(...STIFFNESS_SHARES.map((share) => finiteOr(() => rateAt(share), 0)));
}

/**
 * The problems with a share of `rhs`. An equation y' = v, which only names a derivative, is kept whole, so that an
 * equation of higher order keeps its meaning.
 */
function homotopy(bvp: FirstOrderBvp, { mesh, u }: CollocationFunction): (share: number) => FirstOrderBvp {
  const weakens = once(() => {
    const { state } = bvp;
    const offset = STIFFNESS_SHARES[1] * mesh.length;
    const force = new Float64Array(bvp.size);
    mesh.values(u, offset, state);
    state.forEach((value, c) => (state[c] += DIFFERENCE_STEP * unevenWeight(c + 1) * (value || 1)));
    catchNotFinite(() => bvp.rhs(position(bvp.domain, offset), force));
    return Array.from(force, (value) => !state.includes(value));
  });
  return (share) => {
    if (share === 1) return bvp;
    const factors = weakens().map((isWeakened) => (isWeakened ? share : 1));
    const rhs: FirstOrderBvp['rhs'] = (x, out) => {
      bvp.rhs(x, out);
      for (let c = 0; c < out.length; c++) out[c] *= factors[c];
    };
    return { ...bvp, rhs };
  };
}

/** Short steps in Newton's direction. A full one may land past a pole of `rhs`, as with a parameter that changes sign. */
function followNewtonPath(bvp: FirstOrderBvp, { mesh, u: guess }: CollocationFunction): Start | undefined {
  const u = guess.slice();
  for (let count = 0; count < MAX_PATH_STEPS; count++) {
    const sizes = magnitudes({ mesh, u });
    const scales = sizes.map((size) => size || maxAbs(sizes) || 1);
    const step = new FirstOrderEquations(bvp, mesh, scales).firstStep(u)?.map((value, i) => value - u[i]);
    if (!step) break;
    const moves = magnitudes({ mesh, u: step }).map((move, c) => move / scales[c]);
    const share = Math.min(1, PATH_STEP / maxAbs(moves));
    addMultiple(u, share, step);
    if (share === 1) return { mesh, u };
  }
  return undefined;
}

/** Functions from which to seek the solution, the most promising first. Each is worked out only if it is asked for. */
export function* starts(bvp: FirstOrderBvp, degree: number, maxNodes: number): Generator<Start | undefined> {
  const guess = fitGuess(bvp, degree, FIRST_PIECES, maxNodes);
  const weakened = homotopy(bvp, guess);
  const scaled = (share: number): MeshSolver => systemSolver(weakened(share));
  let easy = 1;
  for (let tries = 0; tries < EASING_TRIES; tries++) {
    const exponent = growthExponent(weakened(easy), guess);
    if (exponent <= EASY_EXPONENT) break;
    easy *= EASY_EXPONENT / (2 * exponent);
  }
  // An earlier solution brings a mesh that already sees the layers.
  if (easy < 1 && bvp.guessBreaks.length === bvp.fixedBreaks.length)
    yield continueInParameter(scaled, guess, easy);
  yield guess;
  const fine = fitGuess(bvp, degree, FINE_PIECES, maxNodes);
  yield fine;
  yield continueInParameter(scaled, guess, FIRST_SHARE * easy);
  yield finiteOr(() => followNewtonPath(bvp, fine), undefined);
  const { mesh } = fine;
  const sizes = magnitudes(fine);
  const nodes = mesh.nodes();
  const disturb = (value: number, i: number): number => {
    const c = Math.floor(i / mesh.size);
    const shape = c < bvp.size ? Math.cos((unevenWeight(c) * nodes[i % mesh.size]) / mesh.length) : 1;
    return value + DISTURBANCE * (sizes[c] || maxAbs(sizes) || 1) * shape;
  };
  yield { mesh, u: fine.u.map(disturb) };
}
