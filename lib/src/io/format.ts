import { extname } from "node:path";
import { FileError } from "./file-error.js";
import { looksLikeLibsvm } from "./text/libsvm.js";
import type { Format } from "./text/options.js";

const SIGNATURES: [start: string, Format][] = [
  ["\x93NUMPY", "npy"],
  ["\x89PNG", "png"],
  ["PK\x03\x04", "npz"],
  ["PK\x05\x06", "npz"],
];
const SAVE_AS_CSV = "save it as CSV";
const REFUSED: [start: string, what: string, fix: string][] = [
  ["\xd0\xcf\x11\xe0", "an Excel workbook", SAVE_AS_CSV],
  ["PAR1\x15", "a Parquet file", SAVE_AS_CSV],
  ["%PDF-", "a PDF document", "save its table as CSV"],
  ["\x89HDF", "an HDF5 file", "save the array as .npy, or in MATLAB with save -v7"],
  ["\xff\xd8\xff", "a JPEG image", "save it as PNG"],
  ["BZh91AY", "compressed with bzip2", "unpack it first"],
  ["\xfd7zXZ", "compressed with xz", "unpack it first"],
  ["# Created by Octave", "in Octave's text format", "save it with save -v7"],
];

const extensionOf = (path: string): string => extname(path.replace(/\.gz$/i, "")).slice(1).toLowerCase();

/** The format of a file that is not a text table, by its first bytes or else its name. */
export function markedFormat(path: string, bytes: Uint8Array): Format | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, 128));
  const extension = extensionOf(path);
  if (
    start.startsWith("PK") &&
    (/^(xls[xmb]|ods|numbers)$/.test(extension) || start.includes("[Content_Types]"))
  ) {
    throw new FileError(path, `is a spreadsheet's workbook, which cannot be read; ${SAVE_AS_CSV}`);
  }
  for (const [signature, what, fix] of REFUSED) {
    if (start.startsWith(signature)) throw new FileError(path, `is ${what}, which cannot be read; ${fix}`);
  }
  const signed = SIGNATURES.find(([signature]) => start.startsWith(signature));
  if (signed) return signed[1];
  if (/^MATLAB \d\.\d MAT-file/.test(start)) return "mat";
  if (/^(\xef\xbb\xbf)?\s*%%MatrixMarket/i.test(start)) return "mtx";
  // MATLAB's save -ascii also writes to .mat, but its binary files always have a zero byte near the start.
  if (extension === "mat") return start.includes("\0") ? "mat" : undefined;
  return (["npy", "npz", "png", "mtx"] as const).find((format) => format === extension);
}

export function textFormat(path: string, text: string): Format {
  const extension = extensionOf(path);
  if (/^(jsonl?|ndjson)$/.test(extension)) return "json";
  if (/^(libsvm|svm|svmlight)$/.test(extension)) return "libsvm";
  if (/^\s*(\{\s*"|\[\s*([[{"]|(-?[\d.e+-]+|null)\s*(,|\]\s*$)))/.test(text.slice(0, 4096))) return "json";
  return !/^[ct]sv$/.test(extension) && looksLikeLibsvm(text) ? "libsvm" : "table";
}
