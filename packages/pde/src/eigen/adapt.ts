import { BrqError } from '@brq/core';
import { type Progress, roughly } from '@brq/core/internal';
import { featureBreaks, firstExtent, furthestWell, GROWTH } from './extent.js';
import { DOUBT_TO_ERROR, ENERGY_MARGIN, kineticEnergy, pieceErrors } from './mode-errors.js';
import { Pencil } from './pencil.js';
import { Piece, quadraticForm } from './piece.js';
import type { SturmLiouville } from './problem.js';
import { type Mode, Spectrum } from './spectrum.js';

export interface EigenSettings {
  readonly count: number;
  readonly tol: number;
  readonly maxNodes: number;
}

/** The modes on one mesh. */
export interface EigenRun {
  readonly pieces: readonly Piece[];
  readonly modes: readonly Mode[];
  /** The size to which the error of each eigenvalue is held. */
  readonly scales: readonly number[];
  /** The largest relative error in an eigenvalue that finer runs may share: of the cuts, of barriers, and of pieces too narrow to split. */
  readonly residue: number;
  /** The modes that do not die away towards an infinite end, which belong to the continuous spectrum. */
  readonly unbound: number;
}

/** A piece holds under half a wave, on which these degrees reach the tolerance. */
const degreeFor = (tol: number): number => (tol > 1e-6 ? 8 : tol > 1e-10 ? 11 : 14);
/** The first pieces for each eigenvalue: on a finite domain, and on the first part of an infinite one. */
const FIRST_PIECES = { finite: 1.25, infinite: 0.25 };
/** A piece near half a wave has a pivot near zero, which would cost digits. It keeps this share of its stiffness. */
const LEAST_FIRMNESS = 0.2;
/** With more relief than this, a piece may hide a well from the count. */
const MOST_RELIEF = 200;
/** With more contrast than this, the matrices of a piece are near singular, and rounding could spoil the count. */
const MOST_CONTRAST = 1e8;
/** The relief of a pole never falls, so it is ignored on a piece below this share of the mesh. */
const POLE_WIDTH = 1e-9;
/** An eigenvalue that cancels to near zero is held to this share of its kinetic energy. */
const KINETIC_SHARE = 0.1;
/** A piece is split only if it is wider than this share of its position, so that its points stay apart, and of the mesh. */
const [ROUNDING_WIDTH, NARROWEST] = [2e-13, 1e-40];
/** An unresolved piece spoils the others, so errors this many times smaller wait for the next round. */
const POLLUTION = 1e3;
/** A mode with this share of its mass next to the cut is not bound, once the cut is too far out to matter. */
const UNBOUND_MASS = 1e-3;
/** The cut no longer matters when the mode's kinetic energy is below this share of its eigenvalue, or after so much growth. */
const [NEGLIGIBLE_ENERGY, MOST_GROWTH] = [1e-11, 1e20];
/** While a mode still presses on a cut, it is resolved only to this. */
const UNBOUND_TOL = 1e-4;
/** Less mass than this next to a cut is never felt. Asking for less could reach where a weight underflows. */
const LEAST_MASS = 1e-20;
/** All rounds together may cost this many solves on the largest mesh. */
const BUDGET_SOLVES = 12;
const HINT = 'check that q / weight is bounded below, and that it holds states at an infinite end';

/** Refines a mesh, and moves its cuts outwards, until it holds the lowest modes. */
export class EigenMesh {
  private pieces: Piece[];
  private readonly degree: number;
  private readonly firstLength: number;
  private readonly features = new Set<number>();
  private readonly guesses: number[] = [];
  /** The sides, 0 or 1, on which the domain is cut. */
  private readonly cutSides: number[];

  constructor(
    private readonly problem: SturmLiouville,
    private readonly settings: EigenSettings,
  ) {
    const [from, to] = firstExtent(problem);
    this.degree = degreeFor(settings.tol);
    this.firstLength = to - from;
    this.cutSides = [0, 1].filter((side) => !Number.isFinite(problem.domain[side]));
    const wanted = 1 + settings.count * FIRST_PIECES[this.cutSides.length > 0 ? 'infinite' : 'finite'];
    this.checkSize(wanted);
    this.pieces = this.cover(from, to, wanted);
  }

