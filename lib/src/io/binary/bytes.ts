import zlib from "node:zlib";
import { LimitError } from "../../core/errors.js";
import { FileError } from "../file-error.js";
import { FILE_LIMITS } from "../limits.js";

/** Deflate cannot shrink anything by more than this. */
const BEST_COMPRESSION = 1032;

/** The same memory, with Buffer's methods. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function latin1(bytes: Uint8Array, start = 0, end = bytes.length): string {
  return asBuffer(bytes).toString("latin1", start, end);
}

export function damaged(path: string, cause: string): FileError {
  return new FileError(path, `is damaged or cut short: ${cause}`);
}

/** A view of `length` bytes, all of which must be there. */
export function take(
  bytes: Uint8Array,
  start: number,
  length: number,
  what: string,
  path: string,
): Uint8Array {
  if (start + length <= bytes.length) return bytes.subarray(start, start + length);
  throw damaged(path, `${what} needs ${length} bytes, but ${Math.max(bytes.length - start, 0)} are left`);
}

export function crc32(bytes: Uint8Array): number {
  if (zlib.crc32) return zlib.crc32(bytes);
  // Node before 20.15 offers the checksum only as the trailer of a gzip stream.
  const stored = zlib.gzipSync(bytes, { level: 0 });
  return stored.readUInt32LE(stored.length - 8);
}

/** Deflated data: bare in a zip archive, in a zlib wrapper elsewhere. */
export interface Deflated {
  readonly bytes: Uint8Array;
  readonly wrapper: "zlib" | "none";
}

export function runInflate(
  { bytes, wrapper }: Deflated,
  options: zlib.ZlibOptions,
  path: string,
): Uint8Array {
  try {
    return (wrapper === "zlib" ? zlib.inflateSync : zlib.inflateRawSync)(bytes, options);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "ERR_BUFFER_TOO_LARGE") throw damaged(path, "compressed data is longer than it declares");
    if (code?.startsWith("Z_")) throw damaged(path, `compressed data does not inflate (${message})`);
    throw error;
  }
}

/** Exactly `size` bytes. Inflation stops there, whatever the stream holds. */
export function inflate(deflated: Deflated, size: number, path: string): Uint8Array {
  if (size > FILE_LIMITS.fileBytes) {
    throw new LimitError(path, `inflates to ${size} bytes, past the limit of ${FILE_LIMITS.fileBytes}`);
  }
  if (size > BEST_COMPRESSION * deflated.bytes.length) {
    throw damaged(path, `${deflated.bytes.length} compressed bytes cannot hold the ${size} declared`);
  }
  // One chunk for the whole output spares a copy.
  const options = { maxOutputLength: Math.max(size, 1), chunkSize: size + zlib.constants.Z_MIN_CHUNK };
  const bytes = runInflate(deflated, options, path);
  if (bytes.length !== size) throw damaged(path, `compressed data holds ${bytes.length} bytes, not ${size}`);
  return bytes;
}

/** At least `wanted` bytes if the stream has them, to read a header without inflating what follows it. */
export function inflateStart({ bytes, wrapper }: Deflated, wanted: number, path: string): Uint8Array {
  const options = { finishFlush: zlib.constants.Z_SYNC_FLUSH };
  // Short steps keep what is inflated beyond `wanted` to a few megabytes.
  for (let length = 64; ; length += Math.min(length, 4096)) {
    if (length > 4 * wanted + 4096) throw damaged(path, "compressed data does not start with a header");
    const start = runInflate({ bytes: bytes.subarray(0, length), wrapper }, options, path);
    if (start.length >= wanted || length >= bytes.length) return start;
  }
}
