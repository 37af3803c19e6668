import { LimitError } from "../../core/errors.js";
import { FileError } from "../file-error.js";
import { damaged, latin1, take, viewOf } from "./bytes.js";

export const NPY_MAGIC = "\x93NUMPY";
const LONGEST_HEADER = 2 ** 16;

export interface NpyHeader {
  /** Such as "f8", without the byte order; "V" for records. */
  readonly type: string;
  readonly littleEndian: boolean;
  readonly fortranOrder: boolean;
  readonly shape: readonly number[];
  readonly dataStart: number;
}

/** Where the header's text starts and ends. The file's first 12 bytes are enough. */
export function npyHeaderRange(bytes: Uint8Array, path: string): [number, number] {
  if (latin1(bytes, 0, 6) !== NPY_MAGIC) throw new FileError(path, "is not a NumPy .npy file");
  const view = viewOf(take(bytes, 0, 12, "the header", path));
  const version = bytes[6];
  if (version < 1 || version > 3) {
    throw new FileError(path, `is .npy version ${version}; versions 1 to 3 are read`);
  }
  const [start, length] = version === 1 ? [10, view.getUint16(8, true)] : [12, view.getUint32(8, true)];
  if (length > LONGEST_HEADER) {
    throw new LimitError(path, `has a header of ${length} bytes, past the limit of ${LONGEST_HEADER}`);
  }
  return [start, start + length];
}

export function readNpyHeader(bytes: Uint8Array, path: string): NpyHeader {
  const [start, dataStart] = npyHeaderRange(bytes, path);
  const text = latin1(take(bytes, start, dataStart - start, "the header", path));
  const descr = /['"]descr['"]\s*:\s*(?:\[|u?['"]([<>|=]?)([\w[\]]{1,24})['"])/.exec(text);
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(text);
  const sizes = /['"]shape['"]\s*:\s*\(([\d\sL,]{0,1024})\)/.exec(text)?.[1].split(",");
  if (sizes?.at(-1)?.trim() === "") sizes.pop();
  // Python 2 wrote its long integers with an L.
  if (!descr || !order || !sizes?.every((size) => /^\d{1,20}L?$/.test(size.trim()))) {
    throw damaged(path, "the header does not give descr, fortran_order and shape");
  }
  return {
    type: descr[2] ?? "V",
    littleEndian: descr[1] !== ">",
    fortranOrder: order[1] === "True",
    shape: sizes.map((size) => Number.parseInt(size, 10)),
    dataStart,
  };
}
