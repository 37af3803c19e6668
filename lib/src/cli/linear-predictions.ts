/** Applies a model whose features are columns of numbers. */
import { describeFault, faultError } from "../io/columns/faults.js";
import { FileError, type LoadedModel, type LoadedMultichannel } from "../io/index.js";
import type { FileTable } from "../io/table.js";
import { SparseMatrix } from "../linalg/sparse.js";
import { listed, nameFinder } from "../tables/names.js";
import { columnNamed, featureColumns } from "./columns.js";
import type { Invocation, Predictions } from "./invocation.js";
import { columnsOf, placesIn, type Use, warnOfUnits } from "./memory.js";
import { rowNamesOf } from "./row-names.js";
import { givenOutputs, outputsIn, simulated } from "./system-predictions.js";
import { counted } from "./text.js";
import { truthOf } from "./truth.js";

export type Linear = Exclude<LoadedModel, { kind: "low-rank" }> | LoadedMultichannel;

/** For each feature, a number that is 0 if the model makes no use of it. */
function weightsOf(model: Linear): Float64Array {
  if (model.kind === "principal")
    return model.means.map((_, j) => Number(model.loadings.row(j).some(Boolean)));
  if (model.kind === "multichannel-system") return Float64Array.from(model.inputOffsets, () => 1);
  return model.kind === "system" ? Float64Array.of(1) : model.kind === "regressor" ? model.x : model.weights;
}

export function namesInUse(model: Linear): string[] | undefined {
  const weights = weightsOf(model);
  return model.names.features?.filter((_, j) => weights[j] !== 0);
}

/** Only the columns in use need be there. Where names repeat, the second goes with the second. */
function byName(model: Linear, features: readonly string[], table: FileTable): Use {
  const [weights, find] = [weightsOf(model), nameFinder(table.names)];
  const places = new Map<string, number[]>();
  for (const [j, name] of table.names.entries()) places.set(name, [...(places.get(name) ?? []), j]);
  const repeats = (name: string): boolean => (places.get(name)?.length ?? 0) > 1;
  const same = features.some(repeats) ? placesIn(table, model.reading) : undefined;
  if (same?.columns.every((j, k) => table.names[j] === features[k])) return same;
  const columns = features.map((name, k) =>
    weights[k] === 0 ? -1 : repeats(name) ? table.indexOf(name) : (find(name) ?? -1),
  );
  const absent = features.filter((_, k) => weights[k] !== 0 && columns[k] < 0);
  if (absent.length === 0)
    return { columns, target: model.names.target === undefined ? undefined : find(model.names.target) };
  throw new FileError(
    table.path,
    `lacks ${counted(absent.length, "column")} that the model uses: ${listed(absent, 30)}; its columns are ${listed(table.names, 30)}`,
  );
}

function byPlace(
  model: Linear,
  table: FileTable,
  given: number | undefined,
  { flags, warn }: Invocation,
): Use {
  const { length: width } = weightsOf(model);
  const same = (flags.features ?? flags.ignore) ? undefined : placesIn(table, model.reading);
  const target = given ?? same?.target ?? table.labelColumn;
  if (same && (given === undefined || given === same.target)) return { ...same, target };
  const { reading } = model;
  if (
    reading?.targets &&
    !(flags.features ?? flags.ignore) &&
    table.names.length === reading.width - reading.targets.length
  ) {
    const outputs = reading.targets;
    return { columns: columnsOf(reading).map((j) => j - outputs.filter((output) => output < j).length) };
  }
  const all = featureColumns(
    table,
    flags,
    target,
    ...(model.kind === "multichannel-system" ? givenOutputs(model, table, flags) : []),
  );
  if (table.labelColumn !== undefined) {
    if (
      model.reading?.indexBase === undefined &&
      table.indexBase === 1 &&
      flags.indexBase === undefined &&
      all.length === width - 1
    )
      warn(
        `${table.path}: its features were counted from 1, and it has one fewer than the model; if the model's data had an index 0, add --index-base 0`,
      );
    return { columns: all, target };
  }
  const naming = all.length > width ? rowNamesOf(table, flags, [target])?.column : undefined;
  const columns = all.filter((j) => j !== naming);
  if (columns.length === width) return { columns, target };
  throw new FileError(
    table.path,
    `has ${all.length} columns, but the model takes ${width}; choose them with --features, --ignore or --target`,
  );
}

