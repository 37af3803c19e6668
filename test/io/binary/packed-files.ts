import { readFileSync } from "node:fs";
import { expect } from "vitest";
import type { DecodedImage } from "../../../lib/src/io/binary/image.js";
import { decodeNumbers, type NumberType } from "../../../lib/src/io/binary/numbers.js";
import { DenseMatrix } from "../../../lib/src/linalg/dense.js";

interface ImageFixture {
  bytes: string;
  shape: string;
  type: NumberType;
  planes: string;
  peak?: 255 | 65535;
  warning?: string;
}

/** Written by make-packed-fixtures.py. */
const { images, files }: { images: Record<string, ImageFixture>; files: Record<string, string> } = JSON.parse(
  readFileSync(new URL("packed-fixtures.json", import.meta.url), "utf8"),
);

export const imagesEnding = (extension: string): string[] =>
  Object.keys(images).filter((name) => name.endsWith(extension));

export const packed = (name: string): Buffer => Buffer.from(files[name] ?? images[name].bytes, "base64");

/** What Pillow or tifffile reads. */
export function expectedImage(name: string): DecodedImage {
  const { shape, type, planes, peak, warning } = images[name];
  const [rows, columns, count] = shape.split(" ").map(Number);
  const values = decodeNumbers(Buffer.from(planes, "base64"), type, true, name);
  const size = rows * columns;
  const channels = Array.from(
    { length: count },
    (_, k) => new DenseMatrix(rows, columns, values.slice(k * size, (k + 1) * size)),
  );
  const alpha = count % 2 ? undefined : channels.pop();
  return { channels, alpha, peak, warnings: warning ? [expect.stringContaining(warning)] : undefined };
}
