import { InputError } from "../../core/errors.js";
import { checkDenseSize, checkInteger, checkLength } from "../../core/validate.js";
import { DenseMatrix } from "../../linalg/dense.js";
import type { Variable } from "../contents.js";
import { FileError } from "../file-error.js";
import { fromColumnMajor, refused } from "./assemble.js";
import { asBuffer, damaged } from "./bytes.js";
import { NPY_MAGIC, type NpyHeader, readNpyHeader } from "./npy-header.js";
import { decodeNumbers, HOST_IS_LITTLE_ENDIAN, isNumberType, sizeOf } from "./numbers.js";

const NUMBER_KINDS: Record<string, string> = { i: "int", u: "uint", f: "float", c: "complex" };
const OTHER_KINDS: Record<string, string> = {
  b: "bool",
  O: "Python objects",
  S: "text",
  U: "text",
  V: "records",
  M: "dates",
  m: "durations",
};

export function npyTypeName(type: string): string {
  const kind = NUMBER_KINDS[type[0]];
  return kind ? `${kind}${8 * Number(type.slice(1))}` : (OTHER_KINDS[type[0]] ?? type);
}

/** How to save an array so that it can be read, or nothing if it can be already. */
export function npyAdvice({ type, shape }: NpyHeader): string | undefined {
  if (type[0] === "c") return "save a.real and a.imag as arrays of their own";
  if (type[0] === "V") return "save numpy.lib.recfunctions.structured_to_unstructured(a)";
  if (type !== "b1" && !isNumberType(type)) return "save an array of numbers, such as a.astype(float)";
  return shape.length > 2
    ? "it has more than two dimensions, so save a slice or a.reshape(len(a), -1)"
    : undefined;
}

/** An array as a .npy file or an archive's member has it. `load` gives all `size` bytes, header included. */
export interface NpyArray {
  readonly header: NpyHeader;
  readonly size: number;
  load(): Uint8Array;
}

/** The entries in the order they are stored. */
export function npyValues({ header, size, load }: NpyArray, path: string): Float64Array {
  const type = header.type === "b1" ? "u1" : header.type;
  if (!isNumberType(type)) throw new FileError(path, `holds ${npyTypeName(type)} where numbers belong`);
  const promised = header.shape.reduce((product, length) => product * length, sizeOf(type));
  const held = size - header.dataStart;
  if (held !== promised) {
    const cause = `the header promises ${promised} bytes of data, but there are ${held}`;
    throw held > promised
      ? new FileError(path, `${cause}; save several arrays with numpy.savez`)
      : damaged(path, cause);
  }
  return decodeNumbers(load().subarray(header.dataStart), type, header.littleEndian, path);
}

export function npyVariable(name: string, array: NpyArray, path: string): Variable {
  const { shape, type, fortranOrder } = array.header;
  const description = `${shape.join(" × ") || "scalar"} ${npyTypeName(type)}`;
  const advice = npyAdvice(array.header);
  if (advice) return refused(name, description, advice, path);
  const read = () => {
    const [rows = 1, columns = 1] = shape;
    checkDenseSize(path, rows, columns);
    const values = npyValues(array, path);
    return fortranOrder ? fromColumnMajor(rows, columns, values) : new DenseMatrix(rows, columns, values);
  };
  return { name, description, readable: true, read };
}

/** The one nameless array of a NumPy .npy file. */
export function npyVariables(bytes: Uint8Array, path: string): Variable[] {
  return [
    npyVariable("", { header: readNpyHeader(bytes, path), size: bytes.length, load: () => bytes }, path),
  ];
}

/** A version 1 file of doubles in C order. `shape` replaces rows × columns, as `[n]` does for a vector. */
export function encodeNpy(
  { rows, columns, data }: Pick<DenseMatrix, "rows" | "columns" | "data">,
  shape: readonly number[] = [rows, columns],
): Uint8Array {
  if (shape.length > 32) throw new InputError("shape", `has ${shape.length} dimensions, but NumPy allows 32`);
  const count = shape.reduce((product, length) => product * checkInteger("shape", length), 1);
  checkLength("data", data.length, count, `the shape is (${shape.join(", ")})`);
  const tuple = shape.length === 1 ? `${shape[0]},` : shape.join(", ");
  const text = `{'descr': '<f8', 'fortran_order': False, 'shape': (${tuple}), }`;
  const dataStart = 64 * Math.ceil((text.length + 11) / 64);
  const bytes = new Uint8Array(dataStart + 8 * count);
  const buffer = asBuffer(bytes);
  buffer.write(`${`${NPY_MAGIC}\x01\0\0\0${text}`.padEnd(dataStart - 1)}\n`, "latin1");
  buffer.writeUInt16LE(dataStart - 10, 8);
  new Float64Array(bytes.buffer, dataStart).set(data);
  if (!HOST_IS_LITTLE_ENDIAN) buffer.subarray(dataStart).swap64();
  return bytes;
}
