import type * as Utif from "utif2";
import { DenseMatrix } from "../../linalg/dense.js";
import { FileError } from "../file-error.js";
import { loadLibrary } from "../library.js";
import { viewOf } from "./bytes.js";
import { type DecodedImage, interleave, upright } from "./image.js";
import { HOST_IS_LITTLE_ENDIAN } from "./numbers.js";
import { readTiffPlanes } from "./tiff-colours.js";
import { utifTags } from "./tiff-compression.js";
import { tiffLayout, unsupported } from "./tiff-layout.js";
import { type TiffDirectory, tiffDirectories } from "./tiff-tags.js";

/** The subfile flags of a reduced copy and of a mask, and the older type of a reduced copy. */
const [REDUCED, MASK, REDUCED_TYPE] = [1, 4, 2];
/** Where written samples start, past the longest directory that we write. */
const SAMPLES_AT = 256;
/** The field type of 32-bit integers. */
const LONG = 4;

function pagesOf(bytes: Uint8Array, path: string): TiffDirectory[] {
  const images = tiffDirectories(bytes, path).filter((tags, k) => k === 0 || tags.number("width"));
  const pages = images.filter(
    (tags) =>
      !(tags.number("subfileFlags") & (REDUCED | MASK)) && tags.number("subfileType") !== REDUCED_TYPE,
  );
  if (pages.length) return pages;
  if (images[0].bytes("subdirectories")) {
    throw unsupported(path, "its image behind a thumbnail, as in a camera's raw file", "export a plain TIFF");
  }
  // Copies taken out of a pyramid keep their flags.
  return images;
}

/** Thumbnails and masks are not pages. */
export function tiffPages(bytes: Uint8Array, path: string): number {
  return pagesOf(bytes, path).length;
}

/** One page, counted from 0, turned as its orientation says. Depths under 8 bits are scaled to 255. */
export function decodeTiff(bytes: Uint8Array, path: string, page = 0): DecodedImage {
  const pages = pagesOf(bytes, path);
  const tags = pages[page];
  if (!tags) throw new FileError(path, `has no such page; it has ${pages.length}`);
  const layout = tiffLayout(tags);
  const warnings = new Set<string>();
  const { colours, alpha, peak } = readTiffPlanes(tags, layout, warnings);
  const slices = Number(/^ImageJ=.*\nimages=(\d+)/.exec(tags.text("description"))?.[1]);
  if (slices > pages.length)
    warnings.add(`only ${pages.length} of its ${slices} ImageJ slices can be read as pages`);
  const noData = Number.parseFloat(tags.text("noData"));
  if (!Number.isNaN(noData) && colours[0].includes(noData))
    warnings.add(`its pixels of ${noData} stand for no data`);
  const matrix = (plane: Float64Array) =>
    upright(new DenseMatrix(layout.height, layout.width, plane), tags.number("orientation"));
  return {
    channels: colours.map(matrix),
    ...(alpha && { alpha: matrix(alpha) }),
    ...(peak && { peak }),
    ...(warnings.size > 0 && { warnings: [...warnings] }),
  };
}

/** Uncompressed: 8 or 16 bits by the peak, rounded and clamped, or float32 if there is no peak. */
export function encodeTiff(image: DecodedImage): Uint8Array {
  const { width, height, samples, data } = interleave(image);
  const size = data.BYTES_PER_ELEMENT;
  const tags = utifTags({
    width: [width],
    height: [height],
    bitsPerSample: Array(samples).fill(8 * size),
    compression: [1],
    photometric: [samples < 3 ? 1 : 2],
    stripOffsets: [SAMPLES_AT],
    samplesPerPixel: [samples],
    rowsPerStrip: [height],
    stripByteCounts: [data.byteLength],
    planarConfiguration: [1],
    ...(image.alpha && { extraSamples: [2] }),
    sampleFormat: Array(samples).fill(image.peak ? 1 : 3),
  });
  const file = new Uint8Array(SAMPLES_AT + data.byteLength);
  file.set(new Uint8Array(loadLibrary<typeof Utif>("utif2").encode([tags])));
  // utif2 gives the width and the height, its first two entries, only 16 bits.
  for (const [k, length] of [width, height].entries()) {
    viewOf(file).setUint16(12 + 12 * k, LONG);
    viewOf(file).setUint32(18 + 12 * k, length);
  }
  // It writes big-endian files.
  const values = Buffer.from(data.buffer);
  if (HOST_IS_LITTLE_ENDIAN && size === 2) values.swap16();
  if (HOST_IS_LITTLE_ENDIAN && size === 4) values.swap32();
  file.set(values, SAMPLES_AT);
  return file;
}