/** The columns in use where the model has them, with 0 for an unknown entry, and the rows that have one. */
function designOf(
  table: FileTable,
  places: readonly number[],
  features: readonly number[],
  width: number,
): { X: SparseMatrix; unknown: Set<number> } {
  const values = table.values(places);
  const given = values instanceof SparseMatrix ? values : SparseMatrix.fromDense(values);
  const starts = new Int32Array(width + 1);
  for (const [k, j] of features.entries()) starts[j + 1] = given.columnStarts[k + 1] - given.columnStarts[k];
  for (let j = 0; j < width; j++) starts[j + 1] += starts[j];
  const unknown = new Set(given.rowIndices.filter((_, k) => !Number.isFinite(given.values[k])));
  const entries = given.values.map((value) => (Number.isFinite(value) ? value : 0));
  return { X: new SparseMatrix(table.rows, width, starts, given.rowIndices, entries), unknown };
}

function apply(model: Linear, X: SparseMatrix, unknown: ReadonlySet<number>): Predictions["columns"] {
  switch (model.kind) {
    case "regressor":
      return { prediction: model.predict(X) };
    case "classifier":
      return { prediction: model.predict(X), score: model.scores(X) };
    case "system":
    case "multichannel-system":
      return simulated(model, X, unknown);
    case "principal": {
      const scores = model.transform(X);
      return Object.fromEntries(model.supports.map((_, c) => [`component ${c + 1}`, scores.column(c)]));
    }
  }
}

export function linearPredictions(model: Linear, whole: FileTable, invocation: Invocation): Predictions {
  const { names, reading } = model;
  const isMulti = model.kind === "multichannel-system";
  const outputs = isMulti ? outputsIn(model, whole, invocation.flags) : [];
  const given = isMulti ? undefined : columnNamed(whole, invocation.flags.target);
  const use =
    names.features && whole.named && whole.labelColumn === undefined
      ? byName(model, names.features, whole)
      : byPlace(model, whole, given, invocation);
  const target = model.kind === "principal" ? undefined : (given ?? use.target);
  const weights = weightsOf(model);
  const features = [...weights.keys()].filter((k) => weights[k] !== 0 && use.columns[k] < whole.names.length);
  const places = features.map((k) => use.columns[k]);
  const table = whole.using(
    target === undefined || model.kind === "classifier" ? [...places, ...outputs] : [...places, target],
  );
  const then = reading ? columnsOf(reading) : [];
  warnOfUnits(
    table,
    reading,
    features.map((k) => [then[k], use.columns[k]]),
    invocation,
  );

  const { X, unknown } = designOf(table, places, features, weights.length);
  const faults = unknown.size > 0 ? table.faults(places, "refuse") : [];
  if (unknown.size === table.rows && faults.length > 0) throw faultError(table.path, faults);
  const columns = Object.entries(apply(model, X, unknown)).map(([heading, values]) => [
    heading,
    unknown.size > 0 ? Array.from(values, (value, i) => (unknown.has(i) ? Number.NaN : value)) : values,
  ]);
  const held =
    (model.kind === "system" || isMulti) && unknown.size > 0
      ? ["there the input was held at its last value, which bears on the rows after"]
      : [];
  return {
    columns: Object.fromEntries(columns),
    causes: [...faults.map(describeFault), ...held],
    truth:
      target === undefined
        ? undefined
        : truthOf(table, target, model.kind === "classifier" ? model.classes : undefined, invocation),
    truths: outputs.map((j) => truthOf(table, j, undefined, invocation)),
    taken: [...places, target, ...outputs],
  };
}
