import { checkDenseSize, LIMITS } from "../../core/validate.js";
import type { SparseMatrix } from "../../linalg/sparse.js";
import type { Variable } from "../contents.js";
import { FileError } from "../file-error.js";
import {
  checkSparseSize,
  checkVariableCount,
  fromColumnMajor,
  fromStoredColumns,
  refused,
} from "./assemble.js";
import { damaged, inflate, inflateStart, latin1, viewOf } from "./bytes.js";
import { COMPRESSED, Elements, MATRIX, UINT8 } from "./mat-elements.js";

const HEADER_BYTES = 128;
/** Room for a matrix's flags, dimensions and name; MATLAB's longest name has 2048 characters. */
const MATRIX_HEADER_BYTES = 2560;
const SPARSE = 5;
const OPAQUE = 17;
const COMPLEX_FLAG = 0x800;
const LOGICAL_FLAG = 0x200;
/** Classes 5 to 15. */
const NUMERIC_CLASSES = "double double single int8 uint8 int16 uint16 int32 uint32 int64 uint64".split(" ");
const OBJECT = ["object", "save its numbers as a matrix, such as table2array(x) or double(x)"];
const OTHER_CLASSES: Record<number, string[] | undefined> = {
  1: ["cell array", "save cell2mat(x), or each cell as a variable"],
  2: ["struct", "save its fields as variables, with save(file, '-struct', 'x')"],
  3: OBJECT,
  4: ["char array", "save numbers, such as str2num(x)"],
  16: ["function handle", "save the matrix that it stands for"],
  [OPAQUE]: OBJECT,
};

/** What else goes by the name .mat. */
function otherFormat(bytes: Uint8Array): string | undefined {
  const start = latin1(bytes, 0, HEADER_BYTES);
  if (["\0\x02IM", "\x02\0MI"].includes(start.slice(-4))) return "a MATLAB v7.3 (HDF5) file";
  if (start.startsWith("\x89HDF")) return "an HDF5 file";
  if (start.startsWith("Octave-1-")) return "in Octave's binary format";
  if (/^[#%] (Created by Octave|name: )/.test(start)) return "in Octave's text format";
  if (start.startsWith("\x1f\x8b")) return "compressed with gzip";
  // A v4 file opens with a type code below 5000 and, at byte 12, a flag for complex values.
  const isV4 = (little: boolean) =>
    viewOf(bytes).getUint32(0, little) < 5000 && viewOf(bytes).getUint32(12, little) < 2;
  return bytes.length > 20 && (isV4(true) || isV4(false)) ? "a MATLAB v4 file" : undefined;
}

function readSparse(
  parts: Elements,
  rows: number,
  columns: number,
  logical: boolean,
  path: string,
): SparseMatrix {
  const stored = parts.next();
  checkSparseSize(path, rows, columns, parts.count(stored));
  const indices = parts.numbers(stored, 0, LIMITS.sparseEntries);
  const starts = parts.numbers(parts.next(), columns + 1);
  const entries = parts.next();
  // MATLAB tags a logical matrix's values as doubles, but writes one byte for each.
  const isBytes =
    logical && (entries.data.length === indices.length || parts.count(entries) < starts[columns]);
  const values = parts.numbers(isBytes ? { ...entries, type: UINT8 } : entries, 0, LIMITS.sparseEntries);
  return fromStoredColumns({ rows, columns, starts, indices, values }, path);
}

/** @param load Gives the whole matrix, of which `head` may hold only the start, from a position on. */
function variableOf(head: Elements, load: (at: number) => Elements, path: string): Variable {
  const [flags] = head.numbers(head.next(), 2);
  const kind = flags & 0xff;
  const shape = kind === OPAQUE ? [] : Array.from(head.numbers(head.next(), 2, 64));
  if (!shape.every((size) => Number.isInteger(size) && size >= 0))
    throw damaged(path, `${shape.join(" × ")} is no shape`);
  const name = new TextDecoder().decode(head.next().data.subarray(0, MATRIX_HEADER_BYTES));
  const size = shape.join(" × ");
  const other = OTHER_CLASSES[kind];
  if (other) return refused(name, `${size} ${other[0]}`.trim(), other[1], path);
  const numeric = NUMERIC_CLASSES[kind - SPARSE];
  if (!numeric) return refused(name, `${size} of unknown class ${kind}`, OBJECT[1], path);

  const logical = (flags & LOGICAL_FLAG) !== 0;
  const complex = (flags & COMPLEX_FLAG) !== 0;
  const words = [size, kind === SPARSE && "sparse", complex && "complex", logical ? "logical" : numeric];
  const description = words.filter(Boolean).join(" ");
  if (complex) return refused(name, description, "save real(x) and imag(x) as variables of their own", path);
  if (shape.length > 2) {
    return refused(name, description, "it has more than two dimensions, so save a slice or x(:, :)", path);
  }
  const [rows, columns] = shape;
  const { at } = head;
  const read = () => {
    if (kind === SPARSE) {
      checkSparseSize(path, rows, columns, 0);
      return readSparse(load(at), rows, columns, logical, path);
    }
    checkDenseSize(path, rows, columns);
    const parts = load(at);
    return fromColumnMajor(rows, columns, parts.numbers(parts.next(), rows * columns));
  };
  return { name, description, readable: true, read };
}

/** The variables of a MATLAB v5, v6 or v7 file. */
export function matVariables(bytes: Uint8Array, path: string): Variable[] {
  const mark = latin1(bytes, HEADER_BYTES - 4, HEADER_BYTES);
  if (mark !== "\0\x01IM" && mark !== "\x01\0MI") {
    const format = otherFormat(bytes);
    if (!format) throw new FileError(path, "is not a MATLAB .mat file, or is cut short");
    throw new FileError(
      path,
      `is ${format}, which is not read; load it, and save it again with save('data.mat', '-v7')`,
    );
  }
  const elements = (data: Uint8Array, at: number) => new Elements(data, mark.endsWith("IM"), path, at);
  const checkIsMatrix = (type: number) => {
    if (type !== MATRIX) throw damaged(path, `an element of type ${type} stands where a variable belongs`);
  };
  const variables: Variable[] = [];
  for (const file = elements(bytes, HEADER_BYTES); file.at < bytes.length; ) {
    checkVariableCount(variables.length + 1, path);
    const { type, data } = file.next();
    if (type === COMPRESSED) {
      const deflated = { bytes: data, wrapper: "zlib" } as const;
      const head = elements(inflateStart(deflated, MATRIX_HEADER_BYTES, path), 0);
      const tag = head.tag();
      checkIsMatrix(tag.type);
      head.at = 8;
      variables.push(variableOf(head, (at) => elements(inflate(deflated, 8 + tag.length, path), at), path));
    } else {
      checkIsMatrix(type);
      variables.push(variableOf(elements(data, 0), (at) => elements(data, at), path));
    }
  }
  // MATLAB keeps the insides of objects in a last, nameless matrix of bytes.
  return variables.filter(({ name }, k) => name !== "" || k === 0 || k < variables.length - 1);
}
