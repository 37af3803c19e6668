import { QuasinormError } from "../../core/errors.js";
import { checkDenseSize, LIMITS } from "../../core/validate.js";
import { DenseMatrix } from "../../linalg/dense.js";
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
import { ADVICE, checkDepth, structVariables } from "./mat-classes.js";
import { COMPRESSED, Elements, MATRIX, UINT8 } from "./mat-elements.js";
import { matHdf5Variables } from "./mat-hdf5.js";

const HEADER_BYTES = 128;
/** Room for a matrix's flags, dimensions and name; MATLAB's longest name has 2048 characters. */
const MATRIX_HEADER_BYTES = 2560;
const STRUCT = 2;
const SPARSE = 5;
const OPAQUE = 17;
const COMPLEX_FLAG = 0x800;
const LOGICAL_FLAG = 0x200;
/** Classes 5 to 15. */
const NUMERIC_CLASSES = "double double single int8 uint8 int16 uint16 int32 uint32 int64 uint64".split(" ");
const OTHER_CLASSES: Record<number, keyof typeof ADVICE | undefined> = {
  1: "cell array",
  [STRUCT]: "struct array",
  3: "object",
  4: "char array",
  16: "function handle",
  [OPAQUE]: "object",
};

/** Gives the whole of a matrix, from a position on. */
type Load = (at: number) => Elements;

/** Where in a file the listing is. */
interface Place {
  readonly path: string;
  /** The full name of a struct's field, which has none of its own. */
  readonly field?: string;
  readonly depth: number;
  /** Counts one more variable against the limit. */
  count(): void;
}

/** What else goes by the name .mat. */
function otherFormat(bytes: Uint8Array): string | undefined {
  const start = latin1(bytes, 0, HEADER_BYTES);
  if (start.startsWith("\x89HDF")) return "an HDF5 file";
  if (start.startsWith("Octave-1-")) return "in Octave's binary format";
  if (/^[#%] (Created by Octave|name: )/.test(start)) return "in Octave's text format";
  if (start.startsWith("\x1f\x8b")) return "compressed with gzip";
  // A v4 file opens with a type code below 5000 and, at byte 12, a flag for complex values.
  const isV4 = (little: boolean) =>
    viewOf(bytes).getUint32(0, little) < 5000 && viewOf(bytes).getUint32(12, little) < 2;
  return bytes.length > 20 && (isV4(true) || isV4(false)) ? "a MATLAB v4 file" : undefined;
}

const nameOf = (bytes: Uint8Array): string =>
  new TextDecoder().decode(bytes.subarray(0, MATRIX_HEADER_BYTES));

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

/** @param struct Is used to list the fields, and not kept, so that no inflated struct outlives the listing. */
function fieldsOf(name: string, struct: Elements, load: Load, place: Place): Variable[] {
  const { path, depth } = place;
  checkDepth(depth + 1, path);
  const [width] = struct.numbers(struct.next(), 1);
  const names = struct.next().data;
  if (names.length && !(width > 0 && names.length % width === 0))
    throw damaged(path, `the names of the fields of ${JSON.stringify(name)} do not match their length`);
  const fields: Variable[] = [];
  for (let at = 0; at < names.length; at += width) {
    const field = `${name}.${nameOf(names.subarray(at, at + width)).split("\0")[0]}`;
    const start = struct.at;
    const head = struct.enter();
    const loadField: Load = (from) => load(start).enter(from);
    for (const variable of variablesOf(head, loadField, { ...place, field, depth: depth + 1 }, true))
      fields.push(variable);
  }
  return fields;
}

/** A struct whose fields cannot be listed says why when it is read, and does not block the other variables. */
function structOf(name: string, open: () => Elements, load: Load, place: Place): Variable[] {
  try {
    return structVariables(name, fieldsOf(name, open(), load, place), place.path);
  } catch (error) {
    if (!(error instanceof QuasinormError) || place.depth > 0) throw error;
    const read = () => {
      throw error;
    };
    return [{ name, description: "1 × 1 struct", readable: false, read }];
  }
}

/** @param isWhole Whether `head` holds all of the matrix, and not only its start. */
function variablesOf(head: Elements, load: Load, place: Place, isWhole: boolean): Variable[] {
  const { path, field } = place;
  place.count();
  // A field that was never set is an element of no bytes.
  if (field && head.isDone()) {
    return [{ name: field, description: "0 × 0 double", readable: true, read: () => new DenseMatrix(0, 0) }];
  }
  const [flags] = head.numbers(head.next(), 2);
  const kind = flags & 0xff;
  const shape = kind === OPAQUE ? [] : Array.from(head.numbers(head.next(), 2, 64));
  if (!shape.every((size) => Number.isInteger(size) && size >= 0))
    throw damaged(path, `${shape.join(" × ")} is no shape`);
  const ownName = nameOf(head.next().data);
  const name = field ?? ownName;
  if (kind === STRUCT && shape.every((size) => size === 1))
    return structOf(name, () => (isWhole ? head : load(head.at)), load, place);
  return [matrixOf({ name, flags, shape, at: head.at }, load, path)];
}

interface Header {
  readonly name: string;
  readonly flags: number;
  readonly shape: number[];
  /** Where the values start. */
  readonly at: number;
}

function matrixOf({ name, flags, shape, at }: Header, load: Load, path: string): Variable {
  const kind = flags & 0xff;
  const size = shape.join(" × ");
  const other = OTHER_CLASSES[kind];
  if (other) return refused(name, `${size} ${other}`.trim(), ADVICE[other], path);
  const numeric = NUMERIC_CLASSES[kind - SPARSE];
  if (!numeric) return refused(name, `${size} of unknown class ${kind}`, ADVICE.object, path);

  const logical = (flags & LOGICAL_FLAG) !== 0;
  const complex = (flags & COMPLEX_FLAG) !== 0;
  const words = [size, kind === SPARSE && "sparse", complex && "complex", logical ? "logical" : numeric];
  const description = words.filter(Boolean).join(" ");
  if (complex) return refused(name, description, ADVICE.complex, path);
  if (shape.length > 2) return refused(name, description, ADVICE.dimensions, path);
  const [rows, columns] = shape;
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

/** The variables of a MATLAB file of version 5 to 7.3, and the fields of its 1 × 1 structs. */
export function matVariables(bytes: Uint8Array, path: string): Variable[] {
  const mark = latin1(bytes, HEADER_BYTES - 4, HEADER_BYTES);
  if (mark === "\0\x02IM" || mark === "\x02\0MI") return matHdf5Variables(bytes, path);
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
  const found: Variable[][] = [];
  let listed = 0;
  for (const file = elements(bytes, HEADER_BYTES); file.at < bytes.length; ) {
    let counted = listed;
    const place = { path, depth: 0, count: () => checkVariableCount(++counted, path) };
    const { type, data } = file.next();
    if (type === COMPRESSED) {
      const deflated = { bytes: data, wrapper: "zlib" } as const;
      const head = elements(inflateStart(deflated, MATRIX_HEADER_BYTES, path), 0);
      const tag = head.tag();
      checkIsMatrix(tag.type);
      head.at = 8;
      const load: Load = (at) => elements(inflate(deflated, 8 + tag.length, path), at);
      found.push(variablesOf(head, load, place, false));
    } else {
      checkIsMatrix(type);
      found.push(variablesOf(elements(data, 0), (at) => elements(data, at), place, true));
    }
    listed += found[found.length - 1].length;
  }
  // MATLAB keeps the insides of objects in a last, nameless matrix of bytes.
  return found.filter(([{ name }], k) => name !== "" || k === 0 || k < found.length - 1).flat();
}
