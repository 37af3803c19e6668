import { FileError } from "../file-error.js";
import { channelOf, type DecodedImage, upright } from "./image.js";
import { checkJpeg } from "./jpeg-segments.js";
import { jpegDecoder } from "./libjpeg.js";
import { TiffDirectory } from "./tiff-tags.js";

/** Undefined if the block is damaged. */
function orientationOf(exif: Uint8Array, path: string): number | undefined {
  try {
    return new TiffDirectory(exif, path).number("orientation", 1);
  } catch (error) {
    if (error instanceof FileError) return undefined;
    throw error;
  }
}

/** The pixels as libjpeg gives them, turned as the EXIF orientation says. No colour profile is applied. */
export function decodeJpeg(bytes: Uint8Array, path: string): DecodedImage {
  const jpeg = checkJpeg(bytes, path);
  const { width, height, components, exif } = jpeg;
  const { samples, warnings } = jpegDecoder(path)(jpeg);
  const orientation = exif?.length ? orientationOf(exif, path) : 1;
  if (orientation === undefined) warnings.push("its EXIF data is damaged, so no orientation is applied");
  const channels = Array.from({ length: components }, (_, channel) =>
    upright(channelOf(samples, channel, width, height), orientation ?? 1),
  );
  return { channels, peak: 255, ...(warnings.length > 0 && { warnings }) };
}
