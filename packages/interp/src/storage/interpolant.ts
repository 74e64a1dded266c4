// An interpolant as plain data. The plain rational one takes format 1, and any other format 2. That holds the
// fitted pieces themselves, so a later release, whose rules may differ, still gives the same curve.
import { BrqError } from '@brq/core';
import {
  checkAllFinite,
  checkChoice,
  checkOptions,
  isArrayLike,
  once,
  restoreOrder,
  viewVector,
} from '@brq/core/internal';
import { type CurveModel, rationalCurve, rationalSamples } from '../curve/model.js';
import {
  type InterpolationMethod,
  readShape,
  type Shape,
  SHAPE_OPTIONS,
  type ShapeOptions,
} from '../curve/settings.js';
import { PIECEWISE_METHODS } from '../pieces/fit.js';
import type { Pieces } from '../pieces/pieces.js';
import { buildModel, type Form, type Model, type Settings } from '../rational/model.js';
import { readTable, type Table } from '../samples/table.js';
import { checkChecksum, type Envelope, INTERPOLANT, load, seal, store, type Stored } from './envelope.js';
import { checksumOfModel, commonFields, readModel } from './version-1.js';

/** An interpolant as plain data. Arrays are in the order in which the nodes were given. */
export interface InterpolantJson {
  /** Names the kind of data. */
  readonly format: 'brq-interpolant';
  /** 1 for a plain rational curve, and 2 for any other, which then has more fields. */
  readonly version: number;
  /** In the order in which they were given. `'-0'` stands for −0, which JSON lacks. */
  readonly nodes: Stored[];
  /** One series, or several. */
  readonly values: Stored[] | Stored[][];
  /** The true weights are these × 2^weightExponent. There are none unless the curve is rational. */
  readonly weights: Stored[];
  /** The power of two that was taken out of `weights`. */
  readonly weightExponent: number;
  /** Null for the user's own weights, and unless the curve is rational. */
  readonly d: number | null;
  /** Whether the data chose d, so that an edit chooses it again. */
  readonly automatic: boolean;
  /** The option `poles`. */
  readonly poles: { real: number; imaginary: number }[];
  /** The option `form`. */
  readonly form: Form;
  /** The option `extrapolate`. */
  readonly extrapolate: boolean;
  /** Shows a changed digit, which would otherwise pass for data. */
  readonly checksum: string;
}

interface Version2 extends InterpolantJson {
  readonly method: InterpolationMethod;
  /** An infinite bound is null. */
  readonly options: Omit<Shape, 'bounds'> & { readonly bounds?: (number | null)[] };
  /** For each series, the rows in which it has no value. `values` holds 0 there. */
  readonly absent: number[][];
  readonly pieces: StoredPieces[];
}

/** See `Pieces`. The nodes and the values are left out if they are those of the sorted table. */
interface StoredPieces {
  readonly nodes?: Stored[];
  readonly values?: Stored[];
  /** The number of coefficients in each cell's bend. */
  readonly lengths: number[];
  readonly bends: Stored[];
  readonly errors: number[];
}

export function curveToJson({
  table,
  shape,
  settings,
  method,
  pieces,
  rational,
}: CurveModel): InterpolantJson {
  const model = pieces ? undefined : rational().model;
  const { bounds, wrap, maxGap } = shape;
  if (model && [bounds, wrap, maxGap].every((option) => option === undefined))
    return { ...commonFields(model, model, model), checksum: checksumOfModel(model) };

  const filled = table.series.map((values) => values.map((value) => (Number.isNaN(value) ? 0 : value)));
  const options = { ...shape, bounds: bounds?.map((bound) => (Number.isFinite(bound) ? bound + 0 : null)) };
  return seal<Omit<Version2, 'checksum'>, 'brq-interpolant'>(
    {
      ...commonFields({ ...table, series: filled }, settings, model),
      method,
      options: JSON.parse(JSON.stringify(options)),
      absent: table.series.map((values) => {
        const rows = restoreOrder(values, table.order);
        return Array.from(rows.keys()).filter((row) => Number.isNaN(rows[row]));
      }),
      pieces: (pieces ?? []).map((own, s) => storePieces(own, table.nodes, table.series[s])),
    },
    INTERPOLANT,
  );
}

