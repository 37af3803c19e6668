import { damaged, inflate } from "./bytes.js";
import type { PngChunks } from "./png-chunks.js";

/** Each pass's first column, first row, and steps across and down. */
const ADAM7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];
const ONE_PASS = [[0, 0, 1, 1]];

function paeth(left: number, above: number, corner: number): number {
  const fromLeft = Math.abs(above - corner);
  const fromAbove = Math.abs(left - corner);
  const fromCorner = Math.abs(left + above - 2 * corner);
  if (fromLeft <= fromAbove && fromLeft <= fromCorner) return left;
  return fromAbove <= fromCorner ? above : corner;
}

/** Adds back, in place, what the filter predicted for each byte. */
function unfilter(filter: number, line: Uint8Array, above: Uint8Array, stride: number): void {
  if (filter === 0) return;
  for (let k = 0; k < line.length; k++) {
    const left = k < stride ? 0 : line[k - stride];
    if (filter === 1) line[k] += left;
    else if (filter === 2) line[k] += above[k];
    else if (filter === 3) line[k] += (left + above[k]) >> 1;
    else line[k] += paeth(left, above[k], k < stride ? 0 : above[k - stride]);
  }
}

function sampleAt(line: Uint8Array, index: number, depth: number): number {
  if (depth === 8) return line[index];
  if (depth === 16) return (line[2 * index] << 8) | line[2 * index + 1];
  const bit = index * depth;
  return (line[bit >> 3] >> (8 - depth - (bit & 7))) & ((1 << depth) - 1);
}

/**
 * One plane for each of a pixel's samples, row by row. fast-png's decoder is not used: it misreads
 * interlaced images of under 8 bits, and inflates without a bound.
 */
export function readPngSamples(png: PngChunks, path: string): Float64Array[] {
  const { width, height, depth, samples } = png;
  const passes = (png.interlaced ? ADAM7 : ONE_PASS)
    .filter(([left, top]) => left < width && top < height)
    .map(([left, top, across, down]) => {
      const lineBytes = Math.ceil((Math.ceil((width - left) / across) * samples * depth) / 8);
      return { left, top, across, down, lineBytes, size: Math.ceil((height - top) / down) * (1 + lineBytes) };
    });
  const total = passes.reduce((sum, { size }) => sum + size, 0);
  const inflated = inflate({ bytes: png.compressed, wrapper: "zlib" }, total, path);
  const lines = new Uint8Array(inflated.buffer, inflated.byteOffset, total);
  const planes = Array.from({ length: samples }, () => new Float64Array(width * height));
  let at = 0;
  for (const { left, top, across, down, lineBytes } of passes) {
    let above: Uint8Array = new Uint8Array(lineBytes);
    for (let y = top; y < height; y += down, at += 1 + lineBytes) {
      if (lines[at] > 4) throw damaged(path, `row ${y + 1} has the unknown filter ${lines[at]}`);
      const line = lines.subarray(at + 1, at + 1 + lineBytes);
      unfilter(lines[at], line, above, Math.ceil((samples * depth) / 8));
      for (let sample = 0; sample < samples; sample++) {
        const plane = planes[sample];
        for (let x = left, k = sample; x < width; x += across, k += samples)
          plane[y * width + x] = sampleAt(line, k, depth);
      }
      above = line;
    }
  }
  return planes;
}