  halve(): void {
    this.split(() => true);
  }

  /** The modes with the given indices, on a mesh that holds them to `tol`. */
  adapt(indices: readonly number[], tol: number, room: number, onProgress: Progress): EigenRun {
    let budget = (BUDGET_SOLVES * room * this.settings.maxNodes) / this.degree;
    for (let hasGrown = false, mayRestart = true; (budget -= this.pieces.length) > 0;) {
      if (this.split((k) => this.pieces[k].contrast > MOST_CONTRAST)) continue;
      const { pieces } = this;
      this.checkSize(pieces.length / room);
      const pencil = new Pencil(pieces, this.problem.endTerms);
      const total = (part: (piece: Piece) => number): number =>
        pieces.reduce((sum, piece) => sum + part(piece), 0);
      const unit =
        total(({ stiffness, from, to }) => stiffness[1] * (to - from) ** 2) /
        total(({ mass }) => mass[0]) /
        this.length() ** 2;
      const spectrum = new Spectrum(pencil, this.settings.count, unit);
      const modes = spectrum.find(indices, this.guesses, (done) => onProgress(done / indices.length));
      for (const { index, value } of modes) this.guesses[index] = value;
      const kinetic = modes.map((mode) => kineticEnergy(pieces, mode));
      const scales = modes.map(({ value }, k) => Math.max(Math.abs(value), KINETIC_SHARE * kinetic[k], unit));
      const top = modes[modes.length - 1];
      const outer = modes.map((mode) => this.cutSides.map((side) => this.outerPart(mode, side)));
      const unbound = outer.filter((parts) => parts.some(({ mass }) => mass > UNBOUND_MASS)).length;
      // Growth leaves behind the fine pieces that a smaller box needed.
      if (unbound === 0 && hasGrown && mayRestart) {
        mayRestart = false;
        this.restart();
        continue;
      }
      const allowed = unbound > 0 ? Math.max(tol, UNBOUND_TOL) : tol;
      const { errors, energies, pinning } = pieceErrors(
        this.problem,
        pieces,
        modes,
        scales,
        allowed,
        this.settings.tol,
      );
      pencil.factor(top.value);
      const threshold = Math.max(
        1,
        Math.max(...errors.filter((_, k) => this.canSplit(pieces[k]))) / POLLUTION,
      );
      const hidesWell = ({ floor, relief, from, to }: Piece): boolean =>
        floor < top.value && relief > MOST_RELIEF && to - from > POLE_WIDTH * this.length();
      const isSplit = this.split(
        (k) => errors[k] > threshold || pencil.firmness(k) < LEAST_FIRMNESS || hidesWell(pieces[k]),
      );
      // The mass next to a cut means little until the mode is roughly resolved.
      if (isSplit && threshold * (threshold > 1 ? POLLUTION * allowed : 0) > UNBOUND_MASS) continue;
      const isFarEnough =
        this.length() > MOST_GROWTH * this.firstLength ||
        (unbound > 0 && kinetic[modes.length - 1] < NEGLIGIBLE_ENERGY * Math.abs(top.value));
      const spills = this.cutSides.filter(
        (_, j) => !isFarEnough && outer.some((parts, m) => this.isFelt(parts[j], scales[m])),
      );
      hasGrown ||= unbound > 0 && spills.length > 0;
      for (const side of spills) this.extend(side, this.cut(side));
      if (isSplit || spills.length > 0) continue;
      if (!isFarEnough && this.reachWells(top.value)) continue;
      const cutErrors = outer.flatMap((parts, m) =>
        parts.map((part) => (DOUBT_TO_ERROR * part.kinetic) / scales[m]),
      );
      return {
        pieces,
        modes,
        scales,
        unbound,
        residue: Math.max(pinning, ...energies.filter((_, k) => !this.canSplit(pieces[k])), ...cutErrors),
      };
    }
    throw new BrqError(
      'TOLERANCE_NOT_MET',
      `the mesh does not settle, with eigenvalues near ${roughly(this.guesses[indices[0]])}; ${HINT}`,
    );
  }

  private cut(side: number): number {
    return side === 0 ? this.pieces[0].from : this.pieces[this.pieces.length - 1].to;
  }