function storePieces(
  { nodes, values, starts, bends, errors }: Pieces,
  x: Float64Array,
  y: Float64Array,
): StoredPieces {
  const isSame = (a: Float64Array, b: Float64Array): boolean =>
    a.length === b.length && a.every((value, i) => Object.is(value, b[i]));
  return {
    ...(!isSame(nodes, x) && { nodes: store(nodes) }),
    ...(!isSame(values, y) && { values: store(values) }),
    lengths: Array.from(errors, (_, cell) => starts[cell + 1] - starts[cell]),
    bends: store(bends),
    errors: Array.from(errors, (error) => Math.min(error, Number.MAX_VALUE)),
  };
}

export function curveFromJson(envelope: Envelope): CurveModel {
  const json = envelope as Version2;
  if (json.version === 1) {
    const model = readModel(json);
    checkChecksum(json, checksumOfModel(model));
    return ofRational(model, model, { method: 'rational' });
  }
  checkOptions(json.options, SHAPE_OPTIONS, 'options');
  const { bounds } = json.options;
  const limits = isArrayLike(bounds) ? [bounds[0] ?? -Infinity, bounds[1] ?? Infinity] : bounds;
  const shape = readShape({ ...json.options, bounds: limits } as ShapeOptions);
  const table = readTable(load(json.nodes), withAbsent(load(json.values), json.absent), shape);
  const method = checkChoice(json.method, 'method', ['rational', ...PIECEWISE_METHODS]);
  if (method === 'rational') return ofRational(readModel(json, rationalSamples(table, shape)), table, shape);

  if (!Array.isArray(json.pieces) || json.pieces.length !== table.series.length) throw mismatch('pieces');
  const extrapolate = checkChoice(json.extrapolate, 'extrapolate', [true, false]);
  const settings: Settings = { degree: 'auto', poles: [], form: 'second', extrapolate };
  const pieces = table.series.map((values, s) => readPieces(json.pieces[s], table.nodes, values));
  const rational = once(() => rationalCurve(buildModel(rationalSamples(table, shape), settings)));
  return { table, shape, settings, method, pieces, rational };
}

function ofRational(model: Model, table: Table, shape: Shape): CurveModel {
  const { degree, poles, form, extrapolate } = model;
  const settings = { degree, poles, form, extrapolate };
  return { table, shape, settings, method: 'rational', rational: once(() => rationalCurve(model)) };
}

function withAbsent(values: unknown, absent: unknown): unknown {
  if (!Array.isArray(values) || !Array.isArray(absent)) throw mismatch('absent');
  absent.forEach((rows, s) => {
    for (const row of viewVector(rows, 'absent')) {
      if (!Array.isArray(values[s]) || !(row in values[s])) throw mismatch('absent');
      values[s][row] = NaN;
    }
  });
  return values;
}

function readPieces(stored: StoredPieces | null, x: Float64Array, y: Float64Array): Pieces {
  const vector = (key: keyof StoredPieces, usual?: Float64Array): Float64Array => {
    const array = viewVector(load(stored?.[key]) ?? usual, `pieces.${key}`);
    checkAllFinite(array, `pieces.${key}`);
    return array;
  };
  const [nodes, values] = [vector('nodes', x), vector('values', y)];
  const [lengths, bends, errors] = [vector('lengths'), vector('bends'), vector('errors')];
  const starts = new Uint32Array(lengths.length + 1);
  lengths.forEach((length, cell) => (starts[cell + 1] = starts[cell] + length));
  const isWhole =
    [values.length, starts.length, errors.length + 1].every((count) => count === nodes.length) &&
    starts[lengths.length] === bends.length &&
    lengths.every(
      (length, cell) =>
        length === starts[cell + 1] - starts[cell] && length >= 0 && nodes[cell] <= nodes[cell + 1],
    );
  if (!isWhole) throw mismatch('pieces');
  return { nodes, values, starts, bends, errors };
}

const mismatch = (field: string): BrqError =>
  new BrqError('DAMAGED_DATA', `${field} does not fit the samples`);
