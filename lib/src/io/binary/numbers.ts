import { endianness } from "node:os";
import { FileError } from "../file-error.js";
import { asBuffer, damaged, viewOf } from "./bytes.js";

const ARRAYS = {
  i1: Int8Array,
  u1: Uint8Array,
  i2: Int16Array,
  u2: Uint16Array,
  i4: Int32Array,
  u4: Uint32Array,
  f4: Float32Array,
  f8: Float64Array,
} as const;

/** A kind and a size in bytes, as NumPy spells them. */
export type NumberType = keyof typeof ARRAYS | "i8" | "u8" | "f2";

export const HOST_IS_LITTLE_ENDIAN = endianness() === "LE";

export function isNumberType(code: string): code is NumberType {
  return /^([iu][1248]|f[248])$/.test(code);
}

export function sizeOf(type: NumberType): number {
  return Number(type[1]);
}

function halves(view: DataView, littleEndian: boolean): Float64Array {
  const units = Float64Array.from({ length: 31 }, (_, exponent) => 2 ** (Math.max(exponent, 1) - 25));
  const values = new Float64Array(view.byteLength / 2);
  for (let k = 0; k < values.length; k++) {
    const bits = view.getUint16(2 * k, littleEndian);
    const exponent = (bits >> 10) & 31;
    const fraction = bits & 1023;
    const special = fraction ? Number.NaN : Number.POSITIVE_INFINITY;
    const size = exponent === 31 ? special : (exponent ? 1024 + fraction : fraction) * units[exponent];
    values[k] = bits >> 15 ? -size : size;
  }
  return values;
}

function longIntegers(view: DataView, signed: boolean, littleEndian: boolean, path: string): Float64Array {
  const values = new Float64Array(view.byteLength / 8);
  const highAt = littleEndian ? 4 : 0;
  for (let k = 0; k < values.length; k++) {
    const word = view.getInt32(8 * k + highAt, littleEndian);
    const high = (signed ? word : word >>> 0) * 2 ** 32;
    const low = view.getUint32(8 * k + 4 - highAt, littleEndian);
    values[k] = high + low;
    if (values[k] - high !== low) {
      const cause = `holds the integer ${BigInt(high) + BigInt(low)}, which a double cannot hold exactly`;
      throw new FileError(path, `${cause}; if rounding is fine, convert to floating point and save again`);
    }
  }
  return values;
}

/** Packed numbers as doubles, in memory of their own. */
export function decodeNumbers(
  bytes: Uint8Array,
  type: NumberType,
  littleEndian: boolean,
  path: string,
): Float64Array {
  const size = sizeOf(type);
  if (bytes.length % size)
    throw damaged(path, `${bytes.length} bytes are no whole number of ${size}-byte values`);
  if (type === "f2") return halves(viewOf(bytes), littleEndian);
  if (type === "i8" || type === "u8") return longIntegers(viewOf(bytes), type === "i8", littleEndian, path);
  // The copy is aligned, which the file's bytes need not be.
  const copy = new Uint8Array(bytes);
  if (littleEndian !== HOST_IS_LITTLE_ENDIAN) {
    if (size === 2) asBuffer(copy).swap16();
    if (size === 4) asBuffer(copy).swap32();
    if (size === 8) asBuffer(copy).swap64();
  }
  const values = new ARRAYS[type](copy.buffer);
  return values instanceof Float64Array ? values : new Float64Array(values);
}
