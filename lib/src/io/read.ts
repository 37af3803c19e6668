import type { DenseMatrix } from "../linalg/dense.js";
import type { SparseMatrix } from "../linalg/sparse.js";
import { archivedFiles, innermost, isArchive, type OpenFile } from "./archive.js";
import type { PngImage } from "./binary/png.js";
import { readBytes } from "./bytes.js";
import type { Variable } from "./contents.js";
import { FileError } from "./file-error.js";
import { markedFormat } from "./format.js";
import { decodeImage, isImage } from "./images.js";
import { levelsOf } from "./levels.js";
import { contentsOf, openTable } from "./open.js";
import type { Table } from "./table.js";
import { checkReadOptions, type ReadOptions } from "./text/options.js";

export type VariableSummary = Pick<Variable, "name" | "description" | "readable">;

function opened(path: string, options: ReadOptions): OpenFile {
  checkReadOptions(options);
  return { path, bytes: readBytes(path) };
}

/** Reads a file of any format as named columns, which may hold text. */
export function readTable(path: string, options: ReadOptions = {}): Table {
  return openTable(opened(path, options), options);
}

/** Reads a file of any format as a matrix. A vector is one column, and a missing cell is NaN. */
export function readMatrix(path: string, options: ReadOptions = {}): DenseMatrix | SparseMatrix {
  return openTable(opened(path, options), options, "matrix").numbers();
}

/** What a file holds. A format without names gives one entry, whose name is empty. */
export function listVariables(path: string, options: ReadOptions = {}): VariableSummary[] {
  const file = opened(path, options);
  const format = options.format ?? markedFormat(path, file.bytes);
  const entries = isArchive(format)
    ? archivedFiles(file, format)
    : contentsOf(file, format, options, { warnings: [], warn() {} }).entries;
  return entries.map(({ name, description, readable }) => ({ name, description, readable }));
}

/** A PNG, JPEG or TIFF. A TIFF of floats or of wide integers is fitted into 8 or 16 bits; `readMatrix` gives its own values. */
export function readImage(path: string, options: Pick<ReadOptions, "variable" | "onWarning"> = {}): PngImage {
  const { format, variable, ...file } = innermost(opened(path, options), options);
  if (!isImage(format)) throw new FileError(path, "is not a PNG image, a JPEG or a TIFF");
  const { warnings = [], ...image } = decodeImage(file, format, variable);
  const { levels, remark } = levelsOf(image);
  for (const warning of [...warnings, remark]) if (warning) options.onWarning?.(`${file.path}: ${warning}`);
  return levels;
}
