/** What the commands on images share: an image or a plain matrix comes in, and one like it goes out. */
import { innermost } from "../io/archive.js";
import type { DecodedImage } from "../io/binary/image.js";
import { decodeImage, isImage } from "../io/images.js";
import { FileError, writeCsv, writeMatrix } from "../io/index.js";
import { levelsOf } from "../io/levels.js";
import { writePicture } from "../io/write.js";
import { DenseMatrix } from "../linalg/dense.js";
import { toDense } from "../linalg/input.js";
import { upTo } from "../numeric/indices.js";
import type { RestoreProgress } from "../tasks/restoring/pieces.js";
import { dataColumns, featuresOf } from "./dataset.js";
import type { Invocation, Report } from "./invocation.js";
import { extensionOf, labelledRows } from "./outputs.js";
import { copiedNames, type RowNames, rowNamesOf } from "./row-names.js";
import { MAX_PRINTED_ENTRIES } from "./text.js";

const PICTURES = [".png", ".tif", ".tiff"];
export const extensions: readonly string[] = [...PICTURES, ".csv", ".tsv", ".npy", ".json"];

export interface Picture extends DecodedImage {
  rowNames?: RowNames;
  header?: string[];
}

/** Undefined for a file of another kind. */
function decoded(name: string, { open, warn }: Invocation): DecodedImage | undefined {
  const { variable: given, ...opened } = open(name);
  const { format, variable, ...file } = innermost(opened, { variable: given });
  if (!isImage(format)) return undefined;
  const { warnings = [], ...image } = decodeImage(file, format, variable);
  for (const warning of warnings) warn(`${file.path}: ${warning}`);
  return image;
}

export function readPicture(
  name: string,
  invocation: Invocation,
  missing: "allow" | "refuse" = "refuse",
): Picture {
  const image = decoded(name, invocation);
  if (image) return image;
  const table = invocation.table(name, missing === "allow" ? { emptyRows: "missing" } : {});
  const rowNames = rowNamesOf(table, invocation.flags);
  const columns = dataColumns(table, rowNames, invocation);
  const { X, names } = featuresOf(table.using(columns), columns, missing);
  const pixels = toDense(X);
  // Such a row may be only the blank under a title.
  const empty = upTo(pixels.rows).findIndex((i) => pixels.row(i).every(Number.isNaN));
  if (empty >= 0)
    invocation.warn(
      `${name}: the image's row ${empty + 1} is empty and is filled, like any other; to leave them out, add --empty-rows skip`,
    );
  return {
    channels: [pixels],
    peak: table.isDeep ? 65535 : undefined,
    rowNames: copiedNames(rowNames, table, invocation),
    header: names.features,
  };
}

/** The command's own image, once its outputs are known to suit it. */
export function readSubject(invocation: Invocation, missing?: "allow"): Picture {
  const { files, flags, aliases, warn } = invocation;
  const { out = [], json } = flags;
  const picture = readPicture(files[0], invocation, missing);
  const unfit = out.find((path) => picture.channels.length > 1 && !PICTURES.includes(extensionOf(path)));
  if (unfit) throw new FileError(unfit, "a colour image can be written only as .png or .tif");
  if (out.length === 0 && !json) warn("nothing is saved without --out");
  aliases.image = files[0];
  return picture;
}

/** Each pixel's brightest channel, times its opacity. */
export function brightness({ channels, alpha, peak = 255 }: DecodedImage): DenseMatrix {
  const [{ rows, columns, data }, ...others] = channels;
  const bright = data.slice();
  for (const other of others)
    for (let k = 0; k < bright.length; k++) bright[k] = Math.max(bright[k], other.data[k]);
  if (alpha) for (let k = 0; k < bright.length; k++) bright[k] *= alpha.data[k] / peak;
  return new DenseMatrix(rows, columns, bright);
}

export function sizeOf({ channels }: Picture): string {
  return `${channels[0].rows} × ${channels[0].columns} ${channels.length === 1 ? "grey" : "colour"} pixels`;
}

export function showing(
  doing: string,
  { progress }: Invocation,
): { onIteration?(info: RestoreProgress): void } {
  progress(doing);
  return { onIteration: ({ done }) => progress(`${doing}, ${Math.floor(100 * done)}%`) };
}

/** @param source What `channels` were made from. They are written at its depth, with its transparency and its names. */
export function pictureReport(
  { rowNames, header, ...source }: Picture,
  { channels, image: _, ...fields }: { channels: DenseMatrix[]; image: unknown },
  summary: string[],
  { warn }: Invocation,
): Report {
  const { rows, columns } = channels[0];
  const printed = rows * columns * channels.length <= MAX_PRINTED_ENTRIES;
  return {
    fields: { rows, columns, ...fields, ...(printed ? { channels } : {}) },
    summary,
    write(path) {
      const image = { ...source, channels };
      if (PICTURES.includes(extensionOf(path)))
        return writePicture(path, image, levelsOf(image, source.channels), warn);
      if (!rowNames || !/\.[ct]sv$/i.test(path)) return writeMatrix(path, channels[0]);
      writeCsv(
        path,
        ...labelledRows({ values: channels[0], header, rowNames: rowNames.names, corner: rowNames.heading }),
      );
    },
  };
}
