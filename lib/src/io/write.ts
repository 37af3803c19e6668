import { extname } from "node:path";
import { InputError } from "../core/errors.js";
import { checkChoice, checkLength, checkOptions } from "../core/validate.js";
import type { DenseMatrix } from "../linalg/dense.js";
import { columnNames, isFrame } from "../linalg/frames.js";
import { type MatrixInput, toDense, toMatrixWithGaps, type VectorInput } from "../linalg/input.js";
import { writeAtomically } from "./atomic.js";
import type { DecodedImage } from "./binary/image.js";
import { encodeNpy } from "./binary/npy.js";
import { encodePng, type PngImage } from "./binary/png.js";
import { encodeTiff } from "./binary/tiff.js";
import { FileError } from "./file-error.js";
import { clippedLevels, type Levels, levelsOf } from "./levels.js";
import { spell, writeCsv } from "./write-csv.js";

const isTiff = (path: string): boolean => /\.tiff?$/i.test(path);

/** A TIFF if the extension says so, and otherwise a PNG. */
export function writeImage(path: string, image: PngImage): void {
  writeAtomically(path, isTiff(path) ? encodeTiff(image) : encodePng(image));
}

/**
 * The same for values of any range, which a TIFF holds as floats unless they are levels.
 * @param fitted The image in the whole numbers of a PNG.
 */
export function writePicture(
  path: string,
  image: DecodedImage,
  fitted: Levels,
  onWarning?: (message: string) => void,
): void {
  const { levels, remark, isExact } = fitted;
  if (isTiff(path)) writeAtomically(path, encodeTiff(isExact ? levels : image));
  else if (image.channels.every(({ data }) => data.every(Number.isFinite))) {
    writeImage(path, levels);
    if (remark) onWarning?.(`${path}: ${remark}; to keep the values as they are, write .tif or .npy`);
  } else throw new FileError(path, "PNG cannot hold a missing or infinite entry; write .npy");
}

function* rowsOf(matrix: DenseMatrix): Generator<Float64Array> {
  for (let i = 0; i < matrix.rows; i++) yield matrix.row(i);
}

function* jsonLines(
  matrix: DenseMatrix,
  flat: boolean,
  names: readonly string[] | undefined,
): Generator<string> {
  const keys = names?.map((name) => `${JSON.stringify(name)}:`);
  yield "[";
  for (let i = 0; i < matrix.rows; i++) {
    const cells = Array.from(
      matrix.row(i),
      (value, j) => (keys?.[j] ?? "") + (Number.isNaN(value) ? "null" : spell(value)),
    );
    yield `${i > 0 ? "," : ""}\n${keys ? `{${cells}}` : flat ? cells[0] : `[${cells}]`}`;
  }
  yield "\n]\n";
}

function isVector(input: MatrixInput | VectorInput): boolean {
  if (isFrame(input)) return !Array.isArray(input.values[0]);
  if ("shape" in input) return input.shape.length === 1;
  if ("size" in input) return input.size().length === 1;
  return "length" in input && (typeof input[0] !== "object" || input[0] === null);
}

/** Writes in the format that the extension names, or CSV where there is none. `names` are those of the columns. */
export function writeMatrix(
  path: string,
  input: MatrixInput | VectorInput,
  options: {
    readonly names?: readonly string[];
    /** For a PNG: whether to round and clip the values, or to choose a depth and a scale that keep them. */
    readonly levels?: "clip" | "fit";
    readonly onWarning?: (message: string) => void;
  } = {},
): void {
  checkOptions(options, ["names", "levels", "onWarning"]);
  const levels = checkChoice("levels", options.levels ?? "clip", ["clip", "fit"]);
  const { names = isFrame(input) ? columnNames(input) : undefined } = options;
  const matrix = toDense(toMatrixWithGaps("matrix", input));
  const { rows, columns, data } = matrix;
  if (names) checkLength("names", names.length, columns, `there are ${columns} columns`);
  const extension = matrixExtension(path);
  if (extension === ".npy")
    writeAtomically(path, encodeNpy(matrix, isVector(input) ? [rows] : [rows, columns]));
  else if (extension === ".json") {
    if (data.some((value) => Math.abs(value) === Number.POSITIVE_INFINITY)) {
      throw new FileError(path, "JSON cannot hold an infinite entry; write .npy");
    }
    if (names && new Set(names).size < columns)
      throw new InputError("names", "must all differ, to be the keys of JSON");
    writeAtomically(path, jsonLines(matrix, isVector(input), names));
  } else if (extension === ".png" || isTiff(path)) {
    const image = { channels: [matrix] };
    writePicture(path, image, levels === "fit" ? levelsOf(image) : clippedLevels(image), options.onWarning);
  } else writeCsv(path, rowsOf(matrix), { header: names });
}

/** The extension of `path` in lower case. Throws unless `writeMatrix` knows it. */
function matrixExtension(path: string): string {
  const extension = extname(String(path)).toLowerCase();
  if (["", ".csv", ".tsv", ".txt", ".npy", ".json", ".png", ".tif", ".tiff"].includes(extension))
    return extension;
  throw new FileError(path, `cannot be written as ${extension}; use .csv, .tsv, .npy, .json, .png or .tif`);
}
