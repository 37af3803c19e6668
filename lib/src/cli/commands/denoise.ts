import { innermost } from "../../io/archive.js";
import type { DecodedImage } from "../../io/binary/image.js";
import { decodeImage, isImage } from "../../io/images.js";
import { FileError, writeCsv, writeMatrix } from "../../io/index.js";
import { levelsOf } from "../../io/levels.js";
import { writePicture } from "../../io/write.js";
import { toDense } from "../../linalg/input.js";
import { denoise } from "../../tasks/denoise.js";
import { dataColumns, featuresOf } from "../dataset.js";
import type { Invocation, Report } from "../invocation.js";
import { extensionOf, labelledRows } from "../outputs.js";
import { copiedNames, type RowNames, rowNamesOf } from "../row-names.js";
import { MAX_PRINTED_ENTRIES, short } from "../text.js";

const PICTURES = [".png", ".tif", ".tiff"];
export const extensions: readonly string[] = [...PICTURES, ".csv", ".tsv", ".npy", ".json"];

function readPicture(invocation: Invocation): DecodedImage & { rowNames?: RowNames; header?: string[] } {
  const { files, flags, open, warn } = invocation;
  const { variable: given, ...opened } = open(files[0]);
  const { format, variable, ...file } = innermost(opened, { variable: given });
  if (isImage(format)) {
    const { warnings = [], ...image } = decodeImage(file, format, variable);
    for (const warning of warnings) warn(`${file.path}: ${warning}`);
    return image;
  }
  const table = invocation.table(files[0]);
  const rowNames = rowNamesOf(table, flags);
  const columns = dataColumns(table, rowNames, invocation);
  const { X, names } = featuresOf(table.using(columns), columns);
  return {
    channels: [toDense(X)],
    peak: table.isDeep ? 65535 : undefined,
    rowNames: copiedNames(rowNames, table, invocation),
    header: names.features,
  };
}

export function run(invocation: Invocation): Report {
  const { files, flags, options, aliases, progress, warn } = invocation;
  const { out = [], json } = flags;
  const { rowNames, header, ...noisy } = readPicture(invocation);
  const grey = noisy.channels.length === 1;
  const unfit = out.find((path) => !grey && !PICTURES.includes(extensionOf(path)));
  if (unfit) throw new FileError(unfit, "a colour image can be written only as .png or .tif");
  if (out.length === 0 && !json) warn("nothing is saved without --out");
  aliases.image = files[0];
  progress("denoising");
  const { channels, sigma, correction } = denoise({ channels: noisy.channels }, options);
  const { rows, columns } = channels[0];
  const printed = rows * columns * channels.length <= MAX_PRINTED_ENTRIES;
  return {
    fields: { rows, columns, sigma, correction, ...(printed ? { channels } : {}) },
    summary: [
      `Denoised ${rows} × ${columns} ${grey ? "grey" : "colour"} pixels`,
      `sigma ${short(sigma)}${"sigma" in options ? "" : " (estimated)"}, correction ${short(correction)}`,
    ],
    write(path) {
      const image = { ...noisy, channels };
      if (PICTURES.includes(extensionOf(path)))
        return writePicture(path, image, levelsOf(image, noisy.channels), warn);
      if (!rowNames || !/\.[ct]sv$/i.test(path)) return writeMatrix(path, channels[0]);
      writeCsv(
        path,
        ...labelledRows({ values: channels[0], header, rowNames: rowNames.names, corner: rowNames.heading }),
      );
    },
  };
}
