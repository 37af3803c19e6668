import { crc32, deflateSync } from "node:zlib";

const SIGNATURE = Buffer.from([137, 80, 78, 71, 13, 10, 26, 10]);

function chunk(type: string, data: Buffer): Buffer {
  const bytes = Buffer.alloc(data.length + 12);
  bytes.writeUInt32BE(data.length);
  bytes.write(type, 4);
  data.copy(bytes, 8);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), data.length + 8);
  return bytes;
}

/** An 8-bit RGB PNG, the form in which an SVG can hold pixels. */
export function encodePng(
  rows: number,
  columns: number,
  rgb: (i: number, j: number) => readonly number[],
): Buffer {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, 2, 0, 0, 0]);
  header.writeUInt32BE(columns);
  header.writeUInt32BE(rows, 4);
  const stride = 1 + 3 * columns; // each row starts with its filter type, 0
  const lines = new Uint8ClampedArray(rows * stride);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) lines.set(rgb(i, j), i * stride + 1 + 3 * j);
  }
  const pixels = deflateSync(new Uint8Array(lines.buffer));
  return Buffer.concat([
    SIGNATURE,
    chunk("IHDR", header),
    chunk("IDAT", pixels),
    chunk("IEND", Buffer.alloc(0)),
  ]);
}
