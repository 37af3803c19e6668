/** Images of any format, as pictures and as matrices. */
import type { DenseMatrix } from "../linalg/dense.js";
import type { OpenFile } from "./archive.js";
import type { DecodedImage } from "./binary/image.js";
import { decodeJpeg } from "./binary/jpeg.js";
import { decodePng } from "./binary/png.js";
import { decodeTiff, tiffPages } from "./binary/tiff.js";
import { choose } from "./choose.js";
import type { Entry } from "./entry.js";
import { FileError } from "./file-error.js";
import { matrixTable, type Notices } from "./table.js";
import type { FileFormat } from "./text/options.js";

type ImageFormat = "png" | "jpeg" | "tiff";

export const isImage = (format: FileFormat | undefined): format is ImageFormat =>
  format === "png" || format === "jpeg" || format === "tiff";

/** The pages of a TIFF are named by their numbers from 1. */
function pagesOf(
  { path, bytes }: OpenFile,
  format: ImageFormat,
): (Omit<Entry, "table"> & { decode(): DecodedImage })[] {
  const count = format === "tiff" ? tiffPages(bytes, path) : 1;
  const decoder = { png: decodePng, jpeg: decodeJpeg, tiff: decodeTiff }[format];
  return Array.from({ length: count }, (_, page) => ({
    name: count > 1 ? `${page + 1}` : "",
    description: "image",
    readable: true,
    decode: () => decoder(bytes, path, page),
  }));
}

export function decodeImage(file: OpenFile, format: ImageFormat, page: string | undefined): DecodedImage {
  return choose(file.path, pagesOf(file, format), page, "page").decode();
}

const isGrey = ({ channels }: DecodedImage): boolean =>
  channels.slice(1).every(({ data }) => data.every((value, k) => value === channels[0].data[k]));

function greyMatrix(path: string, image: DecodedImage, { warnings }: Notices): DenseMatrix {
  if (!isGrey(image))
    throw new FileError(
      path,
      "is a colour image, which is not one matrix; save it in grey, or use readImage",
    );
  warnings.push(...(image.warnings ?? []));
  return image.channels[0];
}

export function imageEntries(file: OpenFile, format: ImageFormat, notices: Notices): Entry[] {
  const { path } = file;
  const tableOf = (image: DecodedImage) => matrixTable(greyMatrix(path, image, notices), { path, notices });
  const pages = pagesOf(file, format);
  if (pages.length !== 1)
    return pages.map(({ decode, ...page }) => ({ ...page, table: () => tableOf(decode()) }));
  const image = pages[0].decode();
  const [{ rows, columns }, readable] = [image.channels[0], isGrey(image)];
  const description = `${rows} × ${columns} ${readable ? "grey" : "colour"} image`;
  return [{ name: "", description, readable, table: () => tableOf(image) }];
}
