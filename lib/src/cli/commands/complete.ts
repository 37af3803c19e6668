import { FileError, type ModelNames, type Table } from "../../io/index.js";
import { DenseMatrix } from "../../linalg/dense.js";
import type { ObservationsInput } from "../../linalg/observations.js";
import { complete } from "../../tasks/complete.js";
import { columnOf, featureColumns, featuresOf } from "../dataset.js";
import type { Invocation, Report } from "../invocation.js";
import { modelWriter } from "../outputs.js";
import { abridged, MAX_PRINTED_ENTRIES, short } from "../text.js";

export const unreachableHint = (): string[] => ["Give a larger --epsilon, or --epsilon auto."];

interface Observed {
  entries: ObservationsInput;
  names: ModelNames;
  corner?: string;
}

function fromTriplets(table: Table, columns: number[]): Observed {
  if (columns.length !== 3)
    throw new FileError(
      table.path,
      `has ${columns.length} columns, but --triplets needs 3; choose them with --features row,column,value`,
    );
  const [row, column] = columns.slice(0, 2).map((j) => {
    const labels = table.labels(j);
    const distinct = [...new Set(labels)].sort((a, b) => (a < b ? -1 : 1));
    const places = new Map(distinct.map((label, place) => [label, place]));
    return { names: distinct.map(String), indices: labels.map((label) => places.get(label) as number) };
  });
  return {
    entries: {
      rows: row.names.length,
      columns: column.names.length,
      rowIndices: row.indices,
      columnIndices: column.indices,
      values: columnOf(table, columns[2]),
    },
    names: { rows: row.names, features: column.names },
    corner: table.named ? table.names[columns[0]] : undefined,
  };
}

/** A first column of text names the rows. */
function fromGrid(table: Table, columns: number[], { warn }: Invocation): Observed {
  const labelled = columns.length > 1 && table.named && table.isText(columns[0]);
  const { X, names } = featuresOf(table, columns.slice(labelled ? 1 : 0), "allow");
  if (X instanceof DenseMatrix && !X.data.some(Number.isNaN)) {
    warn(`${table.path} has no empty cell. If its lines are a row, a column and a value, add --triplets`);
  }
  return labelled
    ? {
        entries: X,
        names: { ...names, rows: table.labels(columns[0]).map(String) },
        corner: table.names[columns[0]],
      }
    : { entries: X, names };
}

export function run(invocation: Invocation): Report {
  const { files, flags, options, onIteration, aliases, warn } = invocation;
  const table = invocation.table(files[0]);
  const columns = featureColumns(table, flags);
  const { entries, names, corner } = flags.triplets
    ? fromTriplets(table, columns)
    : fromGrid(table, columns, invocation);
  aliases.M = files[0];
  const result = complete(entries, { ...options, onIteration });
  const { left, right, rank, singularValues, residual, epsilon, status } = result;
  for (const [what, blank, known] of [
    ["rows", result.unobservedRows, names.rows],
    ["columns", result.unobservedColumns, names.features],
  ] as const) {
    if (blank.length > 0)
      warn(
        `these ${what} have no known entry, and stay NaN: ${abridged(blank.map((k) => known?.[k] ?? k + 1))}`,
      );
  }
  const printed = flags.json && left.rows * right.rows <= MAX_PRINTED_ENTRIES;
  return {
    fields: { ...result, ...(printed ? { matrix: result.matrix } : {}), ...names },
    summary: [
      `Rank ${rank} for ${left.rows} × ${right.rows}: ${status}`,
      ...(names.features ? [`columns ${abridged(names.features)}`] : []),
      `singular values ${abridged(Array.from(singularValues, short)) || "none"}`,
      `residual ${short(residual)}, epsilon ${short(epsilon)}`,
    ],
    write: modelWriter(result, names, () => ({
      values: result.matrix,
      header: names.features,
      rowNames: names.rows,
      corner,
    })),
  };
}