  private length(): number {
    return this.cut(1) - this.cut(0);
  }

  private checkSize(pieces: number): void {
    const { count, tol, maxNodes } = this.settings;
    if (pieces * this.degree <= maxNodes) return;
    const found = `${count} eigenvalues to tol = ${tol} need more than ${maxNodes} nodes`;
    throw new BrqError('LIMIT_EXCEEDED', `${found}; ask for fewer, or raise maxNodes, and ${HINT}`);
  }

  /** At least `wanted` pieces over a range. */
  private cover(from: number, to: number, wanted: number): Piece[] {
    const breaks = featureBreaks(this.problem, from, to, this.settings.tol);
    for (const x of breaks) this.features.add(x);
    return this.divide(breaks, wanted);
  }

  /** Starts again from the breaks that the coefficients need. */
  private restart(): void {
    this.pieces = this.divide(
      [...this.features].sort((a, b) => a - b),
      this.settings.count * FIRST_PIECES.finite,
    );
  }

  private divide(breaks: readonly number[], wanted: number): Piece[] {
    const length = breaks[breaks.length - 1] - breaks[0];
    return breaks.slice(1).flatMap((end, k) => {
      const width = end - breaks[k];
      const parts = Math.ceil((wanted * width) / length);
      const at = (j: number): number => (j === parts ? end : breaks[k] + (width * j) / parts);
      return Array.from({ length: parts }, (_, j) => new Piece(this.problem, at(j), at(j + 1), this.degree));
    });
  }

  /** Moves a cut outwards until it is past `place`. */
  private extend(side: number, place: number): void {
    while (Math.abs(this.cut(side)) <= Math.abs(place)) {
      const cut = this.cut(side);
      if (side === 0) this.pieces = [...this.cover(GROWTH * cut, cut, 1), ...this.pieces];
      else this.pieces = [...this.pieces, ...this.cover(cut, GROWTH * cut, 1)];
    }
  }

  /** Takes in any well past the cuts that is deep enough to hold a state below `level`, and tells whether there was one. */
  private reachWells(level: number): boolean {
    const { pieces } = this;
    for (const side of this.cutSides) {
      const well = furthestWell(this.problem, this.cut(side), level);
      if (well !== this.cut(side)) this.extend(side, well);
    }
    return this.pieces !== pieces;
  }

  private canSplit({ from, to }: Piece): boolean {
    const { origin } = this.problem;
    const position = Math.max(Math.abs(from), Math.abs(to), Math.abs(origin + from));
    return to - from > ROUNDING_WIDTH * position + NARROWEST * this.firstLength;
  }

  /** Halves the pieces that fail, and tells whether there were any. */
  private split(fails: (piece: number) => boolean): boolean {
    const { problem, pieces, degree } = this;
    this.pieces = pieces.flatMap((piece, k) => {
      if (!fails(k) || !this.canSplit(piece)) return [piece];
      const middle = (piece.from + piece.to) / 2;
      return [new Piece(problem, piece.from, middle, degree), new Piece(problem, middle, piece.to, degree)];
    });
    return this.pieces.length > pieces.length;
  }

  /** The mass and the kinetic energy of a mode in the part of the mesh that the last move of a cut has added. */
  private outerPart({ vector }: Mode, side: number): { mass: number; kinetic: number } {
    const [cut, n] = [this.cut(side), this.degree + 1];
    const part = { mass: 0, kinetic: 0 };
    this.pieces.forEach(({ from, to, mass, stiffness }, k) => {
      if (((from + to) / 2 / cut) * GROWTH < 1 && (side === 0 ? from : to) !== cut) return;
      part.mass += quadraticForm(mass, vector, k * n, n);
      part.kinetic += stiffness[1] * vector[k * n + 1] ** 2;
    });
    return part;
  }

  /** Whether that much next to a cut changes the function, or an eigenvalue of the given scale. */
  private isFelt({ mass, kinetic }: { mass: number; kinetic: number }, scale: number): boolean {
    const { tol } = this.settings;
    return mass > Math.max(tol * tol, LEAST_MASS) || DOUBT_TO_ERROR * kinetic > (tol / ENERGY_MARGIN) * scale;
  }
}
