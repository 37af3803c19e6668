import type * as Utif from "utif2";
import { LimitError } from "../../core/errors.js";
import { loadLibrary } from "../library.js";
import { damaged, runInflate } from "./bytes.js";
import { checkJpeg } from "./jpeg-segments.js";
import { jpegDecoder } from "./libjpeg.js";
import { type TiffLayout, unsupported } from "./tiff-layout.js";
import { TAGS, type Tag, type TiffDirectory } from "./tiff-tags.js";

/** Packed bytes of one LZW strip or tile. utif2 counts their bits in 32-bit integers. */
export const TIFF_LZW_BYTES = 2 ** 28 - 1;

const [CLEAR, END, FIRST_STRING, CODES] = [256, 257, 258, 4096];
const RGB = 2;
/** An Adobe segment which says that the components are red, green and blue. */
const AS_RGB = Buffer.from("\xff\xee\0\x0eAdobe\0\x64\0\0\0\0\0", "latin1");

export function utifTags(tags: Partial<Record<Tag, number[]>>): Utif.IFD {
  return Object.fromEntries(
    Object.entries(tags).map(([tag, values]) => [`t${TAGS[tag as Tag]}`, values]),
  ) as Utif.IFD;
}

/** How many bytes of LZW data give `size` bytes; undefined if they end first, or hold a wrong code. */
function lzwExtent(packed: Uint8Array, size: number): number | undefined {
  const lengths = new Uint16Array(CODES).fill(1);
  let [bit, width, next, previous] = [0, 9, FIRST_STRING, END];
  for (let total = 0; total < size; ) {
    if (bit + width > 8 * packed.length) return undefined;
    const at = bit >> 3;
    const code =
      (((packed[at] << 16) | (packed[at + 1] << 8) | packed[at + 2]) >> (24 - (bit & 7) - width)) &
      ((1 << width) - 1);
    bit += width;
    if (code === CLEAR && previous !== CLEAR) [width, next] = [9, FIRST_STRING];
    else {
      if (previous === END || code === END || code > (previous === CLEAR ? 255 : next)) return undefined;
      if (previous !== CLEAR && next < CODES) lengths[next++] = lengths[previous] + 1;
      if (next + 1 === 1 << width && width < 12) width++;
      total += lengths[code];
    }
    previous = code;
  }
  return Math.ceil(bit / 8);
}

function packBitsExtent(packed: Uint8Array, size: number): number | undefined {
  let at = 0;
  for (let total = 0; total < size; ) {
    if (at >= packed.length) return undefined;
    const header = packed[at++];
    if (header === 128) continue;
    total += header < 128 ? header + 1 : 257 - header;
    at += header < 128 ? header + 1 : 1;
  }
  return at <= packed.length ? at : undefined;
}

/**
 * utif2 pads short data with zeros and can loop on a wrong code, so the data is measured first. It is given
 * one row of plain bytes, since it misreads planes and most predictors, and prints when it meets tiles.
 */
function unpackWithUtif(
  packed: Uint8Array,
  size: number,
  compression: "LZW" | "PackBits",
  path: string,
): Uint8Array {
  const isLzw = compression === "LZW";
  if (isLzw && packed[0] === 0 && packed[1] & 1)
    throw unsupported(path, "old-style LZW compression", "save it again");
  const extent = (isLzw ? lzwExtent : packBitsExtent)(packed, size);
  if (extent === undefined) throw damaged(path, `its ${compression} data does not unpack`);
  const row = utifTags({
    width: [size],
    height: [1],
    bitsPerSample: [8],
    compression: [isLzw ? 5 : 32773],
    stripOffsets: [2],
    stripByteCounts: [extent],
  });
  const file = new Uint8Array(2 + extent);
  file.set(packed.subarray(0, extent), 2);
  loadLibrary<typeof Utif>("utif2").decodeImage(file.buffer, row);
  return row.data;
}

function inflateBlock(packed: Uint8Array, most: number, path: string): Uint8Array {
  const { buffer, byteOffset, length } = runInflate(
    { bytes: packed, wrapper: "zlib" },
    { maxOutputLength: most },
    path,
  );
  return new Uint8Array(buffer, byteOffset, length);
}

type Unpack = (packed: Uint8Array, size: number) => Uint8Array;

function jpegUnpacker(tags: TiffDirectory, layout: TiffLayout, warnings: Set<string>): Unpack {
  const { path } = tags;
  if (layout.blockSamples !== 1 && layout.blockSamples !== 3) {
    throw unsupported(
      path,
      `JPEG compression of ${layout.blockSamples} channels`,
      "save it with LZW or deflate",
    );
  }
  const decode = jpegDecoder(path);
  const shared = [tags.bytes("jpegTables")?.subarray(2, -2) ?? new Uint8Array()];
  if (tags.number("photometric") === RGB && layout.blockSamples === 3) shared.push(AS_RGB);
  return (packed) => {
    const jpeg = checkJpeg(Buffer.concat([packed.subarray(0, 2), ...shared, packed.subarray(2)]), path);
    // Some writers fill up the last row of 16 × 16 units.
    if (
      jpeg.width !== layout.blockWidth ||
      jpeg.height > layout.blockHeight + 15 ||
      jpeg.components !== layout.blockSamples
    ) {
      throw damaged(path, "its JPEG data does not match its tags");
    }
    const pixels = decode(jpeg);
    for (const warning of pixels.warnings) warnings.add(warning);
    return pixels.samples;
  };
}

function reverseBits(byte: number): number {
  let reversed = 0;
  for (let k = 0; k < 8; k++) reversed |= ((byte >> k) & 1) << (7 - k);
  return reversed;
}

/** Unpacks a strip or a tile, to `size` bytes or more unless it is short. */
export function tiffUnpacker(tags: TiffDirectory, layout: TiffLayout, warnings: Set<string>): Unpack {
  const { compression, rowBytes, blockHeight, byteCounts } = layout;
  if (compression === "JPEG") return jpegUnpacker(tags, layout, warnings);
  if (compression === "LZW" && byteCounts.some((count) => count > TIFF_LZW_BYTES)) {
    throw new LimitError(tags.path, `has an LZW strip or tile past the limit of ${TIFF_LZW_BYTES} bytes`);
  }
  const isReversed = tags.number("fillOrder") === 2;
  return (stored, size) => {
    const packed = isReversed ? stored.map(reverseBits) : stored;
    if (compression === "none") return packed;
    // Some writers pad a lone strip with further rows.
    if (compression === "deflate") return inflateBlock(packed, 2 * rowBytes * blockHeight, tags.path);
    return unpackWithUtif(packed, size, compression, tags.path);
  };
}
