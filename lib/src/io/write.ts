import { extname } from "node:path";
import { InputError } from "../core/errors.js";
import { checkLength, checkOptions } from "../core/validate.js";
import type { DenseMatrix } from "../linalg/dense.js";
import { columnNames, isFrame } from "../linalg/frames.js";
import { type MatrixInput, toDense, toMatrixWithGaps, type VectorInput } from "../linalg/input.js";
import { writeAtomically } from "./atomic.js";
import type { DecodedImage } from "./binary/image.js";
import { encodeNpy } from "./binary/npy.js";
import { encodePng, type PngImage } from "./binary/png.js";
import { encodeTiff } from "./binary/tiff.js";
import { FileError } from "./file-error.js";
import { levelsOf } from "./levels.js";
import { spell, writeCsv } from "./write-csv.js";

const isTiff = (path: string): boolean => /\.tiff?$/i.test(path);

/** A TIFF if the extension says so, and otherwise a PNG. */
export function writeImage(path: string, image: PngImage): void {
  writeAtomically(path, isTiff(path) ? encodeTiff(image) : encodePng(image));
}

/**
 * The same for values of any range: a TIFF holds them as floats, and a PNG in the depth that suits them.
 * @param like The image that these values were made from.
 */
export function writePicture(
  path: string,
  image: DecodedImage,
  like = image.channels,
  onWarning?: (message: string) => void,
): void {
  const { peak } = image;
  const { levels, remark, isExact } = peak
    ? { levels: { ...image, peak }, isExact: true }
    : levelsOf(image, like);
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
  options: { readonly names?: readonly string[]; readonly onWarning?: (message: string) => void } = {},
): void {
  checkOptions(options, ["names", "onWarning"]);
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
    writePicture(path, { channels: [matrix] }, [matrix], options.onWarning);
  } else writeCsv(path, rowsOf(matrix), { header: names });
}

/** The extension of `path` in lower case. Throws unless `writeMatrix` knows it. */
function matrixExtension(path: string): string {
  const extension = extname(String(path)).toLowerCase();
  if (["", ".csv", ".tsv", ".txt", ".npy", ".json", ".png", ".tif", ".tiff"].includes(extension))
    return extension;
  throw new FileError(path, `cannot be written as ${extension}; use .csv, .tsv, .npy, .json, .png or .tif`);
}
