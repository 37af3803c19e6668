import { closeSync, existsSync, fstatSync, openSync, readFileSync, readSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { LimitError } from "../core/errors.js";
import { latin1 } from "./binary/bytes.js";
import { bunzip } from "./binary/bzip2.js";
import { FileError } from "./file-error.js";
import { FILE_LIMITS } from "./limits.js";
import { onFile, whenReady } from "./system-error.js";
import { checkTextSize, TEXT_BYTES } from "./text/decode.js";

/** A pipe has no size to check beforehand. */
function readStream(path: string, descriptor: number): Uint8Array {
  const chunk = Buffer.alloc(2 ** 16);
  const chunks: Buffer[] = [];
  for (let total = 0; total <= FILE_LIMITS.fileBytes; ) {
    const count = whenReady(() => readSync(descriptor, chunk));
    if (count === 0) return Buffer.concat(chunks);
    chunks.push(Buffer.from(chunk.subarray(0, count)));
    total += count;
  }
  throw new LimitError(path, `is past the limit of ${FILE_LIMITS.fileBytes} bytes`);
}

function gunzip(path: string, bytes: Uint8Array): Uint8Array {
  try {
    return gunzipSync(bytes, { maxOutputLength: TEXT_BYTES });
  } catch (error) {
    if (error instanceof RangeError)
      throw new LimitError(path, `unpacks to more than the limit of ${TEXT_BYTES} bytes`);
    throw new FileError(path, `is a damaged gzip file: ${(error as Error).message}`);
  }
}

/** The bytes without any gzip or bzip2 wrapping. */
export function unpacked(path: string, bytes: Uint8Array): Uint8Array {
  const isGzip = bytes[0] === 0x1f && bytes[1] === 0x8b;
  const isBzip2 = /^BZh[1-9](1AY&SY|.rE8P)/.test(latin1(bytes, 0, 10));
  const content = isGzip ? gunzip(path, bytes) : isBzip2 ? bunzip(bytes, path, TEXT_BYTES) : bytes;
  if (content.length === 0) throw new FileError(path, "is empty");
  return new Uint8Array(content.buffer, content.byteOffset, content.length);
}

export const isStandardInput = (path: string): boolean =>
  path === "/dev/stdin" || (path === "-" && !existsSync(path));

/** The content of a file or pipe, unpacked if it is compressed. "-" is standard input. */
export function readBytes(path: string): Uint8Array {
  const bytes = onFile(path, "read", () => {
    // Standard input may be a socket, which cannot be opened by name.
    if (isStandardInput(path)) return readStream(path, 0);
    const descriptor = openSync(path, "r");
    try {
      const status = fstatSync(descriptor);
      if (!status.isFile()) return readStream(path, descriptor);
      if (status.size > FILE_LIMITS.fileBytes) {
        throw new LimitError(path, `its ${status.size} bytes are past the limit of ${FILE_LIMITS.fileBytes}`);
      }
      if (/\.(csv|tsv|txt|json)$/i.test(path)) checkTextSize(path, status.size);
      return readFileSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
  });
  return unpacked(path, bytes);
}
