import { damaged } from "./bytes.js";
import { decodeNumbers } from "./numbers.js";
import { tiffUnpacker } from "./tiff-compression.js";
import type { TiffLayout } from "./tiff-layout.js";
import type { TiffDirectory } from "./tiff-tags.js";

/** Predictor 2, in place: adds to each integer of `size` bytes the one that is `step` bytes before it. */
function addDifferences(row: Uint8Array, size: number, step: number, littleEndian: boolean): void {
  for (let at = step; at < row.length; at += size) {
    for (let k = 0, sum = 0; k < size; k++) {
      const byte = at + (littleEndian ? k : size - 1 - k);
      sum = (sum >> 8) + row[byte] + row[byte - step];
      row[byte] = sum;
    }
  }
}

/** Predictor 3 stores differences of a row's highest bytes, then of its next. The result is big-endian. */
function joinFloats(row: Uint8Array, size: number, samples: number): Uint8Array {
  addDifferences(row, 1, samples, true);
  const count = row.length / size;
  return row.map((_, k) => row[(k % size) * count + Math.floor(k / size)]);
}

function unpackBits(row: Uint8Array, depth: number, count: number): Uint16Array {
  const values = new Uint16Array(count);
  for (let k = 0, at = 0, held = 0, bits = 0; k < count; k++) {
    for (; bits < depth; bits += 8) held = (held << 8) | row[at++];
    bits -= depth;
    values[k] = (held >> bits) & ((1 << depth) - 1);
  }
  return values;
}

function valuesOf(
  row: Uint8Array,
  layout: TiffLayout,
  { littleEndian, path }: TiffDirectory,
): ArrayLike<number> {
  const { type, depth, predictor, blockWidth, blockSamples } = layout;
  if (!type) return unpackBits(row, depth, blockWidth * blockSamples);
  const size = depth / 8;
  if (predictor === 3) return decodeNumbers(joinFloats(row, size, blockSamples), type, false, path);
  if (predictor === 2) addDifferences(row, size, size * blockSamples, littleEndian);
  return type === "u1" ? row : decodeNumbers(row, type, littleEndian, path);
}

/** The stored values of the `wanted` samples, a plane for each, row by row. */
export function readTiffSamples(
  tags: TiffDirectory,
  layout: TiffLayout,
  wanted: number[],
  warnings: Set<string>,
): Float64Array[] {
  const { width, height, blockWidth, blockHeight, blockSamples, rowBytes, offsets, byteCounts } = layout;
  const unpack = tiffUnpacker(tags, layout, warnings);
  const planes = wanted.map(() => new Float64Array(width * height));
  const across = Math.ceil(width / blockWidth);
  const perPlane = across * Math.ceil(height / blockHeight);
  offsets.forEach((offset, index) => {
    const firstSample = Math.floor(index / perPlane);
    const left = (index % across) * blockWidth;
    const top = Math.floor((index % perPlane) / across) * blockHeight;
    const [columns, rows] = [Math.min(blockWidth, width - left), Math.min(blockHeight, height - top)];
    const size = rows * rowBytes;
    const block = unpack(tags.file.subarray(offset, offset + byteCounts[index]), size);
    if (block.length < size)
      throw damaged(tags.path, `a strip or tile holds ${block.length} bytes, not ${size}`);
    for (let y = 0; y < rows; y++) {
      const values = valuesOf(block.subarray(y * rowBytes, (y + 1) * rowBytes), layout, tags);
      const start = (top + y) * width + left;
      planes.forEach((plane, k) => {
        const sample = wanted[k] - firstSample;
        if (sample < 0 || sample >= blockSamples) return;
        for (let x = 0; x < columns; x++) plane[start + x] = values[x * blockSamples + sample];
      });
    }
  });
  return planes;
}
