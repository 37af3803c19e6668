import { LimitError } from "../../core/errors.js";
import { FileError } from "../file-error.js";
import { FILE_LIMITS } from "../limits.js";
import { asBuffer, crc32, damaged, latin1, take } from "./bytes.js";

const INDEXED = 3;
const COLOUR_TYPES: Record<number, { samples: number; depths: number[] } | undefined> = {
  0: { samples: 1, depths: [1, 2, 4, 8, 16] },
  2: { samples: 3, depths: [8, 16] },
  [INDEXED]: { samples: 1, depths: [1, 2, 4, 8] },
  4: { samples: 2, depths: [8, 16] },
  6: { samples: 4, depths: [8, 16] },
};

export interface PngChunks {
  readonly width: number;
  readonly height: number;
  /** Bits in a sample. */
  readonly depth: number;
  /** Samples in a pixel. */
  readonly samples: number;
  readonly interlaced: boolean;
  /** Red, green and blue for each index, if the samples are indices. */
  readonly palette?: Uint8Array;
  /** An alpha for each index, or the one colour that is transparent. */
  readonly transparency?: Uint8Array;
  readonly compressed: Uint8Array;
}

export function checkPixels(name: string, width: number, height: number): void {
  if (width * height > FILE_LIMITS.pixels) {
    throw new LimitError(name, `${width} × ${height} pixels are past the limit of ${FILE_LIMITS.pixels}`);
  }
}

export function readPngChunks(bytes: Uint8Array, path: string): PngChunks {
  if (latin1(bytes, 0, 8) !== "\x89PNG\r\n\x1a\n") throw new FileError(path, "is not a PNG file");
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
  return {
    width,
    height,
    depth,
    samples,
    interlaced: interlace === 1,
    palette,
    transparency,
    compressed: compressed.subarray(0, compressedLength),
  };
}
