import { DenseMatrix } from "../../linalg/dense.js";
import { type ImputeResult, impute } from "../../tasks/impute.js";
import { imputationName } from "../../tasks/presentation/summaries.js";
import { checkColumns } from "../columns.js";
import { writeFilled } from "../filled-table.js";
import { type GappyTable, gappyTable } from "../gappy-table.js";
import type { Invocation, Report } from "../invocation.js";
import { checkRoom, fromTriplets, type Observed } from "../observed.js";
import { extensionOf, modelWriter } from "../outputs.js";
import { abridged, counted, MAX_PRINTED_ENTRIES } from "../text.js";

const isTable = (observed: Observed): observed is GappyTable => "table" in observed;
const rounded = (value: number): string => String(Number(value.toPrecision(4)));

function errorLines({ heldOut: { error, meansError, cells }, units }: ImputeResult): string[] {
  if (cells === 0) return [];
  const unit = units === "mixed" ? " standard deviations" : "";
  return [
    `error on ${counted(cells, "held-out cell")}: ${rounded(error)}${unit}; with the columns' means, ${rounded(meansError)}`,
  ];
}

/** Among mixed units, the offsets say nothing of a column without a value. */
function blankColumns({ units, unobservedColumns }: ImputeResult): number[] {
  return units === "mixed" ? unobservedColumns : [];
}

function withoutBlanks(result: ImputeResult): DenseMatrix {
  const blank = new Set(blankColumns(result));
  const { matrix, rows, columns } = result;
  return blank.size === 0
    ? matrix
    : DenseMatrix.from(rows, columns, (i, j) => (blank.has(j) ? Number.NaN : matrix.get(i, j)));
}

function warnOfUnobserved(result: ImputeResult, observed: Observed, { warn }: Invocation): void {
  const { names } = observed;
  const isLeft = isTable(observed) && blankColumns(result).length > 0;
  for (const [what, blank, known, fate] of [
    ["rows", result.unobservedRows, names.rows, "get typical values"],
    [
      "columns",
      result.unobservedColumns,
      names.features,
      isLeft ? "stay empty in the filled table" : "get typical values",
    ],
  ] as const) {
    if (blank.length > 0)
      warn(
        `these ${what} have no known cell, and ${fate}: ${abridged(blank.map((k) => known?.[k] ?? k + 1))}`,
      );
  }
}

export function run(invocation: Invocation): Report {
  const { files, flags, options, onIteration, aliases, warn } = invocation;
  // A row of gaps is a row to fill.
  const whole = invocation.table(files[0], flags.triplets ? {} : { emptyRows: "missing" });
  checkColumns(whole, [flags.features, flags.ignore, flags.rowNames]);
  const observed = (flags.triplets ? fromTriplets : gappyTable)(whole, invocation);
  const { entries, names, reading, rowNames, corner } = observed;
  const grid = isTable(observed) ? observed : undefined;
  checkRoom(entries, flags);
  aliases.M = files[0];
  const result = impute(entries, { ...options, covariates: grid?.covariates, onIteration });
  result.notes.forEach(warn);
  warnOfUnobserved(result, observed, invocation);

  const { rows, columns, parts, status } = result;
  const helping = grid?.helping.map((j) => whole.names[j]) ?? [];
  const printed = flags.json && rows * columns <= MAX_PRINTED_ENTRIES;
  const writeModel = modelWriter(result, { names, reading }, () => ({
    values: grid ? withoutBlanks(result) : result.matrix,
    header: names.features,
    rowNames,
    corner,
  }));
  return {
    fields: {
      ...result,
      ...(printed ? { matrix: result.matrix } : {}),
      rowNames: names.rows,
      features: names.features,
    },
    summary: [
      `${counted(rows * columns - parts.known.values.length, "gap")} in ${rows} × ${columns}: ${status}`,
      `model: ${imputationName(result.method, result.rank)}${helping.length > 0 ? `, helped by ${abridged(helping)}` : ""}`,
      ...errorLines(result),
      ...(flags.out ? [] : ["To keep the result, add --out filled.csv or --out model.json"]),
    ],
    write(path) {
      const isText = [".csv", ".tsv"].includes(extensionOf(path));
      if (!(isText && grid?.entries instanceof DenseMatrix)) return writeModel(path);
      writeFilled(path, grid.table, grid.columns, withoutBlanks(result), flags);
    },
  };
}
