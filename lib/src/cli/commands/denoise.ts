import { FileError, type PngImage, readImage, writeImage, writeMatrix } from "../../io/index.js";
import { toDense } from "../../linalg/input.js";
import { denoise } from "../../tasks/denoise.js";
import type { Invocation, Report } from "../invocation.js";
import { extensionOf } from "../outputs.js";
import { MAX_PRINTED_ENTRIES, short } from "../text.js";

export const extensions: readonly string[] = [".png", ".csv", ".tsv", ".npy", ".json"];

export function run({
  files: [file],
  flags: { out = [], json },
  options,
  aliases,
  table,
  progress,
  warn,
}: Invocation): Report {
  const noisy: PngImage =
    extensionOf(file) === ".png"
      ? readImage(file)
      : { channels: [toDense(table(file).numbers(undefined, { missing: "refuse" }))], peak: 255 };
  const grey = noisy.channels.length === 1;
  const unfit = out.find((path) => !grey && extensionOf(path) !== ".png");
  if (unfit) throw new FileError(unfit, "a colour image can be written only as .png");
  if (out.length === 0 && !json) warn("nothing is saved without --out");
  aliases.image = file;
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
    write: (path) =>
      extensionOf(path) === ".png"
        ? writeImage(path, { ...noisy, channels })
        : writeMatrix(path, channels[0]),
  };
}
