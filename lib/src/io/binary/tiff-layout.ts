import { FileError } from "../file-error.js";
import { checkUnpackedSize, FILE_LIMITS } from "../limits.js";
import { damaged } from "./bytes.js";
import { checkPixels } from "./image.js";
import { isNumberType, type NumberType } from "./numbers.js";
import type { Tag, TiffDirectory } from "./tiff-tags.js";

type Compression = "none" | "LZW" | "JPEG" | "deflate" | "PackBits";

const COMPRESSIONS: Record<number, Compression | undefined> = {
  1: "none",
  5: "LZW",
  7: "JPEG",
  8: "deflate",
  32946: "deflate",
  32773: "PackBits",
};
const OTHER_COMPRESSIONS: Record<number, string | undefined> = {
  2: "CCITT run-length",
  3: "CCITT Group 3",
  4: "CCITT Group 4",
  6: "old-style JPEG",
  33003: "JPEG 2000",
  33005: "JPEG 2000",
  34712: "JPEG 2000",
  34887: "LERC",
  34925: "LZMA",
  50000: "Zstandard",
  50001: "WebP",
  50002: "JPEG XL",
};
/** By SampleFormat. Samples of the "undefined" format are unsigned, as libtiff has them. */
const KINDS = ["", "unsigned", "signed", "floating-point", "unsigned", "complex", "complex"];

export interface TiffLayout {
  readonly width: number;
  readonly height: number;
  /** Samples in a pixel. */
  readonly samples: number;
  /** Bits in a sample. */
  readonly depth: number;
  /** Absent where samples are packed across bytes. */
  readonly type?: NumberType;
  readonly compression: Compression;
  readonly predictor: number;
  /** A block is a strip or a tile. It holds every sample of its pixels, or just one. */
  readonly blockWidth: number;
  readonly blockHeight: number;
  readonly blockSamples: number;
  readonly rowBytes: number;
  readonly offsets: number[];
  readonly byteCounts: number[];
}

export function unsupported(path: string, what: string, advice: string): FileError {
  return new FileError(path, `is a TIFF with ${what}, which cannot be read; ${advice}`);
}

function sampleType(tags: TiffDirectory, samples: number): Pick<TiffLayout, "depth" | "type"> {
  const shared = (tag: Tag) => {
    const values = tags.numbers(tag).slice(0, samples);
    if (values.every((value) => value === values[0])) return values[0] ?? 1;
    throw unsupported(tags.path, "channels of different types", "save them all at one depth");
  };
  const depth = shared("bitsPerSample");
  const kind = KINDS[shared("sampleFormat")] || "unknown";
  if (kind === "unsigned" && depth > 0 && depth < 16 && depth !== 8) return { depth };
  const type = `${{ unsigned: "u", signed: "i", "floating-point": "f" }[kind]}${depth / 8}`;
  if (isNumberType(type)) return { depth, type };
  throw unsupported(tags.path, `${depth}-bit ${kind} samples`, "save it as 16-bit integers or 32-bit floats");
}

function coding(
  tags: TiffDirectory,
  depth: number,
  type?: NumberType,
): Pick<TiffLayout, "compression" | "predictor"> {
  const code = tags.number("compression", 1);
  const compression = COMPRESSIONS[code];
  const advice = "save it with LZW, deflate or no compression";
  if (!compression) {
    throw unsupported(tags.path, `${OTHER_COMPRESSIONS[code] ?? `type ${code}`} compression`, advice);
  }
  if (compression === "JPEG" && type !== "u1")
    throw unsupported(tags.path, `${depth}-bit JPEG compression`, advice);
  const predictor = compression === "none" || compression === "JPEG" ? 1 : tags.number("predictor", 1);
  const isKnown = predictor === 2 ? type !== undefined : predictor === 3 && type?.[0] === "f";
  // Writers disagree on whether a predictor applies to PackBits.
  if (predictor > 1 && (!isKnown || compression === "PackBits")) {
    throw unsupported(
      tags.path,
      `predictor ${predictor} on ${depth}-bit ${compression} data`,
      "save it with no predictor",
    );
  }
  // Some releases of libtiff reverse each float's bytes here, and nothing in the file says so.
  if (predictor === 3 && !tags.littleEndian && !tags.text("software").startsWith("tifffile")) {
    throw unsupported(tags.path, "predictor 3 on big-endian data", "save it with no predictor");
  }
  return { compression, predictor };
}

/** How a page's samples are stored. Checks the limits, and that the file holds every block. */
export function tiffLayout(tags: TiffDirectory): TiffLayout {
  const { path, file } = tags;
  const [width, height, samples] = [
    tags.number("width"),
    tags.number("height"),
    tags.number("samplesPerPixel", 1),
  ];
  const isTiled = tags.number("tileWidth") > 0;
  const blockWidth = isTiled ? tags.number("tileWidth") : width;
  const blockHeight = isTiled
    ? tags.number("tileHeight")
    : Math.min(tags.number("rowsPerStrip") || height, height);
  if (!width || !height || !samples || !blockHeight) throw damaged(path, "its tags describe no image");
  checkPixels(path, width, height);
  checkPixels(path, blockWidth, blockHeight);
  if (tags.number("imageDepth") > 1)
    throw unsupported(path, "a volume in one page", "save a page for each slice");
  const { depth, type } = sampleType(tags, samples);
  const { compression, predictor } = coding(tags, depth, type);
  const blockSamples = tags.number("planarConfiguration") === 2 ? 1 : samples;
  const rowBytes = Math.ceil((blockWidth * blockSamples * depth) / 8);
  const across = (Math.ceil(width / blockWidth) * samples) / blockSamples;
  const count = across * Math.ceil(height / blockHeight);
  const size = count * rowBytes * blockHeight;
  checkUnpackedSize(path, size, FILE_LIMITS.fileBytes);
  const listed = (tile: Tag, strip: Tag) =>
    tags.numbers(isTiled && tags.bytes(tile) ? tile : strip).slice(0, count);
  const offsets = listed("tileOffsets", "stripOffsets");
  let byteCounts = listed("tileByteCounts", "stripByteCounts");
  // Simple writers leave out the length of a lone strip.
  if (count === 1 && !byteCounts[0]) byteCounts = offsets.map((offset) => Math.max(file.length - offset, 1));
  const block = isTiled ? "tile" : "strip";
  if (offsets.length < count || byteCounts.length < count) throw damaged(path, `it lists too few ${block}s`);
  if (offsets.includes(0) || byteCounts.includes(0))
    throw unsupported(path, `${block}s left out`, "save it in full");
  if (offsets.some((offset, k) => offset + byteCounts[k] > file.length)) {
    throw damaged(path, `a ${block} lies past the end of the file`);
  }
  return {
    width,
    height,
    samples,
    depth,
    type,
    compression,
    predictor,
    blockWidth,
    blockHeight,
    blockSamples,
    rowBytes,
    offsets,
    byteCounts,
  };
}
