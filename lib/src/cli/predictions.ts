/** Applies each kind of saved model to the user's files. */

import { FileError, type LoadedFit, type LoadedModel, type Table } from "../io/index.js";
import { isFit } from "../io/models/format.js";
import type { Matrix } from "../linalg/input.js";
import { SparseMatrix, withRoom } from "../linalg/sparse.js";
import { bagOfWords } from "../text/vocabulary.js";
import { columnOf, featureColumns, featuresOf } from "./dataset.js";
import { fitPredictions } from "./fit-predictions.js";
import type { Invocation, Predictions } from "./invocation.js";
import { readMail } from "./mail.js";

type Of<Kind> = Extract<LoadedModel, { kind: Kind }>;

/** A LIBSVM file is only as wide as its last nonzero. */
function resized({ rows, columns, columnStarts, rowIndices, values }: SparseMatrix, width: number): Matrix {
  const starts = Int32Array.from({ length: width + 1 }, (_, j) => columnStarts[Math.min(j, columns)]);
  const end = starts[width];
  return new SparseMatrix(rows, width, starts, rowIndices.subarray(0, end), values.subarray(0, end));
}

/** By name where the model and the table both have names, and then only the columns in use need be there; else by position. */
function featuresFor(
  { names }: LoadedModel,
  used: (j: number) => boolean,
  width: number,
  table: Table,
  columns: number[],
): Matrix {
  const { features } = names;
  if (features && table.named && table.labelColumn === undefined) {
    const X = withRoom(
      table.rows,
      width,
      new Int32Array(width + 1),
      features.filter((_, j) => used(j)).length * table.rows,
    );
    for (let j = 0; j < width; j++) {
      X.columnStarts[j + 1] = X.columnStarts[j] + (used(j) ? table.rows : 0);
      if (used(j)) X.values.set(columnOf(table, table.indexOf(features[j])), X.columnStarts[j]);
    }
    for (let k = 0; k < X.values.length; k++) X.rowIndices[k] = k % table.rows;
    return X;
  }
  const { X } = featuresOf(table, columns);
  if (table.labelColumn !== undefined && X instanceof SparseMatrix) return resized(X, width);
  if (X.columns === width) return X;
  throw new FileError(
    table.path,
    `has ${X.columns} columns, but the model takes ${width}; choose them with --features, --ignore or --target`,
  );
}

function classes(model: Of<"classifier">, X: Matrix): Predictions["columns"] {
  return { prediction: model.predict(X), score: model.scores(X) };
}

function entries(model: Of<"low-rank">, table: Table, columns: number[]): Predictions["columns"] {
  if (columns.length !== 2)
    throw new FileError(
      table.path,
      `has ${columns.length} columns, but must list pairs of a row and a column; choose them with --features or --target`,
    );
  const [row, column] = [
    [model.names.rows, model.left.rows, "row"] as const,
    [model.names.features, model.right.rows, "column"] as const,
  ].map(([names, size, what], k) => {
    const places = new Map(names?.map((name, place) => [name, place]));
    const labels = table.labels(columns[k]);
    const indices = labels.map((label) => {
      const place = names ? places.get(String(label)) : Number(label) - 1;
      if (place !== undefined && Number.isInteger(place) && place >= 0 && place < size) return place;
      throw new FileError(
        table.path,
        `the model has no ${what} ${JSON.stringify(label)}${names ? "" : `; they run from 1 to ${size}`}`,
      );
    });
    return { labels, indices };
  });
  return {
    row: row.labels,
    column: column.labels,
    prediction: row.indices.map((i, k) => model.predict(i, column.indices[k])),
  };
}

function onTable(model: LoadedModel, table: Table, columns: number[]): Predictions["columns"] {
  const weighted = (x: Float64Array): Matrix =>
    featuresFor(model, (j) => x[j] !== 0, x.length, table, columns);
  switch (model.kind) {
    case "regressor":
      return { prediction: model.predict(weighted(model.x)) };
    case "classifier":
      return classes(model, weighted(model.weights));
    case "system":
      return { prediction: model.simulate(weighted(Float64Array.of(1)).column(0)) };
    case "low-rank":
      return entries(model, table, columns);
    case "principal": {
      const scores = model.transform(
        weighted(model.means.map((_, j) => Number(model.loadings.row(j).some(Boolean)))),
      );
      return Object.fromEntries(model.supports.map((_, c) => [`component ${c + 1}`, scores.column(c)]));
    }
  }
}

export async function predictions(
  model: LoadedModel | LoadedFit,
  files: readonly string[],
  invocation: Invocation,
): Promise<Predictions> {
  if (model.kind === "classifier" && model.names.source === "mail") {
    const messages = await readMail(files, invocation);
    const X = bagOfWords(
      messages.map(({ stems }) => stems),
      model.names.features as string[],
    );
    return { columns: { file: messages.map(({ path }) => path), ...classes(model, X) } };
  }
  if (files.length > 1) throw new FileError(files[1], "is one file too many: this model takes one table");
  const table = invocation.table(files[0]);
  if (isFit(model)) return fitPredictions(model, table, invocation);
  const { target: given } = invocation.flags;
  const known = table.named
    ? table.names.findIndex((name) => name.toLowerCase() === model.names.target?.toLowerCase())
    : -1;
  const target = given === undefined ? (known < 0 ? table.labelColumn : known) : table.indexOf(given);
  const columns = onTable(model, table, featureColumns(table, invocation.flags, target));
  if (target === undefined || model.kind === "principal") return { columns };
  try {
    return { columns, truth: model.kind === "classifier" ? table.labels(target) : columnOf(table, target) };
  } catch (error) {
    // New data may well have the target's column and leave it empty.
    if (given !== undefined || !(error instanceof FileError)) throw error;
    return { columns };
  }
}
