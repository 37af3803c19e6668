import type { DenseMatrix } from "../linalg/dense.js";
import type { SparseMatrix } from "../linalg/sparse.js";
import { quote } from "../tables/cells.js";
import { matVariables } from "./binary/mat.js";
import { matrixMarketVariables } from "./binary/matrix-market.js";
import { npyVariables } from "./binary/npy.js";
import { npzVariables } from "./binary/npz.js";
import { decodePng, type PngImage } from "./binary/png.js";
import { readBytes } from "./bytes.js";
import type { Variable } from "./contents.js";
import { FileError } from "./file-error.js";
import { markedFormat, textFormat } from "./format.js";
import { type Table, tableOf } from "./table.js";
import { decodeText } from "./text/decode.js";
import { delimitedTable } from "./text/delimited.js";
import { jsonContents, type TableVariable } from "./text/json.js";
import { libsvmTable } from "./text/libsvm.js";
import { checkReadOptions, type ReadOptions } from "./text/options.js";

export type VariableSummary = Pick<Variable, "name" | "description" | "readable">;

const LISTED = 50;

function pngVariables(bytes: Uint8Array, path: string): Variable[] {
  const { channels } = decodePng(bytes, path);
  const [first] = channels;
  const grey = channels.every(({ data }) => data.every((value, k) => value === first.data[k]));
  const read = (): DenseMatrix => {
    if (grey) return first;
    throw new FileError(
      path,
      "is a colour image, which is not one matrix; save it in grey, or use readImage",
    );
  };
  const description = `${first.rows} × ${first.columns} ${grey ? "grey" : "colour"} image`;
  return [{ name: "", description, readable: grey, read }];
}

const READERS = {
  npy: npyVariables,
  npz: npzVariables,
  mat: matVariables,
  mtx: matrixMarketVariables,
  png: pngVariables,
};

function contentsOf(path: string, options: ReadOptions): { variables: TableVariable[]; whole?: () => Table } {
  checkReadOptions(options);
  const bytes = readBytes(path);
  const warnings: string[] = [];
  const format = options.format ?? markedFormat(path, bytes);
  if (format && format !== "table" && format !== "libsvm" && format !== "json") {
    const variables = READERS[format](bytes, path).map((variable) => {
      const { name, description, readable } = variable;
      return {
        name,
        description,
        readable,
        table: () => tableOf({ path, values: variable.read(), warnings }),
      };
    });
    return { variables };
  }
  const text = decodeText(bytes, path, options.encoding, warnings);
  const kind = format ?? textFormat(path, text);
  if (kind === "json") return jsonContents(path, text, warnings);
  const table =
    kind === "libsvm" ? libsvmTable(path, text, warnings) : delimitedTable(path, text, options, warnings);
  const description = `${kind === "libsvm" ? "LIBSVM table" : "table"} of ${table.rows} rows`;
  return { variables: [{ name: "", description, readable: true, table: () => table }] };
}

function choose(path: string, variables: TableVariable[], wanted: string | undefined): TableVariable {
  if (variables.length === 0) throw new FileError(path, "holds no variables");
  const matching = variables.filter(({ name, readable }) =>
    wanted === undefined ? readable : name === wanted,
  );
  if (matching.length === 1) return matching[0];
  // Reading it says why it cannot be read.
  if (wanted === undefined && variables.length === 1) return variables[0];
  if (wanted !== undefined && variables.length === 1 && variables[0].name === "") {
    throw new FileError(path, `has no variable ${quote(wanted)}: it holds one array, which has no name`);
  }
  const listed = variables.slice(0, LISTED).map(({ name, description }) => `${name} (${description})`);
  if (variables.length > LISTED) listed.push(`and ${variables.length - LISTED} more`);
  const unnamed =
    matching.length > 1 ? "holds several variables, so name one" : "holds no real matrix or vector";
  const cause =
    wanted === undefined
      ? unnamed
      : `has ${matching.length > 1 ? "more than one" : "no"} variable ${quote(wanted)}`;
  throw new FileError(path, `${cause}; it holds ${listed.join(", ")}`);
}

function report(table: Table, { onWarning }: ReadOptions): Table {
  for (const warning of table.warnings) onWarning?.(`${table.path}: ${warning}`);
  return table;
}

/** Reads a file of any format as named columns, which may hold text. */
export function readTable(path: string, options: ReadOptions = {}): Table {
  const { variables, whole } = contentsOf(path, options);
  return report(
    whole && options.variable === undefined ? whole() : choose(path, variables, options.variable).table(),
    options,
  );
}

/** Reads a file of any format as a matrix. A vector is one column, and a missing cell is NaN. */
export function readMatrix(path: string, options: ReadOptions = {}): DenseMatrix | SparseMatrix {
  return report(
    choose(path, contentsOf(path, options).variables, options.variable).table(),
    options,
  ).numbers();
}

/** What a file holds. A format without names gives one entry, whose name is empty. */
export function listVariables(path: string, options: ReadOptions = {}): VariableSummary[] {
  return contentsOf(path, options).variables.map(({ name, description, readable }) => ({
    name,
    description,
    readable,
  }));
}

export function readImage(path: string): PngImage {
  const bytes = readBytes(path);
  if (markedFormat(path, bytes) !== "png") throw new FileError(path, "is not a PNG image");
  return decodePng(bytes, path);
}
