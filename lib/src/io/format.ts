import { extname } from "node:path";
import { isTar } from "./binary/tar.js";
import { zipMembers } from "./binary/zip.js";
import { FileError } from "./file-error.js";
import { looksLikeLibsvm } from "./text/libsvm.js";
import type { FileFormat } from "./text/options.js";

const SIGNATURES: [start: string, FileFormat][] = [
  ["\x93NUMPY", "npy"],
  ["\x89PNG", "png"],
  ["\xff\xd8\xff", "jpeg"],
  ["II*\0", "tiff"],
  ["MM\0*", "tiff"],
  ["II+\0", "tiff"],
  ["MM\0+", "tiff"],
  ["PAR1\x15", "parquet"],
  ["\x89HDF", "hdf5"],
];
const REFUSED: [start: string, what: string, fix: string][] = [
  ["\xd0\xcf\x11\xe0", "an old or encrypted Excel workbook", "save it as .xlsx or CSV, without a password"],
  ["%PDF-", "a PDF document", "save its table as CSV"],
  ["\xfd7zXZ", "compressed with xz", "unpack it first"],
  ["\x28\xb5\x2f\xfd", "compressed with Zstandard", "unpack it first"],
  ["7z\xbc\xaf", "a 7-Zip archive", "unpack it first"],
  ["Rar!\x1a", "a RAR archive", "unpack it first"],
  ["ARROW1\0", "a Feather file", "save it as Parquet"],
  ["GIF89a", "a GIF image", "save it as PNG"],
  ["# Created by Octave", "in Octave's text format", "save it with save -v7"],
];
const BY_EXTENSION: Record<string, FileFormat | undefined> = {
  npy: "npy",
  npz: "npz",
  png: "png",
  mtx: "mtx",
  parquet: "parquet",
  jpg: "jpeg",
  jpeg: "jpeg",
  tif: "tiff",
  tiff: "tiff",
};

const extensionOf = (path: string): string =>
  extname(path.replace(/\.(gz|bz2)$/i, ""))
    .slice(1)
    .toLowerCase();

/** Workbooks and NumPy's archives are zip files too. */
function zipFormat(path: string, bytes: Uint8Array): FileFormat {
  if (extensionOf(path) === "npz") return "npz";
  const names = zipMembers(bytes, path).map(({ name }) => name);
  if (names.some((name) => /^(xl\/workbook\.bin|content\.xml|Index\/Document\.iwa)$/.test(name)))
    throw new FileError(path, "is a workbook in a format that cannot be read; save it as .xlsx or CSV");
  if (names.some((name) => /^(\[Content_Types\]\.xml|xl[\\/]workbook\.xml)$/i.test(name))) return "xlsx";
  return names.every((name) => name.endsWith(".npy")) ? "npz" : "zip";
}

/** The format of a file that is not text, by its first bytes or else its name. */
export function markedFormat(path: string, bytes: Uint8Array): FileFormat | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, 128));
  const extension = extensionOf(path);
  if (["PK\x03\x04", "PK\x05\x06", "PK\x07\x08"].includes(start.slice(0, 4))) return zipFormat(path, bytes);
  for (const [signature, what, fix] of REFUSED) {
    if (start.startsWith(signature)) throw new FileError(path, `is ${what}, which cannot be read; ${fix}`);
  }
  const signed = SIGNATURES.find(([signature]) => start.startsWith(signature));
  if (signed) return signed[1];
  if (/^MATLAB \d\.\d MAT-file/.test(start)) return "mat";
  if (/^(\xef\xbb\xbf)?\s*%%MatrixMarket/i.test(start)) return "mtx";
  if (isTar(bytes)) return "tar";
  // MATLAB's save -ascii also writes to .mat, but its binary files always have a zero byte near the start.
  if (extension === "mat") return start.includes("\0") ? "mat" : undefined;
  return Object.hasOwn(BY_EXTENSION, extension) ? BY_EXTENSION[extension] : undefined;
}

export function textFormat(path: string, text: string): FileFormat {
  const extension = extensionOf(path);
  if (/^(jsonl?|ndjson)$/.test(extension)) return "json";
  if (/^(libsvm|svm|svmlight)$/.test(extension)) return "libsvm";
  if (extension === "arff" || /^\s*@relation\s/i.test(text.slice(0, 2 ** 18).replace(/^\s*%.*$/gm, "")))
    return "arff";
  if (/^\s*(\{\s*"|\[\s*([[{"]|(-?[\d.e+-]+|null)\s*(,|\]\s*$)))/.test(text.slice(0, 4096))) return "json";
  return !/^[ct]sv$/.test(extension) && looksLikeLibsvm(text) ? "libsvm" : "table";
}
