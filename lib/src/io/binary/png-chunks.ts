import { deflateSync } from "node:zlib";
import { FileError } from "../file-error.js";
import { asBuffer, crc32, damaged, inflate, latin1, take } from "./bytes.js";
import { checkPixels } from "./image.js";

const SIGNATURE = "\x89PNG\r\n\x1a\n";
const INDEXED = 3;
const COLOUR_TYPES: Record<number, { samples: number; depths: number[] } | undefined> = {
  0: { samples: 1, depths: [1, 2, 4, 8, 16] },
  2: { samples: 3, depths: [8, 16] },
  [INDEXED]: { samples: 1, depths: [1, 2, 4, 8] },
  4: { samples: 2, depths: [8, 16] },
  6: { samples: 4, depths: [8, 16] },
};
/** Each interlaced pass's first column, first row, and steps across and down. */
const ADAM7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

export interface CheckedPng {
  /** Bits in a sample. */
  readonly depth: number;
  /** Samples in a pixel. */
  readonly samples: number;
  /** Red, green and blue for each index, if the samples are indices. */
  readonly palette?: Uint8Array;
  /** An alpha for each index, or the one colour that is transparent. */
  readonly transparency?: Uint8Array;
  /** The file for pngjs: only the chunks that make the pixels, with blank checksums. */
  readonly essentials: Buffer;
}

function chunksOf(
  bytes: Uint8Array,
  path: string,
): { found: Map<string, Uint8Array>; compressed: Uint8Array } {
  if (latin1(bytes, 0, 8) !== SIGNATURE) throw new FileError(path, "is not a PNG file");
  const found = new Map<string, Uint8Array>();
  const compressed = new Uint8Array(bytes.length);
  let compressedLength = 0;
  for (let at = 8; !found.has("IEND"); ) {
    const length = asBuffer(take(bytes, at, 4, "a chunk", path)).readUInt32BE();
    const chunk = asBuffer(take(bytes, at + 4, length + 8, "a chunk", path));
    at += length + 12;
    const type = latin1(chunk, 0, 4);
    const data = chunk.subarray(4, -4);
    if (crc32(chunk.subarray(0, -4)) !== chunk.readUInt32BE(length + 4)) {
      throw damaged(path, `its ${JSON.stringify(type)} chunk fails its checksum`);
    }
    if (type === "IDAT") {
      compressed.set(data, compressedLength);
      compressedLength += length;
    } else if (["IHDR", "PLTE", "tRNS", "IEND"].includes(type)) found.set(type, data);
    else if (type === "acTL") throw new FileError(path, "is an animated PNG; save one frame of it");
    else if (/^[A-Z]/.test(type)) {
      throw new FileError(
        path,
        `needs the unknown chunk ${JSON.stringify(type)}; save it again as a standard PNG`,
      );
    }
  }
  return { found, compressed: compressed.subarray(0, compressedLength) };
}

function inflatedSize(width: number, height: number, pixelBits: number, interlaced: boolean): number {
  let size = 0;
  for (const [left, top, across, down] of interlaced ? ADAM7 : [[0, 0, 1, 1]]) {
    const lineBytes = Math.ceil((Math.ceil((width - left) / across) * pixelBits) / 8);
    if (left < width && top < height) size += Math.ceil((height - top) / down) * (1 + lineBytes);
  }
  return size;
}

function framed(type: string, data: Uint8Array | undefined): Uint8Array[] {
  if (!data) return [];
  const start = Buffer.from(`\0\0\0\0${type}`);
  start.writeUInt32BE(data.length);
  return [start, data, new Uint8Array(4)];
}

/**
 * Makes the checks that pngjs leaves out. It has no limit, inflates an interlaced image without a bound,
 * pads short data, and reads an animation as its first frame.
 */
export function checkPng(bytes: Uint8Array, path: string): CheckedPng {
  const { found, compressed } = chunksOf(bytes, path);
  const header = found.get("IHDR");
  if (header?.length !== 13) throw damaged(path, "it has no header");
  const [width, height] = [0, 4].map((at) => asBuffer(header).readUInt32BE(at));
  const [depth, colourType, compression, filter, interlace] = header.subarray(8);
  const colours = COLOUR_TYPES[colourType];
  if (!width || !height || !colours?.depths.includes(depth) || compression || filter || interlace > 1) {
    throw damaged(path, "its header describes no valid image");
  }
  checkPixels(path, width, height);
  const { samples } = colours;
  const palette = colourType === INDEXED ? found.get("PLTE") : undefined;
  if (colourType === INDEXED && (!palette || palette.length % 3))
    throw damaged(path, "it has no valid palette");
  const transparency = samples % 2 ? found.get("tRNS") : undefined;
  if (transparency && !palette && transparency.length !== 2 * samples) {
    throw damaged(path, "its transparent colour has the wrong length");
  }
  const size = inflatedSize(width, height, samples * depth, interlace === 1);
  const lines = inflate({ bytes: compressed, wrapper: "zlib" }, size, path);
  const essentials = Buffer.concat([
    Buffer.from(SIGNATURE, "latin1"),
    ...framed("IHDR", header),
    ...framed("PLTE", palette),
    // Told of a transparent colour, pngjs would blacken the pixels that have it.
    ...framed("tRNS", palette && transparency?.subarray(0, palette.length / 3)),
    ...framed("IDAT", deflateSync(lines, { level: 0 })),
    ...framed("IEND", new Uint8Array()),
  ]);
  return { depth, samples, palette, transparency, essentials };
}
