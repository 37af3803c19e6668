/** The entries of a completed matrix that a table of pairs asks for. */
import { FileError, type LoadedImputed, type LoadedModel } from "../io/index.js";
import type { FileTable } from "../io/table.js";
import { isCode, parseNumber } from "../tables/cells.js";
import { listed, nameFinder } from "../tables/names.js";
import { columnNamed, featureColumns } from "./columns.js";
import type { Invocation, Predictions } from "./invocation.js";
import { placesIn, readLike, type Use } from "./memory.js";
import { namesIn } from "./row-names.js";
import { counted } from "./text.js";
import { tripletColumns } from "./triplets.js";

export type Filled = Extract<LoadedModel, { kind: "low-rank" }> | LoadedImputed;
type Finder = (name: string) => number | undefined;

export const isFilled = (model: { kind: string }): model is Filled =>
  model.kind === "low-rank" || model.kind === "imputed";

const shapeOf = (model: Filled): number[] =>
  model.kind === "imputed" ? [model.rows, model.columns] : [model.left.rows, model.right.rows];

/** A model of `impute` has an answer for a name that it does not know. */
function cellOf(model: Filled, row: number | undefined, column: number | undefined): number {
  if (model.kind === "imputed") return model.predict(row ?? null, column ?? null);
  return row === undefined || column === undefined ? Number.NaN : model.predict(row, column);
}

/** Pairs are all names, so only the model can tell whether the first is a header. */
export function readPairs({ names, reading }: Filled, file: string, invocation: Invocation): FileTable {
  const held: string[] = [];
  const quietly: Invocation["table"] = (_, options) =>
    invocation.table(file, { onWarning: (text) => held.push(text), ...options });
  const table = readLike(reading, reading?.headings?.slice(0, 2), file, { ...invocation, table: quietly });
  const [row, column] = table.names;
  const isPair = reading && table.named && (names.rows?.includes(row) || names.features?.includes(column));
  if (isPair && invocation.flags.header === undefined) return invocation.table(file, { header: false });
  held.forEach(invocation.warn);
  return table;
}

function pairColumns({ reading }: Filled, table: FileTable, invocation: Invocation): Use {
  const { flags } = invocation;
  const given = columnNamed(table, flags.target);
  if (!(flags.features ?? flags.ignore)) {
    const [row, column, value] = (table.named && reading?.headings?.map(nameFinder(table.names))) || [];
    if (row !== undefined && column !== undefined) return { columns: [row, column], target: given ?? value };
    const same =
      reading?.target !== undefined && table.names.length > 2 ? placesIn(table, reading) : undefined;
    if (same && given === undefined) return same;
  }
  const naming = flags.rowNames ? table.indexOf(flags.rowNames) : undefined;
  const columns = featureColumns(table, flags, given, naming);
  if (columns.length === 2) return { columns, target: given };
  const three = given === undefined ? tripletColumns(table, columns, invocation) : undefined;
  if (three && !table.isText(three[2])) return { columns: three.slice(0, 2), target: three[2] };
  throw new FileError(
    table.path,
    `has ${counted(columns.length, "column")}, but must list pairs of a row and a column; choose them with --features or --target`,
  );
}

function byNumber(size: number): Finder {
  return (name) => {
    const place = parseNumber(name) - 1;
    return Number.isInteger(place) && place >= 0 && place < size ? place : undefined;
  };
}

/** @param keepsDigits Models that record nothing of their data have 7 for "007". */
function byName(names: readonly string[], keepsDigits: boolean): Finder {
  const places = new Map(names.map((name, place) => [name, place]));
  return (name) =>
    places.get(name) ?? (keepsDigits && isCode(name) ? undefined : places.get(String(parseNumber(name))));
}

function rowFinder(model: Filled, asked: readonly string[], path: string, { warn }: Invocation): Finder {
  const { names, reading } = model;
  const numbered = byNumber(shapeOf(model)[0]);
  if (!names.rows) return numbered;
  const named = byName(names.rows, reading !== undefined);
  if (!reading?.rowsByNumber) return named;
  if (names.rows.every((name) => Number.isNaN(parseNumber(name))))
    return (name) => named(name) ?? numbered(name);
  if (asked.some((name) => numbered(name) === undefined && named(name) !== undefined)) return named;
  if (asked.some((name) => named(name) !== undefined && named(name) !== numbered(name)))
    warn(
      `${path}: its rows were taken for numbers from 1, though the model's rows have such names too; to go by name, run complete with --keep-row-names`,
    );
  return numbered;
}

export function pairPredictions(model: Filled, table: FileTable, invocation: Invocation): Predictions {
  const { columns, target } = pairColumns(model, table, invocation);
  const { names, reading } = model;
  const [height, width] = shapeOf(model);
  const [row, column] = columns.map((j) => namesIn(table, j));
  const finders = [
    rowFinder(model, row, table.path, invocation),
    names.features ? byName(names.features, reading !== undefined) : byNumber(width),
  ];
  const [i, j] = [row, column].map((asked, k) => asked.map(finders[k]));
  const prediction = i.map((place, k) => cellOf(model, place, j[k]));
  const causes = (
    [
      ["row", row, i, names.rows, height],
      ["column", column, j, names.features, width],
    ] as const
  ).flatMap(([what, asked, places, known, size]) => {
    const absent = [...new Set(asked.filter((_, k) => places[k] === undefined))];
    const subject = absent.length === 1 ? what : `${what}s`;
    return absent.length > 0
      ? [`the model has no ${subject} ${listed(absent)}${known ? "" : `; they run from 1 to ${size}`}`]
      : [];
  });
  if (model.kind === "imputed" && causes.length > 0) {
    const count = i.filter((place, k) => place === undefined || j[k] === undefined).length;
    invocation.warn(
      [`${count} of ${counted(i.length, "pair")} had a new name, and got the offsets alone:`, ...causes].join(
        "\n  ",
      ),
    );
  }
  const isBlank = prediction.some(
    (value, k) => Number.isNaN(value) && i[k] !== undefined && j[k] !== undefined,
  );
  if (isBlank) causes.push("some rows or columns had no known entry in the model's data");
  const truth = target === undefined ? undefined : table.using([target]).column(target);
  return {
    columns: { row, column, prediction },
    causes,
    truth: truth && Array.from(truth, (value) => (Number.isNaN(value) ? undefined : value)),
    taken: [...columns, target],
  };
}
