import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { matVariables } from "../../../lib/src/io/binary/mat.js";
import { matrixMarketVariables } from "../../../lib/src/io/binary/matrix-market.js";
import { npyVariables } from "../../../lib/src/io/binary/npy.js";
import { npzVariables } from "../../../lib/src/io/binary/npz.js";
import type { Variable } from "../../../lib/src/io/contents.js";

/** Written by make-fixtures.py. */
export const fixtures: {
  files: Record<string, { bytes: string; values: Record<string, string>; refused: Record<string, string> }>;
  images: Record<string, { bytes: string; pixels: string }>;
} = JSON.parse(readFileSync(new URL("fixtures.json", import.meta.url), "utf8"));

export function fixture(name: string): Buffer {
  return Buffer.from((fixtures.files[name] ?? fixtures.images[name]).bytes, "base64");
}

const readers = { npy: npyVariables, npz: npzVariables, mat: matVariables, mtx: matrixMarketVariables };

export function variablesOf(bytes: Uint8Array, path: string): Variable[] {
  return readers[path.slice(-3) as keyof typeof readers](bytes, path);
}

export function firstOf(bytes: Uint8Array, path: string): number[][] {
  return variablesOf(bytes, path)[0].read().to2DArray();
}

export function bigEndian(...words: number[]): Buffer {
  const bytes = Buffer.alloc(4 * words.length);
  for (const [k, word] of words.entries()) bytes.writeUInt32BE(word, 4 * k);
  return bytes;
}

export function pngOf(chunks: [string, ArrayLike<number>][]): Buffer {
  const framed = chunks.flatMap(([type, data]) => {
    const body = Buffer.concat([Buffer.from(type), Uint8Array.from(data)]);
    return [bigEndian(data.length), body, gzipSync(body).subarray(-8, -4).reverse()];
  });
  return Buffer.concat([Buffer.from("\x89PNG\r\n\x1a\n", "latin1"), ...framed]);
}
